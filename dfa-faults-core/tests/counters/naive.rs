//! Machines with variables as plain data, run and miswired in the plainest way. It shares no code
//! with the engine or the model.

use std::collections::{BTreeSet, VecDeque};

use dfa_faults_core::Observe;

#[derive(Clone, Debug, PartialEq)]
pub enum Guard {
    /// A variable, one of `< <= == != >= >`, and a number.
    Compare(usize, &'static str, i64),
    Not(Box<Guard>),
    And(Box<Guard>, Box<Guard>),
    Or(Box<Guard>, Box<Guard>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Target {
    State(usize),
    Reject,
    Refuse,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub state: usize,
    pub inputs: Vec<usize>,
    pub guard: Option<Guard>,
    /// A variable, one of `= += -=`, and a number.
    pub updates: Vec<(usize, &'static str, i64)>,
    pub target: Target,
    pub output: Option<usize>,
}

#[derive(Clone, Debug)]
pub struct Machine {
    pub inputs: usize,
    /// Each variable runs from 0 to this.
    pub highs: Vec<i64>,
    /// For each state, whether it accepts, and on what condition.
    pub accepts: Vec<(bool, Option<Guard>)>,
    /// The first that matches wins.
    pub rules: Vec<Rule>,
}

/// A state and the values, unless the word has been rejected.
type Config = Option<(usize, Vec<i64>)>;

impl Guard {
    fn holds(&self, values: &[i64]) -> bool {
        match self {
            &Self::Compare(variable, op, number) => match values[variable].cmp(&number) {
                std::cmp::Ordering::Less => ["<", "<=", "!="].contains(&op),
                std::cmp::Ordering::Equal => ["<=", "==", ">="].contains(&op),
                std::cmp::Ordering::Greater => [">", ">=", "!="].contains(&op),
            },
            Self::Not(inner) => !inner.holds(values),
            Self::And(left, right) => left.holds(values) && right.holds(values),
            Self::Or(left, right) => left.holds(values) || right.holds(values),
        }
    }

    /// Every guard that is this one with one slip.
    fn slips(&self) -> Vec<Self> {
        let join = |left: &Self, right: &Self| match self {
            Self::And(..) => Self::And(left.clone().into(), right.clone().into()),
            _ => Self::Or(left.clone().into(), right.clone().into()),
        };
        match self {
            &Self::Compare(variable, op, number) => {
                let reversed = ["<", "<=", "==", "!=", ">=", ">"]
                    .into_iter()
                    .zip([">", ">=", "!=", "==", "<=", "<"]);
                let reversed = reversed
                    .into_iter()
                    .find(|&(from, _)| from == op)
                    .unwrap()
                    .1;
                vec![
                    Self::Compare(variable, op, number + 1),
                    Self::Compare(variable, op, number - 1),
                    Self::Compare(variable, reversed, number),
                    Self::Not(self.clone().into()),
                ]
            }
            Self::Not(inner) => {
                let slips = inner.slips().into_iter().map(|slip| Self::Not(slip.into()));
                slips.chain([(**inner).clone()]).collect()
            }
            Self::And(left, right) | Self::Or(left, right) => {
                let mut slips = vec![(**left).clone(), (**right).clone()];
                slips.extend(left.slips().iter().map(|left| join(left, right)));
                slips.extend(right.slips().iter().map(|right| join(left, right)));
                slips
            }
        }
    }
}

impl Machine {
    fn start(&self) -> Config {
        Some((0, vec![0; self.highs.len()]))
    }

    /// The next configuration, whether there is an error, and the output.
    fn step(
        &self,
        config: &Config,
        input: usize,
        observe: Observe,
    ) -> (Config, bool, Option<usize>) {
        let Some((state, mut values)) = config.clone() else {
            return (None, true, None);
        };
        let applies = |rule: &&Rule| {
            rule.state == state
                && rule.inputs.contains(&input)
                && rule.guard.as_ref().is_none_or(|guard| guard.holds(&values))
        };
        let rule = self.rules.iter().find(applies).unwrap();
        for &(variable, op, number) in &rule.updates {
            values[variable] = match op {
                "=" => number,
                "+=" => values[variable] + number,
                _ => values[variable] - number,
            };
        }
        match rule.target {
            Target::State(next) => (Some((next, values)), false, rule.output),
            Target::Refuse if observe != Observe::Verdict => (Some((state, values)), true, None),
            _ => (None, true, None),
        }
    }

    fn look(&self, config: &Config, observe: Observe) -> (bool, Option<usize>) {
        let Some((state, values)) = config else {
            return (false, None);
        };
        let (accepts, guard) = &self.accepts[*state];
        let accepts = *accepts && guard.as_ref().is_none_or(|guard| guard.holds(values));
        (accepts, (observe == Observe::States).then_some(*state))
    }

    /// Every machine that is this one with one wrong rule.
    pub fn miswirings(&self) -> Vec<Self> {
        let mut all = Vec::new();
        let has_errors = self
            .rules
            .iter()
            .any(|rule| !matches!(rule.target, Target::State(_)));
        for (index, rule) in self.rules.iter().enumerate() {
            let mut add = |change: &dyn Fn(&mut Vec<Rule>)| {
                let mut wrong = self.clone();
                change(&mut wrong.rules);
                all.push(wrong);
            };
            let targets = (0..self.accepts.len())
                .map(Target::State)
                .chain(has_errors.then_some(Target::Reject));
            for target in
                targets.filter(|&target| (rule.target, target) != (Target::Refuse, Target::Reject))
            {
                add(&|rules| rules[index].target = target);
                for &input in &rule.inputs {
                    add(&|rules| {
                        rules.insert(
                            index,
                            Rule {
                                inputs: vec![input],
                                target,
                                ..rule.clone()
                            },
                        )
                    });
                }
            }
            for guard in rule
                .guard
                .iter()
                .flat_map(Guard::slips)
                .map(Some)
                .chain([None])
            {
                add(&|rules| rules[index].guard = guard.clone());
            }
            for (place, &update) in rule.updates.iter().enumerate() {
                add(&|rules| _ = rules[index].updates.remove(place));
                add(&|rules| rules[index].updates.insert(place, update));
                add(&|rules| rules[index].updates[place].2 += 1);
                add(&|rules| rules[index].updates[place].2 -= 1);
            }
        }
        for (state, (_, guard)) in self.accepts.iter().enumerate() {
            for guard in guard.iter().flat_map(Guard::slips).map(Some).chain([None]) {
                all.push(self.clone());
                all.last_mut().unwrap().accepts[state].1 = guard;
            }
        }
        all
    }
}

/// A test of `code` against `spec`.
pub struct Bench<'a> {
    pub spec: &'a Machine,
    pub code: &'a Machine,
    pub observe: Observe,
}

impl Bench<'_> {
    fn looks_differ(&self, (good, bad): &(Config, Config)) -> bool {
        self.spec.look(good, self.observe) != self.code.look(bad, self.observe)
    }

    /// The next pair, or else whether the test has failed.
    fn step(&self, pair: &(Config, Config), input: usize) -> Result<(Config, Config), bool> {
        let good = self.spec.step(&pair.0, input, self.observe);
        let bad = self.code.step(&pair.1, input, self.observe);
        if self.observe == Observe::Verdict {
            return Ok((good.0, bad.0));
        }
        match () {
            () if self.looks_differ(pair) || (good.1, good.2) != (bad.1, bad.2) => Err(true),
            () if good.0.is_none() || bad.0.is_none() => Err(false),
            () => Ok((good.0, bad.0)),
        }
    }

    pub fn fails(&self, mut word: impl Iterator<Item = usize>) -> bool {
        let start = (self.spec.start(), self.code.start());
        let end = word.try_fold(start, |pair, input| self.step(&pair, input));
        end.map_or_else(|failed| failed, |pair| self.looks_differ(&pair))
    }

    /// Whether a word is found on which the test fails, among the first few thousand pairs.
    pub fn can_fail(&self) -> bool {
        let mut seen = BTreeSet::new();
        let mut queue = VecDeque::from([(self.spec.start(), self.code.start())]);
        while let Some(pair) = queue.pop_front().filter(|_| seen.len() < 2_000) {
            if self.looks_differ(&pair) {
                return true;
            }
            if seen.insert(pair.clone()) {
                for input in 0..self.spec.inputs {
                    match self.step(&pair, input) {
                        Ok(next) => queue.push_back(next),
                        Err(true) => return true,
                        Err(false) => {}
                    }
                }
            }
        }
        false
    }
}
