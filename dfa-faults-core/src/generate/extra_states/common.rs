//! Saves holding each node of a state against the whole basis anew.
//!
//! In a large machine, most nodes of one state have a test in common. A basis node that it sets
//! apart from one of them is apart from them all, and stays so. So only the few that it leaves need
//! another look. Any word may be named as such a test, since it counts only for nodes that have it.

use super::apartness::{Known, Walk, find_alike_in_basis};
use super::graph::Node;
use crate::Word;

/// While a test leaves more basis nodes than this, it pays to see whether it has set more apart.
const MANY_RIVALS: usize = 64;

/// A word that is tested after many nodes of one state.
pub(super) struct CommonTest {
    word: Word,
    /// The basis nodes that it may not set apart, in order. `None` until a node has had it.
    rivals: Option<Vec<Node>>,
}

impl CommonTest {
    pub(super) fn new(word: Word) -> Self {
        Self { word, rivals: None }
    }

    /// The basis nodes that may not be apart from `node`, which has the state of this test. `None`
    /// unless tests have looked at the node, and after each input of the word from there.
    pub(super) fn rivals_of(
        &mut self,
        known: Known,
        walk: &mut Walk,
        node: Node,
    ) -> Option<&[Node]> {
        let (quotient, graph, entries) = known;
        let observed = |node: Node| entries[node.index()].observed.then_some(node);
        (self.word.iter()).try_fold(observed(node)?, |at, &a| observed(graph.child(at, a)))?;

        let is_new = self.rivals.is_none();
        let rivals = self.rivals.get_or_insert_with(|| {
            let mut rivals = Vec::new();
            find_alike_in_basis(quotient, entries, entries[node.index()], &mut rivals);
            rivals
        });
        if is_new || rivals.len() > MANY_RIVALS {
            walk.drop_apart_by(known, node, &self.word, rivals);
            rivals.shrink_to_fit();
        }
        Some(rivals)
    }
}
