//! The conditions under which words leave no room for wrong code.
//!
//! Let the basis nodes be pairwise apart, so that the code has at most `d` other states, `d` being
//! [`Quotient::depth`](super::quotient::Quotient::depth). Both claims below walk every path of `d`
//! inputs after a cell, and ask that the nodes of a path be apart from the basis and from each
//! other wherever the machine's states differ.
//!
//! [`Claim::Separated`] is the H method's condition. Suppose that it holds for every open cell,
//! that the basis is observed, and that the code is wrong. Take a shortest word that shows this
//! from any basis node; it starts with an open cell. Were it to end within the walk, a test would
//! have failed. So it passes `d + 1` nodes. None is the basis node of its state and no two with
//! one state are the same, or there would be a shorter word; and the rest are apart. That is one
//! state too many.
//!
//! [`Claim::Converges`] is the condition of the SPY and SPYH methods. It walks from the cell and
//! from the basis node of its target side by side. Suppose that the two behave differently, and
//! take a shortest word that shows it. Again it cannot end within the walk, so it passes `d + 1`
//! pairs of different states, each pair separated by a shorter word than the last. Such pairs
//! form no cycle, since in a cycle the shortest of those words would have to separate a second
//! pair. So `j` pairs at one state of the machine hold `j + 1` states of the code, which again
//! makes one too many.
//!
//! Where outputs are patterns that overlap, or cells are unspecified, two more things are needed:
//!
//! - To *behave as* another node means to pass and fail the same tests, from the one state of the
//!   machine that both nodes have. Their values may differ. That is still an equivalence on the
//!   states of the code, one for each state of the machine, and both arguments compare only nodes
//!   of one state by it. It is also all that a fold needs: a node that inherits a test passes it,
//!   and so differs from any node that passes a test which excludes it.
//! - Nodes of compatible states cannot be apart. So a path goes on, past `d`, until its nodes and
//!   the basis are too many within one of the [`cliques`](super::cliques).
//!
//! Neither argument needs a word to test its prefixes: each look that it relies on is asked for.
//! More tests never undo a claim, so the order of words and of proofs does not matter.

use smallvec::{SmallVec, smallvec};

use super::graph::Node;
use super::observations::Observations;
use super::quotient::OVER;
use crate::problem::view::Cell;
use crate::{Input, State};

/// Something for each step of a walk. Walks are many and mostly short, so it starts on the stack.
type Path<T> = SmallVec<[T; 8]>;

/// What is to be shown of an open cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Claim {
    /// No shortest word that shows the code to be wrong starts with it.
    Separated,
    /// It leads to a state that behaves as the basis node of its target does. It may be folded.
    Converges,
}

/// Answers what a proof asks. The check looks the answers up; the generator makes them true.
pub(super) trait Oracle<'q> {
    fn observations(&mut self) -> &mut Observations<'q>;

    /// Whether a test looks at the code after `inputs` from `node`.
    fn observes(&mut self, node: Node, inputs: &[Input]) -> bool;

    /// Whether `node` is apart from the basis and from `others`, wherever the states differ.
    fn separates(&mut self, node: Node, others: &[Node]) -> bool;
}

impl<'q> Oracle<'q> for Observations<'q> {
    fn observations(&mut self) -> &mut Self {
        self
    }

    fn observes(&mut self, node: Node, inputs: &[Input]) -> bool {
        self.work += 4;
        self.is_observed(self.graph().walk(node, inputs))
    }

    fn separates(&mut self, node: Node, others: &[Node]) -> bool {
        self.is_separated(node, others)
    }
}

/// Whether the basis nodes are pairwise apart. This comes before any other proof.
pub(super) fn basis_is_apart<'q>(oracle: &mut impl Oracle<'q>) -> bool {
    let quotient = oracle.observations().quotient;
    // The transitions that lead to the basis are observed only if some word takes them.
    (!quotient.is_stepwise() || basis_is_observed(oracle))
        && (quotient.tested_states()).all(|q| oracle.separates(Node::basis(q), &[]))
}

