//! The user's code as the learner sees it.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};

use dfa_faults_core::compare::{Effect, Letter, Look, Sight};
use dfa_faults_core::learn::{self, BlackBox, Stop, Word};
use dfa_faults_core::{Observe, Output, Progress};
use dfa_faults_model::query::Detail;
use indexmap::IndexSet;

use super::server::{Answer, Outcome, Query, Server, Trace};
use crate::error::Error;
use crate::named::Spec;
use crate::text::{code, without_data};

/// A variant whose data has had more values than this is taken to hold any.
const MOST_VALUES: usize = 48;

/// What is seen of a run.
#[derive(Clone, Copy)]
pub(crate) struct View {
    pub(crate) observe: Observe,
    /// Whether a word goes on after an error.
    pub(crate) passes_errors: bool,
    /// Whether outputs are known by their text, and not by the patterns that they match.
    pub(crate) reads_outputs: bool,
}

/// How the code failed to come back.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Loss {
    Hung,
    Died(String),
}

pub(crate) struct Code {
    server: Server,
    view: View,
    /// The value of each letter.
    values: Vec<u32>,
    /// The sets of patterns that outputs have matched. The empty one is an output that breaks silence.
    pub(crate) matches: IndexSet<Vec<Output>>,
    /// The outputs as text, and their type.
    pub(crate) texts: IndexSet<String>,
    pub(crate) output_type: Option<String>,
    pub(crate) has_unprintable_outputs: bool,
    /// How many values each variant with data has had, and those that have had too many.
    values_of: HashMap<String, usize>,
    varying: HashSet<String>,
    /// Whether the work was stopped because a variant has had too many values.
    pub(crate) must_restart: bool,
    /// The messages of panics, without their numbers.
    panics: IndexSet<String>,
    pub(crate) losses: IndexSet<Loss>,
    /// The last thing that the code printed before it was lost.
    pub(crate) last_words: HashMap<u32, String>,
    /// The shortest word on which it has printed something, and what.
    pub(crate) printed: Option<(Word, String)>,
    /// Why the work was stopped, unless the user did it.
    pub(crate) failure: Option<Error>,
}

impl Code {
    /// Its letters are the samples of `spec`, in order.
    pub(crate) fn new(server: Server, spec: &Spec, view: View) -> Self {
        Self {
            server,
            view,
            values: spec.letters().map(|(_, sample)| sample.value).collect(),
            matches: IndexSet::new(),
            texts: IndexSet::new(),
            output_type: None,
            has_unprintable_outputs: false,
            values_of: HashMap::new(),
            varying: HashSet::new(),
            must_restart: false,
            panics: IndexSet::new(),
            losses: IndexSet::new(),
            last_words: HashMap::new(),
            printed: None,
            failure: None,
        }
    }

    /// All that the code does on a word, if it comes back.
    pub(crate) fn trace(&mut self, word: &[Letter], detail: Detail) -> Option<Trace> {
        let query = self.query(word, detail);
        match self.server.run(&[query]).ok()?.pop()?.outcome {
            Outcome::Ran(trace) => Some(trace),
            _ => None,
        }
    }

    /// What the code does in place of answering.
    pub(crate) fn describe_loss(&self, how: u32) -> String {
        let printed = self.last_words.get(&how).filter(|text| !text.is_empty());
        let printed = printed.map(|text| format!(", and prints {}", code(text)));
        match &self.losses[how as usize] {
            Loss::Hung => "gives no answer".to_owned(),
            Loss::Died(status) => {
                format!("ends the process ({status}){}", printed.unwrap_or_default())
            }
        }
    }

    fn query(&self, word: &[Letter], detail: Detail) -> Query {
        Query {
            values: word.iter().map(|&letter| self.values[letter]).collect(),
            detail,
            errors_to_pass: if self.view.passes_errors {
                word.len()
            } else {
                0
            },
        }
    }

