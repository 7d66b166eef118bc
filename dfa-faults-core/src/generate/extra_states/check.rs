//! Checks any list of words, taking nothing on trust from whatever chose them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::graph::Node;
use super::observations::Observations;
use super::proof::{self, Claim};
use super::quotient::{OVER, Quotient};
use crate::problem::view::Cell;
use crate::{State, Word};

/// What the generator has learnt of a proof. It makes the check quicker, and need not be true.
#[derive(Default)]
pub(crate) struct Hints {
    /// An order in which cells can be proved to converge.
    pub(super) folded: Vec<Cell>,
    /// For each state, perhaps a word that is tested after most of its nodes.
    pub(super) common: Vec<Option<Word>>,
}

/// Whether `words` can be proved complete, from the shortest words to each state or else from the
/// ones that they use most.
pub(super) fn is_complete(quotient: &Quotient, words: &[Word], hints: &Hints) -> bool {
    let proves = |cover: &[Cell]| proves(quotient, cover, words, hints);
    proves(quotient.state_cover())
        || most_used_cover(quotient, words).is_some_and(|cover| proves(&cover))
}

fn proves(quotient: &Quotient, cover: &[Cell], words: &[Word], hints: &Hints) -> bool {
    let observations = &mut Observations::new(quotient, cover);
    for word in words {
        observations.record(Node::ROOT, word);
    }
    observations.expect_in_common(&hints.common);
    if !proof::basis_is_apart(observations) {
        return false;
    }
    for &cell in &hints.folded {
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Effort, Input, Machine, Observe, Options, Problem, Transition, generate};

    #[test]
    fn no_hint_changes_whether_a_suite_passes() {
        let (mut rng, mut verdicts) = (fastrand::Rng::with_seed(1), [0; 2]);
        for round in 0..60 {
            let states = rng.usize(3..9);
            let table = (0..2 * states).map(|_| Transition::to(State::new(rng.usize(..states))));
            let (table, accepting) = (table.collect(), (0..states).map(|q| q % 2 == 0));
            let machine = Machine::new(State::new(0), accepting.collect(), table).unwrap();
            let options = Options {
                observe: [Observe::Steps, Observe::Verdict][round % 2],
                extra_states: Some(0),
                effort: Effort::Low,
                ..Options::default()
            };
            let suite = generate(&machine, &options, &|_| {}).unwrap().words;
            let problem = Problem::new(&machine, options.observe, options.faults);
            let quotient = Quotient::new(&problem, 0);
            for cuts in [0, 1, 2].repeat(10) {
                let mut words = suite.clone();
                for _ in 0..cuts.min(words.len()) {
                    words[rng.usize(..suite.len())].pop();
                }
                let mut word = |q: State| {
                    let length = q.index() % 4;
                    Some((0..length).map(|_| Input::new(rng.usize(..2))).collect())
                };
                let common = quotient.states().map(&mut word).collect();
                let mut folded: Vec<Cell> = quotient.cells().collect();
                rng.shuffle(&mut folded);

                let passes = is_complete(&quotient, &words, &Hints::default());
                let hints = Hints { folded, common };
                assert_eq!(is_complete(&quotient, &words, &hints), passes, "{words:?}");
                verdicts[usize::from(passes)] += 1;
            }
        }
        assert!(verdicts.iter().all(|&count| count > 300), "{verdicts:?}");
    }
}
