//! The words of one length in the beam, each with the mutants that have diverged on it.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::mutant::Mutant;
use super::pending::PendingFaults;
use crate::problem::goal::Site;
use crate::problem::view::View;
use crate::{Input, State, vector};

/// A word in the beam.
#[derive(Clone)]
pub(super) struct Node {
    /// Where the specification is.
    pub(super) state: State,
    /// The word itself, as an index into the beam's prefixes.
    pub(super) index: usize,
    /// The weight of the goals that it has met for good.
    pub(super) met_weight: f32,
    mutants: Range<usize>,
    collected: Range<usize>,
}

/// Nodes, with their mutants and rewards end to end so that none allocates.
#[derive(Default)]
pub(super) struct Level {
    pub(super) nodes: Vec<Node>,
    mutants: Vec<Mutant>,
    collected: Vec<u32>,
}

impl Level {
    pub(super) fn clear(&mut self) {
        self.nodes.clear();
        self.mutants.clear();
        self.collected.clear();
    }

    pub(super) fn mutants(&self, node: &Node) -> &[Mutant] {
        &self.mutants[node.mutants.clone()]
    }

    /// The rows of the rewards that the node has collected.
    pub(super) fn collected(&self, node: &Node) -> &[u32] {
        &self.collected[node.collected.clone()]
    }

    /// Makes this the level of the empty word.
    pub(super) fn start(&mut self, view: &View, faults: &PendingFaults) {
        self.clear();
        let root = Node {
            state: view.initial(),
            index: 0,
            met_weight: 0.0,
            mutants: 0..0,
            collected: 0..0,
        };
        self.finish(view, faults, root, Site::Start);
    }

    /// Adds the word of a node of the `previous` level and one more input. Returns the work that
    /// this takes, with that of scoring the new node later.
    pub(super) fn extend(
        &mut self,
        view: &View,
        faults: &PendingFaults,
        (previous, parent): (&Self, &Node),
        input: Input,
        index: usize,
    ) -> u64 {
        let column = view.column(input);
        let (right, expected) = (
            view.next(parent.state, input),
            view.expected(parent.state, input),
        );
        let (first_mutant, first_collected) = (self.mutants.len(), self.collected.len());
        self.collected.extend_from_slice(previous.collected(parent));

        let advance = |mutant: Mutant, next| {
            let is_faulty = (mutant.state == mutant.source) & (mutant.input == input);
            let state = select_unpredictable(is_faulty, mutant.wrong, next);
            Mutant { state, ..mutant }
        };
        let (before, mut met_weight) = (previous.mutants(parent), parent.met_weight);
        self.mutants.extend_from_slice(before);
        let after = &mut self.mutants[first_mutant..];

        let in_sink = view.is_sink(right);
        if view.is_stepwise() || in_sink {
            // Mutants that have been detected, or never will be, are overwritten by later ones.
            let (mut kept, running) = (0, view.running_count());
            for &mutant in before {
                let edge = column[mutant.state.index()];
                let (mutant, shows) = (advance(mutant, edge.next), expected.rules_out(edge.label));
                let in_same_sink = in_sink & (mutant.state == right) & (right != mutant.source);
                met_weight += mutant.weight * f32::from(u8::from(shows));
                after[kept] = mutant;
                kept += usize::from(!(shows | in_same_sink) & (mutant.state.index() < running));
            }
            self.mutants.truncate(first_mutant + kept);
        } else {
            for mutant in after {
                mutant.state = advance(*mutant, column[mutant.state.index()].next).state;
            }
        }

        let node = Node {
            state: right,
            index,
            met_weight,
            mutants: first_mutant..first_mutant,
            collected: first_collected..first_collected,
        };
        self.finish(view, faults, node, Site::Cell(parent.state, input));

        let mutants = self.mutants.len() - first_mutant;
        let scoring = mutants * (1 + view.input_count().div_ceil(vector::WIDTH));
        Self::node_work(view) + (2 * parent.mutants.len() + parent.collected.len() + scoring) as u64
    }

    /// The work that a node takes even if it has no mutants.
    pub(super) fn node_work(view: &View) -> u64 {
        70 + 20 * view.input_count() as u64
    }

    /// Gives the node that has just come through `site` the rewards it lacks, and adds it.
    #[inline(always)]
    fn finish(&mut self, view: &View, faults: &PendingFaults, mut node: Node, site: Site) {
        let looked_at =
            (view.is_stepwise() && faults.has_state_rewards()).then_some(Site::State(node.state));
        for site in [site].into_iter().chain(looked_at) {
            let row = faults.row(site);
            if faults.estimate(row) > 0.0
                && !self.collected[node.collected.start..].contains(&(row as u32))
            {
                let reward = faults.reward(row);
                self.collected.push(row as u32);
                let mutant = |&(weight, wrong): &(f32, State)| Mutant::new(site, wrong, weight);
                self.mutants.extend(reward.mutants.iter().map(mutant));
                node.met_weight += reward.weight;
            }
        }
        (node.mutants.end, node.collected.end) = (self.mutants.len(), self.collected.len());
        self.nodes.push(node);
    }
}
