//! Finds the variants that the names in a diagram stand for.

use dfa_faults_model::is_same_name;
use heck::ToUpperCamelCase;
use unicode_normalization::UnicodeNormalization;

use crate::error::Error;
use crate::text::{code, nearest};

/// An enum in the user's source.
#[derive(Clone, Debug)]
pub(crate) struct Enum {
    pub(crate) name: String,
    pub(crate) variants: Vec<Variant>,
    /// Whether it is declared in the same module as the machine.
    pub(crate) is_sibling: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Variant {
    pub(crate) name: String,
    pub(crate) has_data: bool,
    /// Whether a `cfg` may leave it out.
    pub(crate) is_optional: bool,
}

impl Enum {
    pub(super) fn names(&self) -> impl Iterator<Item = &str> + Clone {
        self.variants.iter().map(|variant| &*variant.name)
    }

    pub(super) fn variant(&self, name: &str) -> Option<&Variant> {
        self.variants.iter().find(|variant| variant.name == name)
    }

    /// How many of `labels` name one of its variants.
    pub(super) fn matches(&self, labels: &[&str]) -> usize {
        let matches = |label: &&&str| find(split(label).0, self.names()).is_some();
        labels.iter().filter(matches).count()
    }
}

/// The one of `names` that is spelled as `wanted` is, or else the only one that is folded alike.
pub(super) fn find<'n>(
    wanted: &str,
    names: impl Iterator<Item = &'n str> + Clone,
) -> Option<&'n str> {
    let wanted: String = wanted.nfc().collect();
    let mut alike = names.clone().filter(|name| is_same_name(name, &wanted));
    let first = alike.next();
    let only = first.filter(|&first| alike.all(|other| other == first));
    names.clone().find(|&name| name == wanted).or(only)
}

/// The error for a name on `line` that [`find`] does not find among the variants of `owner`.
pub(super) fn unknown<'n>(
    (what, wanted, line): (&str, &str, usize),
    owner: &str,
    names: impl Iterator<Item = &'n str> + Clone,
) -> Error {
    let (quoted, owner) = (code(wanted), code(owner));
    let message = match nearest(wanted, names.clone()).map(code) {
        _ if names.clone().any(|name| is_same_name(name, wanted)) => {
            format!(
                "the {what} {quoted} matches several variants of {owner}; spell it as one of them"
            )
        }
        Some(nearest) => {
            format!("the {what} {quoted} matches no variant of {owner}; the nearest is {nearest}")
        }
        None => format!("the {what} {quoted} matches no variant of {owner}, which has none"),
    };
    Error::at_line(line, message)
}

/// The name in `Event::pay(50)`, and its data unless that only names parameters, as `(amount)` does.
pub(super) fn split(label: &str) -> (&str, &str) {
    let (path, data) = label.split_at(label.find(['(', '{']).unwrap_or(label.len()));
    let is_parameter = |c: char| c.is_lowercase() || "(), _:".contains(c);
    let says_something = !data.chars().all(is_parameter) || ["(true)", "(false)"].contains(&data);
    let name = path.rsplit("::").next().unwrap_or(path).trim();
    (name, if says_something { data } else { "" })
}

/// What a name is likely to be as a variant of an enum whose source cannot be found.
pub(super) fn guess(name: &str) -> String {
    let is_camel = name.starts_with(char::is_uppercase) && name.contains(char::is_lowercase);
    match is_camel && name.chars().all(char::is_alphanumeric) {
        true => name.to_owned(),
        false => name.to_upper_camel_case(),
    }
}

/// `name`, raw if it is a keyword.
pub(super) fn ident(name: &str) -> String {
    match syn::parse_str::<syn::Ident>(name) {
        Ok(_) => name.to_owned(),
        Err(_) => format!("r#{name}"),
    }
}

/// Whether `text` is one pattern, so that it cannot change the rule around it.
pub(super) fn is_pattern(text: &str) -> bool {
    let is_shallow = text.len() <= 400 && !text.contains("//") && !text.contains("/*");
    is_shallow && syn::parse::Parser::parse_str(syn::Pat::parse_single, text).is_ok()
}

/// Whether `text` is a literal or a range, such as `"tea"`, `'0'..='9'` or `true`.
pub(super) fn is_literal(text: &str) -> bool {
    let starts = ["'", "\"", "b'", "b\"", "-"]
        .iter()
        .any(|start| text.starts_with(start));
    let is_word = ["true", "false"].contains(&text);
    (starts || is_word || text.starts_with(|c: char| c.is_ascii_digit())) && is_pattern(text)
}
