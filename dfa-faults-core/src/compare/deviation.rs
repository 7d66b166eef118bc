//! Turns an alignment into a list that a person can read.

use std::collections::BTreeMap;

use dfa_faults_model::Slip;

use super::align::{Aligner, Alignment, is_free, settled};
use super::automaton::{Allows, Automaton, Edge, Effect, Letter, Look, Node, Sight};
use super::specification::Specification;
use super::witness::{Edited, Site};
use crate::State;

/// With more deviations than this the machines have little in common, and the search for a word
/// behind other deviations would take minutes.
const MANY: usize = 200;

/// One way in which code leaves its specification.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Deviation {
    /// What is different.
    pub kind: Kind,
    /// The node of the specification at which it happens.
    pub node: Node,
    /// The letters on which it happens there, if it is about cells.
    pub letters: Vec<Letter>,
    /// Further nodes at which it happens, and a letter on which it does.
    pub elsewhere: Vec<(Node, Letter)>,
    /// A word on which the code contradicts the specification.
    pub word: Vec<Letter>,
    /// What the specification shows where they part.
    pub expected: Sight,
    /// What the code shows there.
    pub got: Sight,
}

/// What is different.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Kind {
    /// The code starts elsewhere.
    Initial(Goal),
    /// The state shows this.
    Look(Look),
    /// The cell has this effect, and leads there.
    Cell(Effect, Goal),
    /// The code counts how often it goes round a loop.
    Count(Count),
    /// The code behaves as if a rule with variables had this slip.
    Slip(Slip),
    /// The code ends the process or hangs. The number is that of the black box.
    Lost(u32),
    /// The code does not always do the same.
    Unstable,
}

/// Where the code goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Goal {
    /// The run is over.
    End,
    /// To what behaves as this node of the specification.
    Node(Node),
    /// To a state that the specification lacks.
    New {
        /// Its node in the code.
        code: Node,
        /// The node of the specification that is most like it.
        like: Option<Node>,
    },
    /// It is not known.
    Unknown,
}

/// A loop that the code does not take for one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Count {
    /// The letters of one round.
    pub cycle: Vec<Letter>,
    /// How often the word takes the first of them.
    pub threshold: usize,
    /// Whether the word was seen to pass with one round less.
    pub is_exact: bool,
}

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

/// The deviations, and the specification once they are written into it. New nodes come last.
pub(crate) fn explain(
    spec: &Specification,
    code: &Automaton,
    outputs: Allows,
) -> (Vec<Deviation>, Automaton) {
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
    let deviation = |sites: &Vec<Site>| {
        let witness = edited.witness(sites, groups.len() > MANY)?;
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
            elsewhere,
            word: witness.word,
            expected: witness.expected,
            got: witness.got,
        })
    };
    let mut deviations: Vec<Deviation> = groups.iter().filter_map(deviation).collect();
    deviations.sort_by_key(|deviation| (deviation.node, deviation.letters.first().copied()));
    (deviations, edited.automaton)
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
