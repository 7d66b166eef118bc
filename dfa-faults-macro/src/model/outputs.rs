//! The output patterns of a machine, and which of them one value may match.

use dfa_faults_model::Output;
use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{ExprPath, Pat, PatTupleStruct, Path, parse_quote};

use super::shape::Shape;
use super::syntax::is_capitalised;
use crate::attr::rule::{Guarded, Rule, alternatives};
use crate::text;

#[derive(Default)]
pub(crate) struct Outputs {
    pub(crate) patterns: Vec<Pattern>,
}

pub(crate) struct Pattern {
    pub(crate) syntax: Guarded,
    pub(crate) text: String,
    /// The pattern of the input, if the guard uses one of its bindings.
    pub(crate) binder: Option<Pat>,
    shape: Shape,
}

impl Outputs {
    /// The output of a rule. `is_named` says whether a bare name in its pattern is an input.
    pub(super) fn intern(&mut self, rule: &Rule, is_named: bool) -> Option<Output> {
        let output @ Guarded { pattern, guard } = rule.output.as_ref()?;
        if guard.is_none() && matches!(pattern, Pat::Wild(_)) {
            return Some(Output::ANY);
        }
        let text = text::spell(
            guard
                .as_ref()
                .map_or(quote!(#pattern), |guard| quote!(#pattern if #guard)),
        );
        let (own, mut bound) = (bindings(pattern, false), bindings(&rule.pattern, is_named));
        bound.retain(|name| !own.contains(name));
        let binder = uses(guard.to_token_stream(), &bound).then(|| rule.pattern.clone());
        let is_same = |known: &Pattern| {
            known.text == text && text::spell(&known.binder) == text::spell(&binder)
        };
        let known = self.patterns.iter().position(is_same);
        Some(Output::new(known.unwrap_or_else(|| {
            let shape = Shape::of_guarded(pattern, guard.as_ref());
            self.patterns.push(Pattern {
                syntax: output.clone(),
                text,
                binder,
                shape,
            });
            self.patterns.len() - 1
        })))
    }

    /// The pairs of patterns that one value might match, in order. Tests check the others.
    pub(super) fn overlaps(&self) -> impl Iterator<Item = (Output, Output)> + '_ {
        let count = self.patterns.len();
        let pairs = (0..count).flat_map(move |a| (a + 1..count).map(move |b| (a, b)));
        let overlap = |&(a, b): &(usize, usize)| {
            self.patterns[a].shape.meets(&self.patterns[b].shape) != Some(false)
        };
        pairs
            .filter(overlap)
            .map(|(a, b)| (Output::new(a), Output::new(b)))
    }

    /// Whether some pattern can match `None`, which then is an output like any other.
    pub(crate) fn names_none(&self) -> bool {
        let none = Shape::of_value(&parse_quote!(None | Ok(None)));
        self.patterns
            .iter()
            .any(|pattern| pattern.shape.meets(&none) == Some(true))
    }

    /// A pattern that starts with this variant of `Option` or `Result`.
    pub(crate) fn starting_with(&self, variant: &str) -> Option<&Pat> {
        let is_standard = |path: &Path| {
            let owner = path.segments.iter().nth_back(1);
            owner.is_none_or(|owner| owner.ident == "Option" || owner.ident == "Result")
        };
        self.patterns
            .iter()
            .flat_map(|pattern| alternatives(&pattern.syntax.pattern))
            .find(|case| match case {
                Pat::Ident(name) => name.ident == variant,
                Pat::Path(ExprPath { path, .. })
                | Pat::TupleStruct(PatTupleStruct { path, .. }) => {
                    text::last(path) == variant && is_standard(path)
                }
                _ => false,
            })
    }
}

/// The names that a pattern binds. With `is_named`, a name that stands alone is not one of them.
pub(super) fn bindings(pattern: &Pat, is_named: bool) -> Vec<String> {
    let of_all = |patterns: Vec<&Pat>| {
        patterns
            .into_iter()
            .flat_map(|inner| bindings(inner, false))
            .collect()
    };
    match pattern {
        Pat::Ident(binding) => {
            let binds = binding.subpat.is_some() || !(is_named || is_capitalised(&binding.ident));
            let inner = binding
                .subpat
                .iter()
                .flat_map(|(_, inner)| bindings(inner, is_named));
            inner
                .chain(binds.then(|| text::name(&binding.ident)))
                .collect()
        }
        Pat::Or(or) => or
            .cases
            .iter()
            .flat_map(|case| bindings(case, is_named))
            .collect(),
        Pat::Paren(inner) => bindings(&inner.pat, is_named),
        Pat::Reference(inner) => bindings(&inner.pat, is_named),
        Pat::TupleStruct(call) => of_all(call.elems.iter().collect()),
        Pat::Tuple(tuple) => of_all(tuple.elems.iter().collect()),
        Pat::Slice(slice) => of_all(slice.elems.iter().collect()),
        Pat::Struct(record) => of_all(record.fields.iter().map(|field| &*field.pat).collect()),
        _ => Vec::new(),
    }
}

/// Whether one of `names` stands in an expression as a value: not as a function, field or module.
pub(super) fn uses(tokens: TokenStream, names: &[String]) -> bool {
    let tokens: Vec<_> = tokens.into_iter().collect();
    let spelled = |range: std::ops::Range<usize>| {
        text::spell(TokenStream::from_iter(
            tokens.iter().take(range.end).skip(range.start).cloned(),
        ))
    };
    tokens.iter().enumerate().any(|(index, token)| match token {
        TokenTree::Group(group) => uses(group.stream(), names),
        TokenTree::Ident(ident) if names.contains(&text::name(ident)) => {
            let (before, after) = (
                spelled(index.saturating_sub(2)..index),
                spelled(index + 1..index + 3),
            );
            let is_member = before.ends_with("::") || (before.ends_with('.') && before != "..");
            !is_member && !after.starts_with('(') && !after.starts_with("::")
        }
        _ => false,
    })
}
