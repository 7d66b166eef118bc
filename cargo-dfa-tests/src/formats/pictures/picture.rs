//! What a graph shows, in whatever language: plain nodes and labelled edges.
//!
//! A picture knows nothing of tables. Any number of edges may join the same two nodes.

use std::borrow::Cow;
use std::collections::BTreeMap;

pub(super) const INK: &str = "#334155";
pub(super) const FAINT: &str = "#7c8798";
const ERROR: &str = "#b91c1c";
pub(super) const PATH: &str = "#2563eb";
const DEVIATION: &str = "#c026d3";
const FILL: &str = "#f1f5f9";

#[derive(Default)]
pub(crate) struct Picture {
    pub(crate) name: String,
    pub(crate) nodes: Vec<Node>,
    pub(crate) edges: Vec<Edge>,
    /// The node that the start arrow points at.
    pub(crate) initial: usize,
    /// A line under the graph, such as the highlighted word and its verdict.
    pub(crate) caption: Option<String>,
    /// Not drawn: all inputs in order, so that DOT reads back.
    pub(crate) inputs: Vec<String>,
}

/// Why a node or an edge stands out. It is drawn bold, in the colour of its mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Mark {
    /// The highlighted word passes here.
    Path,
    /// The code, or another machine, leaves this one here.
    Deviation,
}

pub(crate) struct Node {
    /// The name of its state, which no other node has. `None` for the end of a rejected run.
    pub(crate) name: Option<String>,
    /// What it shows in a Moore machine.
    pub(crate) output: Option<String>,
    /// Lines under its name, such as that it is unreachable.
    pub(crate) remarks: Vec<String>,
    pub(crate) accepts: bool,
    pub(crate) is_unreachable: bool,
    pub(crate) mark: Option<Mark>,
    pub(crate) fill: &'static str,
    /// Not drawn: the inputs that it refuses, so that DOT reads back.
    pub(crate) refused: Vec<String>,
}

#[derive(Clone)]
pub(crate) struct Edge {
    pub(crate) from: usize,
    pub(crate) to: usize,
    /// The lines of text on it. They are plain text, which each language escapes for itself.
    pub(crate) label: Vec<String>,
    /// Whether it rejects or refuses. Then it is dashed.
    pub(crate) is_error: bool,
    pub(crate) mark: Option<Mark>,
    /// Not drawn: its transitions, so that DOT reads back. With none, the label is what is read.
    pub(crate) transitions: Vec<Group>,
}

/// Inputs that share an output.
#[derive(Clone)]
pub(crate) struct Group {
    pub(crate) inputs: Vec<String>,
    pub(crate) output: Option<String>,
}

impl Picture {
    /// The edges, with the loops of a node that look alike as one. Graphviz would draw each
    /// through the labels of the others.
    pub(super) fn edges_with_shared_loops(&self) -> Vec<Cow<'_, Edge>> {
        let mut edges: Vec<Cow<Edge>> = Vec::new();
        let mut loops = BTreeMap::<(usize, bool, Option<Mark>), usize>::new();
        for edge in &self.edges {
            let look = (edge.from, edge.is_error, edge.mark);
            let index = (edge.from == edge.to).then(|| *loops.entry(look).or_insert(edges.len()));
            match index
                .and_then(|index| edges.get_mut(index))
                .map(Cow::to_mut)
            {
                Some(shared) => {
                    shared.label.extend_from_slice(&edge.label);
                    shared.transitions.extend_from_slice(&edge.transitions);
                }
                None => edges.push(Cow::Borrowed(edge)),
            }
        }
        edges
    }
}

impl Mark {
    fn colour(self) -> &'static str {
        match self {
            Self::Path => PATH,
            Self::Deviation => DEVIATION,
        }
    }
}

impl Node {
    pub(crate) fn state(name: &str) -> Self {
        Self {
            name: Some(name.to_owned()),
            output: None,
            remarks: Vec::new(),
            accepts: false,
            is_unreachable: false,
            mark: None,
            fill: FILL,
            refused: Vec::new(),
        }
    }

    /// The end of a rejected run. A picture has at most one.
    pub(crate) fn reject() -> Self {
        Self {
            name: None,
            fill: "#fef2f2",
            ..Self::state("")
        }
    }

    pub(super) fn title(&self) -> String {
        with_output(
            self.name.as_deref().unwrap_or("reject"),
            self.output.as_deref(),
        )
    }

    pub(super) fn colour(&self) -> &'static str {
        match self.mark {
            Some(mark) => mark.colour(),
            None if self.is_unreachable => FAINT,
            None if self.name.is_none() => ERROR,
            None => INK,
        }
    }
}

impl Edge {
    pub(crate) fn new(from: usize, to: usize, label: Vec<String>) -> Self {
        Self {
            from,
            to,
            label,
            is_error: false,
            mark: None,
            transitions: Vec::new(),
        }
    }

    pub(super) fn colour(&self) -> &'static str {
        match self.mark {
            Some(mark) => mark.colour(),
            None if self.is_error => ERROR,
            None => INK,
        }
    }
}

/// `text / output`, or only `text`.
pub(super) fn with_output(text: &str, output: Option<&str>) -> String {
    output.map_or_else(|| text.to_owned(), |output| format!("{text} / {output}"))
}
