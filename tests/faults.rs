//! Injects faults into hand-written code, and reads what the generated tests say.

#[allow(unreachable_pub)]
#[rustfmt::skip]
#[path = "fixtures/vending/src/code.rs"]
mod code;
mod support;

use std::path::PathBuf;
use std::sync::LazyLock;

use code::{EVENTS, Event, STATES, Wiring};
use support::{Project, Run};

/// The machines of the fixture, each named for its driver and observation.
const MACHINES: [&str; 10] = [
    "step_verdict",
    "step_steps",
    "step_states",
    "hidden_verdict",
    "hidden_steps",
    "feed_verdict",
    "feed_steps",
    "feed_states",
    "itself_states",
    "run_verdict",
];

static FIXTURE: LazyLock<(Project, PathBuf)> = LazyLock::new(|| {
    // A runner that gives each test a process of its own gives each a project too.
    let test = std::env::var("NEXTEST_TEST_NAME").unwrap_or_default();
    let project = Project::copy(&format!("vending_{test}"), "tests/fixtures/vending");
    project.tool("").succeeds();
    // No suite is bound to meet a counter, so one more test does.
    for machine in MACHINES {
        let test = r#"#[test] fn third_coin() { accepts("Cancel Coin Cancel Pick Cancel Coin Coin Pick"); }"#;
        project.append(&format!("tests/dfa/{machine}.rs"), test);
    }
    let executable = project.test_executable();
    (project, executable)
});

fn test(machine: &str, faults: &str) -> Run {
    let (project, executable) = &*FIXTURE;
    Run::of(
        project
            .command(executable)
            .arg(format!("dfa_tests_{machine}::"))
            .env("FAULTS", faults),
    )
}

fn cells() -> impl Iterator<Item = (usize, Event)> {
    (0..STATES.len()).flat_map(|state| EVENTS.map(|event| (state, event)))
}

fn right(state: usize, event: Event) -> Option<&'static str> {
    Wiring(String::new())
        .next(state, event)
        .ok()
        .map(|(next, _)| STATES[next])
}

/// Each way to miswire a cell, with the line that must name it.
fn wrong_transitions() -> Vec<(String, String)> {
    let mut faults = Vec::new();
    for (state, event) in cells() {
        let from = STATES[state];
        let expected = right(state, event).unwrap_or(if event == Event::Pick {
            "refuse"
        } else {
            "reject"
        });
        for target in STATES
            .into_iter()
            .map(Some)
            .chain([None])
            .filter(|&target| target != right(state, event))
        {
            let got = target.unwrap_or("reject or refuse");
            let line =
                format!("wrong transition: {from} --{event:?}--> expected {expected}, got {got}\n");
            faults.push((
                format!("{from} {event:?} {}", target.unwrap_or("error")),
                line,
            ));
        }
    }
    faults
}

/// Every test that fails must name the fault.
#[track_caller]
fn assert_named(machine: &str, fault: &str, line: &str) {
    let run = test(machine, fault)
        .fails()
        .says(line)
        .never_says("no single fault");
    for failure in run.stdout.split("\n---- ").skip(1) {
        assert!(failure.contains(line), "{machine} with {fault}: {failure}");
    }
}

#[test]
fn the_right_code_passes() {
    for machine in MACHINES.into_iter().chain(["run_steps", "number"]) {
        test(machine, "").succeeds().never_says("running 0 tests");
    }
}

#[test]
fn every_wrong_transition_is_caught_and_named_under_every_driver_and_observation() {
    for machine in MACHINES {
        for (fault, line) in wrong_transitions() {
            assert_named(machine, &fault, &line);
        }
    }
}

#[test]
fn every_wrong_transition_of_a_black_box_is_caught_and_named_step_by_step() {
    for (state, event) in cells() {
        let (from, expected) = (STATES[state], right(state, event).unwrap_or(STATES[state]));
        for target in STATES.into_iter().filter(|&target| target != expected) {
            let line = format!(
                "wrong transition: {from} --{event:?}--> expected {expected}, got {target}\n"
            );
            assert_named("run_steps", &format!("{from} {event:?} {target}"), &line);
        }
    }
}

