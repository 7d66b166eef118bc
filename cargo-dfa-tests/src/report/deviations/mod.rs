//! The list that `audit` and `diff` print.

mod describe;
mod letters;
mod write;

pub(crate) use self::describe::{Describer, Entry, Other};
pub(crate) use self::letters::{LetterName, Letters};
pub(crate) use self::write::{grouped, write_text};
