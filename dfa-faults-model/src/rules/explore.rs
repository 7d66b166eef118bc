//! Finds the mistakes of a specification that show only when its configurations are explored.

use core::cell::Cell;
use core::fmt::Display;
use core::iter;

use super::mutant::{Config, RuleMutant};
use super::replay::Replay;
use crate::display::from_fn;
use crate::heap::Heap;
use crate::index::Input;
use crate::list::List;
use crate::options::Observe;
use crate::search::breadth_first;
use crate::spec::declared::Spec;
use crate::step::Position;

/// The most that the number of states times the sizes of all ranges may be.
pub const MAX_CONFIGURATIONS: u64 = 10_000_000;

/// Ranges stay this close to zero, so that no slip brings a value near the ends of `i32`.
const MAX_MAGNITUDE: i64 = 1_000_000_000;

/// What is wrong with a specification. A variable, a rule or a guard is given by its place.
pub enum Mistake<H: Heap> {
    /// This variable's range is empty, or too far from zero.
    BadRange(usize),
    /// There are more than [`MAX_CONFIGURATIONS`].
    TooMany,
    /// On the last input of this word, this rule takes this variable to this value.
    OutOfRange(List<H, Input>, usize, usize, i32),
    /// This guard is tried, but never holds.
    NeverHolds(usize),
}

impl<H: Heap> Spec<H> {
    /// The number of states times the sizes of all ranges.
    pub fn configurations(&self) -> u64 {
        let size = |(low, high): (i64, i64)| high.abs_diff(low).saturating_add(1);
        let sizes = self.variables.ranges().map(size);
        sizes.fold(self.states.len() as u64, u64::saturating_mul)
    }

    /// Checks the ranges, and then explores up to `budget` configurations. The values of named
    /// constants must be known.
    ///
    /// # Errors
    ///
    /// The first mistake that it finds.
    pub fn explore(&self, budget: usize) -> Result<(), Mistake<H>> {
        let is_bad = |(low, high)| low > high || low < -MAX_MAGNITUDE || high > MAX_MAGNITUDE;
        let is_empty = |(low, high)| low > high;
        if let Some(variable) = self.variables.ranges().position(is_empty) {
            return Err(Mistake::BadRange(variable));
        }
        if self.configurations() > MAX_CONFIGURATIONS {
            return Err(Mistake::TooMany);
        }
        if let Some(variable) = self.variables.ranges().position(is_bad) {
            return Err(Mistake::BadRange(variable));
        }

        let replay = Replay::new(self, 0);
        let machine = RuleMutant::new(&replay, Observe::Steps);
        // For each guard that has been tried, whether it has held.
        let held: List<H, Cell<Option<bool>>> = self
            .variables
            .guards
            .iter()
            .map(|_| Cell::new(None))
            .collect();
        let try_guard = |guard: usize, at: &Config| {
            let holds = machine.holds(guard, &at.values);
            held[guard].set(held[guard].get().max(Some(holds)));
            holds
        };
        let step = |position: Position<Config>, input| {
            if let Position::At(at) = position {
                let rules = replay.rules(at.state, input).iter();
                rules
                    .filter_map(|&rule| self.rules[rule].guard)
                    .any(|guard| try_guard(guard, &at));
            }
            machine.step(position, input).next
        };
        let mut seen: List<H, u64> =
            iter::repeat_n(0, self.configurations().div_ceil(64) as usize).collect();
        let mut count = 0;
        let is_new = |position: Position<Config>| {
            let Position::At(at) = position else {
                return false;
            };
            let number = self.number(&at);
            let (block, bit) = (&mut seen[number / 64], 1 << (number % 64));
            if *block & bit != 0 {
                return false;
            }
            *block |= bit;
            self.variant(at.state)
                .accept_if
                .map(|guard| try_guard(guard, &at));
            count += 1;
            count <= budget
        };
        let stray = |position: Position<Config>| self.stray(&position.state()?);
        let wanted = |position| stray(position).is_some();
        let word = breadth_first::<H, _>(machine.start(), self.inputs.len(), step, is_new, wanted);

        let out_of_range = word.map(List::<H, Input>).and_then(|word| {
            let (&last, before) = word.split_last()?;
            let from = machine.walk(machine.start(), before).state()?;
            let (variable, value) = stray(machine.walk(Position::At(from), &[last]))?;
            let rule = machine.rule(&from, last);
            Some(Mistake::OutOfRange(word, rule, variable, value))
        });
        if let Some(mistake) = out_of_range {
            return Err(mistake);
        }
        match held.iter().position(|held| held.get() == Some(false)) {
            Some(guard) if count <= budget => Err(Mistake::NeverHolds(guard)),
            _ => Ok(()),
        }
    }

    /// A number below [`Spec::configurations`] that only this configuration has.
    pub fn number(&self, at: &Config) -> usize {
        let digits = self.variables.ranges().zip(at.values);
        digits.fold(at.state.index(), |number, ((low, high), value)| {
            number * (high - low + 1) as usize + (i64::from(value) - low) as usize
        })
    }

    /// A variable that is out of its range, and its value.
    fn stray(&self, at: &Config) -> Option<(usize, i32)> {
        let mut values = self.variables.ranges().zip(at.values).enumerate();
        let (variable, (_, value)) =
            values.find(|&(_, ((low, high), value))| !(low..=high).contains(&value.into()))?;
        Some((variable, value))
    }
}

impl<H: Heap> Mistake<H> {
    /// `file:line` of what is wrong.
    pub fn place<'s>(&self, spec: &'s Spec<H>) -> &'s str {
        match *self {
            Self::BadRange(_) | Self::TooMany => &spec.at,
            Self::OutOfRange(_, rule, ..) => &spec.rules[rule].at,
            Self::NeverHolds(guard) => spec.place_of_guard(guard),
        }
    }

    /// The cause and the fix.
    pub fn message<'a>(&'a self, spec: &'a Spec<H>) -> impl Display + 'a {
        let variables = &spec.variables;
        from_fn(move |f| match self {
            &Self::BadRange(variable) => {
                let (name, (low, high)) = (
                    &variables.declared[variable].name,
                    variables.range(variable),
                );
                match low > high {
                    true => write!(f, "the range of `{name}` is empty; put the lower end first"),
                    false => write!(
                        f,
                        "the range of `{name}` must lie within {MAX_MAGNITUDE} of zero; count from 0"
                    ),
                }
            }
            Self::TooMany => write!(
                f,
                "too many configurations: the states times the sizes of the ranges pass the limit \
                 of {} million; narrow a range, or test one limit at a time",
                MAX_CONFIGURATIONS / 1_000_000
            ),
            Self::OutOfRange(word, _, variable, value) => {
                let (name, (low, high)) = (
                    &variables.declared[*variable].name,
                    variables.range(*variable),
                );
                let replay = Replay::new(spec, 0);
                let word = replay.spell(word);
                write!(
                    f,
                    "this rule takes `{name}` to {value}, outside {low}..={high}, at the end of `{word}`; \
                     guard the rule, or widen the range"
                )
            }
            &Self::NeverHolds(guard) => write!(
                f,
                "the guard `{}` can never hold here, since no word brings the variables to such \
                 values; correct the guard or an update, or look for an earlier rule that takes its cases",
                variables.spell_guard(guard)
            ),
        })
    }
}