#[test]
fn a_transition_that_is_missing_from_code_with_no_errors_is_caught_and_named() {
    for (state, event) in cells() {
        let (from, expected) = (STATES[state], right(state, event).unwrap_or(STATES[state]));
        let line =
            format!("wrong transition: {from} --{event:?}--> expected {expected}, got reject\n");
        assert_named("run_steps", &format!("missing {from} {event:?}"), &line);
    }
}

#[test]
fn a_refusal_that_moves_is_caught_and_named() {
    for machine in ["hidden_steps", "feed_steps", "feed_states", "itself_states"] {
        for from in ["Idle", "Paying"] {
            for to in STATES.into_iter().filter(|&to| to != from) {
                let line = format!(
                    "wrong transition: {from} --Pick--> expected refuse, got {to} after the error"
                );
                assert_named(machine, &format!("{from} Pick moves {to}"), &line);
            }
        }
    }
}

#[test]
fn a_wrong_initial_state_acceptance_or_output_is_caught_and_named() {
    for machine in MACHINES {
        for state in &STATES[1..] {
            assert_named(
                machine,
                &format!("initial {state}"),
                &format!("wrong initial state: expected Idle, got {state}"),
            );
        }
        for state in STATES {
            assert_named(
                machine,
                &format!("accepting {state}"),
                &format!("wrong acceptance: {state} should"),
            );
        }
        for (state, event) in cells().filter(|&(state, event)| {
            right(state, event).is_some() && !machine.ends_with("verdict")
        }) {
            let from = STATES[state];
            assert_named(
                machine,
                &format!("{from} {event:?} output"),
                &format!("wrong output: {from} --{event:?}--> expected Sound::"),
            );
        }
    }
    test("hidden_steps", "Idle Coin output").says("expected Sound::Beep, got Thud");
}

#[test]
fn an_arm_with_a_wrong_target_and_a_wrong_output_is_named_for_both() {
    for machine in MACHINES
        .into_iter()
        .filter(|machine| !machine.ends_with("verdict"))
    {
        assert_named(
            machine,
            "Paying Coin arm",
            "wrong transition: Paying --Coin--> expected Ready, got Ejecting",
        );
        assert_named(
            machine,
            "Paying Coin arm",
            "wrong output: Paying --Coin--> expected Sound::Beep, got Thud",
        );
    }
}

#[test]
fn a_failure_gives_the_line_of_the_rule_and_a_shortest_word() {
    let source = FIXTURE.0.read("src/lib.rs");
    let line = 1 + source
        .lines()
        .position(|line| line.contains("on(Coin => Ready / "))
        .unwrap();
    for (machine, word) in [
        ("run_verdict", "Coin Cancel"),
        ("feed_states", "Coin Cancel"),
    ] {
        let rule = format!("lib.rs:{line}\n  shortest word: {word}\n");
        test(machine, "Paying Cancel Idle").fails().says(&rule);
    }
}

/// All that a test could see of a word, whatever it observes.
fn behaviour(wiring: &Wiring, machine: &str, word: &[Event]) -> String {
    let mut state = wiring.start();
    let mut seen = String::new();
    for &event in word {
        let Ok((next, sound)) = wiring.next(state, event) else {
            return if machine.ends_with("verdict") {
                "false".into()
            } else {
                seen + "error"
            };
        };
        state = next;
        seen += &format!("{sound:?} {} ", wiring.accepts(state));
    }
    if machine.ends_with("verdict") {
        wiring.accepts(state).to_string()
    } else {
        seen
    }
}

fn behave_alike(a: &str, b: &str, machine: &str) -> bool {
    let (a, b) = (Wiring(a.into()), Wiring(b.into()));
    // Two machines of five states (counting the error) that differ do so within nine inputs.
    let mut words = vec![Vec::new()];
    for _ in 0..9 {
        words = words
            .iter()
            .flat_map(|word| EVENTS.map(|event| [&word[..], &[event]].concat()))
            .collect();
        if words
            .iter()
            .any(|word| behaviour(&a, machine, word) != behaviour(&b, machine, word))
        {
            return false;
        }
        let goes_on = |wiring: &Wiring, word: &[Event]| {
            word.iter()
                .try_fold(0, |state, &event| Some(wiring.next(state, event).ok()?.0))
                .is_some()
        };
        words.retain(|word| goes_on(&a, word) || goes_on(&b, word));
    }
    true
}

