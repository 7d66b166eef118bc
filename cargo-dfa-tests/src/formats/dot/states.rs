//! Which nodes are states, what they are called, and which is the initial one.

use std::collections::HashSet;

use super::graph::{Attributes, Edge, Graph, Node, Value};
use super::keys;
use super::label::{self, Caption};
use super::markup::{glyphs, text};
use crate::error::{Error, Result};
use crate::text::{code, nearest};

/// The states of a graph, in the order of the file.
pub(super) struct States<'g> {
    pub(super) nodes: Vec<&'g Node>,
    pub(super) names: Vec<String>,
    /// In a Moore machine, what each shows.
    pub(super) outputs: Option<Vec<String>>,
    /// For each node of the graph, the index of its state if it is one.
    pub(super) of_node: Vec<Option<usize>>,
    /// The states that a start arrow points at, with the line of each arrow.
    pub(super) starts: Vec<(usize, usize)>,
}

/// How a node is connected.
#[derive(Clone, Copy, Default)]
struct Degree {
    entering: usize,
    leaving: usize,
    leaving_with_label: usize,
}

impl<'g> States<'g> {
    pub(super) fn new(graph: &'g Graph) -> Self {
        let mut degrees = vec![Degree::default(); graph.nodes.len()];
        for edge in graph.edges.iter().filter(|edge| !is_decoration(edge)) {
            // A start arrow with two heads does not make a state of its tail.
            let has_label = edge_label(edge).is_some();
            for (from, to) in edge.ways().take(if has_label { 2 } else { 1 }) {
                degrees[to].entering += 1;
                degrees[from].leaving += 1;
                degrees[from].leaving_with_label += usize::from(has_label);
            }
        }
        let mut nodes = Vec::new();
        let mut of_node = Vec::new();
        for (node, &degree) in graph.nodes.iter().zip(&degrees) {
            let is_state = is_state(node, degree);
            of_node.push(is_state.then_some(nodes.len()));
            nodes.extend(is_state.then_some(node));
        }
        let arrows = graph
            .edges
            .iter()
            .filter(|edge| !is_ignored(&edge.attributes));
        let starts = arrows.filter_map(|edge| {
            let (from, to) = edge.ways().next()?;
            let is_start = of_node[from].is_none() && !is_ignored(&graph.nodes[from].attributes);
            is_start.then_some((of_node[to]?, edge.line))
        });
        let (names, outputs) = names_and_outputs(&nodes);
        Self {
            starts: starts.collect(),
            nodes,
            names,
            outputs,
            of_node,
        }
    }

    /// The state that `--initial` names, or else the one that the start arrow points at.
    pub(super) fn initial(&self, wanted: Option<&str>) -> Result<usize> {
        let names = self.names.iter().map(String::as_str);
        if let Some(wanted) = wanted {
            let by_name = names.clone().position(|name| name == wanted);
            let by_id = || self.nodes.iter().position(|n| *n.id.text == *wanted);
            return by_name.or_else(by_id).ok_or_else(|| {
                Error::usage(format!(
                    "`--initial` names {}, which is not a state; the nearest is {}",
                    code(wanted),
                    code(nearest(wanted, names).unwrap_or_default()),
                ))
            });
        }
        let Some(&(first, _)) = self.starts.first() else {
            return Err(Error::usage(format!(
                "no initial state is marked; name it with `--initial STATE`, or draw an arrow to \
                 it from a node with `shape=point` (the first state is {})",
                code(&self.names[0])
            )));
        };
        match self.starts.iter().find(|&&(state, _)| state != first) {
            None => Ok(first),
            Some(&(second, line)) => {
                let (first, second) = (code(&self.names[first]), code(&self.names[second]));
                let message = format!(
                    "both {first} and {second} are marked as the initial state; \
                     choose one with `--initial STATE`"
                );
                Err(Error::at_line(line, message))
            }
        }
    }
}

/// Whether a node has two outlines or more. `peripheries` overrides the number of its shape.
pub(super) fn is_accepting(node: &Node) -> bool {
    let attributes = &node.attributes;
    match attributes.get("peripheries").and_then(leading_integer) {
        Some(outlines) => outlines >= 2,
        None => attributes.is("shape", &["doublecircle", "doubleoctagon", "tripleoctagon"]),
    }
}

