//! What the first release compiled, wrote and printed stays good.
//!
//! `fixtures/format_1` is never edited. Every generated file and saved suite in it was written by
//! commit 94d057e. `saved/json_keys.txt` has a paragraph for each command: its arguments, its exit
//! code, and the path and type of each value that it printed.

mod support;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;
use support::{Project, ROOT, copy_folder, manifest};

const FRESH: [&str; 5] = ["edition_2018", "flags", "oddities", "options", "spellings"];

fn fixture(part: &str) -> PathBuf {
    Path::new(ROOT).join("tests/fixtures/format_1").join(part)
}

/// The files below a folder, by their path from there, with Unix line ends.
fn files(folder: &Path) -> BTreeMap<String, String> {
    let mut found = BTreeMap::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_name().unwrap().to_str().unwrap();
        if path.is_dir() {
            let inner = files(&path).into_iter();
            found.extend(inner.map(|(file, text)| (format!("{name}/{file}"), text)));
        } else {
            let text = fs::read_to_string(&path).unwrap();
            found.insert(name.into(), text.replace("\r\n", "\n"));
        }
    }
    found
}

/// A workspace of the crates whose files are fresh, beside the saved suites.
fn workspace() -> Project {
    let project = Project::new("frozen");
    copy_folder(&fixture("fresh"), &project.root);
    copy_folder(&fixture("saved"), &project.path("saved"));
    let members = format!("[workspace]\nresolver = \"3\"\nmembers = {FRESH:?}\n");
    project.write("Cargo.toml", &members);
    for member in FRESH {
        let package = manifest(&format!("frozen_{member}"));
        project.write(&format!("{member}/Cargo.toml"), &package);
    }
    project.edit("edition_2018/Cargo.toml", "\"2024\"", "\"2018\"");
    project
}

#[test]
fn the_fixture_is_as_it_was_frozen() {
    let fnv1a = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
    let all: String = files(&fixture(""))
        .iter()
        .map(|(path, text)| format!("{path}\0{text}\0"))
        .collect();
    assert_eq!(
        all.bytes().fold(0xcbf2_9ce4_8422_2325, fnv1a),
        0xe513_c65f_b221_20f4,
        "users have files like these; undo the edit, and change the product instead"
    );
}

/// One test, since the parts share a workspace that is slow to build, and the last edits it.
#[test]
fn what_the_first_release_wrote_stays_good() {
    let project = workspace();
    every_test_runs_and_passes(&project);
    project.tool("--check --workspace").succeeds();
    a_plain_run_leaves_the_files_alone(&project);
    saved_suites_are_complete(&project);
    json_keeps_its_keys(&project);
    wrong_code_fails(&project);
}

fn every_test_runs_and_passes(project: &Project) {
    let frozen = files(&fixture("fresh"));
    let written = frozen.values().flat_map(|text| text.matches("#[test]"));
    let run = project.cargo("test --workspace --lib").succeeds();
    let passed = run.stdout.lines().filter(|line| line.ends_with(" ... ok"));
    assert_eq!(passed.count(), written.count());
}

fn a_plain_run_leaves_the_files_alone(project: &Project) {
    project
        .tool("--workspace")
        .succeeds()
        .never_says("Generated");
    for member in FRESH {
        let folder = format!("{member}/tests");
        let frozen = files(&fixture("fresh").join(&folder));
        assert!(files(&project.path(&folder)) == frozen, "{folder} changed");
    }
}

fn saved_suites_are_complete(project: &Project) {
    for args in [
        "saved/kettle.dot saved/kettle.txt --faults all",
        "saved/kettle.dot saved/kettle.json --extra-states 1",
        "LastDigit saved/last_digit.txt -p frozen_options",
        "Till saved/till.json -p frozen_spellings",
    ] {
        project.tool(&format!("verify {args}")).succeeds();
    }
}

