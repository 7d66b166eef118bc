//! Runs the engine in front of a user.

use dfa_faults_core::Suite;

use crate::error::{Error, Result};
use crate::named::NamedMachine;
use crate::report::shell::Shell;
use crate::report::{progress, summary};
use crate::text::printable;

/// Makes a verified suite behind a progress bar, and prints its summary.
///
/// A machine on which no fault is detectable is an error.
pub(super) fn generate(named: &NamedMachine, shell: &Shell) -> Result<Suite> {
    let suite = progress::with_bar(&named.name, shell, |report| {
        dfa_faults_core::generate(&named.machine, &named.options, report)
    });
    let suite = suite.map_err(|e| Error::from(e).context(printable(&named.name)))?;
    if suite.words.is_empty() {
        return Err(summary::nothing_detectable(named));
    }
    if !shell.is_quiet() {
        summary::print(named, &suite, shell);
    }
    Ok(suite)
}
