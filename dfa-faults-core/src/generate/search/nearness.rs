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
    sources: [State; NEAREST],
    discounts: [f32; NEAREST],
}

impl Nearest {
    const NONE: Self = Self {
        sources: [NOBODY; NEAREST],
        discounts: [0.0; NEAREST],
    };
}

/// One entry of the list of `state`.
#[derive(Clone, Copy)]
struct Entry {
    state: State,
    source: State,
    discount: f32,
}

/// The list of each state.
struct Lists {
    nearest: Vec<Nearest>,
    /// Most offers go to a full list, and need no more than this small table.
    lengths: Vec<u8>,
    /// The entries of all lists, in the order in which they were made.
    entries: Vec<Entry>,
    /// How many lists are full.
    full: usize,
}

impl Lists {
    fn clear(&mut self) {
        self.nearest.fill(Nearest::NONE);
        self.lengths.fill(0);
        self.entries.clear();
        self.full = 0;
    }

    /// Lists a source for each of `states`, unless it is listed already or there is no room.
    #[inline(always)]
    fn offer(&mut self, states: &[State], source: State, discount: f32) {
        let (nearest, lengths) = (self.nearest.as_mut_slice(), self.lengths.as_mut_slice());
        for &state in states {
            let place = usize::from(lengths[state.index()]);
            if place >= NEAREST {
                continue;
            }
            let list = &mut nearest[state.index()];
            if (list.sources.iter()).fold(true, |is_new, &other| is_new & (other != source)) {
                (list.sources[place], list.discounts[place]) = (source, discount);
                lengths[state.index()] += 1;
                self.full += usize::from(place + 1 == NEAREST);
                self.entries.push(Entry {
                    state,
                    source,
                    discount,
                });
            }
        }
    }
}

pub(super) struct Nearness {
    predecessors: Vec<Vec<State>>,
    /// How many states are the predecessor of some other.
    predecessor_count: usize,
    lists: Lists,
    /// The value of each state's best reward when the lists were made.
    values: Vec<f32>,
    /// See [`Accuracy`](super::accuracy::Accuracy).
    stale_percent: usize,
    pub(super) work: u64,
}

impl Nearness {
    pub(super) fn new(view: &View, stale_percent: usize) -> Self {
        let is_predecessor = |&q: &State| view.is_reachable(q) && !view.is_sink(q);
        Self {
            predecessors: view.predecessors(),
            predecessor_count: view.states().filter(is_predecessor).count(),
            lists: Lists {
                nearest: vec![Nearest::NONE; view.size()],
                lengths: vec![0; view.size()],
                entries: Vec::new(),
                full: 0,
            },
            values: vec![0.0; view.size()],
            stale_percent,
            work: 0,
        }
    }

    /// Makes the lists again, if the best rewards of enough states have changed by much.
    pub(super) fn update(&mut self, faults: &PendingFaults) {
        let values = faults.best_estimates();
        let changed = |(&new, &old): (&f32, &f32)| (new < 0.7 * old) | (new > 1.4 * old);
        self.work += values.len() as u64 / 4;
        let stale: u32 = (values.iter().zip(&self.values).map(changed).map(u32::from)).sum();
        let rewarded: u32 = values.iter().map(|&value| u32::from(value > 0.0)).sum();
        if stale as usize > rewarded as usize * self.stale_percent / 100 {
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
        self.lists.clear();

        let mut done = 0;
        loop {
            let queued = self.lists.entries.get(done).copied();
            let discount = queued.map_or(0.0, |entry| entry.discount * PER_STEP);
            let value = queued.map_or(0.0, |entry| self.values[entry.source.index()] * discount);
            let comes_first =
                |key: &mut u64| f32::from_bits((*key >> 32) as u32) * IN_REACH >= value;
            if let Some(key) = sources.pop_if(comes_first) {
                let source = State::new(key as u32 as usize);
                self.lists.offer(&[source], source, IN_REACH);
            } else if let Some(Entry { state, source, .. }) = queued {
                let predecessors = &self.predecessors[state.index()];
                if self.lists.full < self.predecessor_count {
                    self.lists.offer(predecessors, source, discount);
                }
                self.work += 10 + predecessors.len() as u64;
                done += 1;
            } else {
                return;
            }
        }
    }

    /// Whether some reward is near `state`.
    #[inline]
    pub(super) fn sees_any(&self, state: State) -> bool {
        self.lists.lengths[state.index()] > 0
    }

    /// The discounted value of the best reward near `state` whose row is not `collected`.
    #[inline]
    pub(super) fn bonus(
        &self,
        state: State,
        faults: &PendingFaults,
        collected: impl Fn(usize) -> bool,
    ) -> f32 {
        let (nearest, mut bonus) = (&self.lists.nearest[state.index()], 0.0_f32);
        let listed = nearest.sources.iter().zip(nearest.discounts);
        for (&source, discount) in listed.take(self.lists.lengths[state.index()].into()) {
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
