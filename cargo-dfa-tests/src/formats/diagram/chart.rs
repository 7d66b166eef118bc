//! The structure of a drawing: what its labels say, and where each of its scopes starts and ends.

use std::collections::{HashMap, HashSet};

use super::drawing::{Drawing, End, MAX_NESTING, Scope};
use super::label::Label;
use crate::error::{Error, Result};
use crate::text::code;

/// Edges go by their place in the drawing, and so do nodes.
pub(super) struct Chart<'d> {
    pub(super) drawing: &'d Drawing,
    /// For each edge.
    pub(super) labels: Vec<Label>,
    /// For each node, the edges that leave it.
    pub(super) leaving: Vec<Vec<usize>>,
    /// For each composite state, the edges that it takes as soon as its `[*]` is reached.
    pub(super) completions: Vec<Vec<usize>>,
    /// For each node, the scopes that it is marked to end, and whether the mark has an event.
    marks: Vec<HashSet<(Scope, bool)>>,
    /// For each scope, the edges from its `[*]`.
    pub(super) starts: HashMap<Scope, Vec<usize>>,
    /// The scopes with an edge to their `[*]`.
    ends: HashSet<Scope>,
    pub(super) is_composite: Vec<bool>,
}

impl<'d> Chart<'d> {
    pub(super) fn new(drawing: &'d Drawing) -> Result<Self> {
        let count = drawing.nodes.len();
        let mut chart = Self {
            drawing,
            labels: Vec::new(),
            leaving: vec![Vec::new(); count],
            completions: vec![Vec::new(); count],
            marks: vec![HashSet::new(); count],
            starts: HashMap::new(),
            ends: HashSet::new(),
            is_composite: vec![false; count],
        };
        for parent in drawing.nodes.iter().filter_map(|node| node.parent) {
            chart.is_composite[parent] = true;
        }
        for (number, edge) in drawing.edges.iter().enumerate() {
            match edge.from {
                End::Node(node) => chart.leaving[node].push(number),
                End::Terminal(scope) => chart.starts.entry(scope).or_default().push(number),
            }
            if let End::Terminal(scope) = edge.to {
                chart.ends.insert(scope);
            }
            chart.labels.push(match edge.from {
                End::Node(node) if drawing.nodes[node].is_choice => {
                    Label::parse_branch(&edge.label, edge.line)?
                }
                _ => Label::parse(&edge.label, edge.line)?,
            });
        }
        // Whether an edge is a mark depends on the states around its own.
        let mut outer_first: Vec<usize> = (0..count).collect();
        outer_first.sort_by_cached_key(|&node| drawing.ancestry(node).count());
        for node in outer_first {
            for edge in chart.leaving[node].clone() {
                let has_event = !chart.labels[edge].events.is_empty();
                match drawing.edges[edge].to {
                    End::Terminal(scope) if chart.is_mark(edge) => {
                        chart.marks[node].insert((scope, has_event));
                    }
                    _ => chart.completions[node].extend((!has_event).then_some(edge)),
                }
            }
        }
        Ok(chart)
    }

    /// Whether a node is a state of the machine: neither composite nor a choice.
    pub(super) fn is_state(&self, node: usize) -> bool {
        !self.is_composite[node] && !self.drawing.nodes[node].is_choice
    }

    /// Whether an edge is no transition, and only says that a scope may end at its state.
    pub(super) fn is_mark(&self, edge: usize) -> bool {
        match self.drawing.edges[edge].to {
            End::Terminal(scope) => scope.is_none_or(|node| self.completions[node].is_empty()),
            End::Node(_) => false,
        }
    }

    fn name(&self, end: End) -> String {
        match end {
            End::Node(node) => code(&self.drawing.nodes[node].id),
            End::Terminal(_) => code("[*]"),
        }
    }

    pub(super) fn error(&self, edge: usize, flaw: &str) -> Error {
        let edge = &self.drawing.edges[edge];
        let (from, to) = (self.name(edge.from), self.name(edge.to));
        Error::at_line(edge.line, format!("the edge from {from} to {to} {flaw}"))
    }

