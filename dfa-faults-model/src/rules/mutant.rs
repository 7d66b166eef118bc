//! One step by the rules.

use super::replay::Replay;
use super::slip::{GuardSlip, Slip, UpdateSlip};
use crate::fault::Fault;
use crate::heap::Heap;
use crate::index::{Input, State};
use crate::options::Observe;
use crate::spec::declared::{Next, Spec};
use crate::spec::variables::{Guard, Values};
use crate::step::{Look, Mutant, Position, Step};

/// A configuration: all that a machine remembers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Config {
    /// Its state.
    pub state: State,
    /// Its variables. A slip may take one out of its range.
    pub values: Values,
}

/// The rules of a machine with at most one slip, under one observation.
pub struct RuleMutant<'s, H: Heap> {
    flat: Mutant<'s, Replay<'s, H>>,
    slip: Option<Slip>,
}

impl<H: Heap> Clone for RuleMutant<'_, H> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<H: Heap> Copy for RuleMutant<'_, H> {}

impl<'s, H: Heap> RuleMutant<'s, H> {
    /// The machine itself, with no slip yet.
    pub fn new(replay: &'s Replay<'s, H>, observe: Observe) -> Self {
        Self {
            flat: Mutant::new(replay, observe),
            slip: None,
        }
    }

    /// The same machine, with this slip in place of any other.
    #[must_use]
    pub fn with(self, slip: Slip) -> Self {
        let mut flat = self.flat;
        flat.fault = slip.fault();
        let slip = Some(slip);
        Self { flat, slip }
    }

    /// What is wrong.
    pub fn slip(&self) -> Option<Slip> {
        self.slip
    }

    /// The table without the slip.
    pub fn replay(&self) -> &'s Replay<'s, H> {
        self.flat.table
    }

    /// The specification.
    pub fn spec(&self) -> &'s Spec<H> {
        self.flat.table.spec
    }

    /// What a test looks at.
    pub fn observe(&self) -> Observe {
        self.flat.observe
    }

    /// Whether a test looks after every input, and not only at the end of its word.
    pub fn is_stepwise(&self) -> bool {
        self.flat.is_stepwise()
    }

    /// Whether a test sees an error as it happens.
    pub fn shows_errors(&self) -> bool {
        self.flat.shows_errors()
    }

    /// Where every run starts.
    pub fn start(&self) -> Position<Config> {
        Position::At(Config {
            state: self.flat.initial(),
            values: self.spec().variables.start(),
        })
    }

    /// What a test sees at `position`.
    pub fn look(&self, position: Position<Config>) -> Look {
        let accepts = |state| {
            let variant = self.spec().variant(state);
            let holds = |guard| {
                position
                    .state()
                    .is_some_and(|at| self.holds(guard, &at.values))
            };
            variant.accepting && variant.accept_if.is_none_or(holds)
        };
        self.flat.look_given(position.map(|at| at.state), accepts)
    }

    /// The rule that applies to `input`.
    pub fn rule(&self, from: &Config, input: Input) -> usize {
        let rules = self.replay().rules(from.state, input);
        let fails = |guard| !self.holds(guard, &from.values);
        let mut place = 0;
        while self.spec().rules[rules[place]].guard.is_some_and(fails) {
            place += 1;
        }
        rules[place]
    }

    /// What `input` does at `position`. A run that has left the table stays where it is.
    pub fn step(&self, position: Position<Config>, input: Input) -> Step<Config> {
        let Position::At(from) = position else {
            return Step::quiet(position);
        };
        let (rule, state) = (self.rule(&from, input), from.state);
        let right = self.spec().rules[rule].transition(state);
        let is_here = |fault: &Fault| fault.cell() == Some((state, input));
        let fault = match self.slip {
            Some(Slip::Table(fault)) => Some(fault).filter(is_here),
            Some(Slip::Cell(wrong, fault)) if wrong == rule => Some(fault).filter(is_here),
            Some(Slip::Target(wrong, Next::Panic)) if wrong == rule => {
                Some(Fault::Panics(state, input))
            }
            Some(Slip::Target(wrong, next)) if wrong == rule => Some(Fault::Transition(
                state,
                input,
                next.transition(state).target,
            )),
            _ => None,
        };
        let step = self.flat.take(state, right, fault);
        let values = self.update(rule, from.values);
        Step {
            next: step.next.map(|state| Config { state, values }),
            fails: step.fails,
            output: step.output,
            wrong_output: step.wrong_output,
        }
    }

    /// Where `word` leads from `position`.
    pub fn walk(&self, position: Position<Config>, word: &[Input]) -> Position<Config> {
        word.iter()
            .fold(position, |at, &input| self.step(at, input).next)
    }

    /// Whether `word` is accepted.
    pub fn accepts(&self, word: &[Input]) -> bool {
        self.look(self.walk(self.start(), word)).accepted
    }

    /// The steps of a word, each with where it starts, until the run leaves the table.
    pub fn path<'w>(
        self,
        word: &'w [Input],
    ) -> impl Iterator<Item = (Config, Input, Step<Config>)> + use<'s, 'w, H> {
        word.iter().scan(self.start(), move |position, &input| {
            let (from, step) = (position.state()?, self.step(*position, input));
            *position = step.next;
            Some((from, input, step))
        })
    }

    /// Whether a guard, or a part of one, holds.
    pub fn holds(&self, guard: usize, values: &Values) -> bool {
        let variables = &self.spec().variables;
        let slip = match self.slip {
            Some(Slip::Guard(part, slip)) if part == guard => Some(slip),
            _ => None,
        };
        let holds = match variables.guards[guard] {
            Guard::Compare(left, comparison, right) => {
                let (left, right) = (
                    variables.value(left, values),
                    variables.value(right, values),
                );
                match slip {
                    Some(GuardSlip::Off(by)) => {
                        comparison.holds(left, right.saturating_add(by.into()))
                    }
                    Some(GuardSlip::Mirrored) => comparison.holds(right, left),
                    _ => comparison.holds(left, right),
                }
            }
            Guard::Flag(variable) => values[variable] != 0,
            Guard::Not(part) => !self.holds(part, values),
            Guard::And(left, right) => self.holds(left, values) && self.holds(right, values),
            Guard::Or(left, right) => self.holds(left, values) || self.holds(right, values),
        };
        match slip {
            Some(GuardSlip::Always(value)) => value,
            Some(GuardSlip::Negated) => !holds,
            _ => holds,
        }
    }

    /// The values after the updates of a rule.
    fn update(&self, rule: usize, mut values: Values) -> Values {
        let variables = &self.spec().variables;
        for (place, update) in self.spec().rules[rule].updates.iter().enumerate() {
            let apply = |values: &mut Values, change: fn(i64, i64) -> i64, by: i8| {
                let operand = change(variables.value(update.operand, values), by.into());
                values[update.variable] = update.assignment.apply(values[update.variable], operand);
            };
            match self.slip {
                Some(Slip::Update(wrong, at, slip)) if (wrong, at) == (rule, place) => match slip {
                    UpdateSlip::Lost => {}
                    UpdateSlip::Doubled => {
                        (0..2).for_each(|_| apply(&mut values, i64::saturating_add, 0))
                    }
                    UpdateSlip::Off(by) => apply(&mut values, i64::saturating_add, by),
                    UpdateSlip::Negated => apply(&mut values, |flag, mask| flag ^ mask, 1),
                },
                _ => apply(&mut values, i64::saturating_add, 0),
            }
        }
        values
    }
}
