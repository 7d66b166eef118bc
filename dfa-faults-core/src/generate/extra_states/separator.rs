//! Chooses the next word to test after a node, so as to separate it from other nodes cheaply.
//!
//! A word separates two nodes only if it is tested after both. Often the other node has that test
//! already; otherwise this *counterpart* has to be added too. A beam search weighs the cost of the
//! word, that of its counterparts, and an estimate for the nodes that it leaves unseparated.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::distances::{Distances, FAR, NEVER};
use super::draft::Draft;
use super::graph::Node;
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

/// How many cursors take a step between two checks that the prefix can still win.
const BATCH: usize = 32;

/// In place of a distance, for a node that the last step has separated.
const SEPARATED: u8 = NEVER + 1;

/// For each distance, how much a node adds to each of [`Tally::sums`]: first if its counterpart has
/// yet to be tested, and then if that costs nothing.
const SHARES: [[[f32; 4]; 2]; 32] = {
    let mut shares = [[[0.0; 4]; 2]; 32];
    // The chance of separating two states soon.
    let (mut distance, mut chance) = (0, 1.0);
    while distance <= FAR as usize {
        shares[distance] = [[0.0, 0.0, chance, chance], [0.0, 0.0, 0.0, chance]];
        (distance, chance) = (distance + 1, chance * 0.6);
    }
    shares[SEPARATED as usize][0][0] = 1.0;
    shares[0][0][1] = 1.0;
    shares
};

/// What a prefix does to the other nodes.
#[derive(Clone, Copy, Default)]
struct Tally {
    /// How many of them its steps have separated.
    separated: usize,
    /// How many more a look at its end would.
    shown: usize,
    /// The counterparts' cost for the separated, for the shown, and for those that can be expected
    /// to follow soon; and then the number of the last. As an array, they take one instruction.
    sums: [f32; 4],
}

impl Tally {
    #[inline(always)]
    fn add(&mut self, distance: u8, (cost, is_tested): (f32, bool)) {
        self.separated += usize::from(distance == SEPARATED);
        self.shown += usize::from(distance == 0);
        let shares = SHARES[usize::from(distance) % SHARES.len()][usize::from(is_tested)];
        let values = [cost, cost, cost, 1.0];
        self.sums = std::array::from_fn(|i| self.sums[i] + shares[i] * values[i]);
    }
}

/// Where a word has led from one node.
#[derive(Clone, Copy)]
struct Cursor {
    /// [`Node::UNTESTED`] once it has left what is tested.
    node: Node,
    state: State,
    /// What it costs to bring a test here.
    access_cost: u16,
}

/// The start of a word.
#[derive(Clone)]
struct Prefix {
    own: Cursor,
    /// Which of [`Buffers::cursors`] are those of the other nodes that may yet be separated.
    others: Range<usize>,
    tally: Tally,
}

/// Costs are in inputs, and lower is better.
struct Score {
    /// The cost of ending the word here, if that separates a node.
    ending: Option<f32>,
    /// The estimated cost of going on, if that can separate more.
    estimate: Option<f32>,
}

/// What a [`Separator`] keeps for the next one, so that it need not allocate.
#[derive(Default)]
pub(super) struct Buffers {
    /// Places of equal size, each for the cursors of one prefix. The first is the empty word's.
    cursors: Vec<Cursor>,
    /// The prefixes of the beam, each with the index of its last step.
    beam: Vec<(Option<usize>, Prefix)>,
    next_beam: Vec<(Option<usize>, Prefix)>,
    /// The steps of all prefixes: the index of the one before, and an input.
    steps: Vec<(Option<usize>, Input)>,
    /// The best ways to go on, in order: an estimate, a place in the beam, and an input.
    options: Vec<(f32, usize, Input)>,
}

pub(super) struct Separator<'a, 'q> {
    draft: &'a Draft<'q>,
    distances: &'a Distances,
    buffers: &'a mut Buffers,
    tuning: Tuning,
    start: Prefix,
    /// About what one more word costs.
    word_cost: u16,
    /// The longest word that may be chosen.
    room: usize,
    /// The best word so far, and its cost.
    best: Word,
    best_cost: Option<f32>,
    pub(super) work: u64,
}

