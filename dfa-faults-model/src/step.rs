//! What one input does to a machine, with or without a fault, and what a test sees of that.
//!
//! Under `verdict` a test sees only where the word ends: accepted, rejected or in a panic. Any
//! error rejects the word. Otherwise it compares each step: the error, the output, and then a
//! [`Look`] at the state. The word goes on after `refuse`, and at `reject` only the error counts.

use crate::fault::Fault;
use crate::index::{Input, Output, State};
use crate::options::Observe;
use crate::table::{Exception, Table, Target, Transition};

/// Where a run is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Position<S = State> {
    /// In this state.
    At(S),
    /// Nothing is accepted from here on.
    Rejected,
    /// The code has panicked.
    Panicked,
    /// The code may have done anything.
    Unspecified,
}

impl<S> Position<S> {
    /// The state, unless the run has left the table.
    pub fn state(self) -> Option<S> {
        match self {
            Self::At(state) => Some(state),
            Self::Rejected | Self::Panicked | Self::Unspecified => None,
        }
    }

    /// The same position, with `f` applied to its state.
    pub fn map<R>(self, f: impl FnOnce(S) -> R) -> Position<R> {
        match self {
            Self::At(state) => Position::At(f(state)),
            Self::Rejected => Position::Rejected,
            Self::Panicked => Position::Panicked,
            Self::Unspecified => Position::Unspecified,
        }
    }
}

/// What one input does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Step<S = State> {
    /// Where it leads.
    pub next: Position<S>,
    /// Whether the code reports an error.
    pub fails: bool,
    /// What it emits, or `None` for silence.
    pub output: Option<Output>,
    /// Whether it emits anything but `output` instead.
    pub wrong_output: bool,
}

impl<S> Step<S> {
    /// A step to `next` that shows nothing on the way.
    pub fn quiet(next: Position<S>) -> Self {
        Self {
            next,
            fails: false,
            output: None,
            wrong_output: false,
        }
    }

    /// Whether a test that looks at every step stops after this one.
    pub fn ends_run(&self) -> bool {
        match self.next {
            Position::At(_) => false,
            Position::Rejected => self.fails,
            Position::Panicked | Position::Unspecified => true,
        }
    }

    /// Whether a test that looks at every step is sure to tell two steps of `table` apart, before
    /// it looks at the states that they lead to.
    pub fn is_apart_from(&self, other: &Self, table: &impl Table) -> bool {
        let is_open = |step: &Self| matches!(step.next, Position::Unspecified);
        let signal = |step: &Self| (step.fails, matches!(step.next, Position::Panicked));
        let outputs_differ = match (self.wrong_output, other.wrong_output) {
            (false, false) => table.tells_apart(self.output, other.output),
            (true, true) => false,
            _ => self.output == other.output,
        };
        !is_open(self) && !is_open(other) && (signal(self) != signal(other) || outputs_differ)
    }
}

/// What a test sees of a position. Two positions are told apart exactly if their looks differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Look {
    /// Whether the word so far is accepted.
    pub accepted: bool,
    /// Whether the code has panicked.
    pub panicked: bool,
    /// The state, under [`Observe::States`].
    pub state: Option<State>,
    /// The output of a state of a Moore machine, unless the observation is [`Observe::Verdict`].
    /// One that is wrong is [`Output::ANY`].
    pub output: Option<Output>,
}

/// A machine with at most one fault, under one observation.
#[derive(Debug)]
pub struct Mutant<'t, T> {
    /// The machine without the fault.
    pub table: &'t T,
    /// What a test looks at.
    pub observe: Observe,
    /// What is wrong.
    pub fault: Option<Fault>,
    shows_errors: bool,
}

impl<T> Clone for Mutant<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Mutant<'_, T> {}

impl<'t, T: Table> Mutant<'t, T> {
    /// The machine itself, with no fault yet.
    pub fn new(table: &'t T, observe: Observe) -> Self {
        let shows_errors = match observe {
            Observe::Verdict => false,
            Observe::Steps => {
                table.state_output(table.initial()).is_some()
                    || table.has_transition(|cell| cell.is_error() || cell.output.is_some())
            }
            Observe::States => true,
        };
        Self {
            table,
            observe,
            fault: None,
            shows_errors,
        }
    }

