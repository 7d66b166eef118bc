//! `graph`.

use crate::support::{DOOR, ORDER, PAPER, machine, starting_at_a};

const FORMATS: [&str; 3] = ["dot", "mermaid", "svg"];

#[test]
fn parallel_edges_are_merged() {
    let folder = machine(starting_at_a("a -> b [label=x] a -> b [label=y]"));
    for format in FORMATS {
        folder
            .run(&format!("graph m.dot --format {format}"))
            .prints("x, y");
    }
}

#[test]
fn errors_are_hidden_unless_asked_for() {
    let folder = machine(DOOR.replace(
        "start -> Closed",
        "start -> Closed; Locked [dfa_refuse=Open]",
    ));
    for format in FORMATS {
        let plain = folder.run(&format!("graph m.dot --format {format}")).data();
        assert!(
            !plain.contains("reject") && !plain.contains("refused"),
            "{plain}"
        );
        let shown = folder.run(&format!("graph m.dot --format {format} --show-errors"));
        shown
            .prints("reject")
            .prints("(refused)")
            .prints("Open, Lock, Unlock");
    }
}

#[test]
fn equivalent_and_unreachable_states_are_marked() {
    let folder = machine(ORDER);
    for format in FORMATS {
        let run = folder.run(&format!("graph m.dot --format {format}"));
        run.prints("equivalent to Cash")
            .prints("equivalent to Card")
            .prints("unreachable");
    }
    assert!(
        !folder
            .run("graph m.dot --observe states")
            .data()
            .contains("equivalent")
    );
}

#[test]
fn a_word_is_highlighted_step_by_step_up_to_its_error() {
    let args = [
        "graph",
        "m.dot",
        "--format",
        "mermaid",
        "--word",
        "Open Close Open Lock Close",
    ];
    machine(DOOR)
        .run_args(&args)
        .prints(r#"s0 ==>|"Open<br>(steps 1 and 3)"| s1"#)
        .prints(r#"s1 ==>|"Close<br>(step 2)"| s0"#)
        .prints(r#"s1 -.->|"Lock<br>(step 4)"| s3"#)
        .prints(r#"s0 -->|"Lock"| s2"#)
        .prints("rejected");
    machine(DOOR)
        .run("graph m.dot --word Opn")
        .refuses("`--word`: unknown input `Opn`");
}

#[test]
fn a_hostile_name_stays_text() {
    let name = r#"\"]; */ </text><script>alert(1)</script> &#10;click %%{init}%% `x` ../"#;
    let folder = machine(format!(
        r#"digraph "{name}" {{ __start0 -> "{name}" -> b [label="i/{name}"] }}"#
    ));
    let svg = folder
        .run("graph m.dot --format svg")
        .prints("&lt;script&gt;")
        .data();
    assert!(!svg.contains("<script"), "{svg}");

    let mermaid = folder
        .run("graph m.dot --format mermaid")
        .prints("#60;script#62;")
        .data();
    assert!(
        !mermaid.contains(['`', '%']) && !mermaid.contains("<script"),
        "{mermaid}"
    );
    assert!(
        mermaid
            .lines()
            .all(|line| matches!(line.matches('"').count(), 0 | 2)),
        "{mermaid}"
    );

    let rust = folder.run("import m.dot").data();
    assert_eq!(syn::parse_file(&rust).unwrap().items.len(), 5, "{rust}");
}

#[test]
fn mermaid_takes_no_label_for_syntax() {
    let dot = r#"a -> "set direction TB" [label="direction LR\n1) go\nwww.x.org"]"#;
    machine(starting_at_a(dot))
        .run("graph m.dot --format mermaid")
        .prints("direction#32;LR, 1) go")
        .prints("www#46;x.org")
        .prints("set direction#32;TB");
    machine(starting_at_a(r#"a -> b [label="1) go"]"#))
        .run("graph m.dot --format mermaid")
        .prints("1#41; go");
}

#[test]
fn mermaid_is_given_only_one_loop_on_a_state() {
    machine(starting_at_a("a -> a [label=x]; a [dfa_refuse=y]"))
        .run("graph m.dot --format mermaid --show-errors")
        .prints(r#"s0 -->|"x"| s0"#)
        .prints(r#"s0 -.- loop1["y<br>(refused)"] -.-> s0"#)
        .prints("linkStyle 2 stroke:#b91c1c\n  linkStyle 3 stroke:#b91c1c");
}

#[test]
fn a_graph_that_mermaid_would_refuse_gets_a_warning() {
    let ring = |edges: usize, label: &str| {
        let states: String = (1..edges).map(|q| format!("{q} -> ")).collect();
        machine(starting_at_a(&format!("a -> {states} a [label={label}]")))
            .run("graph m.dot --format mermaid --observe states")
            .exits(0)
    };
    assert_eq!(ring(499, "x").stderr, "");
    ring(500, "x")
        .says("at most 500 edges")
        .says("this graph has 501 and");
    ring(100, &"x".repeat(500)).says("50000 characters");
}

#[test]
fn graphviz_is_given_no_name_that_it_would_replace() {
    let dot = machine(starting_at_a(r#"a -> "%esc" [label=x]"#))
        .run("graph m.dot")
        .prints(r#""a" -> "\%esc""#)
        .data();
    assert_eq!(machine(&dot).run("graph m.dot").data(), dot);
}

#[test]
fn a_string_too_long_for_graphviz_is_written_in_pieces() {
    let inputs: Vec<String> = (0..3_000).map(|i| format!(r"in\({i}\)")).collect();
    let dot = starting_at_a(&format!("a -> b [label=\"{}\"]", inputs.join(",")));
    let dot = machine(dot).run("graph m.dot").data();
    assert!(dot.split('"').all(|piece| piece.len() < 16_000));
    assert_eq!(machine(&dot).run("graph m.dot").data(), dot);
}

/// The boxes of the states and labels of an SVG, as left, top, right and bottom.
pub(crate) fn boxes(svg: &str) -> Vec<[f64; 4]> {
    let corners = |line: &str| {
        let values = line.split('"').skip(1).step_by(2).take(4);
        let values: Vec<f64> = values.map(|value| value.parse().unwrap()).collect();
        [
            values[0],
            values[1],
            values[0] + values[2],
            values[1] + values[3],
        ]
    };
    // The inner outline of an accepting state has tighter corners.
    let is_box = |line: &&str| line.starts_with("<rect x") && !line.contains(r#"rx="14""#);
    svg.lines().filter(is_box).map(corners).collect()
}

#[test]
fn an_svg_has_a_box_for_each_state_and_each_edge() {
    let svg = machine(PAPER).run("graph m.dot --format svg").data();
    assert_eq!(boxes(&svg).len(), 5 + 8);
    assert_eq!(svg.matches("<polygon").count(), 1 + 8);
}

#[test]
fn the_pictures_in_the_manual_are_what_graph_draws() {
    let docs = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs");
    let read = |name| {
        std::fs::read_to_string(docs.join(name))
            .unwrap()
            .replace('\r', "")
    };
    for (picture, dot, flags) in [
        ("door.svg", "door.dot", &[][..]),
        (
            "door-word.svg",
            "door.dot",
            &["--show-errors", "--word", "Lock Unlock Open"],
        ),
        ("order.svg", "order.dot", &[]),
    ] {
        let args = [&["graph", "m.dot", "--format", "svg"], flags].concat();
        assert_eq!(
            machine(read(dot)).run_args(&args).data(),
            read(picture),
            "{picture}"
        );
    }
}
