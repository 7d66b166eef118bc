//! Diagnosis of code that shows its state, where a wrong cell can be seen as it is taken.

use dfa_faults_model::query::Detail;
use dfa_faults_model::{
    Config, Fault, Input, List, Position, RuleMutant, Seen, Slip, State, Target, Trace,
};

use super::probes;
use crate::check::{Bench, Word};
use crate::host::Host;

pub(super) struct Sightings<H: Host> {
    /// Faults that show every time the code comes by, and that make a test fail.
    pub(super) faults: List<H, Fault>,
    /// Whether there is just one, and the code does nothing else wrong.
    pub(super) explains_all: bool,
    /// The first fault that shows only at times.
    pub(super) intermittent: Option<Intermittent<H>>,
}

pub(super) struct Intermittent<H: Host> {
    pub(super) fault: Fault,
    /// A word at whose end it shows.
    pub(super) wrong: Word<H>,
    /// A word at whose end the code comes by the same place, and does not show it.
    pub(super) other: Word<H>,
}

/// The faults on a failing word.
pub(super) fn look<H: Host>(bench: Bench<H>, word: &[Input]) -> Sightings<H> {
    let trace = bench.run(word, Detail::EveryStep);
    let mut sightings = Sightings::<H> {
        faults: List::default(),
        explains_all: true,
        intermittent: None,
    };
    let mut known = List::<H, Fault>::default();
    for step in 0..trace.steps.len() {
        for fault in faults_at(bench.machine, word, &trace, step) {
            if !known.contains(&fault) {
                known.push(fault);
                sightings.follow_up(bench, fault, &word[..step]);
            }
        }
    }
    sightings
}

impl<H: Host> Sightings<H> {
    /// Finds out whether a fault that shows at the end of `wrong` always does.
    fn follow_up(&mut self, bench: Bench<H>, fault: Fault, wrong: &[Input]) {
        let (machine, faulty) = (bench.machine, bench.with(Slip::Table(fault)));
        let (mut other, mut predicts) = (None, true);
        let mut probe = |word: &[Input]| {
            let trace = faulty.run(word, Detail::EveryStep);
            let is_absent = |&step: &usize| {
                visits(fault, word, &trace, step)
                    && !faults_at(machine, word, &trace, step).any(|found| found == fault)
            };
            let step = (0..trace.steps.len()).find(is_absent);
            other = step.map(|step| Word::<H>::concat(&[&word[..step]]));
            predicts &= faulty.difference(word, &trace).is_none();
            other.is_none()
        };
        // Whatever else is sampled, the plainest way to the place is tried.
        let (state, input) = place(fault);
        let access = probes::access_words(machine);
        let mut access = access
            .iter()
            .filter(|(at, _)| at.state().map(|at| at.state) == state);
        let slip = Slip::Table(fault);
        let _ = access.all(|(_, word)| probe(&Word::<H>::concat(&[word, input.as_slice()])))
            && probe(wrong)
            && probes::cells(machine, slip, &mut probe)
            && probes::walks(machine, slip, &mut probe);
        match other {
            Some(other) => {
                let wrong = Word::<H>::concat(&[wrong]);
                self.intermittent.get_or_insert(Intermittent {
                    fault,
                    wrong,
                    other,
                });
            }
            None if does_harm(bench, faulty, wrong) => {
                self.explains_all &= predicts && self.faults.is_empty();
                self.faults.push(fault);
            }
            None => {}
        }
    }
}

/// The state in which a fault shows, and the input that it takes.
fn place(fault: Fault) -> (Option<State>, Option<Input>) {
    match (fault, fault.cell()) {
        (_, Some((state, input))) => (Some(state), Some(input)),
        (Fault::Accepting(state), _) => (Some(state), None),
        _ => (None, None),
    }
}

/// Whether this fault alone makes the code fail: on a shortest word for it, or where it was seen.
/// A cell can differ and do no harm, by leading to an equivalent state, or by rejecting in a way
/// that only `accepts` shows.
fn does_harm<H: Host>(bench: Bench<H>, faulty: Bench<H>, seen_after: &[Input]) -> bool {
    let explains = |word: &[Input]| {
        let trace = bench.test(word);
        bench.difference(word, &trace).is_some() && faulty.difference(word, &trace).is_none()
    };
    probes::witness(bench.machine, faulty.machine).is_some_and(|word| explains(&word))
        || explains(seen_after)
}

/// Whether a step shows if the fault is there.
fn visits<H: Host>(fault: Fault, word: &[Input], trace: &Trace<H>, step: usize) -> bool {
    let seen = trace.steps[step];
    let takes = |(state, input)| {
        step > 0 && trace.steps[step - 1].state == Some(state) && word[step - 1] == input
    };
    !trace.panicked_at(step)
        && match fault {
            Fault::Initial(_) => step == 0,
            Fault::Accepting(state) => seen.state == Some(state),
            Fault::MovesOnRefusal(..) if seen.state.is_none() => false,
            _ => fault.cell().is_some_and(takes),
        }
}

/// What is wrong with one step, given the state that the code was really in.
fn faults_at<H: Host>(
    machine: RuleMutant<H>,
    word: &[Input],
    trace: &Trace<H>,
    step: usize,
) -> impl Iterator<Item = Fault> + use<H> {
    let (spec, seen) = (machine.spec(), trace.steps[step]);
    let declared = |seen: Seen| seen.state.filter(|&state| state != Seen::UNDECLARED);
    let at = |state| {
        Position::At(Config {
            state,
            values: spec.variables.start(),
        })
    };
    let state = declared(seen);
    let of_cell = |from: State, input: Input| {
        let right = machine.step(at(from), input);
        let next = right.next.state().map(|next| next.state);
        let moved = state.filter(|&state| right.fails || next != Some(state));
        let wrong_output =
            machine.is_stepwise() && next.is_some() && !trace.emits(step, right.output);
        match (seen.failed, right.fails, moved) {
            _ if right.next == Position::Unspecified => None,
            (true, false, _) => Some(Fault::Transition(from, input, Target::Reject)),
            (true, true, _) => state
                .filter(|&state| next.is_some_and(|next| next != state))
                .map(|state| Fault::MovesOnRefusal(from, input, state)),
            (false, false, Some(state)) if wrong_output => {
                Some(Fault::TargetAndOutput(from, input, state))
            }
            (false, _, Some(state)) => Some(Fault::Transition(from, input, state.into())),
            (false, false, None) if wrong_output => Some(Fault::Output(from, input)),
            (false, _, None) => None,
        }
    };
    let fault = match step.checked_sub(1) {
        _ if trace.panicked_at(step) => None,
        None => state
            .filter(|&state| state != spec.initial)
            .map(Fault::Initial),
        Some(before) => declared(trace.steps[before]).and_then(|from| of_cell(from, word[before])),
    };
    let misjudged = state.filter(|&state| seen.accepted != Some(spec.variant(state).accepting));
    fault.into_iter().chain(misjudged.map(Fault::Accepting))
}
