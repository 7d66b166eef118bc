//! Checks that tests can be made of a machine. All that needs types is left to the trait bounds in
//! the expansion.

mod driver;

use dfa_faults_model::record::Mode;
use dfa_faults_model::{Mistake, Position, Replay, RuleMutant};
use syn::{Error, LitStr, Result};

use crate::model::Machine;

/// The most configurations that the derive explores. It runs in every build, and unoptimised, so it
/// leaves the rest to the command.
const CONFIGURATIONS: usize = 20_000;

/// The most rounds of a long run.
const ROUNDS: usize = 100_000;

pub(crate) fn check(machine: &Machine) -> Result<()> {
    if !machine.spec.is_whole && !matches!(machine.mode, Mode::Serve(_)) {
        machine
            .table
            .check_whole(&machine.spec.name, &machine.attrs.variants)?;
    }
    driver::check(machine)?;
    if let Some(rounds) = machine
        .attrs
        .options
        .long_runs
        .as_ref()
        .filter(|rounds| rounds.value > ROUNDS)
    {
        let message =
            format!("a long run may have at most {ROUNDS} rounds; write a smaller number");
        return Err(Error::new(rounds.key.span(), message));
    }
    // Only the command and the tests know the values of named constants.
    let knows_values = machine.sources.constants.is_empty();
    if knows_values && machine.spec.has_variables() {
        explore(machine)?;
    }
    machine
        .attrs
        .keep
        .iter()
        .try_for_each(|word| check_kept(machine, word, knows_values))
}

fn explore(machine: &Machine) -> Result<()> {
    let (spec, sources) = (&machine.spec, &machine.sources);
    let Err(mistake) = spec.explore(CONFIGURATIONS) else {
        return Ok(());
    };
    let message = mistake.message(spec);
    let size = |&variable: &usize| {
        spec.variables
            .range(variable)
            .1
            .abs_diff(spec.variables.range(variable).0)
    };
    Err(match mistake {
        Mistake::BadRange(variable) => Error::new(sources.variables[variable], message),
        Mistake::TooMany => {
            let widest = (0..sources.variables.len()).max_by_key(size);
            Error::new(sources.variables[widest.unwrap_or(0)], message)
        }
        Mistake::OutOfRange(_, rule, variable, _) => {
            let place = spec.rules[rule]
                .updates
                .iter()
                .rposition(|update| update.variable == variable);
            Error::new_spanned(&machine.rules[rule].updates[place.unwrap_or(0)], message)
        }
        Mistake::NeverHolds(guard) => Error::new_spanned(&sources.guards[guard], message),
    })
}

fn check_kept(machine: &Machine, word: &LitStr, knows_values: bool) -> Result<()> {
    let spec = &machine.spec;
    let letters = spec.read_word(&word.value()).map_err(|cause| {
        let names = crate::text::list(spec.inputs.iter().map(|input| &input.name));
        Error::new(word.span(), format!("{cause}; the inputs are {names}"))
    })?;
    let inputs: Vec<_> = letters.iter().map(|letter| letter.input).collect();
    let replay = Replay::new(spec, 0);
    let rules = RuleMutant::new(&replay, spec.observe);
    if knows_values && rules.walk(rules.start(), &inputs) == Position::Unspecified {
        let message =
            "this word takes a cell that is `unspecified`; give the cell a rule, or drop the word";
        return Err(Error::new(word.span(), message));
    }
    Ok(())
}
