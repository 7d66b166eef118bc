//! Turns any name into an identifier.

use std::collections::{HashMap, HashSet};

use heck::ToUpperCamelCase;

use crate::text::symbol;

/// Names that an enum cannot have, or that would hide one that the printed code or a test uses.
const TAKEN_TYPES: &[&str] = &[
    "Self", "Dfa", "Option", "Some", "None", "Result", "Ok", "Err",
];

/// The name of the enum.
pub(crate) fn type_name(name: &str) -> String {
    match camel_case(name, "Machine") {
        ident if TAKEN_TYPES.contains(&&*ident) => ident + "Machine",
        ident => ident,
    }
}

/// A different variant for each of `names`. One that needs a letter in front gets `prefix`.
pub(super) fn variants<'n>(names: impl Iterator<Item = &'n str>, prefix: &str) -> Vec<String> {
    let names: Vec<(&str, String)> = names.map(|n| (n, camel_case(n, prefix))).collect();
    // A name that is an identifier already keeps it.
    let keeps = |(name, ident): &(&str, String)| name == ident && ident != "Self";
    let kept = names.iter().filter(|pair| keeps(pair));
    let mut taken: HashSet<String> = kept.map(|(_, ident)| ident.clone()).collect();
    taken.insert("Self".to_owned());

    let mut tries = HashMap::<&str, usize>::new();
    let unique = names.iter().map(|pair @ (_, stem)| {
        let mut ident = stem.clone();
        while !keeps(pair) && !taken.insert(ident.clone()) {
            let number = tries.entry(stem).or_insert(1);
            *number += 1;
            let joint = if stem.ends_with(|c: char| c.is_ascii_digit()) {
                "_"
            } else {
                ""
            };
            ident = format!("{stem}{joint}{number}");
        }
        ident
    });
    unique.collect()
}

/// ASCII only, which spares users rustc's lints on confusable and unnormalised identifiers.
fn camel_case(name: &str, prefix: &str) -> String {
    let ascii = deunicode::deunicode_with_tofu(name, " ");
    let ident = match ascii.to_upper_camel_case() {
        ident if ident.is_empty() => name.chars().take(4).map(symbol).collect(),
        ident => ident,
    };
    match ident.starts_with(|c: char| c.is_ascii_alphabetic()) {
        true => ident,
        false => format!("{prefix}{ident}"),
    }
}
