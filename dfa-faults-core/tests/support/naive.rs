//! A slow, plain account of what a test sees. It shares no code with the engine.

use std::collections::{BTreeSet, VecDeque};

use dfa_faults_core::{
    Exception, Fault, Input, Machine, Observe, Output, State, Table, Target, Word,
};

/// Code that follows `machine`, but for `fault`.
#[derive(Clone, Copy)]
struct Code<'m> {
    machine: &'m Machine,
    fault: Option<Fault>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Place {
    In(State),
    Rejected,
    Panicked,
    Unspecified,
}

/// What code does on one input.
struct Step {
    place: Place,
    failed: bool,
    output: Option<Output>,
}

/// An output that overlaps no other.
const STRANGE: Output = Output::new(999);

impl Code<'_> {
    fn start(self) -> Place {
        match self.fault {
            Some(Fault::Initial(state)) => Place::In(state),
            _ => Place::In(self.machine.initial()),
        }
    }

    fn accepts(self, place: Place) -> bool {
        let Place::In(q) = place else { return false };
        self.machine.is_accepting(q) != (self.fault == Some(Fault::Accepting(q)))
    }

    fn shows(self, place: Place) -> Option<Output> {
        let Place::In(q) = place else { return None };
        if self.fault == Some(Fault::StateOutput(q)) {
            return Some(STRANGE);
        }
        self.machine.state_output(q)
    }

    fn step(self, place: Place, input: Input) -> Step {
        let silent = |place, failed| Step {
            place,
            failed,
            output: None,
        };
        let Place::In(q) = place else {
            return silent(place, place == Place::Rejected);
        };
        let cell = self.machine.transition(q, input);
        let (mut target, mut output, mut exception) = (cell.target, cell.output, cell.exception);
        match self.fault {
            Some(Fault::Transition(p, a, wrong)) if (p, a) == (q, input) => {
                (target, exception) = (wrong, None)
            }
            Some(Fault::Missing(p, a)) if (p, a) == (q, input) => target = Target::Reject,
            Some(Fault::Output(p, a)) if (p, a) == (q, input) => output = Some(STRANGE),
            Some(Fault::Panics(p, a)) if (p, a) == (q, input) => exception = Some(Exception::Panic),
            Some(Fault::MovesOnRefusal(p, a, r)) if (p, a) == (q, input) => {
                return silent(Place::In(r), true);
            }
            _ => {}
        }
        match (exception, target) {
            (Some(Exception::Panic), _) => silent(Place::Panicked, false),
            (Some(_), _) => silent(Place::Unspecified, false),
            (None, Target::State(next)) => Step {
                place: Place::In(next),
                failed: false,
                output,
            },
            (None, Target::Refuse) => silent(place, true),
            (None, Target::Reject) => silent(Place::Rejected, true),
        }
    }
}

/// A test in progress: the places of the specification and of the code, or its outcome.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Test {
    Running(Place, Place),
    Failed,
    Passed,
}

struct Bench<'m> {
    good: Code<'m>,
    bad: Code<'m>,
    observe: Observe,
    sees_errors: bool,
    /// Whether any difference in what tests expect counts, even if one code could satisfy both.
    literal: bool,
}

impl<'m> Bench<'m> {
    fn new(machine: &'m Machine, observe: Observe, fault: Option<Fault>) -> Self {
        let has_errors = machine.leads_to(Target::Reject) || machine.leads_to(Target::Refuse);
        Self {
            good: Code {
                machine,
                fault: None,
            },
            bad: Code { machine, fault },
            observe,
            sees_errors: has_errors || machine.has_outputs() || observe == Observe::States,
            literal: false,
        }
    }

    fn look(&self, good: Place, bad: Place) -> Test {
        let differs = self.good.accepts(good) != self.bad.accepts(bad)
            || self.good.shows(good) != self.bad.shows(bad)
            || (self.observe == Observe::States && good != bad);
        if self.observe != Observe::Verdict && differs {
            Test::Failed
        } else {
            Test::Running(good, bad)
        }
    }

    fn start(&self) -> Test {
        self.look(self.good.start(), self.bad.start())
    }

