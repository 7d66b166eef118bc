//! The credit that a word gets for a mutant, now and after each next input.
//!
//! A detected fault gets [`DETECTED`]. One that has only diverged gets partial credit, which falls
//! with the length of the shortest word that separates its state from the specification's. The
//! credits after all inputs lie side by side, so one pass over the mutants scores every way to go
//! on. That table takes one byte for each fault, and is most of the search's memory.

use rayon::prelude::*;

use super::mutant::{DETECTED, Mutant, Score};
use crate::State;
use crate::problem::separation::Separation;
use crate::problem::view::View;
use crate::vector::{self, Sums};

/// How many steps of credit are spread evenly over all distances.
const SLOPE: usize = 64;

/// About as much as one core has for itself.
const CACHE_BYTES: usize = 1 << 20;

pub(super) struct CreditTable<'v> {
    pub(super) view: &'v View,
    /// For how many inputs a mutant may come nearer to being detected and get the same credit.
    pub(super) plateau: usize,
    /// By the specification's state, then the mutant's.
    now: Vec<u8>,
    /// By the specification's state, then the mutant's, then the input.
    after: Vec<u8>,
}

impl<'v> CreditTable<'v> {
    pub(super) fn new(view: &'v View, separation: &Separation) -> Self {
        let (size, inputs) = (view.size(), view.input_count());
        let longest = usize::from(separation.longest());
        let credits = credits_by_distance(longest, view.is_stepwise());
        // The last credit, which is zero, is for states that no word separates.
        let credit = |&distance: &u16| credits[usize::from(distance).min(credits.len() - 1)];
        let mut now = Vec::with_capacity(size * size);
        for q in view.states() {
            now.extend(separation.row(q).iter().map(credit));
        }

        let mut after = vec![0; size * size * inputs + vector::WIDTH];
        after
            .par_chunks_exact_mut(size * inputs)
            .take(size)
            .enumerate()
            .for_each(|(q, slab)| {
                for a in view.inputs() {
                    let expected = view.expected(State::new(q), a);
                    let now = &now[view.next(State::new(q), a).index() * size..][..size];
                    for (credits, edge) in slab.chunks_exact_mut(inputs).zip(view.column(a)) {
                        let shows = if expected.rules_out(edge.label) {
                            DETECTED
                        } else {
                            0
                        };
                        credits[a.index()] = now[edge.next.index()] | shows;
                    }
                }
            });
        Self {
            view,
            plateau: longest / SLOPE,
            now,
            after,
        }
    }

    /// The credit of a mutant in state `bad` while the specification is in `good`.
    pub(super) fn credit(&self, good: State, bad: State) -> u8 {
        self.credits_in(good)[bad.index()]
    }

    /// The credit of a mutant in each state while the specification is in `good`.
    #[inline]
    pub(super) fn credits_in(&self, good: State) -> &[u8] {
        &self.now[good.index() * self.view.size()..][..self.view.size()]
    }

    /// Starts to fetch what [`Self::score`] will need, unless the table fits in the cache anyway.
    #[inline]
    pub(super) fn prefetch(&self, state: State, mutants: &[Mutant]) {
        if self.after.len() > CACHE_BYTES {
            let inputs = self.view.input_count();
            let slab = &self.after[state.index() * self.view.size() * inputs..];
            (mutants.iter()).for_each(|m| vector::prefetch(&slab[m.state.index() * inputs]));
        }
    }

    /// What `mutants` score after each input, with the specification in `state`.
    pub(super) fn score(&self, state: State, mutants: &[Mutant], scores: &mut Vec<Sums>) {
        let (view, inputs) = (self.view, self.view.input_count());
        let slab = &self.after[state.index() * view.size() * inputs..];
        scores.clear();
        for first in (0..inputs).step_by(vector::WIDTH) {
            let rows = mutants.iter().map(|m| (m.weight, m.state.index() * inputs));
            scores.push(vector::weighted_sums(rows, &slab[first..]));
        }
        // The table knows only the right transitions. Correct it for mutants at their faulty cell.
        for mutant in mutants
            .iter()
            .filter(|mutant| mutant.state == mutant.source)
        {
            let (a, assumed) = (
                mutant.input,
                slab[mutant.state.index() * inputs + mutant.input.index()],
            );
            if !(view.is_stepwise() && assumed == DETECTED) {
                let credit = self.credit(view.next(state, a), mutant.wrong);
                let mut change = Score::new(-mutant.weight, assumed);
                change += Score::new(mutant.weight, credit);
                let sums = &mut scores[a.index() / vector::WIDTH];
                sums.all[a.index() % vector::WIDTH] += change.estimate;
                sums.of_max[a.index() % vector::WIDTH] += change.detected;
            }
        }
    }
}

/// Credit falls geometrically at first. Where that would leave too little to tell near from far, it
/// falls in a straight line instead, so that the beam finds its way through a deep machine.
fn credits_by_distance(longest: usize, stepwise: bool) -> Vec<u8> {
    // A mutant that is observed at every step loses more by waiting than one judged at the end.
    let decay = if stepwise { 0.85 } else { 0.93 };
    let curve = std::iter::successors(Some(f32::from(DETECTED)), |credit| Some(credit * decay));
    let line = (0..=longest)
        .rev()
        .map(|left| 1 + SLOPE * left / (longest + 1));
    line.zip(curve)
        .map(|(line, curve)| (line as u8).max(curve as u8))
        .chain([0])
        .collect()
}
