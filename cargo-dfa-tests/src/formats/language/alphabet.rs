//! The inputs of a machine that reads text: classes of chars or bytes that are treated alike.

use std::collections::{BTreeSet, HashMap};
use std::hash::Hash;
use std::ops::RangeInclusive;

use regex_syntax::hir::ClassUnicode;

use super::budget::Budget;
use crate::error::Result;
use crate::text::obscurity;

/// What a text is made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unit {
    Char,
    Byte,
}

impl Unit {
    pub(super) fn kind(self) -> dfa_faults_model::Alphabet {
        match self {
            Self::Char => dfa_faults_model::Alphabet::Chars,
            Self::Byte => dfa_faults_model::Alphabet::Bytes,
        }
    }

    /// The last value.
    pub(crate) fn max(self) -> u32 {
        match self {
            Self::Char => char::MAX.into(),
            Self::Byte => u8::MAX.into(),
        }
    }

    /// A value as it stands in a Rust literal, in ASCII.
    pub(crate) fn escape(self, value: u32) -> String {
        match char::from_u32(value).filter(|_| self == Self::Char) {
            Some(c) => c.escape_default().to_string(),
            None => (value as u8).escape_ascii().to_string(),
        }
    }
}

pub(crate) struct Alphabet {
    pub(crate) unit: Unit,
    /// All chars or bytes in order, each range with its input. Inputs are numbered as they appear.
    pub(crate) ranges: Vec<(RangeInclusive<u32>, usize)>,
    /// For each input, one of its values, as plain as it has one.
    pub(crate) samples: Vec<u32>,
}

impl Alphabet {
    /// The fewest inputs of which each of `sets` is a union, and the inputs of each set.
    pub(super) fn of_sets(
        unit: Unit,
        sets: &[ClassUnicode],
        budget: &mut Budget,
    ) -> Result<(Self, Vec<Vec<u32>>)> {
        let bounds = |set: &ClassUnicode| -> Vec<[u32; 2]> {
            let ranges = set.iter();
            let bounds = ranges.map(|range| [range.start().into(), u32::from(range.end()) + 1]);
            bounds.collect()
        };
        budget.spend(sets.iter().map(|set| 8 * set.ranges().len()).sum())?;
        let distinct: BTreeSet<Vec<[u32; 2]>> = sets.iter().map(bounds).collect();
        let surrogates = [0xd800, 0xe000].into_iter().filter(|&cut| cut < unit.max());
        let cuts = distinct.iter().flatten().flatten().copied();
        let cuts: BTreeSet<u32> = cuts.chain([0, unit.max() + 1]).chain(surrogates).collect();
        let cuts: Vec<u32> = cuts.into_iter().collect();
        let pieces = |range: &[u32; 2]| {
            let [from, to] = range.map(|cut| cuts.partition_point(|&other| other < cut));
            from..to
        };

        // Each set splits the groups of pieces into those inside it and those outside.
        let mut groups = vec![0; cuts.len() - 1];
        let mut count = 1;
        for set in &distinct {
            let mut inside = HashMap::new();
            for pieces in set.iter().map(pieces) {
                budget.spend(16 * (1 + pieces.len()))?;
                for group in &mut groups[pieces] {
                    let fresh = count + inside.len();
                    *group = *inside.entry(*group).or_insert(fresh);
                }
            }
            count += inside.len();
        }
        let ranges = cuts.array_windows().map(|&[first, end]| first..=end - 1);
        let ranges = ranges.zip(groups);
        let alphabet = Self::new(unit, ranges.filter(|(range, _)| *range.start() != 0xd800));

        let mut inputs_of = Vec::new();
        for set in sets {
            budget.spend(4 * alphabet.samples.len())?;
            let holds = |&(value, _): &(&u32, u32)| {
                let ranges = set.ranges();
                let at = ranges.partition_point(|range| u32::from(range.end()) < *value);
                ranges
                    .get(at)
                    .is_some_and(|r| u32::from(r.start()) <= *value)
            };
            let inputs = alphabet.samples.iter().zip(0..).filter(holds);
            inputs_of.push(inputs.map(|(_, input)| input).collect());
        }
        Ok((alphabet, inputs_of))
    }

    /// An input for each different key. `ranges` are all values, in order.
    pub(super) fn new<K: Eq + Hash>(
        unit: Unit,
        ranges: impl Iterator<Item = (RangeInclusive<u32>, K)>,
    ) -> Self {
        let mut inputs = HashMap::new();
        let mut joined: Vec<(RangeInclusive<u32>, usize)> = Vec::new();
        let mut samples: Vec<u32> = Vec::new();
        for (range, key) in ranges {
            let input = *inputs.entry(key).or_insert(samples.len());
            if input == samples.len() {
                samples.push(*range.start());
            }
            let values = [samples[input]].into_iter().chain(range.clone().take(128));
            samples[input] = values.min_by_key(|&v| obscurity(v)).unwrap_or_default();
            match joined.last_mut() {
                Some((last, of)) if *of == input && last.end() + 1 == *range.start() => {
                    *last = *last.start()..=*range.end();
                }
                _ => joined.push((range, input)),
            }
        }
        Self {
            unit,
            ranges: joined,
            samples,
        }
    }
}