    fn sights(&mut self, trace: &Trace, length: usize) -> Vec<Sight> {
        let is_stepwise = self.view.observe != Observe::Verdict;
        let mut sights = Vec::with_capacity(length + 1);
        for (step, seen) in trace.steps.iter().enumerate() {
            if seen.failed && !is_stepwise {
                let (effect, look) = (Effect::QUIET, Some(Look::default()));
                sights.resize(length + 1, Sight { effect, look });
                break;
            }
            let effect = match &trace.panic {
                Some(message) if step == trace.end() => {
                    let message = message.replace(|c: char| c.is_ascii_digit(), "");
                    Effect::Panic(self.panics.insert_full(message).0 as u32)
                }
                _ if seen.failed => Effect::Error,
                _ if is_stepwise => Effect::Emit(self.output(trace, step)),
                _ => Effect::QUIET,
            };
            let look = seen.accepted.map(|accepted| Look {
                accepted,
                state: seen.state.filter(|_| self.view.observe == Observe::States),
                output: None,
            });
            let look = look.filter(|_| !matches!(effect, Effect::Panic(_)));
            sights.push(Sight { effect, look });
        }
        sights
    }

    fn output(&mut self, trace: &Trace, step: usize) -> Option<Output> {
        if !self.view.reads_outputs {
            if trace.matched.is_empty() && !trace.steps[step].is_loud {
                return None;
            }
            let matched = trace.matched(step);
            let known = self.matches.get_index_of(matched);
            let number = known.unwrap_or_else(|| self.matches.insert_full(matched.to_vec()).0);
            return (!matched.is_empty() || trace.steps[step].is_loud).then(|| Output::new(number));
        }
        let printed = trace.printed(step)?;
        let type_name = self
            .output_type
            .get_or_insert_with(|| trace.output_type().to_owned());
        let text = printed.text.as_deref().filter(|_| type_name != "()");
        self.has_unprintable_outputs |= printed.text.is_none();
        let text = text?;
        if let Some(number) = self.texts.get_index_of(text) {
            return Some(Output::new(number));
        }
        let (variant, any) = without_data(text);
        let text = match self.varying.contains(variant) {
            true => format!("{variant}{any}"),
            false => text.to_owned(),
        };
        let (number, is_new) = self.texts.insert_full(text);
        if is_new && !any.is_empty() {
            let values = self.values_of.entry(variant.to_owned()).or_default();
            *values += 1;
            self.must_restart |= *values > MOST_VALUES && self.varying.insert(variant.to_owned());
        }
        Some(Output::new(number))
    }

    fn run(&mut self, queries: &[learn::Query]) -> Result<Vec<Vec<Sight>>, Stop> {
        let wants_text = self.view.reads_outputs && self.output_type.as_deref() != Some("()");
        let ask = |query: &learn::Query| {
            let looks = Detail::StepsFrom(query.first_look);
            self.query(
                &query.word,
                if wants_text { Detail::Outputs } else { looks },
            )
        };
        let asked: Vec<Query> = queries.iter().map(ask).collect();
        let answers = self.server.run(&asked).map_err(|error| {
            self.failure = Some(error);
            Stop::Interrupted
        })?;
        let mut all = Vec::with_capacity(queries.len());
        for (Answer { outcome, printed }, learn::Query { word, .. }) in
            answers.into_iter().zip(queries)
        {
            let loss = match outcome {
                Outcome::Interrupted => return Err(Stop::Interrupted),
                Outcome::Died(status) => Loss::Died(status),
                Outcome::Hung => Loss::Hung,
                Outcome::Ran(trace) => {
                    let is_shorter = |(known, _): &(Word, _)| word.len() < known.len();
                    if !printed.is_empty() && self.printed.as_ref().is_none_or(is_shorter) {
                        self.printed = Some((word.clone(), printed));
                    }
                    all.push(self.sights(&trace, word.len()));
                    continue;
                }
            };
            let how = self.losses.insert_full(loss).0 as u32;
            let last_line = printed.trim().lines().next_back().unwrap_or_default();
            self.last_words.insert(how, last_line.to_owned());
            return Err(Stop::Lost(word.clone(), how));
        }
        if self.must_restart {
            self.texts.clear();
            self.values_of.clear();
            return Err(Stop::Interrupted);
        }
        Ok(all)
    }
}

/// The code, with a progress bar.
pub(crate) struct Watched<'a>(
    pub(crate) &'a RefCell<Code>,
    pub(crate) &'a (dyn Fn(Progress) + Sync),
);

impl BlackBox for Watched<'_> {
    fn run(&mut self, queries: &[learn::Query]) -> Result<Vec<Vec<Sight>>, Stop> {
        self.0.borrow_mut().run(queries)
    }

    fn report(&mut self, progress: Progress) {
        (self.1)(progress);
    }
}
