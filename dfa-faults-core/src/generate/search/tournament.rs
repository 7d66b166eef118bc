//! A tournament tree: a priority queue that is filled once and then only emptied.
//!
//! The beam takes a few of many candidates at each level. A binary heap spends most of that time on
//! comparisons whose outcome the processor cannot predict, and here no branch depends on one.

/// Gives the indices of the ranks that were pushed, the highest rank first, and the last of equals.
#[derive(Default)]
pub(super) struct Tournament {
    /// Each rank above its index, and after them the winner of each two neighbours in this list.
    keys: Vec<u64>,
    players: usize,
    left: usize,
}

impl Tournament {
    pub(super) fn clear(&mut self) {
        self.keys.clear();
    }

    #[inline]
    pub(super) fn push(&mut self, rank: u32) {
        self.keys
            .push(u64::from(rank) << 32 | self.keys.len() as u64);
    }

    /// Plays all games. It comes after the last push, and before the first pop.
    pub(super) fn play(&mut self) {
        (self.players, self.left) = (self.keys.len(), self.keys.len());
        self.keys.resize((2 * self.players).saturating_sub(1), 0);
        let keys = self.keys.as_mut_slice();
        for (game, winner) in (self.players..keys.len()).enumerate() {
            keys[winner] = keys[2 * game].max(keys[2 * game + 1]);
        }
    }

    /// The highest rank that is left, or zero.
    pub(super) fn top_rank(&self) -> u32 {
        self.keys.last().map_or(0, |key| (key >> 32) as u32)
    }

    /// Removes the highest rank, and returns its index.
    #[inline]
    pub(super) fn pop(&mut self) -> Option<usize> {
        self.left = self.left.checked_sub(1)?;
        let (keys, players) = (self.keys.as_mut_slice(), self.players);
        let root = keys.len() - 1;
        let index = keys[root] as u32 as usize;
        let (mut place, mut winner) = (index, 0);
        while place < root {
            keys[place] = winner;
            (place, winner) = (players + place / 2, winner.max(keys[place ^ 1]));
        }
        keys[root] = winner;
        Some(index)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranks_come_out_as_sorting_orders_them() {
        let (mut rng, mut tournament) = (fastrand::Rng::with_seed(1), Tournament::default());
        for count in (0..70).rev() {
            let ranks: Vec<u32> = (0..count).map(|_| rng.u32(..10)).collect();
            let mut sorted: Vec<usize> = (0..count).collect();
            sorted.sort_by_key(|&index| ranks[index]);
            sorted.reverse();

            tournament.clear();
            ranks.iter().for_each(|&rank| tournament.push(rank));
            tournament.play();
            assert_eq!(tournament.top_rank(), *ranks.iter().max().unwrap_or(&0));
            let popped: Vec<usize> = std::iter::from_fn(|| tournament.pop()).collect();
            assert_eq!(popped, sorted);
        }
    }
}
