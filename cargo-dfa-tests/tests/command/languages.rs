//! `diff` on grammars, and what a grammar leaves unspecified.

use crate::support::{Run, folder};

fn diff(a: &str, b: &str) -> Run {
    let [a, b] = [a, b].map(|rule| format!("text = {rule}\n"));
    let folder = folder().with("a.abnf", a).with("b.abnf", b);
    folder.run("diff a.abnf b.abnf --format json")
}

/// The state, the pattern and the text of each deviation.
fn entries(a: &str, b: &str) -> Vec<String> {
    let report = diff(a, b).exits(1).json();
    let entry = |one: &serde_json::Value| {
        let parts = ["state", "pattern", "text"].map(|key| one[key].as_str().unwrap_or("end"));
        parts.join(" ")
    };
    let deviations = report["deviations"].as_array().unwrap();
    deviations.iter().map(entry).collect()
}

#[test]
fn a_leap_second_is_one_deviation_and_gives_no_state_a_new_use() {
    let time = |second| format!(r#"(%x30-31 DIGIT / "2" %x30-33) ":" ({second}) "." 1*DIGIT"#);
    assert_eq!(
        entries(&time("%x30-35 DIGIT"), &time(r#"%x30-35 DIGIT / "60""#)),
        [r#""00:" '6' 00:60.0"#]
    );
}

#[test]
fn a_cell_that_cuts_off_states_is_shown_by_a_text_that_needs_them() {
    assert_eq!(
        entries(r#"3DIGIT "-" 3DIGIT"#, r#"1*DIGIT ["+"]"#),
        [r#""0" end 0"#, r#""0" '+' 0+"#, r#""0" '0'..='9' 000-000"#]
    );
}

#[test]
fn the_same_difference_in_many_states_is_one_entry() {
    let report = diff(r#"8DIGIT "/""#, r#"1*8DIGIT / 8DIGIT "/""#)
        .exits(1)
        .json();
    let [only] = &report["deviations"].as_array().unwrap()[..] else {
        panic!("{report}")
    };
    assert_eq!(only["text"], "0");
    let remark = only["remarks"][0].as_str().unwrap();
    assert!(
        remark.starts_with(r#"the same happens in "00", "000""#),
        "{remark}"
    );
}

#[test]
fn an_entry_for_several_inputs_shows_the_shortest_of_their_texts() {
    let found = entries(r#""0" / "1" 9"3" / "2" 2"4""#, r#""0" "5""#);
    assert!(
        found.contains(&r#""" '1'..='2' 244"#.to_owned()),
        "{found:?}"
    );
}

#[test]
fn a_text_that_comes_to_unspecified_may_end_or_go_on_in_any_way() {
    let open = r#""1" / "2" <unspecified>"#;
    for other in [r#""1""#, r#""1" / "2""#, r#""1" / "2" *VCHAR "!""#] {
        diff(open, other).exits(0);
    }
    assert_eq!(entries(open, r#""1" / "3""#), [r#""" '3' 3"#]);
    // It may be optional, or follow a repetition that would be counted.
    diff(r#""1" / "2" ["3" / <unspecified>]"#, r#""1""#).exits(0);
    let long = r#"1*19DIGIT / 20DIGIT <unspecified>"#;
    let grammar = folder().with("g.abnf", format!("a = {long}"));
    let words = grammar.run("suite g.abnf --format json").exits(0).json();
    let lengths = words["words"].as_array().unwrap().iter();
    let digits = lengths.map(|word| {
        let letters = word["letters"].as_array().unwrap().iter();
        letters.take_while(|&letter| letter == "0-9").count()
    });
    assert_eq!(digits.max(), Some(19));
}

#[test]
fn a_grammar_that_leaves_every_text_unspecified_is_refused() {
    for rule in [r#""1" / <unspecified>"#, r#""1" <unspecified> "2""#] {
        let grammar = folder().with("g.abnf", format!("a = {rule}"));
        grammar
            .run("suite g.abnf")
            .refuses("every text is unspecified");
    }
}
