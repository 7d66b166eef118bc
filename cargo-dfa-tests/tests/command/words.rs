//! Repeats in words, and word lists that are large or damaged.

use crate::support::{DOOR, Run, as_saved, latin_1, machine, starting_at_a};

/// One state, with awkward inputs.
fn clock() -> String {
    let inputs = r##"Tick, two words, x, x*2, *, *4, #, \{, é"##;
    starting_at_a(&format!("a -> a [label=\"{inputs}\"]"))
}

fn graph(word: &str) -> Run {
    machine(clock()).run_args(&["graph", "m.dot", "--word", word])
}

/// The word as the caption of its picture spells it.
#[track_caller]
fn caption(word: &str) -> String {
    let dot = graph(word).data();
    let line = dot.lines().find_map(|line| line.strip_prefix("  label=\""));
    line.unwrap()
        .replace(": rejected\";", "")
        .replace("&quot;", "\"")
}

fn verify(dot: &str, words: impl AsRef<[u8]>) -> Run {
    machine(dot)
        .with("words", words)
        .run("verify m.dot words --observe states --faults all")
}

#[test]
fn a_star_and_a_count_repeat_an_input() {
    for (word, expected) in [
        ("Tick*3 x", "Tick Tick Tick x"),
        ("Tick*1 x*0", "Tick"),
        ("Tick*0 ε*3", "ε"),
        (r#""two words"*2"#, r#""two words" "two words""#),
        ("**2 #*2 # x*2", r##"* * "#" "#" "#" x*2"##),
        ("e\u{301}*2", "é é"),
    ] {
        assert_eq!(caption(word), expected, "{word}");
    }
    graph("Tick*17").prints("(steps 1, 2, 3, 4, 5 and 12 more)");
}

#[test]
fn the_name_of_an_input_wins_over_a_repeat() {
    assert_eq!(caption("x*2"), "x*2");
    assert_eq!(caption("x*2*2"), "x*2 x*2");
    assert_eq!(caption(r#""x"*2"#), "x x");
    assert_eq!(caption(r#""x"*4"#), "x *4");
}

#[test]
fn a_caption_writes_long_runs_as_repeats_that_read_back() {
    assert_eq!(caption("Tick*10 Tick*7 x"), "Tick*17 x");
    assert_eq!(caption(r#""two words"*9"#), r#""two words"*9"#);
    machine(starting_at_a(r#"a -> a [label="x, x*5"]"#))
        .run(r#"graph m.dot --word "x"*5"#)
        .prints("x x x x x: rejected");
}

#[test]
fn a_word_list_may_have_repeats_but_a_suite_has_none() {
    let ring = starting_at_a("a -> b -> c -> d -> e -> f -> g -> a [label=x]; a [peripheries=2]");
    assert_eq!(verify(&ring, "x*6"), verify(&ring, "x x x x x x"));
    assert_ne!(verify(&ring, "x*6"), verify(&ring, "x*5"));
    let suite = machine(&ring).run("suite m.dot").prints("x x x x x x");
    assert!(!suite.stdout.contains('*'));
    verify(&clock(), "{*2").says("by 1 word");
}

#[test]
fn a_wrong_repeat_says_what_to_write() {
    for word in [
        "Tick*",
        "Tick*-1",
        "Tick*many",
        "Tick*1.5",
        "Tick *17",
        r#""Tick"*x"#,
    ] {
        graph(word).refuses("to repeat an input, write it as in `Tick*17`");
    }
    graph("Tik*17").refuses("unknown input `Tik`; the nearest is `Tick`");
}

#[test]
fn a_huge_count_is_refused() {
    for word in ["Tick*134217729", r#"x "Tick"*99999999999999999999999999"#] {
        graph(word).refuses("goes past the limit of 134217728 inputs in all");
    }
    verify(DOOR, "Open*1000\nOpen*134217000").refuses("line 2: `Open*134217000` goes past");
}

#[test]
#[cfg(target_os = "linux")]
fn a_million_short_words_are_read_in_32_mib() {
    let words = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&words, "x\n".repeat(1_000_000)).unwrap();
    let folder = machine(starting_at_a("a -> b [label=x]; b [peripheries=2]"));
    let verify = folder.command(&[]);
    let output = std::process::Command::new("sh")
        .args(["-c", r#"ulimit -d 32768 && exec "$0" verify m.dot "$1""#])
        .args([verify.get_program(), words.path().as_os_str()])
        .current_dir(verify.get_current_dir().unwrap())
        .output()
        .unwrap();
    let stderr = String::from_utf8_lossy(&output.stderr);
    assert!(stderr.contains("by 1000000 words"), "{stderr}");
}

#[test]
fn quoted_inputs_need_no_space_between_them() {
    let packed = verify(DOOR, r#""Open""Close""#.repeat(50_000)).exits(1);
    assert_eq!(packed, verify(DOOR, "Open Close ".repeat(50_000)));
}

#[test]
fn a_stray_nul_is_named_wherever_it_is() {
    let dot = DOOR.replace("\"Open\"", "\"Öffnen\"");
    for words in ["Lock\nUnlock\n", "Öffnen\r\nClose"] {
        for text in [words.as_bytes().to_vec(), latin_1(words)] {
            for offset in 0..=text.len() {
                let bytes = [&text[..offset], &[0], &text[offset..]].concat();
                verify(&dot, bytes).refuses(&format!("the byte at offset {offset} is NUL (0x00)"));
            }
        }
    }
    verify(DOOR, "Open\0Lock\0").refuses("words: line 1: the byte at offset 4 is NUL");
    verify(DOOR, "Open\r\nLock\n\0\0\0").refuses("line 3: the byte at offset 11 is NUL");
    verify(DOOR, b"\xff\xfea\0\n\0\0\0").refuses("line 2: the byte at offset 6 is NUL");
}

#[test]
fn utf_16_in_any_script_needs_no_mark() {
    for [open, close] in [["открыть", "закрыть"], ["开门", "一起关"]] {
        let dot = starting_at_a(&format!("a -> b [label={open}]; b -> a [label={close}]"));
        let words = format!("{open} {close}\n{open}\n");
        let plain = verify(&dot, &words).says("by 2 words");
        for bytes in as_saved(&words) {
            assert_eq!(verify(&dot, bytes), plain);
        }
    }
}
