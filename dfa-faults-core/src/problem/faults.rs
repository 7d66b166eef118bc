//! A machine, an observation and a fault model: what a suite has to detect.

use std::collections::{BTreeMap, HashMap};
use std::hint::select_unpredictable;

use dfa_faults_model::{FaultList, Mutant, Position};
use rayon::prelude::*;

use super::census::Census;
use super::detectable::Detectability;
use super::goal::{Goal, GoalSet, Layout, Site};
use super::product::Product;
use super::separation::Separation;
use super::view::{Cell, View};
use crate::{Fault, FaultKind, FaultKinds, Input, Machine, Observe, Output, State, Word};

/// The faults of one machine under one observation. It scores any list of words.
///
/// ```
/// use dfa_faults_core::{Fault, FaultKinds, Input, Machine, Observe, Problem, State, Transition};
///
/// let (off, on, press) = (State::new(0), State::new(1), Input::new(0));
/// let table = vec![Transition::to(on), Transition::to(off)];
/// let machine = Machine::new(off, vec![false, true], table)?;
/// let problem = Problem::new(&machine, Observe::Verdict, FaultKinds::default());
///
/// // Pressing once never tries to switch off again.
/// let stuck_on = Fault::Transition(on, press, on.into());
/// assert!(problem.escapes(&[vec![press]]).eq([stuck_on]));
/// assert_eq!(problem.shortest_word(stuck_on), Some(vec![press, press]));
/// # Ok::<(), dfa_faults_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Problem<'m> {
    machine: &'m Machine,
    spec: Mutant<'m, Machine>,
    list: FaultList<'m, Machine>,
    view: View,
    classes: Vec<u16>,
    goals: GoalSet,
    censuses: Censuses,
}

/// The faults of fewer cells are not worth handing to another thread.
const CELLS_PER_THREAD: usize = 100;

/// One for each kind of fault.
type Censuses = [Census; FaultKind::ALL.len()];

impl<'m> Problem<'m> {
    /// Sorts the faults of these kinds into those that a word can detect and the rest.
    pub fn new(machine: &'m Machine, observe: Observe, kinds: FaultKinds) -> Self {
        let view = View::new(machine, observe);
        let layout = Layout::new(&view);
        let list = FaultList::new(machine, observe, kinds);
        let mut problem = Self {
            machine,
            spec: Mutant::new(machine, observe),
            list,
            classes: view.classes(),
            view,
            goals: GoalSet::new(layout),
            censuses: Default::default(),
        };
        problem.add_cells();
        for q in machine.states() {
            problem.add_state(q);
        }
        if !problem.view.is_transitive() {
            problem.drop_undetectable_goals();
        }
        problem
    }

    /// Keeps only the goals that some word meets, where the classes of states do not settle that.
    fn drop_undetectable_goals(&mut self) {
        let detectability = Detectability::new(&self.view);
        let mut goals = self.goals.clone();
        for site in goals.layout().sites() {
            let is_undetectable = |wrong| !detectability.is_detectable(site, wrong);
            goals.remove_at(site, |wrong| wrong.is_some_and(is_undetectable));
        }
        let mut dropped = std::mem::replace(&mut self.goals, goals);
        dropped.subtract(&self.goals);
        let mut censuses = self.censuses;
        for fault in self.faults_of(dropped) {
            censuses[fault.kind() as usize].detectable -= 1;
            censuses[fault.kind() as usize].undetectable += 1;
        }
        self.censuses = censuses;
    }

    /// The faults that `goals` stand for, in the order of [`Self::faults`].
    pub(crate) fn faults_of(&self, goals: GoalSet) -> impl Iterator<Item = Fault> + use<'_, 'm> {
        let sites = goals
            .layout()
            .sites()
            .filter(|&site| goals.count_at(site) > 0);
        let cells: Vec<_> = sites.filter_map(Site::cell).collect();
        let of_cells = cells.into_iter().flat_map(|(q, a)| self.list.of_cell(q, a));
        let of_states = self.machine.states().flat_map(|q| self.list.of_state(q));
        let is_meant = move |&fault: &Fault| self.goal(fault).is_some_and(|g| goals.contains(g));
        of_cells.chain(of_states).filter(is_meant)
    }

