//! The loops of the three drivers.

use super::outputs::Emitted;

/// Supplies a word, and takes down what the code does with it.
pub trait Probe {
    /// Starts the next step, and returns the value of its input.
    fn next(&mut self) -> Option<u32>;
    /// The values of the steps so far.
    fn values(&self) -> &[u32];
    /// Whether the step with this index in [`Probe::values`] reported an error.
    fn has_failed(&self, index: usize) -> bool;
    /// This step has an output.
    fn emit(&mut self, output: Emitted);
    /// This step reported an error. Returns whether the word goes on.
    fn fail(&mut self) -> bool;
    /// Whether [`Probe::look`] is wanted now.
    fn is_looking(&self) -> bool;
    /// The system is like this after this step. Returns the variant whose `check` is due.
    fn look(&mut self, look: Look) -> Option<usize>;
    /// That `check` gave this answer.
    fn checked(&mut self, holds: bool);
}

/// What the driver can see of the system.
pub struct Look {
    /// What `accepts` or `run` says.
    pub accepted: Option<bool>,
    /// The index of the variant, or `usize::MAX` if no `is` matches.
    pub state: Option<usize>,
}

type Emit<'a> = &'a mut dyn FnMut(Emitted);

/// Drives code that consumes its state.
pub fn step<S>(
    probe: &mut dyn Probe,
    new: impl Fn() -> S,
    advance: impl Fn(S, u32, Emit) -> Option<S>,
    look: impl Fn(&S, &mut dyn Probe),
) {
    let mut state = new();
    loop {
        if probe.is_looking() {
            look(&state, probe);
        }
        let Some(value) = probe.next() else { return };
        state = match advance(state, value, &mut |output| probe.emit(output)) {
            Some(next) => next,
            // The refusal took the state with it. The inputs that were not refused lead there again.
            None if probe.fail() => {
                let values = probe.values().iter().enumerate();
                let mut kept = values.filter(|&(index, _)| !probe.has_failed(index));
                kept.try_fold(new(), |state, (_, &value)| {
                    advance(state, value, &mut |_| {})
                })
                .expect("the code fails on inputs that it took before, so it is not deterministic")
            }
            None => return,
        };
    }
}

/// Drives code that changes a system in place.
pub fn feed<S>(
    probe: &mut dyn Probe,
    mut system: S,
    advance: impl Fn(&mut S, u32, Emit) -> Option<()>,
    look: impl Fn(&S, &mut dyn Probe),
) {
    loop {
        if probe.is_looking() {
            look(&system, probe);
        }
        let Some(value) = probe.next() else { return };
        let done = advance(&mut system, value, &mut |output| probe.emit(output));
        if done.is_none() && !probe.fail() {
            return;
        }
    }
}

/// Drives code that takes a whole word. To look after a step is to run the word up to there.
pub fn run(probe: &mut dyn Probe, accepts: impl Fn(&[u32]) -> bool) {
    loop {
        if probe.is_looking() {
            let accepted = Some(accepts(probe.values()));
            probe.look(Look {
                accepted,
                state: None,
            });
        }
        if probe.next().is_none() {
            return;
        }
    }
}
