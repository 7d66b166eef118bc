//! A goal groups the faults that the same words detect.
//!
//! Many faults show the moment their cell is taken, so one goal, to take that cell, stands for them
//! all. Each of the others sends the machine silently to a wrong state, and is a goal of its own.

use std::ops::Range;

use fixedbitset::{Block, FixedBitSet};

use super::view::{Cell, View};
use crate::vector::{self, ones};
use crate::{Input, State, Word};

/// How many goals share a block of a row.
pub(crate) const BITS: usize = Block::BITS as usize;

/// Where a fault lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Site {
    /// Reached by taking the transition.
    Cell(State, Input),
    /// Reached by every word.
    Start,
    /// Reached by a word during which a test looks at the state.
    State(State),
}

impl Site {
    /// Where the specification is just before a word reaches the site, and just after.
    pub(crate) fn ends(self, view: &View) -> (State, State) {
        match self {
            Self::Cell(q, a) => (q, view.next(q, a)),
            Self::Start => (view.initial(), view.initial()),
            Self::State(q) => (q, q),
        }
    }

    /// A shortest word that reaches the site, whose state must be reachable.
    pub(crate) fn access(self, view: &View) -> Word {
        let mut word = view.access(self.ends(view).0);
        word.extend(self.cell().map(|(_, a)| a));
        word
    }

    pub(crate) fn cell(self) -> Option<Cell> {
        match self {
            Self::Cell(q, a) => Some((q, a)),
            Self::Start | Self::State(_) => None,
        }
    }
}

/// Something a complete suite must do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Goal {
    pub(crate) site: Site,
    /// The state to which the site wrongly leads, with its labels unchanged: a word must tell
    /// that machine from the specification. With `None` it is enough to reach the site.
    pub(crate) wrong: Option<State>,
}

/// Numbers the goals: a row for each site, with a place for each wrong state and one for `None`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Layout {
    states: usize,
    inputs: usize,
    /// Positions in a row, rounded up so that rows start on a block of the bit set.
    stride: usize,
}

impl Layout {
    pub(crate) fn new(view: &View) -> Self {
        Self {
            states: view.size(),
            inputs: view.input_count(),
            stride: (view.size() + 1).next_multiple_of(64),
        }
    }

    pub(crate) fn rows(self) -> usize {
        self.states * self.inputs + 1 + self.states
    }

    /// One more than the largest number of a goal.
    pub(crate) fn len(self) -> usize {
        self.rows() * self.stride
    }

    pub(crate) fn row(self, site: Site) -> usize {
        match site {
            Site::Cell(q, a) => q.index() * self.inputs + a.index(),
            Site::Start => self.states * self.inputs,
            Site::State(q) => self.states * self.inputs + 1 + q.index(),
        }
    }

    /// The site of each row.
    pub(crate) fn sites(self) -> impl Iterator<Item = Site> {
        (0..self.rows()).map(move |row| self.site(row))
    }

    fn site(self, row: usize) -> Site {
        match row.checked_sub(self.states * self.inputs) {
            None => Site::Cell(State::new(row / self.inputs), Input::new(row % self.inputs)),
            Some(0) => Site::Start,
            Some(past) => Site::State(State::new(past - 1)),
        }
    }

    pub(crate) fn id(self, goal: Goal) -> usize {
        self.row(goal.site) * self.stride + self.position(goal.wrong)
    }

    /// The place in a row of the goal with this [`Goal::wrong`].
    #[inline]
    pub(crate) fn position(self, wrong: Option<State>) -> usize {
        wrong.map_or(self.states, State::index)
    }

    pub(crate) fn empty_row(self) -> FixedBitSet {
        FixedBitSet::with_capacity(self.stride)
    }

    pub(crate) fn goal(self, id: usize) -> Goal {
        Goal {
            site: self.site(id / self.stride),
            wrong: self.wrong(id % self.stride),
        }
    }

    fn wrong(self, position: usize) -> Option<State> {
        (position < self.states).then(|| State::new(position))
    }

    /// The [`Goal::wrong`] of each goal in a row.
    #[inline]
    pub(crate) fn wrongs(self, row: &[Block]) -> impl Iterator<Item = Option<State>> {
        let blocks = row.iter().enumerate();
        blocks.flat_map(move |(i, &block)| ones(block).map(move |bit| self.wrong(i * BITS + bit)))
    }

    /// How many blocks a row has.
    pub(crate) fn row_blocks(self) -> usize {
        self.stride / BITS
    }

    /// The block of a row, and the bit in it, for the goal that is only to reach the site.
    pub(crate) fn reach_bit(self) -> (usize, Block) {
        (self.states / BITS, 1 << (self.states % BITS))
    }

    fn blocks(self, row: usize) -> Range<usize> {
        row * self.stride / BITS..(row + 1) * self.stride / BITS
    }
}

/// A set of goals, one bit each.
#[derive(Clone, Debug)]
pub(crate) struct GoalSet {
    layout: Layout,
    bits: FixedBitSet,
    /// How many goals each row holds.
    counts: Vec<u16>,
    len: usize,
}

impl GoalSet {
    pub(crate) fn new(layout: Layout) -> Self {
        Self {
            layout,
            bits: FixedBitSet::with_capacity(layout.len()),
            counts: vec![0; layout.rows()],
            len: 0,
        }
    }

