//! The places where a guarantee is easily false, or a right rule easily blamed.

mod support;

use std::sync::LazyLock;

use support::{Project, Run, Switchable};

static CASES: LazyLock<Switchable> = LazyLock::new(|| Switchable::new("cases"));

#[test]
fn a_wildcard_output_does_not_merge_two_outputs_that_differ() {
    for (machine, name) in [("literals", "Literals"), ("guards", "Guards")] {
        CASES.test(machine, "").succeeds();
        CASES.summary_of(name).never_says("no word tells");
        for level in [0, 7, -7] {
            for (key, wrong) in [(0, -7), (1, 7)] {
                CASES
                    .test(machine, &format!("{level} {key} {wrong}"))
                    .fails();
            }
        }
    }
}

#[test]
fn where_the_derive_cannot_compare_outputs_the_summary_says_that_it_is_not_sure() {
    CASES.test("opaque", "").succeeds();
    CASES
        .summary_of("Opaque")
        .says("cannot be sure to tell apart `High` and `Low`")
        .never_says("no word tells")
        .never_says("cannot be detected");
    assert!(
        CASES
            .header_of("opaque")
            .contains("Not covered: a fault that only changes an output")
    );
}

#[test]
fn a_cell_that_should_be_silent_fails_on_an_output_that_no_rule_names() {
    for machine in ["silent_bare", "silent_some", "silent_ok", "silent_step"] {
        CASES.test(machine, "").succeeds();
        CASES
            .test(machine, "noise")
            .fails()
            .says("Only --false--> expected no output, got")
            .says("buzz");
    }
}

#[test]
fn a_sample_that_the_derive_misjudges_by_its_spelling_is_named_with_the_fix() {
    for (machine, message) in [
        (
            "constant_in_pattern",
            "the sample `Cash(20)` matches the pattern `Cash(TOLL)`",
        ),
        (
            "constant_in_sample",
            "the sample `Cash(TOLL)` matches the pattern `Cash(20)`",
        ),
        (
            "bits_in_sample",
            "the sample `Cash(20|1)` does not match the pattern `Cash(20)`",
        ),
    ] {
        let run = CASES
            .test(machine, "")
            .fails()
            .says(message)
            .says("cannot compare the two");
        run.says("spell each value the same way")
            .never_says("wrong transition");
    }
    CASES.test("unequal_constants", "").succeeds();
}

#[test]
fn the_summary_and_the_header_say_what_no_test_feeds() {
    for (name, machine, gap) in [
        (
            "OneSample",
            "one_sample",
            "any value of `Pin` that is not a sample",
        ),
        (
            "Computed",
            "computed",
            "any value of `Data` that is not a sample",
        ),
        (
            "Computed",
            "computed",
            "any variant or value of `Frame` that belongs to no input",
        ),
        ("Computed", "computed", "no input is named after `Abort`"),
    ] {
        CASES.test(machine, "").succeeds();
        CASES.summary_of(name).says(gap);
        assert!(
            CASES.header_of(machine).contains(gap),
            "{}",
            CASES.header_of(machine)
        );
    }
    CASES.summary_of("Phone").never_says("Not covered");
}

#[test]
fn a_cell_that_was_seen_to_be_right_is_not_blamed() {
    CASES.test("phone", "").succeeds();
    CASES
        .test("phone", "rung")
        .fails()
        .says("Calling --Answer--> fails after Dial Ring, though not like that after Dial\n")
        .never_says("--Ring-->")
        .never_says("wrong transition");
}

#[test]
fn code_with_a_hidden_state_is_only_said_to_behave_as_if_it_had_a_fault() {
    CASES.test("lines", "").succeeds();
    let run = CASES.test("lines", "twins").fails();
    run.says("behaves as if it has this fault:\nwrong transition: Free --Ring--> expected Incoming, got Outgoing");
}

#[test]
fn no_stray_variable_turns_the_tests_off() {
    let project = Project::copy("stray", "examples/door");
    project.edit(
        "src/lib.rs",
        "Event::Unlock) => Some(Self::Closed)",
        "Event::Unlock) => None",
    );
    for value in ["0", "1", "infer Door"] {
        let mut cargo = project.command(env!("CARGO"));
        Run::of(
            cargo
                .args(["test", "--lib"])
                .env("DFA_FAULTS_EXPORT", value),
        )
        .fails()
        .says("wrong transition");
    }
}

#[test]
fn a_renamed_dependency_needs_no_key() {
    let project = Project::copy("renamed_plainly", "examples/door");
    project.edit(
        "Cargo.toml",
        "dfa-faults = {",
        "checks = { package = \"dfa-faults\",",
    );
    project.edit("src/lib.rs", "dfa_faults::", "checks::");
    project.tool("--check").succeeds();
    project
        .cargo("test --lib")
        .succeeds()
        .says("dfa_tests_door::");
}

#[test]
fn a_test_build_without_the_harness_warns_that_no_test_runs() {
    let project = Project::copy("harnessless", "examples/door");
    project.append("Cargo.toml", "[lib]\nharness = false");
    project.append("src/lib.rs", "#[cfg(test)] fn main() {}");
    project
        .cargo("test --lib")
        .says("the tests of `Door` never run, since this target has `harness = false`");
}
