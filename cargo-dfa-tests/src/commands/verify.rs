//! The command `verify`: which faults escape a list of words.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::Path;

use dfa_faults_core::{Fault, FaultKind, Input, Problem, State, Target, Word};
use serde_json::{Value, json};

use super::cli::Format;
use crate::error::{Exit, Result};
use crate::formats::json::{faults_json, write_object};
use crate::formats::words::{Reader, Spelling, WordList, token};
use crate::named::NamedMachine;
use crate::report::shell::{self, Shell};
use crate::report::{progress, summary};
use crate::text::{code, count, printable};

/// How many escapes are listed without `-v`. There can be millions, and each costs a search.
const MAX_LISTED: usize = 10_000;

struct Score<'m> {
    named: &'m NamedMachine,
    problem: Problem<'m>,
    words: usize,
    escaped: BTreeMap<FaultKind, u64>,
    listed: Vec<Fault>,
    /// Whether the words give the guarantee that the options ask for.
    is_complete: bool,
}

pub(super) fn run(
    named: &NamedMachine,
    path: &Path,
    format: Option<Format>,
    shell: &Shell,
) -> Result<Exit> {
    let list = Reader::new(named).file(path, shell)?;
    let limit = if shell.is_verbose() {
        usize::MAX
    } else {
        MAX_LISTED
    };
    let score = progress::with_bar(&named.name, shell, |_| Score::new(named, &list, limit));
    if score.problem.census().detectable == 0 && named.options.extra_states.is_none() {
        return Err(summary::nothing_detectable(named));
    }
    shell::print(|out| match format {
        Some(Format::Json) => score.write_json(out),
        _ => score.write_text(out),
    })?;
    score.summarise(shell);
    remark_on(&list, named, shell);
    Ok(if score.is_complete {
        Exit::Fine
    } else {
        Exit::Finding
    })
}

impl<'m> Score<'m> {
    fn new(named: &'m NamedMachine, list: &WordList, limit: usize) -> Self {
        let (problem, words) = (named.problem(), &list.words);
        let (mut escaped, mut listed) = (BTreeMap::new(), Vec::new());
        problem.escapes(words).for_each(|fault| {
            *escaped.entry(fault.kind()).or_default() += 1;
            listed.extend((listed.len() < limit).then_some(fault));
        });
        let is_complete = escaped.is_empty()
            && (named.options.extra_states.is_none()
                || dfa_faults_core::is_complete(&named.machine, &named.options, words));
        Self {
            named,
            problem,
            words: list.count,
            escaped,
            listed,
            is_complete,
        }
    }

    fn escaped(&self) -> u64 {
        self.escaped.values().sum()
    }

    /// The listed faults, each with a shortest word that detects it.
    fn escapes(&self) -> impl Iterator<Item = (Fault, Word)> {
        let with_word = |&fault| Some((fault, self.problem.shortest_word(fault)?));
        self.listed.iter().filter_map(with_word)
    }

    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        let spelling = Spelling::text(self.named);
        for (fault, word) in self.escapes() {
            let fault = describe(self.named, fault);
            writeln!(out, "{fault}; detected by: {}", spelling.of(&word))?;
        }
        match self.escaped() - self.listed.len() as u64 {
            0 => Ok(()),
            more => writeln!(out, "... and {more} more (`-v` lists all)"),
        }
    }

    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let named = self.named;
        let head = [
            ("machine", json!(named.name)),
            ("observe", json!(named.options.observe.name())),
            ("extra_states", json!(named.options.extra_states)),
            ("complete", json!(self.is_complete)),
            ("faults", faults_json(named, &self.problem, &self.escaped)),
            ("escaped", json!(self.escaped())),
        ];
        let escapes = self.escapes().map(|(fault, word)| {
            let (state, input, target) = site(fault);
            let letter = |&a: &Input| named.input(a).token.as_str();
            json!({
                "kind": fault.kind().name(),
                "state": state.map(|q| named.state(q)),
                "input": input.as_ref().map(letter),
                "target": target.map(|q| named.state(q)),
                "description": describe(named, fault),
                "letters": word.iter().map(letter).collect::<Value>(),
            })
        });
        write_object(out, head, "escapes", escapes)
    }

    fn summarise(&self, shell: &Shell) {
        let (named, census) = (self.named, self.problem.census());
        let (verb, verdict) = match (self.is_complete, self.escaped()) {
            (true, _) => ("Complete", String::new()),
            (false, 0) => ("Unproven", String::new()),
            (false, 1) => ("Incomplete", "; 1 escapes".to_owned()),
            (false, escaped) => ("Incomplete", format!("; {escaped} escape")),
        };
        let headline = format!(
            "{}: {} of {} detected by {}{verdict}",
            printable(&named.name),
            census.detectable - self.escaped(),
            count(census.total(), "fault"),
            count(self.words, "word"),
        );
        match self.is_complete {
            true => shell.status(verb, headline),
            false => shell.finding(verb, headline),
        }
        summary::print_kinds(named, &self.problem, &self.escaped, shell);
        if self.is_complete {
            shell.status("Guarantee", summary::guarantee(named));
        } else if let (0, Some(extra)) = (self.escaped(), named.options.extra_states) {
            shell.error(format!(
                "no single fault escapes, but these words are not proven to detect every wrong \
                 implementation with {}; `suite --extra-states {extra}` prints words that are",
                count(extra, "extra state"),
            ));
        }
        summary::warn_of_undetectable(named, &self.problem, shell);
    }
}

