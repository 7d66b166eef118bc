//! The enums in source files, which the derive cannot see.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::parse::Parser;
use syn::punctuated::Punctuated;

use super::findings::Scan;
use crate::formats::stored::{Enum, Variant};

/// The enums in the files of `scans`. The machine called `ident` is declared in `file`.
pub(crate) fn enums(scans: &[Scan], file: Option<&Path>, ident: &str) -> Vec<Enum> {
    let files = scans
        .iter()
        .flat_map(Scan::files)
        .map(PathBuf::as_path)
        .chain(file);
    let mut enums = Vec::new();
    for path in files.collect::<BTreeSet<&Path>>() {
        let tokens = fs::read_to_string(path)
            .ok()
            .and_then(|text| text.parse().ok());
        let mut pending: Vec<TokenStream> = Vec::from_iter(tokens);
        while let Some(tokens) = pending.pop() {
            let tokens: Vec<TokenTree> = tokens.into_iter().collect();
            let is_sibling = Some(path) == file
                && declared(&tokens, "struct")
                    .chain(declared(&tokens, "enum"))
                    .any(|(name, _)| name == ident);
            for (name, rest) in declared(&tokens, "enum") {
                enums.extend(variants(rest).map(|variants| Enum {
                    name,
                    variants,
                    is_sibling,
                }));
            }
            pending.extend(tokens.iter().filter_map(|token| match token {
                TokenTree::Group(group) => Some(group.stream()),
                _ => None,
            }));
        }
    }
    enums
}

/// The name after each `keyword`, and what follows it.
fn declared<'t>(
    tokens: &'t [TokenTree],
    keyword: &str,
) -> impl Iterator<Item = (String, &'t [TokenTree])> {
    (0..tokens.len()).filter_map(move |at| match &tokens[at..] {
        [TokenTree::Ident(first), TokenTree::Ident(name), rest @ ..] if first == keyword => {
            Some((name.unraw().to_string(), rest))
        }
        _ => None,
    })
}

/// The variants in the first braces.
fn variants(tokens: &[TokenTree]) -> Option<Vec<Variant>> {
    let body = tokens.iter().find_map(|token| match token {
        TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => Some(group.stream()),
        _ => None,
    });
    let variants = Punctuated::<syn::Variant, syn::Token![,]>::parse_terminated.parse2(body?);
    let variant = |variant: syn::Variant| Variant {
        name: variant.ident.unraw().to_string(),
        has_data: !variant.fields.is_empty(),
        is_optional: variant.attrs.iter().any(|attr| attr.path().is_ident("cfg")),
    };
    Some(variants.ok()?.into_iter().map(variant).collect())
}
