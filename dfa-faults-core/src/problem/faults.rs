//! A machine, an observation and a fault model: what a suite has to detect.

use std::collections::{BTreeMap, HashMap};

use super::goal::{Goal, GoalSet, Layout, Site};
use super::product::Product;
use super::view::View;
use crate::fault::FaultModel;
use crate::{Census, Fault, FaultKind, FaultKinds, Input, Machine, Observe, State, Target, Word};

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
    model: FaultModel<'m>,
    view: View,
    classes: Vec<u16>,
    goals: GoalSet,
    censuses: Censuses,
}

/// One for each kind of fault.
type Censuses = [Census; FaultKind::ALL.len()];

impl<'m> Problem<'m> {
    /// Sorts the faults of these kinds into those that a word can detect and the rest.
    pub fn new(machine: &'m Machine, observe: Observe, kinds: FaultKinds) -> Self {
        let view = View::new(machine, observe);
        let layout = Layout::new(&view);
        let model = FaultModel::new(machine, observe, kinds);
        let mut problem = Self {
            machine,
            model,
            classes: view.classes(),
            view,
            goals: GoalSet::new(layout),
            censuses: Default::default(),
        };
        // Cells that do the same thing have the same goals, so only the first of them is worked out.
        let mut firsts = HashMap::new();
        for q in machine.states() {
            for a in machine.inputs() {
                let (cell, site) = (machine.transition(q, a), Site::Cell(q, a));
                let (next, reachable) = (problem.view.next(q, a), problem.view.is_reachable(q));
                let &mut (first, censuses) = firsts
                    .entry((cell.target, next, reachable))
                    .or_insert_with(|| (site, problem.add_goals(model.of_cell(q, a))));
                problem.goals.copy_site(first, site);
                problem.count(censuses);
            }
            let censuses = problem.add_goals(model.of_state(q));
            problem.count(censuses);
        }
        problem
    }

    fn add_goals(&mut self, faults: impl Iterator<Item = Fault>) -> Censuses {
        let mut censuses = Censuses::default();
        faults.for_each(|fault| {
            let census = &mut censuses[fault.kind() as usize];
            match self.goal(fault) {
                Some(goal) => {
                    census.detectable += 1;
                    self.goals.insert(goal);
                }
                None => census.undetectable += 1,
            }
        });
        censuses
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
        self.model.all()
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

    /// The groups of two or more states that no word tells apart. A transition that leads to
    /// another state of the right group is an undetectable fault.
    pub fn equivalent_states(&self) -> Vec<Vec<State>> {
        let mut groups = BTreeMap::<u16, Vec<State>>::new();
        for q in self.machine.states() {
            groups.entry(self.class(q)).or_default().push(q);
        }
        groups
            .into_values()
            .filter(|group| group.len() > 1)
            .collect()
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

    /// A number that equivalent states share.
    pub(crate) fn class(&self, state: State) -> u16 {
        self.classes[state.index()]
    }

    /// What a word must do to detect `fault`, unless it is undetectable.
    #[inline]
    pub(crate) fn goal(&self, fault: Fault) -> Option<Goal> {
        let view = &self.view;
        let reach = |site| Goal { site, wrong: None };
        let lead = |site, right: State, wrong: State| {
            let shows = view.is_stepwise() && view.label(right) != view.label(wrong);
            let wrong = (self.class(right) != self.class(wrong)).then_some(wrong)?;
            Some(Goal {
                site,
                wrong: (!shows).then_some(wrong),
            })
        };
        let redirect = |q: State, a: Input, wrong: State, fails: bool| {
            let site = Site::Cell(q, a);
            if view.fails(q, a) != (fails && view.is_over(view.error_state())) {
                return Some(reach(site));
            }
            lead(site, view.next(q, a), wrong)
        };
        let (source, goal) = match fault {
            Fault::Transition(q, a, Target::State(r)) => (q, redirect(q, a, r, false)),
            Fault::Transition(q, a, _) | Fault::Missing(q, a) => {
                (q, redirect(q, a, view.error_state(), true))
            }
            Fault::MovesOnRefusal(q, a, r) => (q, redirect(q, a, r, true)),
            Fault::Initial(r) => (view.initial(), lead(Site::Start, view.initial(), r)),
            Fault::Accepting(q) => (q, Some(reach(Site::State(q)))),
            Fault::Output(q, a) => (q, view.is_stepwise().then(|| reach(Site::Cell(q, a)))),
            Fault::StateOutput(q) => (q, view.is_stepwise().then(|| reach(Site::State(q)))),
        };
        goal.filter(|_| view.is_reachable(source))
    }
}
