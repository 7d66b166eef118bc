//! A machine with variables as a plain table.

use dfa_faults_model::{
    Config, Observe, Output, Position, Replay, RuleMutant, Spec, State, Target,
};
use hashbrown::HashMap;

use crate::error::Error;
use crate::heap::Std;
use crate::machine::Machine;

/// The table that has a state for each configuration that a word reaches, and those
/// configurations. They are numbered breadth first.
///
/// # Errors
///
/// If the table is past the limits on [`Machine`], or if a refusal changes a variable.
pub fn unroll(spec: &Spec<Std>) -> Result<(Machine, Vec<Config>), Error> {
    let replay = Replay::new(spec, 0);
    let rules = RuleMutant::new(&replay, Observe::Steps);
    let mut configs = Vec::from_iter(rules.start().state());
    let mut numbers: HashMap<_, _> = configs
        .iter()
        .map(|&start| (start, State::new(0)))
        .collect();
    let mut table = Vec::new();
    while let Some(&from) = configs.get(table.len() / spec.inputs.len()) {
        Machine::check_size(configs.len(), spec.inputs.len())?;
        for input in replay.inputs() {
            let mut transition = spec.rules[rules.rule(&from, input)].transition(from.state);
            match (
                rules.step(Position::At(from), input).next,
                transition.target,
            ) {
                (Position::At(next), Target::State(_)) => {
                    let number = numbers.entry(next).or_insert_with(|| {
                        configs.push(next);
                        State::new(configs.len() - 1)
                    });
                    transition.target = Target::State(*number);
                }
                (Position::At(next), _) if next != from => {
                    return Err(Error::Unsupported(
                        "a table cannot hold a `refuse` that changes a variable".into(),
                    ));
                }
                _ => {}
            }
            table.push(transition);
        }
    }
    let accepting = configs
        .iter()
        .map(|&at| rules.look(Position::At(at)).accepted);
    let machine = Machine::new(State::new(0), accepting.collect(), table)?;
    Ok((
        machine.with_overlaps(spec.overlaps.iter().copied()),
        configs,
    ))
}

/// The unrolled table, with an observation that shows what `observe` shows of the rules.
pub(super) fn observed(spec: &Spec<Std>, observe: Observe) -> Result<(Machine, Observe), Error> {
    let (machine, configs) = unroll(spec)?;
    if observe != Observe::States {
        return Ok((machine, observe));
    }
    // A test sees the variant, and not the variables.
    let variants = configs.iter().map(|at| Output::new(at.state.index()));
    Ok((
        machine.with_state_outputs(variants.collect())?,
        Observe::Steps,
    ))
}
