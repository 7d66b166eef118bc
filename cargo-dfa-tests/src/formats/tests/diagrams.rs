use dfa_faults_core::Target;
use dfa_faults_model::Notation;
use proptest::prelude::*;

use super::seeded;
use crate::formats::{mermaid, plantuml};
use crate::report::shell::Shell;

const NODES: usize = 7;
const EVENTS: usize = 3;

/// States that are nested in earlier ones. The first child of each is its initial state.
#[derive(Debug)]
struct Chart {
    parents: Vec<Option<usize>>,
    /// For each node and event.
    edges: Vec<Option<usize>>,
    is_final: Vec<bool>,
    /// Decides how things are spelled.
    style: usize,
}

impl Chart {
    fn children(&self, parent: Option<usize>) -> impl Iterator<Item = usize> {
        (0..NODES).filter(move |&node| self.parents[node] == parent)
    }

    fn enter(&self, node: usize) -> usize {
        self.children(Some(node))
            .next()
            .map_or(node, |child| self.enter(child))
    }

    /// The state and the output.
    fn step(&self, node: usize, event: usize) -> Option<(usize, String)> {
        match self.edges[node * EVENTS + event] {
            Some(to) => Some((self.enter(to), format!("o{node}"))),
            None => self.step(self.parents[node]?, event),
        }
    }

    fn accepts(&self, node: usize) -> bool {
        self.is_final[node] || self.parents[node].is_some_and(|parent| self.accepts(parent))
    }

    fn pick<'s>(&self, salt: usize, spellings: &[&'s str]) -> &'s str {
        spellings[(self.style / (salt + 1) + salt) % spellings.len()]
    }

    fn states(&self, parent: Option<usize>, noise: &[&str]) -> String {
        let mut text = String::new();
        for node in self.children(parent) {
            text += &format!("state \"Node {node}\" as n{node}");
            if self.children(Some(node)).next().is_some() {
                text += &format!(" {{\n{}}}", self.states(Some(node), noise));
            }
            text += &format!(
                "\n{}\n",
                self.pick(node, noise).replace('@', &format!("n{node}"))
            );
        }
        text + &format!("[*] --> n{}\n", self.children(parent).next().unwrap())
    }

    fn text(&self, noise: &[&str], arrows: &[&str]) -> String {
        let mut text = self.states(None, noise);
        for (i, to) in self.edges.iter().enumerate() {
            let Some(to) = to else { continue };
            let (from, arrow) = (i / EVENTS, self.pick(i, arrows));
            let ends = match arrow.contains('<') {
                true => format!("n{to}{arrow}n{from}"),
                false => format!("n{from}{arrow}n{to}"),
            };
            let [colon, slash] =
                [[":", " : ", ": "], ["/", " / ", "\\n/ "]].map(|all| self.pick(i, &all));
            text += &format!("  {ends}{colon}e{}{slash}o{from}\n", i % EVENTS);
        }
        let finals = (0..NODES).filter(|&node| self.is_final[node]);
        text + &finals
            .map(|node| format!("n{node} --> [*]\n"))
            .collect::<String>()
    }
}

fn charts() -> impl Strategy<Value = Chart> {
    let parents: Vec<_> = (0..NODES)
        .map(|node| (0..2 * NODES).prop_map(move |p| (p < node).then_some(p)))
        .collect();
    let edges = prop::collection::vec(prop::option::of(0..NODES), NODES * EVENTS);
    let finals = prop::collection::vec(prop::bool::weighted(0.2), NODES);
    (parents, edges, finals, 0..1_000_000_usize).prop_map(|(parents, edges, is_final, style)| {
        Chart {
            parents,
            edges,
            is_final,
            style,
        }
    })
}

const MERMAID_NOISE: [&str; 8] = [
    "",
    "%% @ --> n0 : e0",
    "note left of @\n  @ --> n0 : e0\nend note",
    "note right of @ : n1 --> n0",
    "classDef hot fill:#f00,color:white\nclass @ hot",
    "direction LR",
    "@ : some words",
    "@:::hot",
];

const PLANTUML_NOISE: [&str; 8] = [
    "",
    "' @ --> n0 : e0",
    "/' a comment\n@ --> n0 : e0\n'/",
    "note left of @\n  @ --> n0 : e0\nend note",
    "note \"floating\" as N@\nN@ .. @",
    "skinparam state {\n  BackgroundColor red\n}",
    "@ : some words",
    "state @ #pink;line:red",
];

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_flattened_diagram_steps_as_its_nested_states_do(chart in charts()) {
        let mermaid = format!("stateDiagram-v2\n{}", chart.text(&MERMAID_NOISE, &["-->", " --> "]));
        let arrows = [" -> ", "-->", " -up-> ", " -[#red,dashed]-> ", " -l[#blue]-> ", " <-- "];
        let plantuml = format!("prose\n@startuml\n{}@enduml\nprose", chart.text(&PLANTUML_NOISE, &arrows));
        let drawings = [
            mermaid::parse(&Notation::Mermaid.excerpts(&mermaid).next().unwrap()),
            plantuml::parse(&Notation::PlantUml.excerpts(&plantuml).next().unwrap()),
        ];
        for drawing in drawings {
            let named = drawing.unwrap().named(String::new(), None, "", &Shell::silent()).unwrap();
            let machine = &named.machine;
            let node = |state| named.state(state).strip_prefix("Node ").unwrap().parse::<usize>().unwrap();
            prop_assert_eq!(node(machine.initial()), chart.enter(0));
            prop_assert_eq!(machine.state_count(), (0..NODES).filter(|&n| chart.enter(n) == n).count());
            for state in machine.states() {
                prop_assert_eq!(machine.is_accepting(state), chart.accepts(node(state)));
                for event in 0..EVENTS {
                    let input = machine.inputs().find(|&a| named.input(a).token == format!("e{event}"));
                    let cell = input.map(|input| machine.transition(state, input));
                    let step = cell.filter(|cell| cell.target != Target::Reject).map(|cell| {
                        (node(cell.target.state().unwrap()), named.output(cell.output.unwrap()).to_owned())
                    });
                    prop_assert_eq!(step, chart.step(node(state), event));
                }
            }
        }
    }
}
