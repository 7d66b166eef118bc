//! The picture of a table: a node for each state, and an edge for all transitions from one state
//! to one target.

use std::collections::BTreeMap;

use dfa_faults_core::{FaultKinds, Input, Observe, Output, Problem, State, Target};
use unicode_width::UnicodeWidthStr;

use super::picture::{Edge, Group, Mark, Node, Picture, with_output};
use crate::formats::words::Spelling;
use crate::named::NamedMachine;
use crate::text::list;

/// A list of inputs goes on to another line past this many columns.
const LINE_WIDTH: usize = 32;
/// How many of the steps that take an edge are written on it.
const LISTED_STEPS: usize = 5;
/// For groups of equivalent states, in turn.
const GROUP_FILLS: [&str; 5] = ["#fef3c7", "#dcfce7", "#fce7f3", "#ede9fe", "#cffafe"];

/// The steps of the highlighted word that take one edge.
#[derive(Default)]
pub(super) struct Steps {
    /// The first few, counted from one.
    listed: Vec<usize>,
    more: usize,
}

impl Steps {
    pub(super) fn add(&mut self, step: usize) {
        match self.listed.len() {
            LISTED_STEPS => self.more += 1,
            _ => self.listed.push(step),
        }
    }

    /// Highlights `edge`, and writes the steps on it.
    pub(super) fn mark(&self, edge: &mut Edge) {
        let Self { listed, more } = self;
        let noun = if listed.len() == 1 { "step" } else { "steps" };
        let more = (*more > 0).then(|| format!("{more} more"));
        let steps = list(listed.iter().map(usize::to_string).chain(more), usize::MAX);
        edge.label.push(format!("({noun} {steps})"));
        edge.mark = Some(Mark::Path);
    }
}

/// Draws `named`, with the path of `word` marked.
pub(crate) fn picture(named: &NamedMachine, word: Option<&[Input]>, show_errors: bool) -> Picture {
    let machine = &named.machine;
    let path = path(named, word.unwrap_or_default());
    let mut picture = Picture {
        name: named.name.clone(),
        nodes: nodes(named),
        edges: Vec::new(),
        initial: machine.initial().index(),
        caption: word.map(|word| caption(named, word)),
        inputs: tokens(named, machine.inputs()),
    };
    for q in machine.states() {
        let mut targets = BTreeMap::<Target, Vec<Input>>::new();
        for a in machine.inputs() {
            let target = machine.transition(q, a).target;
            let is_taken = || path.cells[q.index() * machine.input_count() + a.index()];
            if show_errors || target.state().is_some() || is_taken() {
                targets.entry(target).or_default().push(a);
            }
        }
        for (target, inputs) in targets {
            let steps = path.edges.get(&(q, target));
            picture.edges.push(edge(named, (q, target), &inputs, steps));
        }
    }
    if picture
        .edges
        .iter()
        .any(|edge| edge.to == machine.state_count())
    {
        picture.nodes.push(Node::reject());
    }
    mark_nodes(&mut picture, word);
    picture
}

/// Highlights the nodes that `word` passes, once its edges are marked.
pub(super) fn mark_nodes(picture: &mut Picture, word: Option<&[Input]>) {
    picture.nodes[picture.initial].mark = word.map(|_| Mark::Path);
    for edge in picture.edges.iter().filter(|edge| edge.mark.is_some()) {
        picture.nodes[edge.to].mark = edge.mark;
    }
}

fn edge(
    named: &NamedMachine,
    (from, target): (State, Target),
    inputs: &[Input],
    steps: Option<&Steps>,
) -> Edge {
    let to = match target {
        Target::State(next) => next.index(),
        Target::Reject => named.machine.state_count(),
        Target::Refuse => from.index(),
    };
    let mut edge = Edge::new(from.index(), to, Vec::new());
    edge.is_error = target.state().is_none();
    for (inputs, output) in lines(named, from, inputs) {
        let output = output.map(|output| named.output(output));
        let labels: Vec<&str> = inputs.iter().map(|&a| &*named.input(a).label).collect();
        edge.label.push(with_output(&labels.join(", "), output));
        edge.transitions.push(Group {
            inputs: tokens(named, inputs.into_iter()),
            output: output.map(str::to_owned),
        });
    }
    if target == Target::Refuse {
        edge.label.push("(refused)".to_owned());
    }
    if let Some(steps) = steps {
        steps.mark(&mut edge);
    }
    edge
}

