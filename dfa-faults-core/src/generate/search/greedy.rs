//! One pass: add the best word for the goals that are left, until none is.

use super::beam::Grown;
use super::entries::{OtherSites, has_many_entries};
use super::finder::WordFinder;
use super::long_words::LongWords;
use super::sinks::SinkEntry;
use super::weights::{Half, SiteWeights};
use crate::problem::goal::{GoalSet, Site};
use crate::problem::view::View;
use crate::simulate::{Simulator, put_broadest_first};
use crate::{Input, Word};

/// How often a word is also tried that starts as a shortest word for one goal.
const DIRECT_EVERY: usize = 16;

/// A word is slow to grow if its length times the number of cells that it can take passes this.
const SLOW_TO_GROW: usize = 250_000;

/// Adds one word after another. It grows them with the beam, or builds them from shortest paths.
pub(super) struct Greedy<'a> {
    pub(super) finder: WordFinder<'a>,
    /// The work for one level of the beam.
    quota: u64,
    /// Whether it cuts needless detours out of its words, as no later step will.
    shortens: bool,
    long_words: Option<&'a LongWords<'a>>,
    building: Backoff,
    growing: Backoff,
    preferred: Option<Half>,
    has_many_entries: bool,
    /// What it aims at, once it has turned away from [bare entries](super::entries).
    aims: Option<OtherSites>,
    words: usize,
    last_gain: usize,
    directing_pays: bool,
}

impl<'a> Greedy<'a> {
    pub(super) fn new(
        finder: WordFinder<'a>,
        long_words: Option<&'a LongWords<'a>>,
        quota: u64,
        shortens: bool,
    ) -> Self {
        let len = finder.max_len().min(4 * finder.view.size());
        let is_slow = len * len.min(finder.view.size() * finder.view.input_count()) > SLOW_TO_GROW;
        Self {
            long_words,
            building: Backoff::NONE,
            growing: if is_slow {
                Backoff::LATE
            } else {
                Backoff::NONE
            },
            has_many_entries: has_many_entries(finder.view, finder.pending()),
            aims: None,
            finder,
            quota,
            shortens,
            preferred: None,
            words: 0,
            last_gain: 0,
            directing_pays: false,
        }
    }

    /// Makes the sites outside `half` weigh less, and takes note of any goals that were added.
    pub(super) fn prefer(&mut self, half: Option<Half>) {
        self.preferred = half;
        if let Some(aims) = &mut self.aims {
            *aims = OtherSites::of(self.finder.view, self.finder.pending());
        }
        self.reweigh();
    }

    fn reweigh(&mut self) {
        let sites = self.finder.pending().layout().sites();
        sites.for_each(|site| self.finder.reweigh(site));
    }

    /// How many goals it still has to find words for.
    pub(super) fn left(&self) -> usize {
        let pending = self.finder.pending();
        (self.aims.as_ref()).map_or(pending.len(), |aims| aims.count(pending))
    }

    /// Whether its words are built at present, and not grown.
    pub(super) fn builds(&self) -> bool {
        self.long_words.is_some() && self.building.until == 0
    }

    /// How many goals the last word met.
    pub(super) fn last_gain(&self) -> usize {
        self.last_gain
    }

    /// The best word found for the pending goals, of which some must be [left](Self::left). Those
    /// that it meets are then no longer pending.
    pub(super) fn next_word(&mut self) -> Word {
        let before = self.finder.pending().len();
        self.words += 1;
        let word = match self.long_words {
            Some(long_words) => Some(self.built_or_grown(long_words)),
            None => self.grow(),
        };
        let word = word.filter(|word| self.finder.drop_met(word));
        let word = word.unwrap_or_else(|| {
            let word = self.grow_directed().word;
            self.finder.drop_met(&word);
            word
        });
        self.last_gain = before - self.finder.pending().len();
        if let Some(aims) = &mut self.aims {
            aims.update(self.finder.pending());
        } else if self.has_many_entries && self.last_gain == 1 {
            self.aims = Some(OtherSites::of(self.finder.view, self.finder.pending()));
            self.reweigh();
        }
        word
    }

