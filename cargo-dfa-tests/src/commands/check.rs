//! `cargo dfa-tests --check`.

use super::cli::Cli;
use super::parallel;
use super::survey::{Entry, Status, Survey};
use crate::error::{Exit, Result};
use crate::report::shell::Shell;
use crate::text::{code, count};

/// Finds generated files that are missing, stale, incomplete or orphaned.
pub(super) fn run(cli: &Cli, shell: &Shell) -> Result<Exit> {
    let survey = Survey::take(cli, shell)?.of_tested(shell);
    let are_right = parallel::map(&survey.entries, shell, |entry, shell| {
        Ok(report(entry, shell))
    })?;
    let mut findings = are_right.iter().filter(|&&is_right| !is_right).count();
    for orphan in &survey.orphans {
        shell.error(format!(
            "{} is orphaned: its enum is gone",
            orphan.display()
        ));
        findings += 1;
    }
    if findings == 0 {
        return Ok(Exit::Fine);
    }
    shell.error(format!(
        "{} to put right; run `cargo dfa-tests`",
        count(findings, "file")
    ));
    Ok(Exit::Finding)
}

/// Says how the file of `entry` stands, and returns whether it is right.
fn report(entry: &Entry, shell: &Shell) -> bool {
    let (path, name) = (entry.path.display(), code(&entry.named.name));
    shell.error(match &entry.status {
        Status::Fresh { tests } => {
            shell.status("Fresh", entry.headline(*tests));
            return true;
        }
        Status::Off => return true,
        Status::Missing => format!("{path} is missing: {name} has no tests"),
        Status::Stale => format!("{path} is stale: {name} has changed since it was written"),
        Status::Incomplete(cause) => format!("{path} is incomplete: {cause}"),
        Status::Foreign => entry.in_the_way(),
    });
    false
}