    fn outputs_differ(&self, good: Option<Output>, bad: Option<Output>) -> bool {
        let overlap = good
            .zip(bad)
            .is_some_and(|(a, b)| self.good.machine.may_overlap(a, b));
        good != bad && (self.literal || !(overlap || [good, bad].contains(&Some(Output::ANY))))
    }

    fn step(&self, test: Test, input: Input) -> Test {
        let Test::Running(good, bad) = test else {
            return test;
        };
        let (good, bad) = (self.good.step(good, input), self.bad.step(bad, input));
        let count = |place| {
            [good.place, bad.place]
                .iter()
                .filter(|&&p| p == place)
                .count()
        };
        match count(Place::Unspecified) {
            0 => {}
            1 if self.literal => return Test::Failed,
            _ => return Test::Passed,
        }
        if self.observe == Observe::Verdict {
            let go_on = |step: Step| {
                if step.failed {
                    Place::Rejected
                } else {
                    step.place
                }
            };
            return Test::Running(go_on(good), go_on(bad));
        }
        let differs = good.failed != bad.failed || self.outputs_differ(good.output, bad.output);
        if count(Place::Panicked) == 1 || (self.sees_errors && differs) {
            Test::Failed
        } else if count(Place::Panicked) == 2 || (self.sees_errors && count(Place::Rejected) > 0) {
            Test::Passed
        } else {
            self.look(good.place, bad.place)
        }
    }

    fn fails(&self, test: Test) -> bool {
        match test {
            Test::Running(good, bad) => {
                self.good.accepts(good) != self.bad.accepts(bad)
                    || (good == Place::Panicked) != (bad == Place::Panicked)
            }
            Test::Failed => true,
            Test::Passed => false,
        }
    }

    /// The length of a shortest word that fails after `start`.
    fn shortest(&self, start: Test) -> Option<usize> {
        let mut seen = BTreeSet::new();
        let mut queue = VecDeque::from([(start, 0)]);
        while let Some((test, length)) = queue.pop_front() {
            if self.fails(test) {
                return Some(length);
            }
            if seen.insert(test) {
                queue.extend(
                    self.good
                        .machine
                        .inputs()
                        .map(|a| (self.step(test, a), length + 1)),
                );
            }
        }
        None
    }
}

/// Whether some word is sure to tell `p` from `q`, and whether tests expect them to differ.
pub fn compare(machine: &Machine, observe: Observe, p: State, q: State) -> [bool; 2] {
    [false, true].map(|literal| {
        let bench = Bench {
            literal,
            ..Bench::new(machine, observe, None)
        };
        bench
            .shortest(bench.look(Place::In(p), Place::In(q)))
            .is_some()
    })
}

/// Whether `word` takes no unspecified cell, and has no input after a panic.
pub fn is_allowed(machine: &Machine, observe: Observe, word: &[Input]) -> bool {
    let code = Code {
        machine,
        fault: None,
    };
    let mut place = code.start();
    for &input in word {
        let step = code.step(place, input);
        if place == Place::Panicked || step.place == Place::Unspecified {
            return false;
        }
        let is_rejected = step.failed && observe == Observe::Verdict;
        place = if is_rejected {
            Place::Rejected
        } else {
            step.place
        };
    }
    true
}

pub fn detects(machine: &Machine, observe: Observe, fault: Fault, word: &[Input]) -> bool {
    let bench = Bench::new(machine, observe, Some(fault));
    bench.fails(
        word.iter()
            .fold(bench.start(), |test, &a| bench.step(test, a)),
    )
}

/// The length of a shortest word that detects `fault`.
pub fn shortest(machine: &Machine, observe: Observe, fault: Fault) -> Option<usize> {
    let bench = Bench::new(machine, observe, Some(fault));
    bench.shortest(bench.start())
}

/// Those of `faults` that some word detects, but none of `words`.
pub fn escapes(
    machine: &Machine,
    observe: Observe,
    faults: impl Iterator<Item = Fault>,
    words: &[Word],
) -> Vec<Fault> {
    faults
        .filter(|&fault| {
            !words
                .iter()
                .any(|word| detects(machine, observe, fault, word))
        })
        .filter(|&fault| shortest(machine, observe, fault).is_some())
        .collect()
}
