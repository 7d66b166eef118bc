//! What a machine remembers besides its state: variables, and the guards and updates that use them.

use core::fmt::Display;

use crate::codec::encoded;
use crate::display::from_fn;
use crate::heap::Heap;
use crate::list::{List, Text};

/// The most variables that a machine may have.
pub const MAX_VARIABLES: usize = 8;

/// A value for each variable, and 0 for the rest. A flag is 0 or 1.
pub type Values = [i32; MAX_VARIABLES];

encoded! {
    /// The variables of a machine, with the constants and the guards that its rules refer to.
    pub struct Variables<H> {
        /// The items of `vars(...)`.
        pub declared: List<H, Variable<H>>,
        /// Every number in a range, a guard or an update.
        pub constants: List<H, Constant<H>>,
        /// Every guard, each after its parts.
        pub guards: List<H, Guard>,
    }
}

encoded! {
    /// A counter or a flag. Its numbers are places in [`Variables::constants`].
    pub struct Variable<H> {
        /// Its name.
        pub name: Text<H>,
        /// Whether it is a `bool`.
        pub is_flag: bool,
        /// Its least value.
        pub low: usize,
        /// Its greatest value.
        pub high: usize,
        /// Its value at the start.
        pub start: usize,
    }
}

encoded! {
    /// A number, or `true` or `false`.
    pub struct Constant<H> {
        /// How it is written.
        pub text: Text<H>,
        /// Whether only the compiler knows its value, so that the derive could not.
        pub is_named: bool,
        /// Its value.
        pub value: i64,
    }
}

encoded! {
    /// One side of a comparison, or the right side of an update.
    pub enum Operand {
        /// A place in [`Variables::declared`].
        Variable(variable: usize),
        /// A place in [`Variables::constants`].
        Constant(constant: usize),
    }
}

encoded! {
    /// A guard, or a part of one. Parts are places in [`Variables::guards`].
    pub enum Guard {
        /// `n < 3`.
        Compare(left: Operand, comparison: Comparison, right: Operand),
        /// The name of a flag.
        Flag(variable: usize),
        /// `!part`.
        Not(part: usize),
        /// `left && right`.
        And(left: usize, right: usize),
        /// `left || right`.
        Or(left: usize, right: usize),
    }
}

encoded! {
    /// An operator that compares two numbers.
    pub enum Comparison {
        /// `<`.
        Less,
        /// `<=`.
        AtMost,
        /// `==`.
        Equal,
        /// `!=`.
        Unequal,
        /// `>=`.
        AtLeast,
        /// `>`.
        Greater,
    }
}

encoded! {
    /// An operator that changes a variable.
    pub enum Assignment {
        /// `=`.
        Set,
        /// `+=`.
        Add,
        /// `-=`.
        Subtract,
    }
}

encoded! {
    /// `n += 1`.
    #[derive(Clone, Copy, Debug)]
    pub struct Update {
        /// A place in [`Variables::declared`].
        pub variable: usize,
        /// The operator.
        pub assignment: Assignment,
        /// The right side.
        pub operand: Operand,
    }
}

impl Comparison {
    pub(crate) fn holds(self, left: i64, right: i64) -> bool {
        match self {
            Self::Less => left < right,
            Self::AtMost => left <= right,
            Self::Equal => left == right,
            Self::Unequal => left != right,
            Self::AtLeast => left >= right,
            Self::Greater => left > right,
        }
    }

    /// The one that holds of the two sides swapped.
    pub(crate) fn mirrored(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::AtMost => Self::AtLeast,
            Self::AtLeast => Self::AtMost,
            Self::Greater => Self::Less,
            Self::Equal | Self::Unequal => self,
        }
    }

    /// The one that holds where this does not.
    pub(crate) fn negated(self) -> Self {
        match self {
            Self::Less => Self::AtLeast,
            Self::AtMost => Self::Greater,
            Self::Equal => Self::Unequal,
            Self::Unequal => Self::Equal,
            Self::AtLeast => Self::Less,
            Self::Greater => Self::AtMost,
        }
    }

    pub(crate) fn symbol(self) -> &'static str {
        ["<", "<=", "==", "!=", ">=", ">"][self as usize]
    }
}

impl Assignment {
    /// The new value. It stops at the ends of `i32`, which lie far outside every range.
    pub(crate) fn apply(self, old: i32, operand: i64) -> i32 {
        let new = match self {
            Self::Set => operand,
            Self::Add => i64::from(old).saturating_add(operand),
            Self::Subtract => i64::from(old).saturating_sub(operand),
        };
        new.clamp(i32::MIN.into(), i32::MAX.into()) as i32
    }