    pub(crate) fn layout(&self) -> Layout {
        self.layout
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.len == 0
    }

    pub(crate) fn count_at(&self, site: Site) -> usize {
        self.counts[self.layout.row(site)].into()
    }

    /// How many goals at `site` have a wrong state.
    pub(crate) fn wrong_count_at(&self, site: Site) -> usize {
        self.count_at(site) - usize::from(self.contains(Goal { site, wrong: None }))
    }

    /// The goals at `site`, one bit each.
    pub(crate) fn row(&self, site: Site) -> &[Block] {
        &self.bits.as_slice()[self.layout.blocks(self.layout.row(site))]
    }

    /// Removes the goals at `site` that are in `removed`.
    pub(crate) fn remove_row(&mut self, site: Site, removed: &[Block]) {
        self.mask_row(site, removed.iter().map(|block| !block));
    }

    /// Removes the goals at `site` that are not in `kept`.
    pub(crate) fn keep_row(&mut self, site: Site, kept: &[Block]) {
        self.mask_row(site, kept.iter().copied());
    }

    fn mask_row(&mut self, site: Site, masks: impl Iterator<Item = Block>) {
        let row = self.layout.row(site);
        let blocks = &mut self.bits.as_mut_slice()[self.layout.blocks(row)];
        (blocks.iter_mut().zip(masks)).for_each(|(block, mask)| *block &= mask);
        self.recount(row);
    }

    #[inline]
    pub(crate) fn contains(&self, goal: Goal) -> bool {
        self.bits.contains(self.layout.id(goal))
    }

    #[inline]
    pub(crate) fn insert(&mut self, goal: Goal) {
        if !self.bits.put(self.layout.id(goal)) {
            self.counts[self.layout.row(goal.site)] += 1;
            self.len += 1;
        }
    }

    #[inline]
    pub(crate) fn remove(&mut self, goal: Goal) {
        if self.contains(goal) {
            self.bits.remove(self.layout.id(goal));
            self.counts[self.layout.row(goal.site)] -= 1;
            self.len -= 1;
        }
    }

    /// Keeps only the goals that `other` has too.
    pub(crate) fn intersect_with(&mut self, other: &Self) {
        self.bits.intersect_with(&other.bits);
        (0..self.layout.rows()).for_each(|row| self.recount(row));
    }

    /// Removes the goals that `other` has.
    pub(crate) fn subtract(&mut self, other: &Self) {
        self.bits.difference_with(&other.bits);
        (0..self.layout.rows()).for_each(|row| self.recount(row));
    }

    /// Makes those in `goals` the goals at `site`.
    pub(crate) fn set_row(&mut self, site: Site, goals: &[Block]) {
        let row = self.layout.row(site);
        self.bits.as_mut_slice()[self.layout.blocks(row)].copy_from_slice(goals);
        self.recount(row);
    }

    /// Removes the goals at `site` whose [`Goal::wrong`] is `chosen`.
    #[inline]
    pub(crate) fn remove_at(&mut self, site: Site, mut chosen: impl FnMut(Option<State>) -> bool) {
        let (layout, row) = (self.layout, self.layout.row(site));
        for (i, block) in self.bits.as_mut_slice()[layout.blocks(row)]
            .iter_mut()
            .enumerate()
        {
            let choice = |bit| Block::from(chosen(layout.wrong(i * BITS + bit))) << bit;
            *block ^= ones(*block).map(choice).sum::<Block>();
        }
        self.recount(row);
    }

    fn recount(&mut self, row: usize) {
        let blocks = &self.bits.as_slice()[self.layout.blocks(row)];
        let count = blocks.iter().map(|block| block.count_ones() as u16).sum();
        self.len -= usize::from(std::mem::replace(&mut self.counts[row], count));
        self.len += usize::from(count);
    }

    /// The [`Goal::wrong`] of each goal at `site`.
    #[inline]
    pub(crate) fn at(&self, site: Site) -> impl Iterator<Item = Option<State>> {
        self.layout.wrongs(self.row(site))
    }

    /// The wrong states of the goals at `site`, in order.
    pub(crate) fn wrong_states(&self, site: Site) -> impl Iterator<Item = State> {
        self.at(site).flatten()
    }

    /// Every `step`th of [`Self::wrong_states`], from the one at `first`.
    pub(crate) fn sample(
        &self,
        site: Site,
        first: usize,
        step: usize,
        mut take: impl FnMut(State),
    ) {
        vector::every_nth_one(self.row(site), first, step, |position| {
            self.layout.wrong(position).into_iter().for_each(&mut take);
        });
    }

    /// The goal with the highest number.
    pub(crate) fn last(&self) -> Option<Goal> {
        let row = self.counts.iter().rposition(|&count| count > 0)?;
        self.last_at(self.layout.site(row))
    }

    /// The same, of those at `site`.
    pub(crate) fn last_at(&self, site: Site) -> Option<Goal> {
        self.at(site).last().map(|wrong| Goal { site, wrong })
    }

    /// The goals, in the order of their numbers.
    pub(crate) fn iter(&self) -> impl Iterator<Item = Goal> {
        self.bits.ones().map(|id| self.layout.goal(id))
    }
}
