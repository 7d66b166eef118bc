//! Long words, put together from shortest paths.
//!
//! A beam pays for every mutant at every input, and sees only a few inputs ahead. That is slow and
//! blind in a deep machine, such as a counter or a keyword matcher. Here a word starts as a
//! shortest one for the hardest goal of the deepest site, which tends to meet the easier goals too.
//! Two things then make use of the room that is left:
//!
//! - A *detour* takes a cell with pending goals, and comes back within one more input.
//! - A *chain* goes on from goal to goal. It needs detection to last, as it does when every step is
//!   observed, or when the faulty machine is left in a sink.
//!
//! Each way to combine these is simulated, and the word that meets most goals wins.

use hashbrown::HashSet;

use super::finder::WordFinder;
use super::limit::Limit;
use crate::problem::distances::Distances;
use crate::problem::goal::{Goal, GoalSet, Site};
use crate::problem::product::{Pair, Product};
use crate::problem::separation::Separation;
use crate::problem::view::View;
use crate::{Input, State, Word};

/// A chain ends after this many goals in a row for which there is no room.
const MAX_MISFITS: usize = 4;

pub(super) struct LongWords<'v> {
    view: &'v View,
    separation: Separation,
    distances: Distances,
    limit: Limit,
    /// The reachable states, the furthest from the initial one first.
    by_depth: Vec<State>,
    /// The sinks in which a run goes on.
    sinks: Vec<State>,
}

impl<'v> LongWords<'v> {
    pub(super) fn new(view: &'v View, separation: Separation, limit: Limit) -> Self {
        let distances = Distances::new(view);
        let mut by_depth: Vec<State> = view.states().filter(|&q| view.is_reachable(q)).collect();
        by_depth.sort_by_key(|&q| std::cmp::Reverse(distances.between(view.initial(), q)));
        let is_running_sink = |&q: &State| view.is_sink(q) && !view.is_over(q);
        Self {
            view,
            separation,
            distances,
            limit,
            by_depth,
            sinks: view.states().filter(is_running_sink).collect(),
        }
    }

    /// A word that meets some of the finder's pending goals, and how many it meets.
    pub(super) fn best(&self, finder: &mut WordFinder) -> (Word, usize) {
        let (view, pending) = (self.view, finder.pending());
        let sites = self.by_depth.iter().flat_map(|&q| sites_of(view, q));
        let site = sites
            .chain([Site::Start])
            .find(|&site| pending.count_at(site) > 0);
        let goal = site.and_then(|site| self.hardest(site, pending.at(site)));
        let goal = goal.expect("a goal is pending");

        let shortest = Product::new(view, goal).short_word(&self.separation, self.limit.len);
        let shortest = shortest.expect("goals are detectable");
        let max_len = self.limit.with_room_for(shortest.len());

        let identified = finder.most_distinct.way_from(after(view, goal.site));
        let identified = identified.map(|suffix| [goal.site.access(view), suffix].concat());
        let identified = identified.filter(|word| word.len() <= max_len && *word != shortest);
        let mut words: Vec<Word> = [shortest].into_iter().chain(identified).collect();
        let detours = words
            .iter()
            .filter_map(|word| self.with_detours(word, pending, max_len));
        words.extend(detours.collect::<Vec<_>>());
        let mut work = words.iter().map(Vec::len).sum::<usize>() * (4 + view.input_count());
        if view.is_stepwise() {
            (words.iter_mut()).for_each(|word| work += self.chain(word, pending, max_len));
        } else if let Some(wrong) = goal.wrong
            && self.way_into_sink(after(view, goal.site), wrong).is_some()
        {
            let mut word = Word::new();
            work += self.chain(&mut word, pending, max_len);
            words.push(word);
        }
        finder.spend(work);

        let is_allowed = |word: &Word| !view.is_unspecified(view.walk(view.initial(), word));
        let counted = words
            .into_iter()
            .filter(is_allowed)
            .rev()
            .map(|word| (finder.count(&word), word));
        let (count, word) = counted
            .max_by_key(|&(count, _)| count)
            .expect("the shortest word is allowed");
        (word, count)
    }

    /// Of the goals at `site` with these wrong states, the one that takes the most inputs to show.
    fn hardest(&self, site: Site, wrongs: impl Iterator<Item = Option<State>>) -> Option<Goal> {
        let distances = self.separation.row(after(self.view, site));
        let wrong = wrongs.max_by_key(|wrong| wrong.map(|wrong| distances[wrong.index()]))?;
        Some(Goal { site, wrong })
    }

