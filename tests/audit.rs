//! `cargo dfa-tests audit` lists each way in which code leaves its specification.

mod support;

use serde_json::Value;
use support::Project;

/// Each deviation that a quick audit finds, as its values under these keys.
fn audit(project: &Project, name: &str, keys: &str) -> Vec<String> {
    deviations(project, &format!("{name} --effort low"), keys)
}

fn deviations(project: &Project, arguments: &str, keys: &str) -> Vec<String> {
    let run = project.tool(&format!("audit {arguments} --format json"));
    let report: Value = serde_json::from_str(&run.exits(1).stdout).unwrap();
    let line = |deviation: &Value| {
        let values = keys.split(' ').map(|key| match &deviation[key] {
            Value::String(text) => text.clone(),
            other => other.to_string(),
        });
        values.collect::<Vec<_>>().join(" ")
    };
    report["deviations"]
        .as_array()
        .unwrap()
        .iter()
        .map(line)
        .collect()
}

#[test]
fn a_wrong_arm_and_a_hidden_counter_are_listed_once_each_and_mended_code_passes() {
    let project = Project::copy("audit-ticket", "tests/fixtures/deviant");
    let first = project.tool("audit Ticket --effort low").exits(1).stdout;
    let (title, list) = first.split_once('\n').unwrap();
    assert!(
        title.starts_with("2 deviations from `Ticket`, after "),
        "{first}"
    );
    assert_eq!(
        list,
        r##"  1. Hash --'x'..='y'--> expected reject, got Digits    src/lib.rs:8
     "#x" should be rejected, but is accepted
     if the code is right, write: 'x'..='y' => Digits
  2. Digits remembers how often it has taken '0'..='9'  src/lib.rs:14
     "#" "9"*20 should be accepted, but is rejected; 19 are fine
"##
    );
    assert_eq!(project.tool("audit Ticket --effort low").stdout, first);
    let picture = project.tool("audit Ticket --effort low --format dot");
    picture.exits(1).says("(1) 'x'..='y'").says("differs at 20");

    project.edit("src/lib.rs", "'9' => Digits", "'9' | 'x'..='y' => Digits");
    project.edit(
        "src/lib.rs",
        "digits.parse::<u64>().is_ok()",
        "!digits.is_empty()",
    );
    let run = project.tool("audit Ticket --effort low").succeeds();
    run.says("no deviation from `Ticket`").says("Proved");
}

#[test]
fn code_that_prints_panics_exits_and_hangs_is_audited_to_the_end() {
    let project = Project::copy("audit-deck", "tests/fixtures/deviant");
    let run = project.tool("audit Deck --effort low").exits(1);
    run.says("5 deviations")
        .says("Playing --Play--> expected Playing, got Idle")
        .says("Play Eject should emit Sound::Click, but emits Sound::Buzz")
        .says("write: Eject => Playing / Sound::Buzz")
        .says("Eject Play panics with `the tray is open`")
        .says("Eject Stop ends the process (")
        .says("Open --Seek--> hangs")
        .says("the code prints `whirr` on Eject");
}

#[test]
#[cfg(unix)]
fn an_interrupted_audit_says_what_it_has_found_and_leaves_no_process() {
    use std::process::{Command, Stdio};

    let project = Project::copy("audit-interrupted", "tests/fixtures/deviant");
    let mut command = project.command(support::tool());
    let command = command.args(["audit", "Deck"]).stderr(Stdio::piped());
    let mut audit = command.stdout(Stdio::piped()).spawn().unwrap();
    let hanging = loop {
        assert!(audit.try_wait().unwrap().is_none());
        match std::fs::read_to_string(project.path("hanging")) {
            Ok(id) if !id.is_empty() => break id,
            _ => std::thread::sleep(std::time::Duration::from_millis(20)),
        }
    };
    let signal = |signal: &str, id: &str| {
        let mut kill = Command::new("sh");
        let kill = kill.args(["-c", &format!("kill {signal} {id}")]);
        kill.output().unwrap().status.success()
    };
    assert!(signal("-INT", &audit.id().to_string()));
    let output = audit.wait_with_output().unwrap();
    assert!(String::from_utf8_lossy(&output.stdout).contains("Eject Stop ends the process"));
    assert!(String::from_utf8_lossy(&output.stderr).contains("interrupted"));
    assert!(!signal("-0", &hanging));
}

#[test]
fn a_slip_in_a_rule_with_variables_is_named() {
    let project = Project::copy("audit-login", "tests/fixtures/deviant");
    let found = audit(&project, "Login", "kind state description");
    let [only] = &found[..] else {
        panic!("{found:?}")
    };
    assert!(
        only.starts_with("count Asking `tries < 3` behaves as `tries < 4`"),
        "{only}"
    );
}

