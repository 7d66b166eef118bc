//! The command `suite`.

use std::io::{self, Write};

use dfa_faults_core::Suite;
use serde_json::json;

use super::cli::Format;
use super::generate::generate;
use crate::error::{Exit, Result};
use crate::faults::Census;
use crate::formats::json::{faults_json, write_object};
use crate::formats::words::Spelling;
use crate::named::NamedMachine;
use crate::report::shell::{self, Shell};

pub(super) fn run(named: &NamedMachine, format: Option<Format>, shell: &Shell) -> Result<Exit> {
    let (suite, census) = generate(named, shell)?;
    shell::print(|out| match format {
        Some(Format::Json) => write_json(named, &suite, &census, out),
        _ => {
            let spelling = Spelling::text(named);
            let mut words = suite.words.iter();
            words.try_for_each(|word| writeln!(out, "{}", spelling.of(word)))
        }
    })?;
    Ok(Exit::Fine)
}

fn write_json(
    named: &NamedMachine,
    suite: &Suite,
    census: &Census,
    out: &mut dyn Write,
) -> io::Result<()> {
    let options = &named.options;
    let head = [
        ("machine", json!(named.name)),
        ("states", json!(named.states.len())),
        ("inputs", json!(named.inputs.len())),
        ("algorithm", json!(options.algorithm.name())),
        ("observe", json!(options.observe.name())),
        ("extra_states", json!(options.extra_states)),
        ("lower_bound", json!(suite.lower_bound)),
        ("faults", faults_json(census)),
    ];
    let spelling = Spelling::json(named);
    let words = suite.words.iter().map(|word| {
        let letters = spelling.of(word);
        let accepted = named.accepts(word);
        format!(r#"{{"letters": [{letters}], "accepted": {accepted}}}"#)
    });
    write_object(out, head, "words", words)
}
