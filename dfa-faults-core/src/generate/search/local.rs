//! Local search for a smaller suite, with weights on the goals.
//!
//! Whenever the suite is complete it gives up a word, or an input. Then each step replaces a few
//! words, and raises the weights of the goals that are still unmet, until words that meet them win
//! their place. A step that leaves more weight unmet is undone, as a rule.

use super::cover::Cover;
use super::level::Level;
use super::shortcuts::take_shortcuts;
use super::size::Size;
use super::transplant::transplant;
use super::weights::Equal;
use crate::problem::goal::Site;
use crate::{Input, Word};

/// The most words that one step replaces.
const MOST_REPLACED: u32 = 3;

/// What the search tries to have fewer of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Aim {
    /// Down to this lower bound.
    Words(usize),
    Inputs,
}

pub(super) struct LocalSearch<'a> {
    cover: Cover<'a>,
    /// The smallest complete suite so far.
    pub(super) best: Vec<Word>,
    /// The most work for one level of the beam.
    widest: u64,
    /// The fewest goals that one word fewer than the best has left unmet.
    fewest_unmet: usize,
}

impl<'a> LocalSearch<'a> {
    /// Starts from a complete cover.
    pub(super) fn new(mut cover: Cover<'a>, widest: u64) -> Self {
        Self {
            best: cover.words(),
            cover,
            widest,
            fewest_unmet: usize::MAX,
        }
    }

    /// Goes on from the complete suite `words`.
    pub(super) fn adopt(&mut self, words: &[Word]) {
        self.cover.change_to(words);
        self.best = words.to_vec();
    }

    /// Goes on from the complete suite `words`, and forgets the weights.
    pub(super) fn restart(&mut self, words: &[Word]) {
        self.adopt(words);
        self.cover.reset_weights();
    }

    /// Searches for this much work, or until the aim is reached.
    pub(super) fn run(&mut self, aim: Aim, work: u64) {
        let end = self.cover.work() + work;
        let mut best = Size::of(&self.best);
        loop {
            if self.cover.is_complete() {
                self.cover.drop_needless();
                self.keep_if_smaller(&mut best);
                self.fewest_unmet = usize::MAX;
            }
            let most = match aim {
                Aim::Words(bound) if best.words > bound => Size {
                    words: best.words - 1,
                    inputs: usize::MAX,
                },
                Aim::Inputs if best.inputs > 0 => Size {
                    inputs: best.inputs - 1,
                    ..best
                },
                _ => return,
            };
            if aim != Aim::Inputs && self.cover.size().words == most.words {
                self.try_with_short_word(&mut best);
            }
            if self.cover.work() >= end {
                return;
            }
            self.step(most);
        }
    }

    /// Makes the suite, which is complete, the best if it is smaller than `best`.
    fn keep_if_smaller(&mut self, best: &mut Size) {
        if self.cover.size() < *best {
            (*best, self.best) = (self.cover.size(), self.cover.words());
        }
    }

    /// A suite that nearly does with one word fewer may have fewer inputs with a short last word.
    fn try_with_short_word(&mut self, best: &mut Size) {
        let unmet = self.cover.finder.pending().len();
        if (1..self.fewest_unmet).contains(&unmet) {
            self.fewest_unmet = unmet;
            self.cover.checkpoint();
            let room = best.inputs.saturating_sub(self.cover.size().inputs + 1);
            if self.cover.add_grown(&[], room, self.widest / 16) && self.cover.is_complete() {
                self.keep_if_smaller(best);
            }
            self.cover.undo();
        }
    }

