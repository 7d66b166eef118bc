//! Gathers the transitions of a graph into a table.

use std::rc::Rc;

use dfa_faults_core::{Machine, Output, State, Target, Transition};
use hashbrown::HashMap;

use super::graph::{Edge, Value};
use super::label::{self, Group};
use super::parser::MAX_EDGES;
use super::states::{States, edge_label};
use crate::error::{Error, Result};
use crate::text::code;

/// Numbers names in the order in which they come.
#[derive(Default)]
pub(super) struct Names {
    pub(super) list: Vec<String>,
    indices: HashMap<String, usize>,
}

impl Names {
    pub(super) fn index(&mut self, name: &str) -> usize {
        if let Some(&index) = self.indices.get(name) {
            return index;
        }
        self.indices.insert(name.to_owned(), self.list.len());
        self.list.push(name.to_owned());
        self.list.len() - 1
    }
}

/// A label as the column and the output of each of its transitions.
type Numbered = Rc<[(usize, Option<Output>)]>;

pub(super) struct Table<'g> {
    states: &'g States<'g>,
    pub(super) inputs: Names,
    pub(super) outputs: Names,
    /// For each input and state, the transition and the line it was read on.
    columns: Vec<Vec<Option<(Transition, usize)>>>,
    /// Most labels come many times.
    labels: HashMap<(Rc<str>, bool), Numbered>,
    entries: usize,
    /// How many of the inputs `dfa_inputs` lists. They come first.
    declared: usize,
}

impl<'g> Table<'g> {
    pub(super) fn new(states: &'g States<'g>) -> Self {
        Self {
            states,
            inputs: Names::default(),
            outputs: Names::default(),
            columns: Vec::new(),
            labels: HashMap::new(),
            entries: 0,
            declared: 0,
        }
    }

    /// Enters the list of inputs, before any edge.
    pub(super) fn declare(&mut self, inputs: &Value) -> Result<()> {
        self.number(inputs)?;
        self.declared = self.columns.len();
        Ok(())
    }

    /// The inputs that were not declared, each with the first line that uses it.
    pub(super) fn undeclared_inputs(&self) -> impl Iterator<Item = (&str, usize)> {
        let inputs = self
            .inputs
            .list
            .iter()
            .zip(&self.columns)
            .skip(self.declared);
        inputs.filter_map(|(input, column)| {
            let lines = column.iter().flatten().map(|&(_, line)| line);
            Some((input.as_str(), lines.min()?))
        })
    }

    /// Numbers the inputs and outputs of a label.
    fn number(&mut self, label: &Value) -> Result<Numbered> {
        let key = (label.text.clone(), label.is_html);
        if let Some(numbered) = self.labels.get(&key) {
            return Ok(numbered.clone());
        }
        let groups = label::groups(label)
            .map_err(|flaw| Error::usage(format!("the label {} {flaw}", code(&label.text))))?;
        let mut numbered = Vec::new();
        for Group { inputs, output } in groups {
            let output = output.map(|name| Output::new(self.outputs.index(&name)));
            for input in inputs {
                numbered.push((self.column(&input)?, output));
            }
        }
        Ok(self.labels.entry(key).or_insert(numbered.into()).clone())
    }

    fn column(&mut self, input: &str) -> Result<usize> {
        let column = self.inputs.index(input);
        if column == self.columns.len() {
            let states = self.states.names.len();
            let fits = Machine::check_size(states, column + 1);
            fits.map_err(|error| Error::usage(format!("counting up to here, {error}")))?;
            self.columns.push(vec![None; states]);
        }
        Ok(column)
    }

    pub(super) fn add_edge(&mut self, edge: &Edge, from: usize, to: usize) -> Result<()> {
        let target = State::new(to).into();
        let added = match edge_label(edge) {
            Some(label) => self.add(from, label, target, edge.line)?,
            None => 0,
        };
        if added == 0 {
            let [from, to] = [from, to].map(|state| code(&self.states.names[state]));
            let message = format!(
                "the edge from {from} to {to} has no label; write its input as `[label=\"...\"]`, \
                 or give {from} `shape=point` if this is the start arrow"
            );
            return Err(Error::at_line(edge.line, message));
        }
        Ok(())
    }

    /// Enters the transitions of a label, and says how many they are.
    pub(super) fn add(
        &mut self,
        state: usize,
        label: &Value,
        target: Target,
        line: usize,
    ) -> Result<usize> {
        let steps = self.number(label);
        let steps = steps.map_err(|error| Error::at_line(line, error))?;
        self.entries += steps.len();
        if self.entries > MAX_EDGES {
            let message = format!("the graph is past the limit of {MAX_EDGES} transitions");
            return Err(Error::at_line(line, message));
        }
        for &(input, output) in steps.iter() {
            let mut new = Transition::to(target);
            new.output = output;
            let (old, old_line) = *self.columns[input][state].get_or_insert((new, line));
            if old != new {
                let message = self.conflict(state, input, (old, old_line), new);
                return Err(Error::at_line(line, message));
            }
        }
        Ok(steps.len())
    }

    fn conflict(
        &self,
        state: usize,
        input: usize,
        (old, old_line): (Transition, usize),
        new: Transition,
    ) -> String {
        let differs_in_target = old.target != new.target;
        let describe = |cell: Transition| match (cell.target, cell.output) {
            (Target::State(to), _) if differs_in_target => code(&self.states.names[to.index()]),
            _ if differs_in_target => "a refusal".to_owned(),
            (_, Some(output)) => code(&self.outputs.list[output.index()]),
            (_, None) => "none".to_owned(),
        };
        format!(
            "state {} has two {} for input {}: {} here and {} on line {old_line}; \
             a deterministic machine has one",
            code(&self.states.names[state]),
            if differs_in_target {
                "targets"
            } else {
                "outputs"
            },
            code(&self.inputs.list[input]),
            describe(new),
            describe(old),
        )
    }

    /// The cells that are filled, each as its state, its input, its transition and its line.
    pub(super) fn entries(&self) -> impl Iterator<Item = (usize, &str, Transition, usize)> {
        let columns = self.columns.iter().zip(&self.inputs.list);
        columns.flat_map(|(column, input)| {
            let cells = column.iter().enumerate();
            cells.filter_map(move |(state, cell)| {
                cell.map(|(cell, line)| (state, &**input, cell, line))
            })
        })
    }

    /// The cells, state by state. Those that no edge fills are `None`.
    pub(super) fn cells(&self) -> impl Iterator<Item = Option<Transition>> {
        let row = |state: usize| {
            self.columns
                .iter()
                .map(move |column| Some(column[state]?.0))
        };
        (0..self.states.names.len()).flat_map(row)
    }
}