impl<'a, 'q> Separator<'a, 'q> {
    /// It costs `access_cost` to bring a word to `node`. No test may be longer than `max_len`.
    pub(super) fn new(
        (draft, distances, buffers): (&'a Draft<'q>, &'a Distances, &'a mut Buffers),
        tuning: Tuning,
        (node, access_cost): (Node, usize),
        unseparated: &[Node],
        max_len: usize,
    ) -> Self {
        let observations = &draft.observations;
        let cursor = |node, access_cost: usize| Cursor {
            node,
            state: observations.state(node),
            access_cost: u16::try_from(access_cost).unwrap_or(u16::MAX),
        };
        let (own, mut longest) = (cursor(node, access_cost), observations.route_length(node));
        // The empty word's place, and those of two beams.
        let room = (1 + 2 * tuning.width) * unseparated.len();
        if buffers.cursors.len() < room {
            buffers.cursors.resize(room, own);
        }
        let mut separator = Self {
            draft,
            distances,
            buffers,
            tuning,
            start: Prefix {
                own,
                others: 0..unseparated.len(),
                tally: Tally::default(),
            },
            word_cost: u16::try_from(longest + 3).unwrap_or(u16::MAX),
            room: 0,
            best: Word::new(),
            best_cost: None,
            work: 32 + unseparated.len() as u64,
        };
        let (distance, mut tally) = (distances.from(own.state), Tally::default());
        for (index, &other) in unseparated.iter().enumerate() {
            let length = observations.route_length(other);
            longest = longest.max(length);
            let has_word_end = draft.word_ends().is_at(other);
            let other = cursor(other, select_unpredictable(has_word_end, 0, length + 1));
            tally.add(distance(other.state), separator.counterpart(other));
            separator.buffers.cursors[index] = other;
        }
        (separator.start.tally, separator.room) = (tally, max_len.saturating_sub(longest));
        separator.best_cost = separator.score(&separator.start).ending;
        separator
    }

    /// The best word so far, if any separates a node.
    pub(super) fn finish(self) -> Option<Word> {
        self.best_cost.map(|_| self.best)
    }

    /// Considers `word` and its prefixes.
    pub(super) fn consider(&mut self, word: &[Input]) {
        let (mut prefix, mut best) = (self.start.clone(), None);
        for (i, &input) in word.iter().enumerate().take(self.room) {
            prefix = self.extend(&prefix, input, 1 + i % 2, self.best_cost);
            let score = self.score(&prefix);
            if self.is_record(&score) {
                best = Some(&word[..=i]);
            }
            if score.estimate.is_none() {
                break;
            }
        }
        if let Some(best) = best {
            best.clone_into(&mut self.best);
        }
    }

    /// Considers the words that a beam search finds.
    pub(super) fn search(&mut self) {
        let (quotient, width) = (self.draft.observations.quotient, self.tuning.width);
        let mut beam = std::mem::take(&mut self.buffers.beam);
        let mut next_beam = std::mem::take(&mut self.buffers.next_beam);
        let mut options = std::mem::take(&mut self.buffers.options);
        beam.clear();
        beam.push((None, self.start.clone()));
        self.buffers.steps.clear();
        let (mut record, mut stale, mut best) = (f32::INFINITY, 0, None);
        for length in 0..self.room {
            let first_place = 1 + length % 2 * width;
            options.clear();
            for (i, (step, prefix)) in beam.iter().enumerate() {
                let is_specified = |&a: &Input| quotient.is_specified((prefix.own.state, a));
                for input in quotient.inputs().filter(is_specified) {
                    let longer = self.extend(prefix, input, first_place, self.best_cost);
                    let score = self.score(&longer);
                    if self.is_record(&score) {
                        best = Some((*step, input));
                    }
                    if let Some(estimate) = score.estimate
                        && options.get(width - 1).is_none_or(|last| estimate < last.0)
                    {
                        options.truncate(width - 1);
                        let rank = options.partition_point(|other| other.0 <= estimate);
                        options.insert(rank, (estimate, i, input));
                    }
                }
            }
            match options.first() {
                Some(&(estimate, ..)) if estimate < record => (record, stale) = (estimate, 0),
                Some(_) if stale < PATIENCE => stale += 1,
                _ => break,
            }
            next_beam.clear();
            for (place, &(_, i, input)) in (first_place..).zip(&options) {
                let (step, prefix) = &beam[i];
                let longer = self.extend(prefix, input, place, None);
                next_beam.push((Some(self.buffers.steps.len()), longer));
                self.buffers.steps.push((*step, input));
            }
            std::mem::swap(&mut beam, &mut next_beam);
        }
        if best.is_some() {
            let steps = std::iter::successors(best, |&(step, _)| Some(self.buffers.steps[step?]));
            self.best.clear();
            self.best.extend(steps.map(|(_, input)| input));
            self.best.reverse();
        }
        (self.buffers.beam, self.buffers.next_beam) = (beam, next_beam);
        self.buffers.options = options;
    }

    /// Whether to end with `score` is the best so far, in which case its cost is noted.
    fn is_record(&mut self, score: &Score) -> bool {
        let is_better = |&cost: &f32| self.best_cost.is_none_or(|best| cost < best);
        let record = score.ending.filter(is_better);
        self.best_cost = record.or(self.best_cost);
        record.is_some()
    }

