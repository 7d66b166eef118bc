//! Gives each slot of an ordered grid its x.
//!
//! The slots of a long edge form an upright *column*, broken only where it crosses another. Each
//! column moves again and again towards what it is joined to, and pushes its neighbours aside.

use super::grid::Grid;

/// The room between two slots of a layer.
const GAP: f64 = 22.0;
const ROUNDS: usize = 200;

#[derive(Default)]
struct Column {
    /// The columns to its right, each with the least distance to it.
    right: Vec<(usize, f64)>,
    /// The columns that its ends are joined to.
    joined: Vec<usize>,
}

/// Returns the width.
pub(super) fn space(grid: &mut Grid) -> f64 {
    let heads = heads(grid);
    let columns = columns(grid, &heads);
    let order = left_to_right(&columns, &heads);

    let mut xs = vec![0.0; columns.len()];
    for _ in 0..ROUNDS {
        for &column in &order {
            let joined = &columns[column].joined;
            let sum: f64 = joined.iter().map(|&other| xs[other]).sum();
            xs[column] = (xs[column] + sum) / (1 + joined.len()) as f64;
        }
        // Pushing right and pushing left both make room, and so does their mean.
        let mut pushed_right = xs.clone();
        for &column in &order {
            for &(other, distance) in &columns[column].right {
                pushed_right[other] = pushed_right[other].max(pushed_right[column] + distance);
            }
        }
        for &column in order.iter().rev() {
            for &(other, distance) in &columns[column].right {
                xs[column] = xs[column].min(xs[other] - distance);
            }
        }
        for &column in &order {
            xs[column] = xs[column].midpoint(pushed_right[column]);
        }
    }

    let slots = grid.slots.iter().zip(&heads);
    let left = slots
        .map(|(slot, &head)| xs[head] - slot.extent.left)
        .fold(f64::MAX, f64::min);
    for (slot, &head) in grid.slots.iter_mut().zip(&heads) {
        slot.x = xs[head] - left;
    }
    grid.slots
        .iter()
        .map(|slot| slot.x + slot.extent.right)
        .fold(0.0, f64::max)
}

/// For each slot, the top slot of its column, which also numbers the column.
fn heads(grid: &Grid) -> Vec<usize> {
    let mut heads: Vec<usize> = (0..grid.slots.len()).collect();
    // The start arrow is upright too, from the topmost node to the one below.
    let may_join = |upper: usize, lower: usize| {
        upper.min(lower) >= grid.nodes
            || upper == grid.root
            || grid.slots[upper].joins[0] == [grid.root]
    };
    for layer in &grid.layers {
        let mut rightmost = -1.0;
        for &upper in layer {
            if let [lower] = grid.slots[upper].joins[1][..]
                && may_join(upper, lower)
                && grid.slots[lower].x > rightmost
            {
                rightmost = grid.slots[lower].x;
                heads[lower] = heads[upper];
            }
        }
    }
    heads
}

fn columns(grid: &Grid, heads: &[usize]) -> Vec<Column> {
    let mut columns: Vec<Column> = heads.iter().map(|_| Column::default()).collect();
    for &[left, right] in grid.layers.iter().flat_map(|layer| layer.array_windows()) {
        let distance = grid.slots[left].extent.right + GAP + grid.slots[right].extent.left;
        let neighbours = &mut columns[heads[left]].right;
        match neighbours.last_mut() {
            Some((other, least)) if *other == heads[right] => *least = least.max(distance),
            _ => neighbours.push((heads[right], distance)),
        }
    }
    for (slot, &head) in grid.slots.iter().zip(heads) {
        let joined = slot.joins.iter().flatten().map(|&other| heads[other]);
        columns[head]
            .joined
            .extend(joined.filter(|&other| other != head));
    }
    columns
}

/// The columns, each before those to its right. There is such an order because no two cross.
fn left_to_right(columns: &[Column], heads: &[usize]) -> Vec<usize> {
    let mut waiting = vec![0_usize; columns.len()];
    for &(other, _) in columns.iter().flat_map(|column| &column.right) {
        waiting[other] += 1;
    }
    let is_leftmost = |&column: &usize| heads[column] == column && waiting[column] == 0;
    let mut ready: Vec<usize> = (0..columns.len()).filter(is_leftmost).collect();
    let mut order = Vec::new();
    while let Some(column) = ready.pop() {
        order.push(column);
        for &(other, _) in &columns[column].right {
            waiting[other] -= 1;
            ready.extend((waiting[other] == 0).then_some(other));
        }
    }
    order
}
