//! Turns composite states and choices into plain transitions, as UML defines them.
//!
//! An edge to a composite state leads to its initial state, and one from it leaves every state
//! inside that has no edge of its own for the event. An edge without an event may only leave a
//! choice, or a composite state whose `[*]` is reached by an event.

use std::collections::HashSet;

use indexmap::IndexMap;

use super::chart::Chart;
use super::drawing::{End, MAX_NESTING};
use super::label::Label;
use crate::error::{Error, Result};
use crate::text::code;

/// The bytes that the transitions may take, which composite states and choices can multiply.
const MAX_WORK: usize = 256 << 20;

/// What happens along a transition, in order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Effect {
    /// It is taken only if this guard `holds`, or only if it does not.
    Guard {
        text: String,
        holds: bool,
    },
    Update(String),
}

/// Of those for one state and event, the first whose guards allow it is taken.
#[derive(Clone, Debug)]
pub(crate) struct Transition {
    /// Nodes of the drawing.
    pub(crate) from: usize,
    pub(crate) to: usize,
    pub(crate) event: String,
    /// Each with its line.
    pub(crate) effects: Vec<(Effect, usize)>,
    pub(crate) output: Option<String>,
    /// Of the edge that has the event.
    pub(crate) line: usize,
}

pub(crate) struct Flat {
    /// The nodes that are neither composite nor choices.
    pub(crate) states: Vec<usize>,
    pub(crate) accepting: HashSet<usize>,
    pub(crate) transitions: Vec<Transition>,
    /// Lists of guards, with their lines, of which no two may hold at once.
    pub(crate) alternatives: Vec<Vec<(String, usize)>>,
    pub(crate) doubts: Vec<(usize, &'static str)>,
}

/// Gives the events that mean the same one spelling. It is also told the line.
pub(crate) type Spell<'s> = &'s mut dyn FnMut(&str, usize) -> Result<String>;

/// Says whether one of some guards, each with its line, always holds.
pub(crate) type Covers<'c> = &'c dyn Fn(&[(String, usize)]) -> bool;

struct Flattener<'c> {
    covers: Covers<'c>,
    chart: &'c Chart<'c>,
    /// By their edges.
    alternatives: IndexMap<Vec<usize>, Vec<(String, usize)>>,
    transitions: Vec<Transition>,
    work: usize,
}

pub(super) fn flatten(chart: &Chart, spell: Spell, covers: Covers) -> Result<Flat> {
    let drawing = chart.drawing;
    let mut flattener = Flattener {
        covers,
        chart,
        alternatives: IndexMap::new(),
        transitions: Vec::new(),
        work: 0,
    };
    let doubts = chart.check_edges()?;
    let states: Vec<usize> = (0..drawing.nodes.len())
        .filter(|&node| chart.is_state(node))
        .collect();

    // For each node, its edges by event.
    let mut events = vec![IndexMap::<String, Vec<usize>>::new(); drawing.nodes.len()];
    for (number, edge) in drawing.edges.iter().enumerate() {
        if let End::Node(node) = edge.from
            && !chart.is_mark(number)
        {
            for event in &chart.labels[number].events {
                events[node]
                    .entry(spell(event, edge.line)?)
                    .or_default()
                    .push(number);
            }
        }
    }
    for &state in &states {
        let mut settled = HashSet::new();
        for (event, edges) in drawing.ancestry(state).flat_map(|node| &events[node]) {
            let path = Transition {
                from: state,
                to: state,
                event: event.clone(),
                effects: Vec::new(),
                output: None,
                line: drawing.edges[edges[0]].line,
            };
            flattener.spend(100 + event.len(), path.line)?;
            if !settled.contains(event) && flattener.branch(edges, &path, 0)? {
                settled.insert(event);
            }
        }
    }
    let accepting = states
        .iter()
        .copied()
        .filter(|&state| chart.is_final(state));
    Ok(Flat {
        accepting: accepting.collect(),
        states,
        transitions: flattener.transitions,
        alternatives: flattener.alternatives.into_values().collect(),
        doubts,
    })
}

