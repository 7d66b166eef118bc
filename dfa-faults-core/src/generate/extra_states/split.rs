//! Which nodes one word separates from a given one, and which of them lack its test.

use std::hint::select_unpredictable;

use super::graph::Node;
use super::observations::Observations;
use super::quotient::{OVER, Quotient};
use crate::problem::view::Edge;
use crate::{Input, State};

/// Where the word has led from one of the other nodes.
#[derive(Clone, Copy)]
struct Cursor {
    /// Which of them it has come from.
    origin: u32,
    node: Node,
    state: State,
}

/// How much of the word it takes to separate a node, and where that leads from it.
#[derive(Clone, Copy)]
struct Outcome {
    length: u32,
    end: Node,
}

/// In place of a length, for a node that the word does not separate.
const UNSEPARATED: u32 = u32::MAX;

/// Holds the buffers that are kept from word to word.
#[derive(Default)]
pub(super) struct Splitter {
    cursors: Vec<Cursor>,
    outcomes: Vec<Outcome>,
}

impl Splitter {
    /// Removes from `others` those that `word` separates from `node`. Calls `untested`, in order,
    /// with each of them after which no test has done so yet, and with the length that it takes.
    pub(super) fn split(
        &mut self,
        observations: &Observations,
        node: Node,
        word: &[Input],
        others: &mut Vec<Node>,
        mut untested: impl FnMut(Node, usize),
    ) {
        self.follow(observations, observations.state(node), word, others);
        let mut count = 0;
        for (index, &Outcome { length, end }) in self.outcomes.iter().enumerate() {
            let other = others[index];
            if (length != UNSEPARATED) & !observations.is_observed(end) {
                untested(other, length as usize);
            }
            others[count] = other;
            count += usize::from(length == UNSEPARATED);
        }
        others.truncate(count);
    }

    /// Finds the outcomes, by taking each step from all of `others` together.
    fn follow(&mut self, observations: &Observations, own: State, word: &[Input], others: &[Node]) {
        let quotient = observations.quotient;
        let cursor = |(origin, &node)| Cursor {
            origin,
            node,
            state: observations.state(node),
        };
        self.cursors.clear();
        self.cursors.extend((0..).zip(others).map(cursor));
        let (length, end) = (UNSEPARATED, Node::UNTESTED);
        self.outcomes.clear();
        self.outcomes.resize(others.len(), Outcome { length, end });

        let (mut cursors, outcomes) = (self.cursors.as_mut_slice(), self.outcomes.as_mut_slice());
        let mut own = own;
        for (read, &input) in (1..).zip(word) {
            if cursors.is_empty() || quotient.is_panic(own) {
                return;
            }
            let step = (own, input, read);
            own = quotient.edge(own, input).next;
            let count = if quotient.is_reduced() && own != OVER {
                advance(observations, step, cursors, outcomes, move |q| {
                    (q != own) & (q != OVER)
                })
            } else {
                advance(
                    observations,
                    step,
                    cursors,
                    outcomes,
                    quotient.separable_from(own),
                )
            };
            cursors = &mut cursors[..count];
        }
        for cursor in cursors {
            let shows = quotient.label(own) != quotient.label(cursor.state);
            let length = select_unpredictable(shows, word.len() as u32, UNSEPARATED);
            let end = cursor.node;
            outcomes[cursor.origin as usize] = Outcome { length, end };
        }
    }
}

/// Takes from each of `cursors` the step that the word takes from `own`, after which it has `read`
/// so many inputs. Moves those that may yet be separated to the front, and counts them.
// In a function of its own, the loop keeps its tables in registers.
#[inline(never)]
fn advance(
    observations: &Observations,
    (own, input, read): (State, Input, u32),
    cursors: &mut [Cursor],
    outcomes: &mut [Outcome],
    separable: impl Fn(State) -> bool,
) -> usize {
    let (quotient, graph) = (observations.quotient, observations.graph());
    let (column, expected) = (quotient.column(input), quotient.expected(own, input));
    let mut count = 0;
    for index in 0..cursors.len() {
        let Cursor {
            origin,
            node,
            state,
        } = cursors[index];
        if quotient.is_panic(state) {
            continue;
        }
        let (theirs, end) = (column[state.index()], graph.child(node, input));
        let shows = expected.rules_out(theirs.label);
        let length = select_unpredictable(shows, read, UNSEPARATED);
        outcomes[origin as usize] = Outcome { length, end };
        cursors[count] = Cursor {
            origin,
            node: end,
            state: theirs.next,
        };
        count += usize::from(!shows & separable(theirs.next));
    }
    count
}

/// Whether `word`, or a prefix of it whose last step shows that, separates `p` from `q`.
pub(super) fn separates(
    quotient: &Quotient,
    (mut p, mut q): (State, State),
    word: &[Input],
) -> bool {
    for &input in word {
        if quotient.is_panic(p) || quotient.is_panic(q) {
            return false;
        }
        let (ours, theirs) = (quotient.edge(p, input), quotient.edge(q, input));
        if quotient.expected(p, input).rules_out(theirs.label) {
            return true;
        }
        (p, q) = (ours.next, theirs.next);
        if !quotient.are_separable(p, q) {
            return false;
        }
    }
    quotient.label(p) != quotient.label(q)
}

/// The shortest prefix of `word` whose steps tell `own` from all but `few` of `others`.
pub(super) fn narrowing_prefix<'w>(
    quotient: &Quotient,
    (mut own, others): (State, &[State]),
    word: &'w [Input],
    few: usize,
) -> Option<&'w [Input]> {
    // The lost ones are those that no further step can tell from it.
    let (mut others, mut lost) = (others.to_vec(), 0);
    let last = word.iter().position(|&input| {
        if own == OVER {
            return false;
        }
        let (column, expected) = (quotient.column(input), quotient.expected(own, input));
        own = column[own.index()].next;
        let mut count = 0;
        for index in 0..others.len() {
            let Edge { next, label } = column[others[index].index()];
            let (stays, is_lost) = (!expected.rules_out(label), (next == OVER) | (next == own));
            others[count] = next;
            count += usize::from(stays & !is_lost);
            lost += usize::from(stays & is_lost);
        }
        others.truncate(count);
        count + lost <= few
    })?;
    Some(&word[..=last])
}
