//! What is known of any code that passes some words.
//!
//! The words form a tree, in which each node stands for the state of the code after a prefix. One
//! node for each state of the machine belongs to the *basis*. When a node is proved to behave as
//! a basis node does, it is *folded* into it, and each inherits what was seen after the other. So
//! the graph is always the basis, the proved transitions between its nodes, and finite trees that
//! hang from the other transitions.
//!
//! Two nodes are *apart* when one word was tested after both, and no result satisfies both tests.
//! They are then different states of the code.

use hashbrown::HashMap;

use super::apartness::{self, Walk};
use super::common::CommonTest;
use super::entry::Entry;
use super::graph::{Graph, Node};
use super::quotient::{OVER, Quotient};
use crate::problem::view::Cell;
use crate::{Input, State, Word};

/// In a basis of more nodes than this, it pays to remember a node's unseparated ones.
const LARGE_BASIS: usize = 128;

/// The most that are remembered for one node, which bounds the memory.
const MOST_REMEMBERED: usize = 64;

pub(super) struct Observations<'q> {
    pub(super) quotient: &'q Quotient,
    graph: Graph,
    /// One for each node.
    entries: Vec<Entry>,
    /// So many of the first basis nodes are known to be observed.
    observed_in_basis: usize,
    /// For some nodes that have a [`Entry::last_unseparated`], all the basis nodes from which they
    /// were then not apart. Nodes that are apart stay so.
    remembered: HashMap<Node, Vec<Node>>,
    /// For each state, perhaps a test that many of its nodes have. Empty if no state has one.
    common: Vec<Option<CommonTest>>,
    walk: Walk,
    /// A list of nodes that [`Self::is_separated`] keeps from call to call.
    spare: Vec<Node>,
    /// The cells that were folded, in order.
    pub(super) folded: Vec<Cell>,
    /// Steps taken so far.
    pub(super) work: u64,
}

impl<'q> Observations<'q> {
    /// Nothing observed yet, with the basis that the tree of cells `cover` reaches.
    pub(super) fn new(quotient: &'q Quotient, cover: &[Cell]) -> Self {
        let mut graph = Graph::new(quotient.size(), quotient.input_count());
        let states = [OVER].into_iter().chain(quotient.states());
        let mut entries: Vec<Entry> = states.map(Entry::new).collect();
        for &(q, a) in cover {
            graph.attach(Node::basis(q), a, Node::basis(quotient.edge(q, a).next));
        }
        for sink in quotient.known_sinks().map(Node::basis) {
            entries[sink.index()].observe(quotient);
            for a in quotient.inputs() {
                graph.redirect(sink, a, sink);
            }
        }
        Self {
            quotient,
            graph,
            entries,
            observed_in_basis: 0,
            remembered: HashMap::new(),
            common: Vec::new(),
            walk: Walk::default(),
            spare: Vec::new(),
            folded: Vec::new(),
            work: 0,
        }
    }

    pub(super) fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The state of the machine at `node`.
    #[inline]
    pub(super) fn state(&self, node: Node) -> State {
        self.entries[node.index()].state
    }

    #[inline]
    pub(super) fn is_basis(&self, node: Node) -> bool {
        self.graph.is_basis(node)
    }

    /// Whether a test looks at the code at `node`. None does at [`Node::UNTESTED`].
    #[inline]
    pub(super) fn is_observed(&self, node: Node) -> bool {
        self.entries[node.index()].observed
    }

    /// Names for each state a word that many of its nodes have, or will have. This only saves time.
    pub(super) fn expect_in_common(&mut self, words: &[Option<Word>]) {
        let test = |word: &Option<Word>| word.clone().map(CommonTest::new);
        self.common = words.iter().map(test).collect();
    }

    /// Whether `node` is known to be apart from every basis node that it can be.
    pub(super) fn is_identified(&self, node: Node) -> bool {
        self.entries[node.index()].identified
    }

