//! The command `verify`: which faults escape a list of words.

use std::io::{self, Write};
use std::path::Path;

use dfa_faults_core::{Fault, Input, State, Word};
use serde_json::{Value, json};

use super::cli::Format;
use crate::error::{Error, Exit, Result};
use crate::faults::{Census, Defect, Faults};
use crate::formats::json::{faults_json, write_object};
use crate::formats::words::{Reader, Spelling, WordList};
use crate::named::NamedMachine;
use crate::report::defect::describe;
use crate::report::shell::{self, Shell};
use crate::report::{guarantee, progress, summary, undetectable};
use crate::text::{code, count, printable};

/// How many escapes are listed without `-v`. There can be millions, and each costs a search.
const MAX_LISTED: usize = 10_000;

struct Score<'m> {
    named: &'m NamedMachine,
    faults: Faults<'m>,
    words: usize,
    census: Census,
    listed: Vec<Defect>,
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
    if let Some(word) = list.words.iter().find(|word| named.is_unspecified(word)) {
        return Err(Error::usage(format!(
            "{} takes a cell that is `unspecified`, so right code could fail on it; drop the word, or give the cell a rule",
            code(&Spelling::text(named).with_repeats(word)),
        )));
    }
    let limit = if shell.is_verbose() {
        usize::MAX
    } else {
        MAX_LISTED
    };
    let score = progress::with_bar(&named.name, shell, |_| Score::new(named, &list, limit));
    if score.faults.census().sum().detected == 0 && named.options.extra_states.is_none() {
        return Err(undetectable::nothing_detectable(&score.faults));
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
    fn new(named: &'m NamedMachine, list: &'m WordList, limit: usize) -> Self {
        let faults = Faults::new(named, &list.words);
        let (mut census, mut listed) = (faults.census(), Vec::new());
        faults.escapes().for_each(|defect| {
            census.add_escape(defect);
            listed.extend((listed.len() < limit).then_some(defect));
        });
        let is_complete = census.sum().escaped == 0 && faults.covers_extra_states();
        Self {
            named,
            faults,
            words: list.count,
            census,
            listed,
            is_complete,
        }
    }

    fn escaped(&self) -> u64 {
        self.census.sum().escaped
    }

    /// The listed faults, each with a short word that detects it.
    fn escapes(&self) -> impl Iterator<Item = (Defect, Word)> {
        let with_word = |&defect| Some((defect, self.faults.word_for(defect)?));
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
            ("faults", faults_json(&self.census)),
            ("escaped", json!(self.escaped())),
        ];
        let escapes = self.escapes().map(|(fault, word)| {
            let (state, input, target) = site(fault);
            let letter = |&a: &Input| named.input(a).token.as_str();
            json!({
                "kind": fault.kind(),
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
        let (named, census) = (self.named, self.census.sum());
        let (verb, verdict) = match (self.is_complete, self.escaped()) {
            (true, _) => ("Complete", String::new()),
            (false, 0) => ("Unproven", String::new()),
            (false, 1) => ("Incomplete", "; 1 escapes".to_owned()),
            (false, escaped) => ("Incomplete", format!("; {escaped} escape")),
        };
        let headline = format!(
            "{}: {} of {} detected by {}{verdict}",
            printable(&named.name),
            census.detected,
            count(census.total(), "fault"),
            count(self.words, "word"),
        );
        match self.is_complete {
            true => shell.status(verb, headline),
            false => shell.finding(verb, headline),
        }
        summary::print_kinds(&self.census, shell);
        if self.is_complete {
            guarantee::print(named, shell);
        } else if let (0, Some(extra)) = (self.escaped(), named.options.extra_states) {
            shell.error(format!(
                "no single fault escapes, but these words are not proven to detect every wrong \
                 implementation with {}; `suite --extra-states {extra}` prints words that are",
                count(extra, "extra state"),
            ));
        }
        undetectable::warn(&self.faults, shell);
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
fn site(defect: Defect) -> (Option<State>, Option<Input>, Option<State>) {
    let fault = match defect {
        Defect::Check(q) => return (Some(q), None, None),
        Defect::Slip(slip) => slip.fault(),
    };
    let Some(fault) = fault else {
        return (None, None, None);
    };
    match fault {
        Fault::Transition(q, a, target) => (Some(q), Some(a), target.state()),
        Fault::MovesOnRefusal(q, a, r) => (Some(q), Some(a), Some(r)),
        Fault::Missing(q, a) | Fault::Output(q, a) | Fault::Panics(q, a) => {
            (Some(q), Some(a), None)
        }
        Fault::Accepting(q) | Fault::StateOutput(q) => (Some(q), None, None),
        Fault::Initial(r) => (None, None, Some(r)),
        _ => (None, None, None),
    }
}
