//! Explores code that shows its state.
//!
//! A breadth-first search fills the table. Then the words of [`cross_checks`] must agree with it.

use dfa_faults_core::{State, Std};
use dfa_faults_model::query::Detail;
use dfa_faults_model::{Next, Sample, Seen};

use super::cross_checks;
use super::known::{Known, Outcome, Reached, Word};
use super::observed::{Action, Observed, ObservedState};
use crate::error::Error;
use crate::named::Spec;
use crate::project::server::{self, Answer, Query, Server, Trace};
use crate::text::without_data;

/// Why no rules can be given.
pub(super) enum Stop {
    /// The code does what no table can. The text says where.
    Conflict(String),
    Failure(Error),
}

pub(super) struct Explorer<'a> {
    spec: &'a Spec,
    server: Server,
    samples: Vec<&'a Sample<Std>>,
    known: Known,
    output_type: String,
    has_unprintable_outputs: bool,
}

impl<'a> Explorer<'a> {
    pub(super) fn new(spec: &'a Spec, server: Server) -> Self {
        let samples: Vec<_> = spec.letters().map(|(_, sample)| sample).collect();
        Self {
            spec,
            server,
            known: Known::new(spec.states.len(), samples.len()),
            samples,
            output_type: String::new(),
            has_unprintable_outputs: false,
        }
    }

    pub(super) fn explore(mut self) -> Result<Observed, Stop> {
        let samples = self.samples.len();
        self.learn(&[Word::new()])?;
        let mut index = 0;
        while let Some(Reached { word, .. }) = self.known.reached.get(index) {
            let words: Vec<_> = (0..samples)
                .map(|sample| [word, &[sample][..]].concat())
                .collect();
            self.learn(&words)?;
            self.find_refusals(index)?;
            index += 1;
        }

        cross_checks::words(&self.known)
            .chunks(1_000)
            .try_for_each(|words| self.learn(words))?;
        Ok(self.observed())
    }

    fn observed(&self) -> Observed {
        let action = |outcome: &Outcome| Action {
            next: outcome.next,
            output: outcome.output.clone().filter(|_| self.output_type != "()"),
        };
        let state = |state: State| {
            let mut reached = self.known.reached.iter();
            let cells = (0..self.samples.len()).filter_map(|sample| self.known.cell(state, sample));
            ObservedState {
                name: self.spec.variant(state).name.to_string(),
                accepts: reached.any(|at| (at.state, at.accepted) == (state, Some(true))),
                actions: cells.map(action).collect(),
            }
        };
        Observed {
            states: self.spec.all_states().map(state).collect(),
            initial: self
                .known
                .reached
                .first()
                .map_or(self.spec.initial, |at| at.state),
            output_type: self.output_type.clone(),
            has_unprintable_outputs: self.has_unprintable_outputs,
        }
    }

    /// Runs words, past as many errors as `errors` says of each.
    fn run(
        &mut self,
        words: &[Word],
        errors: impl Fn(&Known, &[usize]) -> usize,
    ) -> Result<Vec<Trace>, Stop> {
        let query = |word: &Word| Query {
            values: word
                .iter()
                .map(|&sample| self.samples[sample].value)
                .collect(),
            detail: Detail::Outputs,
            errors_to_pass: errors(&self.known, word),
        };
        let queries: Vec<_> = words.iter().map(query).collect();
        let answers = self.server.run(&queries).map_err(Stop::Failure)?;
        let trace = |(Answer { outcome, printed }, word): (Answer, &Word)| {
            let what = match outcome {
                server::Outcome::Ran(trace) => return Ok(trace),
                server::Outcome::Died(how) => format!("ends the process ({how})"),
                server::Outcome::Hung => "gives no answer".to_owned(),
                server::Outcome::Interrupted => {
                    return Err(Stop::Failure(Error::failure("interrupted")));
                }
            };
            let printed = printed.split_whitespace().collect::<Vec<_>>().join(" ");
            let printed = if printed.is_empty() {
                printed
            } else {
                format!(", and prints: {printed}")
            };
            Err(Stop::Conflict(format!(
                "on `{}` it {what}{printed}",
                self.spell(word)
            )))
        };
        answers.into_iter().zip(words).map(trace).collect()
    }

    /// Runs words, and fails if the code contradicts what it did before.
    fn learn(&mut self, words: &[Word]) -> Result<(), Stop> {
        for (word, trace) in words.iter().zip(self.run(words, Known::refusals)?) {
            for step in 0..trace.steps.len() {
                let word = &word[..step];
                match (step, trace.panic.as_deref()) {
                    (0, Some(message)) if trace.panicked_at(0) => {
                        Err(format!("it panics at the start: {message}"))
                    }
                    (0, _) => Ok(()),
                    _ => self.learn_cell(word, &trace),
                }
                .and_then(|()| self.learn_state(word, trace.steps[step]))
                .map_err(Stop::Conflict)?;
            }
        }
        Ok(())
    }

