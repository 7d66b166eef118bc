//! Which slips one word detects.

use dfa_faults_model::{Config, Input, Pair, Position, Slip, State};
use hashbrown::HashMap;

use super::finder::{Rules, product};

/// The run of the right machine on one word. A faulty machine follows it until it meets its slip.
pub(super) struct Run<'a> {
    rules: Rules<'a>,
    word: &'a [Input],
    /// For each cell and rule that the word takes, where it first does, and from what.
    firsts: HashMap<(State, Input, usize), (usize, Config)>,
}

impl<'a> Run<'a> {
    /// A word counts up to the first cell that is unspecified.
    pub(super) fn new(rules: Rules<'a>, word: &'a [Input]) -> Self {
        let mut firsts = HashMap::new();
        for (index, (from, input, _)) in rules.path(word).enumerate() {
            let key = (from.state, input, rules.rule(&from, input));
            firsts.entry(key).or_insert((index, from));
        }
        Self {
            rules,
            word,
            firsts,
        }
    }

    /// Where the word leaves the right machine and the one with `slip`, unless that is a slip of a
    /// cell which it never takes.
    pub(super) fn pair(&self, slip: Slip) -> Option<Pair> {
        let product = product(self.rules, slip);
        let Some((rule, (state, input))) = cell_of(slip) else {
            return Some(product.walk(product.start(), self.word));
        };
        let &(index, from) = self.firsts.get(&(state, input, rule))?;
        let from = Position::At(from);
        Some(product.walk(Pair::At(from, from), &self.word[index..]))
    }

    pub(super) fn detects(&self, slip: Slip) -> bool {
        self.pair(slip)
            .is_some_and(|pair| product(self.rules, slip).accepts(pair))
    }
}

fn cell_of(slip: Slip) -> Option<(usize, (State, Input))> {
    match slip {
        Slip::Cell(rule, fault) => Some((rule, fault.cell()?)),
        _ => None,
    }
}