    /// The same machine, with this fault in place of any other.
    #[must_use]
    pub fn with(self, fault: Fault) -> Self {
        Self {
            fault: Some(fault),
            ..self
        }
    }

    /// Whether a test looks after every input, and not only at the end of its word.
    pub fn is_stepwise(&self) -> bool {
        self.observe != Observe::Verdict
    }

    /// Whether a test sees an error as it happens. If a machine shows nothing but acceptance, its
    /// code need not be able to report errors, and may just stop accepting.
    pub fn shows_errors(&self) -> bool {
        self.shows_errors
    }

    /// Whether a test learns nothing more from a run that has come to `position`.
    pub fn is_over(&self, position: Position) -> bool {
        match position {
            Position::At(_) => false,
            Position::Rejected => self.shows_errors,
            Position::Panicked => self.is_stepwise(),
            Position::Unspecified => true,
        }
    }

    /// Where every run starts.
    pub fn initial(&self) -> State {
        match self.fault {
            Some(Fault::Initial(state)) => state,
            _ => self.table.initial(),
        }
    }

    /// What a test sees at `position`.
    pub fn look(&self, position: Position) -> Look {
        self.look_given(position, |state| self.table.is_accepting(state))
    }

    /// The same, where `accepts` says which states should accept.
    pub fn look_given(&self, position: Position, accepts: impl Fn(State) -> bool) -> Look {
        let state = position.state();
        let output = |q| match self.fault {
            Some(Fault::StateOutput(wrong)) if wrong == q => Some(Output::ANY),
            _ => self.table.state_output(q),
        };
        Look {
            accepted: state
                .is_some_and(|q| accepts(q) != (self.fault == Some(Fault::Accepting(q)))),
            panicked: position == Position::Panicked,
            state: state.filter(|_| self.observe == Observe::States),
            output: state.filter(|_| self.is_stepwise()).and_then(output),
        }
    }

    /// What `input` does at `position`. A run that has left the table stays where it is.
    pub fn step(&self, position: Position, input: Input) -> Step {
        let Position::At(state) = position else {
            return Step::quiet(position);
        };
        let fault = self.fault.filter(|f| f.cell() == Some((state, input)));
        self.take(state, self.table.transition(state, input), fault)
    }

    /// What a transition from `state` does, if its cell has `fault`.
    pub fn take(&self, state: State, right: Transition, fault: Option<Fault>) -> Step {
        let error = |next| Step {
            fails: true,
            ..Step::quiet(next)
        };
        let success = |next, wrong_output| Step {
            output: right.output,
            wrong_output,
            ..Step::quiet(Position::At(next))
        };
        let refusal = |next| match self.is_stepwise() {
            true => error(Position::At(next)),
            false => error(Position::Rejected),
        };
        match (fault, right.exception, right.target) {
            (_, Some(Exception::Unspecified), _) => Step::quiet(Position::Unspecified),
            // What a cell emits that should have failed is anyone's guess.
            (Some(Fault::Transition(_, _, Target::State(next))), _, wrong)
                if wrong.state().is_none() =>
            {
                Step {
                    output: Some(Output::ANY),
                    ..Step::quiet(Position::At(next))
                }
            }
            (Some(Fault::Transition(_, _, Target::State(next))), ..) => success(next, false),
            (Some(Fault::Transition(..)), ..) => error(Position::Rejected),
            (Some(Fault::Missing(..)), ..) if self.shows_errors => error(Position::Rejected),
            (Some(Fault::Missing(..)), ..) => Step::quiet(Position::Rejected),
            (Some(Fault::MovesOnRefusal(_, _, next)), ..) => refusal(next),
            (Some(Fault::TargetAndOutput(_, _, next)), ..) => success(next, true),
            (Some(Fault::Panics(..)), ..) | (_, Some(Exception::Panic), _) => {
                Step::quiet(Position::Panicked)
            }
            (_, None, Target::State(next)) => {
                success(next, matches!(fault, Some(Fault::Output(..))))
            }
            (_, None, Target::Refuse) => refusal(state),
            (_, None, Target::Reject) => error(Position::Rejected),
        }
    }

    /// Where `word` leads.
    pub fn run(&self, word: &[Input]) -> Position {
        let start = Position::At(self.initial());
        word.iter().fold(start, |at, &a| self.step(at, a).next)
    }
}
