//! Finds few edits that make a specification behave like another automaton, the *code*.
//!
//! An alignment gives each node of the specification the node of the code that it behaves as once
//! it is edited. The code is minimal, so a cell needs no edit exactly if its effect is right and its
//! target behaves as the code's target. A node of the code that none behaves as has to be added.
//!
//! The cells are taken breadth first. When one leads to a node that has no partner yet, either the
//! cell is right and that fixes the partner, or it is edited. A beam search makes these choices. It
//! ranks by the edits so far, and by how alike the partners are on a few short words.
//!
//! The result always has the code's behaviour. It is the smallest unless the beam overflows, which
//! takes many edits or a large machine.

use fastrand::Rng;
use hashbrown::HashMap;

use super::automaton::{Allows, Automaton, Edge, Effect, Letter, Node};
use super::specification::Specification;

/// The cost of a wrong cell.
const CELL: u32 = 100;
/// The cost of a wrong start or a wrong look. Other things being equal, a cell is blamed.
const OTHER: u32 = 101;
/// How many words judge how alike two nodes are, and how long they are.
const PROBES: (u32, usize) = (25, 4);
/// The widths of the beam, in turn. Each search need only beat the one before.
const WIDTHS: [usize; 2] = [16, 1024];
/// The beam is narrowed so that its width, times cells, times nodes, stays below this.
const WORK: usize = 400_000_000;
/// How many nodes without a partner are tried for a node of the code that only edits lead to.
const SPARES: usize = 4;

#[derive(Clone)]
pub(super) struct Alignment {
    /// For each node of the specification, the node of the code that it behaves as.
    pub(super) partners: Vec<Option<Node>>,
    /// The declared nodes that have a partner, in the order in which they got it.
    pub(super) order: Vec<Node>,
    /// The nodes of the code that have to be added.
    pub(super) added: Vec<Node>,
    /// Nodes of the code that edits lead to.
    wanted: Vec<Node>,
    /// How many cells of the nodes in `order` have been judged.
    judged: usize,
    cost: u32,
    /// What speaks against its choices, in units of cost.
    doubt: u32,
}

pub(super) struct Aligner<'a> {
    spec: &'a Specification,
    code: &'a Automaton,
    outputs: Allows<'a>,
    letters: Vec<Letter>,
    probes: Vec<Vec<Letter>>,
    distances: HashMap<(Node, Node), u32>,
}

/// The edge that `expected` has to become, if the code has `got` at the node `from`. What the code
/// does after an error that nobody expects is of no interest, unless it stays where it is.
pub(super) fn settled(expected: Edge, got: Edge, from: Node) -> Edge {
    let is_surprise = got.effect == Effect::Error && expected.effect != Effect::Error;
    match is_surprise && got.next != Some(from) {
        true => Edge::ending(Effect::Error),
        false => got,
    }
}

/// Whether a cell is right whatever its targets are.
pub(super) fn is_free(expected: Edge, got: Edge, outputs: Allows) -> bool {
    got.effect == Effect::Open
        || (expected.next.is_none() && expected.effect.allows(got.effect, outputs))
}

impl<'a> Aligner<'a> {
    pub(super) fn new(spec: &'a Specification, code: &'a Automaton, outputs: Allows<'a>) -> Self {
        let letters: Vec<Letter> = code.alphabet.letters().collect();
        let mut rng = Rng::with_seed(0);
        let mut letter = || letters[rng.u32(..letters.len() as u32) as usize];
        let probes = (0..PROBES.0).map(|_| (0..PROBES.1).map(|_| letter()).collect());
        Self {
            spec,
            code,
            outputs,
            probes: probes.collect(),
            letters,
            distances: HashMap::new(),
        }
    }

    pub(super) fn align(&mut self) -> Alignment {
        let nodes = self.spec.states.len();
        let widest = (WORK / (nodes * nodes * self.letters.len())).max(1);
        let mut best = None;
        for width in WIDTHS {
            self.search(width.min(widest), &mut best);
        }
        best.expect("a search without a bound always ends in an alignment")
    }

    /// How unlike two nodes are, from nothing up to the cost of a cell.
    pub(super) fn distance(&mut self, node: Node, partner: Node) -> u32 {
        let differs = |word: &&Vec<Letter>| {
            let expected = self.spec.automaton.sights(node, word);
            let mut pairs = expected.zip(self.code.sights(partner, word));
            pairs.any(|(expected, got)| !expected.allows(got, self.outputs))
        };
        let measure = || self.probes.iter().filter(differs).count() as u32 * CELL / PROBES.0;
        *self
            .distances
            .entry((node, partner))
            .or_insert_with(measure)
    }

