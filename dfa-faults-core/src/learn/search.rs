//! Takes turns between learning and testing, until no test finds the hypothesis wrong.

use fastrand::Rng;
use hashbrown::HashSet;

use super::black_box::{Query, Runner, Stop, Word, next_batch};
use super::classes;
use super::counts::{Counter, Sweep, Swept};
use super::sentences::sentences;
use super::testing::{Failure, Model};
use super::tree::{Guide, Learner, Limits};
use crate::Effort;
use crate::compare::{Alphabet, Automaton, Node, differing_words};

/// How often the early sweeps go round each loop.
const FIRST_ROUNDS: usize = 36;
/// How often the last sweep goes round each loop.
pub(super) const ROUNDS: usize = 300;
/// A black box with more states than this has only a few of its loops swept.
const MANY_STATES: usize = 200;
/// No proof is sought for more extra states than this.
const MOST_EXTRA_STATES: u32 = 5;
/// How many failures that look like counts are shrunk for one hypothesis.
const SHRINKS: usize = 24;

/// How far a result can be trusted.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Coverage {
    /// How many words were run.
    pub runs: u64,
    /// How many had been run when the last state was found.
    pub runs_to_learn: u64,
    /// How many states were told apart in the code.
    pub states: usize,
    /// The result is proved for code with at most this many states, in which the letters that were
    /// found alike are alike.
    pub proved_states: Option<usize>,
    /// How often loops were taken.
    pub rounds: usize,
    /// Why the work ended.
    pub ending: Ending,
}

/// Why the work ended.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Ending {
    /// The code passed every test of what was learned.
    Learned,
    /// The code was only tested, since the specification has variables.
    Tested,
    /// The code kept showing new states. This word leads to the first that was left out.
    Overflow(Word),
    /// The code hangs, ends its process or varies too often.
    Troubled,
    /// It was told to.
    #[default]
    Interrupted,
}

/// How many letters each kind of test may feed to one hypothesis.
pub(super) fn budget(effort: Effort) -> usize {
    match effort {
        Effort::Low => 40_000,
        Effort::High => 6_000_000,
        _ => 400_000,
    }
}

/// What shows a hypothesis to be wrong.
enum Lesson {
    Word(Word),
    Classes(Alphabet),
}

pub(super) struct Search<'a> {
    guide: Option<&'a Guide<'a>>,
    limits: Limits,
    budget: usize,
    /// The lowest threshold that is called a count, and not learned.
    least_count: usize,
    alphabet: Alphabet,
    /// Words that every hypothesis is tried on first.
    pub(super) examples: Vec<Word>,
    rng: Rng,
    shrinks: usize,
    /// Whether some failure of the latest hypothesis was put down to a counter.
    has_excuses: bool,
    /// The latest hypothesis, and what is known about it.
    pub(super) hypothesis: Option<Automaton>,
    pub(super) counters: Vec<Counter>,
    pub(super) coverage: Coverage,
}

impl<'a> Search<'a> {
    pub(super) fn new(
        alphabet: Alphabet,
        guide: Option<&'a Guide<'a>>,
        limits: Limits,
        least_count: usize,
        effort: Effort,
    ) -> Self {
        Self {
            guide,
            limits,
            budget: budget(effort),
            least_count,
            alphabet,
            examples: Vec::new(),
            rng: Rng::with_seed(0),
            shrinks: 0,
            has_excuses: false,
            hypothesis: None,
            counters: Vec::new(),
            coverage: Coverage::default(),
        }
    }

