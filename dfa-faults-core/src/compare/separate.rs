//! Words that lead to the nodes of an automaton, and words that tell them apart.

use std::cmp::Reverse;
use std::hash::Hash;

use hashbrown::{HashMap, HashSet};

use super::automaton::{Automaton, Edge, Effect, Letter, Node, Sight};

/// A search gives up after it has met this many points.
const MAX_POINTS: usize = 1_000_000;

/// How many letters may be added to a separating word, so that it tells more nodes apart.
const EXTENSION: usize = 12;

/// A shortest word from one node to each other.
pub(crate) struct Paths {
    /// The nodes that a word reaches, nearest first.
    pub(crate) order: Vec<Node>,
    last_step: Vec<Option<(Node, Letter)>>,
}

impl Paths {
    pub(crate) fn new(automaton: &Automaton, start: Node) -> Self {
        let (mut order, mut last_step) = (vec![start], vec![None; automaton.looks.len()]);
        let mut done = 0;
        while let Some(&node) = order.get(done) {
            for letter in automaton.alphabet.letters() {
                let next = automaton.edge(node, letter).next;
                if let Some(next) = next.filter(|&next| next != start && last_step[next].is_none())
                {
                    last_step[next] = Some((node, letter));
                    order.push(next);
                }
            }
            done += 1;
        }
        Self { order, last_step }
    }

    /// The word to `node`, which is empty if there is none.
    pub(crate) fn to(&self, node: Node) -> Vec<Letter> {
        let steps = std::iter::successors(self.last_step[node], |&(node, _)| self.last_step[node]);
        let mut word: Vec<Letter> = steps.map(|(_, letter)| letter).collect();
        word.reverse();
        word
    }
}

/// What a letter does to a search.
pub(crate) enum Move<P> {
    To(P),
    Found,
    Blocked,
}

/// A shortest word whose last letter is [`Move::Found`].
pub(crate) fn shortest<P: Copy + Eq + Hash>(
    start: P,
    letters: impl Iterator<Item = Letter> + Clone,
    mut step: impl FnMut(P, Letter) -> Move<P>,
) -> Option<Vec<Letter>> {
    let (mut points, mut seen) = (vec![(start, 0, 0)], HashSet::<P>::from_iter([start]));
    for place in 0..MAX_POINTS {
        let (point, ..) = *points.get(place)?;
        for letter in letters.clone() {
            match step(point, letter) {
                Move::To(next) if seen.len() < MAX_POINTS && seen.insert(next) => {
                    points.push((next, place, letter));
                }
                Move::To(_) | Move::Blocked => {}
                Move::Found => {
                    let places = std::iter::successors(Some(place), |&at| Some(points[at].1));
                    let earlier = places.take_while(|&at| at != 0).map(|at| points[at].2);
                    let mut word: Vec<Letter> = [letter].into_iter().chain(earlier).collect();
                    word.reverse();
                    return Some(word);
                }
            }
        }
    }
    None
}

impl Automaton {
    /// A shortest word from `node` whose last edge is `wanted`.
    pub(crate) fn word_to(&self, node: Node, wanted: impl Fn(Edge) -> bool) -> Option<Vec<Letter>> {
        shortest(node, self.alphabet.letters(), |node, letter| {
            match self.edge(node, letter) {
                edge if wanted(edge) => Move::Found,
                edge => edge.next.map_or(Move::Blocked, Move::To),
            }
        })
    }

    /// A shortest word from one node to another, if it has at most `longest` letters.
    pub(crate) fn way_back(&self, from: Node, to: Node, longest: usize) -> Option<Vec<Letter>> {
        let mut depths = HashMap::<Node, usize>::from_iter([(from, 1)]);
        shortest(from, self.alphabet.letters(), |node, letter| {
            let depth = depths[&node];
            match self.edge(node, letter).next {
                Some(next) if next == to => Move::Found,
                Some(next) if depth < longest => {
                    depths.entry(next).or_insert(depth + 1);
                    Move::To(next)
                }
                _ => Move::Blocked,
            }
        })
    }

    /// A shortest word on which two nodes show something different.
    fn separator(&self, a: Node, b: Node) -> Option<Vec<Letter>> {
        if self.looks[a] != self.looks[b] {
            return Some(Vec::new());
        }
        shortest((a, b), self.alphabet.letters(), |(a, b), letter| {
            let (a, b) = (self.edge(a, letter), self.edge(b, letter));
            match a.next.zip(b.next) {
                _ if !self.sight(a).allows(self.sight(b), &|a, b| a == b) => Move::Found,
                Some((a, b)) if a != b => Move::To((a, b)),
                _ => Move::Blocked,
            }
        })
    }

    /// The parts of `block` that show the same on `word`.
    fn split(&self, block: &[Node], word: &[Letter]) -> Vec<Vec<Node>> {
        let (mut places, mut parts) = (HashMap::new(), Vec::<Vec<Node>>::new());
        for &node in block {
            let sights: Vec<Sight> = self.sights(node, word).collect();
            let place = *places.entry(sights).or_insert(parts.len());
            parts.resize_with(parts.len().max(place + 1), Vec::new);
            parts[place].push(node);
        }
        parts
    }

    /// Adds to `word` what separates further nodes of `block` that it has not brought together.
    fn extend(&self, block: &[Node], mut word: Vec<Letter>) -> Vec<Letter> {
        let limit = word.len() + EXTENSION;
        loop {
            let mut parts = self.split(block, &word);
            parts.sort_by_key(|part| Reverse(part.len()));
            let pairs = parts.iter().flat_map(|part| part.array_windows());
            let ends = pairs.filter_map(|&[a, b]| self.walk(a, &word).zip(self.walk(b, &word)));
            let ends = ends.filter(|(a, b)| a != b).take(EXTENSION);
            let longer = ends
                .filter_map(|(a, b)| Some([&word[..], &self.separator(a, b)?].concat()))
                .filter(|longer| longer.len() <= limit && !self.is_open_on(block, longer));
            match longer
                .min_by_key(|longer| (Reverse(self.split(block, longer).len()), longer.len()))
            {
                Some(longer) => word = longer,
                None => return word,
            }
        }
    }

    fn is_open_on(&self, block: &[Node], word: &[Letter]) -> bool {
        let mut sights = block.iter().flat_map(|&node| self.sights(node, word));
        sights.any(|sight| sight.effect == Effect::Open)
    }
}

/// For each node, words that tell it from the others. They are its path in a splitting tree: all
/// nodes have the same first word, those that show the same on it have the same second, and so on.
pub(crate) fn identifiers(automaton: &Automaton) -> Vec<Vec<Vec<Letter>>> {
    let mut words = vec![Vec::new(); automaton.looks.len()];
    let mut blocks: Vec<Vec<Node>> = vec![automaton.nodes().collect()];
    while let Some(block) = blocks.pop() {
        let mut pairs = block.array_windows();
        let Some(word) = pairs.find_map(|&[a, b]| automaton.separator(a, b)) else {
            continue;
        };
        let word = automaton.extend(&block, word);
        block
            .iter()
            .for_each(|&node| words[node].push(word.clone()));
        blocks.extend(automaton.split(&block, &word));
    }
    words
}
