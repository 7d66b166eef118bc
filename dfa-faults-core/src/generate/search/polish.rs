//! Two local searches side by side, and when they stop.
//!
//! They work in rounds of counted work. After each, the one that is behind takes over the suite of
//! the other, so the result does not depend on how threads are scheduled. They stop at a proven
//! lower bound, or once they have long found nothing. A large suite gets less patience, since one
//! word is a smaller share of it. The amounts here are for normal effort.

use std::cmp::Ordering;

use super::local::{Aim, LocalSearch};
use super::schedule::Allowance;
use super::size::Size;
use crate::progress::Observer;
use crate::{Progress, Word};

/// The work of the first round, and of the longest.
const FIRST_ROUND: u64 = 1_000_000;
const LONGEST_ROUND: u64 = 16_000_000;

/// The work of the first attempt at a lower bound, and of the last. Each has four times as much as
/// the one before.
const FIRST_BOUND: u64 = 1_000_000;
const LAST_BOUND: u64 = 16_000_000;

/// The most work that may go by with no word dropped.
const PATIENCE: u64 = 110_000_000;
/// That patience times the number of words, for a large suite.
const PATIENCE_BY_WORDS: u64 = 3_000_000_000;

/// The work that the search for fewer inputs starts with, times the square of the number of words.
const FOR_INPUTS: u64 = 2_000_000_000;

pub(super) struct Polish<'a, 'f> {
    pub(super) searches: [LocalSearch<'a>; 2],
    pub(super) allowance: Allowance,
    pub(super) max_len: usize,
    /// A lower bound on the number of words, from a complete suite and so much work.
    pub(super) bound: &'f (dyn Fn(&[Word], u64) -> usize + Sync),
    pub(super) progress: Observer<'f>,
}

impl Polish<'_, '_> {
    /// The smallest suite found.
    pub(super) fn run(mut self) -> Vec<Word> {
        // One word is a lower bound that needs no proof, and the beam has made it short already.
        if self.size().words == 1 && self.allowance.scale == 1 {
            self.shorten();
            let [search, _] = self.searches;
            return search.best;
        }
        let patience = self.allowance.budget.min(self.allowance.scale * PATIENCE);
        self.drop_words(patience);
        let was_crowded = self.fill() > 1.0;
        self.drop_inputs();
        // Shorter words may now fit into one word fewer.
        let words = self.size().words;
        if was_crowded && self.fill() < 1.03 {
            self.drop_words(patience / 3);
        }
        if self.size().words < words {
            self.drop_inputs();
        }
        let [search, _] = self.searches;
        search.finish()
    }

    fn size(&self) -> Size {
        Size::of(&self.searches[0].best)
    }

    /// How full the words would be if one fewer had all the inputs.
    fn fill(&self) -> f32 {
        let Size { words, inputs } = self.size();
        inputs as f32 / (words - 1) as f32 / self.max_len as f32
    }

    /// Looks for a suite of fewer words, until `patience` goes by without one.
    fn drop_words(&mut self, patience: u64) {
        let (total, mut done, mut last_gain) = (self.allowance.budget * 3 / 2, 0, 0);
        let (mut bound, mut for_bound) = (1, FIRST_BOUND);
        while self.size().words > bound && done < total {
            let (before, idle) = (self.size().words, done - last_gain);
            if idle >= self.patience_now(patience, last_gain) {
                break;
            }
            let stage = "Shrinking";
            (self.progress)(Progress { stage, done, total });
            if for_bound <= LAST_BOUND && 4 * idle >= for_bound {
                let [one, other] = &mut self.searches;
                let search = || one.run(Aim::Words(bound), for_bound);
                let ((), proven) = rayon::join(search, || (self.bound)(&other.best, for_bound));
                (bound, done, for_bound) = (bound.max(proven), done + for_bound, 4 * for_bound);
            } else {
                let work = round_after(done);
                self.round(|search| search.run(Aim::Words(bound), work));
                done += work;
            }
            if self
                .searches
                .iter()
                .any(|search| search.best.len() < before)
            {
                self.share();
                last_gain = done;
            }
        }
        self.share();
    }

    /// How much of `patience` the suite deserves, if its last word went after `last_gain` work.
    fn patience_now(&self, patience: u64, last_gain: u64) -> u64 {
        let (Allowance { budget, scale, .. }, words) = (self.allowance, self.size().words);
        // A suite seldom loses a word once the others would be full, unless it is small.
        let has_no_room = self.fill() > if words > Size::FEW_WORDS { 0.95 } else { 1.12 };
        let worth = (scale * PATIENCE_BY_WORDS / words as u64).max(last_gain);
        worth.min(if has_no_room { budget / 10 } else { patience })
    }

    /// Shortens the words one by one, again and again while that gains one input in a thousand.
    fn shorten(&mut self) {
        let Allowance { budget, scale, .. } = self.allowance;
        let best = self.searches[0].best.clone();
        self.round(|search| search.restart(&best));
        for _ in 0..8 * scale {
            let (before, gain) = self.gain_of(|search| search.shorten(budget / 8));
            if 1000 * scale * gain < before {
                break;
            }
        }
    }

    /// Looks for a suite of fewer inputs. Each gain allows more work.
    fn drop_inputs(&mut self) {
        self.shorten();
        let (Allowance { budget, scale, .. }, words) = (self.allowance, self.size().words as u64);
        let most = if words > 2 { budget / 4 } else { budget };
        let allowed = (scale * FOR_INPUTS / words.pow(2)).max(FIRST_ROUND);
        let (mut allowed, mut done) = (allowed.min(most), 0);
        while done < allowed.min(budget * 3 / 4) {
            let work = round_after(done).min(allowed - done);
            let (before, gain) = self.gain_of(|search| search.run(Aim::Inputs, work));
            done += work;
            allowed += 8 * budget * gain / before.max(1);
        }
    }

    /// Runs a round. Returns the number of inputs before it, and by how many they fell.
    fn gain_of(&mut self, work: impl Fn(&mut LocalSearch) + Sync) -> (u64, u64) {
        let before = self.size().inputs as u64;
        self.round(work);
        self.share();
        (before, before.saturating_sub(self.size().inputs as u64))
    }

    fn round(&mut self, work: impl Fn(&mut LocalSearch) + Sync) {
        let [one, other] = &mut self.searches;
        rayon::join(|| work(one), || work(other));
    }

    /// Gives the smaller suite to the search that has the larger.
    fn share(&mut self) {
        let [one, other] = &mut self.searches;
        match Size::of(&one.best).cmp(&Size::of(&other.best)) {
            Ordering::Less => other.adopt(&one.best),
            Ordering::Greater => one.adopt(&other.best),
            Ordering::Equal => {}
        }
    }
}

/// The work of the next round, when so much is `done`.
fn round_after(done: u64) -> u64 {
    (done / 4).clamp(FIRST_ROUND, LONGEST_ROUND)
}
