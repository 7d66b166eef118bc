//! The paper's product automaton: two machines, run side by side. It accepts exactly the words on
//! which a test is sure to tell them apart.

use super::mutant::{Config, RuleMutant};
use super::visited::Visited;
use crate::heap::Heap;
use crate::index::Input;
use crate::list::List;
use crate::search::breadth_first;
use crate::step::Position;

/// A state of the product.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pair {
    /// Where each machine is.
    At(Position<Config>, Position<Config>),
    /// A difference has been seen, whatever follows.
    Detected,
    /// The run is over and no difference was seen.
    Lost,
}

/// Two versions of the rules of one machine.
pub struct Product<'s, H: Heap>(pub RuleMutant<'s, H>, pub RuleMutant<'s, H>);

impl<H: Heap> Product<'_, H> {
    /// The pair before any input.
    pub fn start(&self) -> Pair {
        self.enter(self.0.start(), self.1.start())
    }

    /// The pair in which the machines have just come to these positions.
    pub fn enter(&self, a: Position<Config>, b: Position<Config>) -> Pair {
        if a == Position::Unspecified || b == Position::Unspecified {
            Pair::Lost
        } else if self.0.is_stepwise() && self.0.look(a) != self.1.look(b) {
            Pair::Detected
        } else {
            Pair::At(a, b)
        }
    }

    /// The pair after one more input.
    pub fn step(&self, pair: Pair, input: Input) -> Pair {
        let Pair::At(a, b) = pair else { return pair };
        let (a, b) = (self.0.step(a, input), self.1.step(b, input));
        match self.0.is_stepwise() {
            true if a.is_apart_from(&b, self.0.replay()) => Pair::Detected,
            true if a.ends_run() || b.ends_run() => Pair::Lost,
            _ => self.enter(a.next, b.next),
        }
    }

    /// The pair that `word` leads to from `pair`.
    pub fn walk(&self, mut pair: Pair, word: &[Input]) -> Pair {
        for &input in word {
            if !matches!(pair, Pair::At(..)) {
                break;
            }
            pair = self.step(pair, input);
        }
        pair
    }

    /// Whether a word that ends in `pair` tells the machines apart.
    pub fn accepts(&self, pair: Pair) -> bool {
        match pair {
            Pair::At(a, b) => self.0.look(a) != self.1.look(b),
            Pair::Detected => true,
            Pair::Lost => false,
        }
    }

    /// A short word that tells the machines apart from `from` on. If there is none,
    /// [`Visited::is_exhaustive`] says whether that is proved.
    pub fn separate(&self, from: Pair, visited: &mut Visited<H>) -> Option<List<H, Input>> {
        let is_new = |pair| matches!(pair, Pair::At(a, b) if visited.insert(a, b));
        let inputs = self.0.replay().inputs().len();
        let (step, wanted) = (
            |pair, input| self.step(pair, input),
            |pair| self.accepts(pair),
        );
        breadth_first::<H, Pair>(from, inputs, step, is_new, wanted).map(List)
    }
}

impl<H: Heap> RuleMutant<'_, H> {
    /// A short word that leads from `from` to a configuration that is `wanted`.
    pub fn way(
        &self,
        from: Position<Config>,
        visited: &mut Visited<H>,
        mut wanted: impl FnMut(Config) -> bool,
    ) -> Option<List<H, Input>> {
        let is_new = |at| visited.insert(at, Position::Rejected);
        let step = |at, input| self.step(at, input).next;
        let wanted = |at: Position<Config>| at.state().is_some_and(&mut wanted);
        breadth_first::<H, _>(from, self.replay().inputs().len(), step, is_new, wanted).map(List)
    }
}
