//! Explores code that shows its state.
//!
//! A breadth-first search fills the table. Then other ways into each state are tried (through each
//! cell, and on long walks), to find code that depends on more than the variant and the input.

use std::collections::BTreeSet;
use std::iter;

use dfa_faults_core::{State, Std};
use dfa_faults_model::query::Detail;
use dfa_faults_model::{Next, Sample, Seen};
use fastrand::Rng;

use super::observed::{Action, Observed, ObservedState};
use crate::error::Error;
use crate::named::Spec;
use crate::project::server::{self, Answer, Query, Server, Trace};
use crate::text::without_data;

const SECOND_STEPS: usize = 50_000;
const WALKS: usize = 200;
const WALK_LEN: u32 = 600;
/// Enough to fill a counter of one byte.
const LONGEST_REPEAT: u32 = 300;

/// Places in [`Explorer::samples`].
type Word = Vec<usize>;

/// Why no rules can be given.
pub(super) enum Stop {
    /// The code does what no table can. The text says where.
    Conflict(String),
    Failure(Error),
}

/// What the code did in one cell when it was first taken.
struct Outcome {
    /// An error is a refusal if the code carries on as if nothing had happened.
    next: Next,
    output: Option<String>,
    word: Word,
}

struct Reached {
    state: State,
    accepted: Option<bool>,
    word: Word,
}

pub(super) struct Explorer<'a> {
    spec: &'a Spec,
    server: Server,
    samples: Vec<&'a Sample<Std>>,
    cells: Vec<Option<Outcome>>,
    /// The initial state comes first.
    reached: Vec<Reached>,
    output_type: String,
    has_unprintable_outputs: bool,
}

impl<'a> Explorer<'a> {
    pub(super) fn new(spec: &'a Spec, server: Server) -> Self {
        let samples: Vec<_> = spec.letters().map(|(_, sample)| sample).collect();
        let cells = iter::repeat_with(|| None)
            .take(spec.states.len() * samples.len())
            .collect();
        Self {
            spec,
            server,
            samples,
            cells,
            reached: Vec::new(),
            output_type: String::new(),
            has_unprintable_outputs: false,
        }
    }

