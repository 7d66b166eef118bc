//! The nodes of the [observations](super::observations), and the edges between them.
//!
//! Nearly all the time goes into following one input from many nodes, so [`Graph::child`] is made
//! to need no search and no branch that is hard to predict. Most nodes have one child, which lies
//! in the node itself. One that has more gets a row of the table, unless that would be mostly
//! empty. Removed nodes and their rows are used again, which keeps the graph in the cache.

use std::hint::select_unpredictable;

use crate::{Input, State};

/// A state of the code, known by the words that lead to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Node(u32);

impl Node {
    /// Where an input leads that was never tested. It is its own child.
    pub(super) const UNTESTED: Self = Self(0);
    /// The node of the empty word.
    pub(super) const ROOT: Self = Self(1);

    /// The basis node of `state`.
    pub(super) fn basis(state: State) -> Self {
        Self(state.index() as u32 + 1)
    }

    pub(super) fn index(self) -> usize {
        self.0 as usize
    }

    /// Itself, unless it is [`Self::UNTESTED`].
    pub(super) fn tested(self) -> Option<Self> {
        (self != Self::UNTESTED).then_some(self)
    }
}

/// The first row of the table, which stays empty.
const EMPTY_ROW: u32 = 0;

/// In place of a row, for a node whose children are too few for one, and have to be searched.
const NO_ROW: u32 = u32::MAX;

/// A node gets a row once it has a child for one input in so many.
const SPARSEST_ROW: usize = 8;

/// No machine has this input.
const NO_INPUT: Input = Input::new(usize::MAX);

/// The way from a node to its children.
#[derive(Clone, Copy)]
struct Down {
    /// Where its row starts in the table.
    row: u32,
    /// Outside the basis, the children also form a list, which starts with the newest.
    newest: Node,
    newest_input: Input,
}

/// The way to a node from its parent.
#[derive(Clone, Copy)]
struct Up {
    parent: Node,
    input: Input,
    older_sibling: Node,
}

const LEAF: Down = Down {
    row: EMPTY_ROW,
    newest: Node::UNTESTED,
    newest_input: NO_INPUT,
};

const ORPHAN: Up = Up {
    parent: Node::UNTESTED,
    input: NO_INPUT,
    older_sibling: Node::UNTESTED,
};

pub(super) struct Graph {
    basis_size: usize,
    inputs: usize,
    downs: Vec<Down>,
    ups: Vec<Up>,
    /// Rows with a child for each input. Each basis node has one.
    table: Vec<Node>,
    spare_nodes: Vec<Node>,
    spare_rows: Vec<u32>,
}

impl Graph {
    /// The basis nodes, with no edges.
    pub(super) fn new(basis_size: usize, inputs: usize) -> Self {
        let down = |index: usize| Down {
            row: (index * inputs) as u32,
            ..LEAF
        };
        Self {
            basis_size,
            inputs,
            downs: (0..=basis_size).map(down).collect(),
            ups: vec![ORPHAN; basis_size + 1],
            table: vec![Node::UNTESTED; (basis_size + 1) * inputs],
            spare_nodes: Vec::new(),
            spare_rows: Vec::new(),
        }
    }

    #[inline]
    pub(super) fn is_basis(&self, node: Node) -> bool {
        (1..=self.basis_size).contains(&node.index())
    }

    /// Where `input` leads from `node`, which may be [`Node::UNTESTED`].
    #[inline(always)]
    pub(super) fn child(&self, node: Node, input: Input) -> Node {
        let down = self.downs[node.index()];
        if down.row == NO_ROW {
            return self.search(node, input);
        }
        let in_row = self.table[down.row as usize + input.index()];
        select_unpredictable(down.newest_input == input, down.newest, in_row)
    }

    /// Where `input` leads from the basis node of `state`.
    #[inline]
    pub(super) fn basis_child(&self, state: State, input: Input) -> Node {
        self.table[Node::basis(state).index() * self.inputs + input.index()]
    }

    #[cold]
    #[inline(never)]
    fn search(&self, node: Node, input: Input) -> Node {
        let found = self.listed(node).find(|&(own, _)| own == input);
        found.map_or(Node::UNTESTED, |(_, child)| child)
    }

    /// Where `word` leads from `node`.
    #[inline]
    pub(super) fn walk(&self, node: Node, word: &[Input]) -> Node {
        word.iter().fold(node, |at, &input| self.child(at, input))
    }

    /// The children of a node outside the basis, the newest first.
    fn listed(&self, node: Node) -> impl Iterator<Item = (Input, Node)> {
        let older = |child: &Node| self.ups[child.index()].older_sibling.tested();
        std::iter::successors(self.downs[node.index()].newest.tested(), older)
            .map(|child| (self.ups[child.index()].input, child))
    }

    /// Calls `visit` with each child of `node` and its input.
    #[inline]
    pub(super) fn for_each_child(&self, node: Node, mut visit: impl FnMut(Input, Node)) {
        if !self.is_basis(node) {
            return (self.listed(node)).for_each(|(input, child)| visit(input, child));
        }
        let row = &self.table[node.index() * self.inputs..][..self.inputs];
        for (input, &child) in row.iter().enumerate() {
            if child != Node::UNTESTED {
                visit(Input::new(input), child);
            }
        }
    }

