//! A picture in DOT. It reads back as the same machine: where what is drawn says less or more
//! than the table, an attribute that Graphviz ignores says it exactly.

use std::io::{self, Write};

use super::picture::{Edge, Group, INK, Node, Picture, with_output};
use crate::formats::dot::escape;
use crate::formats::dot::keys::{IGNORE, INPUTS, LABEL, REFUSE};
use crate::text::printable;

/// Up to this many characters, a name fits a circle.
const SHORT_NAME: usize = 6;
/// The most bytes in one piece of a string. Graphviz 2 stops at a piece of 16 KiB.
const MAX_PIECE: usize = 8 << 10;

pub(crate) fn write(picture: &Picture, out: &mut dyn Write) -> io::Result<()> {
    let is_short =
        |node: &Node| node.title().chars().count() <= SHORT_NAME && node.remarks.is_empty();
    let in_circles = picture.nodes.iter().all(is_short);

    writeln!(out, "digraph {} {{", id(&picture.name))?;
    if !picture.inputs.is_empty() {
        writeln!(out, "  {INPUTS}={};", quoted(&inputs(&picture.inputs)))?;
    }
    if let Some(caption) = &picture.caption {
        writeln!(out, "  label={};", quoted(&drawn([caption])))?;
    }
    writeln!(out, "  rankdir=LR;\n  fontname=Helvetica;")?;
    let edges = picture.edges_with_shared_loops();
    if edges.len() < picture.edges.len() {
        // Graphviz leaves no room of its own beside the large label of a shared loop.
        writeln!(out, "  ranksep=1.5;")?;
    }
    let shape = match in_circles {
        true => "shape=circle, style=filled",
        false => "shape=box, style=\"rounded,filled\"",
    };
    writeln!(
        out,
        "  node [{shape}, fontname=Helvetica, color=\"{INK}\"];"
    )?;
    writeln!(
        out,
        "  edge [fontname=Helvetica, fontsize=12, color=\"{INK}\"];\n"
    )?;

    writeln!(out, "  __start0 [shape=point, label=\"\"];")?;
    let node_id = |node: &Node| node.name.as_deref().map_or("__reject".into(), id);
    let ids: Vec<String> = picture.nodes.iter().map(node_id).collect();
    for (node, id) in picture.nodes.iter().zip(&ids) {
        let attributes = node_attributes(node, in_circles).join(", ");
        writeln!(out, "  {id} [{attributes}];")?;
    }
    writeln!(out, "\n  __start0 -> {};", ids[picture.initial])?;
    for edge in &edges {
        let attributes = edge_attributes(edge).join(", ");
        writeln!(
            out,
            "  {} -> {} [{attributes}];",
            ids[edge.from], ids[edge.to]
        )?;
    }
    writeln!(out, "}}")
}

/// Graphviz takes a name that starts with `%` for one of its own, and draws a number in its place.
fn id(name: &str) -> String {
    let backslash = if name.starts_with('%') { "\\" } else { "" };
    quoted(&format!("{backslash}{}", escape(name)))
}

/// Escaped text in quotes, and in pieces if it is long.
fn quoted(text: &str) -> String {
    let mut quoted = String::from('"');
    let (mut piece, mut is_escaped) = (0, false);
    for c in text.chars() {
        if piece >= MAX_PIECE && !is_escaped {
            quoted += "\" + \"";
            piece = 0;
        }
        quoted.push(c);
        piece += c.len_utf8();
        is_escaped = c == '\\' && !is_escaped;
    }
    quoted + "\""
}

fn node_attributes(node: &Node, in_circles: bool) -> Vec<String> {
    let label = drawn([&node.title()].into_iter().chain(&node.remarks));
    let mut attributes = Vec::new();
    match node.name.as_deref().map(escape) {
        None => attributes.push(format!("label={}, {IGNORE}=true", quoted(&label))),
        Some(name) if name == label => {}
        Some(name) => {
            let output = node.output.as_deref().map(escape);
            attributes.extend(labels(&label, &with_output(&name, output.as_deref())));
        }
    }
    if !node.refused.is_empty() {
        attributes.push(format!("{REFUSE}={}", quoted(&inputs(&node.refused))));
    }
    if node.accepts {
        let double = if in_circles {
            "shape=doublecircle"
        } else {
            "peripheries=2"
        };
        attributes.push(double.into());
    }
    if node.is_unreachable {
        attributes.push("style=\"rounded,filled,dashed\"".into());
    }
    attributes.push(format!("fillcolor=\"{}\"", node.fill));
    attributes.extend(pen(node.colour(), node.mark.is_some()));
    attributes
}

fn edge_attributes(edge: &Edge) -> Vec<String> {
    let label = drawn(&edge.label);
    let exact = |group: &Group| {
        let output = group.output.as_deref().map(escape);
        with_output(&inputs(&group.inputs), output.as_deref())
    };
    let exact: Vec<String> = edge.transitions.iter().map(exact).collect();
    let mut attributes = match edge.is_error {
        true => vec![format!(
            "label={}, style=dashed, {IGNORE}=true",
            quoted(&label)
        )],
        false => labels(&label, &exact.join("\\n")),
    };
    attributes.extend(pen(edge.colour(), edge.mark.is_some()));
    attributes
}

fn labels(drawn: &str, exact: &str) -> Vec<String> {
    let mut attributes = vec![format!("label={}", quoted(drawn))];
    if drawn != exact && !exact.is_empty() {
        attributes.push(format!("{LABEL}={}", quoted(exact)));
    }
    attributes
}

fn pen(colour: &str, is_bold: bool) -> impl Iterator<Item = String> {
    let colour = (colour != INK).then(|| format!("color=\"{colour}\", fontcolor=\"{colour}\""));
    colour
        .into_iter()
        .chain(is_bold.then(|| "penwidth=2".into()))
}

/// A list of inputs as the reader takes it.
fn inputs(inputs: &[String]) -> String {
    let names: Vec<String> = inputs.iter().map(|input| escape(input)).collect();
    names.join(", ")
}

/// Lines as Graphviz draws them.
fn drawn<'l>(lines: impl IntoIterator<Item = &'l String>) -> String {
    let escape = |line: &String| {
        let line = printable(line).replace('\\', "\\\\");
        line.replace('&', "&amp;")
            .replace('"', "&quot;")
            .replace('<', "&lt;")
    };
    lines
        .into_iter()
        .map(escape)
        .collect::<Vec<_>>()
        .join("\\n")
}
