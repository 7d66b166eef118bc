//! Seeded property tests of the readers and writers.

use std::collections::BTreeSet;

use proptest::collection::{btree_set, vec};
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::graph::boxes;
use crate::support::{DOOR, ORDER, PAPER, TURNSTILE, machine, seeded};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Cell {
    Go { to: usize, output: usize },
    Reject,
    Refuse,
}

/// A machine whose first state is the initial one.
#[derive(Clone, Debug)]
struct Model {
    states: Vec<String>,
    inputs: Vec<String>,
    outputs: Option<Vec<String>>,
    accepting: Vec<bool>,
    cells: Vec<Vec<Cell>>,
}

/// Different names, made of what means something in one of the formats.
fn names(count: usize) -> impl Strategy<Value = Vec<String>> {
    let marks = "a b 0 é ε , | / \\ \\n \" ' ( ) [ { } < > & &amp; # */ ../ __start % \n \t -> ;";
    let pieces: Vec<&str> = marks.split(' ').chain([" "]).collect();
    let name = vec(select(pieces), 1..4).prop_map(|pieces| pieces.concat());
    btree_set(name, count).prop_map(Vec::from_iter)
}

fn models() -> impl Strategy<Value = Model> {
    (2..7_usize, 1..5_usize).prop_flat_map(|(n, k)| {
        let cell = prop_oneof![
            6 => (0..n, 0..2_usize).prop_map(|(to, output)| Cell::Go { to, output }),
            1 => Just(Cell::Reject),
            1 => Just(Cell::Refuse),
        ];
        let outputs = proptest::option::of(names(2));
        (
            names(n),
            names(k),
            outputs,
            vec(any::<bool>(), n),
            vec(vec(cell, k), n),
        )
            .prop_map(|(states, inputs, outputs, accepting, cells)| Model {
                states,
                inputs,
                outputs,
                accepting,
                cells,
            })
    })
}

impl Model {
    /// With every character but `ε` as an entity, which is not how `graph` escapes them.
    fn dot(&self) -> String {
        let text = |name: &String| {
            name.chars()
                .map(|c| match c {
                    'ε' => r"\ε".to_owned(),
                    _ => format!("&#{};", c as u32),
                })
                .collect::<String>()
        };
        let inputs: Vec<String> = self.inputs.iter().map(text).collect();
        let mut dot = format!(
            "digraph m {{ dfa_inputs=\"{}\"; __start0 -> q0\n",
            inputs.join(",")
        );
        for (q, row) in self.cells.iter().enumerate() {
            let refused = inputs
                .iter()
                .zip(row)
                .filter(|(_, cell)| **cell == Cell::Refuse);
            let refused: Vec<&str> = refused.map(|(input, _)| input.as_str()).collect();
            dot += &format!(
                "q{q} [label=\"{}\", peripheries={}, dfa_refuse=\"{}\"]\n",
                text(&self.states[q]),
                1 + u8::from(self.accepting[q]),
                refused.join(","),
            );
            for (input, &cell) in inputs.iter().zip(row) {
                if let Cell::Go { to, output } = cell {
                    let output = self
                        .outputs
                        .as_ref()
                        .map(|o| format!("/{}", text(&o[output])));
                    dot += &format!(
                        "q{q} -> q{to} [label=\"{input}{}\"]\n",
                        output.unwrap_or_default()
                    );
                }
            }
        }
        dot + "}"
    }

    /// The verdict under `steps`, where a word goes on after a refusal.
    fn accepts<'w>(&self, mut word: impl Iterator<Item = &'w str>) -> bool {
        let end = word.try_fold(0, |q, letter| {
            match self.cells[q][self
                .inputs
                .iter()
                .position(|input| input == letter)
                .unwrap()]
            {
                Cell::Go { to, .. } => Some(to),
                Cell::Refuse => Some(q),
                Cell::Reject => None,
            }
        });
        end.is_some_and(|q| self.accepting[q])
    }
}

