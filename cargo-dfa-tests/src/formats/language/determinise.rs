//! The subset construction, extended to counters.
//!
//! A state is the set of nodes at which threads stand just after a char. All threads that are
//! inside counted repetitions share the counters, so a state has a row for each way in which the
//! counters can compare with the bounds of those repetitions. That is exact as long as the threads
//! agree on every update. Where they do not, as in `.*a.{20}`, the repetition must be written out.

use std::collections::{BTreeSet, HashMap};
use std::ops::RangeInclusive;
use std::rc::Rc;

use regex_automata::util::look::LookMatcher;

use super::alphabet::{Alphabet, Unit};
use super::budget::Budget;
use super::expr::{Expr, Kind};
use super::nfa::{Nfa, Node, NodeId, UNSPECIFIED};
use super::table::{Cell, Next, Row, StateRows, Update, VARIABLES, Values};
use crate::error::{Error, Result};

/// Why there is no table.
pub(super) enum Stop {
    /// Threads disagree about the count of the repetition with this identity.
    Ambiguous(usize),
    Error(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

/// All that an assertion asks about a neighbour: a byte like it, or `None` at an end of the text.
type Neighbour = Option<u8>;

/// The sets of chars that assertions tell apart.
const NEIGHBOURS: [&[(char, char)]; 3] = [
    &[('0', '9'), ('A', 'Z'), ('_', '_'), ('a', 'z')],
    &[('\n', '\n')],
    &[('\r', '\r')],
];

fn neighbour(value: u32) -> Neighbour {
    Some(match u8::try_from(value) {
        Ok(byte) if byte.is_ascii_alphanumeric() || byte == b'_' => b'a',
        Ok(byte @ (b'\n' | b'\r')) => byte,
        _ => b' ',
    })
}

/// A state before it has a number: its nodes in order, and the char before it.
type Subset = (Rc<[NodeId]>, Neighbour);

#[derive(Clone, Copy)]
struct Thread {
    node: NodeId,
    /// What it has done to the counters since the last char.
    updates: [Update; VARIABLES.len()],
}

struct Determiniser<'d> {
    nfa: &'d Nfa,
    /// For each set of the NFA.
    inputs_of: Vec<Vec<u32>>,
    /// For each input.
    neighbours: Vec<Neighbour>,
    subsets: Vec<Subset>,
    numbers: HashMap<Subset, u32>,
    /// For each subset, the rules that read the char which first led to it.
    rules: Vec<Vec<usize>>,
    /// For each node, the last closure that visited it, and with which updates, as a set of bits.
    visits: Vec<(u32, u16)>,
    closures: u32,
    budget: &'d mut Budget,
}

/// The states that the first one leads to, which need not differ from each other.
pub(super) fn determinise(
    nfa: &Nfa,
    unit: Unit,
    budget: &mut Budget,
) -> std::result::Result<(Alphabet, Vec<StateRows>), Stop> {
    let mut sets = nfa.sets.clone();
    for ranges in NEIGHBOURS.iter().filter(|_| nfa.has_looks) {
        if let Kind::Set(set) = Expr::set(ranges.iter().copied()).kind() {
            sets.push(set.clone());
        }
    }
    let (alphabet, inputs_of) = Alphabet::of_sets(unit, &sets, budget)?;
    let neighbours = alphabet.samples.iter();
    let neighbours = neighbours.map(|&value| neighbour(value).filter(|_| nfa.has_looks));
    let mut determiniser = Determiniser {
        nfa,
        inputs_of,
        neighbours: neighbours.collect(),
        subsets: vec![([nfa.start].into(), None)],
        numbers: HashMap::new(),
        rules: vec![Vec::new()],
        visits: vec![(0, 0); nfa.nodes.len()],
        closures: 0,
        budget,
    };
    let mut states = Vec::new();
    while let Some(subset) = determiniser.subsets.get(states.len()).cloned() {
        let [outer, inner] = [0, 1].map(|variable| determiniser.regions(&subset.0, variable));
        let mut rows = Vec::new();
        for outer in &outer {
            for inner in &inner {
                rows.push(determiniser.row(&subset, [outer.clone(), inner.clone()])?);
            }
        }
        states.push(StateRows {
            rows,
            rules: std::mem::take(&mut determiniser.rules[states.len()]),
            is_live: [outer.len() > 1, inner.len() > 1],
        });
    }
    Ok((alphabet, states))
}

impl Determiniser<'_> {
    /// The ranges of a counter within which the threads at `nodes` behave alike.
    fn regions(&self, nodes: &[NodeId], variable: usize) -> Vec<RangeInclusive<u32>> {
        let scopes = nodes.iter().map(|&node| self.nfa.scopes[node as usize]);
        let counted = scopes.filter_map(|scope| Some(&self.nfa.counted[scope[variable]? as usize]));
        // Inside a repetition, its first round has begun.
        let cuts = counted.flat_map(|counted| [counted.min, counted.max]);
        let cuts: BTreeSet<u32> = cuts.filter(|&cut| cut > 1).collect();
        let starts = [0].into_iter().chain(cuts.iter().copied());
        let ends = cuts.iter().map(|cut| cut - 1).chain([u32::MAX]);
        starts.zip(ends).map(|(start, end)| start..=end).collect()
    }

