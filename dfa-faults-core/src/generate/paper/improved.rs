//! Algorithm 3: Algorithm 2 with every improvement of the paper.
//!
//! - *Sinkholes* come first, negative and positive, through the greedy partition of [`Patterns`].
//!   The way to an edge is a shortest word.
//! - *Masking*: there can be exponentially many best paths, so a few are compared, found with the
//!   edges in the order of the table, in reverse, and shuffled. The one that masks the fewest
//!   faults by synchronisation wins, then the shorter.
//! - *Synchronisation* serves both phases: a `w′` first merges the wrong targets that are left,
//!   and then grows greedily while that detects more of them. The paper synchronises as if `w′`
//!   could not cross the faulty edge. It can, so a fault counts as detected only when the product
//!   automaton says so, and any other gets a word of its own.
//! - The *complement* has the same faults, detected by the same words. Running on it is running
//!   with the verdicts swapped. The smaller suite wins.

use super::automaton::{Automaton, Run, Tests, Verdict, faults_of, has_faults};
use super::pairs::{Patterns, StatePair};
use super::paths::{self, Choices, Plain};
use crate::problem::goal::{Goal, GoalSet};
use crate::problem::product::Pair;
use crate::problem::view::Cell;
use crate::{Effort, Error, Input, Word};

pub(super) fn generate(automaton: &Automaton, effort: Effort) -> Result<Tests, Error> {
    // Algorithm 3, lines 1 and 2: "construct automaton `P[2](A)`", and "find synchronization
    // patterns for 2-element sets of states".
    let improved = Improved::new(automaton, effort);
    // Algorithm 3, lines 3 to 9: build `T_sink`, the tests of the edges into a sinkhole.
    let mut remaining = automaton.problem.goals().clone();
    let sink_tests = improved.sink_tests(&mut remaining)?;
    // Algorithm 3, line 10: "run algorithm 2 but with `E = E ∖ E_sink`".
    let direct = paths::cover(automaton, &improved, remaining.clone(), Verdict::Accept)?;
    let complemented = paths::cover(automaton, &improved, remaining, Verdict::Reject)?;
    // Algorithm 3, line 11: "return `T ∪ T_sink`".
    let [direct, complemented] = [direct, complemented].map(|tests| &tests | &sink_tests);
    let size = |tests: &Tests| (tests.len(), tests.iter().map(Vec::len).sum::<usize>());
    Ok(std::cmp::min_by_key(direct, complemented, size))
}

pub(super) struct Improved<'a> {
    automaton: &'a Automaton<'a>,
    plain: Plain<'a>,
    to_accept: Patterns<'a>,
    to_reject: Patterns<'a>,
    /// How many of the best paths to compare.
    candidates: u64,
}

impl<'a> Improved<'a> {
    pub(super) fn new(automaton: &'a Automaton<'a>, effort: Effort) -> Self {
        Self {
            automaton,
            plain: Plain::new(automaton),
            to_accept: Patterns::new(automaton, Verdict::Accept),
            to_reject: Patterns::new(automaton, Verdict::Reject),
            candidates: match effort {
                Effort::Low => 2,
                Effort::High => 32,
                _ => 8,
            },
        }
    }

