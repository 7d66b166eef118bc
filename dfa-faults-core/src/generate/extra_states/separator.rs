//! Chooses the next word to test after a node, so as to separate it from other nodes cheaply.
//!
//! A word separates two nodes only if it is tested after both. Often the other node has that test
//! already; otherwise this *counterpart* has to be added too. A beam search weighs the cost of the
//! word, that of its counterparts, and an estimate for the nodes that it leaves unseparated.

use super::draft::Draft;
use super::observations::Node;
use super::quotient::{OVER, Quotient};
use crate::problem::separation::Separation;
use crate::{Input, State, Word};

/// The weights of the search. No one choice suits every machine.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tuning {
    /// How many prefixes the beam keeps.
    pub(super) width: usize,
    /// The share of a counterpart's cost that counts, since later nodes gain from it too.
    pub(super) counterpart_share: f32,
    /// How much it counts against a word that it leaves nodes for another one.
    pub(super) leftover_weight: f32,
}

/// How many inputs the beam goes on for without getting better.
const PATIENCE: usize = 3;

/// The chance of separating two states soon, by their distance.
const CHANCE: [f32; 16] = {
    let mut chance = [1.0; 16];
    let mut distance = 1;
    while distance < chance.len() {
        chance[distance] = chance[distance - 1] * 0.6;
        distance += 1;
    }
    chance
};

/// Where a word has led from one node.
#[derive(Clone, Copy)]
struct Cursor {
    /// `None` once it has left what is tested.
    node: Option<Node>,
    state: State,
    /// What it costs to bring a test here.
    access_cost: u16,
}

/// The start of a word.
#[derive(Clone)]
struct Prefix {
    own: Cursor,
    /// The other nodes that may yet be separated.
    cursors: Vec<Cursor>,
    /// How many nodes the steps so far have separated, and what their counterparts cost.
    separated: usize,
    counterpart_cost: f32,
}

/// Costs are in inputs, and lower is better.
struct Score {
    /// The cost of ending the word here, if that separates a node.
    ending: Option<f32>,
    /// The estimated cost of going on, if that can separate more.
    estimate: Option<f32>,
}

pub(super) struct Separator<'a, 'q> {
    draft: &'a Draft<'q>,
    separation: &'a Separation,
    tuning: Tuning,
    start: Prefix,
    /// About what one more word costs.
    word_cost: f32,
    /// The longest word that may be chosen.
    room: usize,
    best: Option<(f32, Word)>,
    pub(super) work: u64,
}

impl<'a, 'q> Separator<'a, 'q> {
    /// It costs `access_cost` to bring a word to `node`. No test may be longer than `max_len`.
    pub(super) fn new(
        draft: &'a Draft<'q>,
        separation: &'a Separation,
        tuning: Tuning,
        (node, access_cost): (Node, usize),
        unseparated: &[Node],
        max_len: usize,
    ) -> Self {
        let observations = &draft.observations;
        let length = |node| match observations.is_basis(node) {
            true => observations.quotient.distance(observations.state(node)),
            false => observations.route(node).len(),
        };
        let cursor = |node, access_cost: usize| Cursor {
            node: Some(node),
            state: observations.state(node),
            access_cost: u16::try_from(access_cost).unwrap_or(u16::MAX),
        };
        let mut longest = length(node);
        let word_cost = longest as f32 + 3.0;
        let cursors = unseparated.iter().map(|&other| {
            let length = length(other);
            longest = longest.max(length);
            cursor(
                other,
                if draft.has_word_end(other) {
                    0
                } else {
                    length + 1
                },
            )
        });
        let start = Prefix {
            own: cursor(node, access_cost),
            cursors: cursors.collect(),
            separated: 0,
            counterpart_cost: 0.0,
        };
        let mut separator = Self {
            draft,
            separation,
            tuning,
            start,
            word_cost,
            room: max_len.saturating_sub(longest),
            best: None,
            work: 32 + unseparated.len() as u64,
        };
        let score = separator.score(&separator.start);
        separator.offer(&score, Word::new);
        separator
    }

    /// The best word so far, if any separates a node.
    pub(super) fn finish(self) -> Option<Word> {
        self.best.map(|(_, word)| word)
    }

    /// Considers `word` and its prefixes.
    pub(super) fn consider(&mut self, word: &[Input]) {
        let (mut prefix, mut next) = (self.start.clone(), self.start.clone());
        for (i, &input) in word.iter().enumerate().take(self.room) {
            let score = self.extend(&prefix, input, &mut next);
            self.offer(&score, || word[..=i].to_vec());
            if score.estimate.is_none() {
                return;
            }
            std::mem::swap(&mut prefix, &mut next);
        }
    }

    /// Considers the words that a beam search finds.
    pub(super) fn search(&mut self) {
        let mut beam = vec![(Word::new(), self.start.clone())];
        let mut scratch = self.start.clone();
        let (mut record, mut stale) = (f32::INFINITY, 0);
        for _ in 0..self.room {
            let mut options = Vec::new();
            for (i, (word, prefix)) in beam.iter().enumerate() {
                let (quotient, state) = (self.draft.observations.quotient, prefix.own.state);
                for input in quotient
                    .inputs()
                    .filter(|&a| quotient.is_specified((state, a)))
                {
                    let score = self.extend(prefix, input, &mut scratch);
                    self.offer(&score, || [word.as_slice(), &[input]].concat());
                    options.extend(score.estimate.map(|estimate| (estimate, i, input)));
                }
            }
            options.sort_by(|a, b| a.0.total_cmp(&b.0));
            options.truncate(self.tuning.width);
            match options.first() {
                Some(&(estimate, ..)) if estimate < record => (record, stale) = (estimate, 0),
                Some(_) if stale < PATIENCE => stale += 1,
                _ => return,
            }
            let grow = |(_, i, input): (f32, usize, Input)| {
                let (word, prefix) = &beam[i];
                self.extend(prefix, input, &mut scratch);
                ([word.as_slice(), &[input]].concat(), scratch.clone())
            };
            beam = options.into_iter().map(grow).collect();
        }
    }

