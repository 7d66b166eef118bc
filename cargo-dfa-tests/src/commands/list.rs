//! `cargo dfa-tests list`.

use serde_json::{Value, json};

use super::cli::{Cli, Format};
use super::survey::{Entry, Status, Survey};
use crate::error::{Exit, Result};
use crate::report::shell::{self, Shell};
use crate::text::printable;

/// Prints the machines, with size, faults and freshness.
pub(super) fn run(cli: &Cli, shell: &Shell) -> Result<Exit> {
    let survey = Survey::take(cli, shell)?;
    for orphan in &survey.orphans {
        shell.warn(format!(
            "{} is orphaned: its enum is gone",
            orphan.display()
        ));
    }
    let text = if cli.format == Some(Format::Json) {
        let machines: Vec<_> = survey.entries.iter().map(object).collect();
        format!("{:#}\n", json!({ "format": 1, "machines": machines }))
    } else {
        table(&survey.entries)
    };
    shell::print(|out| out.write_all(text.as_bytes()))?;
    Ok(Exit::Fine)
}

/// The status in a word, and the number of tests if they are of any use.
fn freshness(status: &Status) -> (&'static str, Option<usize>) {
    match status {
        Status::Fresh { tests } => ("fresh", Some(*tests)),
        Status::Missing | Status::Foreign => ("missing", None),
        Status::Off => ("off", None),
        Status::Stale => ("stale", None),
        Status::Incomplete(_) => ("incomplete", None),
    }
}

fn object(entry: &Entry) -> Value {
    let (named, (status, tests)) = (&entry.named, freshness(&entry.status));
    let census = entry.census().sum();
    json!({
        "name": named.name,
        "package": entry.package,
        "states": named.states.len(),
        "inputs": named.inputs.len(),
        "observe": named.options.observe.name(),
        "faults": { "total": census.total(), "undetectable": census.undetectable },
        "tests": tests,
        "status": status,
        "file": entry.path.to_string_lossy(),
    })
}

fn table(entries: &[Entry]) -> String {
    let head = [
        "machine",
        "package",
        "states",
        "inputs",
        "observe",
        "faults",
        "undetectable",
        "tests",
        "status",
        "file",
    ];
    let row = |entry: &Entry| {
        let (named, (status, tests)) = (&entry.named, freshness(&entry.status));
        let census = entry.census().sum();
        [
            printable(&named.name),
            entry.package.clone(),
            named.states.len().to_string(),
            named.inputs.len().to_string(),
            named.options.observe.to_string(),
            census.total().to_string(),
            census.undetectable.to_string(),
            tests.map_or("-".into(), |tests| tests.to_string()),
            status.into(),
            entry.path.display().to_string(),
        ]
    };
    let rows: Vec<_> = [head.map(String::from)]
        .into_iter()
        .chain(entries.iter().map(row))
        .collect();
    let width = |column: usize| {
        rows.iter()
            .map(|row| row[column].chars().count())
            .max()
            .unwrap_or(0)
    };
    let widths: Vec<_> = (0..head.len()).map(width).collect();
    let line = |row: &[String; 10]| {
        let cells: String = row
            .iter()
            .zip(&widths)
            .map(|(cell, width)| format!("{cell:width$}  "))
            .collect();
        format!("{}\n", cells.trim_end())
    };
    rows.iter().map(line).collect()
}
