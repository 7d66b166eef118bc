//! A user who does as the README says.

use crate::support::{Project, ROOT, Run, readme};

#[test]
fn the_crate_of_the_readme_shows_its_bug_and_can_be_packaged() {
    let project = Project::library("readme", readme("```rust\n", "```"));
    let line = format!("dfa-faults = {{ path = '{ROOT}' }}");
    project.edit("Cargo.toml", &line, "");
    let args = readme("`cargo add ", "`").split(' ');
    let args = args.map(|arg| arg.replace("path/to/checkout", ROOT));
    Run::of(project.command(env!("CARGO")).arg("add").args(args)).succeeds();

    project.tool("").succeeds();
    let run = project.cargo("test --lib").fails();
    run.says(readme("```text\n", "```"));
    project.edit("src/lib.rs", "Opened), // a bug", "Closed),");
    project.cargo("test --lib").succeeds();
    project
        .cargo("package --allow-dirty")
        .succeeds()
        .says("Verifying readme");
}

#[test]
fn the_grammar_of_the_readme_shows_its_bugs_to_the_tests_and_to_an_audit() {
    let (_, way) = readme("### 2.", "\n## ").split_once("```abnf\n").unwrap();
    let block = |start| {
        way.split_once(start)
            .unwrap()
            .1
            .split_once("```")
            .unwrap()
            .0
    };
    let project = Project::library("readme_grammar", block("```rust\n"));
    project.write("ticket.abnf", readme("```abnf\n", "```"));
    project.edit("Cargo.toml", "[dependencies]", "[dev-dependencies]");

    // The first line counts the runs, which any change to the audit may move.
    let deviations = block(" runs\n");
    project.tool("audit Ticket").exits(1).says(deviations);
    project.tool("").succeeds();
    project.cargo("test --lib").fails().says(block("```text\n"));

    let regex = format!("regex = {}", readme("\n`regex = ", "`"));
    project.edit("src/lib.rs", r#"from = "ticket.abnf""#, &regex);
    project.tool("").succeeds();
    project.cargo("test --lib").fails().says(block("```text\n"));
}
