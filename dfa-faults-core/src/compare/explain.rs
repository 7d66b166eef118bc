//! Turns an alignment into a list that a person can read.

use std::collections::{BTreeMap, BTreeSet};

use super::align::{Aligner, Alignment, is_free, settled};
use super::automaton::{Allows, Automaton, Edge, Effect, Letter, Look, Node};
use super::deviation::{Deviation, Goal, Kind, Scope};
use super::languages::first_differences;
use super::separate::Paths;
use super::specification::Specification;
use super::witness::{Edited, Site};
use crate::State;

/// With more deviations than this the machines have little in common, and the search for a word
/// behind other deviations would take minutes.
const MANY: usize = 200;

/// An edit that no word shows without the others, or a state that the edits add or cut off without
/// naming it, makes a list as hard to read as this many entries.
const ENTANGLED: usize = 4;

/// What the edits of one deviation have in common. Configurations of one state count as one.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Key {
    Initial,
    Look(Option<State>, Look),
    Cell(Option<State>, [(Effect, Option<Option<State>>); 2]),
    New(Node),
}

/// The ways in which `code` leaves `spec`, in the order of the nodes. The code must be
/// [minimal](Automaton::minimal), and each of its classes must lie within one of the specification.
pub fn deviations(spec: &Specification, code: &Automaton, outputs: Allows) -> Vec<Deviation> {
    explain(spec, code, outputs).0
}

/// The deviations, and the specification with those written into it that are edits. New nodes come
/// last.
pub(crate) fn explain(
    spec: &Specification,
    code: &Automaton,
    outputs: Allows,
) -> (Vec<Deviation>, Automaton) {
    let (mut deviations, automaton) = match first_differences(spec, code) {
        Some(none) if none.is_empty() => (none, spec.automaton.clone()),
        differences => {
            let (edits, weight, edited) = edits(spec, code, outputs);
            match differences.filter(|differences| weight_of(differences) < weight) {
                Some(differences) => (differences, spec.automaton.clone()),
                None => (edits, edited),
            }
        }
    };
    deviations.sort_by_key(|deviation| (deviation.node, deviation.letters.first().copied()));
    (deviations, automaton)
}

/// How hard first differences are to read. One that shows in many states, and in each only at times,
/// is most likely the late effect of a wrong cell.
fn weight_of(differences: &[Deviation]) -> usize {
    let weight = |Deviation { scope, .. }: &Deviation| {
        let is_vague = scope.is_partial && !scope.repeats.is_empty();
        if is_vague { 2 * ENTANGLED } else { 1 }
    };
    differences.iter().map(weight).sum()
}

/// The fewest edits, how hard they are to read, and the specification that they give.
fn edits(
    spec: &Specification,
    code: &Automaton,
    outputs: Allows,
) -> (Vec<Deviation>, usize, Automaton) {
    let mut aligner = Aligner::new(spec, code, outputs);
    let alignment = aligner.align();
    let (edited, sites) = edit(spec, code, outputs, &alignment);

    let declared = spec.states.len();
    let mut goal = |next: Option<Node>| match next {
        None => Goal::End,
        Some(node) if node < declared => Goal::Node(node),
        Some(node) => {
            let added = alignment.added[node - declared];
            let shown = code.looks[added].state;
            let others = alignment.order.iter().copied();
            let like = others
                .filter(|&node| spec.automaton.looks[node].state == shown)
                .take(256)
                .min_by_key(|&node| aligner.distance(node, added));
            Goal::New { code: added, like }
        }
    };
    let end = |edge: Edge| (edge.effect, edge.next.map(|next| spec.states[next]));
    let mut groups = BTreeMap::<Key, Vec<Site>>::new();
    for site in sites {
        let key = match site {
            Site::Initial => Key::Initial,
            Site::Look(node) => Key::Look(spec.states[node], edited.automaton.looks[node]),
            Site::Cell(node, letter) => match edited.automaton.edge(node, letter) {
                Edge {
                    next: Some(next), ..
                } if next >= declared => Key::New(next),
                got => {
                    let expected = spec.automaton.edge(node, letter);
                    Key::Cell(spec.states[node], [end(expected), end(got)])
                }
            },
        };
        groups.entry(key).or_default().push(site);
    }

    let mut groups: Vec<Vec<Site>> = groups.into_values().collect();
    groups.iter_mut().for_each(|sites| sites.sort_unstable());
    // An entry names one new state, and says nothing of those behind it.
    let is_entered = |sites: &&Vec<Site>| match sites[0] {
        Site::Initial => edited.automaton.initial >= declared,
        Site::Look(_) => false,
        Site::Cell(node, letter) => edited.automaton.edge(node, letter).next >= Some(declared),
    };
    let named = groups.iter().filter(is_entered).count();
    let cut_off = cut_off(&spec.automaton, &edited.automaton, &groups);
    let mut weight = ENTANGLED * (alignment.added.len().saturating_sub(named) + cut_off);
    let deviation = |sites: &Vec<Site>| {
        let witness = edited.witness(sites, groups.len() > MANY)?;
        weight += if witness.is_alone { 1 } else { ENTANGLED };
        let is_here = |&(node, letter): &(Node, Letter)| {
            sites.binary_search(&Site::Cell(node, letter)).is_ok()
        };
        let taken = edited.automaton.path(&witness.word).find(is_here);
        let (kind, node) = match taken.map_or(sites[0], |(node, letter)| Site::Cell(node, letter)) {
            Site::Initial => (
                Kind::Initial(goal(Some(edited.automaton.initial))),
                spec.automaton.initial,
            ),
            Site::Look(node) => (Kind::Look(edited.automaton.looks[node]), node),
            Site::Cell(node, letter) => {
                let edge = edited.automaton.edge(node, letter);
                let fails_for_good = |&next: &Node| {
                    let row = edited.automaton.row(next);
                    let is_error = |edge: &Edge| edge.effect == Effect::Error;
                    next >= declared && is_error(&edge) && row.iter().all(is_error)
                };
                let next = edge.next.filter(|next| !fails_for_good(next));
                (Kind::Cell(edge.effect, goal(next)), node)
            }
        };
        let (mut letters, mut elsewhere) = (Vec::new(), Vec::new());
        for &site in sites {
            match site {
                Site::Cell(at, letter) if at == node => letters.extend(code.alphabet.alike(letter)),
                Site::Cell(at, letter) if spec.states[at] != spec.states[node] => {
                    elsewhere.push((at, letter));
                }
                _ => {}
            }
        }
        elsewhere.dedup_by_key(|&mut (node, _)| spec.states[node]);
        Some(Deviation {
            kind,
            node,
            letters,
            scope: Scope {
                entries: elsewhere,
                ..Scope::default()
            },
            word: witness.word,
            expected: witness.expected,
            got: witness.got,
        })
    };
    let deviations = groups.iter().filter_map(deviation).collect();
    (deviations, weight, edited.automaton)
}

