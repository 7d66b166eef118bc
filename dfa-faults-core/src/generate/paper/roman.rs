//! Algorithm 1: Roman's algorithm, with the paper's corrections.
//!
//! The choices that it leaves open:
//!
//! - The path is that of [`PathFinder`], with ties broken in the order of the table.
//! - `u` ends where the path *first* takes the edge. After a later crossing the faulty automaton
//!   may be anywhere, and a word that synchronises the wrong targets would prove nothing.
//! - An edge that has left `E` is not tested again.
//! - `w′` in line 13 is a shortest word, and the word is `uaw′`, not `ubw′`.
//! - The synchronisation of line 21 is the greedy one of [`Patterns`].

use super::automaton::{Automaton, Run, Tests, Verdict, faults_of};
use super::pairs::Patterns;
use super::path::PathFinder;
use crate::Error;
use crate::problem::goal::GoalSet;

pub(super) fn generate(automaton: &Automaton) -> Result<Tests, Error> {
    // Algorithm 1, line 1: `E = {(q, a) ∈ Q × Σ}, T = ∅`.
    let mut remaining = automaton.problem.goals().clone();
    let mut tests = Tests::new();
    accepted_paths(automaton, &mut remaining, &mut tests)?;
    rejected_paths(automaton, &mut remaining, &mut tests)?;
    Ok(tests)
}

/// Lines 3 to 14: a word for each fault that the path itself does not detect.
fn accepted_paths(
    automaton: &Automaton,
    remaining: &mut GoalSet,
    tests: &mut Tests,
) -> Result<(), Error> {
    let (finder, order) = (
        PathFinder::new(automaton),
        Vec::from_iter(automaton.edges()),
    );
    // Algorithm 1, line 3: "find a path `p` such that `δ(q₀, σ(p)) ∈ F` and which maximizes
    // `|e(p) ∩ E|`".
    while let Some(path) = finder.best(remaining, Verdict::Accept, &order) {
        let edges = automaton.edges_of(&path);
        // Algorithm 1, line 6: `E = E ∖ {(r, a)}`, for each edge of the path.
        let mut pending = automaton.take_faults(remaining, &edges)?;
        // Algorithm 1, lines 10 and 11: "if `δ′(q₀, σ(p)) ∈ Q ∖ F` then `T = T ∪ σ(p)`".
        automaton.add_if_it_detects(tests, path.clone(), &mut pending)?;
        for (i, &edge) in edges.iter().enumerate() {
            // Algorithm 1, line 7: "let `σ(p) = uw`, where `δ(q₀, u) = r`".
            let ua = &path[..=i];
            for fault in faults_of(&pending, edge) {
                // Algorithm 1, lines 13 and 14, corrected: find `w′` such that only one of
                // `δ(q₀, uaw′)` and `δ′(q₀, uaw′)` accepts, and `T = T ∪ {uaw′}`.
                automaton.work.spend(4 * ua.len());
                let w = automaton.separate(Run::new(automaton.view, fault).after(ua), None);
                automaton.add(tests, [ua, &w.ok_or(Error::Incomplete)?].concat())?;
                pending.remove(fault);
            }
            automaton.report(remaining.len() + pending.len());
        }
    }
    Ok(())
}

/// Lines 15 to 22: the edges that no accepted word takes.
///
/// Each leads to a negative sinkhole. So all have the same set `S` of wrong targets, which is
/// synchronised once; and no word that ends in acceptance uses the edge under test, as the
/// paper's second correction demands.
fn rejected_paths(
    automaton: &Automaton,
    remaining: &mut GoalSet,
    tests: &mut Tests,
) -> Result<(), Error> {
    let (finder, order) = (
        PathFinder::new(automaton),
        Vec::from_iter(automaton.edges()),
    );
    // Algorithm 1, lines 20 and 21: "while `S ≠ ∅`, find a word `w` that synchronizes to some
    // accepting state from `F` as many states as possible", and remove them from `S`.
    let synchronising =
        Patterns::new(automaton, Verdict::Accept).partition(automaton.view.states());
    // Algorithm 1, line 16: "find a path `p` that covers as many elements from `E` as possible
    // (ending in `Q ∖ F`)".
    while let Some(path) = finder.best(remaining, Verdict::Reject, &order) {
        for (i, edge) in automaton.edges_of(&path).into_iter().enumerate() {
            let faults = faults_of(remaining, edge);
            if faults.is_empty() {
                continue;
            }
            // Algorithm 1, lines 18 and 19: `E = E ∖ {(r, a)}`, and "let `σ(p) = uw`, where
            // `δ(q₀, u) = r`".
            faults.into_iter().for_each(|fault| remaining.remove(fault));
            let ua = &path[..=i];
            // Algorithm 1, line 22: `T = T ∪ {uaw′}`.
            for w in &synchronising {
                automaton.add(tests, [ua, w].concat())?;
            }
        }
        automaton.report(remaining.len());
    }
    Ok(())
}
