//! Decides most faults of a word at once, by going from its end to its start.
//!
//! A faulty machine follows the specification until the word first takes its cell, and from there
//! on it is the specification started in a wrong state, unless it takes that cell again. So at each
//! position a sweep works out the *outcome* for each state: whether the rest of the word tells that
//! state from the right one, and which of the watched cells it crosses on the way.
//!
//! A sweep costs `states` steps for each input, and watches up to [`Sweep::CELLS`] cells.

use std::hint::select_unpredictable;

use fixedbitset::Block;

use super::run::{Run, Step};
use crate::problem::goal::BITS;
use crate::problem::view::{Cell, View};
use crate::vector;

/// The bit of an outcome that says "told apart". Each other bit stands for a watched cell.
const APART: u64 = 1 << Sweep::CELLS;

pub(super) struct Sweep<'v> {
    view: &'v View,
    /// The bit of each watched cell, and zero for the others, in columns like the view's edges.
    bits: Vec<u64>,
    watched: Vec<usize>,
    /// One for each state, and zeros up to a whole block.
    outcomes: Vec<u64>,
    earlier_outcomes: Vec<u64>,
    /// How many inputs come before the position that the outcomes are for.
    read: usize,
}

impl<'v> Sweep<'v> {
    pub(super) const CELLS: usize = 63;

    pub(super) fn new(view: &'v View) -> Self {
        let outcomes = vec![0; view.size().next_multiple_of(BITS)];
        Self {
            view,
            bits: vec![0; view.size() * view.input_count()],
            watched: Vec::new(),
            earlier_outcomes: outcomes.clone(),
            outcomes,
            read: 0,
        }
    }

    /// The work of going back over this many inputs.
    pub(super) fn work(&self, inputs: usize) -> usize {
        (1 + inputs) * (5 + self.view.size() / 2)
    }

    /// Starts at the end of `run`.
    pub(super) fn start(&mut self, run: &Run, cells: impl Iterator<Item = Cell>) {
        for position in self.watched.drain(..) {
            self.bits[position] = 0;
        }
        for (index, cell) in cells.enumerate() {
            let position = self.position(cell);
            self.bits[position] = 1 << index;
            self.watched.push(position);
        }
        self.read = run.steps.len();
        for (q, outcome) in self.view.states().zip(&mut self.outcomes) {
            *outcome = APART * u64::from(run.ends_apart_from(self.view, q));
        }
    }

    fn position(&self, (q, a): Cell) -> usize {
        a.index() * self.view.size() + q.index()
    }

    /// Goes back until only `read` inputs come before.
    pub(super) fn go_back(&mut self, run: &Run, read: usize) {
        for &step in run.steps[read..self.read].iter().rev() {
            self.step_back(step);
        }
        self.read = read;
    }

    fn step_back(&mut self, Step { input, label }: Step) {
        let view = self.view;
        let column = &view.column(input)[..view.running_count()];
        let expected = view.relation().expecting(input, label);
        let bits = &self.bits[input.index() * view.size()..];
        for ((outcome, edge), bit) in self.earlier_outcomes.iter_mut().zip(column).zip(bits) {
            let goes_on = self.outcomes[edge.next.index()] | bit;
            *outcome = select_unpredictable(expected.rules_out(edge.label), APART, goes_on);
        }
        std::mem::swap(&mut self.outcomes, &mut self.earlier_outcomes);
    }

    /// For each block of states, those that the rest of the word tells from the right one, and
    /// those for which that says nothing, since they cross the watched `cell`.
    pub(super) fn block(&self, index: usize, cell: Option<Cell>) -> (Block, Block) {
        let outcomes = &self.outcomes.as_chunks::<BITS>().0[index];
        let bit = cell.map(|cell| self.bits[self.position(cell)].trailing_zeros());
        let crosses = bit.map_or(0, |bit| vector::select_bit(outcomes, bit));
        let apart = vector::select_bit(outcomes, APART.trailing_zeros());
        (apart & !crosses, crosses)
    }
}
