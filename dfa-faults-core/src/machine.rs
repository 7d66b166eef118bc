//! The specification: a table with one transition for each state and input.

use std::collections::BTreeSet;

use dfa_faults_model::{Mutant, Position};

use crate::{Error, Exception, Input, Observe, Output, State, Table, Target, Transition, limits};

/// A sequence of inputs, read from the initial state.
pub type Word = Vec<Input>;

/// A deterministic machine as it was declared, minimal or not.
///
/// Methods that take a [`State`] or an [`Input`] panic if it is not one of this machine's.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Machine {
    initial: State,
    accepting: Vec<bool>,
    state_outputs: Option<Vec<Output>>,
    table: Vec<Transition>,
    /// The smaller of each pair comes first.
    overlaps: BTreeSet<(Output, Output)>,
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
        let goes_on = |cell: &Transition| cell.exception.is_some() && cell.target != Target::Reject;
        if table.iter().any(goes_on) {
            return Err(Error::Malformed(
                "a panic or an unspecified cell cannot have a target",
            ));
        }
        Ok(Self {
            initial,
            accepting,
            state_outputs: None,
            table,
            overlaps: BTreeSet::new(),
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

    /// Makes this a Moore machine, in which each state shows an output. Different outputs of
    /// states are always told apart.
    ///
    /// # Errors
    ///
    /// Unless there is one output for each state, and none is [`Output::ANY`].
    pub fn with_state_outputs(mut self, outputs: Vec<Output>) -> Result<Self, Error> {
        if outputs.len() != self.state_count() {
            return Err(Error::Malformed("it needs one output for each state"));
        }
        if outputs.contains(&Output::ANY) {
            return Err(Error::Malformed("only a transition may allow any output"));
        }
        self.state_outputs = Some(outputs);
        Ok(self)
    }

    /// Adds pairs of outputs of transitions that one value may belong to, such as the patterns
    /// `1..=5` and `3..=9`. No suite counts on telling the two of a pair apart. Their order does
    /// not matter, and [`Output::ANY`] overlaps every output without being listed.
    #[must_use]
    pub fn with_overlaps(mut self, pairs: impl IntoIterator<Item = (Output, Output)>) -> Self {
        let ordered = pairs.into_iter().map(|(a, b)| (a.min(b), a.max(b)));
        self.overlaps.extend(ordered);
        self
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
        self.state_outputs.is_some() || self.has_transition(|cell| cell.output.is_some())
    }

    /// Whether any transition leads to `target`. One with an [`Exception`] leads to none.
    pub fn leads_to(&self, target: Target) -> bool {
        self.has_transition(|cell| cell.target == target && cell.exception.is_none())
    }

    /// Whether any transition has this exception.
    pub fn has_exception(&self, exception: Exception) -> bool {
        self.has_transition(|cell| cell.exception == Some(exception))
    }

    /// Whether `word` ends in an accepting state. A refusal rejects the word under
    /// [`Observe::Verdict`]; otherwise it is seen when it happens, and leaves the verdict alone.
    pub fn accepts(&self, word: &[Input], observe: Observe) -> bool {
        let spec = self.runner(observe);
        spec.look(spec.run(word)).accepted
    }

    /// The index of the input at which `word` panics or takes an unspecified cell, and which of
    /// the two it does. No word of a suite takes an unspecified cell.
    pub fn exception_in(&self, word: &[Input], observe: Observe) -> Option<(usize, Exception)> {
        let (spec, mut position) = (self.runner(observe), Position::At(self.initial));
        word.iter().enumerate().find_map(|(index, &input)| {
            let exception = self.transition(position.state()?, input).exception;
            position = spec.step(position, input).next;
            Some((index, exception?))
        })
    }

    /// The machine, to run words on. Words lead to the same states under `steps` as under `states`,
    /// which needs no pass over the table to set up.
    fn runner(&self, observe: Observe) -> Mutant<'_, Self> {
        match observe {
            Observe::Steps => Mutant::new(self, Observe::States),
            _ => Mutant::new(self, observe),
        }
    }
}

impl Table for Machine {
    fn state_count(&self) -> usize {
        self.state_count()
    }

    fn input_count(&self) -> usize {
        self.input_count()
    }

    fn initial(&self) -> State {
        self.initial
    }

    fn is_accepting(&self, state: State) -> bool {
        self.is_accepting(state)
    }

    fn transition(&self, state: State, input: Input) -> Transition {
        self.transition(state, input)
    }

    fn may_overlap(&self, a: Output, b: Output) -> bool {
        self.overlaps.contains(&(a.min(b), a.max(b)))
    }

    fn state_output(&self, state: State) -> Option<Output> {
        self.state_output(state)
    }

    fn has_transition(&self, wanted: impl Fn(Transition) -> bool) -> bool {
        self.table.iter().copied().any(wanted)
    }
}
