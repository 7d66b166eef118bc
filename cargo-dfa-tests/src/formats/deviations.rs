//! The JSON of `audit` and `diff`.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::json::write_object;
use crate::named::NamedMachine;
use crate::report::deviations::{Entry, Letters};

/// Writes one object, which has the keys of `head` and then the deviations.
pub(crate) fn write(
    out: &mut dyn Write,
    head: Vec<(&'static str, Value)>,
    entries: &[Entry],
    (named, letters): (&NamedMachine, &Letters),
) -> io::Result<()> {
    let object = |entry: &Entry| {
        let inputs = letters.inputs(&entry.letters);
        let word = entry.word.iter().map(|&letter| &letters.names[letter]);
        let mut object = json!({
            "kind": entry.kind,
            "state": entry.state.map(|state| named.state(state)),
            "input": inputs.first(),
            "inputs": inputs,
            "expected": entry.expected,
            "got": entry.got,
            "letters": word.clone().map(|name| &name.input).collect::<Vec<_>>(),
            "description": format!("{}: {}", entry.headline, entry.evidence),
            "remarks": entry.remarks,
            "location": entry.place,
            "fix": entry.fix,
        });
        match letters.text(&entry.word) {
            Some(text) => object["text"] = text.into(),
            None => object["samples"] = word.map(|name| name.text.clone()).collect(),
        }
        if !entry.letters.is_empty() {
            object["pattern"] = letters.pattern(&entry.letters).into();
        }
        if let Some([expected, got]) = &entry.outputs {
            (object["expected_output"], object["got_output"]) = (json!(expected), json!(got));
        }
        if let Some(threshold) = entry.threshold {
            object["threshold"] = threshold.into();
        }
        object
    };
    let head = [("machine", json!(named.name))].into_iter().chain(head);
    write_object(out, head, "deviations", entries.iter().map(object))
}
