//! The fault model: the ways in which code may differ from its machine.

use crate::index::{Input, Output, State};
use crate::options::{FaultKind, FaultKinds, Observe};
use crate::table::{Exception, Table, Target, Transition};

/// One way in which the code differs from the machine.
///
/// Code signals `reject` and `refuse` alike, so they count as one wrong target, "an error", and
/// nothing is assumed about what code does after an error that the machine calls `reject`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Fault {
    /// The cell leads to this target instead. An error is a wrong target only in a machine that
    /// has errors.
    Transition(State, Input, Target),
    /// The cell refuses its input, as it should, but moves to this state. It counts as a
    /// [`FaultKind::Transition`], and does not arise under [`Observe::Verdict`], where the run
    /// ends at a refusal.
    MovesOnRefusal(State, Input, State),
    /// The word is rejected from this cell on.
    Missing(State, Input),
    /// The run starts here.
    Initial(State),
    /// The state's acceptance is reversed.
    Accepting(State),
    /// The cell emits any output but the right one, or emits though it should be silent.
    Output(State, Input),
    /// The state, in a Moore machine, shows any output but the right one.
    StateOutput(State),
    /// The cell panics. It counts as a [`FaultKind::Transition`], in a machine that has panics.
    Panics(State, Input),
    /// The cell leads to this state, and its output is wrong too, as a wrong `match` arm often is.
    /// No [`FaultList`] holds it, since any word that detects its wrong output detects it.
    TargetAndOutput(State, Input, State),
}

impl Fault {
    /// Its family.
    pub fn kind(self) -> FaultKind {
        match self {
            Self::Transition(..) | Self::MovesOnRefusal(..) | Self::Panics(..) => {
                FaultKind::Transition
            }
            Self::Missing(..) => FaultKind::Missing,
            Self::Initial(_) => FaultKind::Initial,
            Self::Accepting(_) => FaultKind::Accepting,
            Self::Output(..) | Self::StateOutput(_) | Self::TargetAndOutput(..) => {
                FaultKind::Output
            }
        }
    }

    /// The cell that is wrong, unless the fault is in a state.
    pub fn cell(self) -> Option<(State, Input)> {
        match self {
            Self::Transition(q, a, _)
            | Self::MovesOnRefusal(q, a, _)
            | Self::Missing(q, a)
            | Self::Output(q, a)
            | Self::Panics(q, a)
            | Self::TargetAndOutput(q, a, _) => Some((q, a)),
            Self::Initial(_) | Self::Accepting(_) | Self::StateOutput(_) => None,
        }
    }
}

/// Lists the faults of a machine, each once.
#[derive(Debug)]
pub struct FaultList<'t, T> {
    table: &'t T,
    observe: Observe,
    kinds: FaultKinds,
    /// The error that counts as a wrong target.
    error: Option<Target>,
    /// Whether any cell has an output, which makes silence something that a test expects too.
    cells_emit: bool,
    has_panics: bool,
}

impl<T> Clone for FaultList<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for FaultList<'_, T> {}

impl<'t, T: Table> FaultList<'t, T> {
    /// The faults of these kinds, detectable or not.
    pub fn new(table: &'t T, observe: Observe, kinds: FaultKinds) -> Self {
        let occurs = |&error: &Target| table.has_transition(|cell| cell == Transition::to(error));
        Self {
            table,
            observe,
            kinds,
            error: [Target::Reject, Target::Refuse].into_iter().find(occurs),
            cells_emit: table.has_transition(|cell| cell.output.is_some()),
            has_panics: table.has_transition(|cell| cell.exception == Some(Exception::Panic)),
        }
    }

    /// Those of each cell in the order of the table, and then those of each state.
    pub fn all(self) -> impl Iterator<Item = Fault> + use<'t, T> {
        let states = (0..self.table.state_count()).map(State::new);
        let inputs = (0..self.table.input_count()).map(Input::new);
        let of_row = move |q| inputs.clone().flat_map(move |a| self.of_cell(q, a));
        let of_states = states.clone().flat_map(move |q| self.of_state(q));
        states.flat_map(of_row).chain(of_states)
    }

    /// Those of one cell.
    pub fn of_cell(self, q: State, a: Input) -> impl Iterator<Item = Fault> + use<T> {
        self.of_transition(q, a, self.table.transition(q, a))
    }

    /// Those of one cell, where it has the transition `right`.
    pub fn of_transition(
        self,
        q: State,
        a: Input,
        right: Transition,
    ) -> impl Iterator<Item = Fault> + use<T> {
        let is_specified = right.exception != Some(Exception::Unspecified);
        let wants = |kind| is_specified && self.kinds.contains(kind);
        let states_if = |wanted| {
            let count = if wanted { self.table.state_count() } else { 0 };
            (0..count).map(State::new)
        };
        let succeeds = right.target.state().is_some();
        let panics = right.exception == Some(Exception::Panic);
        let refuses = right.target == Target::Refuse && self.observe != Observe::Verdict;
        // When `missing` is asked for, it takes over the faults that end in an error.
        let is_missing = wants(FaultKind::Missing) && succeeds;
        let may_fail = wants(FaultKind::Transition) && !right.is_error() && !is_missing;
        let has_output = self.cells_emit && succeeds && right.output != Some(Output::ANY);

        let wrong_states = states_if(wants(FaultKind::Transition))
            .filter(move |&r| right.target != r.into())
            .map(move |r| Fault::Transition(q, a, r.into()));
        let moves = states_if(wants(FaultKind::Transition) && refuses)
            .filter(move |&r| r != q)
            .map(move |r| Fault::MovesOnRefusal(q, a, r));
        let error = self.error.filter(|_| may_fail);
        let others = [
            error.map(|error| Fault::Transition(q, a, error)),
            is_missing.then_some(Fault::Missing(q, a)),
            (wants(FaultKind::Output) && has_output).then_some(Fault::Output(q, a)),
            (wants(FaultKind::Transition) && self.has_panics && !panics)
                .then_some(Fault::Panics(q, a)),
        ];
        wrong_states
            .chain(moves)
            .chain(others.into_iter().flatten())
    }

    /// Those of one state.
    pub fn of_state(self, q: State) -> impl Iterator<Item = Fault> + use<T> {
        let wants = |kind| self.kinds.contains(kind);
        let shows = self.table.state_output(q).is_some();
        let faults = [
            (wants(FaultKind::Initial) && q != self.table.initial()).then_some(Fault::Initial(q)),
            wants(FaultKind::Accepting).then_some(Fault::Accepting(q)),
            (wants(FaultKind::Output) && shows).then_some(Fault::StateOutput(q)),
        ];
        faults.into_iter().flatten()
    }
}
