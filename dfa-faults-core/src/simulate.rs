//! Exact simulation of all faulty machines on one word.
//!
//! A faulty machine follows the specification until the word first takes its cell, and from there
//! on it is the specification started in a wrong state, unless it takes that cell again. So one
//! sweep from the end of the word to its start decides nearly every fault: at each position it
//! works out the *outcome* for each state, which says whether the rest of the word tells that state
//! from the right one, and which of the word's cells it crosses on the way. Only a machine that
//! would cross its own cell is then run input by input.
//!
//! A sweep costs `states` steps for each input of the word, and serves 63 of its cells. It saves
//! least on small machines and on counters, where most faulty machines meet their cell again.

use std::hint::select_unpredictable;

use crate::problem::goal::{Goal, GoalSet, Site};
use crate::problem::view::View;
use crate::{Fault, Input, Problem, State, Word};

/// How many visits one sweep serves. Each has a bit of the outcomes.
const PER_SWEEP: usize = 63;

/// The bit of a outcome that says "told apart".
const APART: u64 = 1 << PER_SWEEP;

/// The first time that a word reaches a site that has goals.
#[derive(Clone, Copy)]
struct Visit {
    site: Site,
    /// How many inputs have been read by then.
    read: usize,
}

/// Holds the buffers that simulation reuses from word to word.
pub(crate) struct Simulator<'v> {
    view: &'v View,
    /// The states of the specification along the word, until its run is over.
    path: Vec<State>,
    visits: Vec<Visit>,
    /// The bit of each site of this sweep, and zero for the others. A walk marks its visits here.
    bits: Vec<u64>,
    outcomes: Vec<u64>,
    earlier_outcomes: Vec<u64>,
    /// The sweep of this word that the outcomes belong to, once one is needed.
    sweep: Option<usize>,
    /// How many inputs come before the position that the outcomes are for.
    read: usize,
    /// The mutants being replayed, as the wrong target and the current state.
    mutants: Vec<(State, State)>,
    /// For each wrong target of the site last evaluated, whether the word detects it.
    detected: Vec<bool>,
    /// Elementary steps so far.
    pub(crate) work: u64,
}

impl<'v> Simulator<'v> {
    pub(crate) fn new(view: &'v View) -> Self {
        Self {
            view,
            path: Vec::new(),
            visits: Vec::new(),
            bits: vec![0; view.size() * (view.input_count() + 1)],
            outcomes: vec![0; view.size()],
            earlier_outcomes: vec![0; view.size()],
            sweep: None,
            read: 0,
            mutants: Vec::new(),
            detected: vec![false; view.size()],
            work: 0,
        }
    }

    /// Calls `met` once for each of `goals` that `word` meets.
    pub(crate) fn run(&mut self, word: &[Input], goals: &GoalSet, mut met: impl FnMut(Goal)) {
        self.walk(word, goals);
        for visit in (0..self.visits.len()).rev() {
            let site = self.evaluate(visit, word, goals);
            let goals = goals.at(site).filter(|&wrong| self.meets(wrong));
            goals.for_each(|wrong| met(Goal { site, wrong }));
        }
    }

    /// Removes from `pending` the goals that `word` meets, and says how many they were.
    pub(crate) fn drop_met(&mut self, word: &[Input], pending: &mut GoalSet) -> usize {
        let before = pending.len();
        self.walk(word, pending);
        for visit in (0..self.visits.len()).rev() {
            let site = self.evaluate(visit, word, pending);
            pending.remove_at(site, |wrong| self.meets(wrong));
        }
        before - pending.len()
    }

    /// The sites at which the last word found goals, met or not.
    pub(crate) fn sites(&self) -> impl Iterator<Item = Site> {
        self.visits.iter().map(|visit| visit.site)
    }

    /// Where `bits` keeps a site. Cells lie in columns, like the edges of the view.
    fn position(&self, site: Site) -> Option<usize> {
        match site {
            Site::Cell(q, a) => Some(a.index() * self.view.size() + q.index()),
            Site::State(q) => Some(self.view.input_count() * self.view.size() + q.index()),
            Site::Start => None,
        }
    }

    /// Runs the specification, and notes the visits.
    fn walk(&mut self, word: &[Input], goals: &GoalSet) {
        while let Some(visit) = self.visits.pop() {
            if let Some(position) = self.position(visit.site) {
                self.bits[position] = 0;
            }
        }
        let view = self.view;
        let mut state = view.initial();
        self.sweep = None;
        self.path.clear();
        self.path.push(state);
        self.visit(Site::Start, goals);
        for &input in word {
            if view.is_over(state) {
                break;
            }
            if view.is_stepwise() {
                self.visit(Site::State(state), goals);
            }
            let cell = Site::Cell(state, input);
            state = view.next(state, input);
            self.path.push(state);
            self.visit(cell, goals);
        }
        self.visit(Site::State(state), goals);
        self.work += 10 * self.path.len() as u64;
    }

    fn visit(&mut self, site: Site, goals: &GoalSet) {
        let position = self.position(site);
        if goals.count_at(site) > 0 && position.is_none_or(|position| self.bits[position] == 0) {
            if let Some(position) = position {
                self.bits[position] = 1;
            }
            let read = self.path.len() - 1;
            self.visits.push(Visit { site, read });
        }
    }