    /// After an error the fields hold what was found until then, and it may be run again.
    pub(super) fn run(&mut self, runner: &mut Runner) -> Result<(), Stop> {
        // The runner may now cut off other words.
        runner.forget();
        let mut learner = Learner::new(self.alphabet.clone(), self.guide, self.limits);
        loop {
            learner.close(runner)?;
            self.hypothesis = Some(learner.hypothesis.clone());
            self.counters.clear();
            self.coverage = Coverage {
                runs_to_learn: runner.runs,
                states: learner.hypothesis.looks.len(),
                ..Coverage::default()
            };
            let nodes: Vec<Node> = learner.hypothesis.nodes().collect();
            if let Some(word) = learner.overflow.clone() {
                // Chance, too, looks like ever more states.
                for &node in nodes.iter().rev().take(16) {
                    for suffix in learner.suffixes(node) {
                        runner.repeat(Query::after(learner.access(node), &suffix), 8)?;
                    }
                }
                self.coverage.ending = Ending::Overflow(word);
                return Ok(());
            }
            let model = Model {
                automaton: &learner.hypothesis,
                outputs: &|a, b| a == b,
                nodes: &nodes,
                access: &|node| learner.access(node).to_vec(),
                suffixes: &|node| learner.suffixes(node),
            };
            let finer = match self.test(model, runner)? {
                None => {
                    self.coverage.ending = Ending::Learned;
                    return Ok(());
                }
                Some(Lesson::Classes(finer)) => finer,
                Some(Lesson::Word(word)) => {
                    let word = classes::plainest(model, word, runner)?;
                    let (finer, states) = (classes::single_out(&self.alphabet, &word), nodes.len());
                    if finer == self.alphabet {
                        learner.refine(&word, runner)?;
                        if learner.hypothesis.looks.len() == states && learner.overflow.is_none() {
                            return Err(Stop::Unstable(word));
                        }
                    }
                    self.examples.push(word);
                    finer
                }
            };
            if finer != self.alphabet {
                learner = Learner::new(finer.clone(), self.guide, self.limits);
                self.alphabet = finer;
            }
        }
    }

    /// Tries the cheap tests first. Counters are sought early, so that their failures are known.
    fn test(&mut self, model: Model, runner: &mut Runner) -> Result<Option<Lesson>, Stop> {
        macro_rules! attempt {
            ($test:expr) => {
                if let Some(word) = $test? {
                    return Ok(Some(Lesson::Word(word)));
                }
            };
        }
        (self.shrinks, self.has_excuses) = (SHRINKS, false);
        let (budget, classes) = (self.budget, self.alphabet.classes());
        let letters: usize = classes.iter().map(Vec::len).sum();
        let has_classes = letters > classes.len();
        let mut rng = self.rng.fork();
        let mut random = std::iter::repeat_with(|| model.random_word(&mut rng));

        if let Some(word) = self.try_specified(model, runner)? {
            let mut cells = model.automaton.path(&word);
            let mut seen = HashSet::new();
            if cells.all(|cell| model.automaton.is_sink(cell.0) || seen.insert(cell)) {
                return Ok(Some(Lesson::Word(word.clone())));
            }
            // The word goes round a loop, which the code may count.
            attempt!(self.sweep(model, FIRST_ROUNDS, budget / 4, runner));
            attempt!(self.try_specified(model, runner));
        }
        if has_classes {
            let examples = self.examples.clone().into_iter();
            let mut examples = examples.map(|word| Query::after(&[], &word));
            attempt!(self.try_all(model, &mut examples, usize::MAX, runner));
            let finer = classes::split(model, budget, self.guide.is_some(), runner)?;
            if finer != self.alphabet {
                return Ok(Some(Lesson::Classes(finer)));
            }
        }
        if self.guide.is_some() {
            attempt!(self.sweep(model, FIRST_ROUNDS, budget / 4, runner));
        }
        attempt!(self.try_all(model, &mut random, budget / 4, runner));
        let examples = self.examples.clone().into_iter();
        let mut examples = examples.map(|word| Query::after(&[], &word));
        attempt!(self.try_all(model, &mut examples, usize::MAX, runner));

        for extra in 0..=MOST_EXTRA_STATES {
            if extra > 0 {
                if model.cost_of_every_word(extra + 1) > budget * 2 {
                    break;
                }
                attempt!(self.try_all(model, &mut model.every_word(extra + 1), usize::MAX, runner));
            }
            let states = model.nodes.len() + extra as usize;
            self.coverage.proved_states = Some(states).filter(|_| !self.has_excuses);
        }
        if has_classes && self.guide.is_none() && model.nodes.len() <= 2 {
            let pairs = 0..letters * letters;
            let mut pairs = pairs.map(|pair| Query::after(&[], &[pair / letters, pair % letters]));
            attempt!(self.try_all(model, &mut pairs, budget, runner));
            attempt!(self.try_all(model, &mut random, budget * 4, runner));
        }
        attempt!(self.try_all(model, &mut random, budget / 2, runner));
        // Without a guide the suffixes are long, and each look may run the whole word again. A
        // large machine has too many loops to sweep them all anyway.
        let is_costly = self.guide.is_none() && model.nodes.len() > MANY_STATES;
        let budget = if is_costly { budget / 4 } else { budget * 4 };
        attempt!(self.sweep(model, ROUNDS, budget, runner));
        Ok(None)
    }

