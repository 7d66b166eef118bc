//! Makes a failing word short, and keeps it failing for the same reason.
//!
//! Code often has several bugs, and a word that merely still fails may have slid from one to
//! another. So the symptom must stay, and so must the cell at which the machine disagrees.

use dfa_faults_model::{Input, State};

use super::symptom::Symptom;
use crate::check::{Bench, Word};
use crate::host::Host;

#[derive(Clone, Copy, PartialEq)]
struct Reason {
    symptom: Symptom,
    /// The cell of the failing step, or the one that rejects a word which the code accepts.
    cell: Option<(State, Input)>,
}

/// A failing word from which no short stretch can be cut, unless the word itself now passes.
pub(super) fn shrink<H: Host>(bench: Bench<H>, word: &[Input]) -> Option<(Word<H>, Symptom)> {
    let (mut word, reason) = failing_part(bench, word)?;
    loop {
        let before = word.len();
        let sizes = (1..=before).rev();
        for size in sizes.filter(|size| *size <= 32 || size.is_power_of_two()) {
            let mut start = 0;
            while start + size <= word.len() {
                let cut = Word::<H>::concat(&[&word[..start], &word[start + size..]]);
                match failing_part(bench, &cut).filter(|(_, same)| *same == reason) {
                    Some((shorter, _)) => word = shorter,
                    None => start += 1 + size / 32,
                }
            }
        }
        if word.len() == before {
            return Some((word, reason.symptom));
        }
    }
}

/// As much of `word` as it takes to fail, and why it does.
fn failing_part<H: Host>(bench: Bench<H>, word: &[Input]) -> Option<(Word<H>, Reason)> {
    let (step, symptom) = Symptom::of(bench.machine, word, &bench.test(word))?;
    let is_of_step =
        bench.is_stepwise() || matches!(symptom, Symptom::Panics(_) | Symptom::Check(_));
    let word = if is_of_step { &word[..step] } else { word };
    let last = bench.path(word).last();
    let cell = last.filter(|(.., step)| match symptom {
        Symptom::Panics(_) | Symptom::Check(_) => false,
        _ => is_of_step || step.next.state().is_none(),
    });
    let cell = cell.map(|(from, input, _)| (from.state, input));
    Some((Word::<H>::concat(&[word]), Reason { symptom, cell }))
}
