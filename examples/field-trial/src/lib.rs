//! Holds published crates to their standards, with `cargo dfa-tests audit -p field-trial`.
//!
//! `deviations.txt` lists what that finds, and the manual's `findings.md` explains it. A mistake in a
//! specification is listed there too, and is not mended here.

pub mod addresses;
pub mod dates;
pub mod fields;
pub mod framing;
pub mod identifiers;
pub mod smtp;
pub mod terminal;
pub mod websocket;
