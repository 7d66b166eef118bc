//! Names the variants of an input type that no test may feed.
//!
//! The derive cannot see the input type, and where every sample is computed it cannot have the
//! compiler check it either. The summary says so in any case, and this makes it concrete.

use std::fs;

use syn::Item;
use syn::ext::IdentExt;

use super::exports::Export;
use super::sources::Scan;

/// The variants that no input or sample is named after, if the machine's target declares just one
/// enum of the input type's name.
pub(crate) fn unnamed(export: &Export) -> Vec<String> {
    let Some(path) = export.spec.open_type.as_deref() else {
        return Vec::new();
    };
    let name = path
        .split('<')
        .next()
        .and_then(|path| path.rsplit("::").next())
        .unwrap_or(path);
    let mut enums = Vec::new();
    for file in Scan::of_targets(export.package, [&export.target]).files() {
        let text = fs::read_to_string(file)
            .ok()
            .filter(|text| text.contains(name));
        let items = text
            .and_then(|text| syn::parse_file(&text).ok())
            .map(|file| file.items);
        add_enums(items.unwrap_or_default(), name, &mut enums);
    }
    let samples = export.spec.letters().map(|(_, sample)| &*sample.text);
    let words: Vec<_> = samples
        .flat_map(|text| text.split(|c: char| !c.is_alphanumeric() && c != '_'))
        .collect();
    let [variants] = <[_; 1]>::try_from(enums).unwrap_or_default();
    variants
        .into_iter()
        .filter(|variant| !words.contains(&&**variant))
        .collect()
}

/// Adds the variants of each enum called `name`.
fn add_enums(items: Vec<Item>, name: &str, enums: &mut Vec<Vec<String>>) {
    for item in items {
        match item {
            Item::Enum(found) if found.ident == name => {
                enums.push(
                    found
                        .variants
                        .iter()
                        .map(|variant| variant.ident.unraw().to_string())
                        .collect(),
                );
            }
            Item::Mod(module) => add_enums(
                module.content.map(|(_, items)| items).unwrap_or_default(),
                name,
                enums,
            ),
            _ => {}
        }
    }
}