    pub(crate) fn symbol(self) -> &'static str {
        ["=", "+=", "-="][self as usize]
    }
}

impl<H: Heap> Default for Variables<H> {
    fn default() -> Self {
        Self {
            declared: List::default(),
            constants: List::default(),
            guards: List::default(),
        }
    }
}

impl<H: Heap> Variables<H> {
    /// The least and the greatest value of a variable.
    pub fn range(&self, variable: usize) -> (i64, i64) {
        let Variable { low, high, .. } = self.declared[variable];
        (self.constants[low].value, self.constants[high].value)
    }

    /// The range of each variable.
    pub fn ranges(&self) -> impl Iterator<Item = (i64, i64)> + '_ {
        (0..self.declared.len()).map(|variable| self.range(variable))
    }

    /// The values at the start of a run.
    pub fn start(&self) -> Values {
        let mut values = Values::default();
        for (value, variable) in values.iter_mut().zip(self.declared.iter()) {
            *value = Assignment::Set.apply(0, self.constants[variable.start].value);
        }
        values
    }

    /// The constants whose values come from the compiler.
    pub fn named_constants(&self) -> impl Iterator<Item = &Constant<H>> {
        self.constants.iter().filter(|constant| constant.is_named)
    }

    pub(crate) fn value(&self, operand: Operand, values: &Values) -> i64 {
        match operand {
            Operand::Variable(variable) => values[variable].into(),
            Operand::Constant(constant) => self.constants[constant].value,
        }
    }

    /// An operand with `offset` added: `4` for a literal, or `MAX + 1`.
    pub(crate) fn spell_operand(&self, operand: Operand, offset: i64) -> impl Display + '_ {
        from_fn(move |f| {
            let (text, literal) = match operand {
                Operand::Variable(variable) => (&self.declared[variable].name, None),
                Operand::Constant(constant) => {
                    let constant = &self.constants[constant];
                    (
                        &constant.text,
                        (!constant.is_named).then_some(constant.value),
                    )
                }
            };
            match (offset, literal) {
                (0, _) => f.write_str(text),
                (_, Some(value)) => write!(f, "{}", value.saturating_add(offset)),
                (1.., None) => write!(f, "{text} + {offset}"),
                (..0, None) => write!(f, "{text} - {}", -offset),
            }
        })
    }

    /// A guard as Rust spells it.
    pub fn spell_guard(&self, guard: usize) -> impl Display + '_ {
        from_fn(move |f| self.write_guard(f, guard, 0))
    }

    /// Writes a guard, in parentheses if it binds less tightly than its `context`.
    fn write_guard(
        &self,
        f: &mut core::fmt::Formatter,
        guard: usize,
        context: u8,
    ) -> core::fmt::Result {
        let guard = self.guards[guard];
        let precedence = match guard {
            Guard::Or(..) => 0,
            Guard::And(..) => 1,
            Guard::Compare(..) => 2,
            Guard::Flag(_) | Guard::Not(_) => 3,
        };
        f.write_str(if precedence < context { "(" } else { "" })?;
        match guard {
            Guard::Compare(left, comparison, right) => {
                let [left, right] = [left, right].map(|side| self.spell_operand(side, 0));
                write!(f, "{left} {} {right}", comparison.symbol())?;
            }
            Guard::Flag(variable) => f.write_str(&self.declared[variable].name)?,
            Guard::Not(part) => {
                f.write_str("!")?;
                self.write_guard(f, part, precedence)?;
            }
            Guard::And(left, right) | Guard::Or(left, right) => {
                self.write_guard(f, left, precedence)?;
                f.write_str(if precedence == 0 { " || " } else { " && " })?;
                self.write_guard(f, right, precedence)?;
            }
        }
        f.write_str(if precedence < context { ")" } else { "" })
    }

    /// An update as Rust spells it.
    pub fn spell_update(&self, update: Update) -> impl Display + '_ {
        self.spell_update_by(update, 0)
    }

    /// The same, with `offset` added to its right side.
    pub(crate) fn spell_update_by(&self, update: Update, offset: i64) -> impl Display + '_ {
        from_fn(move |f| {
            let (name, symbol) = (
                &self.declared[update.variable].name,
                update.assignment.symbol(),
            );
            write!(
                f,
                "{name} {symbol} {}",
                self.spell_operand(update.operand, offset)
            )
        })
    }
}