fn tokens(named: &NamedMachine, inputs: impl Iterator<Item = Input>) -> Vec<String> {
    inputs.map(|a| named.input(a).token.clone()).collect()
}

/// Where a word goes, up to the step that ends the run.
struct Path {
    /// For each cell, state by state, whether the word takes it.
    cells: Vec<bool>,
    edges: BTreeMap<(State, Target), Steps>,
}

fn path(named: &NamedMachine, word: &[Input]) -> Path {
    let machine = &named.machine;
    let mut path = Path {
        cells: vec![false; machine.state_count() * machine.input_count()],
        edges: BTreeMap::new(),
    };
    let mut q = machine.initial();
    for (step, &a) in (1..).zip(word) {
        let target = machine.transition(q, a).target;
        path.cells[q.index() * machine.input_count() + a.index()] = true;
        path.edges.entry((q, target)).or_default().add(step);
        match target {
            Target::State(next) => q = next,
            Target::Refuse => {}
            Target::Reject => break,
        }
    }
    path
}

pub(super) fn caption(named: &NamedMachine, word: &[Input]) -> String {
    let machine = &named.machine;
    let observe = named.options.observe;
    let verdict = match named.accepts(word) {
        true => ": accepted",
        false if observe == Observe::Verdict => ": rejected",
        false if machine.states().any(|q| machine.is_accepting(q)) => ": rejected",
        false => "",
    };
    Spelling::text(named).with_repeats(word) + verdict
}

fn nodes(named: &NamedMachine) -> Vec<Node> {
    let machine = &named.machine;
    let node = |q: State| {
        let refuses = |&a: &Input| machine.transition(q, a).target == Target::Refuse;
        Node {
            output: machine
                .state_output(q)
                .map(|output| named.output(output).to_owned()),
            accepts: machine.is_accepting(q),
            refused: tokens(named, machine.inputs().filter(refuses)),
            ..Node::state(named.state(q))
        }
    };
    let mut nodes: Vec<Node> = machine.states().map(node).collect();

    let problem = Problem::new(machine, named.options.observe, FaultKinds::from_iter([]));
    for q in problem.unreachable_states() {
        let node = &mut nodes[q.index()];
        (node.is_unreachable, node.fill) = (true, "#ffffff");
        node.remarks.push("unreachable".to_owned());
    }
    let groups = problem.equivalent_states();
    for (group, fill) in groups.iter().zip(GROUP_FILLS.into_iter().cycle()) {
        for &q in group {
            let others = group.iter().filter(|&&other| other != q);
            let others = list(others.map(|&other| named.state(other).to_owned()), 1);
            nodes[q.index()].fill = fill;
            nodes[q.index()]
                .remarks
                .push(format!("equivalent to {others}"));
        }
    }
    nodes
}

/// Groups `inputs` by their output in `state`, in lines that are short enough to read.
fn lines(
    named: &NamedMachine,
    state: State,
    inputs: &[Input],
) -> Vec<(Vec<Input>, Option<Output>)> {
    let output = |a| named.machine.transition(state, a).output;
    let mut inputs = inputs.to_vec();
    let mut firsts = BTreeMap::new();
    for &a in &inputs {
        firsts.entry(output(a)).or_insert(a);
    }
    inputs.sort_by_key(|&a| firsts[&output(a)]);

    let mut lines: Vec<(Vec<Input>, Option<Output>)> = Vec::new();
    let mut width = 0;
    for a in inputs {
        let own_width = named.input(a).label.width() + ", ".len();
        width += own_width;
        match lines.last_mut() {
            Some((line, shared)) if *shared == output(a) && width <= LINE_WIDTH => line.push(a),
            _ => {
                width = own_width;
                lines.push((vec![a], output(a)));
            }
        }
    }
    lines
}
