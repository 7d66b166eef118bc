//! Has the tests check what the derive could only guess: whether a sample matches a pattern.
//!
//! The derive compares spellings, so it takes `Coin(FARE)` not to match `Coin(50)`. The tests can
//! compare values. A pattern need not be one that compiles, so it is never emitted as such. Only
//! the leaves on which a guess rests are, as expressions, and in a sample's spelling if one has them.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::parse::Parser;
use syn::{Lit, Pat, Path};

use super::named::Named;
use crate::attr::rule::alternatives;
use crate::model::shape::Shape;
use crate::model::syntax::{bare_name, head, is_capitalised, is_shouted};
use crate::text;

/// Whether a pattern matches.
enum Answer {
    Known(bool),
    /// An expression that says.
    Computed(TokenStream),
}

pub(crate) struct Judge<'a> {
    named: &'a Named,
    /// Each sample, if it can be read as a pattern.
    samples: Vec<Option<Pat>>,
    /// The names in the samples.
    paths: Vec<Path>,
}

impl<'a> Judge<'a> {
    pub(crate) fn new(named: &'a Named) -> Self {
        let samples = named
            .columns
            .iter()
            .map(|column| Pat::parse_multi.parse2(column.value.clone()).ok());
        let samples: Vec<_> = samples.collect();
        let mut paths = Vec::new();
        samples
            .iter()
            .flatten()
            .for_each(|sample| add_paths(sample, &mut paths));
        Self {
            named,
            samples,
            paths,
        }
    }

