//! The automaton under test, and the steps that the three algorithms share.

use std::collections::BTreeSet;

use crate::problem::distances::Distances;
use crate::problem::goal::{Goal, GoalSet, Site};
use crate::problem::product::{Pair, Product};
use crate::problem::view::{Cell, View};
use crate::progress::Observer;
use crate::simulate::Simulator;
use crate::work::Work;
use crate::{Algorithm, Error, Input, Problem, Progress, State, Word};

/// The largest value of `states × inputs × states` that is worth starting on.
const MAX_SIZE: usize = 2_000_000;
/// The work after which an algorithm gives up.
const MAX_WORK: u64 = 4_000_000_000;
/// The work charged for each input of a test, which keeps a suite under 20 million inputs.
const LETTER_WORK: usize = 200;
/// The work charged for each transition of a product automaton, which costs a hash.
const PRODUCT_WORK: usize = 12;

/// The paper's `T`.
pub(super) type Tests = BTreeSet<Word>;

/// Which side of `F` a word ends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verdict {
    Accept,
    Reject,
}

impl Verdict {
    pub(super) fn opposite(self) -> Self {
        match self {
            Self::Accept => Self::Reject,
            Self::Reject => Self::Accept,
        }
    }
}

/// The automaton and a faulty one, part of the way through a word.
#[derive(Clone, Copy)]
pub(super) struct Run<'v> {
    pub(super) fault: Goal,
    product: Product<'v>,
    pub(super) pair: Pair,
}

impl<'v> Run<'v> {
    pub(super) fn new(view: &'v View, fault: Goal) -> Self {
        let product = Product::new(view, fault);
        let pair = product.start();
        Self {
            fault,
            product,
            pair,
        }
    }

    pub(super) fn after(self, word: &[Input]) -> Self {
        let step = |pair, &input| self.product.step(pair, input);
        Self {
            pair: word.iter().fold(self.pair, step),
            ..self
        }
    }

    pub(super) fn is_detected_by(self, word: &[Input]) -> bool {
        self.product.accepts(self.after(word).pair)
    }
}

pub(super) struct Automaton<'p> {
    pub(super) problem: &'p Problem<'p>,
    pub(super) view: &'p View,
    pub(super) distances: Distances,
    pub(super) work: Work,
    /// For each state, whether every word from it has the state's own verdict.
    sinkholes: Vec<bool>,
    algorithm: Algorithm,
    progress: Observer<'p>,
}

impl<'p> Automaton<'p> {
    pub(super) fn new(
        problem: &'p Problem<'p>,
        algorithm: Algorithm,
        progress: Observer<'p>,
    ) -> Result<Self, Error> {
        let (machine, view) = (problem.machine(), problem.view());
        if machine.state_count().pow(2) * machine.input_count() > MAX_SIZE {
            return Err(too_large(problem, algorithm));
        }
        let distances = Distances::new(view);
        let is_sinkhole = |q| {
            let mut reached = view.states().filter(|&r| distances.reaches(q, r));
            reached.all(|r| view.label(r) == view.label(q))
        };
        Ok(Self {
            problem,
            view,
            sinkholes: view.states().map(is_sinkhole).collect(),
            distances,
            work: Work::new(MAX_WORK),
            algorithm,
            progress,
        })
    }

    pub(super) fn verdict(&self, state: State) -> Verdict {
        if self.view.label(state) == self.view.label(self.view.error_state()) {
            Verdict::Reject
        } else {
            Verdict::Accept
        }
    }

    /// Whether some word from `state` has this verdict. If none has, `state` is a sinkhole of the
    /// opposite sign, or one of several states that together behave as one.
    pub(super) fn can_reach(&self, state: State, verdict: Verdict) -> bool {
        self.verdict(state) == verdict || !self.sinkholes[state.index()]
    }

    /// Every edge, in the order of the table.
    pub(super) fn edges(&self) -> impl Iterator<Item = Cell> {
        let row = |q| self.view.inputs().map(move |a| (q, a));
        self.view.states().flat_map(row)
    }

    /// `e(p)`, for the path that spells `word`.
    pub(super) fn edges_of(&self, word: &[Input]) -> Vec<Cell> {
        self.view.cells(word).collect()
    }

