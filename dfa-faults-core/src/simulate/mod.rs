//! Exact simulation of all faulty machines on one word.
//!
//! The faults that matter to a word lie at the sites that it reaches. Where those are many, one
//! [`sweep`] decides nearly all of them. Where they are few, and for each machine that would cross
//! its own cell again, a [`replay`] runs the machines themselves, and jumps over the [`periodic`]
//! parts of the word.
//!
//! It is slowest on a long word without a period, in a machine whose faulty copies mostly meet their
//! cell again.

mod periodic;
mod replay;
mod run;
mod sweep;

use std::cmp::Reverse;
use std::ops::Range;

use fixedbitset::{Block, FixedBitSet};

use self::replay::Replay;
use self::run::{Run, Step};
use self::sweep::Sweep;
use crate::problem::goal::{BITS, Goal, GoalSet, Layout, Site};
use crate::problem::view::View;
use crate::vector::ones;
use crate::{Fault, Input, Problem, State, Word};

/// A suite with this many goals is checked in two halves, side by side.
const GOALS_FOR_TWO_CORES: usize = 100_000;

/// A word is broad if it takes more different cells than this.
const BROAD: usize = 64;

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
    layout: Layout,
    run: Run,
    visits: Vec<Visit>,
    /// For each row of the layout, whether its site is among the visits.
    is_visited: Vec<bool>,
    /// For each visit, a row of the goals that the word meets there.
    met: Vec<Block>,
    sweep: Sweep<'v>,
    replay: Replay<'v>,
    /// Elementary steps so far.
    pub(crate) work: u64,
}

impl<'v> Simulator<'v> {
    pub(crate) fn new(view: &'v View) -> Self {
        let layout = Layout::new(view);
        Self {
            view,
            layout,
            run: Run {
                steps: Vec::new(),
                states: Vec::new(),
                last: view.initial(),
            },
            visits: Vec::new(),
            is_visited: vec![false; layout.rows()],
            met: Vec::new(),
            sweep: Sweep::new(view),
            replay: Replay::new(view),
            work: 0,
        }
    }

    /// Calls `met` once for each of `goals` that `word` meets.
    pub(crate) fn run(&mut self, word: &[Input], goals: &GoalSet, mut met: impl FnMut(Goal)) {
        self.simulate(word, goals);
        for (site, row) in self.met().rev() {
            (self.layout.wrongs(row)).for_each(|wrong| met(Goal { site, wrong }));
        }
    }

    /// How many of `goals` `word` meets.
    pub(crate) fn count(&mut self, word: &[Input], goals: &GoalSet) -> usize {
        self.simulate(word, goals);
        let counts = self.met.iter().map(|block| block.count_ones() as usize);
        counts.sum()
    }

    /// Removes from `pending` the goals that `word` meets, and says how many they were.
    pub(crate) fn drop_met(&mut self, word: &[Input], pending: &mut GoalSet) -> usize {
        let before = pending.len();
        self.simulate(word, pending);
        self.met()
            .for_each(|(site, row)| pending.remove_row(site, row));
        before - pending.len()
    }

    /// The sites at which the last word found goals, each with a row of those that it met.
    pub(crate) fn met(&self) -> impl DoubleEndedIterator<Item = (Site, &[Block])> {
        let sites = self.visits.iter().map(|visit| visit.site);
        sites.zip(self.met.chunks_exact(self.layout.row_blocks()))
    }

    fn simulate(&mut self, word: &[Input], goals: &GoalSet) {
        self.walk(word, goals);
        self.replay.start(&self.run);
        self.met.clear();
        self.met
            .resize(self.visits.len() * self.layout.row_blocks(), 0);
        for first in (0..self.visits.len()).step_by(Sweep::CELLS) {
            self.evaluate_batch(first..self.visits.len().min(first + Sweep::CELLS), goals);
        }
        self.work += std::mem::take(&mut self.replay.work) as u64;
    }

    /// Runs the specification, and notes the visits.
    fn walk(&mut self, word: &[Input], goals: &GoalSet) {
        for visit in self.visits.drain(..) {
            self.is_visited[self.layout.row(visit.site)] = false;
        }
        let view = self.view;
        let mut state = view.initial();
        self.run.steps.clear();
        self.run.states.clear();
        self.visit(Site::Start, goals);
        for &input in word {
            if view.is_over(state) {
                break;
            }
            if view.is_stepwise() {
                self.visit(Site::State(state), goals);
            }
            let edge = view.edge(state, input);
            let label = edge.label;
            self.run.steps.push(Step { input, label });
            self.run.states.push(state);
            self.visit(Site::Cell(state, input), goals);
            state = edge.next;
        }
        self.visit(Site::State(state), goals);
        self.run.last = state;
        self.work += 10 + 10 * self.run.steps.len() as u64;
    }

