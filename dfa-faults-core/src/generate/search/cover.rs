//! A suite as a set cover whose words come and go, with the goals that each word alone meets.

use super::finder::WordFinder;
use crate::problem::goal::{Goal, GoalSet, Layout, Site};
use crate::{Input, Word};

/// Weights stop growing here, so that the beam's floats still notice the lightest goals.
const MAX_WEIGHT: u32 = 1 << 14;

#[derive(Clone, Copy)]
struct Coverage {
    /// How many words meet the goal.
    count: u32,
    /// The exclusive or of their slots, which names the word when there is only one.
    owners: u32,
    weight: u32,
}

struct Entry {
    word: Word,
    /// The numbers of the goals that it meets.
    met: Vec<u32>,
    /// How many words had been added when it was.
    age: u64,
}

/// Words in slots. The finder's pending goals are always those that no word meets.
pub(super) struct Cover<'a> {
    pub(super) finder: WordFinder<'a>,
    goals: &'a GoalSet,
    layout: Layout,
    coverages: Vec<Coverage>,
    slots: Vec<Option<Entry>>,
    free: Vec<usize>,
    /// For each slot, the weight of the goals that its word alone meets.
    losses: Vec<u64>,
    added: u64,
    work: u64,
}

impl<'a> Cover<'a> {
    /// Whether the cover of `words` takes little enough memory.
    pub(super) fn fits(finder: &WordFinder, words: &[Word]) -> bool {
        let letters: usize = words.iter().map(Vec::len).sum();
        let coverages = finder.pending().layout().len() * size_of::<Coverage>();
        coverages + letters * finder.view.size() * size_of::<u32>() <= 64 << 20
    }

    /// The cover of a complete suite, which may change but never grow.
    pub(super) fn new(finder: WordFinder<'a>, goals: &'a GoalSet, words: Vec<Word>) -> Self {
        let layout = goals.layout();
        let unmet = Coverage {
            count: 0,
            owners: 0,
            weight: 1,
        };
        let mut cover = Self {
            finder,
            goals,
            layout,
            coverages: vec![unmet; layout.len()],
            slots: words.iter().map(|_| None).collect(),
            free: (0..words.len()).rev().collect(),
            losses: vec![u64::MAX; words.len()],
            added: 0,
            work: 0,
        };
        words.into_iter().for_each(|word| cover.add(word));
        cover
    }

    /// Changes the words to these, and makes all goals weigh the same again.
    pub(super) fn reset(&mut self, words: Vec<Word>) {
        for slot in self.slots() {
            self.remove(slot);
        }
        self.coverages
            .iter_mut()
            .for_each(|coverage| coverage.weight = 1);
        words.into_iter().for_each(|word| self.add(word));
    }

    pub(super) fn work(&self) -> u64 {
        self.work + self.finder.work()
    }

    pub(super) fn len(&self) -> usize {
        self.slots.len() - self.free.len()
    }

    pub(super) fn is_complete(&self) -> bool {
        self.finder.pending().is_empty()
    }

    pub(super) fn words(&mut self) -> Vec<Word> {
        self.work += 20 * self.slots.len() as u64;
        self.slots
            .iter()
            .flatten()
            .map(|entry| entry.word.clone())
            .collect()
    }

    /// The slots that hold a word.
    pub(super) fn slots(&self) -> Vec<usize> {
        (0..self.slots.len())
            .filter(|&slot| self.slots[slot].is_some())
            .collect()
    }

    pub(super) fn add(&mut self, word: Word) {
        let slot = self.free.pop().expect("the suite never grows");
        let mut met = Vec::new();
        let note = |goal| met.push(self.layout.id(goal) as u32);
        self.finder.simulator.run(&word, self.goals, note);
        met.shrink_to_fit();
        self.losses[slot] = 0;
        for &id in &met {
            let coverage = &mut self.coverages[id as usize];
            match coverage.count {
                0 => {
                    self.losses[slot] += u64::from(coverage.weight);
                    self.finder.mark_met(self.layout.goal(id as usize));
                    self.work += 10;
                }
                1 => self.losses[coverage.owners as usize] -= u64::from(coverage.weight),
                _ => {}
            }
            coverage.count += 1;
            coverage.owners ^= slot as u32;
        }
        self.work += 200 + 8 * met.len() as u64;
        self.added += 1;
        self.slots[slot] = Some(Entry {
            word,
            met,
            age: self.added,
        });
    }

