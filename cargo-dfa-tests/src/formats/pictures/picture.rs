//! What a graph shows, in whatever language.

use std::collections::BTreeMap;

use dfa_faults_core::{FaultKinds, Input, Observe, Output, Problem, State, Target};
use unicode_width::UnicodeWidthStr;

use crate::formats::words::Spelling;
use crate::named::NamedMachine;
use crate::text::list;

/// A list of inputs goes on to another line past this many columns.
const LINE_WIDTH: usize = 32;

pub(super) const INK: &str = "#334155";
pub(super) const FAINT: &str = "#7c8798";
pub(super) const ERROR: &str = "#b91c1c";
pub(super) const PATH: &str = "#2563eb";
const FILL: &str = "#f1f5f9";
/// For groups of equivalent states, in turn.
const GROUP_FILLS: [&str; 5] = ["#fef3c7", "#dcfce7", "#fce7f3", "#ede9fe", "#cffafe"];

pub(crate) struct Picture<'m> {
    pub(super) named: &'m NamedMachine,
    /// The states in order, then the end of a rejected run if an edge leads there.
    pub(super) nodes: Vec<Node>,
    pub(super) edges: Vec<Edge>,
    /// The highlighted word and its verdict.
    pub(super) caption: Option<String>,
}

pub(super) struct Node {
    /// `None` for the end of a rejected run.
    pub(super) state: Option<State>,
    /// Its name, and in a Moore machine its output.
    pub(super) title: String,
    /// That it is unreachable, or equivalent to others.
    pub(super) remarks: Vec<String>,
    pub(super) accepts: bool,
    pub(super) is_unreachable: bool,
    pub(super) is_on_path: bool,
    pub(super) fill: &'static str,
}

/// All transitions from one state to one target.
pub(super) struct Edge {
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) target: Target,
    pub(super) lines: Vec<Line>,
    /// The steps of the highlighted word that take it, counted from one.
    pub(super) steps: Vec<usize>,
}

/// Inputs that share an output.
pub(super) struct Line {
    pub(super) inputs: Vec<Input>,
    pub(super) output: Option<Output>,
}

impl Node {
    pub(super) fn colour(&self) -> &'static str {
        match self.state {
            _ if self.is_on_path => PATH,
            _ if self.is_unreachable => FAINT,
            None => ERROR,
            Some(_) => INK,
        }
    }
}

impl Edge {
    pub(super) fn is_error(&self) -> bool {
        self.target.state().is_none()
    }

    pub(super) fn is_on_path(&self) -> bool {
        !self.steps.is_empty()
    }

    pub(super) fn colour(&self) -> &'static str {
        match (self.is_on_path(), self.is_error()) {
            (true, _) => PATH,
            (false, true) => ERROR,
            (false, false) => INK,
        }
    }
}

impl<'m> Picture<'m> {
    pub(crate) fn new(named: &'m NamedMachine, word: Option<&[Input]>, show_errors: bool) -> Self {
        let path = path(named, word.unwrap_or_default());
        let mut picture = Self {
            named,
            nodes: nodes(named),
            edges: Vec::new(),
            caption: word.map(|word| caption(named, word)),
        };
        for state in named.machine.states() {
            picture.add_edges(state, &path, show_errors);
        }
        if picture.edges.iter().any(|e| e.target == Target::Reject) {
            picture.nodes.push(Node {
                state: None,
                title: "reject".to_owned(),
                remarks: Vec::new(),
                accepts: false,
                is_unreachable: false,
                is_on_path: false,
                fill: "#fef2f2",
            });
        }
        picture.nodes[named.machine.initial().index()].is_on_path = word.is_some();
        for edge in picture.edges.iter().filter(|edge| edge.is_on_path()) {
            picture.nodes[edge.to].is_on_path = true;
        }
        picture
    }

