//! The ways to the state that is easiest to tell from all the others.
//!
//! A word that goes there after a cell tells its right target from many wrong ones at once, where a
//! shortest word may follow the path of just one.

use super::credit::CreditTable;
use crate::problem::distances::{Distances, way_down};
use crate::problem::view::View;
use crate::{State, Word};

pub(super) struct MostDistinct<'v> {
    view: &'v View,
    /// How far it is from each reachable state.
    distances: Vec<u16>,
}

impl<'v> MostDistinct<'v> {
    pub(super) fn new(credits: &CreditTable<'v>) -> Self {
        let view = credits.view;
        let total_credit = |&q: &State| -> u32 {
            let credits = credits.credits_in(q).iter();
            credits.map(|&credit| u32::from(credit)).sum()
        };
        let reachable = view.states().filter(|&q| view.is_reachable(q));
        let state = reachable.max_by_key(total_credit).unwrap_or(view.initial());
        let mut distances = vec![Distances::NEVER; view.size()];
        Distances::fill_row(&view.predecessors(), state, &mut distances);
        Self { view, distances }
    }

    /// A shortest word that leads there from `state`, which must be reachable.
    pub(super) fn way_from(&self, state: State) -> Option<Word> {
        way_down(self.view, state, |q| self.distances[q.index()])
    }
}
