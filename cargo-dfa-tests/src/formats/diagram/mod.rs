//! State diagrams, which Mermaid and PlantUML have in common.
//!
//! A reader gives a [`Drawing`]. `label` reads what is written on its edges, `chart` finds its
//! structure, and `flatten` its transitions. Whatever is no deterministic machine is an error.

mod chart;
mod drawing;
mod flatten;
mod label;

use std::collections::{HashMap, HashSet};

use dfa_faults_core::{Machine, Observe, Options, Output, State, Target};
use indexmap::{IndexMap, IndexSet};

use crate::error::{Error, Result};
use crate::named::{NamedMachine, Origin};
use crate::report::shell::Shell;
use crate::text::{code, count, nearest};
use chart::Chart;
use drawing::composed;
pub(crate) use drawing::{Drawing, Edge, End, concurrent};
pub(crate) use flatten::{Covers, Effect, Flat, Spell, Transition};
pub(crate) use label::plain;

pub(super) const MAX_MIB: usize = 4;

impl Drawing {
    /// Its transitions, and its initial state unless none is marked. `initial` overrides the mark.
    pub(crate) fn flatten(
        &self,
        initial: Option<&str>,
        spell: Spell,
        covers: Covers,
    ) -> Result<(Flat, Option<usize>)> {
        let chart = Chart::new(self)?;
        let flat = flatten::flatten(&chart, spell, covers)?;
        if flat.transitions.is_empty() {
            return Err(Error::usage(
                "the diagram has no transitions; draw one as `a --> b : event`",
            ));
        }
        let initial = initial.map(|name| self.called(name)).transpose()?;
        Ok((flat, chart.initial(initial)?))
    }

    fn called(&self, name: &str) -> Result<usize> {
        let by_alias = || {
            self.nodes
                .iter()
                .position(|n| n.alias.as_deref() == Some(name))
        };
        self.find(name).or_else(by_alias).ok_or_else(|| {
            let ids = self.nodes.iter().map(|node| &*node.id);
            Error::usage(format!(
                "`--initial` names {}, which is not a state; the nearest is {}",
                code(name),
                code(nearest(name, ids).unwrap_or_default()),
            ))
        })
    }

    /// Warns once of each kind of doubt, in the file called `file`.
    pub(crate) fn warn(&self, flat: &Flat, file: &str, shell: &Shell) {
        let mut lines = IndexMap::<&str, Vec<usize>>::new();
        for &(line, doubt) in self.doubts.iter().chain(&flat.doubts) {
            lines.entry(doubt).or_default().push(line);
        }
        for (doubt, lines) in lines {
            let others = match lines.len() - 1 {
                0 => String::new(),
                others => format!(" and {}", count(others, "other")),
            };
            shell.warn(format!("{file}: line {}{others}: {doubt}", lines[0]));
        }
    }

    /// The machine of a diagram on its own. With no variables, a guard is part of an input's name.
    pub(super) fn named(
        &self,
        name: String,
        initial: Option<&str>,
        file: &str,
        shell: &Shell,
    ) -> Result<NamedMachine> {
        let mut spellings: HashMap<String, String> = HashMap::new();
        let mut first_spelling = |name: &str| {
            let first = spellings.entry(composed(name));
            first.or_insert_with(|| name.to_owned()).clone()
        };
        let (mut flat, initial) =
            self.flatten(initial, &mut |event, _| Ok(first_spelling(event)), &|_| {
                false
            })?;
        let initial = initial.ok_or_else(|| {
            Error::usage(
                "no initial state is marked; draw `[*] --> STATE`, or pass `--initial STATE`",
            )
        })?;
        let effects = flat.transitions.iter().flat_map(|t| &t.effects);
        if let Some(line) = effects.map(|&(_, line)| line).min() {
            let doubt = "only an enum declares variables, so guards are read as part of the names \
                         of inputs and updates are left out; to test them, use `#[dfa(from = ...)]`";
            flat.doubts.push((line, doubt));
        }

        let numbers: HashMap<usize, usize> = flat.states.iter().copied().zip(0..).collect();
        let (mut inputs, mut outputs) = (IndexSet::new(), IndexSet::new());
        let mut cells = HashMap::new();
        // Inputs are numbered as the file has them.
        let mut transitions: Vec<&Transition> = flat.transitions.iter().collect();
        transitions.sort_by_key(|transition| transition.line);
        for transition in transitions {
            inputs.insert(input_name(transition));
            let fits = Machine::check_size(numbers.len(), inputs.len());
            fits.map_err(|error| Error::at_line(transition.line, error))?;
        }
        for transition in &flat.transitions {
            let input = inputs.insert_full(input_name(transition)).0;
            let mut cell = dfa_faults_core::Transition::to(State::new(numbers[&transition.to]));
            let output = transition.output.as_deref().map(&mut first_spelling);
            cell.output = output.map(|output| Output::new(outputs.insert_full(output).0));
            cells.entry((transition.from, input)).or_insert(cell);
        }
        let reject = dfa_faults_core::Transition::to(Target::Reject);
        let places = flat
            .states
            .iter()
            .flat_map(|&q| (0..inputs.len()).map(move |a| (q, a)));
        let table = places.map(|place| cells.get(&place).copied().unwrap_or(reject));
        let accepting = flat.states.iter().map(|q| flat.accepting.contains(q));
        let initial = State::new(numbers[&initial]);
        let machine = Machine::new(initial, accepting.collect(), table.collect())?;
        self.warn(&flat, file, shell);

        let mut options = Options::default();
        if machine.has_outputs() {
            options.observe = Observe::Steps;
        } else if flat.accepting.is_empty() {
            options.observe = Observe::States;
        }
        Ok(NamedMachine {
            name,
            machine,
            states: self.names(&flat.states),
            inputs: inputs.into_iter().map(Into::into).collect(),
            outputs: outputs.into_iter().collect(),
            options,
            origin: Origin::File,
        })
    }

    /// The aliases of `states`, unless two would then be called the same.
    pub(crate) fn names(&self, states: &[usize]) -> Vec<String> {
        let nodes = states.iter().map(|&state| &self.nodes[state]);
        let shown = nodes
            .clone()
            .map(|node| node.alias.as_ref().unwrap_or(&node.id));
        match shown.clone().collect::<HashSet<_>>().len() == states.len() {
            true => shown.cloned().collect(),
            false => nodes.map(|node| node.id.clone()).collect(),
        }
    }
}

fn input_name(transition: &Transition) -> String {
    let guards = transition
        .effects
        .iter()
        .filter_map(|(effect, _)| match effect {
            Effect::Guard { text, holds: true } => Some(format!(" [{text}]")),
            _ => None,
        });
    [transition.event.clone()]
        .into_iter()
        .chain(guards)
        .collect()
}
