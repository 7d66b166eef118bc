//! The branch and bound, which assigns the goals to a fixed number of words.
//!
//! There is a slot for each word, and each word must meet one of a set of goals, [`Slot::one_of`].
//! The invariant is that every complete suite has a different such word for each slot. It holds at
//! first, when each slot has one goal of the clique. And if the slots' words provably cannot meet
//! all of some goals, an unsatisfiable *core*, then another word must meet one of those, so the
//! core is the set of one more slot.
//!
//! A slot holds the goals assigned to it and a word that meets them. That word meets many other
//! goals by chance, so the search branches only on a goal that no word meets: one that few slots
//! can take, or that has often been a dead end. Conflict-directed backjumping keeps independent
//! parts of a machine from multiplying each other's cost. The search restarts with ever higher
//! limits, and keeps the words that it has found.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use fixedbitset::FixedBitSet;

use super::joint::Answer;
use super::pool::WordPool;
use crate::Word;
use crate::problem::goal::Goal;
use crate::progress::Observer;

/// The most assignments at one time, which bounds the recursion.
const MAX_DEPTH: usize = 1_000;
/// How many unmet goals are compared for each branching.
const CANDIDATES: usize = 24;
/// Goals that this many slots can take count as equally easy.
const MANY_SLOTS: usize = 4;

struct Slot {
    /// Goals of which the word must meet one.
    one_of: Vec<usize>,
    /// Goals that it must all meet.
    assigned: Vec<usize>,
    word: usize,
}

/// The slots that one goal may be assigned to, as far as they have been looked at.
#[derive(Clone, Default)]
struct Domain {
    slots: Vec<usize>,
    looked_at: usize,
}

/// Why the search came back without a suite.
enum Failure {
    /// There is none while the goals of `conflict_set` keep their slots: those of `core` cannot
    /// all be met.
    Refuted {
        conflict_set: BTreeSet<usize>,
        core: BTreeSet<usize>,
    },
    /// Some search gave up, so nothing is proven.
    Undecided,
    /// It is time to restart, or to stop.
    Interrupted,
}

pub(super) struct BranchAndBound<'a> {
    words: WordPool<'a>,
    progress: Observer<'a>,
    slots: Vec<Slot>,
    domains: Vec<Domain>,
    /// For each goal, how many of the slots' words meet it.
    met: Vec<u32>,
    /// For each goal, one more than the number of times that it was a dead end.
    weights: Vec<usize>,
    /// Until the next restart.
    dead_ends_left: usize,
    /// Multiplies [`CANDIDATES`] and [`MANY_SLOTS`].
    breadth: usize,
}

impl<'a> BranchAndBound<'a> {
    pub(super) fn new(words: WordPool<'a>, clique: &[Goal], progress: Observer<'a>) -> Self {
        let count = words.goal_count();
        let mut search = Self {
            words,
            progress,
            slots: Vec::new(),
            domains: vec![Domain::default(); count],
            met: vec![0; count],
            weights: vec![1; count],
            dead_ends_left: 0,
            breadth: 1,
        };
        for &goal in clique {
            search.add_slot(vec![search.words.index(goal)]);
        }
        search
    }

    /// No complete suite has fewer words.
    pub(super) fn len(&self) -> usize {
        self.slots.len()
    }

    /// A smallest suite, if it has under `limit` words and the budget suffices to find it.
    pub(super) fn solve(&mut self, limit: usize) -> Option<Vec<Word>> {
        let mut restarts = 0;
        while self.len() < limit && !self.words.is_spent() {
            self.restart(restarts);
            match self.branch(0) {
                Ok(()) => {
                    let word = |slot: &Slot| self.words.word(slot.word).to_vec();
                    return Some(self.slots.iter().map(word).collect());
                }
                Err(Failure::Refuted { core, .. }) => {
                    self.add_slot(core.into_iter().collect());
                    restarts = 0;
                }
                Err(Failure::Undecided | Failure::Interrupted) => restarts += 1,
            }
        }
        None
    }

    /// Each attempt at one number of slots may work longer than the last, and looks elsewhere.
    fn restart(&mut self, restarts: usize) {
        self.dead_ends_left = 30 + 3 * restarts * restarts;
        self.words.set_work_limit(restarts / 2);
        // A narrow look is cheap, but a wide one makes fewer bad choices.
        self.breadth = if restarts.is_multiple_of(2) { 1 } else { 6 };
        // Old weights can hold the search in a hard part of the machine while an easy one is left.
        if restarts % 6 == 5 {
            self.weights.fill(1);
        }
    }

    /// The slot starts with the word of the known suite that meets the most unmet goals.
    fn add_slot(&mut self, one_of: Vec<usize>) {
        let assigned = if one_of.len() == 1 {
            one_of.clone()
        } else {
            Vec::new()
        };
        let unmet: FixedBitSet = self.unmet().collect();
        let suite = self.words.suite();
        let fitting = suite.filter(|(_, met)| assigned.iter().all(|&goal| met[goal]));
        let (word, _) = fitting
            .max_by_key(|(_, met)| met.intersection_count(&unmet))
            .expect("the suite is complete");
        self.count(word, 1);
        self.slots.push(Slot {
            one_of,
            assigned,
            word,
        });
    }

