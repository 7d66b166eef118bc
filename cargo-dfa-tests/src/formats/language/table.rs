//! A deterministic machine over classes of chars, with up to two counters.

use std::ops::RangeInclusive;

/// The counter of an outermost counted repetition, and that of one inside it.
pub(crate) const VARIABLES: [&str; 2] = ["count", "inner_count"];

/// The value of each counter.
pub(crate) type Values = [u32; VARIABLES.len()];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Next {
    State(u32),
    Reject,
    Unspecified,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Update {
    #[default]
    Keep,
    SetToOne,
    AddOne,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Cell {
    pub(crate) next: Next,
    pub(crate) updates: [Update; VARIABLES.len()],
}

impl Cell {
    pub(crate) fn to(next: Next) -> Self {
        let updates = Default::default();
        Self { next, updates }
    }

    pub(crate) fn state(self) -> Option<usize> {
        match self.next {
            Next::State(state) => Some(state as usize),
            Next::Reject | Next::Unspecified => None,
        }
    }

    /// The same cell, with `rename` applied to the state that it leads to.
    pub(super) fn renamed(self, rename: impl Fn(usize) -> Option<usize>) -> Self {
        match self.state().map(rename) {
            None => self,
            Some(None) => Self::to(Next::Reject),
            Some(Some(state)) => Self {
                next: Next::State(state as u32),
                ..self
            },
        }
    }

    pub(crate) fn apply(self, values: Values) -> Values {
        std::array::from_fn(|v| match self.updates[v] {
            Update::Keep => values[v],
            Update::SetToOne => 1,
            Update::AddOne => values[v] + 1,
        })
    }
}

/// What a state does while each counter is within its bounds.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Row {
    pub(crate) bounds: [RangeInclusive<u32>; VARIABLES.len()],
    pub(crate) accepts: bool,
    /// One for each input.
    pub(crate) cells: Vec<Cell>,
}

#[derive(Clone, Debug)]
pub(crate) struct StateRows {
    /// Any values that a text can reach are within the bounds of exactly one. Without counters there is only one.
    pub(crate) rows: Vec<Row>,
    /// The rules of the grammar that may have read the last char.
    pub(crate) rules: Vec<usize>,
    /// Which counters have a meaning here. The others are set before they are read again.
    pub(super) is_live: [bool; VARIABLES.len()],
}

impl StateRows {
    /// The place of the row for these values.
    pub(crate) fn place(&self, values: Values) -> usize {
        let holds = |row: &Row| row.bounds.iter().zip(values).all(|(b, v)| b.contains(&v));
        self.rows.iter().position(holds).unwrap_or(0)
    }

    pub(crate) fn cells(&self) -> impl Iterator<Item = Cell> {
        self.rows.iter().flat_map(|row| row.cells.iter().copied())
    }

    pub(super) fn rename(&mut self, rename: impl Fn(usize) -> Option<usize>) {
        let cells = self.rows.iter_mut().flat_map(|row| &mut row.cells);
        cells.for_each(|cell| *cell = cell.renamed(&rename));
    }
}
