//! Breadth-first search for a word.

use crate::heap::Heap;
use crate::index::Input;

/// The first word, by length and then by the order of the inputs, that leads from `from` to a node
/// that is `wanted`.
///
/// The search goes on only from the nodes for which `is_new` holds. If that is true the first time
/// that it is asked about each node, the word is a shortest one, and `None` proves that there is
/// none.
pub fn breadth_first<H: Heap, N: Copy + PartialEq>(
    from: N,
    inputs: usize,
    mut step: impl FnMut(N, Input) -> N,
    mut is_new: impl FnMut(N) -> bool,
    mut wanted: impl FnMut(N) -> bool,
) -> Option<H::Vec<Input>> {
    let mut word = H::Vec::default();
    if wanted(from) {
        return Some(word);
    }
    is_new(from);
    // The tree holds the parent and the last input of every node. Only a level keeps the nodes.
    let mut tree: H::Vec<(u32, Input)> = [(0, Input::new(0))].into_iter().collect();
    let mut level: H::Vec<(N, u32)> = [(from, 0)].into_iter().collect();
    while !level.is_empty() {
        for (node, mut place) in core::mem::take(&mut level) {
            for input in (0..inputs).map(Input::new) {
                let next = step(node, input);
                if next == node {
                    continue;
                }
                if wanted(next) {
                    H::push(&mut word, input);
                    while place != 0 {
                        H::push(&mut word, tree[place as usize].1);
                        place = tree[place as usize].0;
                    }
                    word.reverse();
                    return Some(word);
                }
                if is_new(next) {
                    H::push(&mut level, (next, tree.len() as u32));
                    H::push(&mut tree, (place, input));
                }
            }
        }
    }
    None
}
