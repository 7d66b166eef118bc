//! What can be said of the guards that decide between the edges for one event.
//!
//! A comparison changes its answer only next to a constant, so a few values stand for all.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};

use super::guard::{Guard, Guards};
use crate::error::{Error, Result};
use crate::text::{code, list};

/// No more combinations of values than this are tried.
const MAX_CASES: usize = 100_000;

/// A value for each operand of some guards.
type Case<'g> = BTreeMap<&'g str, i64>;

impl Guards<'_> {
    /// Whether one of the guards surely holds. The answer must not depend on the values of named
    /// constants, since those may not be known yet.
    pub(super) fn are_exhaustive(&self, alternatives: &[(String, usize)]) -> bool {
        let Ok(guards) = self.all(alternatives) else {
            return false;
        };
        let constants = self.constants(&guards);
        let has_name = constants.iter().any(|text| literal(text).is_none());
        let numbers = constants
            .iter()
            .filter(|text| text.parse::<bool>().is_err());
        if has_name && numbers.count() > 1 {
            return false;
        }
        let range = |variable: usize| {
            let declared = &self.0.declared[variable];
            let is_named = [declared.low, declared.high]
                .iter()
                .any(|&end| self.0.constants[end].is_named);
            match !declared.is_flag && (has_name || is_named) {
                true => (i64::MIN, i64::MAX),
                false => self.0.range(variable),
            }
        };
        let cases = self.cases(&guards, |text| Some(literal(text).unwrap_or(0)), range);
        cases.is_some_and(|cases| {
            cases
                .iter()
                .all(|case| guards.iter().any(|guard| holds(guard, case)))
        })
    }

    /// Refuses guards of which two can hold at once. The values of constants must be known.
    pub(super) fn check_exclusive(&self, alternatives: &[(String, usize)]) -> Result<()> {
        let guards = self.all(alternatives)?;
        let value = |text: &str| {
            let mut named = self.0.constants.iter();
            literal(text).or_else(|| Some(named.find(|known| *known.text == *text)?.value))
        };
        let cases = self.cases(&guards, value, |variable| self.0.range(variable));
        for case in cases.unwrap_or_default() {
            let mut holding = guards
                .iter()
                .zip(alternatives)
                .filter(|(guard, _)| holds(guard, &case));
            let (Some((_, (first, first_line))), Some((_, (second, line)))) =
                (holding.next(), holding.next())
            else {
                continue;
            };
            let values = case.iter().filter_map(|(&name, &value)| {
                Some(match self.0.declared[self.variable(name)?].is_flag {
                    true => format!("`{name}` is {}", value != 0),
                    false => format!("`{name}` is {value}"),
                })
            });
            let message = format!(
                "the guard {} and {} on line {first_line} both hold if {}, and a deterministic \
                 machine has one way to go; narrow one, or write `[else]`",
                code(second),
                code(first),
                list(values, 8),
            );
            return Err(Error::at_line(*line, message));
        }
        Ok(())
    }

    fn all(&self, alternatives: &[(String, usize)]) -> Result<Vec<Guard>> {
        alternatives
            .iter()
            .map(|(text, line)| self.guard(text, *line))
            .collect()
    }

    fn constants<'g>(&self, guards: &'g [Guard]) -> BTreeSet<&'g str> {
        let operands = guards.iter().flat_map(Guard::operands);
        operands
            .filter(|text| self.variable(text).is_none())
            .collect()
    }

    /// The cases that stand for all, unless a constant has no `value` or they are too many.
    fn cases<'g>(
        &self,
        guards: &'g [Guard],
        value: impl Fn(&str) -> Option<i64>,
        range: impl Fn(usize) -> (i64, i64),
    ) -> Option<Vec<Case<'g>>> {
        let constants = self.constants(guards).into_iter();
        let constants: Case = constants
            .map(|text| Some((text, value(text)?)))
            .collect::<Option<_>>()?;
        let operands = guards.iter().flat_map(Guard::operands);
        let variables = operands.filter_map(|name| Some((name, range(self.variable(name)?))));
        let variables: BTreeMap<&str, (i64, i64)> = variables.collect();

        // Variables that are compared with each other need room to stand in any order.
        let room = variables.len() as i64;
        let ends = variables.values().flat_map(|&(low, high)| [low, high]);
        let marks = constants.values().copied().chain(ends);
        let near = marks.flat_map(|mark| (-room..=room).map(move |by| mark.saturating_add(by)));
        let near: BTreeSet<i64> = near.collect();
        let mut cases = vec![constants];
        for (name, (low, high)) in variables {
            let values = near.iter().filter(|value| (low..=high).contains(value));
            if cases.len() * values.clone().count() > MAX_CASES {
                return None;
            }
            let with =
                |case: &Case<'g>, value| case.clone().into_iter().chain([(name, value)]).collect();
            cases = cases
                .iter()
                .flat_map(|case| values.clone().map(|&value| with(case, value)))
                .collect();
        }
        Some(cases)
    }
}

fn literal(text: &str) -> Option<i64> {
    text.parse()
        .ok()
        .or(text.parse::<bool>().ok().map(i64::from))
}

fn holds(guard: &Guard, case: &Case) -> bool {
    match guard {
        Guard::Flag(name) => case[&**name] != 0,
        Guard::Compare(left, operator, right) => match case[&**left].cmp(&case[&**right]) {
            Ordering::Less => ["<", "<=", "!="].contains(operator),
            Ordering::Equal => ["<=", "==", ">="].contains(operator),
            Ordering::Greater => [">", ">=", "!="].contains(operator),
        },
        Guard::Not(part) => !holds(part, case),
        Guard::And(parts) => parts.iter().all(|part| holds(part, case)),
        Guard::Or(parts) => parts.iter().any(|part| holds(part, case)),
    }
}
