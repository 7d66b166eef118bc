//! The specification: a table with one transition for each state and input.

use crate::{Error, Observe, limits};

macro_rules! index {
    ($(#[$doc:meta])* $name:ident($repr:ty)) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name($repr);

        impl $name {
            /// The one with this index. An index too large to store becomes the largest that
            /// can be, which is past the limits of every [`Machine`].
            pub const fn new(index: usize) -> Self {
                Self(if index > <$repr>::MAX as usize { <$repr>::MAX } else { index as $repr })
            }

            /// Its index, counted from zero.
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

index! {
    /// A row of the table.
    State(u16)
}
index! {
    /// A column of the table.
    Input(u16)
}
index! {
    /// Something the machine emits. Outputs are only ever compared for equality.
    Output(u32)
}

/// A sequence of inputs, read from the initial state.
pub type Word = Vec<Input>;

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

/// One cell of the table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Transition {
    /// Where it leads.
    pub target: Target,
    /// What it emits. An error emits nothing.
    pub output: Option<Output>,
}

impl Transition {
    /// A transition with no output.
    pub fn to(target: impl Into<Target>) -> Self {
        Self {
            target: target.into(),
            output: None,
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
}

/// A deterministic machine as it was declared, minimal or not.
///
/// Methods that take a [`State`] or an [`Input`] panic if it is not one of this machine's.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Machine {
    initial: State,
    accepting: Vec<bool>,
    state_outputs: Option<Vec<Output>>,
    table: Vec<Transition>,
}

impl Machine {
    /// The most states a machine may have.
    pub const MAX_STATES: usize = limits::MAX_STATES;
    /// The most inputs a machine may have.
    pub const MAX_INPUTS: usize = limits::MAX_INPUTS;
    /// The largest value of `states × inputs × states`, which is about the number of faults.
    pub const MAX_FAULTS: usize = limits::MAX_FAULTS;

    /// A machine with one state for each flag in `accepting`. The `table` holds the transitions
    /// of the first state in the order of the inputs, then those of the second, and so on.
    ///
    /// # Errors
    ///
    /// If the table is not whole, names a state that does not exist, or is past the limits.
    pub fn new(
        initial: State,
        accepting: Vec<bool>,
        table: Vec<Transition>,
    ) -> Result<Self, Error> {
        let states = accepting.len();
        if states == 0 || table.is_empty() || !table.len().is_multiple_of(states) {
            return Err(Error::Malformed(
                "it needs a state, an input, and one transition for each pair of them",
            ));
        }
        Self::check_size(states, table.len() / states)?;
        let targets = table.iter().filter_map(|cell| cell.target.state());
        if targets.chain([initial]).any(|q| q.index() >= states) {
            return Err(Error::Malformed("it names a state that it does not have"));
        }
        let emits_on_error =
            |cell: &Transition| cell.target.state().is_none() && cell.output.is_some();
        if table.iter().any(emits_on_error) {
            return Err(Error::Malformed("an error cannot have an output"));
        }
        Ok(Self {
            initial,
            accepting,
            state_outputs: None,
            table,
        })
    }

    /// Checks the limits, so that a reader can give up before it builds a table.
    ///
    /// # Errors
    ///
    /// [`Error::TooLarge`].
    pub fn check_size(states: usize, inputs: usize) -> Result<(), Error> {
        let fits = states <= Self::MAX_STATES
            && inputs <= Self::MAX_INPUTS
            && (states * states).saturating_mul(inputs) <= Self::MAX_FAULTS;
        fits.then_some(()).ok_or(Error::TooLarge { states, inputs })
    }

    /// Makes this a Moore machine, in which each state shows an output.
    ///
    /// # Errors
    ///
    /// Unless there is one output for each state.
    pub fn with_state_outputs(mut self, outputs: Vec<Output>) -> Result<Self, Error> {
        if outputs.len() != self.state_count() {
            return Err(Error::Malformed("it needs one output for each state"));
        }
        self.state_outputs = Some(outputs);
        Ok(self)
    }

    /// How many states were declared. The end of a rejected run is not one of them.
    pub fn state_count(&self) -> usize {
        self.accepting.len()
    }

    /// How many inputs there are.
    pub fn input_count(&self) -> usize {
        self.table.len() / self.accepting.len()
    }

    /// The states, in order.
    pub fn states(&self) -> impl ExactSizeIterator<Item = State> + Clone + use<> {
        (0..self.state_count()).map(State::new)
    }

    /// The inputs, in order.
    pub fn inputs(&self) -> impl ExactSizeIterator<Item = Input> + Clone + use<> {
        (0..self.input_count()).map(Input::new)
    }

    /// Where every run starts.
    pub fn initial(&self) -> State {
        self.initial
    }

    /// Whether a word that ends in `state` is accepted.
    pub fn is_accepting(&self, state: State) -> bool {
        self.accepting[state.index()]
    }

    /// What `state` shows, in a Moore machine.
    pub fn state_output(&self, state: State) -> Option<Output> {
        Some(self.state_outputs.as_ref()?[state.index()])
    }

    /// One cell of the table.
    pub fn transition(&self, state: State, input: Input) -> Transition {
        let inputs = self.input_count();
        self.table[state.index() * inputs..][..inputs][input.index()]
    }

    /// Whether any transition or state has an output.
    pub fn has_outputs(&self) -> bool {
        self.state_outputs.is_some() || self.has_cell_outputs()
    }

    pub(crate) fn has_cell_outputs(&self) -> bool {
        self.table.iter().any(|cell| cell.output.is_some())
    }

    /// Whether any transition leads to `target`.
    pub fn leads_to(&self, target: Target) -> bool {
        self.table.iter().any(|cell| cell.target == target)
    }

    /// Whether `word` ends in an accepting state. A refusal rejects the word under
    /// [`Observe::Verdict`]; otherwise it is seen when it happens, and leaves the verdict alone.
    pub fn accepts(&self, word: &[Input], observe: Observe) -> bool {
        let step = |state, &input| match self.transition(state, input).target {
            Target::State(next) => Some(next),
            Target::Refuse if observe != Observe::Verdict => Some(state),
            Target::Refuse | Target::Reject => None,
        };
        let end = word.iter().try_fold(self.initial, step);
        end.is_some_and(|state| self.is_accepting(state))
    }
}
