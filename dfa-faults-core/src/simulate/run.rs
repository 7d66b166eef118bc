//! The run of the specification on one word, which faulty machines are held against.

use crate::problem::view::{Cell, View};
use crate::{Input, State};

/// One input, and the label that a test expects of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Step {
    pub(super) input: Input,
    pub(super) label: u16,
}

/// The steps of a word, until the specification's run is over.
pub(super) struct Run {
    pub(super) steps: Vec<Step>,
    /// Where the specification is before each of them.
    pub(super) states: Vec<State>,
    /// Where it is after them all.
    pub(super) last: State,
}

impl Run {
    /// Whether a test tells a machine that ends in `state` from the specification.
    pub(super) fn ends_apart_from(&self, view: &View, state: State) -> bool {
        (view.label(self.last) != view.label(state))
            & !view.is_over(self.last)
            & !view.is_over(state)
    }

    /// The first step from the one at `first` on that takes `cell`.
    pub(super) fn next_taking(&self, cell: Cell, first: usize) -> Option<usize> {
        (first..self.steps.len()).find(|&at| (self.states[at], self.steps[at].input) == cell)
    }
}
