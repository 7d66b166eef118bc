//! The command `import`: an annotated enum for a file or a regular expression.

use std::path::Path;

use dfa_faults_core::Observe;
use dfa_faults_model::Notation;

use super::cli::Cli;
use crate::error::{Error, Exit, Result};
use crate::formats::enums::{ident, language, table};
use crate::formats::language::{Repetitions, Unit};
use crate::formats::{regex, specification};
use crate::report::shell::{self, Shell};
use crate::text::count;

pub(super) fn run(file: Option<&Path>, cli: &Cli, shell: &Shell) -> Result<Exit> {
    let name = |default: &str| ident::type_name(cli.name.as_deref().unwrap_or(default));
    let observe = cli.suite.observe;
    let (notation, selection) = (file.map(specification::notation), cli.selection());
    selection.check(notation)?;
    let source = match (file, &cli.regex) {
        (None, None) | (Some(_), Some(_)) => {
            return Err(Error::usage(
                "`import` takes either a DOT file or `--regex`; a grammar or a diagram does for the file",
            ));
        }
        (Some(path), None) if notation != Some(Notation::Abnf) => {
            let named = specification::machine(path, selection, shell)?;
            table::source(&named, name(&named.name), observe, shell)
        }
        _ if observe.is_some_and(|observe| observe != Observe::Verdict) => {
            return Err(Error::usage(
                "a validator shows only its verdict, so an expression or a grammar takes no other `--observe`",
            ));
        }
        (Some(path), None) => {
            let grammar =
                specification::grammar(path, selection, Unit::Char, Repetitions::Unrolled, shell)?;
            let origin = format!("the rule {} of {}", grammar.name(), path.display());
            let place = |state| format!(", in {}", grammar.citation(state).0);
            language::source(&grammar.language, &origin, place, name(grammar.name()))
        }
        (None, Some(pattern)) => {
            let language = regex::read(pattern, None, Repetitions::Unrolled, shell)?;
            let origin = format!("the regular expression {pattern}");
            language::source(&language, &origin, |_| String::new(), name("Pattern"))
        }
    };
    shell::print(|out| write!(out, "{source}"))?;
    let states = count(source.variants.len(), "state");
    let next = "put it in a `#[cfg(test)]` module, replace its `todo!` with a call to your code, then run `cargo dfa-tests`";
    shell.status("Imported", format!("{}: {states}; {next}", source.name));
    Ok(Exit::Fine)
}