    fn learn_cell(&mut self, word: &[usize], trace: &Trace) -> Result<(), String> {
        let (step, sample) = (word.len(), word[word.len() - 1]);
        let (Some(from), seen) = (trace.steps[step - 1].state, trace.steps[step]) else {
            return Ok(());
        };
        let next = match seen.state {
            _ if trace.panicked_at(step) => Next::Panic,
            Some(Seen::UNDECLARED) => {
                return Err(format!(
                    "no `is` matches its state after `{}`",
                    self.spell(word)
                ));
            }
            Some(next) if !seen.failed => Next::State(next),
            _ => Next::Reject,
        };
        let output = trace.printed(step);
        let text = output.and_then(|output| output.text.as_deref());
        let Some(known) = self.known.cell(from, sample) else {
            if output.is_some() {
                self.output_type = trace.output_type().to_owned();
                self.has_unprintable_outputs |= text.is_none();
            }
            *self.known.cell_mut(from, sample) = Some(Outcome {
                next,
                output: text.map(str::to_owned),
                word: word.to_vec(),
            });
            return Ok(());
        };
        let moved = seen.state.filter(|&state| seen.failed && state != from);
        let is_same = known.next == next || (known.next, next) == (Next::Refuse, Next::Reject);
        let same_output = known.output.as_deref().map(without_data) == text.map(without_data);
        if !is_same || moved.is_some() || !same_output {
            let moved = moved.map(|state| format!(" and {}", self.spec.variant(state).name));
            let takes =
                |&(seen, &taken): &(&Seen, &usize)| (seen.state, taken) == (Some(from), sample);
            let counts = match trace.steps.iter().zip(word).filter(takes).count() {
                ..3 => String::new(),
                times => format!("; it seems to count that input, with the threshold {times}"),
            };
            return Err(format!(
                "{} --{}--> gives {} at the end of `{}`, but {}{} at the end of `{}`{counts}",
                self.spec.variant(from).name,
                self.samples[sample].text,
                self.describe(known.next, known.output.as_deref()),
                self.spell(&known.word),
                self.describe(next, text),
                moved.unwrap_or_default(),
                self.spell(word),
            ));
        }
        if let Some(known) = self
            .known
            .cell_mut(from, sample)
            .as_mut()
            .filter(|known| known.output.as_deref() != text)
        {
            // The output's data varies, so the rule can only name its variant.
            known.output = text
                .map(without_data)
                .map(|(name, data)| format!("{name}{data}"));
        }
        Ok(())
    }

    fn learn_state(&mut self, word: &[usize], seen: Seen) -> Result<(), String> {
        let Some(state) = seen.state else {
            return Ok(());
        };
        match self
            .known
            .reached
            .iter()
            .find(|reached| reached.state == state)
        {
            _ if state == Seen::UNDECLARED => {
                return Err("no `is` matches its state at the start".into());
            }
            None => self.known.reached.push(Reached {
                state,
                accepted: seen.accepted,
                word: word.to_vec(),
            }),
            Some(known) if known.accepted != seen.accepted => {
                return Err(format!(
                    "whether {} accepts differs after `{}` and after `{}`",
                    self.spec.variant(state).name,
                    self.spell(&known.word),
                    self.spell(word),
                ));
            }
            Some(_) => {}
        }
        Ok(())
    }

    /// An error is a refusal if the state looks the same afterwards, and still takes an input.
    fn find_refusals(&mut self, index: usize) -> Result<(), Stop> {
        let Reached {
            state,
            accepted,
            ref word,
        } = self.known.reached[index];
        let (length, samples) = (word.len(), 0..self.samples.len());
        let next = |sample| self.known.cell(state, sample).map(|outcome| outcome.next);
        let good = samples
            .clone()
            .find(|&sample| matches!(next(sample), Some(Next::State(_))));
        let errors: Vec<_> = samples
            .filter(|&sample| next(sample) == Some(Next::Reject))
            .collect();
        let words: Vec<_> = errors
            .iter()
            .map(|&sample| [word, &[sample][..], good.as_slice()].concat())
            .collect();
        let target = good.and_then(|good| self.known.after(state, good));
        for (sample, trace) in errors.into_iter().zip(self.run(&words, |_, _| usize::MAX)?) {
            let (error, last) = (trace.steps.get(length + 1), trace.steps[trace.end()]);
            let refuses = trace.panic.is_none()
                && error
                    .is_some_and(|error| (error.state, error.accepted) == (Some(state), accepted))
                && (good.is_none() || (!last.failed && last.state == target));
            if let Some(outcome) = self
                .known
                .cell_mut(state, sample)
                .as_mut()
                .filter(|_| refuses)
            {
                outcome.next = Next::Refuse;
            }
        }
        Ok(())
    }

    fn describe(&self, next: Next, output: Option<&str>) -> String {
        match (next, output.filter(|&output| output != "()")) {
            (Next::Reject | Next::Refuse, _) => "an error".into(),
            (Next::Panic, _) => "a panic".into(),
            (_, None) => self.spec.spell_next(next).into(),
            (_, Some(output)) => format!("{} / {output}", self.spec.spell_next(next)),
        }
    }

    fn spell(&self, word: &[usize]) -> String {
        let samples: Vec<_> = word.iter().map(|&sample| self.samples[sample]).collect();
        self.spec.spell_word(&samples).to_string()
    }
}
