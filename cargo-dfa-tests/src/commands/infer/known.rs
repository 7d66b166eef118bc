//! The part of a table that the code has shown so far.

use std::collections::BTreeSet;
use std::iter;

use dfa_faults_core::State;
use dfa_faults_model::Next;

/// Each input is the number of a sample.
pub(super) type Word = Vec<usize>;

/// What the code did in one cell when it was first taken.
pub(super) struct Outcome {
    /// An error is a refusal if the code carries on as if nothing had happened.
    pub(super) next: Next,
    pub(super) output: Option<String>,
    pub(super) word: Word,
}

pub(super) struct Reached {
    pub(super) state: State,
    pub(super) accepted: Option<bool>,
    pub(super) word: Word,
}

pub(super) struct Known {
    /// How many samples there are.
    pub(super) samples: usize,
    cells: Vec<Option<Outcome>>,
    /// The initial state comes first.
    pub(super) reached: Vec<Reached>,
}

impl Known {
    pub(super) fn new(states: usize, samples: usize) -> Self {
        let cells = iter::repeat_with(|| None).take(states * samples).collect();
        Self {
            samples,
            cells,
            reached: Vec::new(),
        }
    }

    /// A shortest word from one state to another.
    pub(super) fn way(&self, from: State, to: State) -> Option<Word> {
        let (mut ways, mut seen) = (vec![(from, Word::new())], BTreeSet::from([from]));
        for done in 0.. {
            let (state, word) = ways.get(done)?.clone();
            if state == to {
                return Some(word);
            }
            for sample in 0..self.samples {
                let next = self.after(state, sample).filter(|&next| seen.insert(next));
                ways.extend(next.map(|next| (next, [&word[..], &[sample]].concat())));
            }
        }
        None
    }

    pub(super) fn cell(&self, state: State, sample: usize) -> Option<&Outcome> {
        self.cells[state.index() * self.samples + sample].as_ref()
    }

    pub(super) fn cell_mut(&mut self, state: State, sample: usize) -> &mut Option<Outcome> {
        &mut self.cells[state.index() * self.samples + sample]
    }

    /// The state in which the run goes on, if it is known to.
    pub(super) fn after(&self, state: State, sample: usize) -> Option<State> {
        match self.cell(state, sample)?.next {
            Next::State(next) => Some(next),
            next => (next == Next::Refuse).then_some(state),
        }
    }

    /// How many of a word's inputs are known to be refused.
    pub(super) fn refusals(&self, word: &[usize]) -> usize {
        let initial = self.reached.first().map(|initial| initial.state);
        let steps = word.iter().scan(initial, |state, &sample| {
            let next = self.cell((*state)?, sample)?.next;
            *state = self.after((*state)?, sample);
            Some(next)
        });
        steps.filter(|&next| next == Next::Refuse).count()
    }
}
