//! What can be read, but may not mean what its author thinks. Each kind is reported once.

use super::graph::{Attributes, Graph};
use super::states::{States, is_decoration};
use super::table::Table;
use crate::text::code;

/// The values that change the machine, as Graphviz spells them.
const SPELLINGS: [(&str, &[&str]); 4] = [
    ("shape", &["doublecircle", "doubleoctagon", "tripleoctagon"]),
    ("dir", &["back", "both"]),
    ("arrowhead", &["none"]),
    ("arrowtail", &["none"]),
];

/// Each doubt as its line and a message.
pub(super) fn doubts(graph: &Graph, states: &States, table: &Table) -> Vec<(usize, String)> {
    let dropped = graph.dropped_edge.map(|line| {
        let message = "this edge is left out, as in Graphviz, because a strict graph has only one \
            edge from a node to another; remove `strict` to keep it";
        (line, message.to_owned())
    });
    let doubts = [
        guard(table),
        no_break_space(table),
        headless(graph, states),
        misspelt(graph),
        dropped,
    ];
    doubts.into_iter().flatten().collect()
}

fn guard(table: &Table) -> Option<(usize, String)> {
    let (input, line) = table
        .undeclared_inputs()
        .find(|(input, _)| has_guard(input))?;
    let message = format!(
        "{} looks like an input with a guard, but DOT files have no guards, so each such label \
         is read as the name of an input; write guards in an enum, or list the name in \
         `dfa_inputs` if it is meant",
        code(input)
    );
    Some((line, message))
}

/// True of `fail [ready]`, `fail[n<3]` and `[n < 3]`, but not of `x[1]` or `[<=>]`.
fn has_guard(input: &str) -> bool {
    let Some((event, guard)) = input
        .strip_suffix(']')
        .and_then(|rest| rest.split_once('['))
    else {
        return false;
    };
    let is_condition = guard == "else"
        || (guard.contains(['<', '>', '=', '!', '&', '|', '≤', '≥', '≠'])
            && guard.contains(char::is_alphanumeric)
            && (!event.is_empty() || guard.contains(' ')));
    is_condition || event.ends_with(' ')
}

/// Text pasted from a document has these, and no word list typed by hand would match it.
fn no_break_space(table: &Table) -> Option<(usize, String)> {
    let (input, line) = table
        .undeclared_inputs()
        .find(|(input, _)| input.contains('\u{a0}'))?;
    let message = format!(
        "the input {} has a no-break space (U+00A0), so it is not the same as one with a plain \
         space; type the space again",
        code(input)
    );
    Some((line, message))
}

fn headless(graph: &Graph, states: &States) -> Option<(usize, String)> {
    let mut edges = graph.edges.iter();
    edges.find_map(|edge| {
        let (from, to) = edge.ways().next()?;
        let [from, to] = [states.of_node[from]?, states.of_node[to]?];
        (edge.arrowheads() == [false; 2] && from != to && !is_decoration(edge)).then(|| {
            let [from, to] = [from, to].map(|state| code(&states.names[state]));
            let message = format!(
                "this edge has no arrowhead, and is read as leading from {from} to {to}; give it \
                 one, or write `dfa_ignore=true` if it is no transition"
            );
            (edge.line, message)
        })
    })
}

fn misspelt(graph: &Graph) -> Option<(usize, String)> {
    let nodes = graph.nodes.iter().map(|node| (node.line, &node.attributes));
    let edges = graph.edges.iter().map(|edge| (edge.line, &edge.attributes));
    nodes
        .chain(edges)
        .find_map(|(line, attributes)| Some((line, misspelling(attributes)?)))
}

fn misspelling(attributes: &Attributes) -> Option<String> {
    SPELLINGS.iter().find_map(|&(key, values)| {
        let written: &str = &attributes.get(key)?.text;
        let meant = values.iter().find(|&&value| attributes.is(key, &[value]))?;
        (written != *meant).then(|| {
            let written = code(&format!("{key}={written}"));
            format!("{written} is read as `{key}={meant}`, but Graphviz draws only that spelling")
        })
    })
}
