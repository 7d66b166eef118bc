//! Takes a faulty machine through a long periodic part of a word in a few jumps.
//!
//! The words for a counter repeat a few inputs hundreds of times, and most faulty machines cross
//! their cell again on the way. While the steps repeat, a machine is a walk in a functional graph
//! whose nodes are a place in the period and a state. Laid out as paths, that graph takes a walk to
//! the end of a path, or to the faulty cell, at once. A walk that comes round is cut short by
//! Brent's method.
//!
//! The graph of a period costs `period × states` steps to build. It helps least where it has many
//! short paths, but even then a jump makes at least one step.

use std::ops::Range;

use super::run::Step;
use crate::State;
use crate::problem::view::{Cell, View};

/// The longest period that is looked for.
const MAX_PERIOD: usize = 6;

/// Fewer steps than this are quicker taken one by one.
const MIN_LENGTH: usize = 48;

/// Steps of a word that repeat the first `period` of them.
pub(super) struct Repetition {
    pub(super) steps: Range<usize>,
    pub(super) period: usize,
}

/// The long repetitions in `steps`, in order, with no overlap.
pub(super) fn repetitions<T: PartialEq>(steps: &[T]) -> impl Iterator<Item = Repetition> {
    let mut start = 0;
    std::iter::from_fn(move || {
        while start + MIN_LENGTH <= steps.len() {
            let rest = &steps[start..];
            let (mut length, mut period) = (0, 0);
            for shift in 1..=MAX_PERIOD {
                let repeated = rest.iter().zip(&rest[shift..]).take_while(|(a, b)| a == b);
                // A multiple of a period repeats no further than that period does.
                if length < MIN_LENGTH {
                    (length, period) = (shift + repeated.count(), shift);
                }
            }
            if length >= MIN_LENGTH {
                let steps = start..start + length;
                start = steps.end;
                return Some(Repetition { steps, period });
            }
            start += 1;
        }
        None
    })
}

/// The functional graph of one period. A node is `phase × states + state`, and one more stands for
/// having been detected.
pub(super) struct PeriodGraph {
    period: Vec<Step>,
    size: usize,
    /// The place of each node.
    places: Vec<u32>,
    /// The nodes by place, path after path.
    nodes: Vec<Node>,
}

#[derive(Clone, Copy)]
struct Node {
    /// `None` once detected.
    state: Option<State>,
    /// The place of the last node of its path.
    end: u32,
    /// The place of the node after that one.
    then: u32,
}

impl PeriodGraph {
    pub(super) fn new(view: &View, period: &[Step]) -> Self {
        let size = view.size();
        let detected = period.len() * size;
        let successors = period.iter().enumerate().flat_map(|(phase, &step)| {
            let next_phase = (phase + 1) % period.len();
            let successor = move |q| match shows(view, q, step) {
                true => detected,
                false => next_phase * size + view.next(q, step.input).index(),
            };
            view.states().map(successor)
        });
        let successors: Vec<usize> = successors.chain([detected]).collect();

        // Paths are longest if they start where nothing leads. What is left then are cycles.
        let mut is_entered = vec![false; successors.len()];
        successors.iter().for_each(|&node| is_entered[node] = true);
        let sources = (0..successors.len()).filter(|&node| !is_entered[node]);
        let (mut places, mut nodes) = (vec![u32::MAX; successors.len()], Vec::new());
        for mut node in sources.chain(0..successors.len()) {
            let mut path = Vec::new();
            while places[node] == u32::MAX {
                places[node] = (nodes.len() + path.len()) as u32;
                path.push((node != detected).then(|| State::new(node % size)));
                node = successors[node];
            }
            let (end, then) = ((nodes.len() + path.len() - 1) as u32, places[node]);
            nodes.extend(path.into_iter().map(|state| Node { state, end, then }));
        }
        Self {
            period: period.to_vec(),
            size,
            places,
            nodes,
        }
    }

    fn place(&self, phase: usize, state: State) -> u32 {
        self.places[phase * self.size + state.index()]
    }

    /// The walks that start at `phase` of the period, for the machines whose faulty cell is `cell`.
    pub(super) fn walks(&self, view: &View, cell: Option<Cell>, phase: usize) -> Walks<'_> {
        let steps = self.period.iter().enumerate();
        let crossings = steps.filter_map(|(phase, &step)| {
            let (source, _) = cell.filter(|&(q, a)| a == step.input && !shows(view, q, step))?;
            Some((self.place(phase, source), (phase + 1) % self.period.len()))
        });
        let mut crossings: Vec<_> = crossings.collect();
        crossings.sort_unstable();
        Walks {
            graph: self,
            phase,
            crossings,
        }
    }
}

/// Whether a test sees at `step` that the machine is in `state`, and not in the right one.
fn shows(view: &View, state: State, Step { input, label }: Step) -> bool {
    let expected = view.relation().expecting(input, label);
    !view.is_over(state) && expected.rules_out(view.edge(state, input).label)
}

pub(super) struct Walks<'g> {
    graph: &'g PeriodGraph,
    phase: usize,
    /// The places at which a walk takes the faulty cell, in order, each with the phase after it.
    crossings: Vec<(u32, usize)>,
}

impl Walks<'_> {
    /// Where `steps` steps lead from `state`, if the faulty cell leads to `wrong`. `None` if the
    /// machine is detected on the way.
    #[inline]
    pub(super) fn end(&self, state: State, wrong: State, steps: usize) -> Option<State> {
        let graph = self.graph;
        let (mut place, mut left) = (graph.place(self.phase, state), steps as u32);
        let (mut remembered, mut jumps) = ((place, left), 0_u32);
        loop {
            let Node { end, then, .. } = graph.nodes[place as usize];
            let ahead = |&&(at, _): &&(u32, usize)| (place..=end).contains(&at);
            let (last, next) = match self.crossings.iter().find(ahead) {
                Some(&(at, phase)) => (at, graph.place(phase, wrong)),
                None => (end, then),
            };
            if left <= last - place {
                return graph.nodes[(place + left) as usize].state;
            }
            (place, left) = (next, left - (last - place + 1));
            jumps += 1;
            if place == remembered.0 {
                left %= remembered.1 - left;
            } else if jumps.is_power_of_two() {
                remembered = (place, left);
            }
        }
    }
}
