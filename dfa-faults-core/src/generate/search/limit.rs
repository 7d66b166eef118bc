//! How long the search lets a word be.

use crate::problem::goal::{Goal, Site};
use crate::problem::product::Product;
use crate::problem::separation::Separation;
use crate::{Options, Problem, State};

#[derive(Clone, Copy, Debug)]
pub(super) struct Limit {
    /// The length that words keep to, unless a goal cannot be met within it.
    pub(super) len: usize,
    /// Whether the user chose it.
    is_given: bool,
}

impl Limit {
    /// Where the default is too short for the machine anyway, all words may be long: a few long
    /// words then do the work of thousands of short ones.
    pub(super) fn new(problem: &Problem, separation: &Separation, given: Option<usize>) -> Self {
        let limit = Self {
            len: given.unwrap_or(Options::DEFAULT_MAX_LEN),
            is_given: given.is_some(),
        };
        let deepest = remotest_goal(problem, separation)
            .and_then(|goal| Product::new(problem.view(), goal).short_word(separation, usize::MAX));
        let len = limit.with_room_for(deepest.map_or(0, |word| word.len()));
        Self { len, ..limit }
    }

    /// The length up to which a word may grow that has to have `needed` inputs. A limit that the
    /// user gave never stretches, so the longest word past it shows the least limit that works.
    pub(super) fn with_room_for(self, needed: usize) -> usize {
        if needed > self.len && !self.is_given {
            2 * needed
        } else {
            self.len
        }
    }
}

/// The goal for which the way to its site and the separating word together are longest.
fn remotest_goal(problem: &Problem, separation: &Separation) -> Option<Goal> {
    let view = problem.view();
    let farthest = |right| {
        let others = separation
            .row(right)
            .iter()
            .copied()
            .zip(problem.machine().states());
        others
            .filter(|&(distance, _)| distance != Separation::NEVER)
            .max()
    };
    let farthest: Vec<Option<(u16, State)>> = view.states().map(farthest).collect();
    let of_site = |site, depth: usize, right: State| {
        let separate = farthest[right.index()].map(|(distance, wrong)| (distance, Some(wrong)));
        let goals = separate.into_iter().chain([(0, None)]);
        goals.map(move |(distance, wrong)| (depth + usize::from(distance), Goal { site, wrong }))
    };
    let of_state = |q| {
        let depth = view.access(q).len();
        let cells = view
            .inputs()
            .flat_map(move |a| of_site(Site::Cell(q, a), depth + 1, view.next(q, a)));
        cells.chain(of_site(Site::State(q), depth, q))
    };
    let goals = view.states().flat_map(of_state);
    let goals = goals.chain(of_site(Site::Start, 0, view.initial()));
    let (_, goal) = goals
        .filter(|&(_, goal)| problem.goals().contains(goal))
        .max()?;
    Some(goal)
}
