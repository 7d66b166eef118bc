//! The shape of the JSON that `suite` prints, as far as it is read back.

use std::fmt;

use serde::de::{SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;

#[derive(Deserialize)]
pub(super) struct JsonSuite<'j> {
    pub(super) format: Option<u64>,
    pub(super) observe: Option<String>,
    #[serde(borrow)]
    pub(super) words: Vec<JsonWord<'j>>,
}

#[derive(Deserialize)]
pub(super) struct JsonWord<'j> {
    /// Left as text until its turn, so that an error can give its line and a list stays small.
    #[serde(borrow)]
    pub(super) letters: &'j RawValue,
    pub(super) accepted: Option<bool>,
}

/// Calls `each` with the strings of an array one by one, so that a long word is never held as text.
pub(super) fn for_each_string(array: &RawValue, each: impl FnMut(&str)) -> serde_json::Result<()> {
    array.deserialize_seq(Strings(each))
}

struct Strings<F>(F);

impl<'j, F: FnMut(&str)> Visitor<'j> for Strings<F> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an array of strings")
    }

    fn visit_seq<A: SeqAccess<'j>>(mut self, mut array: A) -> Result<(), A::Error> {
        while let Some(string) = array.next_element::<String>()? {
            self.0(&string);
        }
        Ok(())
    }
}
