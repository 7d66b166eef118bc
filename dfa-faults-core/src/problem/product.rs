//! The paper's product automaton: the specification and one faulty machine, run side by side.
//! It accepts exactly the words that detect the fault.

use hashbrown::HashSet;

use super::goal::{Goal, Site};
use super::separation::Separation;
use super::view::View;
use crate::heap::Std;
use crate::{Input, State, Word};

/// A state of the product.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Pair {
    /// The states of the specification and of the faulty machine.
    At(State, State),
    /// The fault has been seen, whatever follows.
    Detected,
    /// The run is over and the fault was not seen.
    Lost,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Product<'v> {
    view: &'v View,
    goal: Goal,
}

impl<'v> Product<'v> {
    pub(crate) fn new(view: &'v View, goal: Goal) -> Self {
        Self { view, goal }
    }

    pub(crate) fn start(self) -> Pair {
        let initial = self.view.initial();
        match (self.goal.site, self.goal.wrong) {
            (Site::Start, Some(wrong)) => self.enter(initial, wrong),
            (Site::Start, None) => Pair::Detected,
            _ => self.enter(initial, initial),
        }
    }

    #[inline(always)]
    pub(crate) fn step(self, pair: Pair, input: Input) -> Pair {
        let Pair::At(good, bad) = pair else {
            return pair;
        };
        let column = self.view.column(input);
        let (right, mut actual) = (column[good.index()], column[bad.index()]);
        if self.goal.site == Site::Cell(bad, input) {
            match self.goal.wrong {
                Some(wrong) => actual.next = wrong,
                None => return Pair::Detected,
            }
        }
        let expected = || self.view.relation().expecting(input, right.label);
        if right.label != actual.label && expected().rules_out(actual.label) {
            return Pair::Detected;
        }
        self.enter(right.next, actual.next)
    }

    fn enter(self, good: State, bad: State) -> Pair {
        if self.view.is_over(good) || self.view.is_over(bad) {
            Pair::Lost
        } else if self.view.is_stepwise() && self.goal.site == Site::State(good) {
            Pair::Detected
        } else {
            Pair::At(good, bad)
        }
    }

    /// Whether a word that ends in `pair` detects the fault.
    pub(crate) fn accepts(self, pair: Pair) -> bool {
        match pair {
            Pair::At(good, bad) => {
                self.view.label(good) != self.view.label(bad) || self.goal.site == Site::State(good)
            }
            Pair::Detected => true,
            Pair::Lost => false,
        }
    }

    pub(crate) fn run(self, word: &[Input]) -> Pair {
        word.iter()
            .fold(self.start(), |pair, &a| self.step(pair, a))
    }

    pub(crate) fn detects(self, word: &[Input]) -> bool {
        self.accepts(self.run(word))
    }

    /// A shortest word that detects the fault.
    pub(crate) fn shortest_word(self) -> Option<Word> {
        // The two machines agree until the site, so the shortest way there loses nothing.
        let mut word = self.goal.site.access(self.view);
        word.extend(self.shortest_suffix(self.run(&word), |pair| self.accepts(pair))?);
        Some(word)
    }

    /// A word that detects the fault. It is a shortest one, or else has at most `max_len` inputs
    /// and would be shortest if the faulty machine took its cell only once. That needs no search.
    pub(crate) fn short_word(self, separation: &Separation, max_len: usize) -> Option<Word> {
        let suffix = separation.suffix(self.view, self.goal);
        let word = suffix.map(|suffix| [self.goal.site.access(self.view), suffix].concat());
        word.filter(|word| word.len() <= max_len && self.detects(word))
            .or_else(|| self.shortest_word())
    }

    /// A shortest word that leads from `from` to a pair that is `wanted`.
    pub(crate) fn shortest_suffix(self, from: Pair, wanted: impl Fn(Pair) -> bool) -> Option<Word> {
        self.shortest_suffix_with_work(from, wanted).0
    }

    /// The same, and the work that it took: one for each pair found, and one for each expanded.
    pub(crate) fn shortest_suffix_with_work(
        self,
        from: Pair,
        wanted: impl Fn(Pair) -> bool,
    ) -> (Option<Word>, usize) {
        let (mut seen, mut expanded) = (HashSet::new(), 0);
        let step = |pair, input: Input| {
            expanded += usize::from(input.index() == 0);
            self.step(pair, input)
        };
        let word = self.search(from, step, |pair| seen.insert(pair), wanted);
        let work = seen.len() + usize::from(word.is_some()) + expanded;
        (word, work)
    }

    /// A shortest word to a `wanted` pair, of those that go on only from pairs that are new.
    pub(crate) fn search(
        self,
        from: Pair,
        step: impl FnMut(Pair, Input) -> Pair,
        is_new: impl FnMut(Pair) -> bool,
        wanted: impl Fn(Pair) -> bool,
    ) -> Option<Word> {
        let inputs = self.view.input_count();
        dfa_faults_model::breadth_first::<Std, _>(from, inputs, step, is_new, wanted)
    }
}
