//! The command `completions`.

use clap::CommandFactory;

use super::cli::Cli;
use crate::error::{Exit, Result};
use crate::report::shell;

/// Prints the script that completes `cargo-dfa-tests` in a shell.
pub(super) fn run(kind: clap_complete::Shell) -> Result<Exit> {
    let mut script = Vec::new();
    clap_complete::generate(kind, &mut Cli::command(), "cargo-dfa-tests", &mut script);
    // For bash, clap_complete spells a program name with hyphens in two ways, and then completes
    // nothing after a command.
    let script = String::from_utf8_lossy(&script)
        .replace("cargo__subcmd__dfa__subcmd__tests", "cargo__dfa__tests");
    shell::print(|out| out.write_all(script.as_bytes()))?;
    Ok(Exit::Fine)
}
