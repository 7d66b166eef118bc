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

use super::quotient::{OVER, Quotient};
use crate::problem::view::Cell;
use crate::{Input, State, Word};

/// A state of the code, known by the words that lead to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Node(u32);

impl Node {
    /// The node of the empty word.
    pub(super) const ROOT: Self = Self(0);
    const NONE: Self = Self(u32::MAX);

    /// The basis node of `state`.
    pub(super) fn basis(state: State) -> Self {
        Self(state.index() as u32)
    }

    pub(super) fn index(self) -> usize {
        self.0 as usize
    }

    fn some(self) -> Option<Self> {
        (self != Self::NONE).then_some(self)
    }
}

#[derive(Clone, Copy)]
struct Entry {
    state: State,
    input: Input,
    parent: Node,
    /// Outside the basis, children form a linked list.
    first_child: Node,
    sibling: Node,
    /// The basis node from which this one was last found not to be apart.
    last_unseparated: Node,
    /// Whether a test looks at the code here.
    observed: bool,
    /// Whether it is known to be apart from every basis node that it can be.
    identified: bool,
}

impl Entry {
    fn new(state: State) -> Self {
        Self {
            state,
            input: Input::new(0),
            parent: Node::NONE,
            first_child: Node::NONE,
            sibling: Node::NONE,
            last_unseparated: Node::NONE,
            observed: false,
            identified: false,
        }
    }
}

pub(super) struct Observations<'q> {
    pub(super) quotient: &'q Quotient,
    entries: Vec<Entry>,
    /// The children of the basis nodes, one for each cell.
    table: Vec<Node>,
    /// Steps taken so far.
    pub(super) work: u64,
}

impl<'q> Observations<'q> {
    /// Nothing observed yet, with the basis that the tree of cells `cover` reaches.
    pub(super) fn new(quotient: &'q Quotient, cover: &[Cell]) -> Self {
        let mut observations = Self {
            quotient,
            entries: quotient.states().map(Entry::new).collect(),
            table: vec![Node::NONE; quotient.size() * quotient.input_count()],
            work: 0,
        };
        for &(q, a) in cover {
            observations.attach(Node::basis(q), a, Node::basis(quotient.edge(q, a).next));
        }
        for sink in quotient.known_sinks() {
            observations.entries[sink.index()].observed = true;
            for a in quotient.inputs() {
                observations.table[quotient.index((sink, a))] = Node::basis(sink);
            }
        }
        observations
    }

    /// The state of the machine at `node`.
    pub(super) fn state(&self, node: Node) -> State {
        self.entries[node.index()].state
    }

    pub(super) fn is_basis(&self, node: Node) -> bool {
        node.index() < self.quotient.size()
    }

    pub(super) fn is_observed(&self, node: Node) -> bool {
        self.entries[node.index()].observed
    }

    /// Whether `cell` is yet to be proved to lead to a basis node, or to end the test. An
    /// unspecified cell needs no proof.
    pub(super) fn is_open(&self, (state, input): Cell) -> bool {
        let child = self.child(Node::basis(state), input);
        let is_unproved = |child| !self.is_basis(child) && self.state(child) != OVER;
        child.is_none_or(is_unproved) && self.quotient.is_specified((state, input))
    }

    /// The last step of [`Self::route`].
    pub(super) fn parent(&self, node: Node) -> Option<(Node, Input)> {
        let entry = &self.entries[node.index()];
        Some((entry.parent.some()?, entry.input))
    }

    /// A word that leads to `node`.
    pub(super) fn route(&self, node: Node) -> Word {
        let steps = std::iter::successors(self.parent(node), |&(node, _)| self.parent(node));
        let mut word: Word = steps.map(|(_, input)| input).collect();
        word.reverse();
        word
    }

    #[inline]
    pub(super) fn child(&self, node: Node, input: Input) -> Option<Node> {
        if self.is_basis(node) {
            return self.table[node.index() * self.quotient.input_count() + input.index()].some();
        }
        self.listed_children(node)
            .find(|child| self.entries[child.index()].input == input)
    }

    fn listed_children(&self, node: Node) -> impl Iterator<Item = Node> {
        let first = self.entries[node.index()].first_child.some();
        std::iter::successors(first, |child| self.entries[child.index()].sibling.some())
    }

    fn children(&self, node: Node) -> impl Iterator<Item = Node> {
        let inputs = self.quotient.input_count();
        let row = self.table.chunks(inputs).nth(node.index()).unwrap_or(&[]);
        let row = row.iter().filter_map(|child| child.some());
        row.chain(self.listed_children(node))
    }

    fn attach(&mut self, parent: Node, input: Input, child: Node) {
        let sibling = if self.is_basis(parent) {
            let cell = self.quotient.index((self.state(parent), input));
            self.table[cell] = child;
            Node::NONE
        } else {
            std::mem::replace(&mut self.entries[parent.index()].first_child, child)
        };
        let entry = &mut self.entries[child.index()];
        (entry.parent, entry.input, entry.sibling) = (parent, input, sibling);
    }