    /// Tries the words that the specification suggests, if there is one.
    fn try_specified(&mut self, model: Model, runner: &mut Runner) -> Result<Option<Word>, Stop> {
        let Some(Guide { spec, .. }) = self.guide else {
            return Ok(None);
        };
        // Whatever is going to be reported has to be true of the code.
        let claims = differing_words(spec, model.automaton);
        let mut claims = claims.iter().map(|word| Query::after(word, &[]));
        if let Some(word) = self.try_all(model, &mut claims, self.budget, runner)? {
            return Ok(Some(word));
        }
        let mut accepted = sentences(spec, self.rng.fork());
        self.try_all(model, &mut accepted, self.budget / 4, runner)
    }

    fn sweep(
        &mut self,
        model: Model,
        rounds: usize,
        budget: usize,
        runner: &mut Runner,
    ) -> Result<Option<Word>, Stop> {
        let least = self.least_count;
        let sweep = Sweep {
            spec: self.guide.map(|guide| guide.spec),
            rounds,
            budget,
            least,
        };
        let mut counters = match sweep.run(model, runner)? {
            Swept::Counterexample(word) => return Ok(Some(word)),
            Swept::Counters(counters) => counters,
        };
        for old in std::mem::take(&mut self.counters) {
            let is_found = |new: &Counter| new.explains(&old, model.automaton);
            if !counters.iter().any(is_found) {
                counters.push(old);
            }
        }
        self.coverage.rounds = rounds;
        if !counters.is_empty() {
            (self.has_excuses, self.coverage.proved_states) = (true, None);
        }
        self.counters = counters;
        Ok(None)
    }

    /// Runs ever larger batches until `budget` is spent, or one has a counterexample.
    fn try_all(
        &mut self,
        model: Model,
        mut queries: &mut dyn Iterator<Item = Query>,
        budget: usize,
        runner: &mut Runner,
    ) -> Result<Option<Word>, Stop> {
        let mut spent = 0;
        while spent < budget {
            let total = budget.min(self.budget * 2);
            runner.report("Testing", spent.min(total), total);
            let size = (spent / 4).clamp(32, 20_000);
            let batch = next_batch(&mut queries, size, |query| query.word.len());
            if batch.is_empty() {
                break;
            }
            spent += batch
                .iter()
                .map(|query| query.word.len() + 1)
                .sum::<usize>();
            let failures = model.check(&batch, runner)?.into_iter().flatten();
            let mut failures: Vec<Failure> = failures.collect();
            failures.sort_by_key(|failure| failure.word.len());
            for failure in failures {
                if let Some(word) = self.judge(model, failure, runner)? {
                    return Ok(Some(word));
                }
            }
        }
        Ok(None)
    }

    /// The word to learn from, unless the failure is that of a counter.
    fn judge(
        &mut self,
        model: Model,
        mut failure: Failure,
        runner: &mut Runner,
    ) -> Result<Option<Word>, Stop> {
        let (automaton, counters) = (model.automaton, &self.counters);
        let is_known = |failure: &Failure| counters.iter().any(|c| c.may_cause(automaton, failure));
        let spec = self.guide.map(|guide| guide.spec);
        if spec.is_some_and(|spec| model.is_excused(&failure, spec)) {
            self.has_excuses = true;
            return Ok(None);
        }
        let as_count = |failure: &Failure| {
            let counter = Counter::of_word(automaton, failure, self.least_count);
            counter.filter(|counter| !counter.is_written_out(spec))
        };
        let may_count = is_known(&failure) || as_count(&failure).is_some();
        let is_shrunk = may_count && self.shrinks > 0;
        if is_shrunk {
            self.shrinks -= 1;
            failure = model.shrink(failure, runner)?;
        }
        match as_count(&failure) {
            _ if is_known(&failure) => {}
            None => return Ok(Some(failure.word)),
            Some(counter) if is_shrunk => self.counters.push(counter),
            Some(_) => {}
        }
        self.has_excuses = true;
        Ok(None)
    }
}
