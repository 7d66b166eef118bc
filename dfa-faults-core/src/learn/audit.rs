//! Finds every way in which code leaves its specification.

use dfa_faults_model::RuleMutant;

use super::black_box::{BlackBox, Query, Runner, Stop};
use super::blame::{Blame, Findings};
use super::counts::{Counter, LEAST_COUNT};
use super::search::{Coverage, Ending, ROUNDS, Search, budget};
use super::tree::{Guide, Limits};
use super::trouble;
use crate::compare::{
    Allows, Automaton, Deviation, Effect, Goal, Kind, Scope, Specification, explain, identifiers,
};
use crate::{Effort, Std};

/// How often the work starts again because the code hung, ended its process or varied.
const RESTARTS: usize = 24;

/// How often the word of a deviation is run before it is shown.
const CONFIRMATIONS: usize = 8;

/// What an audit found.
#[derive(Clone, Debug)]
pub struct Audit {
    /// The deviations, in the order of the nodes. The word of each was run, and showed it.
    pub deviations: Vec<Deviation>,
    /// How sure it is that there are no more.
    pub coverage: Coverage,
}

/// Audits `code`. If `spec` has variables, `rules` are what it was made of.
///
/// After [`Stop::Interrupted`] a few more words are run, to confirm what was found until then.
pub fn audit(
    code: &mut dyn BlackBox,
    spec: &Specification,
    rules: Option<RuleMutant<Std>>,
    outputs: Allows,
    effort: Effort,
) -> Audit {
    let automaton = &spec.automaton;
    let guide = rules.is_none().then(|| Guide {
        spec: automaton,
        suffixes: identifiers(automaton),
    });
    let declared = automaton.looks.len();
    let limits = Limits {
        states: 4 * declared + budget(effort) / 2_000,
        rounds: declared + 16,
    };
    let alphabet = automaton.alphabet.clone();
    let mut auditor = Auditor {
        blame: Blame {
            spec,
            rules,
            outputs,
            budget: budget(effort),
        },
        search: Search::new(alphabet, guide.as_ref(), limits, LEAST_COUNT, effort),
        runner: Runner::new(code, Some(automaton)),
        blamed: None,
        troubles: Vec::new(),
        confirmed: Vec::new(),
    };
    let ending = auditor.persist();
    if matches!(ending, Some(Ending::Interrupted | Ending::Troubled)) {
        // If this is stopped as well, less is reported.
        let _ = auditor.confirm();
    }

    let mut deviations = [auditor.confirmed, auditor.troubles].concat();
    deviations.sort_by_key(|deviation| {
        (
            spec.states[deviation.node].is_none(),
            spec.states[deviation.node],
        )
    });
    let mut coverage = auditor.search.coverage;
    coverage.runs = auditor.runner.runs;
    coverage.ending = ending.unwrap_or(coverage.ending);
    if !auditor.runner.barred.is_empty() {
        coverage.proved_states = None;
    }
    Audit {
        deviations,
        coverage,
    }
}

struct Auditor<'a> {
    blame: Blame<'a>,
    search: Search<'a>,
    runner: Runner<'a>,
    /// What was found without learning, if it has come to that.
    blamed: Option<Findings>,
    troubles: Vec<Deviation>,
    confirmed: Vec<Deviation>,
}

