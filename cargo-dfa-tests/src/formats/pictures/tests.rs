//! Pictures that no table gives: several edges between two nodes, with guards in their labels.

use std::io::{self, Write};

use super::picture::{Edge, Node, Picture};
use super::{dot, mermaid, svg};

const RULES: [(usize, usize, &str); 10] = [
    (0, 1, "Fail [retries < 3] / retries += 1"),
    (0, 1, "Stall [retries > 0 && !warm]"),
    (0, 2, "Fail"),
    (1, 0, "Wake"),
    (1, 0, "Restart / retries = 0"),
    (1, 1, "Tick [age < 9] / age += 1"),
    (1, 1, "Tick [age == 9]"),
    (1, 1, "Ping [warm || age <= 2]"),
    (1, 1, "Cool / warm = false"),
    (1, 1, "Undo [age >= 1] / age -= 1"),
];

fn written<T>(write: fn(&Picture, &mut dyn Write) -> io::Result<T>) -> String {
    let edges = RULES.map(|(from, to, label)| Edge::new(from, to, vec![label.to_owned()]));
    let picture = Picture {
        name: "Job".to_owned(),
        nodes: ["Running", "Waiting", "Dead"].map(Node::state).into(),
        edges: edges.into(),
        ..Picture::default()
    };
    let mut text = Vec::new();
    write(&picture, &mut text).unwrap();
    String::from_utf8(text).unwrap()
}

#[test]
fn each_language_shows_every_rule() {
    let dot = written(dot::write);
    // The five loops share an edge.
    assert_eq!(dot.matches(" -> ").count(), 1 + 5 + 1);
    assert!(dot.contains(r"age += 1\nTick [age == 9]\nPing"));
    assert!(dot.contains(r#"[label="Fail [retries &lt; 3] / retries += 1"];"#));

    let mermaid = written(mermaid::flowchart);
    assert_eq!(mermaid.matches(" -->|").count(), 5 + 1);
    assert_eq!(mermaid.matches("<br>").count(), 4);
    assert!(mermaid.contains(r#"|"Fail #91;retries #60; 3#93; / retries #43;= 1"|"#));

    let svg = html_escape::decode_html_entities(&written(svg::write)).into_owned();
    assert_eq!(svg.matches("<polygon").count(), 1 + RULES.len());
    for (_, _, label) in RULES {
        assert!(svg.contains(&format!(">{label}</text>")), "{label}");
    }
}

#[test]
fn no_label_of_a_rule_covers_another_or_a_state() {
    let svg = written(svg::write);
    let numbers = |line: &str| -> Vec<f64> {
        let values = line.split('"').skip(1).step_by(2).take(4);
        values.map(|value| value.parse().unwrap()).collect()
    };
    let boxes = svg.lines().filter(|line| line.starts_with("<rect x"));
    let boxes: Vec<Vec<f64>> = boxes.map(numbers).collect();
    assert_eq!(boxes.len(), 3 + RULES.len());
    for (i, a) in boxes.iter().enumerate() {
        for b in &boxes[..i] {
            let is_apart = |k: usize| a[k] + a[k + 2] <= b[k] || b[k] + b[k + 2] <= a[k];
            assert!(is_apart(0) || is_apart(1), "{a:?} and {b:?}");
        }
    }
}
