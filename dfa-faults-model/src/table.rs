//! The specification: a table with one transition for each state and input.

use crate::index::{Input, Output, State};

/// Where a transition leads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Target {
    /// To this state.
    State(State),
    /// To an error that ends the run and rejects the word.
    Reject,
    /// To an error that keeps the state. The run goes on.
    Refuse,
}

impl Target {
    /// The state, unless this is an error.
    pub fn state(self) -> Option<State> {
        match self {
            Self::State(state) => Some(state),
            Self::Reject | Self::Refuse => None,
        }
    }
}

impl From<State> for Target {
    fn from(state: State) -> Self {
        Self::State(state)
    }
}

/// A way to end a run that is not an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Exception {
    /// The code panics. A test sees that under every observation.
    Panic,
    /// The code may do anything. No test takes the cell, so it has no faults, and nothing that a
    /// faulty machine does after reaching it counts as detection.
    Unspecified,
}

/// One cell of the table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Transition {
    /// Where it leads. With an exception this is [`Target::Reject`], since the run ends.
    pub target: Target,
    /// What it emits. An error emits nothing.
    pub output: Option<Output>,
    /// What happens in place of the error.
    pub exception: Option<Exception>,
}

impl Transition {
    /// A transition with no output.
    pub fn to(target: impl Into<Target>) -> Self {
        Self {
            target: target.into(),
            output: None,
            exception: None,
        }
    }

    /// A transition that ends the run in this way.
    pub fn exceptional(exception: Exception) -> Self {
        Self {
            exception: Some(exception),
            ..Self::to(Target::Reject)
        }
    }

    /// The same transition, emitting `output`.
    #[must_use]
    pub fn with_output(self, output: Output) -> Self {
        Self {
            output: Some(output),
            ..self
        }
    }

    /// Whether it is a `reject` or a `refuse`.
    pub fn is_error(self) -> bool {
        self.target.state().is_none() && self.exception.is_none()
    }
}

/// A deterministic machine as it was declared, minimal or not.
///
/// Methods that take a [`State`] or an [`Input`] may panic if it is not one of this machine's.
pub trait Table {
    /// How many states were declared. The end of a rejected run is not one of them.
    fn state_count(&self) -> usize;

    /// How many inputs there are.
    fn input_count(&self) -> usize;

    /// Where every run starts.
    fn initial(&self) -> State;

    /// Whether a word that ends in `state` is accepted.
    fn is_accepting(&self, state: State) -> bool;

    /// One cell of the table.
    fn transition(&self, state: State, input: Input) -> Transition;

    /// Whether one value may belong to both of two different outputs, neither [`Output::ANY`].
    fn may_overlap(&self, a: Output, b: Output) -> bool;

    /// What `state` shows, in a Moore machine.
    fn state_output(&self, _state: State) -> Option<Output> {
        None
    }

    /// Whether some transition is `wanted`.
    fn has_transition(&self, wanted: impl Fn(Transition) -> bool) -> bool {
        let in_row = |q| (0..self.input_count()).any(|a| wanted(self.transition(q, Input::new(a))));
        (0..self.state_count()).map(State::new).any(in_row)
    }

    /// Whether some transition is a `reject` or a `refuse`.
    fn has_errors(&self) -> bool {
        self.has_transition(Transition::is_error)
    }

    /// Whether a test that expects the output `a` is sure to fail on code that emits `b`, and the
    /// reverse. `None` is silence.
    ///
    /// The opposite, that two outputs may be the same, is not transitive: `_` may be `"tea"` and
    /// may be `"coffee"`. So it cannot be expressed by giving each output a label.
    fn tells_apart(&self, a: Option<Output>, b: Option<Output>) -> bool {
        match (a, b) {
            (Some(Output::ANY), _) | (_, Some(Output::ANY)) | (None, None) => false,
            (Some(a), Some(b)) => a != b && !self.may_overlap(a, b),
            (Some(_), None) | (None, Some(_)) => true,
        }
    }
}