    /// The prefix that `input` adds to `prefix`, with its cursors in another `place`. It is left
    /// unfinished once it is sure to cost `limit` or more.
    #[inline]
    fn extend(
        &mut self,
        prefix: &Prefix,
        input: Input,
        place: usize,
        limit: Option<f32>,
    ) -> Prefix {
        let quotient = self.draft.observations.quotient;
        self.work += 8 + 2 * prefix.others.len() as u64;
        let column = quotient.column(input);
        let own = self.advance(prefix.own, input, column[prefix.own.state.index()].next);
        let mut tally = Tally {
            separated: prefix.tally.separated,
            shown: 0,
            sums: [prefix.tally.sums[0], 0.0, 0.0, 0.0],
        };
        let (start, mut count) = (place * self.start.others.len(), 0);
        // No word goes on after a panic.
        if !quotient.is_panic(prefix.own.state) {
            let mut cursors = std::mem::take(&mut self.buffers.cursors);
            let ranges = [prefix.others.clone(), start..start + prefix.others.len()];
            let [before, after] = cursors.get_disjoint_mut(ranges).expect("places differ");
            let step = (prefix.own.state, input, own.state);
            let own_cost = f32::from(self.cost(own));
            for batch in before.chunks(BATCH) {
                if limit.is_some_and(|limit| own_cost + tally.sums[0] >= limit) {
                    break;
                }
                count += self.advance_all(step, batch, &mut after[count..], &mut tally);
            }
            self.buffers.cursors = cursors;
        }
        Prefix {
            own,
            others: start..start + count,
            tally,
        }
    }

    /// Takes from each of `before` the step that leads the word's own node from `source` to `target`.
    /// Writes those that may yet be separated to `after`, and counts them.
    // In a function of its own, the loop keeps its tables in registers.
    #[inline(never)]
    fn advance_all(
        &self,
        (source, input, target): (State, Input, State),
        before: &[Cursor],
        after: &mut [Cursor],
        total: &mut Tally,
    ) -> usize {
        let quotient = self.draft.observations.quotient;
        let (column, expected) = (quotient.column(input), quotient.expected(source, input));
        let distance = self.distances.from(target);
        let (mut tally, mut count) = (*total, 0);
        // Chance decides what becomes of a cursor, so that is no branch.
        for &cursor in before.iter().filter(|c| !quotient.is_panic(c.state)) {
            let theirs = column[cursor.state.index()];
            let next = self.advance(cursor, input, theirs.next);
            let shows = expected.rules_out(theirs.label);
            let distance = select_unpredictable(shows, SEPARATED, distance(theirs.next));
            tally.add(distance, self.counterpart(next));
            after[count] = next;
            count += usize::from(distance < NEVER);
        }
        *total = tally;
        count
    }

    #[inline(always)]
    fn advance(&self, cursor: Cursor, input: Input, state: State) -> Cursor {
        let node = self.draft.observations.graph().child(cursor.node, input);
        let onwards = cursor.access_cost.saturating_add(1);
        Cursor {
            node,
            state,
            access_cost: self.draft.word_ends().access_cost(node, onwards),
        }
    }

    /// What it costs to have a test look at the end of `cursor`.
    #[inline(always)]
    fn cost(&self, cursor: Cursor) -> u16 {
        let is_observed = self.draft.observations.is_observed(cursor.node);
        select_unpredictable(is_observed, 0, cursor.access_cost)
    }

    /// What the counterpart at `cursor` costs, and whether it is tested already. The cost is capped,
    /// so that to separate a node is never worse than to leave it.
    #[inline(always)]
    fn counterpart(&self, cursor: Cursor) -> (f32, bool) {
        let cost = f32::from(cursor.access_cost.min(self.word_cost));
        let is_tested = self.draft.observations.is_observed(cursor.node);
        (self.tuning.counterpart_share * cost, is_tested)
    }

    /// A guess at what it costs to separate so many nodes by further words.
    #[inline]
    fn leaving(&self, unseparated: f32) -> f32 {
        f32::from(self.word_cost)
            * (self.tuning.counterpart_share * unseparated
                + self.tuning.leftover_weight * unseparated.max(0.0).sqrt())
    }

    #[inline]
    fn score(&self, prefix: &Prefix) -> Score {
        let Tally {
            separated,
            shown,
            sums: [separated_cost, shown_cost, expected_cost, expected],
        } = prefix.tally;
        let spent = f32::from(self.cost(prefix.own)) + separated_cost;
        let left = self.start.others.len() - separated;
        let at_best = spent + self.leaving((left - prefix.others.len()) as f32);
        let may_win = self.best_cost.is_none_or(|best| at_best < best);
        Score {
            ending: (separated + shown > 0)
                .then(|| spent + shown_cost + self.leaving((left - shown) as f32)),
            estimate: (may_win && !prefix.others.is_empty())
                .then(|| spent + expected_cost + self.leaving(left as f32 - expected)),
        }
    }
}
