//! What a test sees go wrong.

use dfa_faults_model::{Input, Position, RuleMutant, State, Trace, hash};

use crate::host::Host;

/// The way in which the code fails a word.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Symptom {
    /// It panics. The number stands for the message, without the numbers in that.
    Panics(u64),
    /// It should panic, and does not.
    Survives,
    /// It reports an error that it should not.
    Fails,
    /// It reports no error where it should.
    Succeeds,
    /// Its output is wrong.
    Output,
    /// It is in this state, which is wrong.
    State(State),
    /// It gives this verdict, which is wrong.
    Verdict(bool),
    /// It does all else right, but the `check` of this state does not hold.
    Check(State),
}

impl Symptom {
    /// The first step at which a test sees something wrong, and what that is.
    pub(super) fn of<H: Host>(
        machine: RuleMutant<H>,
        word: &[Input],
        trace: &Trace<H>,
    ) -> Option<(usize, Self)> {
        let after = |step: usize| machine.walk(machine.start(), &word[..step]);
        let Some(step) = machine.difference(word, trace) else {
            let step = trace.failed_check?;
            return Some((step, Self::Check(after(step).state()?.state)));
        };
        if let Some(message) = trace.panic.as_deref().filter(|_| trace.panicked_at(step)) {
            let letters = message.bytes().filter(|byte| !byte.is_ascii_digit());
            return Some((step, Self::Panics(hash(letters))));
        }
        let position = after(if machine.is_stepwise() {
            step
        } else {
            word.len()
        });
        let seen = trace.steps[step];
        let right = step.checked_sub(1).filter(|_| machine.is_stepwise());
        let right = right.map(|before| machine.step(after(before), word[before]));
        let symptom = match (right, position.state(), seen.state) {
            _ if position == Position::Panicked => Self::Survives,
            (Some(right), ..) if seen.failed && !right.fails => Self::Fails,
            (Some(right), ..) if right.fails && !seen.failed => Self::Succeeds,
            (Some(right), ..) if !right.fails && !trace.emits(step, right.output) => Self::Output,
            (_, Some(right), Some(wrong)) if machine.is_stepwise() && right.state != wrong => {
                Self::State(wrong)
            }
            _ => Self::Verdict(!machine.look(position).accepted),
        };
        Some((step, symptom))
    }
}
