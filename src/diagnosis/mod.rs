//! From a failing word to the fault behind it.
//!
//! The word is shrunk first. If the driver shows the state, `direct` reads the wrong cells off the
//! trace, so a cell that was seen to be right is never blamed. If it does not, or if the machine has
//! variables, which no driver shows, `suspects` lists the single faults that explain the failure,
//! and runs words that tell them apart. Either way a fault is named only once the code has borne it
//! out on the further words of `probes`, because two faults or a hidden counter can mimic one on a
//! few words.

mod direct;
mod naming;
mod probes;
mod random;
mod report;
mod shrink;
mod suspects;
mod symptom;

use dfa_faults_model::query::Detail;
use dfa_faults_model::{Input, Text, Trace};

use self::report::Report;
use self::shrink::shrink;
use self::symptom::Symptom;
use crate::check::Bench;
use crate::host::Host;

/// The message of a test that failed with this trace.
pub(crate) fn explain<H: Host>(bench: Bench<H>, word: &[Input], trace: &Trace<H>) -> Text<H> {
    let report = Report { bench, word };
    let Some((short, symptom)) = shrink(bench, word) else {
        return Text::of(report.unrepeatable(trace));
    };
    match symptom {
        Symptom::Panics(_) => return Text::of(report.panic(&short)),
        Symptom::Check(state) => return Text::of(report.check(state, &short)),
        _ => {}
    }
    let shows_state = bench.run(&[], Detail::End).steps[0].state.is_some();
    if shows_state && !bench.spec().has_variables() {
        return Text::of(report.seen(&direct::look(bench, &short), &short));
    }
    let suspects = suspects::narrow(bench, &short, word, shows_state);
    if !suspects.slips.is_empty() {
        return Text::of(report.suspects(&suspects.slips, &short));
    }
    let near_miss = suspects.near_miss.map(|(slip, walk)| {
        let short = shrink(bench.with(slip), &walk);
        (slip, short.map_or(walk, |(short, _)| short))
    });
    let near_miss = near_miss.as_ref().map(|(slip, word)| (*slip, &**word));
    Text::of(report.unexplained(&short, near_miss))
}
