//! Reads the words of a generated file, in any format.

use std::collections::{HashMap, HashSet};

use dfa_faults_core::{Input, Std, Word};
use dfa_faults_model::{Alphabet, Stamp};
use syn::{Expr, ExprLit, Item, ItemFn, Lit, Stmt};

use super::revision::Case;
use crate::named::{NamedMachine, Spec};

/// A test that is just as it was written, but for its layout.
struct Test {
    name: String,
    accepted: Option<bool>,
    /// Each with whether it is a byte string.
    words: Vec<(Vec<u8>, bool)>,
}

/// The words of the tests that `cargo test` would run, or else why it would fail on any code.
pub(crate) fn words(
    text: &str,
    stamp: &Stamp<Std>,
    spec: &Spec,
    named: &NamedMachine,
) -> Result<Vec<Word>, String> {
    let read = reader(stamp, spec);
    let has_bytes = stamp.has_text(spec) && spec.alphabet == Alphabet::Bytes;
    let mut words = Vec::new();
    for test in tests(text)? {
        let agrees = |word: &Word| {
            !named.is_unspecified(word)
                && test
                    .accepted
                    .is_none_or(|accepted| accepted == named.accepts(word))
        };
        for (word, is_bytes) in &test.words {
            let word = read(word).filter(|word| *is_bytes == has_bytes && agrees(word));
            words.push(
                word.ok_or_else(|| format!("the test `{}` does not fit the machine", test.name))?,
            );
        }
    }
    Ok(words)
}

/// The words of a file for an earlier machine that this one can still read, shortest first.
pub(crate) fn old_cases(text: &str, stamp: &Stamp<Std>, spec: &Spec) -> Vec<Case> {
    let read = reader(stamp, spec);
    let words = tests(text)
        .unwrap_or_default()
        .into_iter()
        .flat_map(|test| test.words);
    let case = |(bytes, _): (Vec<u8>, bool)| {
        let text = match str::from_utf8(&bytes) {
            Ok(text) if spec.alphabet == Alphabet::Chars => text.to_owned(),
            _ => bytes.iter().copied().map(char::from).collect(),
        };
        Some(Case {
            word: read(&bytes)?,
            text: stamp.has_text(spec).then_some(text),
        })
    };
    let mut cases: Vec<Case> = words.filter_map(case).collect();
    cases.sort_by(|a, b| (a.word.len(), a).cmp(&(b.word.len(), b)));
    cases.dedup();
    cases
}

fn reader<'s>(stamp: &Stamp<Std>, spec: &'s Spec) -> impl Fn(&[u8]) -> Option<Word> + use<'s> {
    let has_text = stamp.has_text(spec);
    let names = spec.inputs.iter().map(|input| &*input.name);
    let inputs: HashMap<&str, Input> = names.zip(spec.all_inputs()).collect();
    move |word| match has_text {
        true => Some(
            spec.read_text(word)
                .ok()?
                .iter()
                .map(|letter| letter.input)
                .collect(),
        ),
        false => {
            let names = str::from_utf8(word).ok()?.split_whitespace();
            names.map(|name| inputs.get(name).copied()).collect()
        }
    }
}

fn tests(text: &str) -> Result<Vec<Test>, String> {
    let file = syn::parse_file(text).map_err(|error| format!("it is not valid Rust ({error})"))?;
    let (mut names, mut tests) = (HashSet::new(), Vec::new());
    for item in &file.items {
        let (Item::Fn(function), []) = (item, &file.attrs[..]) else {
            return Err("it holds something other than tests".into());
        };
        let name = &function.sig.ident;
        if !names.insert(name) {
            return Err(format!("it has two tests called `{name}`"));
        }
        tests.extend(test(function));
    }
    Ok(tests)
}

fn test(function: &ItemFn) -> Option<Test> {
    let is_test = |attr: &syn::Attribute| attr.path().is_ident("test");
    let is_harmless = |attr: &syn::Attribute| {
        let head = &attr.path().segments[0].ident;
        is_test(attr) || head == "rustfmt" || head == "doc" || head == "allow"
    };
    let signature = &function.sig;
    let is_plain = signature.inputs.is_empty()
        && signature.asyncness.is_none()
        && matches!(signature.output, syn::ReturnType::Default);
    if !is_plain || !function.attrs.iter().any(is_test) || !function.attrs.iter().all(is_harmless) {
        return None;
    }
    let [Stmt::Expr(Expr::Call(call), _)] = &function.block.stmts[..] else {
        return None;
    };
    let arguments: Vec<&Expr> = call.args.iter().collect();
    let (Expr::Path(callee), &[argument], []) = (&*call.func, &arguments[..], &call.attrs[..])
    else {
        return None;
    };
    let callee = callee.path.get_ident()?.to_string();
    let (callee, words) = match (callee.strip_suffix("_all"), argument) {
        (None, word) => (&*callee, vec![literal(word)?]),
        (Some(callee), Expr::Reference(list)) if let Expr::Array(list) = &*list.expr => (
            callee,
            list.elems.iter().map(literal).collect::<Option<_>>()?,
        ),
        _ => return None,
    };
    let accepted = match callee {
        "accepts" => Some(true),
        "rejects" => Some(false),
        "follows" => None,
        _ => return None,
    };
    let name = signature.ident.to_string();
    Some(Test {
        name,
        accepted,
        words,
    })
}

/// An attribute, such as a `cfg`, could take a word out of its list.
fn literal(word: &Expr) -> Option<(Vec<u8>, bool)> {
    match word {
        Expr::Lit(ExprLit { attrs, lit }) if attrs.is_empty() => match lit {
            Lit::Str(text) => Some((text.value().into_bytes(), false)),
            Lit::ByteStr(bytes) => Some((bytes.value(), true)),
            _ => None,
        },
        _ => None,
    }
}
