//! Which pairs of configurations a search treats as seen.
//!
//! A counter with a slip can differ from the right one by any amount, so the product of two
//! machines is far larger than either, and may be infinite. A search therefore starts coarsely.
//! [`Pruning::Novelty`] is width-based search (Lipovetzky and Geffner, 2012) of width one: it keeps
//! a pair only if some variable has a value there that it has not had with those states. That
//! reaches every threshold in time that grows with the sum of the ranges, and not their product.

use super::mutant::Config;
use crate::heap::Heap;
use crate::spec::declared::Spec;
use crate::spec::variables::{Assignment, Guard, MAX_VARIABLES, Operand};
use crate::step::Position;

/// How a search decides that a pair is not worth going on from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pruning {
    /// None of its values is new.
    Novelty,
    /// The first machine has been in its configuration, with the second in the same state and
    /// with its variables off in the same directions.
    Configurations,
    /// The very pair has been seen.
    Exact,
}

/// The values of a variable that a search tells apart.
#[derive(Clone, Copy, Default)]
struct Window {
    low: i64,
    high: i64,
    /// Whether all values from `high` on behave alike, and those up to `low`.
    is_closed: (bool, bool),
}

/// The pairs that a search has seen.
pub struct Visited<H: Heap> {
    pruning: Pruning,
    windows: [Window; MAX_VARIABLES],
    variables: usize,
    keys: H::Set<(u64, u64)>,
    /// How many more pairs may be new.
    room: usize,
    /// Whether a pair was pruned that might have led somewhere new.
    has_cut: bool,
}

impl<H: Heap> Visited<H> {
    /// No pair yet, and room for so many.
    pub fn new(spec: &Spec<H>, pruning: Pruning, room: usize) -> Self {
        let mut windows = [Window::default(); MAX_VARIABLES];
        let variables = spec.variables.declared.len();
        for (variable, window) in windows.iter_mut().enumerate().take(variables) {
            *window = Window::new(spec, variable);
        }
        Self {
            pruning: if variables == 0 {
                Pruning::Exact
            } else {
                pruning
            },
            windows,
            variables,
            keys: Default::default(),
            room,
            has_cut: false,
        }
    }

    /// Whether a search that ran out of pairs has seen all that there are.
    pub fn is_exhaustive(&self) -> bool {
        !self.has_cut
    }

    /// Notes a pair, and says whether to go on from it.
    pub fn insert(&mut self, a: Position<Config>, b: Position<Config>) -> bool {
        if self.room == 0 {
            self.has_cut = true;
            return false;
        }
        let (states, signs) = (code(a) << 16 | code(b), self.signs(a, b));
        let is_new = match self.pruning {
            Pruning::Novelty => {
                self.has_cut = true;
                let mut is_new = H::insert(&mut self.keys, (states << 16 | signs, 0));
                for (side, at) in [(1, a), (2, b)] {
                    let Position::At(at) = at else { continue };
                    for variable in 0..self.variables {
                        let value = self.windows[variable].place(at.values[variable]).0;
                        let atom = (value << 8 | variable as u64) << 2 | side;
                        is_new |= H::insert(&mut self.keys, (states << 16 | signs, atom));
                    }
                }
                is_new
            }
            Pruning::Configurations => {
                self.has_cut |= signs != 0;
                let values = self.pack(if a.state().is_some() { a } else { b });
                H::insert(&mut self.keys, (states << 16 | signs, values))
            }
            Pruning::Exact => {
                let key = (self.pack(a) << 16 | code(a), self.pack(b) << 16 | code(b));
                H::insert(&mut self.keys, key)
            }
        };
        self.room -= usize::from(is_new);
        is_new
    }

    /// Two bits for each variable, which say on which side it is greater.
    fn signs(&self, a: Position<Config>, b: Position<Config>) -> u64 {
        let (Position::At(a), Position::At(b)) = (a, b) else {
            return 0;
        };
        let sign = |v: usize| {
            u64::from(a.values[v] < b.values[v]) | u64::from(a.values[v] > b.values[v]) << 1
        };
        (0..self.variables).fold(0, |signs, variable| signs << 2 | sign(variable))
    }

    /// The values as one number. The limit on configurations keeps it within 48 bits.
    fn pack(&mut self, position: Position<Config>) -> u64 {
        let Position::At(at) = position else { return 0 };
        let mut packed = 0_u64;
        for (window, &value) in self.windows[..self.variables].iter().zip(&at.values) {
            let (place, is_exact) = window.place(value);
            self.has_cut |= !is_exact;
            packed = packed * (window.high - window.low + 1) as u64 + place;
        }
        packed
    }
}

/// The state, or a number past every state's.
fn code(position: Position<Config>) -> u64 {
    match position {
        Position::At(at) => at.state.index() as u64,
        Position::Rejected => 0xffff,
        Position::Panicked => 0xfffe,
        Position::Unspecified => 0xfffd,
    }
}

impl Window {
    /// The range with its own length to spare on each side. Past that, a variable that only ever
    /// moves one way or is set, and is only compared with constants, has nothing new to show.
    fn new<H: Heap>(spec: &Spec<H>, variable: usize) -> Self {
        let (least, most) = spec.variables.range(variable);
        let margin = most - least + 3;
        let (low, high) = (least - margin, most + margin);
        let number = |operand| match operand {
            Operand::Constant(constant) => Some(spec.variables.constants[constant].value),
            Operand::Variable(_) => None,
        };
        let itself = Operand::Variable(variable);
        let is_inside = |operand| number(operand).is_some_and(|n| low + 1 < n && n < high - 1);
        let is_simple = spec.comparisons().all(|guard| match guard {
            Guard::Compare(left, _, right) if left == itself => is_inside(right),
            Guard::Compare(left, _, right) if right == itself => is_inside(left),
            _ => true,
        });
        let only = |direction| {
            let mut updates = spec.rules.iter().flat_map(|rule| rule.updates.iter());
            updates.all(|update| {
                let steps = update.assignment == direction && number(update.operand) >= Some(1);
                update.operand != itself
                    && (update.variable != variable
                        || update.assignment == Assignment::Set
                        || steps)
            })
        };
        Self {
            low,
            high,
            is_closed: (
                is_simple && only(Assignment::Add),
                is_simple && only(Assignment::Subtract),
            ),
        }
    }

    /// The place of a value in the window, and whether the value there behaves as this one does.
    fn place(self, value: i32) -> (u64, bool) {
        let value = i64::from(value);
        let is_exact =
            (value <= self.high || self.is_closed.0) && (value >= self.low || self.is_closed.1);
        (
            (value.clamp(self.low, self.high) - self.low) as u64,
            is_exact,
        )
    }
}