/// How many states no word reaches after the edits, but for those that an entry names as expected.
fn cut_off(spec: &Automaton, edited: &Automaton, groups: &[Vec<Site>]) -> usize {
    let expected = groups.iter().flatten().filter_map(|&site| match site {
        Site::Initial => Some(spec.initial),
        Site::Look(_) => None,
        Site::Cell(node, letter) => spec.edge(node, letter).next,
    });
    let reached = Paths::new(edited, edited.initial).order;
    let known: BTreeSet<Node> = expected.chain(reached).collect();
    let before = Paths::new(spec, spec.initial).order.into_iter();
    before.filter(|node| !known.contains(node)).count()
}

/// Makes the edits that an alignment calls for, and says where.
fn edit<'a>(
    spec: &'a Specification,
    code: &'a Automaton,
    outputs: Allows<'a>,
    alignment: &Alignment,
) -> (Edited<'a>, Vec<Site>) {
    let (original, partners) = (&spec.automaton, &alignment.partners);
    // The node that stands for each of the code. A declared sink comes before a rejection.
    let mut standing = vec![0; code.looks.len()];
    let dead = code
        .nodes()
        .find(|&node| code.is_dead(node, spec.rejection()));
    let is_spare_sink =
        |&node: &Node| partners[node].is_none() && original.is_dead(node, spec.rejection());
    let sinks = spec.sink().into_iter();
    let sinks = sinks.chain(original.nodes().find(is_spare_sink));
    let added = (partners.len()..).zip(alignment.added.iter().copied().map(Some));
    let paired = alignment.order.iter().rev();
    let paired = paired.map(|&node| (node, partners[node]));
    for (node, partner) in sinks.map(|node| (node, dead)).chain(added).chain(paired) {
        partner.into_iter().for_each(|at| standing[at] = node);
    }

    let letters = code.alphabet.letters();
    let row = |node| letters.clone().map(move |a| original.edge(node, a));
    let mut automaton = Automaton {
        alphabet: code.alphabet.clone(),
        initial: original.initial,
        looks: original.looks.clone(),
        edges: original.nodes().flat_map(row).collect(),
    };
    let mut is_edited = vec![false; automaton.edges.len()];
    let mut sites = Vec::new();
    if partners[original.initial] != Some(code.initial) {
        automaton.initial = standing[code.initial];
        sites.push(Site::Initial);
    }
    let paired = alignment.order.iter();
    for (node, partner) in paired.filter_map(|&node| Some((node, partners[node]?))) {
        if original.looks[node] != code.looks[partner] {
            automaton.looks[node] = code.looks[partner];
            sites.push(Site::Look(node));
        }
        for letter in letters.clone() {
            let expected = original.edge(node, letter);
            let got = settled(expected, code.edge(partner, letter), partner);
            let keeps_target = expected.next.map(|next| partners[next]) == got.next.map(Some);
            let is_right = keeps_target && expected.effect.allows(got.effect, outputs);
            if is_right || is_free(expected, got, outputs) {
                continue;
            }
            let next = match got.next {
                Some(next) if next == partner && got.effect == Effect::Error => Some(node),
                _ if keeps_target => expected.next,
                next => next.map(|next| standing[next]),
            };
            let cell = automaton.cell(node, letter);
            (automaton.edges[cell], is_edited[cell]) = (Edge { next, ..got }, true);
            sites.push(Site::Cell(node, letter));
        }
    }
    for &added in &alignment.added {
        automaton.looks.push(code.looks[added]);
        automaton
            .edges
            .extend(code.row(added).iter().map(|&edge| Edge {
                next: edge.next.map(|next| standing[next]),
                ..edge
            }));
    }
    is_edited.resize(automaton.edges.len(), true);
    let edited = Edited {
        spec,
        code,
        outputs,
        automaton,
        is_edited,
    };
    (edited, sites)
}
