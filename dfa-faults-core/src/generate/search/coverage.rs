//! How many words meet each goal, and how much weight each word meets alone.
//!
//! Goals go by their numbers, and words by their slots.

use super::weights::Weights;

/// Weights stop growing here, so that the beam's floats still notice the lightest goals.
const MAX_WEIGHT: u32 = 1 << 14;

#[derive(Clone, Copy)]
struct Tally {
    /// How many words meet the goal.
    count: u32,
    /// The exclusive or of their slots, which names the word when there is only one.
    owners: u32,
    weight: u32,
}

pub(super) struct Coverage {
    tallies: Vec<Tally>,
    /// For each slot, the weight of the goals that its word alone meets. `u64::MAX` if it is empty.
    losses: Vec<u64>,
}

impl Coverage {
    pub(super) const BYTES_PER_GOAL: usize = size_of::<Tally>();

    /// No word yet, and goals that all weigh the same.
    pub(super) fn new(goals: usize, slots: usize) -> Self {
        let unmet = Tally {
            count: 0,
            owners: 0,
            weight: 1,
        };
        Self {
            tallies: vec![unmet; goals],
            losses: vec![u64::MAX; slots],
        }
    }

    pub(super) fn losses(&self) -> &[u64] {
        &self.losses
    }

    /// The slot of the word that meets `goal`, if there is just one.
    pub(super) fn sole_owner(&self, goal: usize) -> Option<usize> {
        let Tally { count, owners, .. } = self.tallies[goal];
        (count == 1).then_some(owners as usize)
    }

    /// Counts a word that meets the goals in `met`. Calls `gained` for those that no other word
    /// meets, and returns their weight.
    pub(super) fn add(&mut self, slot: usize, met: &[u32], mut gained: impl FnMut(usize)) -> u64 {
        self.losses[slot] = 0;
        for &goal in met {
            let tally = &mut self.tallies[goal as usize];
            match tally.count {
                0 => {
                    self.losses[slot] += u64::from(tally.weight);
                    gained(goal as usize);
                }
                1 => self.losses[tally.owners as usize] -= u64::from(tally.weight),
                _ => {}
            }
            tally.count += 1;
            tally.owners ^= slot as u32;
        }
        self.losses[slot]
    }

    /// The reverse of [`Self::add`].
    pub(super) fn remove(&mut self, slot: usize, met: &[u32], mut lost: impl FnMut(usize)) -> u64 {
        for &goal in met {
            let tally = &mut self.tallies[goal as usize];
            tally.count -= 1;
            tally.owners ^= slot as u32;
            match tally.count {
                0 => lost(goal as usize),
                1 => self.losses[tally.owners as usize] += u64::from(tally.weight),
                _ => {}
            }
        }
        std::mem::replace(&mut self.losses[slot], u64::MAX)
    }

    /// Makes a goal that no word meets weigh more.
    pub(super) fn raise(&mut self, goal: usize) {
        let weight = &mut self.tallies[goal].weight;
        *weight = MAX_WEIGHT.min(*weight + 1 + *weight / 10);
    }

    /// Makes all goals weigh the same again.
    pub(super) fn reset_weights(&mut self) {
        for tally in self.tallies.iter_mut().filter(|tally| tally.weight > 1) {
            if tally.count == 1 {
                self.losses[tally.owners as usize] -= u64::from(tally.weight - 1);
            }
            tally.weight = 1;
        }
    }
}

impl Weights for Coverage {
    fn of_goal(&self, goal: usize) -> f32 {
        self.tallies[goal].weight as f32
    }
}