/// `text` with some of its bytes replaced by `pieces`.
fn damage(text: &str, edits: &[(Index, usize, &[u8])]) -> Vec<u8> {
    let mut bytes = text.as_bytes().to_vec();
    for &(at, length, piece) in edits {
        let at = at.index(bytes.len());
        bytes.splice(at..(at + length).min(bytes.len()), piece.iter().copied());
    }
    bytes
}

fn edits() -> impl Strategy<Value = Vec<(Index, usize, &'static [u8])>> {
    let pieces =
        b"\" \\ < > <br/> </td> { } [ ] -> - , | / /* & &#; ' ( = + : # \n \0 \xff \xc3\xa9 ";
    let pieces: Vec<&[u8]> = pieces.split(|&byte| byte == b' ').collect();
    vec((any::<Index>(), 0..3_usize, select(pieces)), 1..4)
}

const SUITE: &str = "m.dot --observe states --faults all";

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn a_suite_has_the_verdicts_of_its_model_and_reads_back_as_complete(model in models()) {
        let folder = machine(model.dot());
        let json = folder.run(&format!("suite {SUITE} --effort low --format json")).exits(0);
        for word in json.json()["words"].as_array().unwrap() {
            let letters = word["letters"].as_array().unwrap().iter().map(|l| l.as_str().unwrap());
            prop_assert_eq!(word["accepted"].as_bool(), Some(model.accepts(letters)));
        }
        let text = folder.run(&format!("suite {SUITE} --effort low")).data();
        let folder = folder.with("json", json.stdout).with("text", text);
        let verified = folder.run(&format!("verify {SUITE} json")).exits(0);
        prop_assert_eq!(folder.run(&format!("verify {SUITE} text")), verified);
    }

    #[test]
    fn our_dot_reads_back_as_the_same_machine(model in models(), show_errors: bool) {
        let original = machine(model.dot()).with("none", "");
        let word = serde_json::to_string(&model.inputs[0]).unwrap();
        let mut args = vec!["graph", "m.dot", "--word", &word];
        args.extend(show_errors.then_some("--show-errors"));
        let copy = machine(original.run_args(&args).data()).with("none", "");
        // With no words, `verify` lists every cell with its target and its output.
        let table = format!("verify {SUITE} none");
        prop_assert_eq!(copy.run(&table), original.run(&table).exits(1));
        prop_assert_eq!(copy.run_args(&args), original.run_args(&args));
    }

    #[test]
    fn nothing_in_an_svg_overlaps(model in models()) {
        let svg = machine(model.dot()).run("graph m.dot --format svg --show-errors").data();
        prop_assert!(!svg.contains("NaN") && !svg.contains("inf"));
        let boxes = boxes(&svg);
        for (i, a) in boxes.iter().enumerate() {
            for b in &boxes[..i] {
                prop_assert!(a[2] <= b[0] || b[2] <= a[0] || a[3] <= b[1] || b[3] <= a[1], "{svg}");
            }
        }
    }

    #[test]
    fn an_import_is_rust_with_a_variant_for_each_state(model in models()) {
        let file = syn::parse_file(&machine(model.dot()).run("import m.dot").data()).unwrap();
        let syn::Item::Enum(states) = &file.items[file.items.len() - 2] else { panic!() };
        let names: BTreeSet<String> = states.variants.iter().map(|v| v.ident.to_string()).collect();
        prop_assert_eq!(names.len(), model.states.len());
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn damaged_dot_is_read_or_refused(dot in select(vec![DOOR, ORDER, PAPER, TURNSTILE]), edits in edits()) {
        let run = machine(damage(dot, &edits)).run("graph m.dot --format svg");
        if run.code != Some(0) {
            run.refuses("error: m.dot: ");
        }
    }

    #[test]
    fn a_damaged_word_list_is_read_or_refused(
        words in select(vec!["a b \"a\"*2\nε\nb*3 b\n", r#"{"words": [{"letters": ["a", "b"]}]}"#]),
        edits in edits(),
    ) {
        let run = machine(PAPER).with("words", damage(words, &edits)).run("verify m.dot words");
        if run.code != Some(1) {
            run.refuses("error: words: ");
        }
    }
}
