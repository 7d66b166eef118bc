//! Algorithm 2: paths that cover the most edges, tested from their last edge to their first.
//!
//! The choices that it leaves open:
//!
//! - The path is that of [`PathFinder`], with ties broken in the order of the table.
//! - `w′` is a shortest word.
//! - An edge that has left `E` is not tested again.
//! - The rejecting phase is the mirror image: it prefers rejected words to accepted ones.

use super::automaton::{Automaton, Run, Tests, Verdict, faults_of};
use super::path::PathFinder;
use crate::problem::goal::GoalSet;
use crate::problem::view::Cell;
use crate::{Error, Input, Word};

/// The two steps that Algorithm 3 refines.
pub(super) trait Choices {
    /// Line 3: a path that ends in `verdict` and covers the most edges with `remaining` faults.
    fn path(&self, remaining: &GoalSet, verdict: Verdict) -> Option<Word>;

    /// Lines 16 and 19: a `w′` that detects the fault of the first of `runs`, which have all read
    /// `ua`. The automaton should give `uaw′` this verdict, if that can be.
    fn suffix(&self, runs: &[Run], verdict: Verdict) -> Option<Word>;
}

/// The choices of Algorithm 2 itself.
pub(super) struct Plain<'a> {
    pub(super) automaton: &'a Automaton<'a>,
    pub(super) finder: PathFinder<'a>,
    pub(super) order: Vec<Cell>,
}

impl<'a> Plain<'a> {
    pub(super) fn new(automaton: &'a Automaton<'a>) -> Self {
        Self {
            automaton,
            finder: PathFinder::new(automaton),
            order: automaton.edges().collect(),
        }
    }
}

impl Choices for Plain<'_> {
    fn path(&self, remaining: &GoalSet, verdict: Verdict) -> Option<Word> {
        self.finder.best(remaining, verdict, &self.order)
    }

    fn suffix(&self, runs: &[Run], verdict: Verdict) -> Option<Word> {
        let separate = |verdict| self.automaton.separate(runs[0], Some(verdict));
        separate(verdict).or_else(|| separate(verdict.opposite()))
    }
}

pub(super) fn generate(automaton: &Automaton) -> Result<Tests, Error> {
    // Algorithm 2, line 1: `E = {(q, a) ∈ Q × Σ}, T = ∅`.
    let remaining = automaton.problem.goals().clone();
    cover(
        automaton,
        &Plain::new(automaton),
        remaining,
        Verdict::Accept,
    )
}

/// Lines 2 to 27, for the edges that have `remaining` faults. Paths that end in `first` come
/// first.
pub(super) fn cover(
    automaton: &Automaton,
    choices: &impl Choices,
    mut remaining: GoalSet,
    first: Verdict,
) -> Result<Tests, Error> {
    let mut tests = Tests::new();
    for verdict in [first, first.opposite()] {
        // Algorithm 2, lines 3 and 26: "find a path `p`" that "maximizes `|e(p) ∩ E|`", ending
        // first in `F` and then in `Q ∖ F`.
        while let Some(path) = choices.path(&remaining, verdict) {
            let edges = automaton.edges_of(&path);
            // Algorithm 2, line 7: `E = E ∖ {(r, a)}`, for each edge of the path.
            let mut pending = automaton.take_faults(&mut remaining, &edges)?;
            // Algorithm 2, lines 11 and 12: "if `δ′(q₀, σ(p)) ∈ Q ∖ F` then `T = T ∪ σ(p)`".
            automaton.add_if_it_detects(&mut tests, path.clone(), &mut pending)?;
            // Algorithm 2, line 5: `T_acc = ∅, T_rej = ∅`. Both are kept as the suffixes `w′` that
            // branch off after each edge.
            let mut branches = vec![Vec::new(); path.len()];
            // Algorithm 2, line 6: "for `(r, a) ∈ e(p)`, from the last edge of `p` to the first".
            for (i, &edge) in edges.iter().enumerate().rev() {
                // Algorithm 2, line 8: "let `σ(p) = uw`, where `δ(q₀, u) = r`".
                let (ua, rest) = path.split_at(i + 1);
                // Algorithm 2, lines 9 and 10: "for `q ∈ Q ∖ {δ(r, a)}`", `δ′(r, a) = q`.
                let mut runs = Vec::new();
                for fault in faults_of(&pending, edge) {
                    automaton.work.spend(4 * path.len());
                    let run = Run::new(automaton.view, fault).after(ua);
                    // Algorithm 2, line 14: if a word of `T_acc` or `T_rej` gets the other verdict
                    // from `δ′`, "do nothing".
                    if is_detected(automaton, run, rest, &branches[i + 1..]) {
                        pending.remove(fault);
                    } else {
                        runs.push(run);
                    }
                }
                while !runs.is_empty() {
                    automaton.check_work()?;
                    // Algorithm 2, lines 16 and 19: "if there exists `w′`" such that `δ(q₀, uaw′)`
                    // is in `F` and `δ′(q₀, uaw′)` is not, or the reverse.
                    let Some(w) = choices.suffix(&runs, verdict) else {
                        // Algorithm 2, line 22: "consider the edge again when it appears in the
                        // list of edges of `p`". Here `u` crosses the edge too, and at the first
                        // crossing there is always a `w′`.
                        runs.remove(0);
                        continue;
                    };
                    automaton.work.spend(4 * runs.len() * (1 + w.len()));
                    for run in runs.extract_if(.., |run| run.is_detected_by(&w)) {
                        pending.remove(run.fault);
                    }
                    // Algorithm 2, lines 17 and 20: `T_acc = T_acc ∪ {uaw′}`, or the same for
                    // `T_rej`.
                    automaton.add(&mut tests, [ua, &w].concat())?;
                    branches[i].push(w);
                }
                automaton.check_work()?;
                automaton.report(remaining.len() + pending.len());
            }
        }
    }
    Ok(tests)
}

/// Whether a word that follows the `rest` of the path for a while, and then one of its `branches`,
/// detects the fault of `run`.
fn is_detected(
    automaton: &Automaton,
    mut run: Run,
    rest: &[Input],
    branches: &[Vec<Word>],
) -> bool {
    rest.iter().zip(branches).any(|(&input, suffixes)| {
        run = run.after(&[input]);
        suffixes.iter().any(|w| {
            automaton.work.spend(4 * w.len() + 4);
            run.is_detected_by(w)
        })
    })
}
