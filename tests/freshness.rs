//! The life of a generated file: written, left alone, gone stale, edited, orphaned.

mod support;

use std::fs;

use support::Project;

const FILE: &str = "tests/dfa/door.rs";
const SOURCE: &str = "src/lib.rs";

/// The door example, with its committed tests.
fn door(name: &str) -> Project {
    Project::copy(name, "examples/door")
}

const SWITCH: &str = "
#[cfg(test)]
#[derive(dfa_faults::Dfa)]
#[dfa(input = u8, run = |bytes| bytes.len() % 2 == 1)]
enum Switch { #[dfa(initial, on(_ => On))] Off, #[dfa(accept, on(_ => Off))] On }";

#[test]
fn a_missing_file_fails_cargo_test_until_it_is_written_or_restored() {
    let project = door("missing");
    let committed = project.read(FILE);
    fs::remove_dir_all(project.path("tests")).unwrap();
    project.cargo("build").succeeds();
    project
        .tool("--check")
        .exits(1)
        .says("tests/dfa/door.rs is missing");
    project.tool("list").succeeds().says("missing");
    assert!(!project.path("tests").exists());
    project
        .cargo("test --lib")
        .fails()
        .says("run `cargo dfa-tests`");

    project.write(FILE, &committed);
    project
        .cargo("test --lib")
        .succeeds()
        .says("dfa_tests_door::");
    fs::remove_file(project.path(FILE)).unwrap();
    project
        .cargo("test --lib")
        .fails()
        .says("run `cargo dfa-tests`");

    project
        .tool("")
        .succeeds()
        .says("Door: 3 states, 4 inputs, 36 of 36 faults detected by");
    project.cargo("test --lib").succeeds();
    project.tool("--check").succeeds();
}

#[test]
fn a_stale_file_fails_cargo_test_and_a_renamed_input_does_not_block_regeneration() {
    let project = door("stale");
    project.edit(SOURCE, "Unlock", "Release");
    project.edit(SOURCE, "Opened", "Ajar");
    project
        .cargo("test --lib")
        .fails()
        .says("is stale")
        .says("run `cargo dfa-tests`");
    project.tool("--check").exits(1).says("is stale");
    project.tool("").succeeds();
    assert!(project.read(FILE).contains("Release"));
    project.cargo("test --lib").succeeds();

    for (old, new) in [
        ("on(_ => reject)", "on(_ => refuse)"),
        ("input = Event", "input = Event, faults = all"),
    ] {
        project.edit(SOURCE, old, new);
        project.tool("--check").exits(1).says("is stale");
        project.edit(SOURCE, new, old);
    }
}

#[test]
fn a_miswired_arm_fails_with_its_rule() {
    let project = door("miswired");
    project.edit(
        SOURCE,
        "Event::Unlock) => Some(Self::Closed)",
        "Event::Unlock) => Some(Self::Opened)",
    );
    let line = 1 + project
        .read(SOURCE)
        .lines()
        .position(|line| line.contains("on(Unlock"))
        .unwrap();
    project
        .cargo("test --lib")
        .fails()
        .says("panicked at ")
        .says("tests/dfa/door.rs:")
        .says(&format!(
            "wrong transition: Locked --Unlock--> expected Closed, got Opened\n  \
         rule: src/lib.rs:{line}\n  shortest word: Lock Unlock\n"
        ));
}

#[test]
fn a_file_of_format_1_stays_good_however_the_source_and_the_file_are_laid_out() {
    let project = door("format_1");
    let old = include_str!("fixtures/format_1/door.rs").replace('\n', "\r\n");
    project.write(FILE, &old);
    project.edit(
        SOURCE,
        "Open => Opened, Lock => Locked",
        "Event::Lock => Self::Locked,\n\n Open=>Opened,",
    );
    project
        .cargo("test --lib")
        .succeeds()
        .says("dfa_tests_door::");
    project.tool("--check").succeeds();
    project
        .tool("")
        .succeeds()
        .says("Fresh Door: 3 states")
        .never_says("Generated");
    assert_eq!(project.read(FILE), old);

    project.tool("--force").succeeds().says("Generated");
    let forced = project.read(FILE);
    assert_ne!(forced, old);
    project.tool("--force").succeeds().says("Unchanged");
    assert_eq!(project.read(FILE), forced);
}

#[test]
fn a_test_that_no_longer_runs_makes_the_file_incomplete_and_is_restored() {
    let project = door("edited");
    project.tool("--force").succeeds();
    let whole = project.read(FILE);
    // The very last test is that of long runs, which is no part of the suite.
    let suite = &whole[..whole.rfind("#[test]").unwrap()];
    let (kept, last) = suite.split_at(suite.rfind("#[test]").unwrap());
    let (call, other) = if last.contains("accepts") {
        ("accepts", "rejects")
    } else {
        ("rejects", "accepts")
    };
    let edits = [
        String::new(),
        format!("/* {last} */"),
        format!("#[ignore]\n{last}"),
        format!("#[cfg(any())]\n{last}"),
        format!("#[should_panic]\n{last}"),
        last.replace("#[test]", ""),
        last.replace(call, &format!("return; {call}")),
        last.replace(call, &format!("#[cfg(any())] {call}")),
        last.replace(call, other),
        last.replace("(\"", "(\"Knock "),
        format!("{last}{last}"),
        format!("<<<<<<< ours\n{last}"),
    ];
    for edit in edits {
        project.write(FILE, &format!("{kept}{edit}"));
        project
            .tool("--check")
            .exits(1)
            .says("door.rs is incomplete");
    }
    project.tool("").succeeds();
    assert_eq!(project.read(FILE), whole);

    project.write(FILE, &format!("{kept}{}", last.replace(call, other)));
    project
        .cargo("test --lib")
        .fails()
        .says("this test was edited")
        .never_says("wrong transition");
}

#[test]
fn flags_add_to_the_guarantee_and_check_holds_the_file_to_it() {
    let project = door("flags");
    let plain = project.read(FILE);
    project
        .tool("--check --extra-states 1")
        .exits(1)
        .says("incomplete");
    project
        .tool("--observe steps")
        .exits(2)
        .says("#[dfa(observe = ...)]");
    project.tool("--faults initial --extra-states 1").succeeds();
    let strong = project.read(FILE);
    assert!(strong.contains("at most 4 states"), "{strong}");
    project.cargo("test --lib").succeeds();
    project.tool("--check").succeeds();

    let header = &strong[..strong.find("#[test]").unwrap()];
    project.write(
        FILE,
        &format!("{header}{}", &plain[plain.find("#[test]").unwrap()..]),
    );
    project.tool("--check").exits(1).says("incomplete");

    project.tool("--algorithm paper").succeeds();
    project.tool("--check").succeeds();
}

#[test]
fn attributes_choose_the_suite_and_the_header_states_its_guarantee() {
    let project = door("options");
    project.edit(
        SOURCE,
        "input = Event",
        "input = Event, faults = [transition, initial], max_len = 5",
    );
    project.tool("").succeeds();
    assert!(
        project
            .read(FILE)
            .contains("any single wrong transition or wrong initial state")
    );
    let words = project.tool("suite Door").succeeds().stdout;
    assert!(
        words.lines().all(|word| word.split(' ').count() <= 5),
        "{words}"
    );

    project.edit(SOURCE, "max_len = 5", "algorithm = roman");
    project.edit(SOURCE, "faults = [transition, initial], ", "");
    project
        .tool("suite door --format json")
        .succeeds()
        .says(r#""algorithm": "roman""#);
    project
        .tool("suite Dor")
        .exits(2)
        .says("the nearest is `Door`");
}

#[test]
fn an_orphan_is_removed_but_the_files_of_others_are_never_touched() {
    let project = door("orphan");
    let source = project.read(SOURCE);
    project.append(SOURCE, SWITCH);
    project.write("tests/dfa/switch.rs", "// Mine.\n");
    project.write("tests/dfa/notes.rs", "// Mine too.\n");
    project
        .tool("--force")
        .exits(2)
        .says("tests/dfa/switch.rs was not generated");
    assert_eq!(project.read("tests/dfa/switch.rs"), "// Mine.\n");
    project.cargo("test --lib").fails().says("move it");

    fs::remove_file(project.path("tests/dfa/switch.rs")).unwrap();
    project.tool("").succeeds();
    project.write(
        SOURCE,
        &format!("{source}\n/// No machine.\npub enum Switch {{}}"),
    );
    project
        .tool("--check")
        .exits(1)
        .says("switch.rs is orphaned");
    project.tool("").succeeds().says("Removed");
    assert!(!project.path("tests/dfa/switch.rs").exists());
    assert_eq!(project.read("tests/dfa/notes.rs"), "// Mine too.\n");
    project.tool("--check").succeeds();
}

#[test]
fn a_failure_leaves_the_old_tests_as_they_were() {
    let project = door("failure");
    let old = project.read(FILE);
    project.edit(SOURCE, "Unlock", "Release");
    let source = project.read(SOURCE);

    project.append(SOURCE, "fn broken() -> u8 { () }");
    project
        .tool("")
        .fails()
        .says("mismatched types")
        .says("src/lib.rs:");

    project.write(SOURCE, &(source.clone() + &SWITCH.replace("accept, ", "")));
    project
        .tool("")
        .exits(2)
        .says("no fault of `Switch` can be detected");

    project.write(SOURCE, &(source + SWITCH));
    fs::create_dir(project.path("tests/dfa/switch.rs")).unwrap();
    project.tool("").fails().says("tests/dfa/switch.rs");

    assert_eq!(project.read(FILE), old);
    assert_eq!(fs::read_dir(project.path("tests/dfa")).unwrap().count(), 2);

    fs::remove_dir_all(project.path("tests/dfa")).unwrap();
    project.write("tests/dfa", "");
    project
        .tool("")
        .fails()
        .says("cannot write tests/dfa/door.rs");
}

#[test]
fn two_runs_at_once_write_what_one_would() {
    let project = door("race");
    project.tool("--force").succeeds();
    let alone = project.read(FILE);
    fs::remove_dir_all(project.path("tests")).unwrap();
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| project.tool("--force").succeeds());
        }
    });
    assert_eq!(project.read(FILE), alone);
    assert_eq!(fs::read_dir(project.path("tests/dfa")).unwrap().count(), 1);
}

