//! Runs two machines side by side, to find the first points at which their languages differ.
//!
//! A word on which two verdicts differ always has a first point where that is decided: one machine
//! can still accept and the other cannot, or the word ends and only one accepts. A breadth-first
//! search of the product automaton finds all these points, each with a shortest word.

use hashbrown::{HashMap, HashSet};

use super::automaton::{Automaton, Effect, Letter, Node};
use super::completion::Completions;

/// The search gives up after it has met this many pairs of nodes.
const MAX_PAIRS: usize = 50_000;

/// The most words that [`differing_words`] gives.
const MAX_WORDS: usize = 10_000;

/// A node of the specification and one of the code.
pub(super) type Pair = (Node, Node);

/// How the code differs at some point.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Difference {
    /// The word ends, and the code has this verdict.
    Verdict(bool),
    /// Only the code can still accept after the letter.
    Lenient,
    /// Only the specification can.
    Strict,
    /// The letter leads to a pair that the search was told to stop at.
    Target,
    /// The code panics with this message, perhaps after the specification has rejected.
    Panic(u32),
}

/// Where the code differs.
#[derive(Clone, Copy)]
pub(super) struct Point {
    /// The place of the pair in [`Product::pairs`].
    pub(super) place: usize,
    /// There is none for a verdict.
    pub(super) letter: Option<Letter>,
    pub(super) difference: Difference,
}

/// One of the two machines.
pub(super) struct Side<'a> {
    pub(super) automaton: &'a Automaton,
    pub(super) accepted: Completions<'a>,
    live: Completions<'a>,
}

impl<'a> Side<'a> {
    pub(super) fn new(automaton: &'a Automaton) -> Self {
        Self {
            automaton,
            accepted: Completions::accepted(automaton),
            live: Completions::accepted_or_open(automaton),
        }
    }

    /// Whether a run that has come to `node` may still be accepted.
    pub(super) fn is_live(&self, node: Node) -> bool {
        self.live.exist(node)
    }
}

/// The part of the product that words reach.
pub(super) struct Product {
    /// Nearest first.
    pub(super) pairs: Vec<Pair>,
    /// Nearest first.
    pub(super) points: Vec<Point>,
    last_steps: Vec<Option<(usize, Letter)>>,
}

impl Product {
    /// Searches up to the pairs in `stops`, and not beyond. There is none if it is too large.
    pub(super) fn new(spec: &Side, code: &Side, stops: &[Pair]) -> Option<Self> {
        let start = (spec.automaton.initial, code.automaton.initial);
        let mut seen = HashSet::<Pair>::from_iter([start]);
        let mut product = Self {
            pairs: vec![start],
            points: Vec::new(),
            last_steps: vec![None],
        };
        for place in 0..MAX_PAIRS {
            let Some(&(declared, node)) = product.pairs.get(place) else {
                return Some(product);
            };
            let mut add = |letter: Option<Letter>, difference: Difference| {
                product.points.push(Point {
                    place,
                    letter,
                    difference,
                });
            };
            // A machine that accepts nothing has to differ somewhere.
            let is_live = place == 0 || spec.is_live(declared) && code.is_live(node);
            let accepted = code.automaton.looks[node].accepted;
            if is_live && accepted != spec.automaton.looks[declared].accepted {
                add(None, Difference::Verdict(accepted));
            }
            for letter in code.automaton.alphabet.letters() {
                let expected = spec.automaton.edge(declared, letter);
                let got = code.automaton.edge(node, letter);
                if let (Some(_), Effect::Panic(message)) = (expected.next, got.effect) {
                    add(Some(letter), Difference::Panic(message));
                }
                let Some(next) = expected.next.zip(got.next) else {
                    continue;
                };
                match (spec.is_live(next.0), code.is_live(next.1)) {
                    (false, true) if is_live => add(Some(letter), Difference::Lenient),
                    (true, false) if is_live => add(Some(letter), Difference::Strict),
                    _ => {}
                }
                if stops.contains(&next) {
                    add(Some(letter), Difference::Target);
                } else if seen.insert(next) {
                    product.pairs.push(next);
                    product.last_steps.push(Some((place, letter)));
                }
            }
        }
        None
    }

    /// A shortest word to a point, with its letter.
    pub(super) fn word_to(&self, point: Point) -> Vec<Letter> {
        let mut word = self.word_to_pair(point.place);
        word.extend(point.letter);
        word
    }

    fn word_to_pair(&self, place: usize) -> Vec<Letter> {
        let earlier = |&(place, _): &(usize, Letter)| self.last_steps[place];
        let steps = std::iter::successors(self.last_steps[place], earlier);
        let mut word: Vec<Letter> = steps.map(|(_, letter)| letter).collect();
        word.reverse();
        word
    }

    /// That word, and then a shortest rest that only one machine accepts. There is none if every
    /// such rest takes a cell of which nothing is known.
    pub(super) fn word_through(
        &self,
        point: Point,
        spec: &Side,
        code: &Side,
    ) -> Option<Vec<Letter>> {
        let mut word = self.word_to(point);
        let accepting = match point.difference {
            Difference::Lenient => code,
            Difference::Strict => spec,
            _ => return Some(word),
        };
        let end = accepting
            .automaton
            .walk(accepting.automaton.initial, &word)?;
        word.extend(accepting.accepted.word(end)?);
        Some(word)
    }
}

/// A word for each point at which the languages of two automata first differ, nearest first. Each
/// class of `code` must lie within one of `spec`.
pub(crate) fn differing_words(spec: &Automaton, code: &Automaton) -> Vec<Vec<Letter>> {
    let (spec, code) = (Side::new(spec), Side::new(code));
    let Some(product) = Product::new(&spec, &code, &[]) else {
        return Vec::new();
    };
    let points = product.points.iter();
    let words = points.filter_map(|&point| product.word_through(point, &spec, &code));
    words.take(MAX_WORDS).collect()
}

/// For each node of `code` that has one, a shortest word to it after which `spec` can still accept.
pub(crate) fn agreed_words(spec: &Automaton, code: &Automaton) -> HashMap<Node, Vec<Letter>> {
    let (spec, code, mut words) = (Side::new(spec), Side::new(code), HashMap::new());
    if let Some(product) = Product::new(&spec, &code, &[]) {
        for (place, &(declared, node)) in product.pairs.iter().enumerate() {
            if spec.accepted.exist(declared) {
                let word = || product.word_to_pair(place);
                words.entry(node).or_insert_with(word);
            }
        }
    }
    words
}
