//! A specification with one sample standing for each input.

use core::fmt::Display;

use crate::display::from_fn;
use crate::heap::Heap;
use crate::index::{Input, Output, State};
use crate::list::List;
use crate::spec::declared::{Sample, Spec};
use crate::spec::word::Letter;
use crate::table::{Table, Transition};

/// The table of a [`Spec`] for one choice of samples. Where a cell has guards, its
/// [`transition`](Table::transition) is the one for when they all fail.
pub struct Replay<'s, H: Heap> {
    /// The specification.
    pub spec: &'s Spec<H>,
    /// For each input, its place in [`Spec::inputs`] and that of its sample. Samples that a word
    /// asks for by name follow as further inputs.
    choices: List<H, (usize, usize)>,
}

impl<'s, H: Heap> Replay<'s, H> {
    /// The replay in which each input is its sample number `turn`.
    ///
    /// An input that has run out of samples keeps its last. So a word that stops replaying early
    /// has been run just as every later replay would run it, and each replay is a complete suite.
    pub fn new(spec: &'s Spec<H>, turn: usize) -> Self {
        let places = spec
            .inputs
            .iter()
            .map(|input| turn.min(input.samples.len() - 1));
        Self {
            spec,
            choices: places.enumerate().collect(),
        }
    }

    /// The input that stands for `letter` here, which is added if there is none.
    pub fn input_for(&mut self, letter: Letter) -> Input {
        let Some(place) = letter.sample else {
            return letter.input;
        };
        let choice = (letter.input.index(), place);
        let known = self.choices.iter().position(|&known| known == choice);
        Input::new(known.unwrap_or_else(|| {
            self.choices.push(choice);
            self.choices.len() - 1
        }))
    }

    /// The value that stands for `input`.
    pub fn sample(&self, input: Input) -> &'s Sample<H> {
        let (input, place) = self.choices[input.index()];
        &self.spec.inputs[input].samples[place]
    }

    /// The inputs, in order.
    pub fn inputs(&self) -> impl ExactSizeIterator<Item = Input> + Clone + use<H> {
        (0..self.choices.len()).map(Input::new)
    }

    /// The rules that a cell tries in turn.
    pub fn rules(&self, state: State, input: Input) -> &'s [usize] {
        self.spec.rules_of(state, self.sample(input))
    }

    /// The rule of a cell that has no guard.
    pub fn last_rule(&self, state: State, input: Input) -> usize {
        let rules = self.rules(state, input);
        rules[rules.len() - 1]
    }

    /// A word, with the samples of this replay.
    pub fn spell<'a>(&'a self, word: &'a [Input]) -> impl Display + 'a {
        from_fn(move |f| {
            let samples: List<H, _> = word.iter().map(|&input| self.sample(input)).collect();
            let word = self.spec.spell_word(&samples);
            word.fmt(f)
        })
    }
}

impl<H: Heap> Table for Replay<'_, H> {
    fn state_count(&self) -> usize {
        self.spec.states.len()
    }

    fn input_count(&self) -> usize {
        self.choices.len()
    }

    fn initial(&self) -> State {
        self.spec.initial
    }

    fn is_accepting(&self, state: State) -> bool {
        self.spec.variant(state).accepting
    }

    fn transition(&self, state: State, input: Input) -> Transition {
        self.spec.rules[self.last_rule(state, input)].transition(state)
    }

    fn may_overlap(&self, a: Output, b: Output) -> bool {
        let pair = (a.min(b), a.max(b));
        self.spec.overlaps.binary_search(&pair).is_ok()
    }

    fn has_transition(&self, wanted: impl Fn(Transition) -> bool) -> bool {
        let mut rules = self.spec.rules.iter();
        rules.any(|rule| wanted(rule.transition(self.spec.initial)))
    }
}