impl Flattener<'_> {
    fn spend(&mut self, bytes: usize, line: usize) -> Result<()> {
        self.work += bytes;
        let message = "the diagram is past the limit on its transitions, once composite states and \
                       choices are written out";
        (self.work <= MAX_WORK)
            .then_some(())
            .ok_or_else(|| Error::at_line(line, message))
    }

    /// Follows each of `edges`, between which guards decide. Says whether one is always taken.
    fn branch(&mut self, edges: &[usize], path: &Transition, depth: usize) -> Result<bool> {
        if depth > 3 * MAX_NESTING {
            return Err(self
                .chart
                .error(edges[0], "leads round in a circle without an event"));
        }
        let mut by_guard = IndexMap::<Option<String>, usize>::new();
        for &edge in edges {
            let Label {
                guard,
                updates,
                output,
                ..
            } = &self.chart.labels[edge];
            let first = *by_guard.entry(guard.clone()).or_insert(edge);
            let (old, new) = (
                &self.chart.drawing.edges[first],
                &self.chart.drawing.edges[edge],
            );
            if (
                old.to,
                &self.chart.labels[first].updates,
                &self.chart.labels[first].output,
            ) != (new.to, updates, output)
            {
                let flaw = format!(
                    "and the one on line {} can both be taken on {}, and a deterministic machine \
                     has one way to go; give them different events, or guards",
                    old.line,
                    code(&path.event),
                );
                return Err(self.chart.error(edge, &flaw));
            }
            self.spend(100 + new.label.len(), new.line)?;
        }
        let mut otherwise = by_guard.shift_remove(&None);
        let line = |edge: usize| self.chart.drawing.edges[edge].line;
        let guards = by_guard
            .iter()
            .filter_map(|(text, &edge)| Some((text.clone()?, line(edge))));
        let mut guards: Vec<(String, usize)> = guards.collect();
        if guards.len() > 1 {
            self.alternatives
                .insert(by_guard.values().copied().collect(), guards.clone());
            // The last of guards that leave nothing out is as good as `else`.
            if otherwise.is_none() && (self.covers)(&guards) {
                guards.pop();
                otherwise = by_guard.pop().map(|(_, edge)| edge);
            }
        }
        // A branch that leads to a choice with no way out must not fall through to `else`.
        let mut otherwise_path = path.clone();
        for ((text, line), &edge) in guards.iter().zip(by_guard.values()) {
            let guard = |holds| {
                (
                    Effect::Guard {
                        text: text.clone(),
                        holds,
                    },
                    *line,
                )
            };
            let mut path = path.clone();
            path.effects.push(guard(true));
            if !self.follow(edge, path, depth)? {
                otherwise_path.effects.push(guard(false));
            }
        }
        let is_total = otherwise_path.effects.len() == path.effects.len();
        match otherwise {
            Some(edge) => Ok(self.follow(edge, otherwise_path, depth)? && is_total),
            None => Ok(false),
        }
    }

    fn follow(&mut self, number: usize, mut path: Transition, depth: usize) -> Result<bool> {
        let (edge, label) = (
            &self.chart.drawing.edges[number],
            &self.chart.labels[number],
        );
        let updates = label.updates.iter().cloned();
        path.effects
            .extend(updates.map(|update| (Effect::Update(update), edge.line)));
        if path.output.is_some() && label.output.is_some() {
            return Err(self.chart.error(
                number,
                "adds a second output to a transition, which has one",
            ));
        }
        path.output = path.output.or(label.output.clone());
        path.line = if depth == 0 { edge.line } else { path.line };
        let texts = path
            .effects
            .iter()
            .map(|(Effect::Guard { text, .. } | Effect::Update(text), _)| text);
        let texts = texts.chain([&path.event]).chain(&path.output);
        self.spend(
            200 + texts.map(|text| 100 + 2 * text.len()).sum::<usize>(),
            edge.line,
        )?;

        let edges = match edge.to {
            End::Terminal(scope) => {
                scope.map_or(Vec::new(), |node| self.chart.completions[node].clone())
            }
            End::Node(node) if self.chart.drawing.nodes[node].is_choice => {
                self.chart.leaving[node].clone()
            }
            End::Node(node) if self.chart.is_composite[node] => {
                match self.chart.starts.get(&Some(node)) {
                    Some(edges) => edges.clone(),
                    None => return Err(self.chart.no_start(node, edge.line)),
                }
            }
            End::Node(to) => {
                self.transitions.push(Transition { to, ..path });
                return Ok(true);
            }
        };
        if edges.is_empty() {
            return Err(self
                .chart
                .error(number, "leads nowhere, since no edge goes on from there"));
        }
        self.branch(&edges, &path, depth + 1)
    }
}
