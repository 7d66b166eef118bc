//! The forms that keys and their values take.

use std::fmt::Display;

use dfa_faults_model::{FaultKind, FaultKinds};
use proc_macro2::Span;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::punctuated::Punctuated;
use syn::{
    Attribute, Error, Expr, Ident, LitInt, LitStr, Result, Token, bracketed, parenthesized, token,
};

use crate::text;

/// A value, and the key that an error about it should underline.
pub(crate) struct Keyed<T> {
    pub(crate) key: Ident,
    pub(crate) value: T,
}

pub(super) fn each_key(
    attrs: &[Attribute],
    mut read: impl FnMut(Ident, ParseStream) -> Result<()>,
) -> Result<()> {
    for attr in attrs.iter().filter(|attr| attr.path().is_ident("dfa")) {
        attr.parse_args_with(|input: ParseStream| {
            while !input.is_empty() {
                read(Ident::parse_any(input)?, input)?;
                if !input.is_empty() {
                    input.parse::<Token![,]>()?;
                }
            }
            Ok(())
        })?;
    }
    Ok(())
}

pub(super) fn unknown(key: &Ident, here: &[&str], elsewhere: &[&str], place: &str) -> Error {
    let message = if elsewhere.iter().any(|other| key == other) {
        format!(
            "`{key}` belongs on {place}; the keys here are {}",
            text::list(here)
        )
    } else {
        format!(
            "unknown key `{key}`; the keys here are {}",
            text::list(here)
        )
    };
    Error::new(key.span(), message)
}

pub(super) fn keyed<T>(
    key: Ident,
    input: ParseStream,
    parse: impl FnOnce(ParseStream) -> Result<T>,
) -> Result<Keyed<T>> {
    if input.parse::<Option<Token![=]>>()?.is_none() {
        return Err(Error::new(
            key.span(),
            format!("`{key}` needs a value; write `{key} = ...`"),
        ));
    }
    Ok(Keyed {
        key,
        value: parse(input)?,
    })
}

pub(super) fn set<T>(slot: &mut Option<Keyed<T>>, new: Keyed<T>) -> Result<()> {
    if slot.is_some() {
        let message = format!("`{}` is given twice; keep one", new.key);
        return Err(Error::new(new.key.span(), message));
    }
    *slot = Some(new);
    Ok(())
}

/// What `parse` makes of the list in `key(...)`.
pub(super) fn list<T>(
    key: &Ident,
    input: ParseStream,
    parse: impl FnOnce(ParseStream) -> Result<T>,
) -> Result<T> {
    if !input.peek(token::Paren) {
        let message = format!("`{key}` needs a list; write `{key}(...)`");
        return Err(Error::new(key.span(), message));
    }
    let content;
    parenthesized!(content in input);
    parse(&content)
}

pub(super) fn expressions(input: ParseStream) -> Result<Punctuated<Expr, Token![,]>> {
    Punctuated::parse_terminated(input)
}

/// Rust syntax, bare or in quotes.
pub(super) fn rust<T: Parse>(input: ParseStream) -> Result<T> {
    match input.parse::<Option<LitStr>>()? {
        Some(quoted) => quoted.parse(),
        None => input.parse(),
    }
}

/// A word, bare or in quotes.
pub(super) fn word(input: ParseStream) -> Result<(String, Span)> {
    match input.parse::<Option<LitStr>>()? {
        Some(quoted) => Ok((quoted.value(), quoted.span())),
        None => Ident::parse_any(input).map(|ident| (text::name(&ident), ident.span())),
    }
}

pub(super) fn quoted(input: ParseStream) -> Result<LitStr> {
    let span = input.span();
    input
        .parse()
        .map_err(|_| Error::new(span, "expected a string in quotes"))
}

pub(super) fn number(input: ParseStream) -> Result<usize> {
    let span = input.span();
    let number = rust::<LitInt>(input).and_then(|literal| literal.base10_parse());
    number.map_err(|_| Error::new(span, "expected a whole number, such as `2`"))
}

/// One of `choices`, bare or in quotes.
pub(super) fn one_of<T: Copy + Display>(choices: &[T], input: ParseStream) -> Result<T> {
    let (word, span) = word_for(choices, input)?;
    choose(choices, &word, span)
}

fn word_for(choices: &[impl Display], input: ParseStream) -> Result<(String, Span)> {
    let message = format!("expected one of {}", text::list(choices));
    word(input).map_err(|error| Error::new(error.span(), message))
}

fn choose<T: Copy + Display>(choices: &[T], word: &str, span: Span) -> Result<T> {
    let found = choices
        .iter()
        .copied()
        .find(|choice| choice.to_string() == word);
    let message = || {
        format!(
            "unknown value `{word}`; write one of {}",
            text::list(choices)
        )
    };
    found.ok_or_else(|| Error::new(span, message()))
}

/// Kinds of fault, in brackets, in parentheses, in quotes or bare.
pub(super) fn faults(input: ParseStream) -> Result<FaultKinds> {
    let names = FaultKind::ALL.iter().map(|kind| kind.name());
    let names: &[_] = &names.chain(["all"]).collect::<Vec<_>>();
    let content;
    let list = if input.peek(token::Bracket) {
        bracketed!(content in input);
        &content
    } else if input.peek(token::Paren) {
        parenthesized!(content in input);
        &content
    } else {
        input
    };
    let is_bare = std::ptr::eq(list, input);
    let mut chosen = Vec::new();
    loop {
        let (words, span) = word_for(names, list)?;
        for word in words.split(',') {
            chosen.push(choose(names, word.trim(), span)?);
        }
        let ahead = list.fork();
        let has_comma = ahead.parse::<Token![,]>().is_ok();
        if !has_comma || (is_bare && one_of(names, &ahead).is_err()) {
            break;
        }
        list.parse::<Token![,]>()?;
        if list.is_empty() {
            break;
        }
    }
    let is_chosen = |kind: &FaultKind| chosen.contains(&kind.name()) || chosen.contains(&"all");
    Ok(FaultKinds::all().iter().filter(is_chosen).collect())
}

/// One word in quotes, or several in brackets.
pub(super) fn quoted_words(input: ParseStream) -> Result<Vec<LitStr>> {
    let advise = |error: Error| {
        let message = "expected words in quotes; write `keep = [\"Open Tick*17 Close\"]`";
        Error::new(error.span(), message)
    };
    if !input.peek(token::Bracket) {
        return Ok(vec![input.parse().map_err(advise)?]);
    }
    let content;
    bracketed!(content in input);
    let words = Punctuated::<LitStr, Token![,]>::parse_terminated(&content);
    Ok(words.map_err(advise)?.into_iter().collect())
}
