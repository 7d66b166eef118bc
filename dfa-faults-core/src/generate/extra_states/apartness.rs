//! Finds which of many nodes are apart from one, by walking the tree below that one once, depth
//! first, and following it from all the others together.

use std::ops::Range;

use super::entry::Entry;
use super::graph::{Graph, Node};
use super::quotient::{OVER, Quotient};
use crate::{Input, State};

/// The machine, and what tests have seen of the code: the nodes, and the entry of each.
pub(super) type Known<'a> = (&'a Quotient, &'a Graph, &'a [Entry]);

/// Where the walk has led from one of the other nodes.
#[derive(Clone, Copy)]
struct Cursor {
    /// Which of them it has come from.
    origin: u32,
    node: Node,
}

/// A node on the current branch that has children left to visit.
struct Frame {
    state: State,
    /// Where its children start among [`Walk::children`].
    first_child: usize,
    /// Its part of [`Walk::cursors`].
    cursors: Range<usize>,
    /// The work that is counted for each child.
    work: u64,
    /// How many of the others were not yet apart when its cursors were last sifted.
    left: usize,
}

/// Holds the buffers that are kept from walk to walk.
#[derive(Default)]
pub(super) struct Walk {
    frames: Vec<Frame>,
    children: Vec<(Input, Node)>,
    cursors: Vec<Cursor>,
    /// One for each of the other nodes.
    is_apart: Vec<bool>,
}

impl Walk {
    /// Removes from `others` those that a word of one input or more sets apart from `node`.
    /// Returns the work that this counts as.
    pub(super) fn drop_apart(
        &mut self,
        known @ (_, graph, entries): Known,
        node: Node,
        others: &mut Vec<Node>,
    ) -> u64 {
        if others.is_empty() {
            return 0;
        }
        let (mut left, mut work) = (others.len(), 24);
        self.start(others);
        self.enter(graph, (node, entries[node.index()].state), 0..left, left);
        while let Some(frame) = self.frames.last_mut().filter(|_| left > 0) {
            work += frame.work;
            let is_apart = self.is_apart.as_mut_slice();
            if frame.left != left {
                let is_left = |_, cursor: Cursor| !is_apart[cursor.origin as usize];
                let count = sift(&mut self.cursors[frame.cursors.clone()], is_left);
                (frame.cursors.end, frame.left) = (frame.cursors.start + count, left);
            }
            let (input, child) = self.children.pop().expect("a frame has a child");
            let (state, mut range) = (frame.state, frame.cursors.clone());
            // The last child takes over the cursors, so that a chain needs no more room.
            if self.children.len() == frame.first_child {
                self.frames.pop();
            } else {
                self.cursors.truncate(range.end);
                self.cursors.extend_from_within(range.clone());
                range = range.end..self.cursors.len();
            }

            let own = entries[child.index()];
            let cursors = &mut self.cursors[range.clone()];
            let (count, apart) = advance(known, (state, input, own), cursors, is_apart);
            left -= apart;
            if count > 0 {
                let range = range.start..range.start + count;
                self.enter(graph, (child, own.state), range, left);
            }
        }
        let count = match left {
            0 => 0,
            _ => sift(others, |index, _| !self.is_apart[index]),
        };
        others.truncate(count);
        work
    }

    /// Removes from `others` those that `word`, which is tested after `node`, sets apart from it
    /// after one input or more.
    pub(super) fn drop_apart_by(
        &mut self,
        known @ (_, graph, entries): Known,
        mut node: Node,
        word: &[Input],
        others: &mut Vec<Node>,
    ) {
        self.start(others);
        let mut count = others.len();
        for &input in word {
            let state = entries[node.index()].state;
            node = graph.child(node, input);
            let step = (state, input, entries[node.index()]);
            (count, _) = advance(known, step, &mut self.cursors[..count], &mut self.is_apart);
        }
        let count = sift(others, |index, _| !self.is_apart[index]);
        others.truncate(count);
    }

    fn start(&mut self, others: &[Node]) {
        self.frames.clear();
        self.children.clear();
        self.is_apart.clear();
        self.is_apart.resize(others.len(), false);
        self.cursors.clear();
        let cursor = |(origin, &node): (usize, &Node)| Cursor {
            origin: origin as u32,
            node,
        };
        self.cursors.extend(others.iter().enumerate().map(cursor));
    }

    #[inline]
    fn enter(
        &mut self,
        graph: &Graph,
        (node, state): (Node, State),
        cursors: Range<usize>,
        left: usize,
    ) {
        let first_child = self.children.len();
        graph.for_each_child(node, |input, child| self.children.push((input, child)));
        if self.children.len() > first_child {
            self.frames.push(Frame {
                state,
                first_child,
                work: 4 + cursors.len() as u64,
                cursors,
                left,
            });
        }
    }
}

/// Sets `nodes` to the basis nodes that are separable from `own`, and that no look at both has told
/// from it.
pub(super) fn find_alike_in_basis(
    quotient: &Quotient,
    entries: &[Entry],
    own: Entry,
    nodes: &mut Vec<Node>,
) {
    let (separable, mut count) = (quotient.separable_from(own.state), 0);
    nodes.resize(quotient.size(), Node::UNTESTED);
    for entry in &entries[Node::ROOT.index()..][..quotient.size()] {
        nodes[count] = Node::basis(entry.state);
        count += usize::from(separable(entry.state) & !own.looks_unlike(*entry));
    }
    nodes.truncate(count);
}

/// Takes from each of `cursors` the step by which the walk goes from `state` to `own`. Moves those
/// that may yet come apart to the front. Returns how many they are, and how many have come apart.
#[inline]
fn advance(
    known @ (quotient, ..): Known,
    step @ (.., own): (State, Input, Entry),
    cursors: &mut [Cursor],
    is_apart: &mut [bool],
) -> (usize, usize) {
    if quotient.is_reduced() && own.state != OVER {
        let separable = |q| (q != own.state) & (q != OVER);
        advance_given(known, step, cursors, is_apart, separable)
    } else {
        let separable = quotient.separable_from(own.state);
        advance_given(known, step, cursors, is_apart, separable)
    }
}

/// The same, given which states are separable from the new one.
// In a function of its own, the loop keeps its tables in registers.
#[inline(never)]
fn advance_given(
    (quotient, graph, entries): Known,
    (state, input, own): (State, Input, Entry),
    cursors: &mut [Cursor],
    is_apart: &mut [bool],
    separable: impl Fn(State) -> bool,
) -> (usize, usize) {
    let (column, expected) = (quotient.column(input), quotient.expected(state, input));
    let (mut count, mut apart) = (0, 0);
    // Chance decides each of these conditions, so none is a branch.
    for index in 0..cursors.len() {
        let Cursor { origin, node } = cursors[index];
        let theirs = column[entries[node.index()].state.index()];
        let node = graph.child(node, input);
        let is_tested = node != Node::UNTESTED;
        let differs = expected.rules_out(theirs.label) | own.looks_unlike(entries[node.index()]);
        is_apart[origin as usize] = is_tested & differs;
        apart += usize::from(is_tested & differs);
        cursors[count] = Cursor { origin, node };
        count += usize::from(is_tested & !differs & separable(theirs.next));
    }
    (count, apart)
}

/// Moves the items to `keep` to the front, in order and without a branch, and counts them.
#[inline]
fn sift<T: Copy>(items: &mut [T], keep: impl Fn(usize, T) -> bool) -> usize {
    let mut count = 0;
    for index in 0..items.len() {
        let item = items[index];
        items[count] = item;
        count += usize::from(keep(index, item));
    }
    count
}
