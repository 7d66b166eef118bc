//! Places a graph in layers from the top down, after Sugiyama, Tagawa and Toda.
//!
//! Nodes take the even layers. An edge takes a slot in each layer that it crosses, and its label
//! is one of those slots, so that no label covers a node or another edge. Then each layer is
//! ordered for few crossings, and spaced for straight edges.
//!
//! The crate `layout-rs` would not do: its test for cycles takes exponential time on dense graphs,
//! and machines are dense. The weakness here is that a dense machine comes out tall.

mod grid;
mod spacing;

use grid::Grid;
pub(super) use grid::{Extent, Link, Place};

pub(super) struct Route {
    /// The slots from tail to head, without either.
    pub(super) places: Vec<Place>,
    pub(super) label: Place,
}

pub(super) struct Layout {
    pub(super) nodes: Vec<Place>,
    pub(super) routes: Vec<Route>,
    pub(super) width: f64,
    pub(super) height: f64,
}

/// Lays out a graph from `root`, which has one link, to the first node proper.
pub(super) fn layout(nodes: &[Extent], links: &[Link], root: usize) -> Layout {
    let depths = depths(nodes.len(), links, root);
    let mut grid = Grid {
        slots: Vec::new(),
        nodes: nodes.len(),
        root,
        layers: vec![Vec::new(); 1 + depths.iter().max().unwrap_or(&0)],
    };
    for (&extent, &depth) in nodes.iter().zip(&depths) {
        grid.add(extent, depth);
    }
    let chains: Vec<_> = links.iter().map(|link| grid.join(link, &depths)).collect();
    grid.order();
    let width = spacing::space(&mut grid);
    let (places, height) = grid.stack();
    let route = |(chain, label): (Vec<usize>, usize)| Route {
        places: chain.into_iter().map(|slot| places[slot]).collect(),
        label: places[label],
    };
    Layout {
        routes: chains.into_iter().map(route).collect(),
        nodes: places[..nodes.len()].to_vec(),
        width,
        height,
    }
}

/// The layer of each node. Only edges that close a cycle point upwards.
fn depths(nodes: usize, links: &[Link], root: usize) -> Vec<usize> {
    fn visit(node: usize, links: &[Link], seen: &mut [bool], finished: &mut Vec<usize>) {
        if !std::mem::replace(&mut seen[node], true) {
            for link in links.iter().filter(|link| link.from == node) {
                visit(link.to, links, seen, finished);
            }
            finished.push(node);
        }
    }
    let (mut seen, mut finished) = (vec![false; nodes], Vec::new());
    for node in [root].into_iter().chain(0..nodes) {
        visit(node, links, &mut seen, &mut finished);
    }
    let mut depths: Vec<Option<usize>> = vec![None; nodes];
    for &node in finished.iter().rev() {
        let entering = links.iter().filter(|link| link.to == node);
        let above = entering.filter_map(|link| depths[link.from]).max();
        depths[node] = Some(above.map_or(0, |depth| depth + 2));
    }
    let mut depths: Vec<usize> = depths.into_iter().flatten().collect();
    // What nothing leads to sits just above its first target, and not at the very top.
    for node in (0..nodes).filter(|&node| links.iter().all(|link| link.to != node)) {
        let leaving = links.iter().filter(|link| link.from == node);
        depths[node] = leaving.map(|link| depths[link.to] - 2).min().unwrap_or(0);
    }
    depths
}