fn json_keeps_its_keys(project: &Project) {
    for paragraph in files(&fixture("saved"))["json_keys.txt"].split("\n\n") {
        let mut lines = paragraph.lines();
        let args = lines.next().unwrap();
        let code = lines.next().unwrap().strip_prefix("exit ").unwrap();
        let run = project.tool(args).exits(code.parse().unwrap());
        let json: Value = serde_json::from_str(&run.stdout).unwrap();
        assert_eq!(json["format"], 1, "{args}");

        let frozen: BTreeSet<_> = lines.map(|line| line.split_once(' ').unwrap()).collect();
        let printed = keys(&json, "");
        let kept: BTreeSet<_> = printed
            .iter()
            .map(|(path, kind)| (path.as_str(), *kind))
            .filter(|(path, _)| frozen.iter().any(|(old, _)| old == path))
            .collect();
        assert_eq!(kept, frozen, "{args}");
    }
}

/// The path and type of a value, and of all that it holds.
fn keys(value: &Value, path: &str) -> Vec<(String, &'static str)> {
    let mut found = Vec::new();
    let kind = match value {
        Value::Null => "null",
        Value::Bool(_) => "boolean",
        Value::Number(_) => "number",
        Value::String(_) => "string",
        Value::Array(items) => {
            for item in items {
                found.extend(keys(item, &format!("{path}[]")));
            }
            "array"
        }
        Value::Object(fields) => {
            for (key, field) in fields {
                found.extend(keys(field, &format!("{path}.{key}")));
            }
            "object"
        }
    };
    found.push((if path.is_empty() { "." } else { path }.into(), kind));
    found
}

fn wrong_code_fails(project: &Project) {
    project.edit("flags/src/lib.rs", "(Self::Low, 30)", "(Self::Off, 30)");
    project
        .cargo("test --lib -p frozen_flags")
        .fails()
        .says("wrong transition: Bright --Dim--> expected Low, got Off");
}

#[test]
fn a_file_that_never_was_complete_still_runs_and_the_check_says_so() {
    let project = Project::copy("frozen_incomplete", "tests/fixtures/format_1/incomplete");
    let right = "(_, Button::Up) =>";
    let wrong = "(Self::Parked, Button::Up) => Some((Self::Lower, 0)), (_, Button::Up) =>";
    project.cargo("test --lib").succeeds().says("1 passed");
    project.tool("--check").exits(1).says("incomplete");

    // The old file misses this fault, and the one that replaces it does not.
    project.edit("src/lib.rs", right, wrong);
    project.cargo("test --lib").succeeds();
    project.tool("").succeeds().says("Generated Lift");
    project
        .cargo("test --lib")
        .fails()
        .says("wrong transition: Parked --Up--> expected Upper, got Lower");
}

/// The record is what the derive of that release left in the test executable of `examples/door`.
#[test]
fn a_project_that_keeps_the_first_release_can_still_be_checked() {
    let input = |name, targets| {
        format!(
            r#"{{"name":"{name}","meaning":null,"pattern":"{name}","samples":1,"targets":[{targets}],"outputs":[null,null,null]}}"#
        )
    };
    let inputs = [
        input("Open", r#"1,"reject","reject""#),
        input("Lock", r#"2,"reject","reject""#),
        input("Close", r#""reject",0,"reject""#),
        input("Unlock", r#""reject","reject",0"#),
    ];
    let record = format!(
        r#"{{"format":1,"version":"0.1.0","ident":"Door","name":"Door","stem":"door","location":"src/lib.rs:1",
        "fingerprint":"1dea8d98b9b209e2","driver":"step","observe":"verdict","algorithm":null,"max_len":null,
        "extra_states":null,"faults":null,"initial":0,"states":[{{"name":"Closed","accepting":true}},
        {{"name":"Opened","accepting":false}},{{"name":"Locked","accepting":false}}],"inputs":[{}]}}"#,
        inputs.join(",")
    );
    let record = format!("\0dfa-faults record {record}\0");
    let source = format!("#[test] fn export() {{ std::hint::black_box({record:?}); }}");
    let project = Project::library("first_release", &source);
    project.write(
        "tests/dfa/door.rs",
        &fs::read_to_string(fixture("door.rs")).unwrap(),
    );

    project
        .tool("--check")
        .succeeds()
        .says("Fresh Door: 3 states, 4 inputs, 36 of 36 faults");
    project.tool("").succeeds();
    project
        .tool("--force")
        .exits(2)
        .says("`cargo update dfa-faults`");
}
