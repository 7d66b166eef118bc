//! State counting (Petrenko and Yevtushenko), for a machine with compatible states.
//!
//! One state of the code may serve two states of the machine that no word is sure to separate. So
//! only within a *clique* of pairwise separable states do the nodes of a proof stand for different
//! states of the code. Any clique gives a true lower bound on their number. The heaviest is NP-hard
//! to find, so each state has one greedy clique, and a path takes the best of those.

use fixedbitset::FixedBitSet;

use crate::State;

pub(super) struct Cliques {
    /// For each state, those that it can be told from.
    separable: Vec<FixedBitSet>,
    /// For each state, its component, unless it can be told from every other state.
    component_of: Vec<Option<usize>>,
    components: Vec<Component>,
}

/// States that are connected by being compatible. Each can be told from all states outside, so a
/// clique of the machine is any choice of one clique from each component.
struct Component {
    /// Each clique with its size. Every state is in one.
    cliques: Vec<(usize, FixedBitSet)>,
    largest: usize,
}

impl Cliques {
    pub(super) fn new(size: usize, are_separable: impl Fn(usize, usize) -> bool) -> Self {
        let row = |p| {
            let ones = (0..size).filter(|&q| are_separable(p, q));
            let mut row = FixedBitSet::with_capacity(size);
            row.extend(ones);
            row
        };
        let separable: Vec<FixedBitSet> = (0..size).map(row).collect();
        let (mut component_of, mut components) = (vec![None; size], Vec::new());
        for first in 0..size {
            if component_of[first].is_some() || separable[first].count_zeroes(..) == 1 {
                continue;
            }
            let (mut members, mut stack) = (Vec::new(), vec![first]);
            component_of[first] = Some(components.len());
            while let Some(p) = stack.pop() {
                members.push(p);
                for q in separable[p].zeroes() {
                    if component_of[q].replace(components.len()).is_none() {
                        stack.push(q);
                    }
                }
            }
            components.push(Component::new(members, &separable));
        }
        Self {
            separable,
            component_of,
            components,
        }
    }

    pub(super) fn are_separable(&self, p: State, q: State) -> bool {
        self.separable[p.index()].contains(q.index())
    }

    /// Whether all the states form one clique.
    pub(super) fn is_complete(&self) -> bool {
        self.components.is_empty()
    }

    /// The size of the largest clique known. Right code has at least so many states.
    pub(super) fn largest(&self) -> usize {
        let alone = self.component_of.iter().filter(|c| c.is_none()).count();
        alone + self.components.iter().map(|c| c.largest).sum::<usize>()
    }

    /// How many states beyond [`Self::largest`] the code needs, if it has one for each state of the
    /// machine and another for each time that `path` passes that state.
    pub(super) fn further_states(&self, path: &[State]) -> usize {
        let component = |q: &State| self.component_of[q.index()];
        let mut passed: Vec<usize> = path.iter().filter_map(component).collect();
        let alone = path.len() - passed.len();
        passed.sort_unstable();
        passed.dedup();
        let further = |&index: &usize| {
            let Component { cliques, largest } = &self.components[index];
            let weight = |(size, clique): &(usize, FixedBitSet)| {
                size + path.iter().filter(|q| clique.contains(q.index())).count()
            };
            cliques.iter().map(weight).fold(*largest, usize::max) - largest
        };
        alone + passed.iter().map(further).sum::<usize>()
    }
}

impl Component {
    fn new(mut members: Vec<usize>, separable: &[FixedBitSet]) -> Self {
        // States that are compatible with few others shut out the fewest, so they join first.
        members.sort_by_cached_key(|&q| (separable[q].count_zeroes(..), q));
        let grow = |&first: &usize| {
            let mut clique = FixedBitSet::with_capacity(separable.len());
            clique.insert(first);
            let mut candidates = separable[first].clone();
            for &q in &members {
                if candidates.contains(q) {
                    clique.insert(q);
                    candidates.intersect_with(&separable[q]);
                }
            }
            (clique.count_ones(..), clique)
        };
        let mut cliques: Vec<_> = members.iter().map(grow).collect();
        cliques.sort_unstable();
        cliques.dedup();
        Self {
            largest: cliques.last().map_or(0, |&(size, _)| size),
            cliques,
        }
    }
}
