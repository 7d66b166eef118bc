//! Grows one word by beam search.
//!
//! A word is ranked by the faults detected, partial credit for those that have diverged, and
//! nearness to the rest. The beam has no fixed width: a level takes the best words until it has
//! used its quota of work. So it is narrow while many mutants are undetected and any word does
//! well, and wide when few are and the choice matters.

use std::hint::select_unpredictable;

use fastrand::Rng;

use super::credit::CreditTable;
use super::level::Level;
use super::mutant::{DETECTED, Score};
use super::nearness::Nearness;
use super::pending::PendingFaults;
use super::seen::{Hash, Seen};
use super::tournament::Tournament;
use crate::problem::goal::{Layout, Site};
use crate::problem::view::View;
use crate::vector::{Sums, WIDTH};
use crate::{Input, State, Word};

/// Scores that differ by less than this share, or only in these bits, are equal but for rounding.
const ROUNDING: f32 = 1e-5;
const ROUNDING_BITS: u32 = 0x3f;

/// The share by which each further input must raise a word's score.
const LENGTH_PENALTY: f32 = 1e-3;

/// The search gives up after this many levels that bring nothing.
pub(super) const PATIENCE: usize = 8;

/// A word, and what it scores for the goals that it meets.
pub(super) struct Grown {
    pub(super) word: Word,
    pub(super) score: f32,
}

/// A node and one more input.
#[derive(Clone, Copy)]
struct Candidate {
    parent: u32,
    input: Input,
    hash: Hash,
}

/// The best word so far: one of [`Beam::prefixes`], and perhaps one more input.
#[derive(Clone, Copy)]
struct Best {
    detected: f32,
    /// What a word of the current length must score to replace it.
    threshold: f32,
    index: usize,
    input: Option<Input>,
}

pub(super) struct Beam<'a> {
    credits: &'a CreditTable<'a>,
    view: &'a View,
    nearness: Nearness,
    level: Level,
    next_level: Level,
    /// Every word that has been in the beam, as the index of its prefix here and its last input.
    prefixes: Vec<(usize, Input)>,
    candidates: Vec<Candidate>,
    /// The rank of each candidate.
    ranks: Tournament,
    scores: Vec<Sums>,
    /// The targets of each state, side by side.
    successors: Vec<State>,
    /// The rows that hold `mark` are those that the node being expanded has collected.
    marks: Vec<u64>,
    mark: u64,
    seen: Seen,
    work: u64,
}

impl<'a> Beam<'a> {
    pub(super) fn new(credits: &'a CreditTable<'a>, stale_percent: usize) -> Self {
        let view = credits.view;
        Self {
            credits,
            view,
            nearness: Nearness::new(view, stale_percent),
            level: Level::default(),
            next_level: Level::default(),
            prefixes: Vec::new(),
            candidates: Vec::new(),
            ranks: Tournament::default(),
            scores: Vec::new(),
            successors: (view
                .states()
                .flat_map(|q| view.inputs().map(move |a| view.next(q, a))))
            .collect(),
            marks: vec![0; Layout::new(view).rows()],
            mark: 0,
            seen: Seen::new(),
            work: 0,
        }
    }

    pub(super) fn work(&self) -> u64 {
        self.work + self.nearness.work
    }

    /// The word that meets the most weight, of those found that start with `prefix` and have at
    /// most `max_len` inputs. `None` if none meets any.
    pub(super) fn grow(
        &mut self,
        faults: &PendingFaults,
        prefix: &[Input],
        max_len: usize,
        quota: u64,
        rng: &mut Rng,
    ) -> Option<Grown> {
        self.nearness.update(faults);
        let mut best = self.follow(faults, prefix);
        let perfect = faults.perfect_score() * (1.0 - ROUNDING);
        let patience = PATIENCE + self.credits.plateau;
        self.seen.clear(rng.u64(..));
        let (mut top_rank, mut stalled) = (0, 0);
        for _ in prefix.len()..max_len {
            if best.detected >= perfect || self.level.nodes.is_empty() || stalled > patience {
                break;
            }
            let before = best.detected;
            // A longer word has to pay for its length, unless it is perfect.
            best.threshold = (best.threshold * (1.0 + LENGTH_PENALTY)).min(perfect);
            self.candidates.clear();
            self.ranks.clear();
            for parent in 0..self.level.nodes.len() {
                self.expand(faults, parent, &mut best, rng);
            }
            let rank = self.select(faults, quota);
            stalled = if rank > top_rank || best.detected > before {
                0
            } else {
                stalled + 1
            };
            top_rank = top_rank.max(rank);
        }
        (best.detected > 0.0).then(|| Grown {
            word: self.spell(best),
            score: best.detected,
        })
    }

