//! Local search: first for fewer words, then for shorter ones.

use super::cover::Cover;
use super::level::Level;
use crate::{Input, Word};

/// The most words that one step replaces.
const MOST_REPLACED: u32 = 3;

/// Shortening stops after this many rounds through the suite that bring nothing.
const IDLE_ROUNDS: u32 = 8;

/// The complete suite of fewest words found before the cover's work reaches `end`.
///
/// Whenever the suite is complete it drops a word. Then each step replaces a few words, and raises
/// the weights of the goals that are still unmet, until words that meet them win their place.
pub(super) fn shrink(
    cover: &mut Cover,
    end: u64,
    widest: u64,
    progress: impl Fn(u64),
) -> Vec<Word> {
    let mut best = cover.words();
    while cover.work() < end {
        progress(cover.work());
        let Some(unmet_site) = cover.raise_weights() else {
            best = cover.words();
            match cover.cheapest() {
                Some(slot) if best.len() > 1 => cover.remove(slot),
                _ => break,
            };
            continue;
        };
        let mut removed = Word::new();
        for _ in 0..cover.finder.rng.u32(1..=MOST_REPLACED) {
            // A word that reaches the site already is the likeliest to meet its goals.
            let neighbour = cover
                .finder
                .rng
                .bool()
                .then(|| cover.owner_at(unmet_site))
                .flatten();
            if let Some(slot) = neighbour.or_else(|| cover.cheapest()) {
                removed = cover.remove(slot);
            }
        }
        let mut prefix = if cover.finder.rng.bool() {
            random_prefix(cover, &removed)
        } else {
            &[]
        };
        let quota = random_quota(cover, widest);
        while cover.len() + 1 < best.len() && !cover.is_complete() {
            cover.add_grown(std::mem::take(&mut prefix), quota);
        }
    }
    if cover.is_complete() {
        cover.words()
    } else {
        best
    }
}

/// Replaces the words of a complete cover by shorter ones, until its work reaches `end`.
pub(super) fn shorten(cover: &mut Cover, end: u64, widest: u64) {
    let mut idle_rounds = 0;
    while idle_rounds < IDLE_ROUNDS {
        idle_rounds += 1;
        for slot in cover.slots() {
            if cover.work() >= end {
                return;
            }
            let mut word = cover.remove(slot);
            if cover.is_complete() {
                continue;
            }
            let kept = [
                0,
                random_prefix(cover, &word).len(),
                word.len().saturating_sub(3),
            ];
            let quota = random_quota(cover, widest);
            for kept in kept {
                if let Some(shorter) = shorter(cover, &word, kept, quota) {
                    (word, idle_rounds) = (shorter, 0);
                }
            }
            cover.add(word);
        }
    }
}

/// A word shorter than `word`, with the same first inputs, that meets all the unmet goals.
fn shorter(cover: &mut Cover, word: &[Input], kept: usize, quota: u64) -> Option<Word> {
    let (_, shortened) = word.split_last()?;
    let finder = &mut cover.finder;
    let grown = finder.grow(shortened.get(..kept)?, shortened.len(), quota, &|_, _| 1.0)?;
    (finder.count(&grown.word) == finder.pending().len()).then_some(grown.word)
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
    (narrowest.max(widest / 64) << doublings).min(widest.max(narrowest))
}
