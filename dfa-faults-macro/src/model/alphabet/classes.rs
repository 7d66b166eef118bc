//! Classes of the numbers in a variant's one field, as in `Byte(b'a'..=b'z')` or `Coin(1..=9)`.
//!
//! Bytes and chars have the samples that they have as inputs of their own. Of any other integer the
//! type is unknown, so the samples are the edges of the ranges, where every type has room for them.

use std::collections::BTreeSet;

use proc_macro2::{Literal, TokenStream};
use quote::quote;
use syn::{Expr, Ident, Member, Pat, Result, parse_quote};

use super::input::Input;
use super::scalar::{Kind, Scalars};
use crate::attr::rule::alternatives;
use crate::model::shape::Shape;
use crate::model::syntax::{bare_name, head};
use crate::text;

pub(super) struct Classes {
    variant: Ident,
    /// The name of the field, if it has one.
    field: Option<Ident>,
    values: Values,
    /// Each sample, and the part of the values that it belongs to.
    samples: Vec<(i128, usize)>,
}

/// The values of a field, in parts that no pattern cuts.
enum Values {
    Scalars(Scalars),
    /// Both ends are included, and an open end is the end of `i128`.
    Integers(Vec<(i128, i128)>),
}

impl Classes {
    /// The classes of each variant that has no sample, and has only numbers in its patterns.
    pub(super) fn of_patterns(
        patterns: &[&Pat],
        has_sample: impl Fn(&Ident) -> bool,
    ) -> Result<Vec<Self>> {
        let mut variants: Vec<&Ident> = Vec::new();
        for variant in patterns
            .iter()
            .filter(|pattern| field(pattern).is_some())
            .filter_map(|pattern| head(pattern))
        {
            if !variants.contains(&variant) && !has_sample(variant) {
                variants.push(variant);
            }
        }
        let of_variant = |variant: &Ident| {
            let says_something = |pattern: &&&Pat| {
                head(pattern) == Some(variant)
                    && bare_name(pattern).is_none()
                    && !Shape::of_pattern(pattern).ignores_data()
            };
            let fields: Vec<_> = patterns
                .iter()
                .filter(says_something)
                .map(|pattern| field(pattern))
                .collect::<Option<_>>()?;
            let cases = fields.iter().flat_map(|&(_, field)| alternatives(field));
            let cases: Vec<_> = cases
                .filter(|case| !matches!(Shape::of_pattern(case), Shape::Any))
                .collect();
            let ranges = cases.iter().map(|case| match Shape::of_pattern(case) {
                Shape::Range(low, high) => Some((low, high)),
                _ => None,
            });
            let ranges: Vec<_> = ranges.collect::<Option<_>>()?;
            Some(Self::new(variant, fields.first()?.0, &cases, &ranges))
        };
        variants.into_iter().filter_map(of_variant).collect()
    }

    fn new(
        variant: &Ident,
        field: Option<&Ident>,
        cases: &[&Pat],
        ranges: &[(i128, i128)],
    ) -> Result<Self> {
        let is_byte = |case: &&Pat| text::spell(case).contains("u8");
        let kind = cases.iter().find_map(|case| Kind::of_literals(case));
        let (values, samples) = match kind.or(cases.iter().any(is_byte).then_some(Kind::Byte)) {
            Some(kind) => {
                let scalars = Scalars::new(kind, &[], cases)?;
                let samples = (0..scalars.columns()).flat_map(|part| scalars.samples(part));
                let samples = samples
                    .map(|sample| (sample.value.into(), sample.column))
                    .collect();
                (Values::Scalars(scalars), samples)
            }
            None => {
                let parts = integer_parts(ranges);
                let edges = parts
                    .iter()
                    .enumerate()
                    .flat_map(|(part, &(low, high))| [(low, part), (high, part)]);
                let mut samples: Vec<_> = edges
                    .filter(|&(edge, _)| edge != i128::MIN && edge != i128::MAX)
                    .collect();
                samples.dedup();
                (Values::Integers(parts), samples)
            }
        };
        Ok(Self {
            variant: variant.clone(),
            field: field.cloned(),
            values,
            samples,
        })
    }

    /// How many samples there are.
    pub(super) fn len(&self) -> usize {
        self.samples.len()
    }

