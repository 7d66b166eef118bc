//! How far each two states of the quotient are from being told apart, in one byte.

use super::quotient::Quotient;
use crate::State;
use crate::problem::separation::Separation;

/// The distance of states that are at least this far from being told apart.
pub(super) const FAR: u8 = 15;

/// The distance of states that are not [separable](Quotient::are_separable).
pub(super) const NEVER: u8 = FAR + 1;

pub(super) struct Distances {
    size: usize,
    /// A row and a column for each state, and then one for [`OVER`](super::quotient::OVER).
    table: Vec<u8>,
}

impl Distances {
    pub(super) fn new(quotient: &Quotient, separation: &Separation) -> Self {
        let size = quotient.size();
        let mut table = Vec::with_capacity((size + 1) * (size + 1));
        for p in quotient.states() {
            let (row, separable) = (
                separation.row(quotient.member(p)),
                quotient.separable_from(p),
            );
            table.extend(quotient.states().map(|q| match separable(q) {
                true => row[quotient.member(q).index()].min(FAR.into()) as u8,
                false => NEVER,
            }));
            table.push(NEVER);
        }
        table.resize((size + 1) * (size + 1), NEVER);
        Self { size, table }
    }

    /// The distance of each state from `p`. Either may be [`OVER`](super::quotient::OVER).
    #[inline]
    pub(super) fn from(&self, p: State) -> impl Fn(State) -> u8 {
        let row = &self.table[p.index().min(self.size) * (self.size + 1)..][..=self.size];
        move |q| row[q.index().min(row.len() - 1)]
    }
}
