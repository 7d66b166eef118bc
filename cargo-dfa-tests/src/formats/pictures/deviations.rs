//! The picture of a machine with its deviations marked, and numbered as in the list.

use dfa_faults_model::Next;

use super::picture::{Edge, Mark, Node, Picture};
use super::rules;
use crate::named::NamedMachine;
use crate::report::deviations::{Entry, Letters};

pub(crate) fn picture(named: &NamedMachine, letters: &Letters, entries: &[Entry]) -> Picture {
    let mut picture = rules::of_machine(named, None, false);
    for (number, entry) in (1..).zip(entries) {
        let from = entry.state.map_or(picture.initial, |state| state.index());
        let on = letters.label(&entry.letters);
        let (to, remark) = match (entry.kind, entry.next, entry.threshold) {
            (_, Some(Next::State(start)), _) if entry.kind == "initial" => {
                mark(
                    &mut picture.nodes[start.index()],
                    format!("({number}) starts here"),
                );
                continue;
            }
            _ if entry.letters.is_empty() => {
                let got = entry.got.as_deref().unwrap_or(entry.kind);
                mark(&mut picture.nodes[from], format!("({number}) got {got}"));
                continue;
            }
            ("count", _, Some(times)) => (from, format!("differs at {times}")),
            ("panic", _, Some(times)) => (end(&mut picture, "panic"), format!("at {times}")),
            ("output", ..) => {
                let to = entry
                    .next
                    .map_or(from, |next| target(&mut picture, from, next));
                (
                    to,
                    format!("emits {}", entry.got.as_deref().unwrap_or("nothing")),
                )
            }
            (_, Some(next), _) => {
                let expected = entry.expected.as_deref().unwrap_or_default();
                (
                    target(&mut picture, from, next),
                    format!("expected {expected}"),
                )
            }
            ("count", ..) => (from, "miscounts".to_owned()),
            ("state" | "transition", ..) => {
                (end(&mut picture, &format!("new {number}")), String::new())
            }
            (kind, ..) => (end(&mut picture, kind), String::new()),
        };
        let label = [format!("({number}) {on}"), remark].into_iter();
        let mut edge = Edge::new(from, to, label.filter(|line| !line.is_empty()).collect());
        edge.is_error = matches!(entry.next, Some(Next::Reject | Next::Refuse));
        edge.mark = Some(Mark::Deviation);
        picture.edges.push(edge);
    }
    picture
}

fn mark(node: &mut Node, remark: String) {
    node.mark = Some(Mark::Deviation);
    node.remarks.push(remark);
}

fn target(picture: &mut Picture, from: usize, next: Next) -> usize {
    match next {
        Next::State(state) => state.index(),
        Next::Stay | Next::Refuse => from,
        Next::Reject => find_or_add(picture, Node::reject()),
        end_of_run => end(picture, end_of_run.spell(|_| "")),
    }
}

/// A node for what is no state of the machine.
fn end(picture: &mut Picture, name: &str) -> usize {
    let mut node = Node::state(&format!("({name})"));
    node.mark = Some(Mark::Deviation);
    find_or_add(picture, node)
}

fn find_or_add(picture: &mut Picture, node: Node) -> usize {
    let known = picture
        .nodes
        .iter()
        .position(|known| known.name == node.name);
    known.unwrap_or_else(|| {
        picture.nodes.push(node);
        picture.nodes.len() - 1
    })
}