    fn unmet(&self) -> impl Iterator<Item = usize> {
        self.words.work.spend(self.met.len());
        (0..self.met.len()).filter(|&goal| self.met[goal] == 0)
    }

    fn count(&mut self, word: usize, change: i32) {
        for goal in self.words.met_by(word).ones() {
            self.met[goal] = self.met[goal].strict_add_signed(change);
        }
    }

    fn branch(&mut self, depth: usize) -> Result<(), Failure> {
        let Some(goal) = self.hardest_goal() else {
            return Ok(());
        };
        (self.progress)(self.words.work.progress("Proving"));
        let (mut conflict_set, mut core) = (BTreeSet::new(), BTreeSet::from([goal]));
        let mut is_proven = true;
        // The fewer goals a slot holds, the smaller is the product to search.
        let mut slots: Vec<_> = (0..)
            .map_while(|nth| self.slot_in_domain(goal, nth))
            .collect();
        slots.sort_by_key(|&slot| self.slots[slot].assigned.len());
        for slot in slots {
            if self.dead_ends_left == 0 || depth == MAX_DEPTH || self.words.is_spent() {
                return Err(Failure::Interrupted);
            }
            let word = match self.fit(slot, goal) {
                Answer::Found(word) => word,
                Answer::Never => {
                    conflict_set.extend(self.blockers(slot, goal));
                    continue;
                }
                Answer::Unknown => {
                    is_proven = false;
                    continue;
                }
            };
            // The new word meets the older goals too, so it stays when this one is withdrawn.
            self.count(self.slots[slot].word, -1);
            self.count(word, 1);
            self.slots[slot].word = word;
            self.slots[slot].assigned.push(goal);
            let outcome = self.branch(depth + 1);
            self.slots[slot].assigned.pop();
            match outcome {
                Err(Failure::Refuted {
                    conflict_set: deeper_conflicts,
                    core: deeper_core,
                }) if deeper_conflicts.contains(&goal) => {
                    conflict_set
                        .extend(deeper_conflicts.into_iter().filter(|&other| other != goal));
                    core.extend(deeper_core);
                }
                Err(Failure::Undecided) => is_proven = false,
                other => return other,
            }
        }
        self.weights[goal] += 1;
        self.dead_ends_left = self.dead_ends_left.saturating_sub(1);
        Err(if is_proven {
            Failure::Refuted { conflict_set, core }
        } else {
            Failure::Undecided
        })
    }

    /// The unmet goal with the fewest slots for its weight.
    fn hardest_goal(&mut self) -> Option<usize> {
        let mut unmet: Vec<_> = self.unmet().collect();
        unmet.sort_by_key(|&goal| Reverse(self.weights[goal]));
        let mut hardest: Option<(usize, usize)> = None;
        for goal in unmet.into_iter().take(self.breadth * CANDIDATES) {
            // The number of slots at which this goal is no harder than the hardest.
            let cutoff = hardest.map_or(self.breadth * MANY_SLOTS, |(other, slots)| {
                (slots * self.weights[goal]).div_ceil(self.weights[other])
            });
            let (mut slots, mut nth) = (0, 0);
            while slots < cutoff
                && let Some(slot) = self.slot_in_domain(goal, nth)
            {
                nth += 1;
                slots += usize::from(self.fit(slot, goal) != Answer::Never);
            }
            if slots < cutoff || hardest.is_none() {
                hardest = Some((goal, slots));
            }
        }
        Some(hardest?.0)
    }

    /// The `nth` slot whose word may meet `goal` as well as a goal of [`Slot::one_of`].
    fn slot_in_domain(&mut self, goal: usize, nth: usize) -> Option<usize> {
        let Domain { slots, looked_at } = &mut self.domains[goal];
        while slots.len() <= nth {
            let one_of = &self.slots.get(*looked_at)?.one_of;
            let is_compatible =
                |&other: &usize| self.words.find(&[goal, other], None) != Answer::Never;
            if one_of.contains(&goal) || one_of.iter().any(is_compatible) {
                slots.push(*looked_at);
            }
            *looked_at += 1;
        }
        Some(slots[nth])
    }

    /// A word that meets `goal` and those assigned to the slot.
    fn fit(&mut self, slot: usize, goal: usize) -> Answer<usize> {
        if self.incompatible_goal(slot, goal).is_some() {
            return Answer::Never;
        }
        let Slot { assigned, word, .. } = &self.slots[slot];
        (self.words).find(&[assigned, &[goal][..]].concat(), Some(*word))
    }

    /// The oldest of the slot's goals that alone rules out `goal`.
    fn incompatible_goal(&mut self, slot: usize, goal: usize) -> Option<usize> {
        let mut assigned = self.slots[slot].assigned.iter().copied();
        assigned.find(|&other| self.words.find(&[goal, other], None) == Answer::Never)
    }

    /// Assigned goals that together keep `goal` out of a slot which it does not fit.
    fn blockers(&mut self, slot: usize, goal: usize) -> Vec<usize> {
        match self.incompatible_goal(slot, goal) {
            Some(other) => vec![other],
            None => self.slots[slot].assigned.clone(),
        }
    }
}
