//! A suite as a set cover whose words come and go, with the goals that each word alone meets.

use hashbrown::HashSet;

use super::coverage::Coverage;
use super::finder::WordFinder;
use super::sinks::SinkEntry;
use super::size::Size;
use crate::problem::goal::{Goal, GoalSet, Layout, Site};
use crate::problem::view::View;
use crate::{Input, State, Word};

struct Entry {
    word: Word,
    /// The numbers of the goals that it meets.
    met: Vec<u32>,
    /// How many words had been added when it was.
    age: u64,
    /// Where it enters a sink, if it does.
    sink_entry: Option<SinkEntry>,
}

enum Change {
    Added(usize),
    Removed(Entry),
}

/// Words in slots. The finder's pending goals are always those that no word meets.
pub(super) struct Cover<'a> {
    pub(super) finder: WordFinder<'a>,
    goals: &'a GoalSet,
    layout: Layout,
    coverage: Coverage,
    slots: Vec<Option<Entry>>,
    free: Vec<usize>,
    size: Size,
    /// The weight of the goals that no word meets, less what it was at the checkpoint.
    harm: i64,
    /// What has happened since the checkpoint.
    journal: Vec<Change>,
    added: u64,
    work: u64,
}

impl<'a> Cover<'a> {
    /// Whether the cover of `words` takes little enough memory.
    pub(super) fn fits(view: &View, words: &[Word]) -> bool {
        let coverages = Layout::new(view).len() * Coverage::BYTES_PER_GOAL;
        coverages + Size::of(words).inputs * view.size() * size_of::<u32>() <= 64 << 20
    }

    /// The cover of a complete suite, which may change but never grow.
    pub(super) fn new(finder: WordFinder<'a>, goals: &'a GoalSet, words: Vec<Word>) -> Self {
        let layout = goals.layout();
        let mut cover = Self {
            finder,
            goals,
            layout,
            coverage: Coverage::new(layout.len(), words.len()),
            slots: words.iter().map(|_| None).collect(),
            free: (0..words.len()).rev().collect(),
            size: Size::default(),
            harm: 0,
            journal: Vec::new(),
            added: 0,
            work: 0,
        };
        words.into_iter().for_each(|word| cover.add(word));
        cover
    }

    /// Changes the words to these, which are no more than it had at first.
    pub(super) fn change_to(&mut self, words: &[Word]) {
        let mut missing: HashSet<&[Input]> = words.iter().map(Vec::as_slice).collect();
        for slot in self.slots() {
            if !missing.remove(self.word(slot)) {
                self.remove(slot);
            }
        }
        for word in words.iter().filter(|word| missing.remove(&word[..])) {
            self.add(word.clone());
        }
    }

    /// Makes all goals of a complete cover weigh the same again.
    pub(super) fn reset_weights(&mut self) {
        self.coverage.reset_weights();
    }

    pub(super) fn work(&self) -> u64 {
        self.work + self.finder.work()
    }

    pub(super) fn size(&self) -> Size {
        self.size
    }

    pub(super) fn word(&self, slot: usize) -> &[Input] {
        self.slots[slot].as_ref().map_or(&[], |entry| &entry.word)
    }

    /// The slots of the words that enter `sink`, and where they do.
    pub(super) fn entries_into(&mut self, sink: State) -> Vec<(usize, SinkEntry)> {
        self.work += 4 * self.slots.len() as u64;
        let into_sink = |(slot, entry): (usize, &Option<Entry>)| {
            let at = entry.as_ref()?.sink_entry?;
            (self.finder.view.next(at.cell.0, at.cell.1) == sink).then_some((slot, at))
        };
        self.slots
            .iter()
            .enumerate()
            .filter_map(into_sink)
            .collect()
    }

    /// Removes the words that meet no goal alone.
    pub(super) fn drop_needless(&mut self) {
        self.work += self.slots.len() as u64;
        for slot in 0..self.slots.len() {
            if self.coverage.losses()[slot] == 0 {
                self.remove(slot);
            }
        }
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
        let mut met = Vec::new();
        let note = |goal| met.push(self.layout.id(goal) as u32);
        self.finder.simulator.run(&word, self.goals, note);
        met.shrink_to_fit();
        self.work += 200 + 4 * met.len() as u64;
        self.added += 1;
        let slot = self.insert(Entry {
            sink_entry: SinkEntry::of(self.finder.view, &word),
            word,
            met,
            age: self.added,
        });
        self.journal.push(Change::Added(slot));
    }

