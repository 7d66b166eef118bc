//! Estimates the size of a suite before it is made, and refuses one past the limit.

use super::quotient::{OVER, Quotient};
use crate::{Error, State, Word};

/// The most inputs that a suite may be expected to have, over all its words.
const LIMIT: f64 = 1e7;

/// Past this the estimate is given up, so that any depth takes no time.
const MAX_ESTIMATE: f64 = 1e9;

/// Some words that end in one state.
#[derive(Clone, Copy, Default)]
struct Paths {
    count: f64,
    /// Over all of them.
    inputs: f64,
}

/// The inputs of a suite that takes each path of the proof by words of its own. It starts from
/// the paths alone, and grows as the words that identify their ends become known.
#[derive(Clone)]
pub(super) struct Estimate<'q> {
    quotient: &'q Quotient,
    extra: usize,
    /// For each state, the longest paths that end there.
    ends: Vec<Paths>,
    inputs: f64,
}

impl<'q> Estimate<'q> {
    /// Counts the paths, and refuses if they alone are past the limit.
    pub(super) fn new(quotient: &'q Quotient, extra: usize) -> Result<Self, Error> {
        let mut estimate = Self {
            quotient,
            extra,
            ends: vec![Paths::default(); quotient.size()],
            inputs: 0.0,
        };
        for q in quotient.tested_states() {
            let inputs = quotient.distance(q) as f64;
            estimate.ends[q.index()] = Paths { count: 1.0, inputs };
        }
        for _ in 0..=quotient.depth() {
            estimate.lengthen();
            if estimate.inputs > MAX_ESTIMATE || estimate.ends.iter().all(|end| end.count == 0.0) {
                break;
            }
        }
        estimate.check()?;
        if !quotient.has_one_depth() {
            estimate.count_each_path();
        }
        estimate.check().map(|()| estimate)
    }

    /// Counts again, one path at a time, since their lengths differ. It stops past the limit.
    fn count_each_path(&mut self) {
        let quotient = self.quotient;
        self.ends.fill(Paths::default());
        self.inputs = 0.0;
        for start in quotient.tested_states() {
            let (mut path, mut untried) = (Vec::new(), vec![quotient.inputs()]);
            while let Some(inputs) = untried.last_mut().filter(|_| self.inputs <= LIMIT) {
                let state = path.last().copied().unwrap_or(start);
                let Some(input) = inputs.find(|&a| quotient.is_specified((state, a))) else {
                    path.pop();
                    untried.pop();
                    continue;
                };
                let length = (quotient.distance(start) + path.len() + 1) as f64;
                self.inputs += length;
                let next = quotient.edge(state, input).next;
                if next == OVER || quotient.is_panic(next) {
                    continue;
                }
                path.push(next);
                if quotient.exhausts_states(&path) {
                    self.ends[next.index()].count += 1.0;
                    self.ends[next.index()].inputs += length;
                    path.pop();
                } else {
                    untried.push(quotient.inputs());
                }
            }
        }
    }

    fn lengthen(&mut self) {
        let quotient = self.quotient;
        let shorter = std::mem::replace(&mut self.ends, vec![Paths::default(); quotient.size()]);
        for (q, paths) in quotient.states().zip(shorter) {
            let inputs = quotient.inputs().take_while(|_| paths.count > 0.0);
            for input in inputs.filter(|&a| quotient.is_specified((q, a))) {
                self.inputs += paths.inputs + paths.count;
                let next = quotient.edge(q, input).next;
                if next != OVER && !quotient.is_panic(next) {
                    self.ends[next.index()].count += paths.count;
                    self.ends[next.index()].inputs += paths.inputs + paths.count;
                }
            }
        }
    }

    /// The tested states, those in which the most paths end first.
    pub(super) fn states_by_weight(&self) -> Vec<State> {
        let mut states: Vec<State> = self.quotient.tested_states().collect();
        let weight = |q: &State| self.ends[q.index()].count;
        states.sort_by(|p, q| weight(q).total_cmp(&weight(p)));
        states
    }

    /// Adds the words that identify `state`, and refuses if that passes the limit.
    pub(super) fn add(&mut self, state: State, identifier: &[Word]) -> Result<(), Error> {
        let paths = self.ends[state.index()];
        self.inputs += paths.inputs * identifier.len().saturating_sub(1) as f64;
        self.inputs += paths.count * identifier.iter().map(Vec::len).sum::<usize>() as f64;
        self.check()
    }

    fn check(&self) -> Result<(), Error> {
        if self.inputs <= LIMIT {
            return Ok(());
        }
        let size = if self.inputs > MAX_ESTIMATE {
            format!("more than {:.0} million inputs", MAX_ESTIMATE / 1e6)
        } else {
            let millions = (self.inputs / 1e6).ceil();
            format!("about {millions:.0} million inputs or more")
        };
        let mut advice = Vec::new();
        if self.extra > 0 {
            advice.push("lower `extra_states` (`--extra-states`)".to_owned());
        }
        if !self.quotient.has_one_depth() {
            advice.push(
                "make the states that tests cannot be sure to tell apart differ, by outputs that \
                 do not overlap, by fewer unspecified cells, or with `observe = states` \
                 (`--observe`)"
                    .to_owned(),
            );
        } else if let surplus @ 1.. = self.quotient.surplus() {
            advice.push(format!(
                "merge or remove the states that are equivalent or unreachable (they count as \
                 {surplus} more), or tell them apart with `observe` (`--observe`)"
            ));
        }
        advice.push("leave `extra_states` out to test for single faults".to_owned());
        Err(Error::Unsupported(format!(
            "a suite for `extra_states = {}` would have {size}, and the limit is {:.0} million; {}",
            self.extra,
            LIMIT / 1e6,
            advice.join("; or ")
        )))
    }
}