    /// Replaces a few words, and keeps the suite to the size `most`.
    fn step(&mut self, most: Size) {
        let unmet_site = self.cover.raise_weights();
        if self.cover.size().words > most.words {
            if let Some(slot) = self.cover.cheapest() {
                self.cover.remove(slot);
            }
            return;
        }
        self.cover.checkpoint();
        // A few words that are all needed get shorter only by way of worse ones.
        let is_tight = most.inputs < usize::MAX && most.words <= Size::FEW_WORDS;
        let is_strict = !is_tight && self.cover.size().inputs <= most.inputs;
        let cell = unmet_site.and_then(Site::cell);
        let cell = cell.filter(|_| self.cover.finder.rng.u32(..10) < 3);
        if !cell.is_some_and(|cell| transplant(&mut self.cover, cell)) {
            self.regrow(unmet_site, most);
        }
        if is_strict && self.cover.is_worse() {
            self.cover.undo();
        }
    }

    /// Removes a few words, and grows new ones for what is then unmet.
    fn regrow(&mut self, unmet_site: Option<Site>, most: Size) {
        let cover = &mut self.cover;
        let mut removed = Word::new();
        for _ in 0..cover.finder.rng.u32(1..=MOST_REPLACED) {
            // A word that reaches the site already is the likeliest to meet its goals.
            let neighbour = unmet_site.filter(|_| cover.finder.rng.u32(..10) < 7);
            let neighbour = neighbour.and_then(|site| cover.owner_at(site));
            if let Some(slot) = neighbour.or_else(|| cover.cheapest()) {
                removed = cover.remove(slot);
            }
        }
        let mut prefix = match cover.finder.rng.bool() {
            true => random_prefix(cover, &removed),
            false => &[],
        };
        let quota = random_quota(cover, self.widest);
        while cover.size().words < most.words && !cover.is_complete() {
            let room = most.inputs.saturating_sub(cover.size().inputs);
            let prefix = std::mem::take(&mut prefix);
            if !cover.add_grown(&prefix[..prefix.len().min(room)], room, quota) {
                break;
            }
        }
    }

    /// The best suite, after [shortcuts](take_shortcuts) that may add a twentieth to the work.
    pub(super) fn finish(mut self) -> Vec<Word> {
        let work = self.cover.work() / 20;
        self.cover.change_to(&self.best);
        take_shortcuts(&mut self.cover, work);
        self.cover.words()
    }

    /// Tries once to replace each word of a complete cover by a shorter one, for at most this much
    /// work. Unlike [`Self::run`], it leaves no goal unmet, and so is quick on a large suite.
    pub(super) fn shorten(&mut self, work: u64) {
        let cover = &mut self.cover;
        let end = cover.work() + work;
        for slot in cover.slots() {
            if cover.work() >= end {
                break;
            }
            cover.rewrite(slot, |cover, mut word| {
                let kept = [
                    0,
                    random_prefix(cover, &word).len(),
                    word.len().saturating_sub(3),
                ];
                let quota = random_quota(cover, self.widest);
                for kept in kept {
                    word = shorter(cover, &word, kept, quota).unwrap_or(word);
                }
                word
            });
        }
        self.best = cover.words();
    }
}

/// A word no longer than `word`, with the same first inputs, that meets all the unmet goals. One of
/// the same length may meet other goals besides, and so let another word get shorter.
fn shorter(cover: &mut Cover, word: &[Input], kept: usize, quota: u64) -> Option<Word> {
    let finder = &mut cover.finder;
    let grown = finder.grow(word.get(..kept)?, word.len(), quota, &Equal)?;
    finder.meets_all(&grown.word).then_some(grown.word)
}

fn random_prefix<'w>(cover: &mut Cover, word: &'w [Input]) -> &'w [Input] {
    let longest = word.len().min(cover.finder.max_len());
    &word[..cover.finder.rng.u32(..=longest as u32) as usize]
}

/// Mostly a narrow beam, and one twice as wide half as often, so that each width gets the same
/// share of the work. Which width suits a machine is not known in advance.
fn random_quota(cover: &mut Cover, widest: u64) -> u64 {
    let narrowest = 4 * Level::node_work(cover.finder.view);
    let doublings = (cover.finder.rng.u32(..) | 1 << 12).trailing_zeros();
    (narrowest.max(widest / 128) << doublings).min(widest.max(narrowest))
}