    pub(super) fn remove(&mut self, slot: usize) -> Word {
        let entry = self.slots[slot].take().expect("the slot holds a word");
        self.free.push(slot);
        self.losses[slot] = u64::MAX;
        for &id in &entry.met {
            let coverage = &mut self.coverages[id as usize];
            coverage.count -= 1;
            coverage.owners ^= slot as u32;
            match coverage.count {
                0 => {
                    self.finder.mark_pending(self.layout.goal(id as usize));
                    self.work += 10;
                }
                1 => self.losses[coverage.owners as usize] += u64::from(coverage.weight),
                _ => {}
            }
        }
        self.work += 4 * entry.met.len() as u64;
        entry.word
    }

    /// Adds a word for the unmet goals, starting with `prefix` if that leads anywhere.
    pub(super) fn add_grown(&mut self, prefix: &[Input], quota: u64) {
        let weights = |_: &GoalSet, goal| self.coverages[self.layout.id(goal)].weight as f32;
        let grown = self
            .finder
            .grow(prefix, self.finder.max_len(), quota, &weights);
        let grown = grown.unwrap_or_else(|| self.finder.grow_directed(quota, &weights));
        self.add(grown.word);
    }

    /// Makes the unmet goals weigh more, and returns the site of one of them at random.
    pub(super) fn raise_weights(&mut self) -> Option<Site> {
        let unmet: Vec<Goal> = self.finder.pending().iter().collect();
        self.work += (15 * unmet.len() + self.layout.len() / 128) as u64;
        for &goal in &unmet {
            let weight = &mut self.coverages[self.layout.id(goal)].weight;
            *weight = MAX_WEIGHT.min(*weight + 1);
            self.finder.reweigh(goal.site);
        }
        Some(pick(&mut self.finder.rng, &unmet)?.site)
    }

    /// The slot whose loss is least, the oldest of equals. The newest word is the last choice,
    /// unless it is useless, or a step would often just be undone.
    pub(super) fn cheapest(&mut self) -> Option<usize> {
        self.work += self.slots.len() as u64;
        let mut best: Option<(u64, u64, usize)> = None;
        for (slot, &loss) in self.losses.iter().enumerate() {
            if best.is_none_or(|(least, ..)| loss <= least)
                && let Some(entry) = &self.slots[slot]
            {
                let is_spared = entry.age == self.added && loss > 0;
                let this = (if is_spared { u64::MAX } else { loss }, entry.age, slot);
                best = Some(best.map_or(this, |best| best.min(this)));
            }
        }
        best.map(|(.., slot)| slot)
    }

    /// The slot of a random word that alone meets some goal at `site`.
    pub(super) fn owner_at(&mut self, site: Site) -> Option<usize> {
        let coverage = |wrong| self.coverages[self.layout.id(Goal { site, wrong })];
        let sole = self
            .goals
            .at(site)
            .map(coverage)
            .filter(|coverage| coverage.count == 1);
        let mut owners: Vec<usize> = sole.map(|coverage| coverage.owners as usize).collect();
        self.work += 50 + 4 * self.goals.count_at(site) as u64;
        owners.sort_unstable();
        owners.dedup();
        pick(&mut self.finder.rng, &owners)
    }
}

/// One of `items` at random, the same one whatever the width of `usize`.
fn pick<T: Copy>(rng: &mut fastrand::Rng, items: &[T]) -> Option<T> {
    (!items.is_empty()).then(|| items[rng.u32(..items.len() as u32) as usize])
}
