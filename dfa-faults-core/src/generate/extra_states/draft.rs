//! A suite in the making, and the cheapest way to add a test to it.
//!
//! Where tests are stepwise, a word loses nothing by growing. So a test need not start a new word:
//! it can go on from the end of one that is proved to end at the right node, or near it.

use super::observations::{Node, Observations};
use super::proof;
use super::quotient::{OVER, Quotient};
use crate::problem::view::Cell;
use crate::{Input, State, Word};

/// What a suite costs: its inputs, and one more for each word.
pub(super) fn cost(words: &[Word]) -> usize {
    words.iter().map(|word| word.len() + 1).sum()
}

pub(super) struct Draft<'q> {
    pub(super) observations: Observations<'q>,
    pub(super) words: Vec<Word>,
    /// For each node, the words that end there and may grow.
    word_ends: Vec<Vec<usize>>,
    /// The cells that lead to each state.
    sources: Vec<Vec<Cell>>,
    /// No word grows past this length.
    max_len: usize,
    /// The word that was written last.
    latest: usize,
}

/// How to get to a node: by `inputs` after a word that ends at a node, or else from the start.
struct Approach {
    word_end: Option<(Node, usize)>,
    inputs: Word,
}

impl<'q> Draft<'q> {
    pub(super) fn new(quotient: &'q Quotient, words: Vec<Word>, max_len: usize) -> Self {
        let mut sources = vec![Vec::new(); quotient.size()];
        for (q, a) in quotient.cells() {
            let next = quotient.edge(q, a).next;
            if next != OVER && next != q {
                sources[next.index()].push((q, a));
            }
        }
        let mut draft = Self {
            observations: Observations::new(quotient, quotient.state_cover()),
            words,
            word_ends: Vec::new(),
            sources,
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

    pub(super) fn has_word_end(&self, node: Node) -> bool {
        self.word_ends
            .get(node.index())
            .is_some_and(|t| !t.is_empty())
    }

    /// What it costs to bring a word to `node`.
    pub(super) fn access_cost(&mut self, node: Node) -> usize {
        let approach = self.approach(node, 1);
        approach.inputs.len() + usize::from(approach.word_end.is_none())
    }

    /// Sees to it that a test looks at the code after `inputs` from `node`.
    pub(super) fn add(&mut self, mut node: Node, mut inputs: &[Input]) {
        while let Some(child) = inputs
            .first()
            .and_then(|&a| self.observations.child(node, a))
        {
            (node, inputs) = (child, &inputs[1..]);
        }
        if inputs.is_empty() && self.observations.is_observed(node) {
            return;
        }
        let mut approach = self.approach(node, inputs.len());
        approach.inputs.extend(inputs);
        let (start, word) = match approach.word_end {
            Some((start, word)) => {
                self.word_ends[start.index()].retain(|&other| other != word);
                (start, word)
            }
            None => {
                self.words.push(Word::new());
                (Node::ROOT, self.words.len() - 1)
            }
        };
        let end = self.observations.record(start, &approach.inputs);
        self.words[word].extend(approach.inputs);
        self.note_word_end(end, word);
        self.latest = word;
    }

    /// Folds a cell that is proved to converge.
    pub(super) fn fold(&mut self, cell: Cell) {
        let word_ends = &mut self.word_ends;
        (self.observations).fold(cell, |from, into| move_word_ends(word_ends, from, into));
    }

    /// Folds every cell that the words already prove to converge.
    pub(super) fn fold_proved(&mut self) {
        let word_ends = &mut self.word_ends;
        proof::fold_proved(&mut self.observations, |from, into| {
            move_word_ends(word_ends, from, into);
        });
    }

    fn note_word_end(&mut self, node: Node, word: usize) {
        let grows =
            self.observations.quotient.is_stepwise() && self.observations.state(node) != OVER;
        if grows && self.words[word].len() < self.max_len {
            word_ends_at(&mut self.word_ends, node).push(word);
        }
    }

    /// The cheapest way to `goal` that leaves room for `room` more inputs.
    fn approach(&mut self, goal: Node, room: usize) -> Approach {
        let observations = &self.observations;
        let route = observations.route(goal);
        // Breadth first and backwards: a node, its distance, and its step towards the goal, which
        // is an earlier entry and an input.
        let mut found = vec![(goal, 0, None::<(usize, Input)>)];
        let mut seen = vec![false; observations.quotient.size()];
        let (mut next, mut work) = (0, 16);
        let mut approach = None;
        while let Some(&(node, distance, _)) = found.get(next) {
            let fits = |&&word: &&usize| self.words[word].len() + distance + room <= self.max_len;
            let word_ends = self.word_ends.get(node.index());
            if let Some(&word) = word_ends.and_then(|word_ends| word_ends.iter().rev().find(fits)) {
                let steps = std::iter::successors(found[next].2, |&(i, _)| found[i].2);
                approach = Some(Approach {
                    word_end: Some((node, word)),
                    inputs: steps.map(|(_, input)| input).collect(),
                });
                break;
            }
            if distance < route.len() && observations.quotient.is_stepwise() {
                let mut visit =
                    |(node, input)| found.push((node, distance + 1, Some((next, input))));
                if observations.is_basis(node) {
                    let sources = &self.sources[node.index()];
                    work += sources.len() as u64;
                    for &(q, a) in sources {
                        if !observations.is_open((q, a)) && first_visit(&mut seen, q) {
                            visit((Node::basis(q), a));
                        }
                    }
                } else {
                    observations.parent(node).into_iter().for_each(visit);
                }
            }
            next += 1;
        }
        self.observations.work += work + 2 * next as u64;
        approach.unwrap_or(Approach {
            word_end: None,
            inputs: route,
        })
    }
}

fn first_visit(seen: &mut [bool], state: State) -> bool {
    !std::mem::replace(&mut seen[state.index()], true)
}

fn word_ends_at(word_ends: &mut Vec<Vec<usize>>, node: Node) -> &mut Vec<usize> {
    if word_ends.len() <= node.index() {
        word_ends.resize_with(node.index() + 1, Vec::new);
    }
    &mut word_ends[node.index()]
}

fn move_word_ends(word_ends: &mut Vec<Vec<usize>>, from: Node, into: Node) {
    if let Some(moved) = word_ends.get_mut(from.index()).map(std::mem::take) {
        word_ends_at(word_ends, into).extend(moved);
    }
}