    #[inline]
    fn visit(&mut self, site: Site, goals: &GoalSet) {
        let is_visited = &mut self.is_visited[self.layout.row(site)];
        if goals.count_at(site) > 0 && !std::mem::replace(is_visited, true) {
            let read = self.run.steps.len();
            self.visits.push(Visit { site, read });
        }
    }

    /// Evaluates as many visits as one sweep can watch, with a sweep if that looks like less work.
    fn evaluate_batch(&mut self, batch: Range<usize>, goals: &GoalSet) {
        let (visits, run) = (&self.visits[batch.clone()], &self.run);
        let replays = visits.iter().map(|&Visit { site, read }| {
            goals.wrong_count_at(site) * (1 + self.replay.work_from(run, read))
        });
        let work = self.sweep.work(run.steps.len() - visits[0].read);
        let pays = work < replays.sum();
        // In a periodic word, replays often take far less than their estimate, and a sweep leaves
        // many machines to them anyway. So there they get as much work as the sweep would take.
        let from = self.replay.work + if self.replay.can_jump() { work } else { 0 };
        let mut sweeps = false;
        for visit in batch.clone().rev() {
            if pays && !sweeps && self.replay.work >= from {
                let cells = self.visits[batch.start..=visit]
                    .iter()
                    .filter_map(|visit| visit.site.cell());
                self.sweep.start(&self.run, cells);
                self.work += work as u64;
                sweeps = true;
            }
            self.evaluate(visit, goals, sweeps);
        }
    }

    /// Works out which goals of a visit the word meets. A sweep takes its visits from last to first.
    fn evaluate(&mut self, visit: usize, goals: &GoalSet, sweeps: bool) {
        let (Visit { site, read }, blocks) = (self.visits[visit], self.layout.row_blocks());
        let (row, met) = (goals.row(site), &mut self.met[visit * blocks..][..blocks]);
        self.work += 20 + 6 * blocks as u64;
        if sweeps {
            self.sweep.go_back(&self.run, read);
        }
        let (last, reach) = self.layout.reach_bit();
        met[last] = row[last] & reach;
        for (index, &block) in row.iter().enumerate() {
            let mut undecided = block & !met[index];
            if sweeps && undecided != 0 {
                let (apart, crosses) = self.sweep.block(index, site.cell());
                met[index] |= undecided & apart;
                undecided &= crosses;
            }
            ones(undecided).for_each(|bit| self.replay.add(State::new(index * BITS + bit)));
        }
        self.replay.finish(&self.run, read, site.cell(), met);
    }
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
    let missed_by = |words: &[&Word], mut pending: GoalSet| {
        let mut simulator = Simulator::new(view);
        for word in words {
            simulator.drop_met(word, &mut pending);
        }
        pending
    };
    let mut words: Vec<&Word> = words.iter().collect();
    let broad = put_broadest_first(view, &mut words);
    if goals.len() < GOALS_FOR_TWO_CORES || broad > 0 {
        return missed_by(&words, goals.clone());
    }
    let (first, second) = words.split_at(words.len() / 2);
    let (mut missed, by_second) = rayon::join(
        || missed_by(first, goals.clone()),
        || missed_by(second, goals.clone()),
    );
    missed.intersect_with(&by_second);
    missed
}

/// Moves the periodic words that take very many different cells to the front, those that take most
/// first, and says how many they are. A few of them meet most goals of a counter, and every word
/// that comes before those pays for all these goals in vain. Other long words are best left until
/// few goals are pending, since each goal may cost them a replay of the whole word.
pub(crate) fn put_broadest_first(view: &View, words: &mut [impl AsRef<[Input]>]) -> usize {
    let layout = Layout::new(view);
    let (mut taken, mut broad) = (FixedBitSet::with_capacity(layout.rows()), 0);
    let mut breadth = |word: &[Input]| {
        periodic::repetitions(word).next()?;
        taken.clear();
        taken.extend(view.cells(word).map(|(q, a)| layout.row(Site::Cell(q, a))));
        let cells = Some(taken.count_ones(..)).filter(|&cells| cells > BROAD)?;
        broad += 1;
        Some((cells, word.len()))
    };
    words.sort_by_cached_key(|word| Reverse(breadth(word.as_ref())));
    broad
}
