//! Lists of words: a word a line with spaces between its inputs, or the JSON of `suite`.

mod json;
mod reader;
mod spelling;

pub(crate) use reader::{Reader, WordList};
pub(crate) use spelling::Spelling;
