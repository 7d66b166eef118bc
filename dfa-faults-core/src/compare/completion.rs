//! The shortest ways from each node of an automaton to the end of an accepted word.

use super::automaton::{Automaton, Edge, Letter, Node};

/// How far each node is from some nodes of interest.
pub(crate) struct Completions<'a> {
    automaton: &'a Automaton,
    distances: Vec<Option<usize>>,
}

impl<'a> Completions<'a> {
    /// The ways to an accepting node.
    pub(crate) fn accepted(automaton: &'a Automaton) -> Self {
        Self::new(automaton, |node| automaton.looks[node].accepted)
    }

    /// The ways to a node that accepts, or has a cell of which nothing is known.
    pub(super) fn accepted_or_open(automaton: &'a Automaton) -> Self {
        Self::new(automaton, |node| {
            automaton.looks[node].accepted || automaton.row(node).contains(&Edge::OPEN)
        })
    }

    /// A breadth-first search, backwards from the nodes for which `is_end` holds.
    fn new(automaton: &'a Automaton, is_end: impl Fn(Node) -> bool) -> Self {
        let mut sources: Vec<Vec<Node>> = vec![Vec::new(); automaton.looks.len()];
        for node in automaton.nodes() {
            for next in automaton.row(node).iter().filter_map(|edge| edge.next) {
                if sources[next].last() != Some(&node) {
                    sources[next].push(node);
                }
            }
        }
        let mut order: Vec<Node> = automaton.nodes().filter(|&node| is_end(node)).collect();
        let mut distances = vec![None; sources.len()];
        order.iter().for_each(|&end| distances[end] = Some(0));
        let mut done = 0;
        while let Some(&node) = order.get(done) {
            for &source in &sources[node] {
                if distances[source].is_none() {
                    distances[source] = distances[node].map(|distance| distance + 1);
                    order.push(source);
                }
            }
            done += 1;
        }
        Self {
            automaton,
            distances,
        }
    }

    /// Whether some word completes a run that has come to `node`.
    pub(crate) fn exist(&self, node: Node) -> bool {
        self.distances[node].is_some()
    }

    /// A shortest such word.
    pub(crate) fn word(&self, node: Node) -> Option<Vec<Letter>> {
        self.word_by(node, |letters| letters[0])
    }

    /// The same, where `choose` picks each letter among those that would do.
    pub(crate) fn word_by(
        &self,
        mut node: Node,
        mut choose: impl FnMut(&[Letter]) -> Letter,
    ) -> Option<Vec<Letter>> {
        let mut word = Vec::new();
        for left in (0..self.distances[node]?).rev() {
            let next = |letter: Letter| self.automaton.edge(node, letter).next;
            let is_nearer =
                |&a: &Letter| next(a).is_some_and(|to| self.distances[to] == Some(left));
            let letters: Vec<Letter> = self
                .automaton
                .alphabet
                .letters()
                .filter(is_nearer)
                .collect();
            let letter = choose(&letters);
            node = next(letter)?;
            word.push(letter);
        }
        Some(word)
    }
}