#[test]
fn both_bugs_of_the_chunk_size_of_httparse_are_listed_apart() {
    let project = Project::copy("audit-chunk", "tests/fixtures/chunk");
    project.append("Cargo.toml", "httparse = \"=1.10.1\"");
    assert_eq!(
        audit(&project, "Chunk", "kind state got threshold text"),
        [
            "initial Start Size null \r\n",
            "count Size null 17 00000000000000000\r\n",
            "transition Extension Extension null 0;\n\r\n",
        ]
    );
}

#[test]
fn a_failing_test_keeps_to_its_own_bug_and_names_the_audit() {
    let project = Project::copy("audit-shrunk", "tests/fixtures/chunk");
    project.append("Cargo.toml", "httparse = \"=1.10.1\"");
    let kept = r##"keep = [r#"b"1a ;x\ny\r\n""#], run = "##;
    project.edit("src/lib.rs", "run = ", kept);
    project.tool("").succeeds();
    let run = project.cargo("test --lib kept_word").fails();
    run.says(r#";\n\r\n""#)
        .never_says(r#"b"\r\n""#)
        .says("it should be rejected, but is accepted")
        .says("`cargo dfa-tests audit Chunk`");
}

#[test]
fn the_panics_of_vte_are_found_with_their_thresholds() {
    let project = Project::copy("audit-terminal", "examples/terminal");
    project.append("Cargo.toml", "vte = \"=0.3.0\"");
    let found = deviations(&project, "Terminal", "kind threshold text");
    let [separators, digits] = found.as_slice() else {
        panic!("{found:?}");
    };
    assert_eq!(*separators, format!("panic 17 \x1b[{}", ";".repeat(17)));
    let number = digits.strip_prefix("panic 20 \x1b[").expect(digits);
    assert!(number.parse::<u128>().unwrap() > i64::MAX.unsigned_abs().into());
}

#[test]
fn the_twenty_nines_of_serde_json_are_found() {
    let project = Project::copy("audit-number", "examples/json-number");
    project.append("Cargo.toml", "serde = \"1\"\nserde_json = \"=1.0.88\"");
    // The bug is in the conversion, which `IgnoredAny` skips.
    project.edit(
        "src/lib.rs",
        "serde_json::from_slice::<IgnoredAny>(text).is_ok()",
        r#"serde_json::from_slice::<f64>(text).map_or_else(
            |error| error.to_string().contains("out of range")
                && serde_json::from_slice::<IgnoredAny>(text).is_ok(),
            |_| true,
        )"#,
    );
    assert_eq!(
        audit(&project, "Number", "kind state threshold text"),
        [format!("count Integer 20 {}.", "9".repeat(20))]
    );
}

#[test]
fn machines_without_tests_need_no_file_and_are_all_audited_with_one_build() {
    let source = r#"#![deny(warnings)]
        #[derive(dfa_faults::Dfa)]
        #[dfa(regex = "[0-9]", run = |text| text.len() == 1, tests = false)]
        pub struct Digit;

        #[derive(dfa_faults::Dfa)]
        #[dfa(input = u8, run = <[u8]>::is_empty, tests = false, on(_ => reject))]
        pub enum Empty { #[dfa(initial, accept)] Start }
    "#;
    let project = Project::library("audit-only", source);
    project.cargo("test --lib").succeeds().says(" 0 tests");
    for line in ["", "--check"] {
        let run = project.tool(line).succeeds();
        run.says("Skipped `Digit` and `Empty`, with `tests = false`");
    }
    assert!(!project.path("tests").exists());
    project.tool("list").succeeds().says(" off ");

    let run = project.tool("audit --effort low").exits(1);
    let (_, audits) = run.stderr.split_once("Auditing").unwrap();
    assert!(!audits.contains("Compiling"), "{audits}");
    run.says("1 deviation from `Digit`")
        .says("no deviation from `Empty`")
        .says("Audited 2 machines, and 1 did not pass: `Digit`")
        // Nobody can write a rule into an expression.
        .never_says("write:");

    project.edit("src/lib.rs", "== 1, tests = false", "== 1");
    project.tool("").succeeds();
    project.cargo("test --lib").fails();
    project.edit("src/lib.rs", "== 1", "== 1, tests = false");
    let run = project.tool("").succeeds();
    run.says("digit.rs is not used, since `Digit` has `tests = false`");
    project.cargo("test --lib").succeeds();
}
