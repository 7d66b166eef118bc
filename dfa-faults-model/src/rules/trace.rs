//! What the code did on one word, and whether that is what the rules say.

use super::mutant::{Config, RuleMutant};
use crate::codec::{Codec, Sink, encoded};
use crate::heap::Heap;
use crate::index::{Input, Output, State};
use crate::list::{List, Text};
use crate::options::Observe;
use crate::step::{Position, Step};

encoded! {
    /// What the code did on one word.
    pub struct Trace<H> {
        /// The start, and then a step for each input that was fed.
        pub steps: List<H, Seen>,
        /// The patterns that the outputs matched, step after step.
        pub matched: List<H, Output>,
        /// The outputs as text, if they were asked for.
        pub printed: List<H, Printed<H>>,
        /// The name of their type, if there are any.
        pub output_type: Option<Text<H>>,
        /// The message of a panic in the last step.
        pub panic: Option<Text<H>>,
        /// The first step after which a `check` did not hold.
        pub failed_check: Option<usize>,
    }
}

/// The start, or one input and what followed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Seen {
    /// Whether the code reported an error.
    pub failed: bool,
    /// Whether the word so far is accepted, if anyone looked.
    pub accepted: Option<bool>,
    /// The state, if the driver shows it. It may be [`Seen::UNDECLARED`].
    pub state: Option<State>,
    /// Whether the output was a `Some` that counts as breaking silence.
    pub is_loud: bool,
    /// Where its part of [`Trace::matched`] starts.
    pub matched: usize,
}

/// Millions of these cross the pipe from unoptimised code, so most take one byte.
impl Codec for Seen {
    fn encode(&self, out: Sink) {
        let is_plain = self.state.is_none() && self.matched == 0;
        let accepted = match self.accepted {
            None => 0,
            Some(accepted) => 1 + accepted as u8,
        };
        out(&[accepted
            | (self.failed as u8) << 2
            | (self.is_loud as u8) << 3
            | (is_plain as u8) << 4]);
        if !is_plain {
            self.state.encode(out);
            self.matched.encode(out);
        }
    }

    fn decode(bytes: &mut &[u8]) -> Option<Self> {
        let (&flags, rest) = bytes.split_first()?;
        *bytes = rest;
        let (state, matched) = match flags & 1 << 4 {
            0 => Codec::decode(bytes)?,
            _ => (None, 0),
        };
        Some(Self {
            failed: flags & 1 << 2 != 0,
            accepted: (flags & 3 != 0).then_some(flags & 3 == 2),
            state,
            is_loud: flags & 1 << 3 != 0,
            matched,
        })
    }
}

impl Seen {
    /// The state of code that matches the `is` of no variant.
    pub const UNDECLARED: State = State::new(usize::MAX);
}

encoded! {
    /// An output as text.
    pub struct Printed<H> {
        /// The step that emitted it.
        pub step: usize,
        /// Its `Debug` text, if it has one.
        pub text: Option<Text<H>>,
    }
}

impl<H: Heap> Default for Trace<H> {
    /// The trace of code that has not started.
    fn default() -> Self {
        Self {
            steps: List::concat(&[&[Seen::default()]]),
            matched: List::default(),
            printed: List::default(),
            output_type: None,
            panic: None,
            failed_check: None,
        }
    }
}

impl<H: Heap> Trace<H> {
    /// The index of the last step, which is how many inputs were fed.
    pub fn end(&self) -> usize {
        self.steps.len() - 1
    }

    /// Whether the code panicked in this step.
    pub fn panicked_at(&self, step: usize) -> bool {
        self.panic.is_some() && step == self.end()
    }

    /// The patterns that the output of a step matches.
    pub fn matched(&self, step: usize) -> &[Output] {
        let next = self.steps.get(step + 1);
        &self.matched
            [self.steps[step].matched..next.map_or(self.matched.len(), |next| next.matched)]
    }

    /// The output of a step as text.
    pub fn printed(&self, step: usize) -> Option<&Printed<H>> {
        let place = self
            .printed
            .binary_search_by_key(&step, |printed| printed.step);
        place.ok().map(|place| &self.printed[place])
    }

    /// The name of the type of the outputs that are there as text.
    pub fn output_type(&self) -> &str {
        self.output_type.as_deref().unwrap_or("()")
    }

    /// Whether the output of a step is one that `expected` allows.
    pub fn emits(&self, step: usize, expected: Option<Output>) -> bool {
        match expected {
            Some(Output::ANY) => true,
            Some(pattern) => self.matched(step).contains(&pattern),
            None => self.matched(step).is_empty() && !self.steps[step].is_loud,
        }
    }
}

impl<H: Heap> RuleMutant<'_, H> {
    /// The first step at which a test sees that the code did not do as this machine says. A
    /// `check` plays no part in it.
    pub fn difference(&self, word: &[Input], trace: &Trace<H>) -> Option<usize> {
        let mut position = self.start();
        if !self.is_stepwise() {
            position = self.walk(position, word);
            let agrees = match position {
                Position::Unspecified => true,
                Position::Panicked => trace.panic.is_some(),
                _ => trace.panic.is_none() && self.looks_right(position, &trace.steps[trace.end()]),
            };
            return (!agrees).then(|| trace.end());
        }
        for (index, seen) in trace.steps.iter().enumerate() {
            let step = match index {
                0 => Step::quiet(position),
                _ => self.step(position, word[index - 1]),
            };
            position = step.next;
            if position == Position::Unspecified {
                return None;
            }
            let is_right = match (position == Position::Panicked, trace.panicked_at(index)) {
                (false, false) if step.fails || seen.failed => step.fails == seen.failed,
                (false, false) => trace.emits(index, step.output) != step.wrong_output,
                (should, does) => should == does,
            };
            if !is_right {
                return Some(index);
            }
            if step.ends_run() || seen.accepted.is_none() {
                return None;
            }
            if !self.looks_right(position, seen) {
                return Some(index);
            }
        }
        None
    }

    fn looks_right(&self, position: Position<Config>, seen: &Seen) -> bool {
        let look = self.look(position);
        let state = seen.state.filter(|_| self.observe() == Observe::States);
        look.accepted == seen.accepted.unwrap_or(false) && look.state == state
    }
}
