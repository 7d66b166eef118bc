//! Inputs that are bytes or chars. A column is a range that no pattern cuts.

use std::collections::BTreeSet;
use std::ops::Range;

use dfa_faults_model::{Alphabet, Class};
use syn::{Error, Expr, Lit, Pat, Result, Type};

use super::input::{Input, Sample};
use crate::model::shape;
use crate::model::syntax::{bare, is_capitalised, ungroup};
use crate::model::variables::Std;
use crate::text;

const SURROGATES: Range<u32> = 0xD800..0xE000;
const ASCII_END: u32 = 0x80;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Byte,
    Char,
}

impl Kind {
    /// The type tells, or else the literals do, since the type may be an alias. Bytes and chars
    /// that are given names are treated like any other named input.
    pub(super) fn of(ty: &Type, declared: &[Expr], patterns: &[&Pat]) -> Option<Self> {
        if declared
            .iter()
            .any(|input| shape::constant(input).is_none())
        {
            return None;
        }
        let Type::Path(path) = bare(ty) else {
            return None;
        };
        match text::name(text::last(&path.path)).as_str() {
            "u8" => Some(Self::Byte),
            "char" => Some(Self::Char),
            _ => patterns
                .iter()
                .find_map(|pattern| Self::of_literals(pattern)),
        }
    }

    pub(super) fn of_literals(pattern: &Pat) -> Option<Self> {
        let literal = match pattern {
            Pat::Lit(literal) => literal,
            Pat::Range(range) => match ungroup(range.start.as_ref().or(range.end.as_ref())?) {
                Expr::Lit(literal) => literal,
                _ => return None,
            },
            _ => return None,
        };
        match literal.lit {
            Lit::Byte(_) => Some(Self::Byte),
            Lit::Char(_) => Some(Self::Char),
            _ => None,
        }
    }

    fn end(self) -> u32 {
        match self {
            Self::Byte => 0x100,
            Self::Char => u32::from(char::MAX) + 1,
        }
    }

    /// The values that a pattern matches.
    fn values(self, pattern: &Pat) -> Result<Range<u32>> {
        let point = |value: Option<i128>| value.map(|value| (value, value));
        let bounds = match pattern {
            Pat::Wild(_) => return Ok(0..self.end()),
            Pat::Ident(binding) if !is_capitalised(&binding.ident) => {
                return Ok(0..self.end());
            }
            Pat::Lit(literal) => point(shape::number(&literal.lit)),
            Pat::Path(path) => point(shape::constant(&Expr::Path(path.clone()))),
            Pat::Range(range) => shape::bounds(range),
            _ => None,
        };
        let fits = Self::of_literals(pattern)
            .map_or(self == Self::Byte || !has_integer(pattern), |kind| {
                kind == self
            });
        let values = bounds.filter(|_| fits).and_then(|(low, high)| {
            let low = if low == i128::MIN {
                0
            } else {
                u32::try_from(low).ok()?
            };
            let end = if high == i128::MAX {
                self.end()
            } else {
                u32::try_from(high + 1).ok()?
            };
            (end <= self.end()).then_some(low..end)
        });
        values.ok_or_else(|| {
            let expected = match self {
                Self::Byte => "a `u8` literal or range, such as `b'a'`, `0x80` or `b'0'..=b'9'`",
                Self::Char => "a `char` literal or range, such as `'a'` or `'0'..='9'`",
            };
            Error::new_spanned(pattern, format!("expected {expected}"))
        })
    }

    pub(super) fn alphabet(self) -> Alphabet {
        match self {
            Self::Byte => Alphabet::Bytes,
            Self::Char => Alphabet::Chars,
        }
    }

    /// A value as Rust spells it.
    pub(super) fn literal(self, value: u32) -> String {
        self.alphabet().literal(value).to_string()
    }
}

fn has_integer(pattern: &Pat) -> bool {
    text::spell(pattern)
        .trim_start_matches(['.', '='])
        .starts_with(|c: char| c.is_ascii_digit())
}

pub(crate) struct Scalars {
    pub(crate) kind: Kind,
    ranges: Vec<Range<u32>>,
}

impl Scalars {
    /// Each `declared` value gets a column of its own, which makes it a sample.
    pub(super) fn new(kind: Kind, declared: &[Expr], patterns: &[&Pat]) -> Result<Self> {
        let mut cuts = BTreeSet::from([0, kind.end()]);
        if kind == Kind::Char {
            cuts.extend([ASCII_END, SURROGATES.start, SURROGATES.end]);
        }
        for pattern in patterns {
            let values = kind.values(pattern)?;
            cuts.extend([values.start.min(values.end), values.end]);
        }
        for value in declared {
            let pattern = syn::parse::Parser::parse2(Pat::parse_single, quote::quote!(#value))?;
            let values = kind.values(&pattern)?;
            cuts.extend([values.start, values.end]);
        }
        let ranges = cuts
            .iter()
            .zip(cuts.iter().skip(1))
            .map(|(&start, &end)| start..end);
        let ranges = ranges
            .filter(|range| !SURROGATES.contains(&range.start))
            .collect();
        Ok(Self { kind, ranges })
    }

    pub(super) fn columns(&self) -> usize {
        self.ranges.len()
    }

    pub(super) fn matches(&self, pattern: &Pat) -> Result<Range<usize>> {
        let values = self.kind.values(pattern)?;
        let column = |value| self.ranges.partition_point(|range| range.start < value);
        Ok(column(values.start)..column(values.end))
    }

    /// The ranges of these columns, neighbours joined.
    fn joined(&self, columns: &[usize]) -> Vec<Range<u32>> {
        let runs = columns.chunk_by(|a, b| a + 1 == *b);
        runs.map(|run| self.ranges[run[0]].start..self.ranges[run[run.len() - 1]].end)
            .collect()
    }

    pub(super) fn patterns(&self, columns: &[usize]) -> Vec<String> {
        let pattern = |range| self.kind.alphabet().pattern(&[range]).to_string();
        self.joined(columns).into_iter().map(pattern).collect()
    }

    /// An input for each group of columns.
    pub(super) fn inputs(&self, groups: &[Vec<usize>]) -> Vec<Input> {
        let ranges: Vec<_> = groups.iter().map(|group| self.joined(group)).collect();
        let classes = self.kind.alphabet().classes::<Std>(&ranges);
        let input = |(index, class): (usize, Class<Std>)| {
            let samples = groups[index]
                .iter()
                .flat_map(|&column| self.samples(column));
            let samples: Vec<_> = samples.collect();
            Input {
                name: class.name.0,
                meaning: class.meaning.map(|meaning| meaning.0),
                pattern: class.pattern.0,
                has_unfed_values: samples.len() < Alphabet::size(&ranges[index]),
                samples,
            }
        };
        classes.into_iter().enumerate().map(input).collect()
    }

    pub(super) fn samples(&self, column: usize) -> impl Iterator<Item = Sample> + '_ {
        let values = self.kind.alphabet().samples(&self.ranges[column]);
        values.map(move |value| Sample {
            value,
            column,
            text: self.kind.literal(value),
        })
    }
}