#[test]
fn with_two_faults_no_sound_transition_is_blamed() {
    let faults = wrong_transitions();
    let cell = |fault: &str| fault.rsplit_once(' ').unwrap().0.to_owned();
    let pairs = (0..faults.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
    let pairs: Vec<_> = pairs
        .filter(|&(a, b)| cell(&faults[a].0) != cell(&faults[b].0))
        .collect();
    for machine in ["run_verdict", "hidden_steps", "step_verdict", "feed_states"] {
        let mut unexplained = 0;
        for &(a, b) in pairs.iter().step_by(29) {
            let both = format!("{},{}", faults[a].0, faults[b].0);
            let run = test(machine, &both);
            unexplained += usize::from(run.stdout.contains("no single fault explains"));
            let blamed: Vec<_> = faults
                .iter()
                .filter(|(_, line)| run.stdout.contains(line))
                .collect();
            let is_real = |fault: &String| *fault == faults[a].0 || *fault == faults[b].0;
            for (fault, _) in blamed.iter().filter(|(fault, _)| !is_real(fault)) {
                let is_black_box = ["run_verdict", "hidden_steps"].contains(&machine);
                assert!(
                    is_black_box && behave_alike(fault, &both, machine),
                    "{machine} with {both}:\n{}",
                    run.stdout
                );
            }
        }
        assert!(
            unexplained >= 10,
            "{machine} explained all but {unexplained}"
        );
    }
}

#[test]
fn a_hidden_counter_is_blamed_on_no_transition_and_its_word_is_shrunk() {
    // Only these keep a `System`, which is where the counter is.
    let has_counter =
        |machine: &&str| !machine.starts_with("step") && !machine.starts_with("itself");
    for machine in MACHINES.into_iter().filter(has_counter) {
        let run = test(machine, "counter")
            .fails()
            .says("no single fault explains");
        let run = run.says("shrunk word: ").never_says("wrong transition");
        for word in run
            .stdout
            .lines()
            .filter_map(|line| line.strip_prefix("  shrunk word: "))
        {
            assert!(word.matches("Coin").count() >= 3, "{word}");
            assert!(word.split(' ').count() <= 7, "{word}");
        }
    }
}

#[test]
fn a_panic_fails_with_the_word_and_the_step() {
    for machine in MACHINES {
        let run = test(machine, "Ready Pick panic")
            .fails()
            .says("message: the slot is jammed");
        let run = run
            .says("(Pick), in state Ready")
            .says("word so far: Coin Coin Pick\n")
            .says("word of this test: ")
            .never_says("wrong transition");
        let after = |prefix| {
            run.stdout
                .lines()
                .find_map(|line| line.strip_prefix(prefix))
                .unwrap()
        };
        let steps = after("  word so far: ").split(' ').count();
        assert!(
            after("the code panicked at step ").starts_with(&format!("{steps} ")),
            "{}",
            run.stdout
        );
    }
}

#[test]
fn a_fault_on_any_one_byte_of_a_class_is_caught_and_names_that_byte() {
    for byte in (0..=u8::MAX).filter(|byte| !byte.is_ascii_digit()) {
        let run = test("number", &byte.to_string())
            .fails()
            .says(&format!("0x{byte:02X}"));
        run.says("wrong transition: Digits --")
            .says("--> expected reject, got Digits");
    }
    test("number", "58")
        .says("Digits --b':'--> expected reject, got Digits (b':' is 0x3A)")
        .says("shortest word: b\"9:\"");
}

#[test]
fn a_fault_that_only_a_long_word_refutes_is_shown_as_a_near_miss() {
    let run = test("number", "58 20")
        .fails()
        .says("no single fault explains")
        .never_says("wrong transition");
    let run = run.says("Digits --b':'--> Digits would explain the short words, but not: b\"");
    let word = run
        .stdout
        .split("but not: b\"")
        .nth(1)
        .unwrap()
        .split('"')
        .next()
        .unwrap();
    assert_eq!(word.len(), 21);
}
