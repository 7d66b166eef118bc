//! When the command runs the user's code, that code finds what it would under `cargo test`.

use crate::support::{Project, host, manifest};

/// The lamp only ever goes on if every part of its surroundings is right.
const LAMP: &str = r#"
#[cfg(test)]
#[derive(dfa_faults::Dfa, Clone, Copy)]
#[dfa(input = bool, inputs(true, false), step = |_, on| if on && is_at_home() { Lamp::On } else { Lamp::Off })]
enum Lamp { #[dfa(initial)] Off, On }

#[cfg(test)]
fn is_at_home() -> bool {
    let has = |key, value| std::env::var(key).is_ok_and(|found| found == value);
    std::path::Path::new("here").exists()
        && has("CARGO_MANIFEST_DIR", env!("CARGO_MANIFEST_DIR"))
        && has("CARGO_PKG_DESCRIPTION", "it's `odd`!\n$HOME \\ \"é\"")
        && has("FROM_CONFIG", "a b=c")
        && has("FROM_SCRIPT", "yes")
        && (cfg!(windows) || has("FROM_RUNNER", "yes"))
}"#;

#[test]
fn the_code_runs_in_its_folder_with_its_variables_and_runner_and_no_sibling_runs() {
    let project = Project::new("launched");
    project.write(
        "Cargo.toml",
        "[workspace]\nmembers = [\"the lamp\", \"other\"]\nresolver = \"3\"",
    );
    let description = r#"description = "it's `odd`!\n$HOME \\ \"é\"""#;
    let lamp = manifest("launched").replace("[package]", &format!("[package]\n{description}"));
    project.write("the lamp/Cargo.toml", &lamp);
    project.write("the lamp/src/lib.rs", LAMP);
    project.write("the lamp/here", "");
    project.write(
        "the lamp/build.rs",
        "fn main() { println!(\"cargo::rustc-env=FROM_SCRIPT=yes\"); }",
    );
    project.write(
        "other/Cargo.toml",
        &(manifest("launched_other") + "[lib]\nharness = false"),
    );
    project.write(
        "other/src/lib.rs",
        "pub fn main() { std::fs::write(\"ran\", \"\").unwrap(); }",
    );
    project.write(".cargo/config.toml", "[env]\nFROM_CONFIG = \"a b=c\"\n");
    if cfg!(unix) {
        let runner = format!("[target.{}]\nrunner = \"env FROM_RUNNER=yes\"", host());
        project.append(".cargo/config.toml", &runner);
    }
    project.tool("infer Lamp").succeeds().says("true => On");
    assert!(!project.path("other/ran").exists());
}

#[cfg(unix)]
#[test]
fn the_code_is_started_without_cargo() {
    use std::os::unix::fs::PermissionsExt;

    use crate::support::{Run, tool};

    let source = LAMP.replace("on && is_at_home()", "on");
    let project = Project::library("direct", &source);
    let script = format!(
        "#!/bin/sh\necho \"$*\" >> calls\nexec '{}' \"$@\"\n",
        env!("CARGO")
    );
    project.write("cargo.sh", &script);
    let cargo = project.path("cargo.sh");
    std::fs::set_permissions(&cargo, PermissionsExt::from_mode(0o755)).unwrap();
    let mut command = project.command(tool());
    let run = Run::of(command.env("CARGO", cargo).args(["infer", "Lamp"]));
    run.succeeds().says("true => On");

    let calls = project.read("calls");
    let runs = calls
        .lines()
        .filter_map(|call| Some(call.split_once(" -- ")?.1));
    assert_eq!(runs.collect::<Vec<_>>(), ["--list"], "{calls}");
}
