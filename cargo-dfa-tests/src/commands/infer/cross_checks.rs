//! Words that reach each state in other ways than the first: through each cell, round each loop, and
//! on long walks. They show code that depends on more than the variant and the input.

use std::collections::BTreeSet;
use std::iter;

use fastrand::Rng;

use super::known::{Known, Reached, Word};

const SECOND_STEPS: usize = 50_000;
const WALKS: usize = 200;
const WALK_LEN: u32 = 600;
/// Enough to fill a counter of one byte.
const LONGEST_REPEAT: u32 = 300;

pub(super) fn words(known: &Known) -> Vec<Word> {
    let mut rng = Rng::with_seed(0);
    let mut words = second_steps(known, &mut rng);
    words.extend(rounds(known));
    words.extend(iter::repeat_with(|| walk(known, &mut rng)).take(WALKS));
    words
}

/// Each cell followed by each sample, or a random share of those if they are too many.
fn second_steps(known: &Known, rng: &mut Rng) -> Vec<Word> {
    let samples = known.samples;
    let shares = (known.reached.len() * samples * samples).div_ceil(SECOND_STEPS) as u64;
    let mut words = Vec::new();
    for Reached { state, word, .. } in &known.reached {
        for (first, second) in (0..samples).flat_map(|a| (0..samples).map(move |b| (a, b))) {
            if rng.u64(..shares) == 0 && known.after(*state, first).is_some() {
                words.push([word, &[first, second][..]].concat());
            }
        }
    }
    words
}

/// For each pair of states that an input joins, a word that goes round a loop through both.
fn rounds(known: &Known) -> Vec<Word> {
    let (mut words, mut joined) = (Vec::new(), BTreeSet::new());
    for Reached { state, word, .. } in &known.reached {
        for sample in 0..known.samples {
            let next = known.after(*state, sample);
            let is_few = known.samples <= 32;
            let next = next.filter(|&next| joined.insert((*state, next)) || is_few);
            if let Some(back) = next.and_then(|next| known.way(next, *state)) {
                let round = [&[sample], &back[..]].concat();
                words.push([&word[..], &round.repeat(LONGEST_REPEAT as usize)].concat());
            }
            if words.len() == WALKS {
                return words;
            }
        }
    }
    words
}

/// A long word that now and then repeats one input many times. It avoids a state from which no
/// input leads on, since nothing more can be learnt there.
fn walk(known: &Known, rng: &mut Rng) -> Word {
    let mut word = Word::new();
    let mut state = known.reached.first().map(|initial| initial.state);
    let (length, samples) = (rng.u32(1..=WALK_LEN) as usize, known.samples);
    let leads_on = |state| {
        (0..samples).any(|sample| known.after(state, sample).is_some_and(|next| next != state))
    };
    while let Some(from) = state.filter(|_| word.len() < length) {
        let (first, is_bold) = (rng.u32(..samples as u32) as usize, rng.u32(..50) == 0);
        let mut candidates = (first..samples).chain(0..first);
        let sample = candidates
            .find(|&sample| is_bold || known.after(from, sample).is_some_and(leads_on))
            .unwrap_or(first);
        state = known.after(from, sample);
        let loops = state == Some(from) && rng.u32(..20) == 0;
        word.extend(iter::repeat_n(
            sample,
            if loops {
                rng.u32(1..=LONGEST_REPEAT) as usize
            } else {
                1
            },
        ));
    }
    word
}