    /// Whether `cell` is yet to be proved to lead to a basis node, or to end the test. An
    /// unspecified cell needs no proof.
    #[inline]
    pub(super) fn is_open(&self, (state, input): Cell) -> bool {
        let child = self.graph.child(Node::basis(state), input).tested();
        let is_unproved = |child| !self.is_basis(child) && self.state(child) != OVER;
        child.is_none_or(is_unproved) && self.quotient.is_specified((state, input))
    }

    /// The length of the [way](Graph::ancestors) to `node`, given the quotient's own state cover.
    pub(super) fn route_length(&self, node: Node) -> usize {
        let ancestors = self.graph.ancestors(node).map(|(parent, _)| parent);
        let mut nodes = [node].into_iter().chain(ancestors).enumerate();
        let in_basis = nodes.find(|&(_, node)| self.is_basis(node));
        in_basis.map_or(0, |(steps, node)| {
            steps + self.quotient.distance(self.state(node))
        })
    }

    /// The child of `node`, made if need be. Where tests are stepwise a child says that its
    /// transition was observed, so only [`Self::record`] may make one.
    #[inline]
    pub(super) fn descend(&mut self, node: Node, input: Input) -> Node {
        self.graph.child(node, input).tested().unwrap_or_else(|| {
            let entry = Entry::new(self.quotient.edge(self.state(node), input).next);
            let child = self.graph.add();
            match self.entries.get_mut(child.index()) {
                Some(removed) => *removed = entry,
                None => self.entries.push(entry),
            }
            self.graph.attach(node, input, child);
            child
        })
    }

    /// Notes that a test goes on from `node` with `inputs`, and returns the node where it ends.
    pub(super) fn record(&mut self, mut node: Node, inputs: &[Input]) -> Node {
        self.work += 8 + 4 * inputs.len() as u64;
        for &input in inputs {
            if self.state(node) == OVER {
                break;
            }
            if self.quotient.is_stepwise() {
                self.entries[node.index()].observe(self.quotient);
            }
            node = self.descend(node, input);
        }
        self.entries[node.index()].observe(self.quotient);
        node
    }

    /// Notes that the open `cell`, which has a child, leads to the basis node of its target.
    /// Calls `merged` with each node that ceases to exist, and the one that takes its place.
    pub(super) fn fold(&mut self, (state, input): Cell, mut merged: impl FnMut(Node, Node)) {
        self.folded.push((state, input));
        let target = Node::basis(self.quotient.edge(state, input).next);
        let mut next = Some((
            self.graph.redirect(Node::basis(state), input, target),
            target,
        ));
        let mut later = Vec::new();
        while let Some((from, into)) = next.take().or_else(|| later.pop()) {
            self.work += 8;
            merged(from, into);
            let gone = self.entries[from.index()];
            self.forget(from);
            let heir = &mut self.entries[into.index()];
            heir.identified |= gone.identified;
            if gone.observed {
                heir.observe(self.quotient);
            }
            self.graph.remove(from, |graph, input, child| {
                match graph.child(into, input).tested() {
                    Some(other) => later.extend(next.replace((child, other))),
                    None => graph.attach(into, input, child),
                }
            });
        }
    }

