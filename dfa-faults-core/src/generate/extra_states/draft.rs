//! A suite in the making, and the cheapest way to add a test to it.
//!
//! Where tests are stepwise, a word loses nothing by growing. So a test need not start a new word:
//! it can go on from the end of one that is proved to end at the right node, or near it.

use super::graph::Node;
use super::observations::Observations;
use super::proof;
use super::quotient::{OVER, Quotient};
use super::word_ends::WordEnds;
use crate::problem::view::Cell;
use crate::{Input, Word};

/// What a suite costs: its inputs, and one more for each word.
pub(super) fn cost(words: &[Word]) -> usize {
    words.iter().map(|word| word.len() + 1).sum()
}

pub(super) struct Draft<'q> {
    pub(super) observations: Observations<'q>,
    pub(super) words: Vec<Word>,
    word_ends: WordEnds,
    /// The nodes that [`Self::approach`] has found, in order.
    found: Vec<Found>,
    /// For each state, whether its basis node is among them. All are false between searches.
    seen: Vec<bool>,
    /// No word grows past this length.
    max_len: usize,
    /// The word that was written last.
    latest: usize,
}

/// A node from which a search backwards has found the way to its goal.
#[derive(Clone, Copy)]
struct Found {
    node: Node,
    distance: usize,
    /// Its step towards the goal: the index of an earlier one, and an input.
    step: Option<(usize, Input)>,
}

/// How to get to a node.
enum Approach {
    /// By its route, which has so many inputs.
    Afresh(usize),
    /// After a word, from the node where that ends, which has this index among those found.
    After { word: usize, found: usize },
}

impl<'q> Draft<'q> {
    pub(super) fn new(quotient: &'q Quotient, words: Vec<Word>, max_len: usize) -> Self {
        let mut draft = Self {
            observations: Observations::new(quotient, quotient.state_cover()),
            words,
            word_ends: WordEnds::new(quotient),
            found: Vec::new(),
            seen: vec![false; quotient.size()],
            max_len,
            latest: 0,
        };
        for word in 0..draft.words.len() {
            let end = draft.observations.record(Node::ROOT, &draft.words[word]);
            draft.note_word_end(end, word);
        }
        draft
    }

    pub(super) fn latest(&self) -> &[Input] {
        self.words.get(self.latest).map_or(&[], Vec::as_slice)
    }

    pub(super) fn word_ends(&self) -> &WordEnds {
        &self.word_ends
    }

    /// What it costs to bring a word to `node`.
    pub(super) fn access_cost(&mut self, node: Node) -> usize {
        match self.approach(node, 1) {
            Approach::Afresh(length) => length + 1,
            Approach::After { found, .. } => self.found[found].distance,
        }
    }

    /// Sees to it that a test looks at the code after `inputs` from `node`.
    pub(super) fn add(&mut self, mut node: Node, mut inputs: &[Input]) {
        let graph = self.observations.graph();
        while let Some(child) = inputs.first().and_then(|&a| graph.child(node, a).tested()) {
            (node, inputs) = (child, &inputs[1..]);
        }
        if inputs.is_empty() && self.observations.is_observed(node) {
            return;
        }
        let (start, word, written) = match self.approach(node, inputs.len()) {
            Approach::After { word, found } => {
                let Found { node, step, .. } = self.found[found];
                let written = self.words[word].len();
                let steps = std::iter::successors(step, |&(next, _)| self.found[next].step);
                self.words[word].extend(steps.map(|(_, input)| input));
                self.word_ends.remove(node, word);
                (node, word, written)
            }
            Approach::Afresh(length) => {
                let mut word = Word::with_capacity(length + inputs.len());
                word.extend(self.observations.graph().ancestors(node).map(|(_, a)| a));
                word.reverse();
                self.words.push(word);
                (Node::ROOT, self.words.len() - 1, 0)
            }
        };
        self.words[word].extend(inputs);
        let end = (self.observations).record(start, &self.words[word][written..]);
        self.note_word_end(end, word);
        self.latest = word;
    }

    /// Folds a cell that is proved to converge.
    pub(super) fn fold(&mut self, cell: Cell) {
        let word_ends = &mut self.word_ends;
        (self.observations).fold(cell, |from, into| word_ends.merge(from, into));
    }

    /// Folds every cell that the words already prove to converge.
    pub(super) fn fold_proved(&mut self) {
        let word_ends = &mut self.word_ends;
        proof::fold_proved(&mut self.observations, |from, into| {
            word_ends.merge(from, into);
        });
    }

    fn note_word_end(&mut self, node: Node, word: usize) {
        let grows =
            self.observations.quotient.is_stepwise() && self.observations.state(node) != OVER;
        if grows && self.words[word].len() < self.max_len {
            self.word_ends.add(node, word);
        }
    }

    /// The cheapest way to `goal` that leaves room for `room` more inputs.
    fn approach(&mut self, goal: Node, room: usize) -> Approach {
        let (observations, found) = (&self.observations, &mut self.found);
        let (quotient, length) = (observations.quotient, observations.route_length(goal));
        // Breadth first and backwards.
        found.clear();
        found.push(Found {
            node: goal,
            distance: 0,
            step: None,
        });
        let (mut next, mut work) = (0, 16);
        let mut approach = Approach::Afresh(length);
        while let Some(&Found { node, distance, .. }) = found.get(next) {
            let fits = |&word: &usize| self.words[word].len() + distance + room <= self.max_len;
            if let Some(word) = self.word_ends.at(node).find(fits) {
                approach = Approach::After { word, found: next };
                break;
            }
            if distance < length && quotient.is_stepwise() {
                let mut visit = |(node, input)| {
                    found.push(Found {
                        node,
                        distance: distance + 1,
                        step: Some((next, input)),
                    });
                };
                if observations.is_basis(node) {
                    let sources = quotient.sources(observations.state(node));
                    work += sources.len() as u64;
                    for &(q, a) in sources {
                        let is_proved = observations.graph().basis_child(q, a) == node;
                        if is_proved & !self.seen[q.index()] {
                            self.seen[q.index()] = true;
                            visit((Node::basis(q), a));
                        }
                    }
                } else {
                    observations.graph().ancestors(node).take(1).for_each(visit);
                }
            }
            next += 1;
        }
        for found in found.iter().filter(|f| observations.is_basis(f.node)) {
            self.seen[observations.state(found.node).index()] = false;
        }
        self.observations.work += work + 2 * next as u64;
        approach
    }
}