    /// Makes `prefix` the only word of the beam, and scores it.
    fn follow(&mut self, faults: &PendingFaults, prefix: &[Input]) -> Best {
        self.prefixes.clear();
        self.prefixes.push((0, Input::new(0)));
        self.level.start(self.view, faults);
        for &input in prefix {
            self.extend(faults, 0, input);
            self.descend();
        }
        let node = &self.level.nodes[0];
        let mut score = Score::new(node.met_weight, DETECTED);
        for mutant in self.level.mutants(node) {
            score += Score::new(mutant.weight, self.credits.credit(node.state, mutant.state));
        }
        if !self.view.is_stepwise() {
            score += faults.score(faults.row(Site::State(node.state)));
        }
        Best {
            detected: score.detected,
            threshold: score.detected,
            index: node.index,
            input: None,
        }
    }

    /// Scores the candidates that add one input to a node.
    fn expand(&mut self, faults: &PendingFaults, parent: usize, best: &mut Best, rng: &mut Rng) {
        let node = &self.level.nodes[parent];
        self.credits
            .score(node.state, self.level.mutants(node), &mut self.scores);
        self.mark += 1;
        for &row in self.level.collected(node) {
            self.marks[row as usize] = self.mark;
        }
        let was_collected = |row: usize| self.marks[row] == self.mark;

        let (view, inputs) = (self.view, self.view.input_count());
        let successors = &self.successors[node.state.index() * inputs..][..inputs];
        let first_row = faults.row(Site::Cell(node.state, Input::new(0)));
        let reward =
            |row| select_unpredictable(was_collected(row), Score::default(), faults.score(row));
        let met = Score::new(node.met_weight, DETECTED);
        let (is_stepwise, has_state_rewards) = (view.is_stepwise(), faults.has_state_rewards());
        for (a, &state) in successors.iter().enumerate() {
            let sums = &self.scores[a / WIDTH];
            let mut score = Score {
                estimate: sums.all[a % WIDTH],
                detected: sums.of_max[a % WIDTH],
            };
            let rows = [first_row + a, faults.row(Site::State(state))];
            score += met;
            score += reward(rows[0]);
            if has_state_rewards {
                score += reward(rows[1]);
            }
            if score.detected > best.threshold && !view.is_unspecified(state) {
                let (detected, threshold) = (score.detected, score.detected * (1.0 + ROUNDING));
                *best = Best {
                    detected,
                    threshold,
                    index: node.index,
                    input: Some(Input::new(a)),
                };
            }

            // Where steps are observed, a word with no mutants needs a reward to go on for.
            let needs_bonus = is_stepwise & (score.estimate <= score.detected);
            if view.is_over(state) | (needs_bonus & !self.nearness.sees_any(state)) {
                continue;
            }
            let estimate = score.estimate.to_bits() & !ROUNDING_BITS;
            let hash = self.seen.hash(state, estimate);
            if self.seen.contains(hash) {
                continue;
            }
            let is_collected = |row| (row == rows[0]) | (row == rows[1]) | was_collected(row);
            let bonus = self.nearness.bonus(state, faults, is_collected);
            if !(needs_bonus & (bonus == 0.0)) {
                // Floats that are not negative sort like their bits. Chance breaks the ties.
                let rank = (score.estimate + bonus).max(0.0).to_bits() & !ROUNDING_BITS;
                self.ranks.push(rank | rng.u32(..) & ROUNDING_BITS);
                self.candidates.push(Candidate {
                    parent: parent as u32,
                    input: Input::new(a),
                    hash,
                });
            }
        }
    }

    /// Makes the best candidates the next level, and returns the top rank.
    fn select(&mut self, faults: &PendingFaults, quota: u64) -> u32 {
        self.ranks.play();
        let top_rank = self.ranks.top_rank() & !ROUNDING_BITS;
        let end = self.work + quota;
        while (self.work < end || self.next_level.nodes.len() < 2)
            && let Some(index) = self.ranks.pop()
        {
            self.work += 15;
            let Candidate {
                parent,
                input,
                hash,
            } = self.candidates[index];
            if self.seen.insert(hash) {
                self.extend(faults, parent as usize, input);
            }
        }
        self.descend();
        top_rank
    }

    fn extend(&mut self, faults: &PendingFaults, parent: usize, input: Input) {
        let (parent, index) = (&self.level.nodes[parent], self.prefixes.len());
        self.prefixes.push((parent.index, input));
        self.work += self
            .next_level
            .extend(self.view, faults, (&self.level, parent), input, index);
        if let Some(node) = self.next_level.nodes.last() {
            self.credits
                .prefetch(node.state, self.next_level.mutants(node));
        }
    }

    fn descend(&mut self) {
        std::mem::swap(&mut self.level, &mut self.next_level);
        self.next_level.clear();
    }

    fn spell(&self, best: Best) -> Word {
        let (mut word, mut index) = (Word::from_iter(best.input), best.index);
        while index != 0 {
            word.push(self.prefixes[index].1);
            index = self.prefixes[index].0;
        }
        word.reverse();
        word
    }
}
