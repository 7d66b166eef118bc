//! The minimal machine of a regular language, which expressions and grammars have in common.
//!
//! A reader gives an [`Expr`]. `nfa` and `determinise` make a table of it, `minimise` makes that
//! small, and `names` calls each state by a text. One [`Budget`] bounds all of the work.

mod alphabet;
mod budget;
mod determinise;
mod expr;
mod inputs;
mod minimise;
mod names;
mod nfa;
mod table;

use std::collections::HashSet;

use dfa_faults_core::{Exception, Machine, Options, State, Target, Transition};

use crate::error::{Error, Result};
use crate::named::{NamedMachine, Origin};
pub(crate) use alphabet::{Alphabet, Unit};
pub(crate) use budget::{Budget, too_large};
use determinise::{Stop, determinise};
pub(crate) use expr::{Expr, Kind};
use nfa::Nfa;
pub(crate) use table::{Next, StateRows};

/// What becomes of a long bounded repetition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Repetitions {
    /// A state for each count.
    Unrolled,
    /// A counter, wherever one can do.
    Counted,
}

pub(crate) struct Language {
    pub(crate) alphabet: Alphabet,
    /// Numbered breadth first. Each can still reach acceptance or an unspecified cell.
    pub(crate) states: Vec<StateRows>,
    /// For each state, a shortest text that reaches it, in quotes.
    pub(crate) names: Vec<String>,
}

impl Language {
    pub(crate) fn new(
        expr: &Expr,
        unit: Unit,
        repetitions: Repetitions,
        budget: &mut Budget,
    ) -> Result<Self> {
        let mut ambiguous = HashSet::new();
        let (alphabet, mut states) = loop {
            let may_count =
                |identity| repetitions == Repetitions::Counted && !ambiguous.contains(&identity);
            match determinise(&Nfa::new(expr, &may_count, budget)?, unit, budget) {
                Ok(table) => break table,
                Err(Stop::Ambiguous(identity)) => ambiguous.insert(identity),
                Err(Stop::Error(error)) => return Err(error),
            };
        };
        minimise::reject_dead_states(&mut states);
        minimise::merge_states(&mut states);
        let alphabet = minimise::merge_inputs(&alphabet, &mut states);

        let (kept, names): (Vec<usize>, Vec<String>) =
            names::reachable(&alphabet, &states, budget)?
                .into_iter()
                .unzip();
        let mut numbers = vec![None; states.len()];
        for (number, &state) in kept.iter().enumerate() {
            numbers[state] = Some(number);
        }
        let mut states: Vec<StateRows> = kept.iter().map(|&q| states[q].clone()).collect();
        states
            .iter_mut()
            .for_each(|q| q.rename(|next| numbers[next]));
        if !states.iter().flat_map(|q| &q.rows).any(|row| row.accepts) {
            let mut cells = states.iter().flat_map(StateRows::cells);
            return Err(Error::usage(
                match cells.any(|cell| cell.next == Next::Unspecified) {
                    true => {
                        "every text may be nested too deeply before it has read a match; raise the depth, or move the recursion from the start of the rule"
                    }
                    false => "it matches nothing",
                },
            ));
        }
        Machine::check_size(states.len(), alphabet.samples.len()).map_err(|_| too_large())?;
        Ok(Self {
            alphabet,
            states,
            names,
        })
    }

    /// The machine of a language whose repetitions are [unrolled](Repetitions::Unrolled).
    pub(crate) fn named(&self, name: String) -> Result<NamedMachine> {
        let cells = self.states.iter().flat_map(|state| &state.rows[0].cells);
        let table = cells.map(|cell| match cell.next {
            Next::State(next) => Transition::to(State::new(next as usize)),
            Next::Reject => Transition::to(Target::Reject),
            Next::Unspecified => Transition::exceptional(Exception::Unspecified),
        });
        let accepting = self.states.iter().map(|state| state.rows[0].accepts);
        Ok(NamedMachine {
            name,
            machine: Machine::new(State::new(0), accepting.collect(), table.collect())?,
            states: self.names.clone(),
            inputs: inputs::names(&self.alphabet),
            outputs: Vec::new(),
            options: Options::default(),
            origin: Origin::File,
        })
    }
}
