//! Inputs that are too large are refused, and those within the limits are not.

use crate::support::{machine, run, starting_at_a};

fn names(prefix: &str, count: usize, separator: &str) -> String {
    let names: Vec<String> = (0..count).map(|i| format!("{prefix}{i}")).collect();
    names.join(separator)
}

/// A chain of states, with the same inputs on each edge.
fn chain(states: usize, inputs: usize) -> String {
    let (states, inputs) = (names("s", states - 1, " -> "), names("i", inputs, ","));
    starting_at_a(&format!("a -> {states} [label=\"{inputs}\"]"))
}

#[test]
fn two_thousand_states_and_a_hundred_million_faults_are_read() {
    machine(chain(2_000, 26))
        .run("import m.dot")
        .exits(0)
        .says("2000 states");
}

#[test]
fn a_machine_past_the_limits_is_refused() {
    for (states, inputs) in [(5_001, 1), (20_000, 1), (2, 10_001), (3_000, 30)] {
        machine(chain(states, inputs))
            .run("suite m.dot")
            .refuses("past the limit");
    }
}

#[test]
fn deep_nesting_is_refused() {
    for opener in ["{", "subgraph {", "a -> {"] {
        let dot = starting_at_a(&opener.repeat(100_000));
        machine(dot)
            .run("suite m.dot")
            .refuses("nested past the limit of 100");
    }
}

#[test]
fn a_small_file_that_stands_for_a_huge_graph_is_refused() {
    let nodes = names("s", 2_000, " ");
    let dot = starting_at_a(&format!("{{{nodes}}} -> {{{nodes}}} [label=x]"));
    machine(dot)
        .run("suite m.dot")
        .refuses("past the limit of 2000000 edges");
    let dot = starting_at_a(&format!("{{{nodes}}} -> a [label={}]", "x".repeat(100_000)));
    machine(dot)
        .run("suite m.dot")
        .refuses("labels are past the limit");
}

#[test]
fn named_subgraphs_that_hold_too_many_nodes_are_refused() {
    let nodes = names("s", 4_000, " ");
    let nest = |i| {
        format!(
            "{}{nodes}{}",
            format!("subgraph g{i} {{").repeat(90),
            "}".repeat(90)
        )
    };
    machine(starting_at_a(&(0..6).map(nest).collect::<String>()))
        .run("suite m.dot")
        .refuses("past the limit of 2000000 nodes in all");
}

#[test]
fn a_file_past_the_limit_is_refused() {
    machine(" ".repeat(17 << 20))
        .run("suite m.dot")
        .refuses("past the limit of 16 MiB");
}

#[test]
fn a_regex_that_blows_up_is_refused() {
    for pattern in ["[ab]*a[ab]{30}", "((a{1000}){1000}){1000}", "a{6000}"] {
        run(&["import", "--regex", pattern]).refuses("past the limits");
    }
    for class in [r"\p{Any}", r"[\s\S]", r"[[^a]b]"] {
        let pattern = format!("(?i){}", class.repeat(2_300));
        run(&["import", "--regex", &pattern]).refuses("past the limits");
    }
    run(&["import", "--regex", &"(".repeat(5_000)]).exits(2);
}

#[test]
fn a_graph_too_large_to_lay_out_points_to_dot() {
    let folder = machine(chain(201, 1));
    folder
        .run("graph m.dot --format svg")
        .refuses("use `--format dot`");
    folder.run("graph m.dot").exits(0);
}
