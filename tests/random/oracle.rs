//! Code as a table of concrete values, and a naive search for a word on which it is wrong.

use crate::machine::{Machine, Observe, Target, is_opaque};
use crate::outputs::{Value, Values};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Cell {
    pub(crate) next: usize,
    pub(crate) fails: bool,
    /// Whether this is a `reject`, after which the guarantee for one fault assumes nothing.
    pub(crate) is_final: bool,
    pub(crate) output: Value,
    /// What else the cell might emit, for all that the attributes tell.
    pub(crate) might_emit: Values,
}

#[derive(Clone)]
pub(crate) struct Row {
    /// What the driver shows for this state.
    pub(crate) variant: usize,
    pub(crate) accepts: bool,
    /// One for each input.
    pub(crate) cells: Vec<Cell>,
}

#[derive(Clone)]
pub(crate) struct Code {
    pub(crate) initial: usize,
    /// The declared states, a sink, and any extra state.
    pub(crate) rows: Vec<Row>,
    /// A letter that has one more cell at the end of each row, and the input that it is of.
    pub(crate) singled_out: Option<(usize, usize)>,
}

/// What a rule expects.
#[derive(Clone, Copy)]
pub(crate) struct Expected {
    pub(crate) target: Target,
    pub(crate) allows: Values,
    /// The same, as far as a macro must know it.
    pub(crate) might_allow: Values,
}

/// What counts as a difference.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Evidence {
    /// Whatever the code does that the rules forbid. Without it, no test may fail.
    Concrete,
    /// An output counts only if its pattern shares no value with the expected one.
    Patterns,
    /// The same, and nothing counts once the code has rejected.
    PatternsUntilReject,
}

pub(crate) struct Oracle {
    pub(crate) machine: Machine,
    /// The letters of each input.
    pub(crate) inputs: Vec<Vec<usize>>,
    /// For each state and input.
    pub(crate) expected: Vec<Vec<Expected>>,
}

impl Oracle {
    pub(crate) fn new(machine: Machine) -> Self {
        let inputs = machine.inputs();
        let cell = |state, letter| {
            let (target, output) = machine.cell(state, letter);
            let allows = machine.allows(output);
            let might_allow = if is_opaque(output) {
                Values::ALL
            } else {
                allows
            };
            Expected {
                target,
                allows,
                might_allow,
            }
        };
        let row = |state| inputs.iter().map(|input| cell(state, input[0])).collect();
        let expected = (0..machine.states.len()).map(row).collect();
        Self {
            machine,
            inputs,
            expected,
        }
    }

    /// Whether some word shows a difference. A state of `None` has failed, under `verdict`.
    pub(crate) fn differs(&self, code: &Code, evidence: Evidence) -> bool {
        let machine = &self.machine;
        let columns = (0..self.inputs.len()).chain(code.singled_out.map(|(_, input)| input));
        let mut pairs = vec![(Some(machine.initial), Some(code.initial))];
        let mut done = 0;
        while let Some(&(right, actual)) = pairs.get(done) {
            done += 1;
            let row = actual.map(|state| &code.rows[state]);
            let should_accept = right.is_some_and(|state| machine.states[state].accepts);
            if should_accept != row.is_some_and(|row| row.accepts)
                || (machine.observe == Observe::States && right != row.map(|row| row.variant))
            {
                return true;
            }
            for (column, input) in columns.clone().enumerate() {
                let expected = right.map(|state| self.expected[state][input]);
                let cell = row.map(|row| row.cells[column]);
                let target = match expected.map(|expected| expected.target) {
                    Some(Target::State(next)) => Some(next),
                    _ => None,
                };
                let next = if machine.observe == Observe::Verdict {
                    (
                        target,
                        cell.filter(|cell| !cell.fails).map(|cell| cell.next),
                    )
                } else {
                    let (expected, cell) = (expected.unwrap(), cell.unwrap());
                    let is_allowed = match evidence {
                        _ if cell.fails || !machine.has_outputs() => true,
                        Evidence::Concrete => expected.allows.has(cell.output),
                        _ if cell.might_emit == Values::just(cell.output) && right == actual => {
                            expected.allows.has(cell.output)
                        }
                        _ => expected.might_allow.meets(cell.might_emit),
                    };
                    if cell.fails != target.is_none() || !is_allowed {
                        return true;
                    }
                    let is_unknown =
                        cell.fails && cell.is_final && evidence == Evidence::PatternsUntilReject;
                    if expected.target == Target::Reject || is_unknown {
                        continue;
                    }
                    (target.or(right), Some(cell.next))
                };
                if !pairs.contains(&next) {
                    pairs.push(next);
                }
            }
        }
        false
    }
}
