//! Whether any word meets a goal, where "may look the same" is not transitive.
//!
//! Where it is, a wrong target is detectable exactly if some word separates it from the right one.
//! Otherwise that is neither enough nor needed, because the faulty machine may take its wrong cell
//! again: that can lead it away from every difference, or towards one. So the answer comes from
//! the product of the two machines.
//!
//! Tables of distances settle nearly every goal in a few steps. Each of the rest costs a search of
//! up to `states²` pairs, so this is slow for a large machine with many compatible states.

use hashbrown::HashSet;

use super::distances::Distances;
use super::goal::{Goal, Site};
use super::product::{Pair, Product};
use super::separation::Separation;
use super::view::{Cell, View};
use crate::State;

/// How often a separating word may take the faulty cell before it is given up for a search.
const MAX_CROSSINGS: usize = 4;

pub(super) struct Detectability<'v> {
    view: &'v View,
    separation: Separation,
    distances: Distances,
}

impl<'v> Detectability<'v> {
    pub(super) fn new(view: &'v View) -> Self {
        Self {
            view,
            separation: Separation::new(view),
            distances: Distances::new(view),
        }
    }

    /// Whether some word detects that `site`, which is reachable, leads silently to `wrong`.
    pub(super) fn is_detectable(&self, site: Site, wrong: State) -> bool {
        let Site::Cell(q, a) = site else {
            return self.separation.separates(self.view.initial(), wrong);
        };
        let right = self.view.next(q, a);
        let goal = Goal {
            site,
            wrong: Some(wrong),
        };
        let (product, start) = (Product::new(self.view, goal), Pair::At(right, wrong));
        if self.separation.separates(right, wrong) {
            return self.follows_separation(product, (q, a), start) || self.search(product, start);
        }
        // It has to take its cell again, and after the last time it is at `wrong` once more.
        let may_end =
            |good| self.distances.reaches(right, good) && self.separation.separates(wrong, good);
        self.distances.reaches(wrong, q)
            && self.view.states().any(may_end)
            && self.search(product, start)
    }

    /// Whether it works to take, again and again, the first input of a shortest separating word.
    fn follows_separation(&self, product: Product, cell: Cell, mut pair: Pair) -> bool {
        let mut crossings = 0;
        while let Pair::At(good, bad) = pair {
            // The faulty cell shows its right label, so it may be the last step of the word.
            let safe = self.distances.between(bad, cell.0);
            let safe = safe.saturating_add(self.view.is_stepwise().into());
            if self.separation.separates(good, bad) && self.separation.distance(good, bad) <= safe {
                return true;
            }
            let Some(input) = self.separation.first_input(self.view, good, bad) else {
                return false;
            };
            crossings += usize::from((bad, input) == cell);
            if crossings > MAX_CROSSINGS {
                return false;
            }
            pair = product.step(pair, input);
        }
        pair == Pair::Detected
    }

    fn search(&self, product: Product, start: Pair) -> bool {
        let mut seen = HashSet::new();
        // Machines in the same state can part only at the faulty cell, which leads to `start`.
        let is_new = |pair| matches!(pair, Pair::At(good, bad) if good != bad) && seen.insert(pair);
        let step = |pair, input| product.step(pair, input);
        let found = product.search(start, step, is_new, |pair| product.accepts(pair));
        found.is_some()
    }
}