    /// Gives bits to the visits of a sweep, and sets the outcomes for the end of the word.
    fn start_sweep(&mut self, sweep: usize) {
        for (index, visit) in self.visits.iter().enumerate() {
            if let Some(position) = self.position(visit.site) {
                self.bits[position] = u64::from(index / PER_SWEEP == sweep) << (index % PER_SWEEP);
            }
        }
        (self.sweep, self.read) = (Some(sweep), self.path.len() - 1);
        let (view, last) = (self.view, self.path[self.read]);
        for (q, outcome) in view.states().zip(&mut self.outcomes) {
            *outcome = if differ(view, last, q) { APART } else { 0 };
        }
    }

    /// Sweeps back to a visit, and works out which of its goals the word meets. Visits must be
    /// evaluated from the last to the first.
    fn evaluate(&mut self, visit: usize, word: &[Input], goals: &GoalSet) -> Site {
        let Visit { site, read } = self.visits[visit];
        self.work += 20 + 2 * goals.count_at(site) as u64;
        if goals.wrong_states(site).next().is_none() {
            return site;
        }
        if self.sweep != Some(visit / PER_SWEEP) {
            self.start_sweep(visit / PER_SWEEP);
        }
        while self.read > read {
            self.read -= 1;
            self.step_back(self.path[self.read], word[self.read]);
        }
        let bit = self
            .position(site)
            .map_or(0, |position| self.bits[position]);
        self.mutants.clear();
        goals.wrong_states(site).for_each(|wrong| {
            let outcome = self.outcomes[wrong.index()];
            self.detected[wrong.index()] = outcome & (APART | bit) == APART;
            if outcome & bit != 0 {
                self.mutants.push((wrong, wrong));
            }
        });
        if let Site::Cell(source, input) = site {
            self.replay((source, input), word);
        }
        site
    }

    fn meets(&self, wrong: Option<State>) -> bool {
        wrong.is_none_or(|wrong| self.detected[wrong.index()])
    }

    /// Runs the mutants, whose faulty cell is `cell`, side by side through the rest of the word.
    fn replay(&mut self, cell: (State, Input), word: &[Input]) {
        let view = self.view;
        for (&input, states) in word[self.read..]
            .iter()
            .zip(self.path[self.read..].windows(2))
        {
            if self.mutants.is_empty() {
                return;
            }
            self.work += 3 + self.mutants.len() as u64;
            let column = view.column(input);
            if view.is_stepwise() {
                let expected = view.expected(states[0], input);
                self.mutants.retain(|&(wrong, state)| {
                    let edge = column[state.index()];
                    let shows = expected.rules_out(edge.label);
                    self.detected[wrong.index()] = shows;
                    !shows && !view.is_over(edge.next)
                });
            }
            for (wrong, state) in &mut self.mutants {
                let next = column[state.index()].next;
                *state = select_unpredictable((*state, input) == cell, *wrong, next);
            }
        }
        let last = self.path[self.path.len() - 1];
        for &(wrong, state) in &self.mutants {
            self.detected[wrong.index()] = differ(view, last, state);
        }
    }

    /// Turns the outcomes after `input` into those before it, where the right state is `state`.
    fn step_back(&mut self, state: State, input: Input) {
        let view = self.view;
        let column = view.column(input);
        let expected = view.expected(state, input);
        let bits = &self.bits[input.index() * view.size()..];
        for ((outcome, edge), bit) in self.earlier_outcomes.iter_mut().zip(column).zip(bits) {
            let goes_on = self.outcomes[edge.next.index()] | bit;
            *outcome = select_unpredictable(expected.rules_out(edge.label), APART, goes_on);
        }
        self.earlier_outcomes[view.running_count()..].fill(0);
        std::mem::swap(&mut self.outcomes, &mut self.earlier_outcomes);
        self.work += 5 + view.size() as u64 / 2;
    }
}

/// Whether a test that ends with the machines in these states tells them apart.
fn differ(view: &View, good: State, bad: State) -> bool {
    view.label(good) != view.label(bad) && !view.is_over(good) && !view.is_over(bad)
}

impl<'m> Problem<'m> {
    /// The detectable faults that none of `words` detects, found by exact simulation. A word
    /// that takes an unspecified cell detects only what its test has seen before that.
    ///
    /// # Panics
    ///
    /// If a word holds an input that the machine does not have.
    pub fn escapes(&self, words: &[Word]) -> impl Iterator<Item = Fault> + use<'_, 'm> {
        self.faults_of(missed(self.view(), self.goals(), words))
    }
}

/// The goals that none of `words` meets.
pub(crate) fn missed(view: &View, goals: &GoalSet, words: &[Word]) -> GoalSet {
    let missed_by = |words: &[Word]| {
        let (mut pending, mut simulator) = (goals.clone(), Simulator::new(view));
        for word in words {
            simulator.drop_met(word, &mut pending);
        }
        pending
    };
    if goals.len() < 100_000 {
        return missed_by(words);
    }
    let (first, second) = words.split_at(words.len() / 2);
    let (mut missed, by_second) = rayon::join(|| missed_by(first), || missed_by(second));
    missed.intersect_with(&by_second);
    missed
}