/// Points out where the JSON does not fit the machine or the options.
fn remark_on(list: &WordList, named: &NamedMachine, shell: &Shell) {
    let scored = named.options.observe;
    if let Some(made) = list.observe.filter(|&made| made != scored) {
        shell.note(format!(
            "the words were made for `--observe {made}`, and were scored under `{scored}`"
        ));
    }
    if let Some(&first) = list.misjudged.first() {
        shell.warn(format!(
            "the machine contradicts `accepted` for {}, such as {}",
            count(list.misjudged.len(), "word"),
            code(&Spelling::text(named).with_repeats(&list.words[first])),
        ));
    }
}

/// The state and the input that a fault is at, and the wrong state that it leads to.
fn site(fault: Fault) -> (Option<State>, Option<Input>, Option<State>) {
    match fault {
        Fault::Transition(q, a, target) => (Some(q), Some(a), target.state()),
        Fault::MovesOnRefusal(q, a, r) => (Some(q), Some(a), Some(r)),
        Fault::Missing(q, a) | Fault::Output(q, a) => (Some(q), Some(a), None),
        Fault::Accepting(q) | Fault::StateOutput(q) => (Some(q), None, None),
        Fault::Initial(r) => (None, None, Some(r)),
        _ => (None, None, None),
    }
}

/// A fault on one line, such as `A --b--> 3 instead of X`.
fn describe(named: &NamedMachine, fault: Fault) -> String {
    let machine = &named.machine;
    let state = |q| token(named.state(q));
    let target = |target| match target {
        Target::State(q) => state(q),
        Target::Reject => "reject".to_owned(),
        Target::Refuse => "refuse".to_owned(),
    };
    let cell = |q, a| format!("{} --{}-->", state(q), token(&named.input(a).token));
    let right = |q, a| target(machine.transition(q, a).target);
    let other_than = |right| match right {
        Some(right) => format!("another output than {}", printable(named.output(right))),
        None => "an output instead of none".to_owned(),
    };
    match fault {
        Fault::Transition(q, a, wrong) => {
            format!(
                "{} {} instead of {}",
                cell(q, a),
                target(wrong),
                right(q, a)
            )
        }
        Fault::MovesOnRefusal(q, a, r) => {
            format!("{} {} although it refuses", cell(q, a), state(r))
        }
        Fault::Missing(q, a) => format!("{} {} is missing", cell(q, a), right(q, a)),
        Fault::Output(q, a) => {
            let wrong = other_than(machine.transition(q, a).output);
            format!("{} {} with {wrong}", cell(q, a), right(q, a))
        }
        Fault::Initial(r) => {
            format!(
                "starts in {} instead of {}",
                state(r),
                state(machine.initial())
            )
        }
        Fault::Accepting(q) if machine.is_accepting(q) => format!("{} does not accept", state(q)),
        Fault::Accepting(q) => format!("{} accepts", state(q)),
        Fault::StateOutput(q) => {
            format!("{} shows {}", state(q), other_than(machine.state_output(q)))
        }
        _ => format!("{fault:?}"),
    }
}
