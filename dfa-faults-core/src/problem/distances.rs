//! How far each state is from each other one.
//!
//! One breadth-first search from each state, in at most `states² × inputs` steps.

use super::view::View;
use crate::{State, Word};

pub(crate) struct Distances {
    size: usize,
    table: Vec<u16>,
}

impl Distances {
    /// The distance to a state that no word leads to.
    pub(crate) const NEVER: u16 = u16::MAX;

    pub(crate) fn new(view: &View) -> Self {
        let successors_of = |q| {
            let mut successors: Vec<_> = view.inputs().map(|a| view.next(q, a)).collect();
            successors.sort_unstable();
            successors.dedup();
            successors
        };
        let successors: Vec<_> = view.states().map(successors_of).collect();

        let size = view.size();
        let mut table = vec![Self::NEVER; size * size];
        for (from, row) in view.states().zip(table.chunks_mut(size)) {
            Self::fill_row(&successors, from, row);
        }
        Self { size, table }
    }

    /// Writes into `row`, which holds [`Self::NEVER`], how many steps to one of its `neighbours`
    /// each state is from `from`.
    pub(crate) fn fill_row(neighbours: &[Vec<State>], from: State, row: &mut [u16]) {
        row[from.index()] = 0;
        let (mut queue, mut visited) = (vec![from], 0);
        while let Some(&q) = queue.get(visited) {
            for &next in &neighbours[q.index()] {
                if row[next.index()] == Self::NEVER {
                    row[next.index()] = row[q.index()] + 1;
                    queue.push(next);
                }
            }
            visited += 1;
        }
    }

    /// The length of a shortest word that leads from `from` to `to`.
    pub(crate) fn between(&self, from: State, to: State) -> u16 {
        self.table[from.index() * self.size + to.index()]
    }

    pub(crate) fn reaches(&self, from: State, to: State) -> bool {
        self.between(from, to) != Self::NEVER
    }

    /// For each state, how many states it reaches. The number falls whenever a transition leaves
    /// a strongly connected component.
    pub(crate) fn reach_counts(&self) -> Vec<usize> {
        let reached = |row: &[u16]| row.iter().filter(|&&d| d != Self::NEVER).count();
        self.table.chunks(self.size).map(reached).collect()
    }

    /// A shortest word from `from` to the nearest of `targets`, if it reaches any.
    pub(crate) fn word(
        &self,
        view: &View,
        from: State,
        targets: impl IntoIterator<Item = State>,
    ) -> Option<Word> {
        let to = targets.into_iter().min_by_key(|&q| self.between(from, q))?;
        way_down(view, from, |q| self.between(q, to))
    }
}

/// The first word on which the `distance` of the state falls from that of `from` to zero.
pub(crate) fn way_down(
    view: &View,
    mut from: State,
    distance: impl Fn(State) -> u16,
) -> Option<Word> {
    let mut word = Word::new();
    while distance(from) > 0 {
        let nears = |&a: &_| distance(view.next(from, a)) < distance(from);
        let input = view.inputs().find(nears)?;
        word.push(input);
        from = view.next(from, input);
    }
    Some(word)
}
