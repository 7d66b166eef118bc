//! A user who does as the README says.

use crate::support::{Project, ROOT, Run};

/// What stands in the README between the first `start` and the next `end`.
fn between(start: &str, end: &str) -> &'static str {
    let (_, rest) = include_str!("../../README.md").split_once(start).unwrap();
    rest.split_once(end).unwrap().0
}

#[test]
fn the_crate_of_the_readme_shows_its_bug_and_can_be_packaged() {
    let project = Project::library("readme", between("```rust\n", "```"));
    let line = format!("dfa-faults = {{ path = '{ROOT}' }}");
    project.edit("Cargo.toml", &line, "");
    let args = between("`cargo add ", "`").split(' ');
    let args = args.map(|arg| arg.replace("path/to/checkout", ROOT));
    Run::of(project.command(env!("CARGO")).arg("add").args(args)).succeeds();

    project.tool("").succeeds();
    let run = project.cargo("test --lib").fails();
    run.says(between("```text\n", "```"));
    project.edit("src/lib.rs", "Opened), // a bug", "Closed),");
    project.cargo("test --lib").succeeds();
    project
        .cargo("package --allow-dirty")
        .succeeds()
        .says("Verifying readme");
}
