//! What the JSON of several commands has in common.

use std::fmt::Display;
use std::io::{self, Write};

use serde_json::{Value, json};

use crate::faults::{Census, Count};

/// The version of the JSON that `suite` and `verify` print. New keys do not change it.
pub(crate) const JSON_FORMAT: u64 = 1;

/// Writes a JSON object that ends in a long array, which is streamed, an item a line.
pub(crate) fn write_object(
    out: &mut dyn Write,
    head: impl IntoIterator<Item = (&'static str, Value)>,
    key: &str,
    items: impl Iterator<Item = impl Display>,
) -> io::Result<()> {
    writeln!(out, "{{\n  \"format\": {JSON_FORMAT},")?;
    for (key, value) in head {
        writeln!(out, "  \"{key}\": {value},")?;
    }
    write!(out, "  \"{key}\": [")?;
    for (i, item) in items.enumerate() {
        write!(out, "{}\n    {item}", if i == 0 { "" } else { "," })?;
    }
    writeln!(out, "\n  ]\n}}")
}

/// The counts of faults, in all and by kind.
pub(crate) fn faults_json(census: &Census) -> Value {
    let counts = |count: Count| {
        let mut counts = json!({
            "total": count.total(),
            "detected": count.detected,
            "undetectable": count.undetectable,
        });
        if count.undecided > 0 {
            counts["undecided"] = count.undecided.into();
        }
        counts
    };
    let mut faults = counts(census.sum());
    for &(kind, count) in &census.kinds {
        faults["kinds"][kind] = counts(count);
    }
    faults
}
