//! Checks any list of words, taking nothing on trust from whatever chose them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::graph::Node;
use super::observations::Observations;
use super::proof::{self, Claim};
use super::quotient::{OVER, Quotient};
use crate::problem::view::Cell;
use crate::{State, Word};

/// Whether `words` can be proved complete, from the shortest words to each state or else from the
/// ones that they use most. It saves many attempts to `try_first` the cells in an order that works.
pub(super) fn is_complete(quotient: &Quotient, words: &[Word], try_first: &[Cell]) -> bool {
    let proves = |cover: &[Cell]| proves(quotient, cover, words, try_first);
    proves(quotient.state_cover())
        || most_used_cover(quotient, words).is_some_and(|cover| proves(&cover))
}

fn proves(quotient: &Quotient, cover: &[Cell], words: &[Word], try_first: &[Cell]) -> bool {
    let observations = &mut Observations::new(quotient, cover);
    for word in words {
        observations.record(Node::ROOT, word);
    }
    if !proof::basis_is_apart(observations) {
        return false;
    }
    for &cell in try_first {
        proof::fold_if_proved(observations, cell, |_, _| {});
    }
    proof::fold_proved(observations, |_, _| {});
    let is_safe =
        |cell| !observations.is_open(cell) || proof::holds(observations, cell, Claim::Separated);
    quotient.cells().all(is_safe) && proof::basis_is_observed(observations)
}

/// A tree of cells that reaches every tested state, grown by always taking the prefix that the
/// most words share. This recovers the state cover of a suite that was made elsewhere.
fn most_used_cover(quotient: &Quotient, words: &[Word]) -> Option<Vec<Cell>> {
    let mut words: Vec<&Word> = words.iter().collect();
    words.sort();
    words.dedup();

    let mut cover = Vec::new();
    let mut reached = vec![false; quotient.size()];
    // A prefix is the run of words that share it, its length, its state and its last cell.
    let mut prefixes = BinaryHeap::from([(words.len(), Reverse((0, 0)), State::new(0), None)]);
    while let Some((count, Reverse((length, mut start)), state, cell)) = prefixes.pop() {
        if std::mem::replace(&mut reached[state.index()], true) {
            continue;
        }
        cover.extend(cell);
        for run in words[start..start + count].chunk_by(|a, b| a.get(length) == b.get(length)) {
            if let Some(&input) = run[0].get(length) {
                let next = quotient.edge(state, input).next;
                if next != OVER && quotient.known_sinks().all(|sink| sink != next) {
                    let place = Reverse((length + 1, start));
                    prefixes.push((run.len(), place, next, Some((state, input))));
                }
            }
            start += run.len();
        }
    }
    (cover.len() == quotient.state_cover().len()).then_some(cover)
}
