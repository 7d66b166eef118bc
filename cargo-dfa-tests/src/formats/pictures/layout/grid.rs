//! The layers of slots, and their order.

/// The least room between two layers.
const LAYER_GAP: f64 = 24.0;
const SWEEPS: usize = 16;

/// The room that something takes around its centre.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Extent {
    pub(crate) left: f64,
    pub(crate) right: f64,
    pub(crate) height: f64,
}

/// An edge between two different nodes.
pub(crate) struct Link {
    pub(crate) from: usize,
    pub(crate) to: usize,
    pub(crate) label: Extent,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Place {
    pub(crate) x: f64,
    pub(crate) y: f64,
}

#[derive(Default)]
pub(super) struct Slot {
    pub(super) extent: Extent,
    /// The slots that it is joined to, in the layer above and in the layer below.
    pub(super) joins: [Vec<usize>; 2],
    /// Its index in the layer while ordering, then its coordinate.
    pub(super) x: f64,
}

/// The nodes are the first slots.
pub(super) struct Grid {
    pub(super) slots: Vec<Slot>,
    pub(super) nodes: usize,
    pub(super) root: usize,
    pub(super) layers: Vec<Vec<usize>>,
}

impl Grid {
    pub(super) fn add(&mut self, extent: Extent, layer: usize) -> usize {
        self.layers[layer].push(self.slots.len());
        self.slots.push(Slot {
            extent,
            x: self.layers[layer].len() as f64 - 1.0,
            ..Slot::default()
        });
        self.slots.len() - 1
    }

    /// Adds the slots of a link. Returns them from tail to head, and the one that holds the label.
    pub(super) fn join(&mut self, link: &Link, depths: &[usize]) -> (Vec<usize>, usize) {
        let mut ends = [link.from, link.to];
        ends.sort_by_key(|&node| depths[node]);
        let [top, bottom] = ends.map(|node| depths[node]);
        let labelled = ((top + bottom - 1) / 2) | 1;
        let extent = |layer| {
            if layer == labelled {
                link.label
            } else {
                Extent::default()
            }
        };
        let mut chain: Vec<usize> = (top + 1..bottom).map(|l| self.add(extent(l), l)).collect();
        for &[upper, lower] in [&ends[..1], &chain, &ends[1..]].concat().array_windows() {
            self.slots[upper].joins[1].push(lower);
            self.slots[lower].joins[0].push(upper);
        }
        let label = chain[labelled - top - 1];
        if ends[0] != link.from {
            chain.reverse();
        }
        (chain, label)
    }

    /// Sweeps down and up, sorting each layer by the one before, and keeps the best order seen.
    pub(super) fn order(&mut self) {
        let mut best = (usize::MAX, Vec::new());
        for sweep in 0..SWEEPS {
            let side = sweep % 2;
            for layer in self.sweep(side) {
                let mut slots = std::mem::take(&mut self.layers[layer]);
                // Ties fall one way, then the other.
                if sweep % 4 >= 2 {
                    slots.reverse();
                }
                let centre = |slot: usize| match self.joined(slot, side).len() {
                    0 => self.slots[slot].x,
                    count => self.joined(slot, side).sum::<f64>() / count as f64,
                };
                slots.sort_by(|&a, &b| centre(a).total_cmp(&centre(b)));
                self.set_order(layer, slots);
            }
            for layer in self.sweep(1 - side) {
                self.untangle(layer);
            }
            let crossings = self
                .layers
                .iter()
                .map(|layer| self.crossings(layer, 1))
                .sum();
            if crossings < best.0 {
                best = (crossings, self.layers.clone());
            }
        }
        for (layer, slots) in best.1.into_iter().enumerate() {
            self.set_order(layer, slots);
        }
    }

    /// The layers, starting from the top for side 0 and from the bottom for side 1.
    fn sweep(&self, side: usize) -> impl Iterator<Item = usize> + use<> {
        let last = self.layers.len() - 1;
        (0..=last).map(move |i| if side == 0 { i } else { last - i })
    }

    fn joined(&self, slot: usize, side: usize) -> impl ExactSizeIterator<Item = f64> {
        self.slots[slot].joins[side]
            .iter()
            .map(|&other| self.slots[other].x)
    }

    fn set_order(&mut self, layer: usize, slots: Vec<usize>) {
        for (i, &slot) in slots.iter().enumerate() {
            self.slots[slot].x = i as f64;
        }
        self.layers[layer] = slots;
    }

    /// Swaps neighbours where that saves a crossing.
    fn untangle(&mut self, layer: usize) {
        let mut slots = std::mem::take(&mut self.layers[layer]);
        let crossings = |pair: [usize; 2]| self.crossings(&pair, 0) + self.crossings(&pair, 1);
        for i in 1..slots.len() {
            if crossings([slots[i], slots[i - 1]]) < crossings([slots[i - 1], slots[i]]) {
                slots.swap(i - 1, i);
            }
        }
        self.set_order(layer, slots);
    }

    /// How often the joins on one side of `slots` cross.
    fn crossings(&self, slots: &[usize], side: usize) -> usize {
        let mut ends: Vec<f64> = Vec::new();
        let mut crossings = 0;
        for &slot in slots {
            for x in self.joined(slot, side) {
                crossings += ends.len() - ends.partition_point(|&end| end <= x);
            }
            for x in self.joined(slot, side) {
                ends.insert(ends.partition_point(|&end| end <= x), x);
            }
        }
        crossings
    }

    /// Gives each layer its y, leaving more room where edges run far sideways. Returns the places
    /// of the slots, and the height.
    pub(super) fn stack(&self) -> (Vec<Place>, f64) {
        let mut places = vec![Place::default(); self.slots.len()];
        let mut bottom = 0.0;
        for layer in &self.layers {
            let heights = layer.iter().map(|&slot| self.slots[slot].extent.height);
            let reach = heights.fold(0.0, f64::max) / 2.0;
            let runs = layer.iter().flat_map(|&slot| {
                self.joined(slot, 0)
                    .map(move |x| (x - self.slots[slot].x).abs())
            });
            let gap = runs
                .reduce(f64::max)
                .map_or(0.0, |run| LAYER_GAP + (run / 6.0).min(120.0));
            let y = bottom + gap + reach;
            for &slot in layer {
                let x = self.slots[slot].x;
                places[slot] = Place { x, y };
            }
            bottom = y + reach;
        }
        (places, bottom)
    }
}