    fn add_cells(&mut self) {
        // Cells that do the same thing have the same goals, so only the first is worked out.
        let (machine, mut numbers, mut firsts) = (self.machine, HashMap::new(), Vec::new());
        let mut number = |(q, a): Cell| {
            let cell = machine.transition(q, a);
            let (next, reachable) = (self.view.next(q, a), self.view.is_reachable(q));
            let allows_any = cell.output == Some(Output::ANY);
            let key = (cell.target, cell.exception, allows_any, next, reachable);
            *numbers.entry(key).or_insert_with(|| {
                firsts.push((q, a));
                firsts.len() - 1
            })
        };
        let cells = machine
            .states()
            .flat_map(|q| machine.inputs().map(move |a| (q, a)));
        let cells: Vec<(Cell, usize)> = cells.map(|cell| (cell, number(cell))).collect();

        let (layout, list) = (self.goals.layout(), self.list);
        let row_of = |&(q, a): &Cell| {
            let mut row = layout.empty_row();
            let insert = |goal: Goal| row.insert(layout.position(goal.wrong));
            let censuses = sort(list.of_cell(q, a), self.goals_of_cell(q, a), insert);
            (row, censuses)
        };
        let rows: Vec<_> = firsts
            .par_iter()
            .with_min_len(CELLS_PER_THREAD)
            .map(row_of)
            .collect();
        for ((q, a), number) in cells {
            let (row, censuses) = &rows[number];
            self.goals.set_row(Site::Cell(q, a), row.as_slice());
            self.count(*censuses);
        }
    }

    fn add_state(&mut self, state: State) {
        let mut goals = Vec::new();
        let censuses = sort(
            self.list.of_state(state),
            |fault| self.goal(fault),
            |goal| goals.push(goal),
        );
        goals.into_iter().for_each(|goal| self.goals.insert(goal));
        self.count(censuses);
    }

    fn count(&mut self, censuses: Censuses) {
        for (total, census) in self.censuses.iter_mut().zip(censuses) {
            *total += census;
        }
    }

    /// How many faults there are.
    pub fn census(&self) -> Census {
        Census {
            detectable: self.censuses.iter().map(|c| c.detectable).sum(),
            undetectable: self.censuses.iter().map(|c| c.undetectable).sum(),
        }
    }

    /// How many faults of one kind there are.
    pub fn census_of(&self, kind: FaultKind) -> Census {
        self.censuses[kind as usize]
    }

