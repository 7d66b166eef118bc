//! Puts each kind of slip into the code of the examples that count, behind a switch, and reads what
//! their committed tests say.

mod support;

use std::path::Path;

use support::{Project, Run};

/// Wrong versions of an expression, each with the words that must name it.
type Slips = &'static [(&'static str, &'static str)];

const SWITCH: &str = "
fn slip() -> usize {
    static SLIP: std::sync::OnceLock<usize> = std::sync::OnceLock::new();
    *SLIP.get_or_init(|| std::env::var(\"SLIP\").map_or(0, |slip| slip.parse().unwrap()))
}";

struct Trial {
    project: Project,
    /// For each slip, what must name it, and a part of the line of the rule that it is in.
    reports: Vec<(&'static str, &'static str)>,
}

impl Trial {
    fn new(example: &str) -> Self {
        let project = Project::copy(&format!("slips-{example}"), &format!("examples/{example}"));
        Self {
            project,
            reports: Vec::new(),
        }
    }

    /// Puts slips in place of `right`, where it first stands after `anchor` in a file.
    fn add(&mut self, (file, anchor): (&str, &str), right: &str, rule: &'static str, slips: Slips) {
        let mut arms = String::new();
        for &(wrong, report) in slips {
            self.reports.push((report, rule));
            arms += &format!("{} => {{ {wrong} }} ", self.reports.len());
        }
        let source = self.project.read(file);
        let (before, after) = source.split_at(source.find(anchor).unwrap());
        assert!(after.contains(right), "no `{right}` after `{anchor}`");
        let switched = format!("(match crate::slip() {{ {arms}_ => {{ {right} }} }})");
        self.project.write(
            file,
            &format!("{before}{}", after.replacen(right, &switched, 1)),
        );
    }

    /// The right code must pass. With each slip, every test that fails must name it and its rule.
    fn run(self) {
        let executable = self.project.test_executable();
        let test = |slip: usize| {
            let mut command = self.project.command(&executable);
            if slip > 0 {
                command.args(["--skip", "long_runs"]);
            }
            Run::of(command.env("SLIP", slip.to_string()))
        };
        test(0).succeeds().says("long_runs ... ok");
        let source = self.project.read("src/lib.rs");
        for (index, (report, rule)) in self.reports.iter().enumerate() {
            let line = 1 + source.lines().position(|line| line.contains(rule)).unwrap();
            let run = test(index + 1).fails().never_says("no single fault");
            for failure in run.stdout.split("\n---- ").skip(1) {
                let named = format!("{report}\n  rule: src/lib.rs:{line}");
                assert!(failure.contains(&named), "no `{named}` in {failure}");
            }
        }
    }
}

#[test]
fn every_slip_in_a_retry_limit_is_named() {
    let mut trial = Trial::new("retry");
    let (code, retry) = (("src/lib.rs", "impl Job"), "Fail if retries < 3");
    trial.add(
        code,
        "Phase::Waiting",
        retry,
        &[
            (
                "Phase::Running",
                "Running --Fail if retries < 3--> expected Waiting, got Running",
            ),
            (
                "Phase::Done",
                "Running --Fail if retries < 3--> expected Waiting, got Done",
            ),
        ],
    );
    trial.add(
        code,
        "Phase::Dead",
        "Fail => Dead",
        &[
            ("Phase::Done", "Running --Fail--> expected Dead, got Done"),
            (
                "return Err(Event::Fail)",
                "Running --Fail--> expected Dead, got refuse",
            ),
        ],
    );
    trial.add(
        code,
        "self.retries < 3",
        retry,
        &[
            (
                "self.retries <= 3",
                "`retries < 3` behaves as `retries < 4`",
            ),
            ("self.retries < 2", "`retries < 3` behaves as `retries < 2`"),
            ("self.retries > 3", "`retries < 3` behaves as `retries > 3`"),
            (
                "self.retries >= 3",
                "`retries < 3` behaves as `retries >= 3`",
            ),
            ("true", "`retries < 3` behaves as `true`"),
        ],
    );
    trial.add(
        code,
        "self.retries += 1",
        retry,
        &[
            ("", "`retries += 1` is lost"),
            ("self.retries += 2", "`retries += 1` is done twice"),
        ],
    );
    trial.add(
        code,
        "self.retries = 0",
        "Restart => { retries = 0",
        &[
            ("", "`retries = 0` is forgotten"),
            ("self.retries = 1", "`retries = 0` behaves as `retries = 1`"),
            (
                "self.retries = -1",
                "`retries = 0` behaves as `retries = -1`",
            ),
        ],
    );
    trial.project.append("src/lib.rs", SWITCH);
    trial.run();
}

#[test]
fn every_slip_in_the_limits_of_a_host_name_is_named() {
    const LABEL: Slips = &[
        (
            "in_label <= most_in_label",
            "`label < LABEL` behaves as `label < LABEL + 1`",
        ),
        (
            "in_label + 1 < most_in_label",
            "`label < LABEL` behaves as `label < LABEL - 1`",
        ),
        (
            "in_label > most_in_label",
            "`label < LABEL` behaves as `label > LABEL`",
        ),
        ("true", "`label < LABEL` behaves as `true`"),
    ];
    const NAME: Slips = &[
        (
            "in_name <= most_in_name",
            "`total < NAME` behaves as `total < NAME + 1`",
        ),
        (
            "in_name + 1 < most_in_name",
            "`total < NAME` behaves as `total < NAME - 1`",
        ),
        ("true", "`total < NAME` behaves as `true`"),
    ];
    const IN_LABEL: Slips = &[
        ("", "`label += 1` is lost"),
        ("in_label += 2", "`label += 1` is done twice"),
    ];
    const IN_NAME: Slips = &[
        ("", "`total += 1` is lost"),
        ("in_name += 2", "`total += 1` is done twice"),
    ];

    let mut trial = Trial::new("host-name");
    let (code, rule) = (("src/lib.rs", "_ if byte.is_ascii"), "b'a'..=b'z' |");
    trial.add(code, "in_label < most_in_label", rule, LABEL);
    trial.add(code, "in_name < most_in_name", rule, NAME);
    trial.add(code, "in_label += 1", rule, IN_LABEL);
    trial.add(code, "in_name += 1", rule, IN_NAME);
    let (code, rule) = (("src/lib.rs", "b'-' if last"), "b'-' if label");
    trial.add(code, "in_label += 1", rule, IN_LABEL);
    trial.add(code, "in_name += 1", rule, IN_NAME);
    let (code, rule) = (("src/lib.rs", "b'.' if last"), "b'.' if total");
    trial.add(code, "in_name += 1", rule, IN_NAME);
    trial.add(
        code,
        "in_label = 0",
        rule,
        &[
            ("", "`label = 0` is forgotten"),
            ("in_label = 1", "`label = 0` behaves as `label = 1`"),
            ("in_label = -1", "`label = 0` behaves as `label = -1`"),
            (
                "in_label = 0; last = b'-'; in_name += 1; continue",
                "expected Start, got Hyphen (b'.' is 0x2E)",
            ),
        ],
    );
    trial.project.append("src/lib.rs", SWITCH);
    trial.run();
}

#[test]
fn every_slip_in_the_published_circuit_breaker_is_named() {
    let mut trial = Trial::new("breaker");
    let project = &trial.project;
    project.append(
        "Cargo.toml",
        "failsafe = { version = \"=1.3.0\", default-features = false }",
    );
    let metadata = project
        .cargo("metadata --format-version 1")
        .succeeds()
        .stdout;
    let metadata: serde_json::Value = serde_json::from_str(&metadata).unwrap();
    let packages = metadata["packages"].as_array().unwrap();
    let published = packages
        .iter()
        .find(|package| package["name"] == "failsafe")
        .unwrap();
    let manifest = Path::new(published["manifest_path"].as_str().unwrap());
    support::copy_folder(manifest.parent().unwrap(), &project.path("failsafe"));
    project.append(
        "Cargo.toml",
        "[patch.crates-io]\nfailsafe.path = \"failsafe\"",
    );
    project.edit(
        "Cargo.toml",
        "[workspace]",
        "[workspace]\nexclude = [\"failsafe\"]",
    );
    project.append("failsafe/src/lib.rs", SWITCH);
    project.edit("failsafe/src/lib.rs", "#![deny(", "#![allow(");

    let code = ("failsafe/src/failure_policy.rs", "for ConsecutiveFailures");
    let rule = "Fail if failures";
    trial.add(
        code,
        "self.consecutive_failures >= self.num_failures",
        rule,
        &[
            (
                "self.consecutive_failures > self.num_failures",
                "behaves as `failures < THRESHOLD - 1 + 1`",
            ),
            (
                "self.consecutive_failures + 1 >= self.num_failures",
                "behaves as `failures < THRESHOLD - 1 - 1`",
            ),
            (
                "self.consecutive_failures < self.num_failures",
                "behaves as `failures >= THRESHOLD - 1`",
            ),
            ("false", "`failures < THRESHOLD - 1` behaves as `true`"),
        ],
    );
    trial.add(
        code,
        "self.consecutive_failures += 1",
        rule,
        &[
            ("", "`failures += 1` is lost"),
            (
                "self.consecutive_failures += 2",
                "`failures += 1` is done twice",
            ),
        ],
    );
    let code = ("failsafe/src/state_machine.rs", "pub fn on_success");
    trial.add(
        code,
        "shared.failure_policy.record_success()",
        "initial, on(Succeed",
        &[("", "`failures = 0` is forgotten")],
    );
    trial.add(
        code,
        "shared.transit_to_closed()",
        "{ failures = 0; Closed }",
        &[("", "HalfOpen --Succeed--> expected Closed, got HalfOpen")],
    );
    trial.run();
}
