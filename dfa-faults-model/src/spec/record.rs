//! The record: a [`Spec`] inside a test executable.
//!
//! The generated tests decode it when they start. The command finds it by reading the executable,
//! so neither a custom harness nor another platform matters. It starts with [`MARK`], a line of
//! JSON that every release writes alike, and the encoded machine. The compiler fills in the rest:
//! the values of named constants, and each `file:line` that the derive left empty.

use core::fmt::Display;
use core::iter::once;

use super::declared::Spec;
use crate::codec::Codec;
use crate::display::from_fn;
use crate::heap::Heap;
use crate::list::{List, Text};

/// A record starts like this. The JSON that it opens ends at the next NUL.
pub const MARK: &str = "\0dfa-faults record {";

/// The `format` in that JSON, beside the `version` of the derive.
pub const FORMAT: u32 = 2;

/// The environment variable through which the command sets the [`Mode`] of a build.
pub const VARIABLE: &str = "DFA_FAULTS_EXPORT";

/// In [`Mode::Serve`], this stands for the name of every machine.
pub const EVERY: &str = "*";

/// What the JSON says of the code beside a record. Earlier releases leave it out.
#[derive(Clone, Copy, Debug)]
pub struct Emitted {
    /// `tests`: whether the machine is to have a generated file.
    pub tests: bool,
    /// `server`: whether this build can run the command's words on it.
    pub server: bool,
}

/// What the derive emits beside the record.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode<'a> {
    /// The generated tests.
    Test,
    /// No tests, since they may be missing or may not compile.
    Export,
    /// No tests, but a server for the machine of this name, or for [`EVERY`] one. Rules may be missing.
    Serve(&'a str),
}

impl<'a> Mode<'a> {
    /// No value that is set by accident starts like this, so none turns the tests off.
    const PREFIX: &'static str = "set by cargo-dfa-tests: ";

    /// The mode that a value of [`VARIABLE`] asks for.
    pub fn read(value: &'a str) -> Self {
        match value.strip_prefix(Self::PREFIX) {
            None => Self::Test,
            Some(mode) => mode
                .strip_prefix("serve ")
                .map_or(Self::Export, Self::Serve),
        }
    }

    /// The value of [`VARIABLE`] that asks for this mode.
    pub fn value(self) -> impl Display + 'a {
        from_fn(move |f| match self {
            Self::Test => Ok(()),
            Self::Export => write!(f, "{}export", Self::PREFIX),
            Self::Serve(name) => write!(f, "{}serve {name}", Self::PREFIX),
        })
    }
}

/// A record as the derive emits it.
#[repr(C)]
pub struct Embedded<const BYTES: usize, const CONSTANTS: usize, const PLACES: usize> {
    /// What [`write()`] returned.
    pub bytes: [u8; BYTES],
    /// Each named constant, as an `i64` in little-endian order.
    pub constants: [[u8; 8]; CONSTANTS],
    /// The `file:line` of the enum, its states and its rules, wherever `bytes` has an empty one. A
    /// NUL ends each.
    pub places: [u8; PLACES],
}

impl<const BYTES: usize, const CONSTANTS: usize, const PLACES: usize>
    Embedded<BYTES, CONSTANTS, PLACES>
{
    /// The machine, unless another release wrote the record.
    pub fn read<H: Heap>(&self) -> Option<Spec<H>> {
        read(&List::<H, u8>::concat(&[
            &self.bytes,
            self.constants.as_flattened(),
            &self.places,
        ]))
    }
}

/// An entry of [`Embedded::constants`]. A value past the ends of `i64` becomes that end.
pub const fn embed(value: i128) -> [u8; 8] {
    let end = if value < 0 { i64::MIN } else { i64::MAX };
    let fits = value as i64 as i128 == value;
    if fits { value as i64 } else { end }.to_le_bytes()
}

/// [`Embedded::places`], from a text of that length.
pub const fn embed_places<const PLACES: usize>(text: &str) -> [u8; PLACES] {
    *text
        .as_bytes()
        .first_chunk()
        .expect("the text has that length")
}

/// The record of a machine, up to its named constants.
pub fn write<H: Heap>(spec: &Spec<H>, Emitted { tests, server }: Emitted) -> List<H, u8> {
    let version = env!("CARGO_PKG_VERSION");
    let head = Text::<H>::of(format_args!(
        "{MARK}\"format\":{FORMAT},\"version\":\"{version}\",\"tests\":{tests},\"server\":{server}}}\0"
    ));
    let mut bytes: List<H, u8> = head.bytes().collect();
    spec.encode(&mut |part| bytes.extend(part.iter().copied()));
    bytes
}

/// The machine whose record `bytes` start with.
pub fn read<H: Heap>(bytes: &[u8]) -> Option<Spec<H>> {
    let mut rest = bytes.splitn(3, |&byte| byte == 0).nth(2)?;
    let mut spec = Spec::<H>::decode(&mut rest)?;
    for constant in spec.variables.constants.iter_mut() {
        if constant.is_named {
            let (value, after) = rest.split_first_chunk()?;
            (constant.value, rest) = (i64::from_le_bytes(*value), after);
        }
    }
    let mut places = rest.split(|&byte| byte == 0);
    let of_states = spec.states.iter_mut().map(|state| &mut state.at);
    let of_rules = spec.rules.iter_mut().map(|rule| &mut rule.at);
    for at in once(&mut spec.at).chain(of_states).chain(of_rules) {
        if at.is_empty() {
            *at = Text::of(core::str::from_utf8(places.next()?).ok()?);
        }
    }
    Some(spec)
}
