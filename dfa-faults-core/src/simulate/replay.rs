//! Runs the faulty machines of one site side by side through the rest of a word.

use std::hint::select_unpredictable;
use std::ops::Range;

use fixedbitset::Block;
use hashbrown::HashMap;

use super::periodic::{PeriodGraph, Repetition, repetitions};
use super::run::{Run, Step};
use crate::State;
use crate::problem::goal::BITS;
use crate::problem::view::{Cell, View};

/// The work of taking one machine through a repetition.
const JUMP_WORK: usize = 10;

/// How many steps are taken between two looks at whether all machines are in the right state.
const STRIDE: usize = 16;

/// The most graphs of periods that are kept from word to word.
const MAX_GRAPHS: usize = 64;

/// A faulty machine that is not yet detected.
#[derive(Clone, Copy)]
struct Mutant {
    /// Where its faulty cell leads.
    wrong: State,
    state: State,
}

pub(super) struct Replay<'v> {
    view: &'v View,
    mutants: Vec<Mutant>,
    repetitions: Vec<Repetition>,
    graphs: HashMap<Vec<Step>, PeriodGraph>,
    pub(super) work: usize,
}

impl<'v> Replay<'v> {
    pub(super) fn new(view: &'v View) -> Self {
        Self {
            view,
            mutants: Vec::new(),
            repetitions: Vec::new(),
            graphs: HashMap::new(),
            work: 0,
        }
    }

    /// Prepares for the machines of a new word.
    pub(super) fn start(&mut self, run: &Run) {
        self.repetitions.clear();
        self.repetitions.extend(repetitions(&run.steps));
    }

    pub(super) fn can_jump(&self) -> bool {
        !self.repetitions.is_empty()
    }

    /// The most work that one machine takes from `read` inputs to the end.
    pub(super) fn work_from(&self, run: &Run, read: usize) -> usize {
        let saved = self.repetitions.iter().map(|Repetition { steps, .. }| {
            (steps.start.max(read)..steps.end)
                .len()
                .saturating_sub(JUMP_WORK)
        });
        run.steps.len() - read - saved.sum::<usize>()
    }

    /// Adds a machine that has just been led to `wrong`.
    #[inline]
    pub(super) fn add(&mut self, wrong: State) {
        let state = wrong;
        self.mutants.push(Mutant { wrong, state });
    }

    /// Runs the added machines, whose faulty cell is `cell`, from `read` inputs to the end. Sets
    /// the bit in `detected` for the wrong target of each that the word detects.
    pub(super) fn finish(
        &mut self,
        run: &Run,
        mut read: usize,
        cell: Option<Cell>,
        detected: &mut [Block],
    ) {
        while read < run.steps.len() && !self.mutants.is_empty() {
            // Machines that are back in the right state stay with it until it takes their cell.
            if self
                .mutants
                .iter()
                .all(|mutant| mutant.state == run.states[read])
            {
                let Some(next) = cell.and_then(|cell| run.next_taking(cell, read)) else {
                    return self.mutants.clear();
                };
                self.mutants
                    .iter_mut()
                    .for_each(|mutant| mutant.state = run.states[next]);
                read = next;
            }
            read = self.advance(run, read, cell, detected);
        }
        for mutant in self.mutants.drain(..) {
            mutant.note(run.ends_apart_from(self.view, mutant.state), detected);
        }
    }

    /// Takes the machines over one repetition, or a few steps. Says how many inputs are then read.
    fn advance(
        &mut self,
        run: &Run,
        read: usize,
        cell: Option<Cell>,
        detected: &mut [Block],
    ) -> usize {
        let passed = self
            .repetitions
            .partition_point(|r| r.steps.end <= read + JUMP_WORK);
        match self.repetitions.get(passed) {
            Some(&Repetition {
                steps: Range { start, end },
                period,
            }) if start <= read => {
                let (phase, period) = ((read - start) % period, &run.steps[start..][..period]);
                self.jump(period, phase, end - read, cell, detected);
                end
            }
            next => {
                let end = next
                    .map_or(run.steps.len(), |r| r.steps.start)
                    .min(read + STRIDE);
                self.step(&run.steps[read..end], cell, detected);
                end
            }
        }
    }

    fn step(&mut self, steps: &[Step], cell: Option<Cell>, detected: &mut [Block]) {
        let view = self.view;
        for &Step { input, label } in steps {
            if self.mutants.is_empty() {
                return;
            }
            self.work += 3 + self.mutants.len();
            let (column, mutants) = (view.column(input), &mut self.mutants[..]);
            let source = cell.filter(|&(_, a)| a == input);
            let source = source.map_or(State::new(usize::MAX), |(q, _)| q);
            let next = |Mutant { wrong, state }| {
                let state =
                    select_unpredictable(state == source, wrong, column[state.index()].next);
                Mutant { wrong, state }
            };
            if !view.is_stepwise() {
                mutants
                    .iter_mut()
                    .for_each(|mutant| *mutant = next(*mutant));
                continue;
            }
            // Mutants that have been detected, or never will be, are overwritten by later ones.
            let (expected, mut kept) = (view.relation().expecting(input, label), 0);
            for index in 0..mutants.len() {
                let (before, after) = (mutants[index], next(mutants[index]));
                let shows = expected.rules_out(column[before.state.index()].label);
                before.note(shows, detected);
                mutants[kept] = after;
                kept += usize::from(!(shows | view.is_over(after.state)));
            }
            self.mutants.truncate(kept);
        }
    }

    fn jump(
        &mut self,
        period: &[Step],
        phase: usize,
        steps: usize,
        cell: Option<Cell>,
        detected: &mut [Block],
    ) {
        let view = self.view;
        if !self.graphs.contains_key(period) {
            if self.graphs.len() == MAX_GRAPHS {
                self.graphs.clear();
            }
            self.work += 10 * period.len() * view.size();
            (self.graphs).insert(period.to_vec(), PeriodGraph::new(view, period));
        }
        let walks = self.graphs[period].walks(view, cell, phase);
        self.work += 30 + JUMP_WORK * self.mutants.len();
        self.mutants.retain_mut(|mutant| {
            let end = walks.end(mutant.state, mutant.wrong, steps);
            mutant.note(end.is_none(), detected);
            mutant.state = end.unwrap_or(mutant.state);
            end.is_some_and(|state| !view.is_over(state))
        });
    }
}

impl Mutant {
    #[inline]
    fn note(self, is_detected: bool, detected: &mut [Block]) {
        let wrong = self.wrong.index();
        detected[wrong / BITS] |= Block::from(is_detected) << (wrong % BITS);
    }
}