    pub(super) fn remove(&mut self, slot: usize) -> Word {
        let entry = self.take(slot);
        let word = entry.word.clone();
        self.journal.push(Change::Removed(entry));
        word
    }

    /// Gives the word in `slot` of a complete cover to `rewrite`, which returns one that meets all
    /// the goals that are then unmet. A word that meets no goal alone is dropped.
    pub(super) fn rewrite(&mut self, slot: usize, rewrite: impl FnOnce(&mut Self, Word) -> Word) {
        self.checkpoint();
        let word = self.remove(slot);
        if !self.is_complete() {
            let word = rewrite(self, word);
            self.add(word);
        }
    }

    /// Makes this the suite that [`Self::undo`] goes back to.
    pub(super) fn checkpoint(&mut self) {
        self.journal.clear();
        self.harm = 0;
    }

    /// Whether more weight is unmet than at the checkpoint.
    pub(super) fn is_worse(&self) -> bool {
        self.harm > 0
    }

    /// Goes back to the checkpoint. The words that were removed count as new.
    pub(super) fn undo(&mut self) {
        while let Some(change) = self.journal.pop() {
            match change {
                Change::Added(slot) => drop(self.take(slot)),
                Change::Removed(entry) => {
                    self.added += 1;
                    self.insert(Entry {
                        age: self.added,
                        ..entry
                    });
                }
            }
        }
    }

    fn insert(&mut self, entry: Entry) -> usize {
        let slot = self.free.pop().expect("the suite never grows");
        self.harm -= self.coverage.add(slot, &entry.met, |id| {
            self.finder.mark_met(self.layout.goal(id));
            self.work += 10;
        }) as i64;
        self.work += 4 * entry.met.len() as u64;
        self.size.words += 1;
        self.size.inputs += entry.word.len();
        self.slots[slot] = Some(entry);
        slot
    }

    fn take(&mut self, slot: usize) -> Entry {
        let entry = self.slots[slot].take().expect("the slot holds a word");
        self.free.push(slot);
        self.size.words -= 1;
        self.size.inputs -= entry.word.len();
        self.harm += self.coverage.remove(slot, &entry.met, |id| {
            self.finder.mark_pending(self.layout.goal(id));
            self.work += 10;
        }) as i64;
        self.work += 4 * entry.met.len() as u64;
        entry
    }

    /// Adds a word of at most `room` inputs for the unmet goals, starting with `prefix` if that
    /// leads anywhere. Says whether it found one.
    pub(super) fn add_grown(&mut self, prefix: &[Input], room: usize, quota: u64) -> bool {
        let weights = &self.coverage;
        let max_len = self.finder.max_len().min(room);
        let grown = self.finder.grow(prefix, max_len, quota, weights);
        let grown = grown.unwrap_or_else(|| {
            let goal = self.finder.pending().last().expect("a goal is unmet");
            self.finder.grow_directed(goal, quota, weights)
        });
        let fits = grown.word.len() <= room;
        if fits {
            self.add(grown.word);
        }
        fits
    }

    /// Makes the unmet goals weigh more, and returns the site of one of them at random.
    pub(super) fn raise_weights(&mut self) -> Option<Site> {
        let unmet: Vec<Goal> = self.finder.pending().iter().collect();
        self.work += (15 * unmet.len() + self.layout.len() / 128) as u64;
        for &goal in &unmet {
            self.coverage.raise(self.layout.id(goal));
            self.finder.reweigh(goal.site);
        }
        Some(pick(&mut self.finder.rng, &unmet)?.site)
    }

    /// The slot whose loss is least, the oldest of equals. The newest word is the last choice,
    /// unless it is useless, or a step would often just be undone.
    pub(super) fn cheapest(&mut self) -> Option<usize> {
        self.work += self.slots.len() as u64;
        let mut best: Option<(u64, u64, usize)> = None;
        for (slot, &loss) in self.coverage.losses().iter().enumerate() {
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
        let owner = |wrong| {
            self.coverage
                .sole_owner(self.layout.id(Goal { site, wrong }))
        };
        let mut owners: Vec<usize> = self.goals.at(site).filter_map(owner).collect();
        self.work += 50 + 4 * self.goals.count_at(site) as u64;
        owners.sort_unstable();
        owners.dedup();
        pick(&mut self.finder.rng, &owners)
    }
}

/// One of `items` at random, the same one whatever the width of `usize`.
pub(super) fn pick<T: Copy>(rng: &mut fastrand::Rng, items: &[T]) -> Option<T> {
    (!items.is_empty()).then(|| items[rng.u32(..items.len() as u32) as usize])
}
