//! A specification that stands outside the attributes: `regex` or `from`.
//!
//! Users compile no parser for it. The command builds a table and stores it in the generated file,
//! and the derive reads that in place of attributes. Without a table, the derive emits a machine
//! that only says what its source is, and the command builds it again with one from [`TABLES`].

use core::fmt::Display;

use crate::codec::encoded;
use crate::display::from_fn;
use crate::hash::hash;
use crate::heap::Heap;
use crate::list::{List, Text};

/// The environment variable that names the folder in which the command has put its tables.
/// While it is set, those in generated files are ignored.
pub const TABLES: &str = "DFA_FAULTS_TABLES";

/// What stands before each line of the table in a generated file.
pub const PREFIX: &str = "//| ";

encoded! {
    /// What the attributes say about the source of a table.
    pub struct Source<H> {
        /// `regex`.
        pub regex: Option<Text<H>>,
        /// `from`, which is relative to the package.
        pub path: Option<Text<H>>,
        /// `rule`.
        pub rule: Option<Text<H>>,
        /// `depth`.
        pub depth: Option<usize>,
        /// `diagram`.
        pub diagram: Option<Text<H>>,
        /// The type of the inputs, as it is spelled.
        pub input: Text<H>,
        /// `output`, likewise.
        pub output: Option<Text<H>>,
        /// Whether the states are the variants of the enum.
        pub has_variants: bool,
        /// Whether one of them is marked `initial`.
        pub has_initial: bool,
        /// The names in `inputs(...)`.
        pub declared: List<H, Text<H>>,
        /// Whether `inputs(..)` leaves variants of the input type out.
        pub leaves_inputs_out: bool,
        /// A hash of all that the table is built from, unless its file cannot be read.
        pub digest: Option<u64>,
        /// The table. Without it, the machine has only a rule that stays.
        pub table: Option<Text<H>>,
    }
}

impl<H: Heap> Source<H> {
    /// The first line of a table that was built from this source.
    pub fn first_line(&self) -> impl Display + '_ {
        from_fn(|f| writeln!(f, "source = \"{:016x}\"", self.digest.unwrap_or(0)))
    }

    /// The name of its file in [`TABLES`], for the type `ident` that is declared `at` this place.
    /// A derive that cannot learn its place says `package/stem` instead.
    pub fn file_name(&self, ident: &str, at: &str) -> Text<H> {
        let key = Text::<H>::of(format_args!("{ident} {at} {}", self.first_line()));
        Text::of(format_args!("{:016x}", hash(key.bytes())))
    }
}

/// The table in a generated file.
pub fn stored_table<H: Heap>(file: &str) -> Text<H> {
    let lines = file.lines().filter_map(|line| line.strip_prefix(PREFIX));
    Text::of(from_fn(|f| {
        lines
            .clone()
            .try_for_each(|line| writeln!(f, "{}", line.trim_end()))
    }))
}
