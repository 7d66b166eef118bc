//! What the JSON of several commands has in common.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::{self, Write};

use dfa_faults_core::{Census, FaultKind, Problem};
use serde_json::{Value, json};

use crate::named::NamedMachine;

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

/// The counts of faults, in all and by kind, given how many of each kind escape.
pub(crate) fn faults_json(
    named: &NamedMachine,
    problem: &Problem,
    escaped: &BTreeMap<FaultKind, u64>,
) -> Value {
    let counts = |census: Census, escaped: u64| {
        json!({
            "total": census.total(),
            "detected": census.detectable - escaped,
            "undetectable": census.undetectable,
        })
    };
    let mut faults = counts(problem.census(), escaped.values().sum());
    for kind in named.options.faults.iter() {
        let escaped = escaped.get(&kind).copied().unwrap_or(0);
        faults["kinds"][kind.name()] = counts(problem.census_of(kind), escaped);
    }
    faults
}
