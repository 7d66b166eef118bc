//! Covers the slips with few words.

use dfa_faults_model::{Input, Pair, Position, Slip};
use rayon::prelude::*;

use super::finder::{self, Rules, product};
use super::simulation::Run;
use crate::machine::Word;
use crate::options::Options;
use crate::progress::{Observer, Progress};

/// How many of the pending slips a word is chosen for. Slips of one cell are neighbours.
const WINDOW: usize = 300;

/// For how many of those a way to go on is tried, at each step.
const TRIES: usize = 12;

/// The most pairs that the search for a way to go on visits.
const ROOM: usize = 5_000;

/// Adds words to `words` until every slip is detected for which a word can be found. Returns those
/// slips.
pub(super) fn cover(
    rules: Rules,
    options: &Options,
    words: &mut Vec<Word>,
    progress: Observer,
) -> Vec<Slip> {
    let mut slips = rules.replay().slips(options.observe, options.faults).0;
    let (mut pending, total) = (slips.clone(), slips.len() as u64);
    let strike = |pending: &mut Vec<Slip>, word: &[Input]| {
        let run = Run::new(rules, word);
        pending.retain(|&slip| !run.detects(slip));
    };
    words.iter().for_each(|word| strike(&mut pending, word));

    // A thorough search is slow, and a later word may spare it.
    let mut hard = Vec::new();
    while let Some(&slip) = pending.first() {
        let done = total - (pending.len() + hard.len()) as u64;
        progress(Progress {
            stage: "Searching",
            done,
            total,
        });
        let start = product(rules, slip).start();
        let Some(seed) = finder::quickly(rules, slip, start, usize::MAX) else {
            hard.push(pending.remove(0));
            continue;
        };
        let word = improve(
            rules,
            seed,
            &pending[..pending.len().min(WINDOW)],
            options.max_len,
        );
        strike(&mut pending, &word);
        words.push(word);
    }

    words.iter().for_each(|word| strike(&mut hard, word));
    let found: Vec<_> = hard
        .par_iter()
        .map(|&slip| (slip, finder::thoroughly(rules, slip)))
        .collect();
    for (slip, word) in found {
        if let Some(word) = word.ok().filter(|_| hard.contains(&slip)) {
            strike(&mut hard, &word);
            words.push(word);
        }
    }
    slips.retain(|slip| !hard.contains(slip));
    slips
}

/// A word that detects at least as many of `slips` as `word`, which detects the first of them.
fn improve(rules: Rules, mut word: Word, slips: &[Slip], max_len: Option<usize>) -> Word {
    let max_len = max_len.unwrap_or(Options::DEFAULT_MAX_LEN.max(2 * word.len()));
    let mut best = Stem::new(rules, &word, slips).rank(&[]);
    // Under `verdict` only the end counts, so another end may do better.
    let lead = product(rules, slips[0]);
    let mut pairs = word.iter().scan(lead.start(), |pair, &input| {
        *pair = lead.step(*pair, input);
        Some(*pair)
    });
    let fork = pairs.position(|pair| !matches!(pair, Pair::At(a, b) if a == b));
    let mut lengths = vec![word.len(), fork.map_or(0, |index| index + 1)];
    lengths.dedup();
    loop {
        let mut better = None;
        for length in lengths.drain(..) {
            let stem = Stem::new(rules, &word[..length], slips);
            for suffix in stem
                .suffixes()
                .filter(|suffix| length + suffix.len() <= max_len)
            {
                let rank = stem.rank(&suffix);
                let is_better = rank.detected > best.detected
                    && better.as_ref().is_none_or(|(other, _)| rank > *other);
                if is_better {
                    better = Some((rank, [&word[..length], &suffix].concat()));
                }
            }
        }
        let Some((rank, longer)) = better else {
            return word;
        };
        (best, word) = (rank, longer);
        lengths.push(word.len());
    }
}

/// How good a word is. One that can go on is better than one that cannot.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    goes_on: bool,
    detected: usize,
}

/// The start of a word, and where it leaves each faulty machine.
struct Stem<'s> {
    rules: Rules<'s>,
    end: Position<dfa_faults_model::Config>,
    pairs: Vec<(Slip, Pair)>,
}

impl<'s> Stem<'s> {
    fn new(rules: Rules<'s>, word: &[Input], slips: &[Slip]) -> Self {
        let (run, end) = (Run::new(rules, word), rules.walk(rules.start(), word));
        let unmet = if end.state().is_some() {
            Pair::At(end, end)
        } else {
            Pair::Lost
        };
        let pairs = slips
            .iter()
            .map(|&slip| (slip, run.pair(slip).unwrap_or(unmet)));
        Self {
            rules,
            end,
            pairs: pairs.collect(),
        }
    }

    /// Ways to go on, each for one slip that is not detected yet. Those whose machine has left the
    /// right one come first, and then an even share of the rest.
    fn suffixes(&self) -> impl Iterator<Item = Word> {
        let is_open = |&&(slip, pair): &&(Slip, Pair)| {
            pair != Pair::Lost && !product(self.rules, slip).accepts(pair)
        };
        let open = self.pairs.iter().filter(is_open);
        let (together, apart): (Vec<_>, Vec<_>) =
            open.partition(|(_, pair)| matches!(pair, Pair::At(a, b) if a == b));
        let every = together.len().div_ceil(TRIES).max(1);
        let tried = apart
            .into_iter()
            .take(TRIES)
            .chain(together.into_iter().step_by(every));
        tried.filter_map(|&(slip, pair)| finder::quickly(self.rules, slip, pair, ROOM))
    }

    fn rank(&self, suffix: &[Input]) -> Rank {
        let detects = |&&(slip, pair): &&(Slip, Pair)| {
            let product = product(self.rules, slip);
            product.accepts(product.walk(pair, suffix))
        };
        Rank {
            goes_on: self.rules.walk(self.end, suffix).state().is_some(),
            detected: self.pairs.iter().filter(detects).count(),
        }
    }
}

/// Drops each word without which all of `slips` are still detected, the oldest first. Returns
/// whether they all are.
pub(super) fn prune(rules: Rules, slips: &[Slip], words: &mut Vec<Word>) -> bool {
    let detected_by = |word: &Word| {
        let run = Run::new(rules, word);
        (0..slips.len())
            .filter(|&index| run.detects(slips[index]))
            .collect()
    };
    let detected: Vec<Vec<usize>> = words.par_iter().map(detected_by).collect();
    let mut counts = vec![0_u32; slips.len()];
    detected
        .iter()
        .flatten()
        .for_each(|&slip| counts[slip] += 1);
    let mut detected = detected.iter();
    words.retain(|_| {
        let own = detected.next().map_or(&[][..], Vec::as_slice);
        let is_needed = own.iter().any(|&slip| counts[slip] == 1);
        own.iter()
            .for_each(|&slip| counts[slip] -= u32::from(!is_needed));
        is_needed
    });
    !counts.contains(&0)
}
