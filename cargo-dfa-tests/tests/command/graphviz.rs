//! The corners of DOT. What is expected here is what Graphviz draws.

use crate::dot::{inputs, read};
use crate::support::{Run, machine, starting_at_a};

#[track_caller]
fn reads(statements: &str, expected: &str) {
    assert_eq!(read(&starting_at_a(statements)), expected, "{statements}");
}

fn graph(statements: &str) -> Run {
    machine(starting_at_a(statements)).run("graph m.dot")
}

fn strict(statements: &str) -> String {
    format!("strict {}", starting_at_a(statements))
}

#[test]
fn entities_are_decoded_once() {
    for (label, expected) in [
        ("<caf&eacute;>", "café"),
        (r#""&Alpha;&rarr;&frac12;, &#xe9;""#, "Α→½, é"),
        (r#""&amp;eacute;""#, "&amp;eacute;"),
        (r#""&nothing; &#+65;""#, "&amp;nothing; &amp;#+65;"),
        (r#""&epsilon;x, \ε""#, r"εx, \ε"),
    ] {
        assert_eq!(inputs(label), expected, "{label}");
    }
}

#[test]
fn epsilon_is_an_error_however_it_is_spelt() {
    for label in [
        r#""&epsilon;""#,
        "<<i>&epsilon;</i>>",
        r#""x, &#949;""#,
        "<&#x3f5;>",
    ] {
        graph(&format!("a -> b [label={label}]")).refuses("has a transition without an input");
    }
}

#[test]
fn an_html_label_is_the_text_that_it_shows() {
    for (label, expected) in [
        ("<x<!-- <b>old</b> y -->>", "x"),
        ("<x<!-- <br/> -->y<?note a?>>", "xy"),
        ("<<![CDATA[x&amp;y]]>>", "x&amp;amp;y"),
        ("<go\nhome,\n\tx  y>", "gohome, x  y"),
        (r"<x\\y>", r"x\\y"),
        (r#""x" + <y>"#, "xy"),
    ] {
        assert_eq!(inputs(label), expected, "{label}");
    }
}

#[test]
fn a_subgraph_that_is_opened_again_keeps_its_nodes() {
    reads(
        "subgraph g {b; c} subgraph g {} -> a [label=r]",
        "-> a; b -> a r; c -> a r",
    );
    reads(
        "subgraph g {{b}} subgraph g {c} -> a [label=r]",
        "-> a; b -> a r; c -> a r",
    );
    // The edges are made when the statement ends.
    reads(
        "subgraph g {} -> subgraph g {a} [label=r]",
        "-> a; a -> a r",
    );
    // Within another parent, it is another subgraph.
    reads(
        "subgraph h {subgraph g {b}} subgraph g {c} -> a [label=r]",
        "-> a; c -> a r",
    );
}

#[test]
fn a_subgraph_that_is_opened_again_keeps_its_own_defaults() {
    reads(
        "subgraph g {node [shape=doublecircle] edge [label=x]} subgraph g {a -> b} c",
        "((b)); -> a; a -> b x",
    );
    reads(
        "subgraph g {edge [label=x]} node [peripheries=2] edge [label=y] subgraph g {a -> b}",
        "((b)); -> a; a -> b x",
    );
}

#[test]
fn a_strict_graph_has_one_edge_from_a_node_to_another() {
    for (statements, expected) in [
        ("a -> b [label=x]; a -> b [label=y]", "a -> b y"),
        ("a -> b [label=x]; a -> b [color=red]", "a -> b x"),
        ("a -> b [label=x]; edge [label=y]; a -> b", "a -> b x"),
        ("a -> a [label=x, key=k]; {a -> a [label=y]}", "a -> a y"),
        ("a -> b [label=x]; b -> a [label=y]", "a -> b x; b -> a y"),
        ("a -> b [label=x]; a -> b [label=y, key=k]", "a -> b x"),
    ] {
        assert_eq!(read(&strict(statements)), format!("-> a; {expected}"));
    }
    machine(strict("a -> b [label=x]\na -> b [label=y, key=k]"))
        .run("graph m.dot")
        .says("warning: m.dot: line 4: this edge is left out");
    machine(strict("a -> b [label=x]\n{a -> b [label=y, key=k]}"))
        .run("graph m.dot")
        .refuses("line 4: this edge has a new `key`");
}

#[test]
fn edges_with_the_same_ends_and_key_are_one() {
    reads(
        "a -> b [label=x, key=k]; a -> b [label=y, key=k]",
        "-> a; a -> b y",
    );
    reads(
        "a -> b [label=x, key=j]; a -> b [label=y, key=k]",
        "-> a; a -> b x, y",
    );
    reads(
        "a -> b [label=x, key=k]; a -> c [label=y, key=k]",
        "-> a; a -> b x; a -> c y",
    );
    reads(
        "edge [key=k]; a -> b [label=x]; a -> b [label=y]",
        "-> a; a -> b x, y",
    );
}

#[test]
fn a_state_accepts_if_it_has_two_outlines_or_more() {
    for (attributes, accepts) in [
        ("shape=doublecircle, peripheries=1", false),
        ("shape=tripleoctagon, peripheries=0", false),
        ("shape=doublecircle, peripheries=-2", false),
        (r#"shape=doublecircle, peripheries="""#, true),
        ("peripheries=4", true),
        ("peripheries=10", true),
        ("peripheries=2.5", true),
        ("peripheries=1.9", false),
    ] {
        let dot = starting_at_a(&format!("a -> b [label=x]; b [{attributes}]"));
        assert_eq!(read(&dot).contains("((b))"), accepts, "{attributes}");
    }
}

#[test]
fn a_label_can_stand_for_names() {
    reads(
        r#"edge [label="to_\H"]; a -> {b c}"#,
        "-> a; a -> b to_b; a -> c to_c",
    );
    reads(r#"a -> b [label="\G:\T / \E"]"#, "-> a; a -> b m:a / a->b");
    reads(
        r#"a -> b [label=x]; a [label="\N\N\G"]"#,
        "-> aam; aam -> b x",
    );
    assert_eq!(inputs(r#""\\H""#), r"\\H");
    graph(r#"a -> "x<y" [label=<to \H>]"#).prints(r#"dfa_inputs="to x\<y""#);
}

#[test]
fn names_cannot_grow_a_label_past_its_limit() {
    let (name, label) = ("n".repeat(100_000), r"\H".repeat(100_000));
    graph(&format!(r#"a -> {name} [label="{label}"]"#)).refuses("labels are past the limit");
}

#[test]
fn a_start_arrow_may_be_written_backwards() {
    for start in [
        "b -> s [dir=back]",
        "b -> s [dir=back, label=go]",
        "s -> b [dir=both]",
    ] {
        let dot = format!("digraph {{ a -> b -> a [label=x]; s [shape=point]; {start} }}");
        assert_eq!(read(&dot), "-> b; a -> b x; b -> a x", "{start}");
    }
}

#[test]
fn only_an_arrowhead_that_is_drawn_counts() {
    reads(
        "a -> b [label=x, dir=both, arrowhead=none]",
        "-> a; b -> a x",
    );
    reads(
        "a -> b [label=x, dir=both, arrowtail=none]",
        "-> a; a -> b x",
    );
    graph("a -> b [label=x, dir=none]")
        .exits(0)
        .says("line 3: this edge has no arrowhead, and is read as leading from `a` to `b`");
}

#[test]
fn a_spelling_that_graphviz_ignores_is_pointed_out() {
    graph("a -> b [label=x]\nc [shape=DoubleCircle]")
        .says("line 4: `shape=DoubleCircle` is read as `shape=doublecircle`");
    graph("a -> b [label=x, dir=BACK]").says("`dir=BACK` is read as `dir=back`");
}

#[test]
fn a_no_break_space_in_an_input_is_pointed_out() {
    graph("a -> b [label=\"go\u{a0}on\"]")
        .exits(0)
        .says("has a no-break space");
    assert_eq!(inputs("<go&nbsp;on>"), "go on");
}

#[test]
fn a_guard_is_read_as_part_of_a_name_with_a_warning() {
    let with = |label: &str| graph(&format!("a -> b [label=\"{label}\"]")).exits(0);
    with("fail [n < 3], fail [n >= 3]")
        .says("warning: m.dot: line 3: `fail [n < 3]` looks like an input with a guard")
        .says("read as the name of an input");
    for label in ["fail[n<3] / n++", "fail [ready]", "[n >= 3]", "[else]"] {
        with(label).says("with a guard");
    }
    for label in ["x[1,2]", "[0-9]", "[a-z=]", "x / y [n < 3]"] {
        assert!(!with(label).stderr.contains("warning"), "{label}");
    }
    let declared = graph(r#"dfa_inputs="x [a]"; a -> b [label="x [a]"]"#).exits(0);
    assert_eq!(declared.stderr, "");
}
