//! Implementations that owe nothing to the machine, and a plain account of testing them. It
//! shares no code with the engine.

use std::collections::BTreeSet;

use dfa_faults_core::{
    Exception, Input, Machine, Observe, Output, State, Table, Target, Transition, Word,
};
use fastrand::Rng;

/// What a test sees of a state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Look {
    accepts: bool,
    output: Option<Output>,
    variant: Option<State>,
}

/// What code does on one input. It may fail and still move, though under `verdict` a failure is
/// the end of it.
#[derive(Clone, Copy, Debug)]
struct Step {
    next: usize,
    effect: Effect,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Effect {
    Silent,
    /// A concrete value, known by the patterns that it matches, one bit each.
    Emits(u8),
    Fails,
    Panics,
}

/// Every value that the outputs of `machine` allow for: one for each set of them that all overlap.
/// The empty set counts only where `_` tells it from a wrong pattern.
fn values(machine: &Machine) -> impl Iterator<Item = u8> {
    let occurs = |output| machine.has_transition(|cell| cell.output == Some(output));
    (0..8).filter(move |&set| {
        let members = || {
            (0..3)
                .filter(move |bit| set >> bit & 1 == 1)
                .map(Output::new)
        };
        let fits = |a| occurs(a) && members().all(|b| a == b || machine.may_overlap(a, b));
        members().all(fits) && (set != 0 || occurs(Output::ANY))
    })
}

/// Whether `effect` is what the cell allows.
fn allows(cell: Transition, effect: Effect) -> bool {
    match (effect, cell.output) {
        (Effect::Panics, _) => cell.exception == Some(Exception::Panic),
        (Effect::Fails, _) => cell.is_error(),
        (_, Some(Output::ANY)) => true,
        (Effect::Emits(set), Some(output)) => set >> output.index() & 1 == 1,
        (Effect::Silent, None) => cell.target.state().is_some(),
        _ => false,
    }
}

/// Code that starts in its state 0. A part that is `None` is not chosen yet.
#[derive(Clone, Debug)]
pub(crate) struct Code {
    looks: Vec<Option<Look>>,
    steps: Vec<Vec<Option<Step>>>,
}

/// A part of the code that has to be chosen before a test can go on.
enum Hole {
    Look(usize),
    Step(usize, Input),
}

/// Why a run has no state any more.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum End {
    Rejected,
    Panicked,
}

/// The states of the machine and of the code.
type Pair = (Result<State, End>, Result<usize, End>);

enum Test {
    Running(Pair),
    Passed,
    Failed,
}

pub(crate) struct Bench<'m> {
    machine: &'m Machine,
    observe: Observe,
    /// Everything that a state of the code may show, and that one of its cells may do.
    looks: BTreeSet<Look>,
    effects: BTreeSet<Effect>,
}

impl<'m> Bench<'m> {
    pub(crate) fn new(machine: &'m Machine, observe: Observe) -> Self {
        let mut bench = Self {
            machine,
            observe,
            looks: BTreeSet::new(),
            effects: BTreeSet::from([Effect::Silent]),
        };
        for q in machine.states() {
            let look = bench.look(q);
            let looks = [false, true].map(|accepts| Look { accepts, ..look });
            bench.looks.extend(looks);
        }
        if observe != Observe::Verdict {
            bench.effects.extend(values(machine).map(Effect::Emits));
        }
        bench
            .effects
            .extend(machine.has_errors().then_some(Effect::Fails));
        bench.effects.extend(
            machine
                .has_exception(Exception::Panic)
                .then_some(Effect::Panics),
        );
        bench
    }

    fn look(&self, q: State) -> Look {
        Look {
            accepts: self.machine.is_accepting(q),
            output: (self.machine.state_output(q)).filter(|_| self.observe != Observe::Verdict),
            variant: Some(q).filter(|_| self.observe == Observe::States),
        }
    }

    fn looks_right(&self, code: &Code, (good, bad): Pair) -> Result<bool, Hole> {
        let good = good.map(|q| self.look(q));
        let bad = match bad {
            Ok(s) => Ok(code.looks[s].ok_or(Hole::Look(s))?),
            Err(end) => Err(end),
        };
        let verdict = |look: Result<Look, End>| match look {
            Ok(look) => Some(look.accepts),
            Err(End::Rejected) => Some(false),
            Err(End::Panicked) => None,
        };
        Ok(match self.observe {
            Observe::Verdict => verdict(good) == verdict(bad),
            _ => good == bad,
        })
    }

    fn step(&self, code: &Code, (good, bad): Pair, input: Input) -> Result<Test, Hole> {
        let expected = good.map(|q| self.machine.transition(q, input));
        if expected.is_ok_and(|cell| cell.exception == Some(Exception::Unspecified)) {
            return Ok(Test::Passed);
        }
        let actual = match bad {
            Ok(s) => Ok(code.steps[s][input.index()].ok_or(Hole::Step(s, input))?),
            Err(end) => Err(end),
        };
        if self.observe == Observe::Verdict {
            let good = expected.and_then(|cell| match cell.exception {
                Some(_) => Err(End::Panicked),
                None => cell.target.state().ok_or(End::Rejected),
            });
            let bad = actual.and_then(|step| match step.effect {
                Effect::Fails => Err(End::Rejected),
                Effect::Panics => Err(End::Panicked),
                _ => Ok(step.next),
            });
            return Ok(Test::Running((good, bad)));
        }
        let (expected, actual) = (expected.ok().unwrap(), actual.ok().unwrap());
        if !allows(expected, actual.effect) {
            return Ok(Test::Failed);
        }
        Ok(match expected.target {
            Target::State(next) => Test::Running((Ok(next), Ok(actual.next))),
            Target::Refuse => Test::Running((good, Ok(actual.next))),
            Target::Reject => Test::Passed,
        })
    }