    fn search(&mut self, width: usize, best: &mut Option<Alignment>) {
        let mut start = Alignment {
            partners: vec![None; self.spec.states.len()],
            order: Vec::new(),
            added: Vec::new(),
            wanted: Vec::new(),
            judged: 0,
            cost: 0,
            doubt: 0,
        };
        if let Some(sink) = self.spec.sink() {
            let is_dead = |&node: &Node| self.code.is_dead(node, self.spec.rejection());
            start.partners[sink] = self.code.nodes().find(is_dead);
        }
        let mut beam = Vec::new();
        let initials = (self.spec.automaton.initial, self.code.initial);
        self.follow(start, initials, [0, OTHER], &mut beam);
        while !beam.is_empty() {
            let bound = best.as_ref().map_or(u32::MAX, |best| best.cost);
            beam.retain(|alignment| alignment.cost < bound);
            if beam.len() > width {
                beam.sort_by_key(|alignment| alignment.cost + alignment.doubt);
                beam.truncate(width);
            }
            for alignment in std::mem::take(&mut beam) {
                let done = self.advance(alignment, &mut beam);
                if let Some(done) = done
                    && best.as_ref().is_none_or(|best| done.cost < best.cost)
                {
                    *best = Some(done);
                }
            }
        }
    }

    /// Adds to `beam` the ways to take one more step, or returns the alignment if it is whole.
    fn advance(&mut self, mut so_far: Alignment, beam: &mut Vec<Alignment>) -> Option<Alignment> {
        let width = self.letters.len();
        let Some(&node) = so_far.order.get(so_far.judged / width) else {
            return self.place_wanted(so_far, beam);
        };
        let (partner, letter) = (so_far.partners[node]?, self.letters[so_far.judged % width]);
        so_far.judged += 1;
        let expected = self.spec.automaton.edge(node, letter);
        let got = settled(expected, self.code.edge(partner, letter), partner);
        // One wrong arm is wrong for several letters, and only the first of them counts in full.
        let is_same_arm = |&other: &Letter| {
            self.spec.automaton.edge(node, other) == expected
                && self.code.edge(partner, other) == self.code.edge(partner, letter)
        };
        let earlier = &self.letters[..(so_far.judged - 1) % width];
        let edit = match earlier.iter().rev().take(64).any(is_same_arm) {
            true => CELL / 10,
            false => CELL,
        };
        match expected.next.zip(got.next) {
            _ if is_free(expected, got, self.outputs) => beam.push(so_far),
            Some(targets) if expected.effect.allows(got.effect, self.outputs) => {
                self.follow(so_far, targets, [0, edit], beam);
            }
            Some(targets) => self.follow(so_far, targets, [edit, edit + 1], beam),
            None => {
                so_far.cost += edit;
                so_far.wanted.extend(got.next);
                beam.push(so_far);
            }
        }
        None
    }

    /// The specification goes to `node` where the code goes to `partner`. Keeping that target and
    /// changing it have these costs.
    fn follow(
        &mut self,
        mut so_far: Alignment,
        (node, partner): (Node, Node),
        [keeping, changing]: [u32; 2],
        beam: &mut Vec<Alignment>,
    ) {
        if so_far.partners[node] == Some(partner) {
            so_far.cost += keeping;
            return beam.push(so_far);
        }
        if self.may_pair(&so_far, node, partner) {
            let mut kept = self.paired(so_far.clone(), node, partner);
            kept.cost += keeping;
            beam.push(kept);
            so_far.doubt += CELL - self.distance(node, partner);
        }
        so_far.cost += changing;
        so_far.wanted.push(partner);
        beam.push(so_far);
    }

    /// Finds a node for one that an edit leads to, or returns the alignment if all have one.
    fn place_wanted(
        &mut self,
        mut so_far: Alignment,
        beam: &mut Vec<Alignment>,
    ) -> Option<Alignment> {
        let wanted = loop {
            match so_far.wanted.pop() {
                None => return Some(so_far),
                Some(node) if so_far.partners.contains(&Some(node)) => {}
                Some(node) if so_far.added.contains(&node) => {}
                Some(node) => break node,
            }
        };
        let spares = self.spec.automaton.nodes();
        let spares = spares.filter(|&node| self.may_pair(&so_far, node, wanted));
        let mut spares: Vec<Node> = spares.take(256).collect();
        spares.sort_by_cached_key(|&node| self.distance(node, wanted));
        for &spare in spares.iter().take(SPARES) {
            beam.push(self.paired(so_far.clone(), spare, wanted));
        }
        // A new state needs a rule for each different edge.
        let mut row = self.code.row(wanted).to_vec();
        row.sort_unstable();
        row.dedup();
        so_far.cost += CELL * (2 + row.len() as u32);
        so_far
            .wanted
            .extend(row.iter().filter_map(|edge| edge.next));
        so_far.added.push(wanted);
        beam.push(so_far);
        None
    }

    fn may_pair(&self, so_far: &Alignment, node: Node, partner: Node) -> bool {
        so_far.partners[node].is_none()
            && self.spec.states[node].is_some()
            && self.spec.automaton.looks[node].state == self.code.looks[partner].state
    }

    fn paired(&mut self, mut so_far: Alignment, node: Node, partner: Node) -> Alignment {
        so_far.partners[node] = Some(partner);
        so_far.order.push(node);
        so_far.doubt += self.distance(node, partner);
        if self.spec.automaton.looks[node] != self.code.looks[partner] {
            so_far.cost += OTHER;
        }
        so_far
    }
}
