//! Runs a word on the code, and takes down what it does.

use core::ops::Deref;

use dfa_faults_model::query::Detail;
use dfa_faults_model::{
    Config, Input, List, Output, Position, Printed, RuleMutant, Seen, Slip, Spec, State, Text,
    Trace,
};

use crate::driver::loops::{Look, Probe};
use crate::driver::outputs::Emitted;
use crate::host::Host;

/// Inputs, by their place in a replay.
pub(crate) type Word<H> = List<H, Input>;

/// The code under test.
#[derive(Clone, Copy)]
pub struct Code {
    /// Feeds the probe's word to a fresh instance of it.
    pub drive: fn(&mut dyn Probe),
    /// Whether a rule without an output expects `None`, and not just an output that no rule names.
    pub expects_silence: bool,
}

/// What to do in one run.
pub(crate) struct Script<'a> {
    pub(crate) values: &'a [u32],
    pub(crate) detail: Detail,
    /// Says whether to go on after an error in this step.
    pub(crate) goes_on: &'a mut dyn FnMut(usize) -> bool,
    /// For each step, the state whose `check` is due. It may be cut short.
    pub(crate) checks: &'a [Option<State>],
    /// Whether to keep a panic from being printed.
    pub(crate) is_quiet: bool,
}

impl Code {
    pub(crate) fn run<H: Host>(self, spec: &Spec<H>, script: Script) -> Trace<H> {
        let is_quiet = script.is_quiet;
        let mut recorder = Recorder {
            spec,
            script,
            expects_silence: self.expects_silence,
            trace: Trace::default(),
            fed: 0,
        };
        let panic = H::catch(&mut || (self.drive)(&mut recorder), is_quiet);
        recorder.trace.panic = panic.map(Text);
        recorder.trace
    }
}

/// The code, and the machine that it is held to, which may have a slip.
pub(crate) struct Bench<'s, H: Host> {
    pub(crate) code: Code,
    pub(crate) machine: RuleMutant<'s, H>,
}

impl<H: Host> Clone for Bench<'_, H> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<H: Host> Copy for Bench<'_, H> {}

impl<'s, H: Host> Deref for Bench<'s, H> {
    type Target = RuleMutant<'s, H>;

    fn deref(&self) -> &Self::Target {
        &self.machine
    }
}

impl<H: Host> Bench<'_, H> {
    pub(crate) fn with(self, slip: Slip) -> Self {
        let machine = self.machine.with(slip);
        Self { machine, ..self }
    }

    /// Feeds a word to the code as a test does.
    pub(crate) fn test(&self, word: &[Input]) -> Trace<H> {
        self.run(word, self.usual_detail())
    }

    /// The same, and prints a panic that the machine does not expect, with its place in the code.
    pub(crate) fn test_aloud(&self, word: &[Input]) -> Trace<H> {
        self.feed(word, self.usual_detail(), false)
    }

    /// Feeds a word to the code, and takes down this much.
    pub(crate) fn run(&self, word: &[Input], detail: Detail) -> Trace<H> {
        self.feed(word, detail, true)
    }

    fn usual_detail(&self) -> Detail {
        if self.is_stepwise() {
            Detail::EveryStep
        } else {
            Detail::End
        }
    }

    /// Goes past only those errors that the machine calls refusals, and stops short of a cell that
    /// is unspecified.
    fn feed(&self, word: &[Input], detail: Detail, is_quiet: bool) -> Trace<H> {
        let spec = self.spec();
        let due = |position: Position<Config>| {
            let state = position.state()?.state;
            spec.variant(state).has_check.then_some(state)
        };
        let mut position = self.start();
        let mut values = List::<H, u32>::default();
        let mut refusals = List::<H, bool>::default();
        let mut checks = List::<H, _>::concat(&[&[due(position)]]);
        for &input in word {
            let step = self.step(position, input);
            position = step.next;
            if position == Position::Unspecified {
                break;
            }
            values.push(self.replay().sample(input).value);
            refusals.push(step.fails && !step.ends_run());
            checks.push(due(position));
        }
        let script = Script {
            values: &values,
            detail,
            goes_on: &mut |step| refusals[step - 1],
            checks: &checks,
            is_quiet: is_quiet || position == Position::Panicked,
        };
        self.code.run(spec, script)
    }
}

struct Recorder<'a, 's, H: Host> {
    spec: &'a Spec<H>,
    script: Script<'s>,
    expects_silence: bool,
    trace: Trace<H>,
    fed: usize,
}

impl<H: Host> Recorder<'_, '_, H> {
    fn due_check(&self) -> Option<State> {
        *self.script.checks.get(self.fed)?
    }
}

impl<H: Host> Probe for Recorder<'_, '_, H> {
    fn next(&mut self) -> Option<u32> {
        let value = *self.script.values.get(self.fed)?;
        let matched = self.trace.matched.len();
        self.trace.steps.push(Seen {
            matched,
            ..Seen::default()
        });
        self.fed += 1;
        Some(value)
    }

    fn values(&self) -> &[u32] {
        &self.script.values[..self.fed]
    }

    fn has_failed(&self, index: usize) -> bool {
        self.trace.steps[index + 1].failed
    }

    fn emit(
        &mut self,
        Emitted {
            matches,
            is_loud,
            shown,
        }: Emitted,
    ) {
        let matched = (0..matches.len()).filter(|&pattern| matches[pattern]);
        self.trace.matched.extend(matched.map(Output::new));
        self.trace.steps[self.fed].is_loud = is_loud && self.expects_silence;
        if self.script.detail == Detail::Outputs {
            self.trace.printed.push(Printed {
                step: self.fed,
                text: shown
                    .debug
                    .map(|output| Text::of(format_args!("{output:?}"))),
            });
            self.trace
                .output_type
                .get_or_insert_with(|| Text::of(shown.type_name));
        }
    }

    fn fail(&mut self) -> bool {
        self.trace.steps[self.fed].failed = true;
        (self.script.goes_on)(self.fed)
    }

    fn is_looking(&self) -> bool {
        let is_wanted = match self.script.detail {
            Detail::End => self.fed == self.script.values.len(),
            Detail::StepsFrom(step) => self.fed >= step,
            Detail::EveryStep | Detail::Outputs => true,
        };
        is_wanted || self.due_check().is_some()
    }

    fn look(&mut self, Look { accepted, state }: Look) -> Option<usize> {
        // The derive sees to it that a driver which shows neither has states that all agree.
        let declared = || {
            self.spec
                .states
                .get(state.unwrap_or(0))
                .is_some_and(|q| q.accepting)
        };
        let (accepted, state) = (accepted.unwrap_or_else(declared), state.map(State::new));
        let step = &mut self.trace.steps[self.fed];
        (step.accepted, step.state) = (Some(accepted), state);
        // A check may count on being in its own state.
        let due = self
            .due_check()
            .filter(|&due| state.is_none_or(|state| state == due));
        due.map(State::index)
    }

    fn checked(&mut self, holds: bool) {
        if !holds {
            self.trace.failed_check.get_or_insert(self.fed);
        }
    }
}
