//! Words that the specification accepts.
//!
//! The tests of a hypothesis start from what it already knows. If the code rejects the few words
//! that learning began with, as a parser of dates does that takes no year 0, the hypothesis accepts
//! nothing and none of its tests would ever spell a date. These words come from the specification.

use fastrand::Rng;

use super::black_box::{Query, Word};
use super::testing::pick;
use crate::compare::{Automaton, Completions, Letter, Node, Paths};

/// A random walk has at most one of these lengths, before it takes a shortest way to the end.
const LENGTHS: [u32; 3] = [6, 16, 40];

/// One accepted word through each cell, and then random ones without end. There is none if the
/// specification accepts nothing.
pub(super) fn sentences(spec: &Automaton, mut rng: Rng) -> impl Iterator<Item = Query> {
    let (paths, ends) = (Paths::new(spec, spec.initial), Completions::accepted(spec));
    let cells = paths.order.clone().into_iter();
    let mut cells = cells.flat_map(|node| spec.alphabet.letters().map(move |a| (node, a)));
    let words = std::iter::from_fn(move || {
        let through_cell = cells.find_map(|(node, letter)| {
            let end = ends.word(spec.edge(node, letter).next?)?;
            Some([paths.to(node), vec![letter], end].concat())
        });
        through_cell.or_else(|| random(spec, &ends, &mut rng))
    });
    words.map(|word| Query::after(&word, &[]))
}

fn random(spec: &Automaton, ends: &Completions, rng: &mut Rng) -> Option<Word> {
    let (mut word, mut node) = (Word::new(), spec.initial);
    let longest = *pick(rng, &LENGTHS);
    for _ in 0..rng.u32(..=longest) {
        let step = |a: Letter| Some((a, spec.edge(node, a).next.filter(|&to| ends.exist(to))?));
        let steps: Vec<(Letter, Node)> = spec.alphabet.letters().filter_map(step).collect();
        if steps.is_empty() {
            break;
        }
        let &(letter, next) = pick(rng, &steps);
        word.push(letter);
        node = next;
    }
    word.extend(ends.word_by(node, |letters| *pick(rng, letters))?);
    if rng.bool() {
        for letter in &mut word {
            *letter = *pick(rng, spec.alphabet.alike(*letter));
        }
    }
    Some(word)
}