    pub(super) fn explore(mut self) -> Result<Observed, Stop> {
        let samples = self.samples.len();
        self.learn(&[Word::new()])?;
        let mut index = 0;
        while let Some(Reached { word, .. }) = self.reached.get(index) {
            let words: Vec<_> = (0..samples)
                .map(|sample| [word, &[sample][..]].concat())
                .collect();
            self.learn(&words)?;
            self.find_refusals(index)?;
            index += 1;
        }

        let mut rng = Rng::with_seed(0);
        let shares = (self.reached.len() * samples * samples).div_ceil(SECOND_STEPS) as u64;
        let mut words = Vec::new();
        for Reached { state, word, .. } in &self.reached {
            for (first, second) in (0..samples).flat_map(|a| (0..samples).map(move |b| (a, b))) {
                if rng.u64(..shares) == 0 && self.after(*state, first).is_some() {
                    words.push([word, &[first, second][..]].concat());
                }
            }
        }
        words.extend(self.rounds());
        words.extend(iter::repeat_with(|| self.walk(&mut rng)).take(WALKS));
        words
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
            let mut reached = self.reached.iter();
            let cells = (0..self.samples.len()).filter_map(|sample| self.cell(state, sample));
            ObservedState {
                name: self.spec.variant(state).name.to_string(),
                accepts: reached.any(|at| (at.state, at.accepted) == (state, Some(true))),
                actions: cells.map(action).collect(),
            }
        };
        Observed {
            states: self.spec.all_states().map(state).collect(),
            initial: self
                .reached
                .first()
                .map_or(self.spec.initial, |at| at.state),
            output_type: self.output_type.clone(),
            has_unprintable_outputs: self.has_unprintable_outputs,
        }
    }

    /// For each pair of states that an input joins, a word that goes round a loop through both.
    fn rounds(&self) -> Vec<Word> {
        let (mut words, mut joined) = (Vec::new(), BTreeSet::new());
        for Reached { state, word, .. } in &self.reached {
            for sample in 0..self.samples.len() {
                let next = self.after(*state, sample);
                let is_few = self.samples.len() <= 32;
                let next = next.filter(|&next| joined.insert((*state, next)) || is_few);
                if let Some(back) = next.and_then(|next| self.way(next, *state)) {
                    let round = [&[sample], &back[..]].concat();
                    words.push([&word[..], &round.repeat(LONGEST_REPEAT as usize)].concat());
                }
                if words.len() == WALKS {
                    return words;
                }
            }
        }
        words
    }

    /// A shortest word from one state to another.
    fn way(&self, from: State, to: State) -> Option<Word> {
        let (mut ways, mut seen) = (vec![(from, Word::new())], BTreeSet::from([from]));
        for done in 0.. {
            let (state, word) = ways.get(done)?.clone();
            if state == to {
                return Some(word);
            }
            for sample in 0..self.samples.len() {
                let next = self.after(state, sample).filter(|&next| seen.insert(next));
                ways.extend(next.map(|next| (next, [&word[..], &[sample]].concat())));
            }
        }
        None
    }

    fn cell(&self, state: State, sample: usize) -> Option<&Outcome> {
        self.cells[state.index() * self.samples.len() + sample].as_ref()
    }

    fn cell_mut(&mut self, state: State, sample: usize) -> &mut Option<Outcome> {
        &mut self.cells[state.index() * self.samples.len() + sample]
    }

    /// The state in which the run goes on, if it is known to.
    fn after(&self, state: State, sample: usize) -> Option<State> {
        match self.cell(state, sample)?.next {
            Next::State(next) => Some(next),
            next => (next == Next::Refuse).then_some(state),
        }
    }

    /// Runs words, past as many errors as `errors` says of each.
    fn run(
        &mut self,
        words: &[Word],
        errors: impl Fn(&Self, &[usize]) -> usize,
    ) -> Result<Vec<Trace>, Stop> {
        let query = |word: &Word| Query {
            values: word
                .iter()
                .map(|&sample| self.samples[sample].value)
                .collect(),
            detail: Detail::Outputs,
            errors_to_pass: errors(self, word),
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

    /// How many of a word's inputs are known to be refused.
    fn refusals(&self, word: &[usize]) -> usize {
        let initial = self.reached.first().map(|initial| initial.state);
        let steps = word.iter().scan(initial, |state, &sample| {
            let next = self.cell((*state)?, sample)?.next;
            *state = self.after((*state)?, sample);
            Some(next)
        });
        steps.filter(|&next| next == Next::Refuse).count()
    }

    /// Runs words, and fails if the code contradicts what it did before.
    fn learn(&mut self, words: &[Word]) -> Result<(), Stop> {
        for (word, trace) in words.iter().zip(self.run(words, Self::refusals)?) {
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
        let Some(known) = self.cell(from, sample) else {
            if output.is_some() {
                self.output_type = trace.output_type().to_owned();
                self.has_unprintable_outputs |= text.is_none();
            }
            *self.cell_mut(from, sample) = Some(Outcome {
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
        match self.reached.iter().find(|reached| reached.state == state) {
            _ if state == Seen::UNDECLARED => {
                return Err("no `is` matches its state at the start".into());
            }
            None => self.reached.push(Reached {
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
        } = self.reached[index];
        let (length, samples) = (word.len(), 0..self.samples.len());
        let next = |sample| self.cell(state, sample).map(|outcome| outcome.next);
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
        let target = good.and_then(|good| self.after(state, good));
        for (sample, trace) in errors.into_iter().zip(self.run(&words, |_, _| usize::MAX)?) {
            let (error, last) = (trace.steps.get(length + 1), trace.steps[trace.end()]);
            let refuses = trace.panic.is_none()
                && error
                    .is_some_and(|error| (error.state, error.accepted) == (Some(state), accepted))
                && (good.is_none() || (!last.failed && last.state == target));
            if let Some(outcome) = self.cell_mut(state, sample).as_mut().filter(|_| refuses) {
                outcome.next = Next::Refuse;
            }
        }
        Ok(())
    }

    /// A long word that now and then repeats one input many times. It shuns a state from which no
    /// input leads on, since nothing more can be learnt there.
    fn walk(&self, rng: &mut Rng) -> Word {
        let mut word = Word::new();
        let mut state = self.reached.first().map(|initial| initial.state);
        let (length, samples) = (rng.u32(1..=WALK_LEN) as usize, self.samples.len());
        let leads_on = |state| {
            (0..samples).any(|sample| self.after(state, sample).is_some_and(|next| next != state))
        };
        while let Some(from) = state.filter(|_| word.len() < length) {
            let (first, is_bold) = (rng.u32(..samples as u32) as usize, rng.u32(..50) == 0);
            let mut candidates = (first..samples).chain(0..first);
            let sample = candidates
                .find(|&sample| is_bold || self.after(from, sample).is_some_and(leads_on))
                .unwrap_or(first);
            state = self.after(from, sample);
            let loops = state == Some(from) && rng.u32(..20) == 0;
            word.extend(iter::repeat_n(
                sample,
                if loops {
                    rng.u32(1..=LONGEST_REPEAT) as usize
                } else {
                    1
                },
            ));
        }
        word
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