    fn row(
        &mut self,
        subset: &Subset,
        bounds: [RangeInclusive<u32>; VARIABLES.len()],
    ) -> std::result::Result<Row, Stop> {
        let values = bounds.each_ref().map(|range| *range.start().max(&1));
        let inputs = self.neighbours.len();
        self.budget.spend(32 * Budget::ALLOCATION + 12 * inputs)?;
        let mut readers: Vec<Vec<Thread>> = vec![Vec::new(); inputs];
        let mut accepts = false;
        let with_looks = [None, Some(b'a'), Some(b'\n'), Some(b'\r'), Some(b' ')];
        for &after in &with_looks[..if self.nfa.has_looks { 5 } else { 1 }] {
            for thread in self.closure(subset, after, values)? {
                let Node::Read { set, .. } = self.nfa.nodes[thread.node as usize] else {
                    accepts |= after.is_none();
                    continue;
                };
                self.budget.spend(4 * self.inputs_of[set].len())?;
                for &input in &self.inputs_of[set] {
                    if self.neighbours[input as usize] == after {
                        readers[input as usize].push(thread);
                    }
                }
            }
        }
        let cells = readers.iter().enumerate();
        let cells = cells.map(|(input, readers)| self.cell(readers, self.neighbours[input]));
        Ok(Row {
            cells: cells.collect::<std::result::Result<_, _>>()?,
            bounds,
            accepts,
        })
    }

    /// The threads that are about to read a char or have matched, if the next char is like `after`.
    fn closure(
        &mut self,
        (nodes, before): &Subset,
        after: Neighbour,
        values: Values,
    ) -> Result<Vec<Thread>> {
        let text: Vec<u8> = before.iter().copied().chain(after).collect();
        let at = usize::from(before.is_some());
        let looks = LookMatcher::new();
        let updates = Default::default();
        let mut pending: Vec<Thread> = nodes.iter().map(|&node| Thread { node, updates }).collect();
        let mut threads = Vec::new();
        self.closures += 1;
        while let Some(thread @ Thread { node, updates }) = pending.pop() {
            self.budget.spend(2)?;
            let bit = 1 << (3 * updates[0] as u16 + updates[1] as u16);
            match &mut self.visits[node as usize] {
                (closure, bits) if *closure == self.closures && *bits & bit != 0 => continue,
                (closure, bits) if *closure == self.closures => *bits |= bit,
                visit => *visit = (self.closures, bit),
            }
            let go = |node| Thread { node, updates };
            let begin_round = |counted: usize, node, update| {
                let mut thread = go(node);
                thread.updates[self.nfa.counted[counted].variable] = update;
                thread
            };
            match self.nfa.nodes[node as usize] {
                Node::Match | Node::Read { .. } => threads.push(thread),
                Node::Unspecified => {}
                Node::Look(look, next) => {
                    pending.extend(looks.matches(look, &text, at).then(|| go(next)));
                }
                Node::Split(ref ways) => pending.extend(ways.iter().rev().copied().map(go)),
                Node::Enter { counted, body } => {
                    pending.push(begin_round(counted, body, Update::SetToOne));
                }
                Node::Again {
                    counted,
                    body,
                    exit,
                } => {
                    let repetition = &self.nfa.counted[counted];
                    let rounds = values[repetition.variable];
                    pending.extend((rounds >= repetition.min).then(|| go(exit)));
                    if rounds < repetition.max {
                        pending.push(begin_round(counted, body, Update::AddOne));
                    }
                }
            }
        }
        Ok(threads)
    }

    /// Where `readers` go when they read a char like `read`.
    fn cell(&mut self, readers: &[Thread], read: Neighbour) -> std::result::Result<Cell, Stop> {
        let step = |thread: &Thread| match self.nfa.nodes[thread.node as usize] {
            Node::Read { next, rule, .. } => Some((next, rule)),
            _ => None,
        };
        let steps = readers.iter().filter_map(step);
        let mut nodes: Vec<NodeId> = steps.clone().map(|(next, _)| next).collect();
        if nodes.is_empty() {
            return Ok(Cell::to(Next::Reject));
        }
        if nodes.contains(&UNSPECIFIED) {
            return Ok(Cell::to(Next::Unspecified));
        }
        self.budget.spend(Budget::ALLOCATION)?;
        nodes.sort_unstable();
        nodes.dedup();
        let subset = (Rc::from(nodes), read);
        let number = *self.numbers.entry(subset).or_insert_with_key(|subset| {
            let rules: BTreeSet<usize> = steps.filter_map(|(_, rule)| rule).collect();
            self.rules.push(rules.into_iter().collect());
            self.subsets.push(subset.clone());
            self.subsets.len() as u32 - 1
        });
        Ok(Cell {
            next: Next::State(number),
            updates: [self.update(readers, 0)?, self.update(readers, 1)?],
        })
    }

    /// What the readers that are inside a repetition of `variable` agree to do with it.
    fn update(&self, readers: &[Thread], variable: usize) -> std::result::Result<Update, Stop> {
        let mut users = readers.iter().filter_map(|thread| {
            let counted = self.nfa.scopes[thread.node as usize][variable]?;
            Some((
                &self.nfa.counted[counted as usize],
                thread.updates[variable],
            ))
        });
        let Some((first, update)) = users.next() else {
            return Ok(Update::Keep);
        };
        match users.find(|&(_, other)| other != update) {
            None => Ok(update),
            Some((second, _)) if second.max < first.max => Err(Stop::Ambiguous(second.identity)),
            Some(_) => Err(Stop::Ambiguous(first.identity)),
        }
    }
}