pub(super) fn basis_is_observed<'q>(oracle: &mut impl Oracle<'q>) -> bool {
    let states = oracle.observations().quotient.tested_states();
    states.rev().all(|q| oracle.observes(Node::basis(q), &[]))
}

/// Whether `claim` holds of the open `cell`.
pub(super) fn holds<'q>(oracle: &mut impl Oracle<'q>, cell: Cell, claim: Claim) -> bool {
    walk(oracle, cell, claim).is_some()
}

fn walk<'q>(oracle: &mut impl Oracle<'q>, (state, input): Cell, claim: Claim) -> Option<()> {
    let quotient = oracle.observations().quotient;
    let first = step(oracle, Node::basis(state), input)?;
    let target = quotient.edge(state, input).next;
    if target == OVER {
        return Some(());
    }
    // Code that is seen to have panicked is in the known sink.
    if quotient.is_panic(target) {
        return oracle.observes(first, &[]).then_some(());
    }
    let mut path: Path<Node> = smallvec![first];
    if claim == Claim::Converges {
        path.push(Node::basis(target));
    }
    // Each level has `width` nodes in `path`, their state in `states`, and the inputs that are left
    // to try in `untried`. The last level has none.
    let width = path.len();
    let inputs_after = |states: &[State]| {
        let is_last = quotient.exhausts_states(states);
        quotient.inputs().take(if is_last { 0 } else { usize::MAX })
    };
    let mut states: Path<State> = smallvec![target];
    let mut untried: Path<_> = smallvec![inputs_after(&states)];
    while let Some(level) = untried.len().checked_sub(1) {
        let here = level * width..(level + 1) * width;
        if let Some(input) = untried[level].next() {
            let is_specified = quotient.is_specified((states[level], input));
            let next = quotient.edge(states[level], input).next;
            for i in here.clone() {
                oracle.observes(path[i], &[]).then_some(())?;
                if is_specified {
                    let child = step(oracle, path[i], input)?;
                    (!quotient.is_panic(next) || oracle.observes(child, &[])).then_some(())?;
                    path.push(child);
                }
            }
            if next == OVER || quotient.is_panic(next) {
                path.truncate(here.end);
            } else {
                states.push(next);
                untried.push(inputs_after(&states));
            }
        } else {
            // The deepest nodes come first, since their words often separate those above too.
            let (above, nodes) = path.split_at(here.start);
            for &node in nodes {
                let settled = oracle.observations().is_basis(node) || oracle.separates(node, above);
                settled.then_some(())?;
            }
            path.truncate(here.start);
            states.pop();
            untried.pop();
        }
    }
    Some(())
}

/// The child of `node`, provided that what its transition shows is tested.
fn step<'q>(oracle: &mut impl Oracle<'q>, node: Node, input: Input) -> Option<Node> {
    let shows = oracle.observations().quotient.is_stepwise();
    (!shows || oracle.observes(node, &[input])).then(|| oracle.observations().descend(node, input))
}

/// Folds `cell` if it is open and can be proved to converge. See [`Observations::fold`] for `merged`.
pub(super) fn fold_if_proved(
    observations: &mut Observations,
    cell: Cell,
    merged: impl FnMut(Node, Node),
) {
    if observations.is_open(cell) && holds(observations, cell, Claim::Converges) {
        observations.fold(cell, merged);
    }
}

/// Folds open cells until no more can be proved to converge.
/// See [`Observations::fold`] for `merged`.
pub(super) fn fold_proved(observations: &mut Observations, mut merged: impl FnMut(Node, Node)) {
    let mut open: Vec<Cell> = observations.quotient.cells().collect();
    loop {
        let before = open.len();
        open.retain(|&cell| {
            fold_if_proved(observations, cell, &mut merged);
            observations.is_open(cell)
        });
        if open.len() == before {
            return;
        }
    }
}