#[test]
fn a_run_that_is_killed_during_the_search_leaves_the_old_tests_whole() {
    use std::io::{BufRead, BufReader};

    let project = door("killed");
    let old = project.read(FILE);
    project.edit(SOURCE, "Unlock", "Release");
    // This machine comes after the door, and takes long enough to be interrupted.
    let states: String = (1..300)
        .map(|i| {
            format!(
                "#[dfa(on(0 => S{}, _ => S{}))] S{i},",
                (i + 1) % 300,
                i * 7 % 300
            )
        })
        .collect();
    let head = "#[derive(Dfa)] #[dfa(input = u8, run = |_| true)] enum Slow";
    project.append(
        SOURCE,
        &format!("{head} {{ #[dfa(initial, accept, on(_ => S1))] S0, {states} }}"),
    );

    let mut command = project.command(support::tool());
    let mut child = command
        .args(["--effort", "high"])
        .stderr(std::process::Stdio::piped())
        .spawn()
        .unwrap();
    let mut lines = BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(lines.any(|line| line.unwrap().contains("Generated Door")));
    child.kill().unwrap();
    assert!(!child.wait().unwrap().success());
    assert_eq!(project.read(FILE), old);
    assert_eq!(fs::read_dir(project.path("tests/dfa")).unwrap().count(), 1);
}
