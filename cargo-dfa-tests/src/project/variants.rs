//! Names the variants of an input type that no test may feed.
//!
//! The derive cannot see the input type, and where every sample is computed it cannot have the
//! compiler check it either. The summary says so in any case, and this makes it concrete.

use super::exports::Export;
use super::sources::{Scan, enums};

/// The variants that no input or sample is named after, if the machine's own module, or else its
/// target, declares just one enum of the input type's name.
pub(crate) fn unnamed(export: &Export) -> Vec<String> {
    let Some(path) = export.spec.open_type.as_deref() else {
        return Vec::new();
    };
    let name = path
        .split('<')
        .next()
        .and_then(|path| path.rsplit("::").next())
        .unwrap_or(path);
    let scan = Scan::of_targets(export.package, [&export.target]);
    let file = export.spec.at.rsplit_once(':').map_or("", |(file, _)| file);
    let file = scan.files().find(|path| path.ends_with(file)).cloned();
    let mut enums = enums(&[scan], file.as_deref(), &export.spec.ident);
    enums.retain(|found| found.name == name);
    if enums.iter().any(|found| found.is_sibling) {
        enums.retain(|found| found.is_sibling);
    }
    let samples = export.spec.letters().map(|(_, sample)| &*sample.text);
    let words: Vec<_> = samples
        .flat_map(|text| text.split(|c: char| !c.is_alphanumeric() && c != '_'))
        .collect();
    let [found] = &enums[..] else {
        return Vec::new();
    };
    let names = found.variants.iter().map(|variant| variant.name.clone());
    names.filter(|name| !words.contains(&&**name)).collect()
}
