//! Tokens as people write them, for messages, names and fingerprints.

use std::fmt::Display;

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::{Ident, Path};

/// Spells tokens in a way that depends on neither their formatting nor the compiler.
pub(crate) fn spell(tokens: impl ToTokens) -> String {
    let mut text = String::new();
    append(&mut text, tokens.into_token_stream());
    text
}

fn append(text: &mut String, tokens: TokenStream) {
    for token in tokens {
        let follows_word = text.ends_with(|c: char| c.is_alphanumeric() || "_'\")".contains(c));
        let follows_field = text.ends_with(':') && !text.ends_with("::");
        let is_word = matches!(token, TokenTree::Ident(_) | TokenTree::Literal(_));
        if text.ends_with(',') || (is_word && (follows_word || follows_field)) {
            text.push(' ');
        }
        let TokenTree::Group(group) = token else {
            text.push_str(&token.to_string());
            continue;
        };
        let (open, close) = match group.delimiter() {
            Delimiter::Parenthesis => ("(", ")"),
            Delimiter::Bracket => ("[", "]"),
            Delimiter::Brace => (" { ", " }"),
            Delimiter::None => ("", ""),
        };
        text.push_str(open);
        append(text, group.stream());
        if text.ends_with(',') {
            text.pop();
        }
        text.push_str(close);
    }
}

/// An identifier without its `r#`.
pub(crate) fn name(ident: &Ident) -> String {
    ident.unraw().to_string()
}

/// The identifier that ends a path.
pub(crate) fn last(path: &Path) -> &Ident {
    &path.segments[path.segments.len() - 1].ident
}

/// Quotes and joins the first few of some names.
pub(crate) fn list(names: impl IntoIterator<Item = impl Display>) -> String {
    const SHOWN: usize = 20;
    let mut names = names.into_iter().map(|name| format!("`{name}`"));
    let shown = names.by_ref().take(SHOWN).collect::<Vec<_>>().join(", ");
    match names.count() {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}
