//! The last step of local search, which cuts needless inputs out of the words.
//!
//! The beam often takes a detour that gains nothing, since a few inputs hardly change a word's
//! score. Here each loop of a word is left out in turn, and each prefix gives way to a shortest one.

use super::cover::Cover;
use crate::problem::view::View;
use crate::{Input, Word};

/// Takes every shortcut that keeps `cover` complete, for at most this much work.
pub(super) fn take_shortcuts(cover: &mut Cover, work: u64) {
    let (view, end) = (cover.finder.view, cover.work() + work);
    for slot in cover.slots() {
        if cover.work() >= end {
            return;
        }
        if shortcuts(view, cover.word(slot)).next().is_none() {
            continue;
        }
        cover.rewrite(slot, |cover, mut word| {
            while let Some(shorter) = first_sufficient(cover, &word, end) {
                word = shorter;
            }
            word
        });
    }
}

/// The first shortcut of `word` that meets all the unmet goals, unless the work reaches `end`.
fn first_sufficient(cover: &mut Cover, word: &[Input], end: u64) -> Option<Word> {
    for shorter in shortcuts(cover.finder.view, word) {
        if cover.work() >= end {
            break;
        }
        if cover.finder.meets_all(&shorter) {
            return Some(shorter);
        }
    }
    None
}

/// Shorter words that join the path of `word` at some state, and go on as it does.
fn shortcuts(view: &View, word: &[Input]) -> impl Iterator<Item = Word> {
    let mut states = vec![view.initial()];
    states.extend(view.cells(word).map(|(q, a)| view.next(q, a)));
    (1..=word.len()).rev().flat_map(move |read| {
        let (state, rest) = (states[read], &word[read..]);
        let starts = (0..read).filter(|&start| states[start] == state);
        let without_loop: Vec<Word> = starts.map(|start| word[..start].to_vec()).collect();
        let direct = Some(view.access(state)).filter(|direct| direct.len() < read);
        (direct.into_iter().chain(without_loop)).map(move |prefix| [&prefix, rest].concat())
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Machine, Observe, State, Transition};

    #[test]
    fn a_shortcut_drops_a_loop_or_takes_the_shortest_way() {
        // The first input goes one state on, and the second leads to the last state.
        let table = [1, 2, 2, 2, 2, 2].map(|q| Transition::to(State::new(q)));
        let machine = Machine::new(State::new(0), vec![false, false, true], table.into());
        let view = View::new(&machine.unwrap(), Observe::Verdict);
        let [on, jump] = [0, 1].map(Input::new);

        let found: Vec<Word> = shortcuts(&view, &[on, on, on]).collect();
        assert_eq!(found, [vec![jump], vec![on, on], vec![jump, on]]);
        assert_eq!(shortcuts(&view, &[jump]).count(), 0);
    }
}
