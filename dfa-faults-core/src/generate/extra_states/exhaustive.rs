//! Goes through every implementation that passes some words, where that is little work.
//!
//! With overlapping outputs the [`proof`](super::proof) asks for more than is needed, since it
//! makes no use of one pattern being stricter than another. This search does, and so it accepts
//! small complete suites that were made in another way. It is for stepwise tests alone.
//!
//! It chooses the target of a cell of the code when a word first needs it. The code's outputs are
//! not chosen: a cell may emit anything that fits every pattern that tests expect of it. The work
//! grows exponentially with the number of cells, and past a limit the answer is "not proved".

use std::collections::HashSet;

use crate::problem::view::View;
use crate::work::Work;
use crate::{Input, Output, Problem, State, Word};

/// The most cells that the code may have, which bounds the recursion.
const MAX_CELLS: usize = 500;
/// The work after which the search gives up.
const MAX_WORK: u64 = 100_000_000;

/// Whether `words` are found to detect every wrong implementation with up to `extra` more states.
pub(super) fn is_complete(problem: &Problem, extra: usize, words: &[Word]) -> bool {
    let view = problem.view();
    let states = problem.machine().state_count().saturating_add(extra);
    let cells = states.saturating_mul(view.input_count());
    if !view.is_stepwise() || words.is_empty() || cells > MAX_CELLS {
        return false;
    }
    let mut search = Search {
        problem,
        view,
        words,
        max_states: states,
        labels: vec![view.label(view.initial())],
        targets: vec![None; cells],
        tested_in: vec![Vec::new(); cells],
        work: Work::new(MAX_WORK),
    };
    search.all_are_right()
}

/// What the words make of code that is chosen in part.
enum Outcome {
    Fails,
    Passes,
    /// The target of this cell is needed, and must be a state with this label.
    Needs {
        cell: usize,
        label: u16,
    },
}

/// The code starts in its state 0.
struct Search<'a> {
    problem: &'a Problem<'a>,
    view: &'a View,
    words: &'a [Word],
    max_states: usize,
    /// For each state of the code so far, what a test sees of it.
    labels: Vec<u16>,
    /// For each cell of the code, its target if that has been chosen.
    targets: Vec<Option<usize>>,
    /// For each cell of the code, the states of the machine in which the last run took it.
    tested_in: Vec<Vec<State>>,
    work: Work,
}

impl Search<'_> {
    /// Whether all code that has the targets chosen so far, and passes the words, is right.
    fn all_are_right(&mut self) -> bool {
        if self.work.is_spent() {
            return false;
        }
        let (cell, label) = match self.run() {
            Outcome::Fails => return true,
            Outcome::Passes => return self.is_right(),
            Outcome::Needs { cell, label } => (cell, label),
        };
        let known = self.labels.len();
        let holds = (0..self.max_states.min(known + 1)).all(|target| {
            if target == known {
                self.labels.push(label);
            }
            self.targets[cell] = Some(target);
            self.labels[target] != label || self.all_are_right()
        });
        self.labels.truncate(known);
        self.targets[cell] = None;
        holds
    }

    fn cell(&self, state: usize, input: Input) -> usize {
        state * self.view.input_count() + input.index()
    }

    /// Runs each word as far as the targets are chosen.
    fn run(&mut self) -> Outcome {
        let view = self.view;
        self.work.spend(self.targets.len() + self.words.len());
        self.tested_in.iter_mut().for_each(Vec::clear);
        let mut earliest: Option<(usize, usize, u16)> = None;
        for word in self.words {
            let (mut good, mut bad) = (view.initial(), 0);
            for (read, &input) in word.iter().enumerate() {
                let (cell, next) = (self.cell(bad, input), view.next(good, input));
                let tested_in = &mut self.tested_in[cell];
                self.work.spend(2 + tested_in.len());
                if !tested_in.contains(&good) && !view.is_unspecified(next) {
                    if tested_in.iter().any(|&q| view.are_apart(q, good, input)) {
                        return Outcome::Fails;
                    }
                    tested_in.push(good);
                }
                if view.is_over(next) {
                    break;
                }
                let Some(target) = self.targets[cell] else {
                    let this = (read, cell, view.label(next));
                    earliest = Some(earliest.map_or(this, |other| other.min(this)));
                    break;
                };
                if self.labels[target] != view.label(next) {
                    return Outcome::Fails;
                }
                (good, bad) = (next, target);
            }
        }
        earliest.map_or(Outcome::Passes, |(_, cell, label)| Outcome::Needs {
            cell,
            label,
        })
    }

    /// Whether the code that the last run passed must be right on every word, whatever its values.
    fn is_right(&self) -> bool {
        let (view, machine) = (self.view, self.problem.machine());
        let mut seen = HashSet::from([(view.initial(), 0)]);
        let mut pairs = vec![(view.initial(), 0)];
        while let Some((good, bad)) = pairs.pop() {
            self.work.spend(10 * view.input_count());
            for input in view.inputs() {
                let (cell, next) = (self.cell(bad, input), view.next(good, input));
                if view.is_unspecified(next) {
                    continue;
                }
                let allows_any = machine.transition(good, input).output == Some(Output::ANY);
                let implies = |&q: &State| match allows_any {
                    true => !view.are_apart(q, good, input),
                    false => view.pattern(q, input) == view.pattern(good, input),
                };
                if !self.tested_in[cell].iter().any(implies) {
                    return false;
                }
                if view.is_over(next) {
                    continue;
                }
                match self.targets[cell] {
                    Some(target) if self.labels[target] == view.label(next) => {
                        pairs.extend(seen.insert((next, target)).then_some((next, target)));
                    }
                    _ => return false,
                }
            }
        }
        true
    }
}
