//! The attributes of one item, as tokens.

use heck::ToSnakeCase;
use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// Attributes that leave the name of an item, and the items in it, as they are written.
const INERT: &str = "allow cfg deny deprecated derive dfa doc expect forbid macro_use must_use \
    non_exhaustive path repr rustfmt warn";

#[derive(Default)]
pub(super) struct Attributes(Vec<Attribute>);

struct Attribute {
    name: String,
    /// What follows the name.
    rest: Vec<TokenTree>,
    /// Whether it stands in a `cfg_attr`.
    is_conditional: bool,
}

impl Attributes {
    /// Adds what stands between `#[` and `]`.
    pub(super) fn add(&mut self, tokens: TokenStream) {
        let mut pending = vec![(Vec::from_iter(tokens), false)];
        while let Some((tokens, is_conditional)) = pending.pop() {
            let Some((name, rest)) = tokens.split_first() else {
                continue;
            };
            if is(name, "cfg_attr") {
                pending.extend(arguments(rest).into_iter().skip(1).map(|it| (it, true)));
            } else {
                self.0.push(Attribute {
                    name: name.to_string(),
                    rest: rest.into(),
                    is_conditional,
                });
            }
        }
    }

    fn named(&self, name: &str) -> impl Iterator<Item = &Attribute> {
        self.0.iter().filter(move |found| found.name == name)
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.named(name).next().is_some()
    }

    /// Whether each one of this name stands in a `cfg_attr`.
    pub(super) fn is_conditional(&self, name: &str) -> bool {
        self.named(name).all(|found| found.is_conditional)
    }

    /// Whether one of them may be a macro that rewrites the item.
    pub(super) fn may_rewrite(&self) -> bool {
        let is_inert = |found: &Attribute| INERT.split(' ').any(|name| name == found.name);
        !self.0.iter().all(is_inert)
    }

    /// The value of each `path`, and whether the module's usual place may apply too. There is no
    /// answer if a macro supplies a value.
    pub(super) fn paths(&self) -> Option<(Vec<String>, bool)> {
        let value = |path: &Attribute| match &path.rest[..] {
            [_, value] => string(value),
            _ => None,
        };
        let values = self.named("path").map(value).collect::<Option<_>>()?;
        Some((values, self.is_conditional("path")))
    }

    /// The stems that the machine on the item called `ident` has in some build, if all are known.
    pub(super) fn stems(&self, ident: &TokenTree) -> Option<Vec<String>> {
        let (mut stems, mut is_renamed) = (Vec::new(), false);
        for attribute in self.named("dfa") {
            for argument in arguments(&attribute.rest) {
                match &argument[..] {
                    [key, _, value] if is(key, "name") => stems.push(stem_of(value)?),
                    [key, ..] if is(key, "name") => return None,
                    _ => continue,
                }
                is_renamed |= !attribute.is_conditional;
            }
        }
        if !is_renamed {
            stems.push(stem_of(ident)?);
        }
        Some(stems)
    }
}

/// What stands between the commas of `(a, b, c)`.
pub(super) fn arguments(tokens: &[TokenTree]) -> Vec<Vec<TokenTree>> {
    let [TokenTree::Group(group)] = tokens else {
        return Vec::new();
    };
    let tokens = Vec::from_iter(group.stream());
    let parts = tokens.split(|token| is(token, ","));
    let parts = parts.filter(|part| !part.is_empty());
    parts.map(Vec::from).collect()
}

/// Whether a token is this word or this mark.
pub(super) fn is(token: &TokenTree, text: &str) -> bool {
    match token {
        TokenTree::Ident(word) => word == text,
        TokenTree::Punct(mark) => text.chars().eq([mark.as_char()]),
        _ => false,
    }
}

pub(super) fn is_group(token: &TokenTree, delimiter: Delimiter) -> bool {
    matches!(token, TokenTree::Group(group) if group.delimiter() == delimiter)
}

/// The value of a string literal.
pub(super) fn string(token: &TokenTree) -> Option<String> {
    let TokenTree::Literal(literal) = token else {
        return None;
    };
    match syn::Lit::new(literal.clone()) {
        syn::Lit::Str(text) => Some(text.value()),
        _ => None,
    }
}

fn stem_of(name: &TokenTree) -> Option<String> {
    match name {
        TokenTree::Ident(name) => Some(stem(&name.to_string())),
        _ => string(name).map(|name| stem(&name)),
    }
}

/// The name of a machine's generated file, but for the `_` that a reserved name gets.
pub(crate) fn stem(name: &str) -> String {
    name.trim_start_matches("r#").to_snake_case()
}