    /// A shortest `w′` that, read after `run`, has different verdicts in the automaton and in the
    /// faulty one; `verdict` is the one that the automaton must give, if it matters.
    ///
    /// The search is in their product, so `w′` may cross the faulty edge any number of times.
    pub(super) fn separate(&self, run: Run, verdict: Option<Verdict>) -> Option<Word> {
        let Run { product, pair, .. } = run;
        if let (Pair::At(good, _), Some(verdict)) = (pair, verdict)
            && !self.can_reach(good, verdict)
        {
            return None;
        }
        let (word, pairs) = product.shortest_suffix_with_work(pair, |pair| {
            let fits = |good| verdict.is_none_or(|verdict| self.verdict(good) == verdict);
            product.accepts(pair) && matches!(pair, Pair::At(good, _) if fits(good))
        });
        self.work
            .spend(pairs * PRODUCT_WORK * self.view.input_count());
        word
    }

    /// Whether the budget allows for running the `remaining` faults of a path's edges along it.
    pub(super) fn affords(&self, remaining: &GoalSet, edges: &[Cell]) -> bool {
        let distinct: BTreeSet<_> = edges.iter().collect();
        let count = |&(r, a)| remaining.count_at(Site::Cell(r, a)) as u64;
        let faults: u64 = distinct.into_iter().map(count).sum();
        self.work.spent() + 4 * faults * edges.len() as u64 <= MAX_WORK
    }

    /// `E = E ∖ e(p)`. Returns the faults that were taken out.
    pub(super) fn take_faults(
        &self,
        remaining: &mut GoalSet,
        edges: &[Cell],
    ) -> Result<GoalSet, Error> {
        if !self.affords(remaining, edges) {
            return Err(too_large(self.problem, self.algorithm));
        }
        let mut taken = GoalSet::new(remaining.layout());
        for &edge in edges {
            for fault in faults_of(remaining, edge) {
                remaining.remove(fault);
                taken.insert(fault);
            }
        }
        Ok(taken)
    }

    /// `T = T ∪ {word}`.
    pub(super) fn add(&self, tests: &mut Tests, word: Word) -> Result<(), Error> {
        let letters = word.len();
        let cost = if tests.insert(word) { LETTER_WORK } else { 1 };
        self.work.spend(cost * letters);
        self.check_work()
    }

    /// Adds `word` if it detects any of `faults`, and takes those out.
    pub(super) fn add_if_it_detects(
        &self,
        tests: &mut Tests,
        word: Word,
        faults: &mut GoalSet,
    ) -> Result<(), Error> {
        if self.drop_met(&word, faults) > 0 {
            self.add(tests, word)?;
        }
        self.check_work()
    }

    /// Takes out of `faults` those that `word` detects, and says how many they were.
    pub(super) fn drop_met(&self, word: &[Input], faults: &mut GoalSet) -> usize {
        let mut simulator = Simulator::new(self.view);
        let detected = simulator.drop_met(word, faults);
        self.work
            .spend(2 * simulator.work as usize + faults.layout().rows() / 4);
        detected
    }

    pub(super) fn check_work(&self) -> Result<(), Error> {
        if self.work.is_spent() {
            return Err(too_large(self.problem, self.algorithm));
        }
        Ok(())
    }

    /// Reports that `left` faults are still to be dealt with.
    pub(super) fn report(&self, left: usize) {
        let total = self.problem.goals().len() as u64;
        (self.progress)(Progress {
            stage: "Covering",
            done: total - left as u64,
            total,
        });
    }
}

/// Those of `faults` that lie on an edge.
pub(super) fn faults_of(faults: &GoalSet, (r, a): Cell) -> Vec<Goal> {
    let site = Site::Cell(r, a);
    let fault = |wrong| Goal {
        site,
        wrong: Some(wrong),
    };
    faults.wrong_states(site).map(fault).collect()
}

/// Whether any of `faults` lies on an edge.
pub(super) fn has_faults(faults: &GoalSet, (r, a): Cell) -> bool {
    faults.count_at(Site::Cell(r, a)) > 0
}

fn too_large(problem: &Problem, algorithm: Algorithm) -> Error {
    Error::Unsupported(format!(
        "a machine of {} states and {} inputs is too large for the `{algorithm}` algorithm; \
         choose the `search` algorithm",
        problem.machine().state_count(),
        problem.machine().input_count(),
    ))
}