    fn passes(&self, code: &Code, word: &[Input]) -> Result<bool, Hole> {
        let mut pair = (Ok(self.machine.initial()), Ok(0));
        for &input in word {
            if self.observe != Observe::Verdict && !self.looks_right(code, pair)? {
                return Ok(false);
            }
            match self.step(code, pair, input)? {
                Test::Running(next) => pair = next,
                Test::Passed => return Ok(true),
                Test::Failed => return Ok(false),
            }
        }
        self.looks_right(code, pair)
    }

    /// Whether any word at all fails.
    fn is_wrong(&self, code: &Code) -> Result<bool, Hole> {
        let mut seen = BTreeSet::new();
        let mut pairs = vec![(Ok(self.machine.initial()), Ok(0))];
        while let Some(pair) = pairs.pop() {
            if !seen.insert(pair) {
                continue;
            }
            if !self.looks_right(code, pair)? {
                return Ok(true);
            }
            for input in self.machine.inputs() {
                match self.step(code, pair, input)? {
                    Test::Running(next) => pairs.push(next),
                    Test::Passed => {}
                    Test::Failed => return Ok(true),
                }
            }
        }
        Ok(false)
    }

    fn escapes(&self, code: &Code, words: &[Word]) -> Result<bool, Hole> {
        let mut hole = None;
        for word in words {
            match self.passes(code, word) {
                Ok(true) => {}
                Ok(false) => return Ok(false),
                Err(found) => hole = hole.or(Some(found)),
            }
        }
        hole.map_or_else(|| self.is_wrong(code), Err)
    }

    /// Wrong code of at most `states` states that passes `words`, if there is any.
    ///
    /// It goes through all implementations. Each part is chosen when a test first needs it, so
    /// those that differ only in parts never reached, or in the order of their states, go together.
    pub(crate) fn any_escape(&self, states: usize, words: &[Word]) -> Option<Code> {
        let mut code = Code {
            looks: vec![None; states],
            steps: vec![vec![None; self.machine.input_count()]; states],
        };
        self.fill(&mut code, 1, words).then_some(code)
    }

    fn fill(&self, code: &mut Code, used: usize, words: &[Word]) -> bool {
        match self.escapes(code, words) {
            Ok(escapes) => return escapes,
            Err(Hole::Look(state)) => {
                for &look in &self.looks {
                    code.looks[state] = Some(look);
                    if self.fill(code, used, words) {
                        return true;
                    }
                }
                code.looks[state] = None;
            }
            Err(Hole::Step(state, input)) => {
                for &effect in &self.effects {
                    // Where a failure leads matters only if a test can go on after one.
                    let goes_on =
                        self.observe != Observe::Verdict && self.machine.leads_to(Target::Refuse);
                    let ends = effect == Effect::Panics || (effect == Effect::Fails && !goes_on);
                    let targets = if ends { 1 } else { used + 1 };
                    for next in 0..targets.min(code.looks.len()) {
                        code.steps[state][input.index()] = Some(Step { next, effect });
                        if self.fill(code, used.max(next + 1), words) {
                            return true;
                        }
                    }
                }
                code.steps[state][input.index()] = None;
            }
        }
        false
    }

    /// The right code, with `clones` states copied and then up to three cells changed, most of
    /// them in the copies, where they are hardest to find. The initial state must be the first.
    fn mutant(&self, clones: usize, rng: &mut Rng) -> Code {
        let machine = self.machine;
        let step = |q, a| {
            let cell = machine.transition(q, a);
            Some(Step {
                next: cell.target.state().unwrap_or(q).index(),
                effect: *self
                    .effects
                    .iter()
                    .find(|&&e| allows(cell, e))
                    .unwrap_or(&Effect::Silent),
            })
        };
        let row = |q| machine.inputs().map(|a| step(q, a)).collect();
        let mut code = Code {
            looks: machine.states().map(|q| Some(self.look(q))).collect(),
            steps: machine.states().map(row).collect(),
        };
        let cell_of = |code: &Code, rng: &mut Rng| {
            let last = code.looks.len() - 1;
            let state = if rng.u8(..4) == 0 {
                rng.usize(..=last)
            } else {
                last
            };
            (state, rng.usize(..machine.input_count()))
        };
        for _ in 0..clones {
            let (state, input) = cell_of(&code, rng);
            let step = code.steps[state][input].as_mut().unwrap();
            let original = std::mem::replace(&mut step.next, code.looks.len());
            code.looks.push(code.looks[original]);
            code.steps.push(code.steps[original].clone());
        }
        for _ in 0..rng.usize(1..=3) {
            let (state, input) = cell_of(&code, rng);
            code.steps[state][input].as_mut().unwrap().next = rng.usize(..code.looks.len());
        }
        code
    }

    /// Whether `words` detect a [`Self::mutant`], unless it happens to be right.
    fn detects(&self, code: &Code, words: &[Word]) -> Option<bool> {
        let fails = |word: &Word| matches!(self.passes(code, word), Ok(false));
        matches!(self.is_wrong(code), Ok(true)).then(|| words.iter().any(fails))
    }

    /// Draws `count` mutants, and returns how many are wrong. `words` must detect each of those.
    #[track_caller]
    pub(crate) fn assert_detects_mutants(
        &self,
        words: &[Word],
        count: usize,
        clones: usize,
        rng: &mut Rng,
    ) -> usize {
        let mut wrong = 0;
        for _ in 0..count {
            let code = self.mutant(clones, rng);
            let detected = self.detects(&code, words);
            assert_ne!(detected, Some(false), "{code:?} for {:?}", self.machine);
            wrong += usize::from(detected.is_some());
        }
        wrong
    }
}
