//! The committed tests of the examples, run on releases that had a bug.

mod support;

use support::{Project, Run};

/// Selects the generated tests.
const GENERATED: &str = "dfa_tests_";

/// A copy of an example, to be tested with any release of a dependency.
struct Trial {
    project: Project,
    manifest: String,
}

impl Trial {
    /// `dependencies` ends with the name of the crate whose release varies.
    fn new(example: &str, dependencies: &str) -> Self {
        let name = format!("shipped-{example}");
        let project = Project::copy(&name, &format!("examples/{example}"));
        let manifest = project.read("Cargo.toml") + dependencies;
        Self { project, manifest }
    }

    /// Adds a hand-written test named `probe`.
    fn probe(&self, condition: &str) {
        let test = format!("#[test] fn probe() {{ assert!({condition}); }}");
        self.project.append("src/lib.rs", &test);
    }

    fn test(&self, release: &str, filter: &str) -> Run {
        let manifest = format!("{} = \"={release}\"\n", self.manifest);
        self.project.write("Cargo.toml", &manifest);
        self.project.cargo(&format!("test --lib {filter}"))
    }

    #[track_caller]
    fn passes(&self, release: &str, filter: &str) {
        let run = self.test(release, filter);
        run.succeeds().never_says("running 0 tests");
    }

    #[track_caller]
    fn fails(&self, release: &str, filter: &str) -> Run {
        let run = self.test(release, filter);
        run.fails().says("test result: FAILED")
    }
}

#[test]
fn json_comments_is_caught_missing_the_end_of_a_comment() {
    let trial = Trial::new("comments", "json_comments");
    trial
        .fails("0.2.1", GENERATED)
        .says("wrong transition: Star --b'*'--> expected Star, got Block")
        .says(r#"shortest word: b"/***/""#);
    trial.passes("0.2.2", GENERATED);
}

#[test]
fn httparse_is_caught_taking_delimiters_in_a_method() {
    let trial = Trial::new("request-line", "httparse");
    trial.probe(r#"Request::new(&mut []).parse(b"G(T / HTTP/1.1\r\n\r\n").is_err()"#);
    trial.fails("1.9.5", "probe");
    trial
        .fails("1.9.5", GENERATED)
        .says("no single fault explains")
        .says("no error, where there should be one");
    trial.passes("1.10.0", "");
}

#[test]
fn semver_is_caught_only_by_the_machine_that_starts_behind_an_operator() {
    let trial = Trial::new("version-req", "semver");
    let compare = || {
        trial
            .fails("1.0.0-rc.1", "dfa_tests_operand")
            .says(r#"Dot="." Star="*" Dot="." Digit"#)
            .says("it should be rejected, but is accepted");
        // Beside `Requirement` the bug is three states more, which neither suite promises to
        // detect. Should one do so by luck, docs/examples.md has to say that.
        trial.passes("1.0.0-rc.1", "dfa_tests_requirement");
        trial.passes("1.0.0", GENERATED);
    };
    compare();
    for file in ["src/operand.rs", "src/requirement.rs"] {
        let project = &trial.project;
        project.edit(file, "run = ", "extra_states = 1, run = ");
    }
    trial.project.tool("").succeeds();
    compare();
}

#[test]
fn serde_json_hides_a_bug_behind_twenty_digits() {
    let trial = Trial::new("json-number", "serde = \"1\"\nserde_json");
    // The bug is in the conversion, which `IgnoredAny` skips.
    trial.project.edit(
        "src/lib.rs",
        "serde_json::from_slice::<IgnoredAny>(text).is_ok()",
        r#"match serde_json::from_slice::<f64>(text) {
            Err(error) if error.to_string().contains("out of range") => {
                serde_json::from_slice::<IgnoredAny>(text).is_ok()
            }
            number => number.is_ok(),
        }"#,
    );
    trial.probe(r#"!is_number(b"18446744073709551616.")"#);
    trial.fails("1.0.88", "probe");
    trial.passes("1.0.88", GENERATED);
}

#[test]
fn tungstenite_is_caught_by_the_strict_reading_of_when_to_pong() {
    let dependencies = "tungstenite.default-features = false\ntungstenite.version";
    let trial = Trial::new("websocket", dependencies);
    trial.passes("0.30.0", GENERATED);
    trial.project.edit("src/lib.rs", " | [Delivered(Ping)]", "");
    trial.project.tool("").succeeds();
    trial.fails("0.30.0", GENERATED).says(
        "wrong output: CloseSent --Receive(Ping)--> \
         expected [Delivered(Ping), Sent(Pong)], got [Delivered(Ping)]",
    );
}

#[test]
fn vte_is_caught_panicking_on_long_parameters_though_no_counter_is_declared() {
    let mut trial = Trial::new("terminal", "vte");
    trial
        .fails("0.3.0", GENERATED)
        .says(r#"it panics after 20 rounds of b"1" from state Parameters"#)
        .says(r#"word: b"\x1b[" b"1"*20"#)
        .says("1 failed");
    trial.passes("0.3.3", GENERATED);

    // The test stops at the first panic, so the second shows only where numbers wrap.
    let wrapping = "[profile.dev.package.vte]\noverflow-checks = false\n";
    trial.manifest.insert_str(0, wrapping);
    trial
        .fails("0.3.0", GENERATED)
        .says(r#"it panics after 17 rounds of b";" from state Parameters"#)
        .says(r#"word: b"\x1b[" b";"*17"#)
        .says("1 failed");
}
