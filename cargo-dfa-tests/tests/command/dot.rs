//! DOT as people and tools write it.

use crate::support::{DOOR, as_saved, latin_1, machine, starting_at_a};

/// The machine in `dot`, as its initial state, its accepting states and its edges.
#[track_caller]
pub(crate) fn read(dot: &str) -> String {
    let graph = machine(dot).run("graph m.dot --observe states").data();
    let fact = |line: &str| {
        let (subject, attributes) = line.split_once(" [").unwrap_or((line, ""));
        let subject = subject.trim().trim_end_matches(';').replace('"', "");
        let label = attributes
            .strip_prefix("label=\"")
            .and_then(|rest| rest.split('"').next());
        match subject.strip_prefix("__start0 ") {
            Some(initial) => Some(initial.to_owned()),
            None if subject.contains("->") => Some(format!("{subject} {}", label?)),
            None => (attributes.contains("doublecircle") || attributes.contains("peripheries"))
                .then(|| format!("(({subject}))")),
        }
    };
    graph
        .lines()
        .filter_map(fact)
        .collect::<Vec<_>>()
        .join("; ")
}

/// The inputs that a label on one edge declares, escaped as `graph` writes them.
#[track_caller]
pub(crate) fn inputs(label: &str) -> String {
    let graph = machine(starting_at_a(&format!("a -> b [label={label}]")))
        .run("graph m.dot")
        .data();
    graph.split('"').nth(3).unwrap().to_owned()
}

#[test]
fn the_whole_grammar_is_read() {
    let dot = r#"
        /* A comment
           with "quotes" and { braces */
        # 1 "from a preprocessor"
        STRICT DiGraph "m" {
            rankdir = LR; graph [size="8,5"]  // a comment
            node [shape = doublecircle]; c;
            node [shape = circle]
            __start0 -> a:n:ne;;
            subgraph cluster_0 { edge [label=x]; node [peripheries=2]; a -> größe -> c }
            { a größe } -> -1.5 [color=red; label="y" + "y"] [weight=2]
            c, -1.5 -> subgraph { a } [label="lo\
ng"]
        }"#;
    assert_eq!(
        read(dot),
        "((c)); ((größe)); -> a; c -> a long; a -> größe x; a -> -1.5 yy; \
         größe -> c x; größe -> -1.5 yy; -1.5 -> a long"
    );
}

#[test]
fn a_start_arrow_is_known_however_its_tail_is_hidden() {
    for start in [
        "s [shape=point]; s -> b",
        "s [style=invis]; s -> b",
        "s [shape=none]; s -> b",
        r#"s [shape=plaintext, label="start"]; s -> b"#,
        r#"s [label="", width=0]; s -> b"#,
        r#""" -> b"#,
        r#"s [shape=point]; s -> b [label="start"]"#,
        "__start0 -> b [label=<x<br/>y>]",
    ] {
        let dot = format!("digraph {{ a -> b -> a [label=x]; {start} }}");
        assert_eq!(read(&dot), "-> b; a -> b x; b -> a x", "{start}");
    }
}

#[test]
fn decoration_is_no_part_of_the_machine() {
    let dot = "a -> b [label=x]; b -> a [style=invis]; legend [shape=note]; { rank=same; a; b }";
    machine(starting_at_a(dot))
        .run("suite m.dot --observe states")
        .says("2 states, 1 input,");
}

#[test]
fn an_arrow_leads_where_it_points() {
    let dot = starting_at_a("b -> a [label=x, dir=back]; b -> c [label=y, dir=both]");
    assert_eq!(read(&dot), "-> a; a -> b x; b -> c y; c -> b y");
}