    /// Sets `unseparated` to the nodes of the basis and of `others` from which `node` could be
    /// apart, but is not yet. A basis node may be asked about only before the first fold, and a
    /// known sink never.
    pub(super) fn find_unseparated(
        &mut self,
        node: Node,
        others: &[Node],
        unseparated: &mut Vec<Node>,
    ) {
        let (quotient, own) = (self.quotient, self.entries[node.index()]);
        let separable = quotient.separable_from(own.state);
        unseparated.clear();
        if let Some(remembered) = self.forget(node).filter(|_| !own.identified) {
            let looks_alike = |other: &Node| !own.looks_unlike(self.entries[other.index()]);
            unseparated.extend(remembered.into_iter().filter(looks_alike));
        } else if !own.identified {
            self.work += quotient.size() as u64;
            self.find_rivals_in_basis(node, unseparated);
        }
        self.work += 8;
        for &other in others.iter().filter(|&&other| !self.graph.is_basis(other)) {
            self.work += 1;
            let entry = self.entries[other.index()];
            if separable(entry.state) && !own.looks_unlike(entry) {
                unseparated.push(other);
            }
        }
        self.drop_apart_below(node, unseparated);

        let in_basis = unseparated.first().filter(|&&first| self.is_basis(first));
        let last_unseparated = in_basis.map_or(OVER, |&first| self.state(first));
        let entry = &mut self.entries[node.index()];
        (entry.identified, entry.last_unseparated) = (in_basis.is_none(), last_unseparated);
    }

    /// Sets `nodes`, which is empty, to the basis nodes that are separable from `node`, and that
    /// neither a look at both nor a common test has told from it.
    fn find_rivals_in_basis(&mut self, node: Node, nodes: &mut Vec<Node>) {
        let (quotient, own) = (self.quotient, self.entries[node.index()]);
        let known = (quotient, &self.graph, self.entries.as_slice());
        if let Some(Some(test)) = self.common.get_mut(own.state.index())
            && let Some(rivals) = test.rivals_of(known, &mut self.walk, node)
        {
            let looks_alike = |other: &&Node| !own.looks_unlike(self.entries[other.index()]);
            return nodes.extend(rivals.iter().filter(looks_alike));
        }
        let basis = &self.entries[Node::ROOT.index()..][..quotient.size()];
        let observed = basis[self.observed_in_basis..]
            .iter()
            .take_while(|e| e.observed);
        self.observed_in_basis += observed.count();
        if own.observed
            && self.observed_in_basis == basis.len()
            && let Some(rivals) = quotient.others_with_label_of(own.state)
        {
            for states in rivals {
                nodes.extend(states.iter().map(|&q| Node::basis(q)));
            }
            return;
        }
        apartness::find_alike_in_basis(quotient, &self.entries, own, nodes);
    }

    /// Whether there are no [unseparated](Self::find_unseparated) nodes. A second "no" is quick.
    pub(super) fn is_separated(&mut self, node: Node, others: &[Node]) -> bool {
        let mut nodes = std::mem::take(&mut self.spare);
        let last = self.entries[node.index()].last_unseparated;
        nodes.clear();
        if last != OVER {
            nodes.push(Node::basis(last));
            self.drop_apart(node, &mut nodes);
        }
        if nodes.is_empty() {
            self.find_unseparated(node, others, &mut nodes);
            let in_basis = &nodes[..nodes.partition_point(|&other| self.is_basis(other))];
            if self.quotient.size() > LARGE_BASIS && (1..=MOST_REMEMBERED).contains(&in_basis.len())
            {
                self.remembered.insert(node, in_basis.to_vec());
            }
        }
        self.spare = nodes;
        self.spare.is_empty()
    }

    /// Takes what is remembered of `node`.
    #[inline]
    fn forget(&mut self, node: Node) -> Option<Vec<Node>> {
        let may_have = self.entries[node.index()].last_unseparated != OVER;
        may_have.then(|| self.remembered.remove(&node))?
    }

    /// Removes from `nodes` those that are apart from `node`.
    pub(super) fn drop_apart(&mut self, node: Node, nodes: &mut Vec<Node>) {
        let own = self.entries[node.index()];
        nodes.retain(|other| !own.looks_unlike(self.entries[other.index()]));
        self.drop_apart_below(node, nodes);
    }

    /// Removes from `nodes` those that a word of one input or more sets apart from `node`.
    fn drop_apart_below(&mut self, node: Node, nodes: &mut Vec<Node>) {
        self.work += self
            .walk
            .drop_apart((self.quotient, &self.graph, &self.entries), node, nodes);
    }
}
