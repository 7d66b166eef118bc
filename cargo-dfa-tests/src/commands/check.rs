//! `cargo dfa-tests --check`.

use super::cli::Cli;
use super::survey::{Status, Survey};
use crate::error::{Exit, Result};
use crate::report::shell::Shell;
use crate::text::{code, count};

/// Finds generated files that are missing, stale, incomplete or orphaned.
pub(super) fn run(cli: &Cli, shell: &Shell) -> Result<Exit> {
    let survey = Survey::take(cli, shell)?.of_tested(shell);
    let mut findings = 0;
    for entry in &survey.entries {
        let (path, name) = (entry.path.display(), code(&entry.named.name));
        let finding = match &entry.status {
            Status::Fresh { tests } => {
                shell.status("Fresh", entry.headline(*tests));
                continue;
            }
            Status::Off => continue,
            Status::Missing => format!("{path} is missing: {name} has no tests"),
            Status::Stale => format!("{path} is stale: {name} has changed since it was written"),
            Status::Incomplete(cause) => format!("{path} is incomplete: {cause}"),
            Status::Foreign => entry.in_the_way(),
        };
        shell.error(finding);
        findings += 1;
    }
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
