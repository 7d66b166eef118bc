//! A picture in DOT. It reads back as the same machine: where what is drawn says less or more
//! than the table, an attribute that Graphviz ignores says it exactly.

use std::io::{self, Write};

use dfa_faults_core::{Input, State, Target};

use super::picture::{Edge, INK, Line, Node, Picture};
use crate::formats::dot::escape;
use crate::formats::dot::keys::{IGNORE, INPUTS, LABEL, REFUSE};
use crate::named::NamedMachine;
use crate::text::printable;

/// Up to this many characters, a name fits a circle.
const SHORT_NAME: usize = 6;

pub(crate) fn write(picture: &Picture, out: &mut dyn Write) -> io::Result<()> {
    let named = picture.named;
    let machine = &named.machine;
    let is_short =
        |node: &Node| node.title.chars().count() <= SHORT_NAME && node.remarks.is_empty();
    let in_circles = picture.nodes.iter().all(is_short);

    writeln!(out, "digraph \"{}\" {{", escape(&named.name))?;
    writeln!(out, "  {INPUTS}=\"{}\";", inputs(named, machine.inputs()))?;
    if let Some(caption) = &picture.caption {
        writeln!(out, "  label=\"{}\";", drawn([caption]))?;
    }
    writeln!(out, "  rankdir=LR;\n  fontname=Helvetica;")?;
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
    for node in &picture.nodes {
        let attributes = node_attributes(named, node, in_circles).join(", ");
        writeln!(out, "  {} [{attributes}];", id(named, node.state))?;
    }
    writeln!(
        out,
        "\n  __start0 -> {};",
        id(named, Some(machine.initial()))
    )?;
    for edge in &picture.edges {
        let [from, to] = [edge.from, edge.to].map(|node| id(named, picture.nodes[node].state));
        let attributes = edge_attributes(picture, edge).join(", ");
        writeln!(out, "  {from} -> {to} [{attributes}];")?;
    }
    writeln!(out, "}}")
}

fn id(named: &NamedMachine, state: Option<State>) -> String {
    state.map_or("__reject".into(), |q| {
        format!("\"{}\"", escape(named.state(q)))
    })
}

fn node_attributes(named: &NamedMachine, node: &Node, in_circles: bool) -> Vec<String> {
    let machine = &named.machine;
    let label = drawn([&node.title].into_iter().chain(&node.remarks));
    let mut attributes = Vec::new();
    match node.state {
        None => attributes.push(format!("label=\"{label}\", {IGNORE}=true")),
        Some(q) => {
            let name = escape(named.state(q));
            let exact = match machine.state_output(q) {
                Some(output) => format!("{name} / {}", escape(named.output(output))),
                None => name.clone(),
            };
            if label != name {
                attributes.extend(labels(&label, &exact));
            }
            let refuses = |&a: &Input| machine.transition(q, a).target == Target::Refuse;
            let refused = inputs(named, machine.inputs().filter(refuses));
            if !refused.is_empty() {
                attributes.push(format!("{REFUSE}=\"{refused}\""));
            }
        }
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
    attributes.extend(pen(node.colour(), node.is_on_path));
    attributes
}

fn edge_attributes(picture: &Picture, edge: &Edge) -> Vec<String> {
    let named = picture.named;
    let label = drawn(&picture.label(edge));
    let exact = |line: &Line| {
        let inputs = inputs(named, line.inputs.iter().copied());
        match line.output {
            Some(output) => format!("{inputs} / {}", escape(named.output(output))),
            None => inputs,
        }
    };
    let mut attributes = match edge.is_error() {
        true => vec![format!("label=\"{label}\", style=dashed, {IGNORE}=true")],
        false => labels(
            &label,
            &edge.lines.iter().map(exact).collect::<Vec<_>>().join("\\n"),
        ),
    };
    attributes.extend(pen(edge.colour(), edge.is_on_path()));
    attributes
}

fn labels(drawn: &str, exact: &str) -> Vec<String> {
    let mut attributes = vec![format!("label=\"{drawn}\"")];
    attributes.extend((drawn != exact).then(|| format!("{LABEL}=\"{exact}\"")));
    attributes
}

fn pen(colour: &str, is_bold: bool) -> impl Iterator<Item = String> {
    let colour = (colour != INK).then(|| format!("color=\"{colour}\", fontcolor=\"{colour}\""));
    colour
        .into_iter()
        .chain(is_bold.then(|| "penwidth=2".into()))
}

/// A list of inputs as the reader takes it.
fn inputs(named: &NamedMachine, inputs: impl Iterator<Item = Input>) -> String {
    let names: Vec<String> = inputs.map(|a| escape(&named.input(a).token)).collect();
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
