//! Finds a word that detects one slip.

use dfa_faults_model::{Pair, Product, Pruning, RuleMutant, Slip, Visited};

use crate::heap::Std;
use crate::machine::Word;

pub(super) type Rules<'s> = RuleMutant<'s, Std>;

/// The pairs that a thorough search may visit, besides one for each configuration.
const PAIRS: usize = 300_000;

/// Why a search found no word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum NoWord {
    /// There is none.
    Proved,
    /// It gave up.
    Undecided,
}

pub(super) fn product(rules: Rules, slip: Slip) -> Product<Std> {
    Product(rules, rules.with(slip))
}

/// A word that detects `slip` from `from` on, if a search that visits each value of each variable
/// about once, and at most `room` pairs, finds one.
pub(super) fn quickly(rules: Rules, slip: Slip, from: Pair, room: usize) -> Option<Word> {
    let visited = &mut Visited::new(rules.spec(), Pruning::Novelty, room);
    Some(product(rules, slip).separate(from, visited)?.0)
}

/// A word that detects `slip`, by ever finer searches.
pub(super) fn thoroughly(rules: Rules, slip: Slip) -> Result<Word, NoWord> {
    let (spec, product) = (rules.spec(), product(rules, slip));
    let room = PAIRS + spec.configurations() as usize;
    for pruning in [Pruning::Novelty, Pruning::Configurations, Pruning::Exact] {
        let mut visited = Visited::new(spec, pruning, room);
        match product.separate(product.start(), &mut visited) {
            Some(word) => return Ok(word.0),
            None if visited.is_exhaustive() => return Err(NoWord::Proved),
            None => {}
        }
    }
    Err(NoWord::Undecided)
}
