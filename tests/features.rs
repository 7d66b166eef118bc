//! Variables, and what else a specification can say, through the derive and every command.

mod support;

use std::sync::LazyLock;

use serde_json::Value;
use support::{Project, Switchable};

static FEATURES: LazyLock<Switchable> = LazyLock::new(|| Switchable::new("features"));

#[test]
fn slips_of_guards_updates_and_acceptance_are_named_under_every_driver_and_observation() {
    for machine in ["step_verdict", "step_states", "feed_steps", "run_verdict"] {
        FEATURES.test(machine, "").succeeds();
        for (bug, report) in [
            (
                "deep",
                "wrong guard: `depth < DEPTH` behaves as `depth < DEPTH + 1`",
            ),
            ("unsealed", "wrong guard: `!sealed` behaves as `true`"),
            ("twice", "wrong update: `depth -= 1` is done twice"),
            ("open", "wrong guard: `depth == 0` behaves as `true`"),
        ] {
            FEATURES
                .test(machine, bug)
                .fails()
                .says(report)
                .never_says("no single fault");
        }
    }
}

#[test]
fn literals_in_a_variant_form_classes_and_an_output_may_use_a_binding() {
    FEATURES.test("frame", "").succeeds();
    for (bug, report) in [
        ("byte", "Idle --Byte(0xC3)--> expected Body, got Idle"),
        (
            "edge",
            "Idle --Credit { units: 10 }--> expected refuse, got Idle",
        ),
        (
            "echo",
            "wrong output: Body --Byte(0x80)--> expected Some(m) if m==n, got Some(129)",
        ),
    ] {
        FEATURES.test("frame", bug).fails().says(report);
    }
    FEATURES
        .summary_of("Frame")
        .says("any value of `Credit(0|10..)` and `Credit(1..=9)` that is not a sample");
}

#[test]
fn a_cell_must_panic_where_a_rule_says_so_and_an_open_cell_is_never_taken() {
    // The code aborts in the open cell, so no run would end with a report.
    FEATURES
        .test("frame", "calm")
        .fails()
        .says("Idle --End--> expected panic, got Idle")
        .says("no panic, where there should be one");
    FEATURES
        .summary_of("Frame")
        .says("the cells that are `unspecified`");
}

#[test]
fn patterns_stand_for_the_states_of_a_nested_enum() {
    FEATURES.test("nested", "").succeeds();
    FEATURES
        .test("nested", "busy")
        .fails()
        .says("Closed --Open--> expected Ready, got Sending");
    FEATURES
        .test("nested", "stray")
        .fails()
        .says("the state should be Ready, but is one that no `is` matches");
}

#[test]
fn checks_are_run_and_counted() {
    FEATURES
        .test("nested", "unsent")
        .fails()
        .says("the `check` of Sending does not hold")
        .says("shrunk word: Open Send\n");
    FEATURES.summary_of("Nested").says("check 2 of 2");
}

#[test]
fn a_kept_word_and_a_long_run_find_what_the_suite_cannot() {
    let run = FEATURES
        .test("nested", "seventeen")
        .fails()
        .says("1 failed");
    run.says("kept_word_1 ... FAILED")
        .says("fails after Open Send*17, though not");
    let run = FEATURES.test("nested", "overflow").fails().says("1 failed");
    run.says("long_runs ... FAILED")
        .says("message: too much was sent\n  word: Open Send*256\n");
    assert!(
        !FEATURES
            .project
            .read("tests/dfa/run_verdict.rs")
            .contains("long_runs")
    );
}

#[test]
fn every_command_understands_variables() {
    let project = Project::copy("counted", "examples/retry");
    project
        .tool("--check")
        .succeeds()
        .says("4 states, 4 inputs, 1 variable");
    let json = |args| serde_json::from_str::<Value>(&project.tool(args).succeeds().stdout).unwrap();
    let (list, suite) = (
        json("list --format json"),
        json("suite Phase --format json"),
    );
    assert_eq!(
        list["machines"][0]["faults"]["total"],
        suite["faults"]["total"]
    );

    project.write("words.txt", &project.tool("suite Phase").succeeds().stdout);
    project.tool("verify Phase words.txt").succeeds();
    project.write(
        "words.txt",
        "Fail Wake Fail Wake Fail Wake Pass\nPass Fail*17",
    );
    let run = project.tool("verify Phase words.txt").exits(1);
    run.says("`retries < 3` behaves as `retries < 4` (src/lib.rs:26); detected by: Fail Wake Fail Wake Fail Wake Fail\n")
        .never_says("behaves as `retries < 2`");

    let graph = project
        .tool("graph Phase --format mermaid")
        .succeeds()
        .stdout;
    assert_eq!(graph.matches("-->").count(), 6, "{graph}");
    project
        .tool("graph Phase")
        .succeeds()
        .says("Fail [retries &lt; 3] / retries += 1")
        .says("Fail [else]");
    project
        .tool("suite Phase --bound")
        .exits(2)
        .says("no lower bound is known");

    let file = project.read("tests/dfa/phase.rs");
    let (header, tests) = file.split_at(file.find("#[test]").unwrap());
    project.write(
        "tests/dfa/phase.rs",
        &format!("{header}{}", tests.replacen("#[test]", "", 1)),
    );
    project.tool("--check").exits(1).says("its tests miss");
}

#[test]
fn a_named_constant_is_part_of_what_a_file_was_written_for() {
    let project = Project::copy("constants", "examples/host-name");
    let words = project.tool("suite HostName").succeeds().stdout;
    assert!(words.lines().count() <= 60, "{words}");

    project.edit("src/lib.rs", "LABEL: usize = 63", "LABEL: usize = 5");
    project
        .cargo("test --lib")
        .fails()
        .says("is stale: a constant of `HostName` has changed");
    project.tool("--check").exits(1).says("is stale");

    project.edit("src/lib.rs", "label = 0..=LABEL", "label = 0..LABEL");
    let run = project.tool("").exits(2);
    run.says(
        "src/lib.rs:22: this rule takes `label` to 5, outside 0..=4, at the end of `b\"0----\"`",
    );
}