    pub(super) fn samples(&self) -> impl Iterator<Item = Expr> + '_ {
        self.samples.iter().map(|&(value, _)| {
            let magnitude = Literal::u128_unsuffixed(value.unsigned_abs());
            let value: TokenStream = match &self.values {
                Values::Scalars(scalars) => scalars
                    .kind
                    .literal(value as u32)
                    .parse()
                    .unwrap_or_default(),
                Values::Integers(_) if value < 0 => quote!(-#magnitude),
                Values::Integers(_) => quote!(#magnitude),
            };
            match (&self.variant, &self.field) {
                (variant, Some(field)) => parse_quote!(#variant { #field: #value }),
                (variant, None) => parse_quote!(#variant(#value)),
            }
        })
    }

    /// The parts of the samples at these places.
    fn parts(&self, places: impl Iterator<Item = usize>) -> Vec<usize> {
        let mut parts: Vec<_> = places.map(|place| self.samples[place].1).collect();
        parts.dedup();
        parts
    }

    /// A pattern for the classes of the samples at these places.
    pub(super) fn pattern(&self, places: &[usize]) -> String {
        let parts = self.parts(places.iter().copied());
        let cases = match &self.values {
            Values::Scalars(scalars) => scalars.patterns(&parts),
            Values::Integers(ranges) => integer_patterns(ranges, &parts),
        };
        format!("{}({})", text::name(&self.variant), cases.join(" | "))
    }

    /// Names the variant's inputs after their classes. Its samples start at the column `first`.
    pub(super) fn name(&self, inputs: Vec<&mut Input>, first: usize) {
        let groups = inputs
            .iter()
            .map(|input| self.parts(input.samples.iter().map(|sample| sample.column - first)));
        let groups: Vec<_> = groups.collect();
        let of_integers = |ranges: &[(i128, i128)], parts: &[usize]| {
            let cases = integer_patterns(ranges, parts);
            Input {
                name: cases.join("|"),
                meaning: None,
                pattern: cases.join(" | "),
                has_unfed_values: parts
                    .iter()
                    .any(|&part| ranges[part].1.abs_diff(ranges[part].0) > 1),
                samples: Vec::new(),
            }
        };
        let classes = match &self.values {
            Values::Scalars(scalars) => scalars.inputs(&groups),
            Values::Integers(ranges) => groups
                .iter()
                .map(|parts| of_integers(ranges, parts))
                .collect(),
        };
        let wrap = |inner: String| format!("{}({inner})", text::name(&self.variant));
        for (input, class) in inputs.into_iter().zip(classes) {
            input.has_unfed_values = class.has_unfed_values;
            if groups.len() > 1 {
                (input.name, input.pattern, input.meaning) = (
                    wrap(class.name),
                    wrap(class.pattern),
                    class.meaning.map(wrap),
                );
            }
        }
    }
}

/// The name and the pattern of a variant's one field.
fn field(pattern: &Pat) -> Option<(Option<&Ident>, &Pat)> {
    match pattern {
        Pat::TupleStruct(call) if call.elems.len() == 1 => Some((None, &call.elems[0])),
        Pat::Struct(record) if record.fields.len() == 1 && record.rest.is_none() => {
            match &record.fields[0].member {
                Member::Named(name) => Some((Some(name), &record.fields[0].pat)),
                Member::Unnamed(_) => Some((None, &record.fields[0].pat)),
            }
        }
        _ => None,
    }
}

/// Cuts the integers at the ends of these ranges. Nothing lies below zero unless a range shows that
/// the type has a sign, and nothing past a number that may be the last of its type.
fn integer_parts(ranges: &[(i128, i128)]) -> Vec<(i128, i128)> {
    let cuts = ranges
        .iter()
        .flat_map(|&(low, high)| [low, high.saturating_add(1)]);
    let mut cuts: BTreeSet<i128> = cuts
        .filter(|&cut| cut != i128::MIN && cut != i128::MAX)
        .collect();
    let (least, most) = (
        cuts.first().copied().unwrap_or(0),
        cuts.last().copied().unwrap_or(0),
    );
    let is_end = |cut: i128, bits: &[u32]| bits.iter().any(|&bits| cut == 1 << bits);
    let is_signed = least < 0 || ranges.iter().any(|&(_, high)| high < 0);
    if !is_signed {
        cuts.insert(0);
    } else if !is_end(-least, &[7, 15, 31, 63]) {
        cuts.insert(i128::MIN);
    }
    let is_spelled = ranges.iter().any(|&(low, _)| low == most);
    let goes_on = is_spelled || !is_end(most, &[7, 8, 15, 16, 31, 32, 63, 64]);
    let ends = cuts
        .iter()
        .skip(1)
        .map(|cut| cut - 1)
        .chain(goes_on.then_some(i128::MAX));
    cuts.iter().copied().zip(ends).collect()
}

/// Patterns for these parts, neighbours joined.
fn integer_patterns(ranges: &[(i128, i128)], parts: &[usize]) -> Vec<String> {
    let pattern = |run: &[usize]| match (ranges[run[0]].0, ranges[run[run.len() - 1]].1) {
        (i128::MIN, i128::MAX) => "_".to_owned(),
        (i128::MIN, high) => format!("..={high}"),
        (low, i128::MAX) => format!("{low}.."),
        (low, high) if low == high => low.to_string(),
        (low, high) => format!("{low}..={high}"),
    };
    parts.chunk_by(|a, b| a + 1 == *b).map(pattern).collect()
}
