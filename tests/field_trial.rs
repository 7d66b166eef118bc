//! An audit of `examples/field-trial` finds just the deviations that are written down there. The
//! tests of that crate hold `docs/findings.md` to the same list.

mod support;

use std::collections::BTreeSet;

use support::{Project, ROOT, Run, tool};

const LISTED: &str = include_str!("../examples/field-trial/deviations.txt");

#[test]
fn the_audit_of_the_published_crates_finds_the_listed_deviations_and_no_other() {
    let mut audit = Project::new("field-trial").command(tool());
    let arguments = "audit -p field-trial --lib --locked".split(' ');
    let run = Run::of(audit.current_dir(ROOT).args(arguments)).exits(1);

    // An entry is a numbered line, and the next has its word.
    let (mut found, mut machine, mut lines) = (BTreeSet::new(), "", run.stdout.lines());
    while let Some(line) = lines.next() {
        if !line.starts_with(' ') {
            machine = line.split('`').nth(1).unwrap();
        } else if line.trim().starts_with(|c: char| c.is_ascii_digit()) {
            found.insert(format!("{machine}: {}", lines.next().unwrap().trim()));
        }
    }
    let lines = LISTED.lines().map(str::trim);
    let lines = lines.filter(|line| !line.is_empty() && !line.starts_with('#'));
    let listed: BTreeSet<String> = lines.map(String::from).collect();
    let added = found.difference(&listed).map(|line| format!("+ {line}\n"));
    let gone = listed.difference(&found).map(|line| format!("- {line}\n"));
    let changes: String = added.chain(gone).collect();
    assert!(
        changes.is_empty(),
        "examples/field-trial/deviations.txt needs these changes:\n{changes}"
    );
}
