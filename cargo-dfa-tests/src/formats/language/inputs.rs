//! The classes of an alphabet as the inputs of a specification.

use std::collections::BTreeSet;
use std::ops::Range;

use dfa_faults_core::Std;
use dfa_faults_model::{Class, List, Sample, Text};

use super::alphabet::{Alphabet, Unit};

/// The ranges of each input, joined across the surrogates.
fn ranges(alphabet: &Alphabet) -> Vec<Vec<Range<u32>>> {
    let mut classes = vec![Vec::<Range<u32>>::new(); alphabet.samples.len()];
    for run in alphabet.ranges.chunk_by(|a, b| a.1 == b.1) {
        classes[run[0].1].push(*run[0].0.start()..run[run.len() - 1].0.end() + 1);
    }
    classes
}

/// For each input, a pattern that matches just its values.
pub(crate) fn patterns(alphabet: &Alphabet) -> Vec<String> {
    let pattern = |ranges: Vec<_>| alphabet.unit.kind().pattern(&ranges).to_string();
    ranges(alphabet).into_iter().map(pattern).collect()
}

/// The samples are every byte and ASCII char, and both edges of any other range of chars.
pub(super) fn classes(alphabet: &Alphabet) -> List<Std, Class<Std>> {
    let (kind, all) = (alphabet.unit.kind(), ranges(alphabet));
    let dense = if alphabet.unit == Unit::Byte {
        0x100
    } else {
        0x80
    };
    let mut classes = kind.classes::<Std>(&all);
    for (column, (class, ranges)) in classes.iter_mut().zip(&all).enumerate() {
        let values = ranges.iter().flat_map(|range| {
            let edges = [range.start.max(dense), range.end - 1].into_iter();
            (range.start..range.end.min(dense)).chain(edges.filter(|edge| range.contains(edge)))
        });
        let sample = |value| Sample {
            value,
            column,
            text: Text::of(kind.literal(value)),
        };
        class.samples = values
            .collect::<BTreeSet<u32>>()
            .into_iter()
            .map(sample)
            .collect();
        class.has_unfed_values = class.samples.len() < dfa_faults_model::Alphabet::size(ranges);
    }
    classes
}