impl Auditor<'_> {
    /// Starts again after each trouble. Returns why it gave up, if it did.
    fn persist(&mut self) -> Option<Ending> {
        for _ in 0..RESTARTS {
            let stop = self.attempt().err()?;
            match trouble::isolate(&self.blame.spec.automaton, stop, &mut self.runner) {
                Err(Stop::Interrupted) => return Some(Ending::Interrupted),
                Err(_) => {}
                Ok(verdict) => {
                    verdict
                        .deviation
                        .into_iter()
                        .for_each(|new| self.add_trouble(new));
                    if !verdict.goes_on {
                        break;
                    }
                }
            }
        }
        Some(Ending::Troubled)
    }

    fn add_trouble(&mut self, new: Deviation) {
        let states = &self.blame.spec.states;
        let is_same =
            |old: &&mut Deviation| old.kind == new.kind && states[old.node] == states[new.node];
        match self.troubles.iter_mut().find(is_same) {
            Some(old) => old.letters.extend(new.letters),
            None => self.troubles.push(new),
        }
    }

    fn attempt(&mut self) -> Result<(), Stop> {
        if !self.starts()? {
            self.search.coverage.ending = Ending::Troubled;
            return Ok(());
        }
        self.blamed = None;
        match self.blame.rules {
            None => self.search.run(&mut self.runner)?,
            Some(_) => self.search.coverage.ending = Ending::Tested,
        }
        if self.search.coverage.ending != Ending::Learned {
            let found = self.blamed.insert(Findings::default());
            self.blame.run(found, &mut self.runner)?;
            self.search.coverage.rounds = ROUNDS;
        }
        self.confirm()
    }

    /// Whether the code can be run at all. A function of the whole word may panic only on the empty.
    fn starts(&mut self) -> Result<bool, Stop> {
        let automaton = &self.blame.spec.automaton;
        let got = self.runner.run_one(Query::after(&[], &[]))?[0];
        if !matches!(got.effect, Effect::Panic(_)) {
            return Ok(true);
        }
        let look = Some(automaton.looks[automaton.initial]);
        let mut expected = got;
        (expected.effect, expected.look) = (Effect::QUIET, look);
        self.troubles.push(Deviation {
            kind: Kind::Cell(got.effect, Goal::End),
            node: automaton.initial,
            letters: Vec::new(),
            scope: Scope::default(),
            word: Vec::new(),
            expected,
            got,
        });
        self.runner.start = look;
        Ok(self.runner.run_one(Query::after(&[], &[]))?[0].effect == Effect::QUIET)
    }

    /// Keeps the deviations whose words contradict the specification when they are run.
    fn confirm(&mut self) -> Result<(), Stop> {
        let Blame { spec, outputs, .. } = self.blame;
        let ((mut found, edited), counters) = match (&self.blamed, &self.search.hypothesis) {
            (Some(blamed), _) => (
                (blamed.deviations.clone(), spec.automaton.clone()),
                &blamed.counters,
            ),
            (None, Some(learned)) => (
                explain(spec, &learned.minimal().0, outputs),
                &self.search.counters,
            ),
            (None, None) => return Ok(()),
        };
        found.extend(
            counters
                .iter()
                .map(|counter| self.of_counter(counter, &edited)),
        );
        self.confirmed.clear();
        for mut deviation in found {
            let word = &deviation.word;
            let query = match spec.is_stepwise {
                true => Query::after(&[], word),
                false => Query::after(word, &[]),
            };
            let got = self.runner.repeat(query, CONFIRMATIONS)?;
            if let Some((step, expected)) = spec.contradiction(word, &got, outputs) {
                (deviation.expected, deviation.got) = (expected, got[step]);
                self.confirmed.push(deviation);
            }
        }
        Ok(())
    }

    /// The loop is placed by `edited`, since the way to it may pass another deviation.
    fn of_counter(&self, counter: &Counter, edited: &Automaton) -> Deviation {
        let spec = &self.blame.spec.automaton;
        let word = [&counter.prefix[..], &counter.count.cycle[..1]].concat();
        let declared = edited
            .path(&word)
            .filter(|&(node, _)| matches!(self.blame.spec.states.get(node), Some(Some(_))));
        let letters = counter
            .letters
            .iter()
            .flat_map(|&letter| edited.alphabet.alike(letter));
        Deviation {
            kind: Kind::Count(counter.count.clone()),
            node: declared.last().map_or(spec.initial, |(node, _)| node),
            letters: letters.copied().collect(),
            scope: Scope::default(),
            word: counter.word.clone(),
            expected: counter.got,
            got: counter.got,
        }
    }
}
