//! `cargo dfa-tests`: writes tests that detect any single wrong transition of a state machine.
//!
//! Data flows one way. An enum or a file becomes a `NamedMachine`, the engine turns that into a
//! verified suite, and a command writes it as Rust, text or JSON.
//!
//! Imports point one way too: `commands`, then `project`, `formats` and `report`, and at the
//! bottom `faults`, `named`, `text` and `error`.

mod commands;
mod error;
mod faults;
mod formats;
mod named;
mod project;
mod report;
mod text;

use std::process::ExitCode;

use commands::Cli;
use report::shell::Shell;

fn main() -> ExitCode {
    let cli = Cli::from_env();
    let shell = Shell::new(cli.verbosity(), cli.color);
    let exit = commands::run(&cli, &shell).unwrap_or_else(|error| {
        shell.error(&error);
        error.exit()
    });
    ExitCode::from(exit as u8)
}