    /// Each of the two ways to make a word is tried ever more seldom while it loses.
    fn built_or_grown(&mut self, long_words: &LongWords) -> Word {
        let is_due = |wait: Backoff| self.words >= wait.until;
        let (builds, grows) = (is_due(self.building), is_due(self.growing));
        let grown = grows.then(|| self.grow()).flatten();
        if !builds && let Some(word) = grown {
            return word;
        }
        let (built, count) = long_words.best(&mut self.finder);
        if !grows {
            return built;
        }
        match grown.filter(|grown| self.finder.count(grown) > count) {
            Some(grown) => {
                (self.growing, self.building) = (Backoff::NONE, self.building.after(self.words));
                grown
            }
            None => {
                (self.growing, self.building) = (self.growing.after(self.words), Backoff::NONE);
                built
            }
        }
    }

    fn grow(&mut self) -> Option<Word> {
        let (weights, max_len) = (self.weights(), self.finder.max_len());
        let mut grown = self.finder.grow(&[], max_len, self.quota, &weights);
        // The beam can miss a narrow path, such as a lock's, that a shortest word takes at once.
        if self.directing_pays || self.words.is_multiple_of(DIRECT_EVERY) {
            let directed = self.grow_directed();
            let score = grown.as_ref().map_or(0.0, |grown| grown.score);
            self.directing_pays = directed.score > 1.1 * score;
            if self.directing_pays {
                grown = Some(directed);
            }
        }
        grown.map(|grown| self.without_detour(&grown.word).unwrap_or(grown.word))
    }

    /// `word` with the shortest way to the cell by which it enters a sink, if that loses nothing.
    fn without_detour(&mut self, word: &[Input]) -> Option<Word> {
        let view = self.finder.view;
        let SinkEntry { cell: (q, a), read } =
            self.shortens.then(|| SinkEntry::of(view, word))??;
        let direct = [&Site::Cell(q, a).access(view), &word[read..]].concat();
        let loses_nothing =
            direct.len() < word.len() && self.finder.count(&direct) >= self.finder.count(word);
        loses_nothing.then_some(direct)
    }

    /// A word for one of the goals that are left.
    fn grow_directed(&mut self) -> Grown {
        let pending = self.finder.pending();
        let goal = match &self.aims {
            None => pending.last(),
            // Two finders would otherwise often go for the same goal.
            Some(aims) if self.preferred == Some(Half::Second) => aims.goals(pending).next(),
            Some(aims) => aims.goals(pending).next_back(),
        };
        let goal = goal.expect("a goal is left");
        self.finder.grow_directed(goal, self.quota, &self.weights())
    }

    fn weights(&self) -> SiteWeights<'a> {
        SiteWeights {
            view: self.finder.view,
            preferred: self.preferred,
            are_entries_cheap: self.aims.is_some(),
        }
    }
}

/// How long a method that has lost waits for its next turn.
#[derive(Clone, Copy)]
struct Backoff {
    until: usize,
    pause: usize,
}

impl Backoff {
    const NONE: Self = Self { until: 0, pause: 1 };
    /// For a method that is cheap only once the first words have met most goals.
    const LATE: Self = Self {
        until: 12,
        pause: 12,
    };

    /// After it has lost once more, on the word with this number.
    fn after(self, word: usize) -> Self {
        Self {
            until: word + self.pause,
            pause: 2 * self.pause,
        }
    }
}

/// Drops each word whose goals are all met by words found after it, or by broader ones.
pub(super) fn prune(view: &View, goals: &GoalSet, mut words: Vec<Word>) -> Vec<Word> {
    let (mut pending, mut simulator) = (goals.clone(), Simulator::new(view));
    words.reverse();
    put_broadest_first(view, &mut words);
    words.retain(|word| simulator.drop_met(word, &mut pending) > 0);
    words
}
