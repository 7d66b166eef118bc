//! A graph as a state diagram.

use super::states::{States, is_accepting};
use super::table::Table;
use crate::error::Result;
use crate::formats::diagram::{Drawing, Edge, End};

/// The output of a Moore state moves to the edges that enter it.
pub(super) fn drawing(states: &States, table: &Table) -> Result<Drawing> {
    let mut drawing = Drawing::default();
    let mut edges = Vec::new();
    let terminal = End::Terminal(None);
    for (state, (node, name)) in states.nodes.iter().zip(&states.names).enumerate() {
        drawing.node(name, node.line)?;
        drawing.nodes[state].description = Some(node.id.text.to_string());
        edges.extend(
            is_accepting(node).then(|| (End::Node(state), terminal, String::new(), node.line)),
        );
    }
    for &(state, line) in &states.starts {
        edges.push((terminal, End::Node(state), String::new(), line));
    }
    for (state, input, cell, line) in table.entries() {
        let Some(to) = cell.target.state().map(|to| to.index()) else {
            drawing.refusals.push((state, input.to_owned(), line));
            continue;
        };
        let output = cell
            .output
            .map(|output| &table.outputs.list[output.index()]);
        let output = output.or(states.outputs.as_ref().map(|outputs| &outputs[to]));
        let label = output.map_or(input.to_owned(), |output| format!("{input} / {output}"));
        edges.push((End::Node(state), End::Node(to), label, line));
    }
    edges.sort_by_key(|&(.., line)| line);
    drawing
        .edges
        .extend(edges.into_iter().map(|(from, to, label, line)| Edge {
            from,
            to,
            label,
            line,
        }));
    Ok(drawing)
}
