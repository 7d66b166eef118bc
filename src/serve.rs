//! Answers the command's queries, so that it can do the thinking. The model's
//! [`query`] module has the protocol.

use core::iter;

use dfa_faults_model::query::{self, Query};
use dfa_faults_model::{Codec, List, Spec, Trace};

use crate::check::Script;
use crate::entry::Subject;
use crate::host::Host;

/// Runs batches of words until standard input ends. Unless the command started this executable, it
/// returns at once.
///
/// # Panics
///
/// If the derive misjudged whether some sample matches some pattern.
pub fn serve<H: Host>(spec: &Spec<H>, subject: Subject) {
    let Some(key) = H::variable(query::KEY) else {
        return;
    };
    if let Some(advice) = subject.misjudged {
        panic!("{advice}");
    }
    send::<H>(&key, &Trace::default());
    while let Some(batch) = receive::<H>() {
        for Query {
            values,
            detail,
            mut errors_to_pass,
        } in batch
        {
            let script = Script {
                values: &values,
                detail,
                goes_on: &mut |_| {
                    errors_to_pass
                        .checked_sub(1)
                        .map(|left| errors_to_pass = left)
                        .is_some()
                },
                checks: &[],
                is_quiet: true,
            };
            send(&key, &subject.code.run(spec, script));
        }
    }
}

/// If the command has gone, the next batch never comes.
fn send<H: Host>(key: &str, trace: &Trace<H>) {
    let mut answer: List<H, u8> = key.bytes().collect();
    query::frame(&mut answer, |out| trace.encode(out));
    H::send(&answer);
}

fn receive<H: Host>() -> Option<List<H, Query<H>>> {
    let mut length = [0; 4];
    H::receive(&mut length).then_some(())?;
    let mut bytes: List<H, u8> = iter::repeat_n(0, u32::from_le_bytes(length) as usize).collect();
    H::receive(&mut bytes).then_some(())?;
    Codec::decode(&mut &*bytes)
}
