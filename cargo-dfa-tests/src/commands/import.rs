//! The command `import`: an annotated enum for a DOT file or a regular expression.

use std::path::Path;

use dfa_faults_core::Observe;

use super::cli::Cli;
use crate::error::{Error, Exit, Result};
use crate::formats::dot;
use crate::formats::enums::{ident, regex, table};
use crate::report::shell::{self, Shell};
use crate::text::count;

pub(super) fn run(file: Option<&Path>, cli: &Cli, shell: &Shell) -> Result<Exit> {
    let name = |default: &str| ident::type_name(cli.name.as_deref().unwrap_or(default));
    let observe = cli.suite.observe;
    let source = match (file, &cli.regex) {
        (Some(path), None) => {
            let named = dot::read(path, cli.initial.as_deref(), shell)?;
            table::source(&named, name(&named.name), observe, shell)
        }
        (None, Some(_)) if cli.initial.is_some() => {
            return Err(Error::usage(
                "`--initial` is for DOT files, not for `--regex`",
            ));
        }
        (None, Some(_)) if observe.is_some_and(|observe| observe != Observe::Verdict) => {
            return Err(Error::usage(
                "a validator shows only its verdict, so `--regex` takes no other `--observe`",
            ));
        }
        (None, Some(pattern)) => regex::source(pattern, name("Pattern"), shell)?,
        (None, None) | (Some(_), Some(_)) => {
            return Err(Error::usage(
                "`import` takes either a DOT file or `--regex`",
            ));
        }
    };
    shell::print(|out| write!(out, "{source}"))?;
    let states = count(source.variants.len(), "state");
    let next = "replace its `todo!` with a call to your code, then run `cargo dfa-tests`";
    shell.status("Imported", format!("{}: {states}; {next}", source.name));
    Ok(Exit::Fine)
}