    fn add_edges(&mut self, state: State, path: &[(State, Input)], show_errors: bool) {
        let machine = &self.named.machine;
        let steps = (1..).zip(path).filter(|(_, (q, _))| *q == state);
        let steps: Vec<(usize, Input)> = steps.map(|(step, &(_, a))| (step, a)).collect();

        let mut targets = BTreeMap::<Target, Vec<Input>>::new();
        for a in machine.inputs() {
            let target = machine.transition(state, a).target;
            if show_errors || target.state().is_some() || steps.iter().any(|&(_, b)| a == b) {
                targets.entry(target).or_default().push(a);
            }
        }
        for (target, inputs) in targets {
            let steps = steps.iter().filter(|(_, a)| inputs.contains(a));
            self.edges.push(Edge {
                from: state.index(),
                to: match target {
                    Target::State(next) => next.index(),
                    Target::Reject => machine.state_count(),
                    Target::Refuse => state.index(),
                },
                target,
                lines: lines(self.named, state, &inputs),
                steps: steps.map(|&(step, _)| step).collect(),
            });
        }
    }

    /// The lines of text on an edge.
    pub(super) fn label(&self, edge: &Edge) -> Vec<String> {
        let named = self.named;
        let text = |line: &Line| {
            let inputs: Vec<&str> = line
                .inputs
                .iter()
                .map(|&a| &*named.input(a).label)
                .collect();
            match line.output {
                Some(output) => format!("{} / {}", inputs.join(", "), named.output(output)),
                None => inputs.join(", "),
            }
        };
        let mut lines: Vec<String> = edge.lines.iter().map(text).collect();
        if edge.target == Target::Refuse {
            lines.push("(refused)".to_owned());
        }
        if edge.is_on_path() {
            let noun = if edge.steps.len() == 1 {
                "step"
            } else {
                "steps"
            };
            let steps = list(edge.steps.iter().map(usize::to_string), 5);
            lines.push(format!("({noun} {steps})"));
        }
        lines
    }
}

/// The cells that `word` takes, up to the one that ends the run.
fn path(named: &NamedMachine, word: &[Input]) -> Vec<(State, Input)> {
    let mut state = Some(named.machine.initial());
    let step = |&a: &Input| {
        let q = state?;
        state = match named.machine.transition(q, a).target {
            Target::Refuse => Some(q),
            target => target.state(),
        };
        Some((q, a))
    };
    word.iter().map_while(step).collect()
}

fn caption(named: &NamedMachine, word: &[Input]) -> String {
    let machine = &named.machine;
    let observe = named.options.observe;
    let verdict = match machine.accepts(word, observe) {
        true => ": accepted",
        false if observe == Observe::Verdict => ": rejected",
        false if machine.states().any(|q| machine.is_accepting(q)) => ": rejected",
        false => "",
    };
    Spelling::text(named).of(word) + verdict
}

fn nodes(named: &NamedMachine) -> Vec<Node> {
    let machine = &named.machine;
    let node = |q| Node {
        state: Some(q),
        title: match machine.state_output(q) {
            Some(output) => format!("{} / {}", named.state(q), named.output(output)),
            None => named.state(q).to_owned(),
        },
        remarks: Vec::new(),
        accepts: machine.is_accepting(q),
        is_unreachable: false,
        is_on_path: false,
        fill: FILL,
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
fn lines(named: &NamedMachine, state: State, inputs: &[Input]) -> Vec<Line> {
    let output = |a| named.machine.transition(state, a).output;
    let mut inputs = inputs.to_vec();
    let mut firsts = BTreeMap::new();
    for &a in &inputs {
        firsts.entry(output(a)).or_insert(a);
    }
    inputs.sort_by_key(|&a| firsts[&output(a)]);

    let mut lines: Vec<Line> = Vec::new();
    let mut width = 0;
    for a in inputs {
        let own_width = named.input(a).label.width() + ", ".len();
        width += own_width;
        match lines.last_mut() {
            Some(line) if line.output == output(a) && width <= LINE_WIDTH => line.inputs.push(a),
            _ => {
                width = own_width;
                lines.push(Line {
                    inputs: vec![a],
                    output: output(a),
                });
            }
        }
    }
    lines
}
