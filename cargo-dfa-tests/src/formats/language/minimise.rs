//! Makes a table as small as it can be without changing its counters.
//!
//! States are merged by Hopcroft's algorithm, for which the place of a cell in the rows of its
//! state plays the part of a letter. It takes `O(m log n)` steps for `m` cells that lead to a state.

use std::collections::HashMap;
use std::ops::Range;

use super::alphabet::Alphabet;
use super::table::{Cell, Next, Row, StateRows};

/// For each state, the cells that lead to it: the place of each, and its own state.
fn predecessors(states: &[StateRows]) -> Vec<Vec<(u32, u32)>> {
    let mut predecessors = vec![Vec::new(); states.len()];
    for (state, from) in states.iter().zip(0..) {
        for (cell, place) in state.cells().zip(0..) {
            if let Some(to) = cell.state() {
                predecessors[to].push((place, from));
            }
        }
    }
    predecessors
}

/// Makes every cell reject whose state leads neither to acceptance nor to an unspecified cell.
pub(super) fn reject_dead_states(states: &mut [StateRows]) {
    let is_goal = |state: &StateRows| {
        state.rows.iter().any(|row| row.accepts)
            || state.cells().any(|cell| cell.next == Next::Unspecified)
    };
    let predecessors = predecessors(states);
    let mut is_alive: Vec<bool> = states.iter().map(is_goal).collect();
    let mut pending: Vec<usize> = (0..states.len()).filter(|&q| is_alive[q]).collect();
    while let Some(state) = pending.pop() {
        for &(_, from) in &predecessors[state] {
            if !std::mem::replace(&mut is_alive[from as usize], true) {
                pending.push(from as usize);
            }
        }
    }
    for state in states {
        state.rename(|next| is_alive[next].then_some(next));
    }
}

/// Makes every cell lead to the first of the states that are equivalent to its own.
pub(super) fn merge_states(states: &mut [StateRows]) {
    let shape = |state: &StateRows| -> Vec<Row> {
        let mut state = state.clone();
        state.rename(|_| Some(0));
        state.rows
    };
    let mut shapes = HashMap::new();
    let blocks = states.iter().map(|state| {
        let fresh = shapes.len();
        *shapes.entry(shape(state)).or_insert(fresh)
    });
    let mut partition = Partition::new(blocks.collect());
    let predecessors = predecessors(states);

    // A new block is always the smaller part of one that was split, so each is a splitter once.
    let mut splitter = 0;
    while let Some(block) = partition.blocks.get(splitter).cloned() {
        let members = partition.order[block].iter();
        let mut cells: Vec<(u32, u32)> = members.flat_map(|&q| &predecessors[q]).copied().collect();
        cells.sort_unstable_by_key(|&(place, _)| place);
        for cells in cells.chunk_by(|a, b| a.0 == b.0) {
            partition.split(cells.iter().map(|&(_, from)| from as usize));
        }
        splitter += 1;
    }

    let first = |block: &Range<usize>| partition.order[block.clone()].iter().copied().min();
    let firsts: Vec<Option<usize>> = partition.blocks.iter().map(first).collect();
    for state in states {
        state.rename(|next| firsts[partition.block_of[next]]);
    }
}

/// States in blocks, each of which is a range of `order`.
struct Partition {
    order: Vec<usize>,
    place_of: Vec<usize>,
    block_of: Vec<usize>,
    blocks: Vec<Range<usize>>,
    /// For each block, how many states at its start are being split off.
    marked: Vec<usize>,
}

impl Partition {
    /// `block_of` must leave no number out.
    fn new(block_of: Vec<usize>) -> Self {
        let mut order: Vec<usize> = (0..block_of.len()).collect();
        order.sort_by_key(|&state| block_of[state]);
        let mut place_of = vec![0; order.len()];
        let mut blocks: Vec<Range<usize>> = Vec::new();
        for (place, &state) in order.iter().enumerate() {
            place_of[state] = place;
            match blocks.get_mut(block_of[state]) {
                Some(block) => block.end += 1,
                None => blocks.push(place..place + 1),
            }
        }
        Self {
            marked: vec![0; blocks.len()],
            order,
            place_of,
            block_of,
            blocks,
        }
    }

    /// Separates `states`, which must differ, from the others of their blocks.
    fn split(&mut self, states: impl Iterator<Item = usize>) {
        let mut touched = Vec::new();
        for state in states {
            let block = self.block_of[state];
            touched.extend((self.marked[block] == 0).then_some(block));
            let front = self.blocks[block].start + self.marked[block];
            let displaced = self.order[front];
            self.order.swap(front, self.place_of[state]);
            self.place_of.swap(displaced, state);
            self.marked[block] += 1;
        }
        for block in touched {
            let Range { start, end } = self.blocks[block];
            let middle = start + std::mem::take(&mut self.marked[block]);
            let mut parts = [start..middle, middle..end];
            parts.sort_by_key(Range::len);
            let [smaller, larger] = parts;
            if !smaller.is_empty() {
                for &state in &self.order[smaller.clone()] {
                    self.block_of[state] = self.blocks.len();
                }
                self.blocks[block] = larger;
                self.blocks.push(smaller);
                self.marked.push(0);
            }
        }
    }
}

/// Joins the inputs that every row treats alike.
pub(super) fn merge_inputs(alphabet: &Alphabet, states: &mut [StateRows]) -> Alphabet {
    let mut columns: HashMap<Vec<Cell>, usize> = HashMap::new();
    // For each old input, the first with the same column.
    let mut firsts = Vec::new();
    for input in 0..alphabet.samples.len() {
        let rows = states.iter().flat_map(|state| &state.rows);
        let column = rows.map(|row| row.cells[input]).collect();
        firsts.push(*columns.entry(column).or_insert(input));
    }
    for row in states.iter_mut().flat_map(|state| &mut state.rows) {
        let kept = (0..firsts.len()).filter(|&input| firsts[input] == input);
        row.cells = kept.map(|input| row.cells[input]).collect();
    }
    let ranges = alphabet.ranges.iter();
    let ranges = ranges.map(|(range, input)| (range.clone(), firsts[*input]));
    Alphabet::new(alphabet.unit, ranges)
}
