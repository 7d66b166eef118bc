//! The classes of an alphabet as the inputs of a specification.

use std::ops::Range;

use dfa_faults_core::Std;
use dfa_faults_model::{Class, List, Sample, Text};

use super::alphabet::Alphabet;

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

/// Each input with its name and its samples.
pub(super) fn classes(alphabet: &Alphabet) -> List<Std, Class<Std>> {
    let (kind, all) = (alphabet.unit.kind(), ranges(alphabet));
    let mut classes = kind.classes::<Std>(&all);
    for (column, (class, ranges)) in classes.iter_mut().zip(&all).enumerate() {
        let values = ranges.iter().flat_map(|range| kind.samples(range));
        let sample = |value| Sample {
            value,
            column,
            text: Text::of(kind.literal(value)),
        };
        class.samples = values.map(sample).collect();
        class.has_unfed_values = class.samples.len() < dfa_faults_model::Alphabet::size(ranges);
    }
    classes
}
