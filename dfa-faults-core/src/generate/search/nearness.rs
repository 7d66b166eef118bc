//! The bonus that a word gets for being near rewards that it has not collected yet.
//!
//! Each state lists the few states whose best rewards, discounted by distance, are the most
//! valuable. It lists several because a word may have collected the first already.

use std::collections::VecDeque;

use super::pending::PendingFaults;
use crate::State;
use crate::problem::view::View;

/// How many states each state lists.
const NEAREST: usize = 3;

/// What a reward counts for while it is one input away, and the discount for each further input.
const IN_REACH: f32 = 0.5;
const PER_STEP: f32 = 0.9;

/// A state that has a reward, as seen from some distance.
#[derive(Clone, Copy)]
struct Nearby {
    source: State,
    discount: f32,
}

impl Nearby {
    fn at(source: State) -> Self {
        Self {
            source,
            discount: IN_REACH,
        }
    }

    fn further(self) -> Self {
        Self {
            discount: self.discount * PER_STEP,
            ..self
        }
    }
}

pub(super) struct Nearness {
    predecessors: Vec<Vec<State>>,
    nearest: Vec<[Nearby; NEAREST]>,
    /// How many of the entries in each state's list are in use.
    counts: Vec<usize>,
    /// The value of each state's best reward when the lists were made.
    values: Vec<f32>,
    pub(super) work: u64,
}

impl Nearness {
    pub(super) fn new(view: &View) -> Self {
        let mut predecessors = vec![Vec::new(); view.size()];
        for q in view.states().filter(|&q| view.is_reachable(q)) {
            for next in view.inputs().map(|a| view.next(q, a)) {
                if next != q && predecessors[next.index()].last() != Some(&q) {
                    predecessors[next.index()].push(q);
                }
            }
        }
        Self {
            predecessors,
            nearest: vec![[Nearby::at(view.initial()); NEAREST]; view.size()],
            counts: vec![0; view.size()],
            values: vec![0.0; view.size()],
            work: 0,
        }
    }

    /// Makes the lists again, if some state's best reward has changed by much.
    pub(super) fn update(&mut self, faults: &PendingFaults) {
        let best_row = |q| faults.ranking(State::new(q)).first();
        let values =
            (0..self.values.len()).map(|q| best_row(q).map_or(0.0, |&row| faults.estimate(row)));
        let holds = |(new, &old): (f32, &f32)| (0.7 * old..=1.4 * old).contains(&new);
        self.work += self.values.len() as u64;
        if !values.clone().zip(&self.values).all(holds) {
            self.values = values.collect();
            self.find_nearest();
        }
    }

    /// Dijkstra's algorithm, backwards from every reward. Each step discounts alike, so a plain
    /// queue stays sorted, and has only to be merged with the sorted rewards.
    fn find_nearest(&mut self) {
        let mut sources: Vec<State> = (0..self.values.len()).map(State::new).collect();
        sources.retain(|q| self.values[q.index()] > 0.0);
        sources.sort_by(|p, q| self.values[p.index()].total_cmp(&self.values[q.index()]));
        self.counts.fill(0);

        let mut queue = VecDeque::<(State, Nearby)>::new();
        loop {
            let value = |&(_, b): &(State, Nearby)| self.values[b.source.index()] * b.discount;
            let queued = queue.front().map_or(0.0, value);
            let source = sources.pop_if(|q| self.values[q.index()] >= queued);
            let next = source.map(|q| (q, Nearby::at(q)));
            let Some((state, nearby)) = next.or_else(|| queue.pop_front()) else {
                return;
            };
            self.work += 10;
            if self.wants(state, nearby) {
                self.nearest[state.index()][self.counts[state.index()]] = nearby;
                self.counts[state.index()] += 1;
                let predecessors = &self.predecessors[state.index()];
                self.work += 4 * predecessors.len() as u64;
                let open = predecessors.iter().filter(|&&q| self.wants(q, nearby));
                queue.extend(open.map(|&q| (q, nearby.further())));
            }
        }
    }

    fn known(&self, state: State) -> &[Nearby] {
        &self.nearest[state.index()][..self.counts[state.index()]]
    }

    fn wants(&self, state: State, nearby: Nearby) -> bool {
        let known = self.known(state);
        known.len() < NEAREST && known.iter().all(|other| other.source != nearby.source)
    }

    /// The discounted value of the best reward near `state` whose row is not `collected`.
    pub(super) fn bonus(
        &self,
        state: State,
        faults: &PendingFaults,
        collected: impl Fn(usize) -> bool,
    ) -> f32 {
        let mut bonus = 0.0_f32;
        for nearby in self.known(state) {
            let ranking = faults.ranking(nearby.source);
            if let Some(place) = ranking.iter().position(|&row| !collected(row)) {
                bonus = bonus.max(faults.estimate(ranking[place]) * nearby.discount);
                if place == 0 {
                    break;
                }
            }
        }
        bonus
    }
}
