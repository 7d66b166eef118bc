//! A specification, and what its attributes mean according to the manual.

use crate::outputs::{Output, PATTERNS, Value, Values};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Observe {
    Verdict,
    Steps,
    States,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Driver {
    Step,
    FeedWithState,
    Feed,
    Run,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Transition,
    Missing,
    Initial,
    Accepting,
    Output,
}

/// How the code reports an error.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Errors {
    /// It just never accepts again.
    Unreported,
    AsNone,
    AsErr,
}

/// What the code emits in a silent cell, and how the rules spell outputs.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Silence {
    /// A number that no pattern matches.
    Unnamed,
    /// `None`, and patterns leave out the `Some`.
    BareOption,
    /// `None`, and patterns spell out the `Some`.
    SpelledSome,
    /// The same, and silent rules end in `/ None`.
    SpelledNone,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Target {
    State(usize),
    Stay,
    Reject,
    Refuse,
}

/// A value of the input type.
pub(crate) struct Letter {
    /// How Rust spells it.
    pub(crate) text: String,
    /// Its variant, or 0 for a byte.
    pub(crate) variant: usize,
}

#[derive(Clone)]
pub(crate) struct Rule {
    pub(crate) pattern: String,
    /// The letters that the pattern matches.
    pub(crate) letters: Vec<usize>,
    pub(crate) target: Target,
    pub(crate) output: Output,
}

#[derive(Clone)]
pub(crate) struct State {
    pub(crate) accepts: bool,
    pub(crate) rules: Vec<Rule>,
}

pub(crate) struct Machine {
    pub(crate) letters: Vec<Letter>,
    pub(crate) states: Vec<State>,
    pub(crate) initial: usize,
    /// The rules on the enum.
    pub(crate) shared: Vec<Rule>,
    pub(crate) driver: Driver,
    pub(crate) observe: Observe,
    /// Whether the enum has the key `accepts`.
    pub(crate) asks_acceptance: bool,
    pub(crate) errors: Errors,
    pub(crate) silence: Silence,
    pub(crate) kinds: Vec<Kind>,
    pub(crate) extra_states: Option<usize>,
}

impl Machine {
    pub(crate) fn takes_bytes(&self) -> bool {
        self.letters.len() == 256
    }

    pub(crate) fn shows_state(&self) -> bool {
        matches!(self.driver, Driver::Step | Driver::FeedWithState)
    }

    /// What the first matching rule says, with `stay` resolved.
    pub(crate) fn cell(&self, state: usize, letter: usize) -> (Target, Output) {
        let mut rules = self.states[state].rules.iter().chain(&self.shared);
        let rule = rules.find(|rule| rule.letters.contains(&letter)).unwrap();
        match rule.target {
            Target::Stay => (Target::State(state), rule.output),
            target => (target, rule.output),
        }
    }

    /// The letters of each input: those of one variant that every state treats alike.
    pub(crate) fn inputs(&self) -> Vec<Vec<usize>> {
        let mut inputs: Vec<(_, Vec<usize>)> = Vec::new();
        for (letter, Letter { variant, .. }) in self.letters.iter().enumerate() {
            let cells = (0..self.states.len()).map(|state| self.cell(state, letter));
            let key = (variant, cells.collect::<Vec<_>>());
            match inputs.iter_mut().find(|(other, _)| *other == key) {
                Some((_, letters)) => letters.push(letter),
                None => inputs.push((key, vec![letter])),
            }
        }
        inputs.into_iter().map(|(_, letters)| letters).collect()
    }

    fn rules(&self) -> impl Iterator<Item = &Rule> {
        let own = self.states.iter().flat_map(|state| &state.rules);
        own.chain(&self.shared)
    }

    pub(crate) fn has_errors(&self) -> bool {
        self.rules()
            .any(|rule| matches!(rule.target, Target::Reject | Target::Refuse))
    }

    pub(crate) fn has_outputs(&self) -> bool {
        self.rules().any(|rule| rule.output != Output::Silent)
    }

    pub(crate) fn has_opaque_guard(&self) -> bool {
        self.rules().any(|rule| is_opaque(rule.output))
    }

    /// Whether some pattern matches a value.
    pub(crate) fn names(&self, value: Value) -> bool {
        let matches = |rule: &Rule| match rule.output {
            Output::Pattern(index) => value.is_some_and(PATTERNS[index].matches),
            Output::Silent | Output::Wildcard => false,
        };
        self.rules().any(matches)
    }

    /// The values that the code's type of output has.
    pub(crate) fn values(&self) -> Values {
        Values::such_that(|value| value.is_some() || self.silence != Silence::Unnamed)
    }

    /// The values that a test must let pass where a rule has this output.
    pub(crate) fn allows(&self, output: Output) -> Values {
        let is_strict = self.kinds.contains(&Kind::Output) || self.extra_states.is_some();
        match (output, self.silence) {
            (Output::Wildcard, _) => self.values(),
            (Output::Pattern(index), _) => {
                Values::such_that(|value| value.is_some_and(PATTERNS[index].matches))
            }
            (Output::Silent, Silence::Unnamed) => {
                Values::such_that(|value| value.is_some() && !self.names(value))
            }
            (Output::Silent, silence) if is_strict || silence == Silence::SpelledNone => {
                Values::just(None)
            }
            (Output::Silent, _) => Values::such_that(|value| !self.names(value)),
        }
    }
}

pub(crate) fn is_opaque(output: Output) -> bool {
    matches!(output, Output::Pattern(index) if PATTERNS[index].is_opaque())
}
