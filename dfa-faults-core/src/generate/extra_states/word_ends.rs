//! Where the words of a draft end, as far as they may still grow.

use std::hint::select_unpredictable;

use super::graph::Node;
use super::quotient::Quotient;

/// No word.
const NONE: u32 = u32::MAX;

/// In place of an access cost, for a node to which a test can only come from its parent.
const FROM_PARENT: u16 = u16::MAX;

pub(super) struct WordEnds {
    /// For each node, the word that came last to end there. Later nodes have none.
    latest: Vec<u32>,
    /// For each word, the one that came to its node before it.
    earlier: Vec<u32>,
    /// For each node, what it costs to bring a test there.
    access_costs: Vec<u16>,
    /// The same where no word ends, up to the last node of the basis.
    plain_costs: Vec<u16>,
}

impl WordEnds {
    pub(super) fn new(quotient: &Quotient) -> Self {
        let in_basis = quotient.states().map(|q| quotient.distance(q) as u16 + 1);
        let plain_costs: Vec<u16> = [FROM_PARENT].into_iter().chain(in_basis).collect();
        Self {
            latest: vec![NONE; plain_costs.len() + 1],
            earlier: Vec::new(),
            access_costs: [plain_costs.as_slice(), &[FROM_PARENT]].concat(),
            plain_costs,
        }
    }

    /// The words that end at `node`, the latest first.
    #[inline]
    pub(super) fn at(&self, node: Node) -> impl Iterator<Item = usize> {
        let some = |word: &u32| (*word != NONE).then_some(*word as usize);
        let latest = self.latest.get(node.index()).and_then(some);
        std::iter::successors(latest, move |&word| some(&self.earlier[word]))
    }

    /// Whether any word ends at `node`.
    #[inline]
    pub(super) fn is_at(&self, node: Node) -> bool {
        self.access_cost(node, FROM_PARENT) == 0
    }

    /// What it costs to bring a test to `node`, given what it costs by way of its parent.
    #[inline(always)]
    pub(super) fn access_cost(&self, node: Node, from_parent: u16) -> u16 {
        // No word ends at the last node, so it can stand for all later ones.
        let own = self.access_costs[node.index().min(self.access_costs.len() - 1)];
        select_unpredictable(own == FROM_PARENT, from_parent, own)
    }

    /// Notes that `word`, which has no end here yet, ends at `node`.
    pub(super) fn add(&mut self, node: Node, word: usize) {
        if self.earlier.len() <= word {
            self.earlier.resize(word + 1, NONE);
        }
        self.earlier[word] = self.replace_latest(node, word as u32);
    }

    /// Notes that `word` no longer ends at `node`.
    pub(super) fn remove(&mut self, node: Node, word: usize) {
        let later = self.at(node).take_while(|&other| other != word).last();
        match later {
            Some(later) => self.earlier[later] = self.earlier[word],
            None => _ = self.replace_latest(node, self.earlier[word]),
        }
    }

    /// Moves the words that end at `from` to `into`, where they are then the latest.
    #[inline]
    pub(super) fn merge(&mut self, from: Node, into: Node) {
        if let Some(earliest) = self.at(from).last() {
            let latest = self.replace_latest(from, NONE);
            self.earlier[earliest] = self.replace_latest(into, latest);
        }
    }

    fn replace_latest(&mut self, node: Node, word: u32) -> u32 {
        if self.latest.len() <= node.index() + 1 {
            self.latest.resize(node.index() + 2, NONE);
            self.access_costs.resize(node.index() + 2, FROM_PARENT);
        }
        let plain = self.plain_costs.get(node.index()).unwrap_or(&FROM_PARENT);
        self.access_costs[node.index()] = if word == NONE { *plain } else { 0 };
        std::mem::replace(&mut self.latest[node.index()], word)
    }
}
