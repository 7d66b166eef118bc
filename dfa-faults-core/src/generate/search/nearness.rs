//! The bonus that a word gets for being near rewards that it has not collected yet.
//!
//! Each state lists the few states whose best rewards, discounted by distance, are the most
//! valuable. It lists several because a word may have collected the first already.

use super::pending::PendingFaults;
use crate::State;
use crate::problem::view::View;

/// How many states each state lists.
const NEAREST: usize = 3;

/// What a reward counts for while it is one input away, and the discount for each further input.
const IN_REACH: f32 = 0.5;
const PER_STEP: f32 = 0.9;

/// Stands in the unused places of a list.
const NOBODY: State = State::new(usize::MAX);

/// The states with a reward that one state sees, the most valuable first.
#[derive(Clone, Copy)]
struct Nearest {
    count: u16,
    sources: [State; NEAREST],
    discounts: [f32; NEAREST],
}

/// One entry of the list of `state`.
#[derive(Clone, Copy)]
struct Entry {
    state: State,
    source: State,
    discount: f32,
}

impl Nearest {
    const NONE: Self = Self {
        count: 0,
        sources: [NOBODY; NEAREST],
        discounts: [0.0; NEAREST],
    };

    /// Lists a source, unless it is listed already or there is no room.
    #[inline]
    fn offer(&mut self, source: State, discount: f32) -> bool {
        let place = usize::from(self.count);
        let is_new = (self.sources.iter()).fold(true, |is_new, &other| is_new & (other != source));
        let takes = is_new & (place < NEAREST);
        if takes {
            (self.sources[place], self.discounts[place]) = (source, discount);
            self.count += 1;
        }
        takes
    }
}

pub(super) struct Nearness {
    predecessors: Vec<Vec<State>>,
    nearest: Vec<Nearest>,
    /// The value of each state's best reward when the lists were made.
    values: Vec<f32>,
    queue: Vec<Entry>,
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
            nearest: vec![Nearest::NONE; view.size()],
            values: vec![0.0; view.size()],
            queue: Vec::new(),
            work: 0,
        }
    }

    /// Makes the lists again, if some state's best reward has changed by much.
    pub(super) fn update(&mut self, faults: &PendingFaults) {
        let values = faults.best_estimates();
        let changed = |(&new, &old): (&f32, &f32)| (new < 0.7 * old) | (new > 1.4 * old);
        self.work += values.len() as u64 / 4;
        let pairs = values.iter().zip(&self.values);
        if pairs.map(changed).fold(false, |any, changed| any | changed) {
            self.values.copy_from_slice(values);
            self.find_nearest();
        }
    }

    /// Dijkstra's algorithm, backwards from every reward. Each step discounts alike, so a plain
    /// queue stays sorted, and has only to be merged with the sorted rewards.
    fn find_nearest(&mut self) {
        // Floats that are not negative sort like their bits.
        let keyed = |(q, value): (u64, &f32)| u64::from(value.to_bits()) << 32 | q;
        let rewards = (0..).zip(&self.values).filter(|&(_, &value)| value > 0.0);
        let mut sources: Vec<u64> = rewards.map(keyed).collect();
        sources.sort_unstable();
        self.work += (self.values.len() + 10 * sources.len()) as u64;
        self.nearest.fill(Nearest::NONE);
        self.queue.clear();

        let mut done = 0;
        loop {
            let queued = self.queue.get(done).copied();
            let discount = queued.map_or(0.0, |entry| entry.discount * PER_STEP);
            let value = queued.map_or(0.0, |entry| self.values[entry.source.index()] * discount);
            let comes_first =
                |key: &mut u64| f32::from_bits((*key >> 32) as u32) * IN_REACH >= value;
            if let Some(key) = sources.pop_if(comes_first) {
                let source = State::new(key as u32 as usize);
                self.offer(source, source, IN_REACH);
            } else if let Some(Entry { state, source, .. }) = queued {
                let predecessors = std::mem::take(&mut self.predecessors[state.index()]);
                (predecessors.iter()).for_each(|&q| self.offer(q, source, discount));
                self.work += 10 + predecessors.len() as u64;
                self.predecessors[state.index()] = predecessors;
                done += 1;
            } else {
                return;
            }
        }
    }

    #[inline]
    fn offer(&mut self, state: State, source: State, discount: f32) {
        if self.nearest[state.index()].offer(source, discount) {
            self.queue.push(Entry {
                state,
                source,
                discount,
            });
        }
    }

    /// The discounted value of the best reward near `state` whose row is not `collected`.
    #[inline]
    pub(super) fn bonus(
        &self,
        state: State,
        faults: &PendingFaults,
        collected: impl Fn(usize) -> bool,
    ) -> f32 {
        let (nearest, mut bonus) = (&self.nearest[state.index()], 0.0_f32);
        let listed = nearest.sources.iter().zip(nearest.discounts);
        for (&source, discount) in listed.take(nearest.count.into()) {
            let ranking = faults.ranking(source);
            if let Some(place) = ranking.iter().position(|&row| !collected(row)) {
                let value = faults.estimate(ranking[place]) * discount;
                bonus = if value > bonus { value } else { bonus };
                if place == 0 {
                    break;
                }
            }
        }
        bonus
    }
}