    /// An expression that is true if the derive was wrong to have `assumed` that the pattern matches
    /// the sample or does not, and what to say then. `None` if there is no doubt.
    pub(crate) fn doubt(
        &self,
        pattern: &Pat,
        column: usize,
        assumed: bool,
    ) -> Option<(TokenStream, String)> {
        let (sample, column) = (self.samples[column].as_ref()?, &self.named.columns[column]);
        let answers = alternatives(pattern)
            .into_iter()
            .map(|case| match head(case) {
                Some(head) if !column.answers_to(head) => Answer::Known(false),
                Some(_) if bare_name(case).is_some() || Shape::of_pattern(case).ignores_data() => {
                    Answer::Known(true)
                }
                _ => self.matches(case, sample),
            });
        let Answer::Computed(matches) = settle(answers, true) else {
            return None;
        };
        let advice = format!(
            "the sample `{}` {} the pattern `{}`, but the derive cannot compare the two and took \
             the opposite to be true; spell each value the same way in every sample and rule, or \
             name the sample in `inputs(...)` and use that name in the rule",
            column.text,
            if assumed { "does not match" } else { "matches" },
            text::spell(pattern),
        );
        Some((quote!((#matches) != #assumed), advice))
    }

    fn matches(&self, pattern: &Pat, sample: &Pat) -> Answer {
        let sample = peel(sample);
        let of_case = |case: &Pat| {
            let assumed = Shape::of_pattern(case).meets(&Shape::of_pattern(sample)) == Some(true);
            let (ours, theirs) = (fields(case), fields(sample));
            let is_alike =
                head(case).map(text::name) == head(sample).map(text::name) && !ours.is_empty();
            if is_alike && (ours.len() == theirs.len() || !matches!(case, Pat::Slice(_))) {
                let shared = ours.iter().filter_map(|(key, field)| {
                    let (_, value) = theirs.iter().find(|(other, _)| other == key)?;
                    Some(self.matches(field, value))
                });
                return settle(shared, false);
            }
            self.compare(case, sample, assumed)
                .map_or(Answer::Known(assumed), Answer::Computed)
        };
        settle(alternatives(pattern).into_iter().map(of_case), true)
    }

    /// An expression that compares two leaves, unless their spelling is enough or they cannot be.
    fn compare(&self, pattern: &Pat, sample: &Pat, assumed: bool) -> Option<TokenStream> {
        let is_plain = |leaf: &Pat| match (leaf, path(leaf)) {
            (Pat::Lit(literal), _) => !matches!(literal.lit, Lit::Float(_)),
            (_, Some(path)) => is_capitalised(text::last(&path)) && !is_shouted(text::last(&path)),
            _ => matches!(leaf, Pat::Range(_)),
        };
        // `None` has no type that could be inferred.
        let is_leaf = |leaf: &Pat| {
            matches!(leaf, Pat::Lit(_))
                || path(leaf).is_some_and(|path| text::last(&path) != "None")
        };
        if (is_plain(pattern) && is_plain(sample)) || !alternatives(sample).into_iter().all(is_leaf)
        {
            return None;
        }
        let value = match (pattern, path(pattern)) {
            (Pat::Range(range), _) if matches!(Shape::of_pattern(pattern), Shape::Range(..)) => {
                return Some(quote!(::core::matches!(#sample, #range)));
            }
            (Pat::Lit(literal), _) => literal.to_token_stream(),
            (_, Some(path)) if is_leaf(pattern) && is_capitalised(text::last(&path)) => {
                self.in_scope(&path)?
            }
            _ => return None,
        };
        (text::spell(&value) != text::spell(sample))
            .then(|| quote!(__dfa::Equal(&(#value), &(#sample), #assumed).is_equal()))
    }

    /// A name of a pattern as some sample spells it. One that no sample has may be a variant that
    /// is not imported, unless it is written as a constant.
    fn in_scope(&self, path: &Path) -> Option<TokenStream> {
        let text = text::spell(path);
        let find = |is_it: &dyn Fn(&str) -> bool| {
            self.paths.iter().find(|known| is_it(&text::spell(known)))
        };
        let known = find(&|known| known == text).or_else(|| {
            find(&|known| {
                known.ends_with(&format!("::{text}")) || text.ends_with(&format!("::{known}"))
            })
        });
        known
            .or(Some(path).filter(|path| is_shouted(text::last(path))))
            .map(ToTokens::to_token_stream)
    }
}

/// `any` of the answers when `decisive` is true, or `all` when it is false.
fn settle(answers: impl Iterator<Item = Answer>, decisive: bool) -> Answer {
    let mut open = Vec::new();
    for answer in answers {
        match answer {
            Answer::Known(known) if known == decisive => return answer,
            Answer::Known(_) => {}
            Answer::Computed(expression) => open.push(expression),
        }
    }
    match (open.is_empty(), decisive) {
        (true, _) => Answer::Known(!decisive),
        (false, true) => Answer::Computed(quote!(#((#open))||*)),
        (false, false) => Answer::Computed(quote!(#((#open))&&*)),
    }
}

fn peel(pattern: &Pat) -> &Pat {
    match pattern {
        Pat::Paren(inner) => peel(&inner.pat),
        Pat::Reference(inner) => peel(&inner.pat),
        _ => pattern,
    }
}

/// The fields of a variant, tuple or slice, by name or by position, up to any `..`.
fn fields(pattern: &Pat) -> Vec<(String, &Pat)> {
    let elements = match pattern {
        Pat::TupleStruct(call) if is_capitalised(text::last(&call.path)) => &call.elems,
        Pat::Tuple(tuple) => &tuple.elems,
        Pat::Slice(slice) => &slice.elems,
        Pat::Struct(record) => {
            return record
                .fields
                .iter()
                .map(|field| (text::spell(&field.member), &*field.pat))
                .collect();
        }
        _ => return Vec::new(),
    };
    let leading = elements
        .iter()
        .take_while(|element| !matches!(element, Pat::Rest(_)));
    leading
        .enumerate()
        .map(|(index, element)| (index.to_string(), element))
        .collect()
}

/// The name that a pattern consists of.
fn path(pattern: &Pat) -> Option<Path> {
    match pattern {
        Pat::Ident(name) if name.subpat.is_none() => Some(name.ident.clone().into()),
        Pat::Path(path) if path.qself.is_none() => Some(path.path.clone()),
        _ => None,
    }
}

fn add_paths(sample: &Pat, paths: &mut Vec<Path>) {
    for case in alternatives(sample) {
        paths.extend(path(case));
        fields(case)
            .into_iter()
            .for_each(|(_, field)| add_paths(field, paths));
    }
}