    /// Every fault, detectable or not, in the order of the table.
    pub fn faults(&self) -> impl Iterator<Item = Fault> + use<'m> {
        self.list.all()
    }

    /// A shortest word that detects `fault`, one of [`Problem::faults`], if any word does.
    pub fn shortest_word(&self, fault: Fault) -> Option<Word> {
        Product::new(&self.view, self.goal(fault)?).shortest_word()
    }

    /// The states that no word reaches. Their faults are undetectable.
    pub fn unreachable_states(&self) -> Vec<State> {
        let states = self.machine.states();
        states.filter(|&q| !self.view.is_reachable(q)).collect()
    }

    /// The groups of two or more states of which tests expect the same on every word: the same
    /// errors, verdicts and patterns for outputs. A transition that leads to another state of the
    /// right group is an undetectable fault.
    pub fn equivalent_states(&self) -> Vec<Vec<State>> {
        let mut groups = BTreeMap::<u16, Vec<State>>::new();
        for (q, class) in self.machine.states().zip(self.pattern_classes()) {
            groups.entry(class).or_default().push(q);
        }
        groups
            .into_values()
            .filter(|group| group.len() > 1)
            .collect()
    }

    /// The pairs of states that are not [equivalent](Self::equivalent_states), but that no word is
    /// sure to tell apart, because their outputs overlap or a cell is unspecified. The pairs are in
    /// order, each with its smaller state first. The relation is not transitive.
    ///
    /// A transition that mixes up such a pair is mostly undetectable, but not always: the faulty
    /// machine may take it a second time. [`Self::census`] is exact.
    pub fn compatible_states(&self) -> Vec<(State, State)> {
        if self.view.is_plain() {
            return Vec::new();
        }
        let (separation, classes) = (Separation::new(&self.view), self.pattern_classes());
        let states = self.machine.states();
        let row = |p: State| states.clone().skip(p.index() + 1).map(move |q| (p, q));
        let is_compatible = |&(p, q): &(State, State)| {
            classes[p.index()] != classes[q.index()] && !separation.separates(p, q)
        };
        states.clone().flat_map(row).filter(is_compatible).collect()
    }

    /// The states that no word tells from a rejected run. Mixing them up with an error is an
    /// undetectable fault.
    pub fn dead_states(&self) -> Vec<State> {
        let dead = self.class(self.view.error_state());
        let states = self.machine.states();
        states.filter(|&q| self.class(q) == dead).collect()
    }

    pub(crate) fn machine(&self) -> &'m Machine {
        self.machine
    }

    pub(crate) fn view(&self) -> &View {
        &self.view
    }

    /// The goals of the detectable faults. A suite is complete when it meets them all.
    pub(crate) fn goals(&self) -> &GoalSet {
        &self.goals
    }

    /// For each state of the view, a number that it shares with those equivalent to it.
    pub(crate) fn pattern_classes(&self) -> Vec<u16> {
        match self.view.is_plain() {
            true => self.classes.clone(),
            false => self.view.pattern_classes(),
        }
    }

    /// See [`View::classes`].
    pub(crate) fn class(&self, state: State) -> u16 {
        self.classes[state.index()]
    }

    /// What a word must do to detect `fault`, or `None` if it is plainly undetectable. Unless the
    /// view is transitive, there may still be no word that does it.
    fn goal(&self, fault: Fault) -> Option<Goal> {
        let (view, mutant) = (&self.view, self.spec.with(fault));
        match (fault.cell(), fault) {
            (Some((q, a)), _) => self.goals_of_cell(q, a)(fault),
            (None, Fault::Accepting(q) | Fault::StateOutput(q)) => {
                let shows = self.spec.look(Position::At(q)) != mutant.look(Position::At(q));
                let (site, wrong) = (Site::State(q), None);
                (shows && view.is_reachable(q)).then_some(Goal { site, wrong })
            }
            (None, _) => self.goal_of_mixing_up(Site::Start, view.initial(), mutant.initial()),
        }
    }

    /// [`Self::goal`] for the faults of one cell, with the work that they share done once.
    #[inline]
    fn goals_of_cell(&self, q: State, a: Input) -> impl Fn(Fault) -> Option<Goal> + Copy {
        let (view, spec, site) = (&self.view, self.spec, Site::Cell(q, a));
        let cell = self.machine.transition(q, a);
        let (good, is_reachable) = (spec.take(q, cell, None), view.is_reachable(q));
        #[inline(always)]
        move |fault| {
            let bad = spec.take(q, cell, Some(fault));
            if !is_reachable {
                None
            } else if view.is_stepwise() && good.is_apart_from(&bad, self.machine) {
                Some(Goal { site, wrong: None })
            } else {
                self.goal_of_mixing_up(site, view.state_at(good.next), view.state_at(bad.next))
            }
        }
    }

    /// The goal for a `site` that silently leads to `wrong` in place of `right`.
    #[inline(always)]
    fn goal_of_mixing_up(&self, site: Site, right: State, wrong: State) -> Option<Goal> {
        let view = &self.view;
        if view.is_over(right) || view.is_over(wrong) || self.class(right) == self.class(wrong) {
            return None;
        }
        let shows = view.is_stepwise() & (view.label(right) != view.label(wrong));
        let wrong = select_unpredictable(shows, None, Some(wrong));
        Some(Goal { site, wrong })
    }
}

/// Counts `faults`, and calls `add` with the goal of each that has one.
#[inline]
fn sort(
    faults: impl Iterator<Item = Fault>,
    goal_of: impl Fn(Fault) -> Option<Goal>,
    mut add: impl FnMut(Goal),
) -> Censuses {
    let mut censuses = Censuses::default();
    faults.for_each(
        #[inline(always)]
        |fault| {
            let census = &mut censuses[fault.kind() as usize];
            match goal_of(fault) {
                Some(goal) => {
                    census.detectable += 1;
                    add(goal);
                }
                None => census.undetectable += 1,
            }
        },
    );
    censuses
}
