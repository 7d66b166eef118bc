//! Reads a machine from a Graphviz file.
//!
//! DOT describes a picture, so this goes by what a person would see in it: `lexer`, `parser`
//! and `edges` give a `graph`; `expand`, `markup` and `label` what is written on it; `states` and
//! `table` the machine. Whatever could be read in two ways is an error, or one of the `doubts`.

mod doubts;
mod drawing;
mod edges;
mod expand;
mod graph;
pub(crate) mod keys;
mod label;
mod lexer;
mod markup;
mod parser;
mod states;
mod table;

use std::path::Path;

use dfa_faults_core::{Machine, Observe, Options, Output, State, Target, Transition};

use super::diagram::Drawing;
use super::encoding;
use crate::error::{Error, Result};
use crate::named::{NamedMachine, Origin};
use crate::report::shell::Shell;
use crate::text::code;
use graph::{Graph, Value};
use keys::{INPUTS, REFUSE};
pub(crate) use label::escape;
use states::States;
use table::Table;

pub(super) const MAX_MIB: usize = 16;

/// Reads the file at `path`. `initial` overrides its start arrow.
pub(crate) fn read(path: &Path, initial: Option<&str>, shell: &Shell) -> Result<NamedMachine> {
    let read = || {
        let mut graph = parser::parse(&encoding::read(path, MAX_MIB, shell)?)?;
        expand::expand_labels(&mut graph)?;
        machine(&graph, path, initial, shell)
    };
    read().map_err(|error| error.context(encoding::name(path)))
}

/// The same as a state diagram, whose labels may have guards and updates for an enum to explain.
pub(super) fn drawing(path: &Path, shell: &Shell) -> Result<Drawing> {
    let read = || {
        let mut graph = parser::parse(&encoding::read(path, MAX_MIB, shell)?)?;
        expand::expand_labels(&mut graph)?;
        let states = States::new(&graph);
        drawing::drawing(&states, &table(&graph, &states)?)
    };
    read().map_err(|error| error.context(encoding::name(path)))
}

/// The name of the graph, or of the file if the graph has none but the customary `G`.
fn name(graph: &Graph, path: &Path) -> String {
    let shown = |name: &Value| markup::text(&markup::glyphs(name));
    let stem = path.file_stem().filter(|&stem| stem != "-");
    match (graph.name.as_ref().map(shown), stem) {
        (Some(name), _) if !["", "g", "G"].contains(&&*name) => name,
        (_, Some(stem)) => stem.to_string_lossy().into_owned(),
        (_, None) => "Machine".to_owned(),
    }
}

fn machine(
    graph: &Graph,
    path: &Path,
    initial: Option<&str>,
    shell: &Shell,
) -> Result<NamedMachine> {
    let states = States::new(graph);
    let mut table = table(graph, &states)?;
    if states.names.is_empty() || table.inputs.list.is_empty() {
        return Err(Error::usage(
            "the graph has no transitions; draw one as `a -> b [label=\"input\"]`",
        ));
    }
    let initial = State::new(states.initial(initial)?);

    let accepting = states.nodes.iter().map(|node| states::is_accepting(node));
    let or_reject = |cell: Option<_>| cell.unwrap_or(Transition::to(Target::Reject));
    let cells = table.cells().map(or_reject).collect();
    let mut machine = Machine::new(initial, accepting.collect(), cells)?;
    if let Some(outputs) = &states.outputs {
        let outputs = outputs.iter().map(|o| Output::new(table.outputs.index(o)));
        machine = machine.with_state_outputs(outputs.collect())?;
    }
    for (line, doubt) in doubts::doubts(graph, &states, &table) {
        shell.warn(format!("{}: line {line}: {doubt}", encoding::name(path)));
    }
    // A file that lists its inputs leaves cells out on purpose.
    if graph.attributes.get(INPUTS).is_none() {
        note_gaps(&states, &table, shell);
    }

    let mut options = Options::default();
    if machine.has_outputs() {
        options.observe = Observe::Steps;
    }
    Ok(NamedMachine {
        name: name(graph, path),
        machine,
        states: states.names.clone(),
        inputs: table.inputs.list.into_iter().map(Into::into).collect(),
        outputs: table.outputs.list,
        options,
        origin: Origin::File,
    })
}

fn table<'g>(graph: &Graph, states: &'g States) -> Result<Table<'g>> {
    let mut table = Table::new(states);
    if let Some(inputs) = graph.attributes.get(INPUTS) {
        table.declare(inputs).map_err(|e| e.context(code(INPUTS)))?;
    }
    for edge in graph.edges.iter().filter(|e| !states::is_decoration(e)) {
        for (from, to) in edge.ways() {
            if let (Some(from), Some(to)) = (states.of_node[from], states.of_node[to]) {
                table.add_edge(edge, from, to)?;
            }
        }
    }
    for (state, node) in states.nodes.iter().enumerate() {
        if let Some(inputs) = node.attributes.get(REFUSE) {
            table.add(state, inputs, Target::Refuse, node.line)?;
        }
    }
    Ok(table)
}

fn note_gaps(states: &States, table: &Table, shell: &Shell) {
    let inputs = &table.inputs.list;
    if let Some(first) = table.cells().position(|cell| cell.is_none()) {
        shell.note(format!(
            "the table is partial, and a missing transition means `reject`: {} of {}, \
             such as state {} on input {}",
            table.cells().filter(Option::is_none).count(),
            states.names.len() * inputs.len(),
            code(&states.names[first / inputs.len()]),
            code(&inputs[first % inputs.len()]),
        ));
    }
}