    /// The state in which the machine starts, if it starts in `node` or else at the top.
    pub(super) fn initial(&self, node: Option<usize>) -> Result<Option<usize>> {
        let mut scope = node;
        for _ in 0..=MAX_NESTING + 1 {
            let edges = match (scope, self.starts.get(&scope)) {
                (Some(node), _) if self.is_state(node) => {
                    return Ok(Some(node));
                }
                (None, None) => return Ok(None),
                (Some(node), None) => {
                    return Err(self.no_start(node, self.drawing.nodes[node].line));
                }
                (_, Some(edges)) => edges,
            };
            let to = |edge: usize| self.drawing.edges[edge].to;
            if let Some(&second) = edges.iter().find(|&&edge| to(edge) != to(edges[0])) {
                let first = self.name(to(edges[0]));
                let flaw =
                    format!("marks a second initial state beside {first}; a machine has one");
                return Err(self.error(second, &flaw));
            }
            scope = match to(edges[0]) {
                End::Node(node) if !self.drawing.nodes[node].is_choice => Some(node),
                _ => {
                    return Err(
                        self.error(edges[0], "must lead to a state, where every run starts")
                    );
                }
            };
        }
        Err(Error::usage("the initial states lead round in a circle"))
    }

    pub(super) fn no_start(&self, node: usize, line: usize) -> Error {
        let name = self.name(End::Node(node));
        let message =
            format!("{name} is entered, but has no initial state; write `[*] --> STATE` inside it");
        Error::at_line(line, message)
    }

    /// Refuses the edges that would be taken without an event, and doubts labels that mean nothing.
    pub(super) fn check_edges(&self) -> Result<Vec<(usize, &'static str)>> {
        let mut doubts = Vec::new();
        for (number, (edge, label)) in self.drawing.edges.iter().zip(&self.labels).enumerate() {
            let is_bare = *label == Label::default();
            let from = match edge.from {
                End::Node(node) => node,
                End::Terminal(scope) => {
                    if !label.events.is_empty() || (scope.is_none() && !is_bare) {
                        let doubt =
                            "`[*] -->` only marks the initial state, so its label is not tested";
                        doubts.push((edge.line, doubt));
                    }
                    continue;
                }
            };
            let is_choice = self.drawing.nodes[from].is_choice;
            let may_be_bare =
                is_choice || (self.is_composite[from] && self.ends.contains(&Some(from)));
            match self.is_mark(number) {
                true if is_choice => {
                    return Err(
                        self.error(number, "leaves the machine in no state; draw one for it")
                    );
                }
                true if label.guard.is_some() => {
                    return Err(self.error(number, "has a guard, but only marks a state as accepting; draw a state for it, or write `accept if` on the variant"));
                }
                true if !is_bare => doubts.push((
                    edge.line,
                    "`--> [*]` only marks a state as accepting, so its label is not tested; to \
                     test it, draw a state for it to lead to",
                )),
                false if label.events.is_empty() && !may_be_bare => {
                    let flaw = if edge.label.is_empty() {
                        "label"
                    } else {
                        "event"
                    };
                    let flaw = format!(
                        "has no {flaw}, so nothing says when it is taken; write `: event` after it"
                    );
                    return Err(self.error(number, &flaw));
                }
                _ => {}
            }
        }
        Ok(doubts)
    }

    /// Whether `[*]` at the top follows from `state` through marks alone.
    pub(super) fn is_final(&self, state: usize) -> bool {
        // The scopes that may end here. So may a composite state that has no `[*]` of its own.
        let mut ending: HashSet<Scope> = HashSet::new();
        for node in self.drawing.ancestry(state) {
            let ends = ending.contains(&Some(node)) || !self.ends.contains(&Some(node));
            ending.extend(
                self.marks[node]
                    .iter()
                    .filter(|&&(_, always)| ends || always)
                    .map(|&(scope, _)| scope),
            );
        }
        ending.contains(&None)
    }
}
