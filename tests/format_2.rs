//! Files of format 2 stay good. `fixtures/format_2` is never edited.

mod support;

use std::fs;
use std::path::Path;

use support::{Project, ROOT, copy_folder};

fn generated(root: &Path) -> String {
    let files = fs::read_dir(root.join("tests/dfa")).unwrap();
    let mut paths: Vec<_> = files.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let texts = paths.iter().map(|path| fs::read_to_string(path).unwrap());
    texts.collect::<String>().replace("\r\n", "\n")
}

#[test]
fn what_this_release_wrote_stays_good() {
    let project = Project::new("frozen_format_2");
    copy_folder(
        &Path::new(ROOT).join("tests/fixtures/format_2"),
        &project.root,
    );
    let frozen = generated(&project.root);
    let fnv1a = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
    assert_eq!(
        frozen.bytes().fold(0xcbf2_9ce4_8422_2325, fnv1a),
        0x445c_1fe9_aa9d_6495,
        "users have files like these; undo the edit, and change the product instead"
    );

    // One test more is the word that `Escapes` keeps.
    let run = project.cargo("test --lib").succeeds().never_says("warning");
    let passed = run.stdout.lines().filter(|line| line.ends_with(" ... ok"));
    assert_eq!(passed.count(), frozen.matches("#[test]").count() + 1);
    project.tool("--check").succeeds();
    project.tool("").succeeds().never_says("Generated");
    assert_eq!(generated(&project.root), frozen);

    project.edit("src/languages.rs", "b\"abc\"", "b\"ac\"");
    project.edit("src/languages.rs", "<= 17", "<= 18");
    project.edit(
        "src/diagrams.rs",
        "(Self::Locked, Action::SoundAlarm)",
        "(Self::Locked, Action::Click)",
    );
    project.edit("src/diagrams.rs", "*tries < LIMIT", "*tries <= LIMIT");
    let run = project.cargo("test --lib").fails();
    for machine in ["marked", "path", "gate", "job"] {
        let mut lines = run.stdout.lines();
        let fails = |line: &str| {
            line.contains(&format!("dfa_tests_{machine}::")) && line.ends_with("FAILED")
        };
        assert!(lines.any(fails), "{machine}:\n{}", run.text());
    }
}
