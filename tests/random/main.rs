//! The guarantee from the user's end, on random enums.
//!
//! Each enum goes through the real derive and the real command. Its generated tests then run on
//! right code, on code with each single fault, and on some with two faults or an extra state. What
//! they should do is for `oracle` to say, which shares no code with the product.
//!
//! A seed stands for one round of machines. For a larger run, give a range of seeds:
//!
//! ```sh
//! DFA_RANDOM_SEEDS=1..101 cargo test --test random -- --nocapture
//! ```

mod blame;
mod generate;
mod machine;
mod mutants;
mod oracle;
mod outputs;
mod package;
mod rng;
mod source;
#[path = "../support/mod.rs"]
mod support;

use std::collections::BTreeMap;
use std::ops::Range;
use std::{env, thread};

use mutants::Mutant;
use oracle::Evidence;
use package::{Case, Package, wants_report};
use rng::Rng;
use support::Project;

/// Two, so that they are built and run side by side.
const PACKAGES: [&str; 2] = ["random_a", "random_b"];

#[derive(Default)]
struct Tally {
    counts: BTreeMap<String, usize>,
    /// Each kind of mistake of the product, with its examples.
    mistakes: BTreeMap<String, Vec<String>>,
}

impl Tally {
    fn count(&mut self, what: &str) {
        *self.counts.entry(what.into()).or_default() += 1;
    }

    /// Counts one check of this kind, and takes it down if it does not hold.
    fn check(&mut self, what: &str, holds: bool, example: impl FnOnce() -> String) {
        self.count(what);
        if !holds {
            self.mistakes
                .entry(what.into())
                .or_default()
                .push(example());
        }
    }
}

#[test]
fn generated_tests_keep_the_guarantee_on_random_enums() {
    let mut tally = Tally::default();
    for seed in seeds() {
        round(seed, &mut tally);
    }
    for (what, count) in &tally.counts {
        let mistakes = tally.mistakes.get(what).map_or(0, Vec::len);
        println!("{count:>8} {what}: {mistakes} wrong");
    }
    for (what, examples) in &tally.mistakes {
        let shortest = examples.iter().min_by_key(|example| example.len());
        println!("\n== {what}\n{}", shortest.unwrap());
    }
    assert!(tally.mistakes.is_empty(), "see the examples above");
    for what in [
        "OneFault is caught",
        "OneFault passes if harmless",
        "OneFaultOnOneSample is caught",
        "UnnamedOutputForNone is caught",
        "TwoFaults is caught",
        "ExtraState is caught",
        "the count of the summary is right",
        "blame is true, with a visible state",
        "blame is hedged, with a hidden state",
    ] {
        assert!(tally.counts.contains_key(what), "never checked: {what}");
    }
}

fn seeds() -> Range<u64> {
    let text = env::var("DFA_RANDOM_SEEDS").unwrap_or("2..3".into());
    let ends = text.split_once("..");
    let range = ends.and_then(|(start, end)| Some(start.parse().ok()?..end.parse().ok()?));
    range.expect("DFA_RANDOM_SEEDS should be a range, such as 1..101")
}

fn round(seed: u64, tally: &mut Tally) {
    let project = Project::new("random");
    let manifest = format!("[workspace]\nresolver = \"3\"\nmembers = {PACKAGES:?}\n");
    project.write("Cargo.toml", &manifest);
    let mut rng = Rng(seed);
    let packages = PACKAGES.map(|name| Package::write(&project, name, &mut rng));
    project.tool("--workspace").succeeds();
    packages.iter().for_each(Package::list_tests);
    project.cargo("test --workspace --lib --no-run").succeeds();
    let results = thread::scope(|scope| {
        let runs = packages
            .each_ref()
            .map(|package| scope.spawn(|| package.run()));
        runs.map(|run| run.join().unwrap())
    });

    for (package, results) in packages.iter().zip(results) {
        let mut results = results.iter();
        for (number, case) in package.cases.iter().enumerate() {
            let context = format!("seed {seed}\n{}", case.source);
            judge_count(case, package.detected(number), &context, tally);
            for (index, mutant) in case.mutants.all.iter().enumerate() {
                let report = results.next().unwrap();
                let example = || format!("{context}\nwith {}\n{report}", mutant.description);
                judge_outcome(case, mutant, !report.is_empty(), &example, tally);
                if wants_report(index, mutant) && !report.is_empty() {
                    judge_report(case, mutant, report, &example, tally);
                }
            }
        }
    }
}

fn judge_count(case: &Case, detected: usize, context: &str, tally: &mut Tally) {
    let detectable = case.mutants.detectable;
    let example = || format!("{context}\nthe summary has {detected}, the oracle {detectable}");
    if case.mutants.is_count_exact {
        tally.check(
            "the count of the summary is right",
            detected == detectable,
            example,
        );
    } else {
        tally.check(
            "the count of the summary is no lower",
            detected >= detectable,
            example,
        );
    }
}

fn judge_outcome(
    case: &Case,
    mutant: &Mutant,
    failed: bool,
    example: &dyn Fn() -> String,
    tally: &mut Tally,
) {
    let family = mutant.family;
    let is_wrong = case.oracle.differs(&mutant.code, Evidence::Concrete);
    assert!(
        is_wrong || !mutant.must_fail,
        "the oracle contradicts itself: {}",
        example()
    );
    if mutant.must_fail {
        tally.check(&format!("{family:?} is caught"), failed, example);
    } else if is_wrong {
        let outcome = if failed { "caught" } else { "missed" };
        tally.count(&format!(
            "{family:?} is outside the guarantee, and {outcome}"
        ));
    } else {
        tally.check(&format!("{family:?} passes if harmless"), !failed, example);
    }
}

fn judge_report(
    case: &Case,
    mutant: &Mutant,
    report: &str,
    example: &dyn Fn() -> String,
    tally: &mut Tally,
) {
    if !blame::names_a_fault(report) {
        let is_explained = report.contains("no single fault explains");
        tally.check(
            "a report that blames nothing says why",
            is_explained,
            example,
        );
    } else if case.oracle.machine.shows_state() {
        let is_true = blame::is_true(report, &case.oracle, &mutant.code);
        tally.check("blame is true, with a visible state", is_true, example);
    } else {
        let is_hedged = !blame::states_a_fact(report);
        tally.check("blame is hedged, with a hidden state", is_hedged, example);
    }
}
