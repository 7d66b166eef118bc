//! How the command asks a test executable to run words on the code.
//!
//! The command starts the executable with a key in the variable [`KEY`], and writes batches of
//! [`Query`] to its standard input. The executable answers each query with a
//! [`Trace`](crate::Trace) on its standard output, as soon as it has one. So if the code hangs or
//! ends the process, the first query without an answer is to blame. Before any query, an empty trace
//! says that the executable is ready.
//!
//! A batch or an answer is a *frame*: its length in four bytes, lowest first, and then its
//! [`Codec`](crate::Codec). An answer comes after the key, which sets it apart from whatever the code prints.

use crate::codec::{Sink, encoded};
use crate::heap::Heap;
use crate::list::List;

/// The environment variable that holds the key.
pub const KEY: &str = "DFA_FAULTS_KEY";

/// The test that serves, in the module of a machine's tests.
pub const TEST: &str = "serve";

encoded! {
    /// A word to run on a fresh instance of the code.
    pub struct Query<H> {
        /// The [`Sample::value`](crate::Sample::value) of each input.
        pub values: List<H, u32>,
        /// How much to take down.
        pub detail: Detail,
        /// How many errors to go on after. The next one ends the word.
        pub errors_to_pass: usize,
    }
}

encoded! {
    /// How much of a run to take down.
    pub enum Detail {
        /// Errors, the patterns that outputs match, and a look at the end.
        End,
        /// That, and a look after this step and each later one.
        StepsFrom(step: usize),
        /// That, and a look after every step.
        EveryStep,
        /// That, and the outputs as text.
        Outputs,
    }
}

/// Appends to `bytes` a frame of what `encode` writes.
pub fn frame<H: Heap>(bytes: &mut List<H, u8>, encode: impl FnOnce(Sink)) {
    let start = bytes.len();
    bytes.extend([0; 4]);
    encode(&mut |part| part.iter().for_each(|&byte| bytes.push(byte)));
    let length = (bytes.len() - start - 4) as u32;
    bytes[start..start + 4].copy_from_slice(&length.to_le_bytes());
}

/// What the frame at the start of `bytes` holds, and the rest, if all of it is there.
pub fn split_frame(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    let (&length, rest) = bytes.split_first_chunk()?;
    rest.split_at_checked(u32::from_le_bytes(length) as usize)
}