    fn patterns(&self, verdict: Verdict) -> &Patterns<'a> {
        match verdict {
            Verdict::Accept => &self.to_accept,
            Verdict::Reject => &self.to_reject,
        }
    }

    /// `T_sink`. Every fault that it detects leaves `remaining`: all those of `E_sink`, and some
    /// on other edges, such as the loops of a sinkhole.
    pub(super) fn sink_tests(&self, remaining: &mut GoalSet) -> Result<Tests, Error> {
        let automaton = self.automaton;
        let view = automaton.view;
        let mut tests = Tests::new();
        // A fault on an edge into a sinkhole shows by the verdict that the sinkhole never gives.
        for verdict in [Verdict::Accept, Verdict::Reject] {
            let is_sink = |q| !automaton.can_reach(q, verdict);
            let enters = |&(q, x): &Cell| !is_sink(q) && is_sink(view.next(q, x));
            let mut edges: Vec<_> = automaton.edges().filter(enters).collect();
            edges.retain(|&edge| has_faults(remaining, edge));
            // Algorithm 3, line 5: "find partition of `Q ∖ {X}` into `S₁, …, Sₘ` and words
            // `l₁, …, lₘ`" that synchronise them. All these edges have the same wrong targets.
            let Some(&edge) = edges.first() else { continue };
            let faults = faults_of(automaton.problem.goals(), edge);
            let targets = faults.iter().filter_map(|fault| fault.wrong);
            let synchronising = self.patterns(verdict).partition(targets);
            // Algorithm 3, lines 6 to 9: for each `δ(q, x) = X`, "find `w`" with `δ(q₀, w) = q`, and
            // `T_sink = T_sink ∪ {wxl₁, …, wxlₘ}`.
            for (q, x) in edges {
                let w = view.access(q);
                for l in &synchronising {
                    automaton.add(&mut tests, [&w, &[x][..], l].concat())?;
                }
            }
        }
        for word in &tests {
            automaton.drop_met(word, remaining);
            automaton.check_work()?;
            automaton.report(remaining.len());
        }
        Ok(tests)
    }

    /// How many `remaining` faults the path masks by synchronisation: after the edge, the rest of
    /// the path merges its right and its wrong target, without taking the edge again.
    pub(super) fn maskings(&self, path: &[Input], remaining: &GoalSet, verdict: Verdict) -> usize {
        let Automaton { view, work, .. } = self.automaton;
        let masks = |(r, a): Cell, mut pair: StatePair, rest: &[Input]| {
            for &input in rest {
                work.spend(4);
                let never_merges = self.patterns(verdict).length(pair).is_none();
                if pair.is_single() || never_merges || (input == a && pair.contains(r)) {
                    break;
                }
                pair = pair.next(view, input);
            }
            pair.is_single()
        };
        let mut seen = std::collections::HashSet::new();
        let mut count = 0;
        for (i, (r, a)) in self.automaton.edges_of(path).into_iter().enumerate() {
            if seen.insert((r, a)) && !work.is_spent() {
                let faults = faults_of(remaining, (r, a));
                let pair = |fault: &Goal| Some(StatePair::new(view.next(r, a), fault.wrong?));
                let pairs = faults.iter().filter_map(pair);
                count += pairs.filter(|&p| masks((r, a), p, &path[i + 1..])).count();
            }
        }
        count
    }

    /// A `w′` that merges the other faulty automata into the first, and then detects that one.
    fn synchronised(&self, runs: &[Run], verdict: Verdict) -> Option<Word> {
        let states = |run: &Run| match run.pair {
            Pair::At(good, bad) => Some((good, bad)),
            Pair::Detected | Pair::Lost => None,
        };
        let (good, lead) = states(&runs[0])?;
        let others = runs.iter().filter_map(states).map(|(_, bad)| bad).collect();
        let merging = self
            .patterns(verdict.opposite())
            .merge(lead, others, Some(good));
        self.detecting(runs[0], merging)
    }

    /// `start`, followed by a shortest word that detects the fault of `run`.
    fn detecting(&self, run: Run, mut start: Word) -> Option<Word> {
        start.extend(self.automaton.separate(run.after(&start), None)?);
        Some(start)
    }
}

impl Choices for Improved<'_> {
    fn path(&self, remaining: &GoalSet, verdict: Verdict) -> Option<Word> {
        let candidate = |number| {
            let mut order = self.plain.order.clone();
            match number {
                0 => {}
                1 => order.reverse(),
                seed => {
                    let mut rng = fastrand::Rng::with_seed(seed);
                    order.sort_by_cached_key(|_| rng.u32(..));
                }
            }
            self.automaton.work.spend(16 * order.len());
            self.plain.finder.best(remaining, verdict, &order)
        };
        let first = candidate(0)?;
        if !(self.automaton).affords(remaining, &self.automaton.edges_of(&first)) {
            // The machine is about to be refused, so the choice is moot.
            return Some(first);
        }
        let paths = std::iter::once(first).chain((1..self.candidates).filter_map(candidate));
        paths.min_by_key(|path| (self.maskings(path, remaining, verdict), path.len()))
    }

    fn suffix(&self, runs: &[Run], verdict: Verdict) -> Option<Word> {
        let work = &self.automaton.work;
        let plain = self.plain.suffix(runs, verdict)?;
        // A word is worthless unless it detects the first fault.
        let worth = |w: &Word| {
            work.spend(4 * runs.len() * w.len());
            let detected = runs.iter().filter(|run| run.is_detected_by(w));
            runs[0].is_detected_by(w).then(|| detected.count())
        };

        let mut best = (worth(&plain), plain);
        let consider = |best: &mut (_, Word), w: Option<Word>| {
            let candidate = w.map(|w| (worth(&w), w));
            if let Some(candidate) = candidate.filter(|candidate| candidate.0 > best.0) {
                *best = candidate;
            }
        };
        consider(&mut best, self.synchronised(runs, verdict));
        for &run in runs {
            if !run.is_detected_by(&best.1) && !work.is_spent() {
                let longer = self.detecting(run, best.1.clone());
                consider(&mut best, longer);
            }
        }
        Some(best.1)
    }
}
