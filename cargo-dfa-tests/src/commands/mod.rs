//! The command line, and a module for each command.
//!
//! Several commands share `load`, which finds the machine that an argument names, `generate`, which
//! makes a suite, `survey`, which holds each generated file against its machine, and `parallel`,
//! which works on several machines at once.

mod audit;
mod check;
mod cli;
mod completions;
mod diff;
mod findings;
mod generate;
mod graph;
mod import;
mod infer;
mod list;
mod load;
mod parallel;
mod suite;
mod survey;
mod verify;
mod write;

pub(crate) use cli::Cli;

use crate::error::{Exit, Result};
use crate::report::shell::Shell;
use cli::Command;

/// Does what the command line asks for.
pub(crate) fn run(cli: &Cli, shell: &Shell) -> Result<Exit> {
    let load = |machine| load::machine(machine, cli, shell);
    match &cli.command {
        None if cli.check => check::run(cli, shell),
        None => write::run(cli, shell),
        Some(Command::List) => list::run(cli, shell),
        Some(Command::Audit { name }) => audit::run(name.as_deref(), cli, shell),
        Some(Command::Diff { first, second }) => diff::run([first, second], cli, shell),
        Some(Command::Infer { name }) => infer::run(name, cli, shell),
        Some(Command::Suite { machine }) => suite::run(&load(machine)?, cli.format, shell),
        Some(Command::Verify { machine, words }) => {
            verify::run(&load(machine)?, words, cli.format, shell)
        }
        Some(Command::Graph { machine }) => graph::run(&load(machine)?, cli, shell),
        Some(Command::Import { file }) => import::run(file.as_deref(), cli, shell),
        Some(Command::Completions { shell }) => completions::run(*shell),
    }
}
