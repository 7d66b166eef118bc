//! From an expression to its table.

use std::collections::HashSet;

use dfa_faults_core::Machine;

use super::alphabet::{Alphabet, Unit};
use super::budget::{Budget, too_large};
use super::determinise::{Stop, determinise};
use super::expr::Expr;
use super::nfa::Nfa;
use super::table::{Next, StateRows};
use super::{minimise, names};
use crate::error::{Error, Result};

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
    /// The greatest value of each counter that it has.
    pub(crate) limits: Vec<u32>,
}

impl Language {
    pub(crate) fn new(
        expr: &Expr,
        unit: Unit,
        repetitions: Repetitions,
        budget: &mut Budget,
    ) -> Result<Self> {
        let mut ambiguous = HashSet::<usize>::new();
        let (alphabet, mut states) = loop {
            let may_count =
                |identity| repetitions == Repetitions::Counted && !ambiguous.contains(&identity);
            let nfa = Nfa::new(expr, &may_count, budget)?;
            if let Some(identity) = nfa.count_before_unspecified() {
                ambiguous.insert(identity);
                continue;
            }
            match determinise(&nfa, unit, budget) {
                Ok(table) => break table,
                Err(Stop::Ambiguous(identity)) => ambiguous.insert(identity),
                Err(Stop::Error(error)) => return Err(error),
            };
        };
        minimise::reject_dead_states(&mut states);
        minimise::merge_states(&mut states);
        let alphabet = minimise::merge_inputs(&alphabet, &mut states);

        let reached = names::reachable(&alphabet, &states, budget)?;
        let (kept, names): (Vec<usize>, Vec<String>) = reached.states.into_iter().unzip();
        let mut numbers = vec![None; states.len()];
        for (number, &state) in kept.iter().enumerate() {
            numbers[state] = Some(number);
            let mut places = 0..;
            states[state].rows.retain(|_| {
                places
                    .next()
                    .is_some_and(|row| reached.rows.contains(&(state, row)))
            });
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
                        "every text is unspecified before it has read a match; narrow what leads to `<unspecified>`, raise the depth, or move the recursion from the start of the rule"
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
            limits: reached
                .limits
                .into_iter()
                .filter(|&limit| limit > 0)
                .collect(),
        })
    }
}