/// Graphviz reads an integer as far as it goes, so that `2.5` is 2.
fn leading_integer(value: &Value) -> Option<i64> {
    let text = value.text.trim_start();
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let rest = unsigned.trim_start_matches(|c: char| c.is_ascii_digit());
    text[..text.len() - rest.len()].parse().ok()
}

/// The label that says which transitions an edge stands for.
pub(super) fn edge_label(edge: &Edge) -> Option<&Value> {
    let labels = [keys::LABEL, "label", "xlabel"].map(|key| edge.attributes.get(key));
    labels.into_iter().flatten().find(|label| !is_blank(label))
}

/// Whether an edge is only there for the picture.
pub(super) fn is_decoration(edge: &Edge) -> bool {
    is_ignored(&edge.attributes) || (is_invisible(&edge.attributes) && edge_label(edge).is_none())
}

fn is_ignored(attributes: &Attributes) -> bool {
    attributes.is(keys::IGNORE, &["true"])
}

fn is_invisible(attributes: &Attributes) -> bool {
    attributes.is("style", &["invis", "invisible"])
}

fn is_blank(label: &Value) -> bool {
    label.text.trim().is_empty()
}

/// Whether a node is a state, and not the tail of the start arrow or a remark.
fn is_state(node: &Node, degree: Degree) -> bool {
    let attributes = &node.attributes;
    if is_ignored(attributes) || degree.entering > 0 {
        return !is_ignored(attributes);
    }
    let is_dot = attributes.is("shape", &["point"]) || is_invisible(attributes);
    let is_borderless = attributes.is("shape", &["none", "plain", "plaintext"]);
    let is_nameless = is_blank(attributes.get("label").unwrap_or(&node.id));
    let is_remark = degree.leaving == 0 && attributes.is("shape", &["note"]);
    let is_marker = match degree.leaving_with_label {
        _ if node.id.text.starts_with("__start") => true,
        0 => is_dot || is_borderless || is_nameless || is_remark,
        // The start arrow may carry a word such as "start".
        _ => degree.leaving == 1 && (is_dot || (is_borderless && is_nameless)),
    };
    !is_marker
}

fn names_and_outputs(nodes: &[&Node]) -> (Vec<String>, Option<Vec<String>>) {
    let captions: Vec<Option<Caption>> = nodes.iter().map(|node| caption(node)).collect();
    let has_fields = |caption: &Option<Caption>| caption.iter().any(|c| c.fields.is_some());
    let is_moore = captions.iter().flatten().any(|caption| caption.is_boxed)
        || captions.iter().all(has_fields);

    let (mut labels, mut outputs) = (Vec::new(), Vec::new());
    for (node, caption) in nodes.iter().zip(captions) {
        let (label, output) = match caption {
            Some(Caption {
                fields: Some(fields),
                ..
            }) if is_moore => fields,
            Some(caption) => (caption.whole, String::new()),
            None => Default::default(),
        };
        let id = text(&glyphs(&node.id));
        // Learning tools number their states twice, as in `6 [label="s6"]`.
        let renumbers = |long: &str, short: &str| {
            long.get(1..) == Some(short) && short.bytes().all(|byte| byte.is_ascii_digit())
        };
        let says_more = !(label.is_empty() || renumbers(&label, &id) || renumbers(&id, &label));
        labels.push(if says_more { label } else { id });
        outputs.push(output);
    }
    let mut seen = HashSet::new();
    if !labels.iter().all(|l| !l.is_empty() && seen.insert(l)) {
        labels = nodes.iter().map(|node| node.id.text.to_string()).collect();
    }
    (labels, is_moore.then_some(outputs))
}

fn caption(node: &Node) -> Option<Caption> {
    let attributes = &node.attributes;
    let label = attributes.get(keys::LABEL).or(attributes.get("label"))?;
    let is_record = attributes.is("shape", &["record", "Mrecord"]);
    Some(label::caption(label, is_record))
}
