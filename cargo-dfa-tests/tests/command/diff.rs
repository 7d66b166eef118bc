//! `diff`.

use serde_json::json;

use crate::support::{DOOR, Folder, TURNSTILE, folder};

fn pair(a: &str, b: &str) -> Folder {
    folder().with("a.dot", a).with("b.dot", b)
}

#[test]
fn machines_that_behave_alike_do_not_differ_whatever_their_states() {
    let other = DOOR.replace("Opened", "Ajar").replace(
        "Locked -> Closed",
        "Shut [shape=doublecircle]; Shut -> Ajar [label=Open]; Shut -> Locked [label=Lock]
         Locked -> Shut",
    );
    for line in ["diff a.dot b.dot", "diff b.dot a.dot"] {
        pair(DOOR, &other).run(line).exits(0).prints("no deviation");
    }
}

#[test]
fn each_changed_cell_is_listed_with_a_word() {
    let other = DOOR.replace(
        "Locked -> Closed",
        "Opened -> Locked [label=Lock]; Locked -> Opened",
    );
    let run = pair(DOOR, &other).run("diff a.dot b.dot").exits(1);
    assert_eq!(
        run.stdout,
        "2 deviations from `a.dot` in `b.dot`
  1. Opened --Lock--> expected reject, got Locked
     Open Lock Unlock Close should be rejected, but is accepted
  2. Locked --Unlock--> expected Closed, got Opened
     Lock Unlock should be accepted, but is rejected
"
    );
    let picture = pair(DOOR, &other).run("diff a.dot b.dot --format mermaid");
    picture.exits(1).prints("expected Closed");
}

#[test]
fn outputs_are_compared_by_name() {
    let other = TURNSTILE.replace("refund", "keep");
    let report = pair(TURNSTILE, &other)
        .run("diff a.dot b.dot --format json")
        .exits(1)
        .json();
    let [only] = &report["deviations"].as_array().unwrap()[..] else {
        panic!("{report}")
    };
    assert_eq!(
        json!(["kind", "state", "input", "expected", "got", "letters"].map(|key| &only[key])),
        json!(["output", "Free", "coin", "refund", "keep", ["coin", "coin"]])
    );
}

#[test]
fn grammars_are_compared_char_by_char() {
    let grammars = folder()
        .with("a.abnf", "id = \"#\" 1*DIGIT\n")
        .with("b.abnf", "id = \"#\" 1*%x30-37\n");
    let run = grammars.run("diff a.abnf b.abnf").exits(1);
    run.prints("2 deviations")
        .prints("--'8'..='9'-->")
        .prints("\"#8\" should be accepted");
}

#[test]
fn machines_with_no_input_in_common_are_refused() {
    pair(DOOR, TURNSTILE)
        .run("diff a.dot b.dot")
        .refuses("no input in common");
}