    /// The child of `node`, made if need be. Where tests are stepwise a child says that its
    /// transition was observed, so only [`Self::record`] may make one.
    pub(super) fn descend(&mut self, node: Node, input: Input) -> Node {
        self.child(node, input).unwrap_or_else(|| {
            let child = Node(self.entries.len() as u32);
            let state = self.quotient.edge(self.state(node), input).next;
            self.entries.push(Entry::new(state));
            self.attach(node, input, child);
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
            self.entries[node.index()].observed |= self.quotient.is_stepwise();
            node = self.descend(node, input);
        }
        self.entries[node.index()].observed = true;
        node
    }

    /// Notes that the open `cell`, which has a child, leads to the basis node of its target.
    /// Calls `merged` with each node that ceases to exist, and the one that takes its place.
    pub(super) fn fold(&mut self, cell: Cell, mut merged: impl FnMut(Node, Node)) {
        let target = Node::basis(self.quotient.edge(cell.0, cell.1).next);
        let child = std::mem::replace(&mut self.table[self.quotient.index(cell)], target);
        let mut pairs = vec![(child, target)];
        while let Some((from, into)) = pairs.pop() {
            self.work += 8;
            merged(from, into);
            let gone = self.entries[from.index()];
            self.entries[into.index()].observed |= gone.observed;
            self.entries[into.index()].identified |= gone.identified;
            let mut next = gone.first_child;
            while let Some(child) = next.some() {
                let Entry { input, sibling, .. } = self.entries[child.index()];
                match self.child(into, input) {
                    Some(other) => pairs.push((child, other)),
                    None => self.attach(into, input, child),
                }
                next = sibling;
            }
        }
    }

    /// The nodes of the basis and of `others` from which `node` could be apart, but is not yet.
    /// A basis node may be asked about only before the first fold, and a known sink never.
    pub(super) fn unseparated(&mut self, node: Node, others: &[Node]) -> Vec<Node> {
        let entry = self.entries[node.index()];
        let others = others.iter().copied().filter(|&n| !self.is_basis(n));
        let mut unseparated = Vec::new();
        if !entry.identified {
            unseparated.extend(self.quotient.states().map(Node::basis));
        }
        unseparated.extend(others);
        self.work += 8 + unseparated.len() as u64;
        unseparated.retain(|&other| self.quotient.are_separable(entry.state, self.state(other)));
        self.drop_apart(node, &mut unseparated);

        let last_unseparated = unseparated.first().copied().filter(|&n| self.is_basis(n));
        let entry = &mut self.entries[node.index()];
        (entry.identified, entry.last_unseparated) = (
            last_unseparated.is_none(),
            last_unseparated.unwrap_or(Node::NONE),
        );
        unseparated
    }

    /// Whether there are no [unseparated](Self::unseparated) nodes. A second "no" is quick.
    pub(super) fn is_separated(&mut self, node: Node, others: &[Node]) -> bool {
        let mut last = Vec::from_iter(self.entries[node.index()].last_unseparated.some());
        self.drop_apart(node, &mut last);
        last.is_empty() && self.unseparated(node, others).is_empty()
    }

    /// Removes from `unseparated` the nodes that are apart from `node`, by walking the tree below
    /// `node` once and following it from all of them together.
    pub(super) fn drop_apart(&mut self, node: Node, unseparated: &mut Vec<Node>) {
        let quotient = self.quotient;
        let look = |node: Node| {
            let entry = &self.entries[node.index()];
            (entry.observed && entry.state != OVER).then(|| quotient.label(entry.state))
        };
        let differ = |ours, theirs| matches!((ours, look(theirs)), (Some(x), Some(y)) if x != y);
        unseparated.retain(|&other| !differ(look(node), other));
        if unseparated.is_empty() {
            return;
        }

        // A cursor is the index of one of them and where it has got to. The cursors of each node
        // on the current branch lie one after another.
        let mut cursors: Vec<(usize, Node)> = unseparated.iter().copied().enumerate().collect();
        let mut stack = Vec::from_iter(self.children(node).map(|child| (child, 0..cursors.len())));
        let (mut left, mut work) = (unseparated.len(), 24);
        while let Some((child, above)) = stack.pop().filter(|_| left > 0) {
            work += 4 + above.len() as u64;
            cursors.truncate(above.end);
            let Entry { input, parent, .. } = self.entries[child.index()];
            let (ours, seen) = (quotient.edge(self.state(parent), input), look(child));
            let expected = quotient.expected(self.state(parent), input);
            for cursor in above.clone() {
                let (other, at) = cursors[cursor];
                if unseparated[other] == Node::NONE {
                    continue;
                }
                let Some(next) = self.child(at, input) else {
                    continue;
                };
                let theirs = quotient.edge(self.state(at), input);
                if expected.rules_out(theirs.label) || differ(seen, next) {
                    unseparated[other] = Node::NONE;
                    left -= 1;
                } else if quotient.are_separable(ours.next, theirs.next) {
                    cursors.push((other, next));
                }
            }
            if cursors.len() > above.end {
                let below = above.end..cursors.len();
                stack.extend(self.children(child).map(|child| (child, below.clone())));
            }
        }
        self.work += work;
        unseparated.retain(|&other| other != Node::NONE);
    }
}