    /// The steps that lead from the root to `node`, the last first. Each is a node and an input.
    pub(super) fn ancestors(&self, node: Node) -> impl Iterator<Item = (Node, Input)> {
        let parent = |node: Node| {
            let up = &self.ups[node.index()];
            Some((up.parent.tested()?, up.input))
        };
        std::iter::successors(parent(node), move |&(node, _)| parent(node))
    }

    /// A node with no edges. Its index is that of a removed one, or else the next.
    pub(super) fn add(&mut self) -> Node {
        self.spare_nodes.pop().unwrap_or_else(|| {
            self.downs.push(LEAF);
            self.ups.push(ORPHAN);
            Node(self.downs.len() as u32 - 1)
        })
    }

    /// Removes `node`, which is outside the basis, and calls `orphaned` with each of its children
    /// and their inputs, the newest first. It may attach them elsewhere.
    pub(super) fn remove(&mut self, node: Node, mut orphaned: impl FnMut(&mut Self, Input, Node)) {
        let Down { row, newest, .. } = std::mem::replace(&mut self.downs[node.index()], LEAF);
        if row != EMPTY_ROW && row != NO_ROW {
            self.table[row as usize..][..self.inputs].fill(Node::UNTESTED);
            self.spare_rows.push(row);
        }
        let mut next = newest;
        while let Some(child) = next.tested() {
            let up = self.ups[child.index()];
            orphaned(self, up.input, child);
            next = up.older_sibling;
        }
        self.spare_nodes.push(node);
    }

    /// Makes `input` lead from one basis node to another, and returns where it led before. The
    /// target keeps its own parent.
    pub(super) fn redirect(&mut self, source: Node, input: Input, target: Node) -> Node {
        let cell = source.index() * self.inputs + input.index();
        std::mem::replace(&mut self.table[cell], target)
    }

    /// Makes `child` the one of `parent` for `input`, for which that has none.
    #[inline]
    pub(super) fn attach(&mut self, parent: Node, input: Input, child: Node) {
        let Down { row, newest, .. } = self.downs[parent.index()];
        self.ups[child.index()] = Up {
            parent,
            input,
            older_sibling: newest,
        };
        if !self.is_basis(parent) {
            let down = &mut self.downs[parent.index()];
            (down.newest, down.newest_input) = (child, input);
        }
        if row != EMPTY_ROW && row != NO_ROW {
            self.table[row as usize + input.index()] = child;
        } else if newest != Node::UNTESTED {
            self.downs[parent.index()].row = self.row_for(parent).unwrap_or(NO_ROW);
        }
    }

    /// A row with the children of `node`, if they are enough and it can be addressed.
    fn row_for(&mut self, node: Node) -> Option<u32> {
        self.listed(node).nth((self.inputs - 1) / SPARSEST_ROW)?;
        let row = self.spare_rows.pop().or_else(|| {
            let end = u32::try_from(self.table.len() + self.inputs).ok()?;
            self.table.resize(end as usize, Node::UNTESTED);
            Some(end - self.inputs as u32)
        })?;
        let mut table = std::mem::take(&mut self.table);
        for (input, child) in self.listed(node) {
            table[row as usize + input.index()] = child;
        }
        self.table = table;
        Some(row)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::btree_map::{BTreeMap, Entry};

    use super::*;

    #[test]
    fn children_are_those_of_a_map_for_any_width_and_after_nodes_are_used_again() {
        let mut rng = fastrand::Rng::with_seed(1);
        for inputs in [1, 2, 8, 9, 17, 100] {
            let mut graph = Graph::new(2, inputs);
            let mut nodes = vec![Node::ROOT, Node::basis(State::new(1)), graph.add()];
            let mut map = BTreeMap::new();
            for _ in 0..3_000 {
                // Early nodes are chosen most often, so that some have many children.
                let end = rng.usize(1..=nodes.len());
                let (at, input) = (rng.usize(..end), Input::new(rng.usize(..inputs)));
                let node = nodes[at];
                let is_linked = map.values().any(|&child| child == node);
                if !graph.is_basis(node) && !is_linked && rng.u8(..20) == 0 {
                    graph.remove(nodes.remove(at), |_, input, child| {
                        assert_eq!(map.remove(&(node.index(), input)), Some(child));
                    });
                    nodes.insert(2, graph.add());
                } else if let Entry::Vacant(place) = map.entry((node.index(), input)) {
                    let child = graph.add();
                    graph.attach(node, input, child);
                    place.insert(child);
                    nodes.push(child);
                }
            }
            for &node in &nodes {
                for input in (0..inputs).map(Input::new) {
                    let expected = map.get(&(node.index(), input)).copied();
                    assert_eq!(graph.child(node, input).tested(), expected);
                    assert_eq!(graph.child(Node::UNTESTED, input), Node::UNTESTED);
                }
            }
        }
    }
}