#[test]
fn labels_name_states_if_they_tell_them_apart() {
    let with = |labels| read(&starting_at_a(&format!("a -> b [label=x]; {labels}")));
    assert_eq!(
        with("a [label=On]; b [label=<q<sub>1</sub>>]"),
        "-> On; On -> q1 x"
    );
    assert_eq!(with("a, b [label=Same]"), "-> a; a -> b x");
    assert_eq!(with(r#"a, b [label="\N"]"#), "-> a; a -> b x");
    assert_eq!(
        read("digraph { __start0 -> 6; 6 [label=s6]; 6 -> 6 [label=x] }"),
        "-> 6; 6 -> 6 x"
    );
}

#[test]
fn a_label_lists_inputs() {
    for (label, expected) in [
        (r#""a, b""#, "a, b"),
        (r#""a|b""#, "a, b"),
        (r#""a,\nb\lc""#, "a, b, c"),
        (r#""SYN(V,V,0), x[1,2]""#, r"SYN\(V\,V\,0\), x\[1\,2\]"),
        (r#""+, -, *, /""#, r"+, -, *, \/"),
        (r#""(, )""#, r"\(, \)"),
        (r#""',', '/'""#, r"\'\,\', \'\/\'"),
        (r#"",""#, r"\,"),
        (r#""/""#, r"\/"),
        (r#""a\,b""#, r"a\,b"),
        (r#""say \"hi\"""#, "say &quot;hi&quot;"),
        ("<<b>a</b> &amp; b, &#99;>", "a &amp; b, c"),
    ] {
        assert_eq!(inputs(label), expected, "{label}");
    }
}

#[test]
fn a_label_gives_outputs() {
    for (label, expected) in [
        (r#""x/1""#, "x / 1"),
        (r#""x, y / 1""#, "x, y / 1"),
        (r#""x/1, y/2""#, r"x / 1\ny / 2"),
        (r#""x/1\ny/2""#, r"x / 1\ny / 2"),
        (r#""x /\n1""#, "x / 1"),
        (r#""x / 1, 2 | 3""#, "x / 1, 2 | 3"),
        ("<x | y<br />1 / 2>", "x, y / 1 / 2"),
        ("<x/1<BR/>y/2>", r"x / 1\ny / 2"),
        (
            "<<table><tr><td>x | y</td><td>/</td><td>1</td></tr></table>>",
            "x, y / 1",
        ),
        (
            "<<table>\n<tr><td>x</td><td>1</td></tr>\n<tr><td>y</td><td>2</td></tr></table>>",
            r"x / 1\ny / 2",
        ),
    ] {
        let dot = starting_at_a(&format!("a -> b [label={label}]"));
        assert_eq!(read(&dot), format!("-> a; a -> b {expected}"), "{label}");
    }
}

#[test]
fn moore_outputs_tell_states_apart() {
    for [a, b] in [
        [
            r#"shape=record, label="{ a | off }""#,
            r#"label="{ b | on }""#,
        ],
        [
            r#"shape=Mrecord, label="<p> a|off""#,
            r#"shape=record, label="b|on""#,
        ],
        [r#"label="a / off""#, r#"label="b/on""#],
        [
            "label=<<table><tr><td>a</td></tr><tr><td>off</td></tr></table>>",
            r#"label="b|on""#,
        ],
    ] {
        let folder = machine(starting_at_a(&format!(
            "a [{a}] b [{b}] a -> b -> a [label=x]"
        )));
        folder
            .run("graph m.dot")
            .prints(r#""a" [label="a / off""#)
            .prints("b / on");
        folder.run("suite m.dot").exits(0).says("2 of 2 faults");
    }
}

#[test]
fn a_partial_table_rejects_with_a_note() {
    let run = machine(DOOR)
        .run("graph m.dot --show-errors")
        .says("means `reject`: 8 of 12");
    run.prints(r#""Closed" -> __reject [label="Close, Unlock""#);
}

#[test]
fn a_file_reads_the_same_however_it_is_saved() {
    let dot = DOOR
        .replace("Opened", "Geöffnet")
        .replace("Door {", "Door { // Tür");
    let plain = machine(&dot).run("graph m.dot").prints("Geöffnet");
    for bytes in as_saved(&dot) {
        assert_eq!(machine(bytes).run("graph m.dot"), plain);
    }
    let guessed = machine(latin_1(&dot)).run("graph m.dot");
    assert_eq!(guessed.says(&plain.stderr).data(), plain.stdout);
}

#[test]
fn a_file_in_another_code_page_is_not_silently_garbled() {
    // `да` in Windows-1251.
    machine(b"digraph {\n__start0 -> a\n  a -> a [label=\xe4\xe0]\n}")
        .run("graph m.dot")
        .says("note: m.dot: the file is not UTF-8, so it is read as Latin-1")
        .says("save it as UTF-8 if line 3 is not `a -> a [label=äà]`");
}

#[test]
fn the_initial_state_can_be_named() {
    let folder = machine("digraph { idle -> busy -> idle [label=x] }");
    folder
        .run("graph m.dot")
        .refuses("m.dot: no initial state")
        .says("`--initial STATE`");
    folder
        .run("graph m.dot --initial busy")
        .prints(r#"__start0 -> "busy""#);
    folder
        .run("graph m.dot --initial bisy")
        .refuses("the nearest is `busy`");
}

#[test]
fn what_is_ambiguous_is_an_error_with_the_file_the_line_and_the_cause() {
    for (statements, message) in [
        (
            "a -> b [label=x]\na -> c [label=x]",
            "line 4: state `a` has two targets for input `x`: `c` here and `b` on line 3",
        ),
        (
            r#"a -> b [label="x/1, x/2"]"#,
            "line 3: state `a` has two outputs for input `x`",
        ),
        ("a -> b", "line 3: the edge from `a` to `b` has no label"),
        (
            "a -> b [label=<<b> </b>>]",
            "line 3: the edge from `a` to `b` has no label",
        ),
        (
            "a -> b [label=x]; __start1 -> b",
            "line 3: both `a` and `b` are marked as the initial state",
        ),
        (
            "a -> b [label=ε]",
            "line 3: the label `ε` has a transition without an input",
        ),
        (
            r#"a -> b [label="x,,y"]"#,
            "line 3: the label `x,,y` lists an empty input",
        ),
        (
            r#"a -> b [label="x/1, y, z/2"]"#,
            "line 3: the label `x/1, y, z/2` could be read in two ways",
        ),
        ("a -- b", "line 3: transitions have a direction"),
        ("a -> b [label=“x”]", "line 3: DOT has no curly quotes"),
        ("a -> b [label=\"x]", "line 3: this `\"` is never closed"),
        (
            "a -> [label=x]",
            "line 3: expected a node after `->`, found `[`",
        ),
        ("} digraph {", "line 3: a second graph starts here"),
        ("", "the graph has no transitions"),
    ] {
        let run = machine(starting_at_a(statements)).run("suite m.dot");
        run.refuses(&format!("error: m.dot: {message}"));
    }
    machine("")
        .run("suite m.dot")
        .refuses("expected `digraph`, found the end of the file");
    machine(b"\x89PNG\0\0\0\0")
        .run("suite m.dot")
        .refuses("not text");
}
