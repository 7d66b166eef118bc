//! Adds to the attributes the table that the command has built from `regex` or `from`.

mod file;
mod keys;

use std::fs;
use std::path::PathBuf;

use dfa_faults_model::record::Mode;
use dfa_faults_model::source::{Source, TABLES, stored_table};
use dfa_faults_model::{Notation, Text, hash};
use quote::format_ident;
use syn::{DeriveInput, Error, Expr, LitStr, Result, parse_quote};

use self::file::File;
use crate::attr::rule::Rule;
use crate::attr::stored::Stored;
use crate::attr::{Attrs, Keyed, Variant};
use crate::model::syntax::ungroup;
use crate::model::{self, Std};
use crate::span::location;
use crate::text;

/// Without a table that is up to date, the machine keeps only what the command needs to build one.
pub(crate) fn add(
    item: &DeriveInput,
    attrs: &mut Attrs,
    mode: Mode,
) -> Result<Option<Source<Std>>> {
    let Some((origin, notation)) = keys::check(attrs)? else {
        return Ok(None);
    };
    if matches!(notation, None | Some(Notation::Abnf)) {
        attrs.variants.clear();
        let (key, value) = (format_ident!("input"), parse_quote!(char));
        attrs.input.get_or_insert(Keyed { key, value });
    }
    let title = attrs
        .source
        .diagram
        .as_ref()
        .map(|title| title.value.value());
    let file = notation.map(|notation| File::read(&origin.value(), notation, title.as_deref()));
    let mut source = describe(attrs, file.as_ref());

    let (_, stem) = model::names(&item.ident, attrs)?;
    let table = match std::env::var_os(TABLES).filter(|_| mode != Mode::Test) {
        None => {
            let path = model::package().join(model::path(&stem));
            fs::read_to_string(path)
                .ok()
                .map(|file| stored_table::<Std>(&file).0)
        }
        Some(folder) => {
            let mut at = location(item.ident.span());
            if at.is_empty() {
                let package = std::env::var("CARGO_PKG_NAME").unwrap_or_default();
                at = format!("{package}/{stem}");
            }
            let name = source.file_name(&text::name(&item.ident), &at);
            fs::read_to_string(PathBuf::from(folder).join(&*name)).ok()
        }
    };
    let table = table.filter(|table| table.starts_with(&source.first_line().to_string()));
    match table.map(|table| (Stored::read(&table, &origin), table)) {
        Some((Ok(stored), table)) => {
            splice(attrs, stored, &origin, file.as_ref())?;
            source.table = Some(Text(table));
        }
        // A table that was edited is as good as none.
        _ => strip(attrs, &origin),
    }
    Ok(Some(source))
}

fn describe(attrs: &Attrs, file: Option<&File>) -> Source<Std> {
    let keys = &attrs.source;
    let value = |key: &Option<Keyed<LitStr>>| key.as_ref().map(|key| Text(key.value.value()));
    let spell = |key: &Keyed<syn::Type>| Text(text::spell(&key.value));
    let mut source = Source {
        regex: value(&keys.regex),
        path: value(&keys.from),
        rule: value(&keys.rule),
        depth: keys.depth.as_ref().map(|depth| depth.value),
        diagram: value(&keys.diagram),
        input: attrs.input.as_ref().map_or(Text(String::new()), spell),
        output: keys.output.as_ref().map(spell),
        has_variants: !attrs.variants.is_empty(),
        has_initial: attrs.variants.iter().any(|state| state.initial.is_some()),
        declared: attrs
            .inputs
            .iter()
            .filter_map(input_name)
            .map(Text)
            .collect(),
        leaves_inputs_out: attrs.inputs.iter().any(|input| text::spell(input) == ".."),
        digest: None,
        table: None,
    };

    // Generated files hold the digest, so what goes into it must never change.
    let variants = attrs.variants.iter().map(|state| text::name(&state.ident));
    let mut names: Vec<String> = variants
        .chain(attrs.inputs.iter().map(text::spell))
        .collect();
    names.sort();
    let depth = source.depth.map(|depth| depth.to_string());
    let keys = [&source.regex, &source.rule, &source.output].map(Option::as_deref);
    let keys = keys
        .into_iter()
        .chain([depth.as_deref(), Some(&*source.input)]);
    let facts = keys
        .map(Option::unwrap_or_default)
        .chain(names.iter().map(String::as_str));
    let content = file.map_or(Some(""), |file| file.content.as_deref());
    let bytes = |content| {
        facts
            .chain([content])
            .flat_map(|fact| fact.bytes().chain([0]))
    };
    source.digest = content.map(|content| hash(bytes(content)));
    source
}

/// `Coin` for `Coin`, `Coin = sample` and `Event::Coin(5)`.
fn input_name(input: &Expr) -> Option<String> {
    match ungroup(input) {
        Expr::Assign(assign) => input_name(&assign.left),
        Expr::Call(call) => input_name(&call.func),
        Expr::Struct(record) => Some(text::name(text::last(&record.path))),
        Expr::Path(path) => Some(text::name(text::last(&path.path))),
        _ => None,
    }
}

/// The rules of the table come first, so those of the attributes fill the cells that it leaves out.
fn splice(attrs: &mut Attrs, stored: Stored, origin: &LitStr, file: Option<&File>) -> Result<()> {
    let has_variants = !attrs.variants.is_empty();
    attrs.inputs.extend(stored.inputs);
    attrs.variables.extend(stored.variables);
    for state in stored.states {
        let name = text::name(&state.ident);
        let variant = match has_variants {
            true => attrs
                .variants
                .iter_mut()
                .find(|v| text::name(&v.ident) == name),
            false => {
                attrs.variants.push(Variant {
                    name: state.name,
                    at: file.map(|file| file.cite(&state.place)),
                    ..Variant::hidden(state.ident)
                });
                attrs.variants.last_mut()
            }
        };
        let unknown = || format!("there is no variant `{name}`; run `cargo dfa-tests`");
        let variant = variant.ok_or_else(|| Error::new(origin.span(), unknown()))?;
        variant.initial = variant.initial.or(state.is_initial.then(|| origin.span()));
        variant.accept |= state.accept;
        variant.accept_if = variant.accept_if.take().or(state.accept_if);
        let rules = state.rules.into_iter().map(|(rule, place)| Rule {
            at: file.map(|file| file.cite(&place)),
            ..rule
        });
        variant.rules.splice(..0, rules);
    }
    Ok(())
}

/// Leaves a machine that stays in one state, so that the compiler still checks the driver.
fn strip(attrs: &mut Attrs, origin: &LitStr) {
    if attrs.variants.is_empty() {
        attrs
            .variants
            .push(Variant::hidden(format_ident!("S0", span = origin.span())));
    }
    let first_unit = attrs.variants.iter().position(|state| state.is_unit);
    for (index, state) in attrs.variants.iter_mut().enumerate() {
        state.rules.clear();
        state.initial = (index == first_unit.unwrap_or(0)).then(|| origin.span());
    }
    attrs.keep.clear();
    attrs.rules = vec![Rule {
        pattern: parse_quote!(_),
        guard: None,
        updates: Vec::new(),
        target: parse_quote!(stay),
        output: None,
        at: None,
    }];
    if attrs
        .input
        .as_ref()
        .is_some_and(|input| !keys::is_text(&input.value))
    {
        let (name, option) = (
            format_ident!("DfaPlaceholder"),
            quote::quote!(::core::option::Option),
        );
        let never: Expr = parse_quote!(#name = #option::unwrap(#option::None));
        attrs.inputs.extend([never, parse_quote!(..)]);
    }
}
