//! Each mistake in the attributes is one compile error that says what to write.

mod support;

use support::Project;

#[test]
fn mistakes_that_need_no_types_fail_every_build() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}

/// These need the types of the user's code, which the derive sees only under `cfg(test)`. Each
/// file starts with a comment that holds a part of its error, and marks the guilty line.
#[test]
fn mistakes_in_types_fail_the_test_build() {
    let project = Project::new("mistakes");
    for entry in std::fs::read_dir(format!("{}/tests/ui/types", support::ROOT)).unwrap() {
        let source = std::fs::read_to_string(entry.unwrap().path()).unwrap();
        let message = source.lines().next().unwrap().trim_start_matches("// ");
        let line = 1 + source
            .lines()
            .position(|line| line.ends_with("// here"))
            .unwrap();
        project.write("src/lib.rs", &source);
        let run = project
            .tool("")
            .fails()
            .says(message)
            .says("due to 1 previous error");
        let mut error = run
            .stderr
            .lines()
            .skip_while(|line| !line.starts_with("error"));
        let place = error.nth(1).unwrap();
        assert!(
            place.contains(&format!("--> src/lib.rs:{line}:")),
            "{}",
            run.stderr
        );
    }
}

/// The input type may exist only in test builds, so only those can check it. Trybuild makes none,
/// so this test runs itself again with a compiler that sets `cfg(test)`.
#[test]
#[cfg(unix)]
fn inputs_that_no_sample_stands_for_fail_the_test_build() {
    use std::os::unix::fs::PermissionsExt;
    use std::{env, fs, process::Command};

    let wrapper = concat!(env!("CARGO_TARGET_TMPDIR"), "/rustc-with-cfg-test");
    if env::var_os("RUSTC_WORKSPACE_WRAPPER").is_some_and(|set| set == wrapper) {
        return trybuild::TestCases::new().compile_fail("tests/ui/inputs/*.rs");
    }
    let script =
        "#!/bin/sh\nDFA_FAULTS_EXPORT='set by cargo-dfa-tests: export' exec \"$@\" --cfg test\n";
    fs::write(wrapper, script).unwrap();
    fs::set_permissions(wrapper, fs::Permissions::from_mode(0o755)).unwrap();
    let mut again = Command::new(env::current_exe().unwrap());
    again
        .arg("inputs_that_no_sample_stands_for")
        .env("RUSTC_WORKSPACE_WRAPPER", wrapper);
    support::Run::of(&mut again).succeeds().says("1 passed");
}