    /// A shortest word from `state` that reaches `site`.
    fn approach(&self, state: State, site: Site) -> Option<Word> {
        let (Site::Cell(q, _) | Site::State(q)) = site else {
            return None;
        };
        let mut word = self.distances.word(self.view, state, [q])?;
        word.extend(site.cell().map(|(_, a)| a));
        Some(word)
    }

    /// A shortest word from `wrong` into a sink, if that leaves `right` out of sinks.
    fn way_into_sink(&self, right: State, wrong: State) -> Option<Word> {
        let word = self
            .distances
            .word(self.view, wrong, self.sinks.iter().copied())?;
        (!self.view.is_sink(self.view.walk(right, &word))).then_some(word)
    }

    /// `word` with as many detours as fit, if there is any.
    fn with_detours(&self, word: &[Input], pending: &GoalSet, max_len: usize) -> Option<Word> {
        let view = self.view;
        let mut has_room = max_len.saturating_sub(word.len());
        let (mut longer, mut seen) = (Word::new(), vec![false; view.size()]);
        for (state, input) in view.cells(word) {
            let is_new = !std::mem::replace(&mut seen[state.index()], true);
            let is_wanted =
                |&a: &Input| is_new && a != input && pending.count_at(Site::Cell(state, a)) > 0;
            for out in view.inputs().filter(is_wanted) {
                let away = view.next(state, out);
                let length = 1 + usize::from(self.distances.between(away, state));
                if length <= has_room.min(2) {
                    longer.push(out);
                    longer.extend(self.distances.word(view, away, [state])?);
                    has_room -= length;
                }
            }
            longer.push(input);
        }
        (longer.len() > word.len()).then_some(longer)
    }

    /// Leads `word` on to one pending goal after another, the nearest first. Returns the work.
    fn chain(&self, word: &mut Word, pending: &GoalSet, max_len: usize) -> usize {
        let view = self.view;
        let is_secured = |pair| match pair {
            Pair::At(good, bad) => good != bad && view.is_sink(bad),
            other => other == Pair::Detected,
        };
        let (mut state, mut tried) = (view.walk(view.initial(), word), HashSet::new());
        let (mut work, mut misfits) = (0, 0);
        let mut sites: Vec<Site> = self
            .by_depth
            .iter()
            .flat_map(|&q| sites_of(view, q))
            .collect();
        sites.retain(|&site| pending.count_at(site) > 0 && !view.is_sink(after(view, site)));
        while misfits < MAX_MISFITS {
            let distance = |&site: &Site| self.distances.between(state, before(view, site));
            let Some((index, &site)) = sites
                .iter()
                .enumerate()
                .min_by_key(|(_, site)| distance(site))
            else {
                break;
            };
            work += sites.len() + pending.count_at(site);
            let untried = pending
                .at(site)
                .filter(|&wrong| !tried.contains(&Goal { site, wrong }));
            let (Some(goal), Some(mut more)) =
                (self.hardest(site, untried), self.approach(state, site))
            else {
                sites.swap_remove(index);
                continue;
            };
            tried.insert(goal);
            let suffix = match goal.wrong {
                Some(wrong) if !view.is_stepwise() => self.way_into_sink(after(view, site), wrong),
                _ => self.separation.suffix(view, goal),
            };
            let Some(suffix) = suffix else { continue };
            more.extend(suffix);
            let product = Product::new(view, goal);
            let pair = product.run(word);
            work += 2 * (word.len() + more.len());
            if is_secured(pair) {
                // Under `steps` the word has then met the easier goals there too, as a rule.
                if view.is_stepwise() {
                    sites.swap_remove(index);
                }
            } else if word.len() + more.len() > max_len {
                misfits += 1;
            } else if is_secured(more.iter().fold(pair, |pair, &a| product.step(pair, a))) {
                (state, misfits) = (view.walk(state, &more), 0);
                word.extend(more);
            }
        }
        work
    }
}

fn sites_of(view: &View, state: State) -> impl Iterator<Item = Site> {
    let cells = view.inputs().map(move |a| Site::Cell(state, a));
    cells.chain([Site::State(state)])
}

fn before(view: &View, site: Site) -> State {
    site.ends(view).0
}

fn after(view: &View, site: Site) -> State {
    site.ends(view).1
}
