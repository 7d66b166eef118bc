//! Runs the engine in front of a user.

use dfa_faults_core::Suite;

use crate::error::{Error, Result};
use crate::faults::{self, Census, Faults};
use crate::named::NamedMachine;
use crate::report::shell::Shell;
use crate::report::{progress, summary, undetectable};
use crate::text::printable;

/// Makes a verified suite behind a progress bar, counts its faults, and prints its summary.
///
/// A machine on which no fault is detectable is an error.
pub(super) fn generate(named: &NamedMachine, shell: &Shell) -> Result<(Suite, Census)> {
    let suite = progress::with_bar(&named.name, shell, |report| faults::suite(named, report));
    let (suite, table) = suite.map_err(|e| Error::from(e).context(printable(&named.name)))?;
    let faults = Faults::with_table(named, &suite.words, table);
    if suite.words.is_empty() {
        return Err(undetectable::nothing_detectable(&faults));
    }
    if !shell.is_quiet() {
        summary::print(&faults, &suite, shell);
    }
    let census = faults.census();
    Ok((suite, census))
}