    fn offer(&mut self, score: &Score, word: impl FnOnce() -> Word) {
        let is_better = |&cost: &f32| self.best.as_ref().is_none_or(|best| cost < best.0);
        if let Some(cost) = score.ending.filter(is_better) {
            self.best = Some((cost, word()));
        }
    }

    /// Makes `next` the prefix that `input` adds to `prefix`.
    fn extend(&mut self, prefix: &Prefix, input: Input, next: &mut Prefix) -> Score {
        let quotient = self.draft.observations.quotient;
        self.work += 8 + 2 * prefix.cursors.len() as u64;
        let ours = quotient.edge(prefix.own.state, input);
        next.own = self.advance(prefix.own, input, ours.next);
        (next.separated, next.counterpart_cost) = (prefix.separated, prefix.counterpart_cost);
        next.cursors.clear();
        let expected = quotient.expected(prefix.own.state, input);
        // No word goes on after a panic.
        let goes_on = |cursor: &&Cursor| !quotient.is_panic(cursor.state);
        let cursors = if quotient.is_panic(prefix.own.state) {
            &[][..]
        } else {
            &prefix.cursors
        };
        for &cursor in cursors.iter().filter(goes_on) {
            let theirs = quotient.edge(cursor.state, input);
            if expected.rules_out(theirs.label) {
                next.separated += 1;
                next.counterpart_cost +=
                    self.counterpart_cost(self.advance(cursor, input, theirs.next));
            } else if quotient.are_separable(ours.next, theirs.next) {
                next.cursors.push(self.advance(cursor, input, theirs.next));
            }
        }
        self.score(next)
    }

    #[inline(always)]
    fn advance(&self, cursor: Cursor, input: Input, state: State) -> Cursor {
        let observations = &self.draft.observations;
        let node = cursor.node.and_then(|node| observations.child(node, input));
        let access_cost = match node {
            Some(node) if self.draft.has_word_end(node) => 0,
            Some(node) if observations.is_basis(node) => {
                observations.quotient.distance(state) as u16 + 1
            }
            _ => cursor.access_cost.saturating_add(1),
        };
        Cursor {
            node,
            state,
            access_cost,
        }
    }

    /// What it costs to have a test look at the end of `cursor`.
    #[inline]
    fn cost(&self, cursor: Cursor) -> f32 {
        match cursor.node {
            Some(node) if self.draft.observations.is_observed(node) => 0.0,
            _ => cursor.access_cost.into(),
        }
    }

    /// Capped, so that to separate a node is never worse than to leave it.
    #[inline]
    fn counterpart_cost(&self, cursor: Cursor) -> f32 {
        self.tuning.counterpart_share * self.cost(cursor).min(self.word_cost)
    }

    /// A guess at what it costs to separate so many nodes by further words.
    fn leaving(&self, unseparated: f32) -> f32 {
        self.word_cost
            * (self.tuning.counterpart_share * unseparated
                + self.tuning.leftover_weight * unseparated.max(0.0).sqrt())
    }

    fn score(&self, prefix: &Prefix) -> Score {
        let quotient = self.draft.observations.quotient;
        let spent = self.cost(prefix.own) + prefix.counterpart_cost;
        let left = self.start.cursors.len() - prefix.separated;
        let (mut shown, mut shown_cost, mut expected, mut expected_cost) = (0, 0.0, 0.0, 0.0);
        if prefix.own.state != OVER {
            let distances = self.separation.row(quotient.member(prefix.own.state));
            for &cursor in &prefix.cursors {
                let distance = usize::from(distances[quotient.member(cursor.state).index()]);
                let (chance, counterpart_cost) = (
                    CHANCE[distance.min(CHANCE.len() - 1)],
                    self.counterpart_cost(cursor),
                );
                expected += chance;
                expected_cost += chance * counterpart_cost;
                if distance == 0 {
                    shown += 1;
                    shown_cost += counterpart_cost;
                }
            }
        }
        let at_best = spent + self.leaving((left - prefix.cursors.len()) as f32);
        let may_win = self.best.as_ref().is_none_or(|best| at_best < best.0);
        Score {
            ending: (prefix.separated + shown > 0)
                .then(|| spent + shown_cost + self.leaving((left - shown) as f32)),
            estimate: (may_win && !prefix.cursors.is_empty())
                .then(|| spent + expected_cost + self.leaving(left as f32 - expected)),
        }
    }
}

/// How much of `word` it takes to separate `p` from `q`, if it does.
pub(super) fn separating_length(
    quotient: &Quotient,
    (mut p, mut q): (State, State),
    word: &[Input],
) -> Option<usize> {
    for (i, &input) in word.iter().enumerate() {
        if quotient.is_panic(p) || quotient.is_panic(q) {
            return None;
        }
        let (ours, theirs) = (quotient.edge(p, input), quotient.edge(q, input));
        if quotient.expected(p, input).rules_out(theirs.label) {
            return Some(i + 1);
        }
        (p, q) = (ours.next, theirs.next);
        quotient.are_separable(p, q).then_some(())?;
    }
    (quotient.label(p) != quotient.label(q)).then_some(word.len())
}
