//! Matches failing words against the single wrong rules of a machine with variables.

use dfa_faults_model::{RuleMutant, Slip};

use super::black_box::{Query, Runner, Stop, Word};
use crate::compare::{Allows, Alphabet, Letter, Move, Sight, shortest, sights_of_rules};
use crate::{Effort, FaultKinds, Input, Options, Std, counters};

/// How many slips that fit equally well are told apart by further words.
const RIVALS: usize = 8;

/// How many steps a search for such a word may take. Two slips may have endless configurations.
const STEPS: usize = 300_000;

/// A word, and what the code showed on it.
type Run = (Word, Vec<Sight>);

pub(super) struct Slips<'a> {
    pub(super) rules: RuleMutant<'a, Std>,
    /// Its classes are the inputs of the rules.
    pub(super) alphabet: &'a Alphabet,
    pub(super) outputs: Allows<'a>,
}

impl Slips<'_> {
    /// Words that detect every single slip.
    pub(super) fn suite(&self) -> Vec<Query> {
        let options = Options {
            effort: Effort::Low,
            faults: FaultKinds::all(),
            observe: self.rules.observe(),
            ..Options::default()
        };
        let suite = counters::generate(self.rules.spec(), &options, &|_| {});
        let letter = |input: &Input| self.alphabet.classes()[input.index()][0];
        let words = suite.iter().flat_map(|suite| &suite.words);
        words
            .map(|word| Query::after(&[], &word.iter().map(letter).collect::<Word>()))
            .collect()
    }

    /// The first step of `word` that `slip` changes, whether or not that shows.
    pub(super) fn first_change(&self, slip: Slip, word: &[Letter]) -> Option<usize> {
        let inputs: Vec<Input> = word.iter().map(|&letter| self.input(letter)).collect();
        let (right, wrong) = (self.rules, self.rules.with(slip));
        let end = right.walk(right.start(), &inputs);
        let is_look = right.look(end) != wrong.look(end);
        let mut steps = right.path(&inputs).zip(wrong.path(&inputs));
        steps
            .position(|(right, wrong)| right != wrong)
            .or(is_look.then_some(word.len()))
    }

    /// The slip that explains `run` and the most other failures, and that no passing word refutes.
    pub(super) fn behind(
        &self,
        run: &Run,
        passing: &[Run],
        failing: &[Run],
        runner: &mut Runner,
    ) -> Result<Option<Slip>, Stop> {
        let slips = self
            .rules
            .replay()
            .slips(self.rules.observe(), FaultKinds::all());
        let fits = |&slip: &Slip| {
            self.predicts(slip, run) && passing.iter().all(|run| self.predicts(slip, run))
        };
        let misses = |&slip: &Slip| {
            failing
                .iter()
                .filter(|run| !self.predicts(slip, run))
                .count()
        };
        let mut slips: Vec<Slip> = slips.into_iter().filter(fits).collect();
        slips.sort_by_cached_key(misses);
        let Some((&first, rivals)) = slips.split_first() else {
            return Ok(None);
        };
        let mut best = first;
        for &rival in rivals.iter().take(RIVALS) {
            if let Some(word) = self.separator(best, rival) {
                let sights = runner.run_one(Query::after(&[], &word))?;
                if self.predicts(rival, &(word, sights)) {
                    best = rival;
                }
            }
        }
        Ok(Some(best))
    }

    fn input(&self, letter: Letter) -> Input {
        Input::new(self.alphabet.class_of(letter))
    }

    fn predicts(&self, slip: Slip, (word, got): &Run) -> bool {
        let mut pairs = sights_of_rules(self.rules.with(slip), self.alphabet, word).zip(got);
        pairs.all(|(expected, &got)| expected.allows(got, self.outputs))
    }

    /// A shortest word on which two slips show something different.
    fn separator(&self, a: Slip, b: Slip) -> Option<Word> {
        let (a, b, mut steps) = (self.rules.with(a), self.rules.with(b), 0);
        shortest(
            (a.start(), b.start()),
            self.alphabet.letters(),
            |(p, q), letter| {
                let (p, q) = (a.step(p, self.input(letter)), b.step(q, self.input(letter)));
                let is_apart = a.is_stepwise() && p.is_apart_from(&q, a.replay());
                steps += 1;
                match is_apart || a.look(p.next) != b.look(q.next) {
                    true => Move::Found,
                    false if steps > STEPS => Move::Blocked,
                    false => Move::To((p.next, q.next)),
                }
            },
        )
    }
}
