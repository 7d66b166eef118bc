//! The lines at the head of a generated file that say which machine it was written for.
//!
//! Every later release must read them.

use core::fmt::{self, Display};

use super::declared::{Alphabet, Settings, Spec};
use crate::display::from_fn;
use crate::heap::Heap;
use crate::list::{List, Text};
use crate::options::{FaultKind, FaultKinds};

const STAMP: &str = "// dfa-tests format ";
const CONSTANTS: &str = "// dfa-tests constants ";
/// These two record a guarantee that flags added to that of the attributes.
const MORE_FAULTS: &str = "// dfa-tests --faults ";
const MORE_STATES: &str = "// dfa-tests --extra-states ";

/// What the head of a generated file says.
pub struct Stamp<H: Heap> {
    /// The version of the file's format.
    pub format: Text<H>,
    /// [`Spec::fingerprint`], in 16 hexadecimal digits.
    pub fingerprint: Text<H>,
    /// [`Spec::constants_stamp`].
    pub constants: Text<H>,
    /// The kinds of fault, if flags asked for more than the attributes do.
    pub faults: Option<FaultKinds>,
    /// The number of extra states, likewise.
    pub extra_states: Option<usize>,
}

impl<H: Heap> Stamp<H> {
    /// The format that this release writes.
    pub const FORMAT: &'static str = "2";

    /// The stamp lies within this many bytes of the start of a file.
    pub const HEAD: usize = 4096;

    /// The stamp of a new file for `spec`.
    pub fn of(spec: &Spec<H>) -> Self {
        Self {
            format: Text::of(Self::FORMAT),
            fingerprint: Text::of(format_args!("{:016x}", spec.fingerprint())),
            constants: spec.constants_stamp(),
            faults: None,
            extra_states: None,
        }
    }

    /// The stamp of a file, if the command wrote it, in any release.
    pub fn read(file: &str) -> Option<Self> {
        let mut ends = (0..=Self::HEAD.min(file.len())).rev();
        let head = ends.find_map(|end| file.get(..end))?;
        let line = |prefix| {
            let rest = head.lines().find_map(|line| line.strip_prefix(prefix));
            rest.map(str::trim_end)
        };
        let stamp = line(STAMP)?;
        let (format, fingerprint) = stamp.split_once(", fingerprint ").unwrap_or((stamp, ""));
        let kinds = |kinds: &str| kinds.split(',').filter_map(FaultKind::from_name).collect();
        Some(Self {
            format: Text::of(format),
            fingerprint: Text::of(fingerprint),
            constants: Text::of(line(CONSTANTS).unwrap_or_default()),
            faults: line(MORE_FAULTS).map(kinds),
            extra_states: line(MORE_STATES).and_then(|extra| extra.parse().ok()),
        })
    }

    /// Whether this release can read the file.
    pub fn has_known_format(&self) -> bool {
        ["1", Self::FORMAT].contains(&&*self.format)
    }

    /// Whether the file's words are [text](Spec::read_text), and not lists of names.
    pub fn has_text(&self, spec: &Spec<H>) -> bool {
        *self.format != *"1" && spec.alphabet != Alphabet::Names
    }

    /// Whether the file was written for `spec`, leaving aside the values of named constants, which
    /// the derive cannot know.
    pub fn has_fingerprint_of(&self, spec: &Spec<H>) -> bool {
        self.has_known_format() && *self.fingerprint == *Self::of(spec).fingerprint
    }

    /// Whether the file was written for `spec`.
    pub fn is_for(&self, spec: &Spec<H>) -> bool {
        self.has_fingerprint_of(spec) && *self.constants == *spec.constants_stamp()
    }

    /// `settings`, strengthened to the guarantee that the file claims.
    pub fn strengthen(&self, settings: Settings) -> Settings {
        let declared = settings.faults.unwrap_or_default();
        let more = self.faults.into_iter().flat_map(FaultKinds::iter);
        Settings {
            faults: Some(declared.iter().chain(more).collect()),
            extra_states: settings.extra_states.max(self.extra_states),
            ..settings
        }
    }
}

impl<H: Heap> Display for Stamp<H> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            "{STAMP}{}, fingerprint {}",
            self.format, self.fingerprint
        )?;
        if !self.constants.is_empty() {
            writeln!(f, "{CONSTANTS}{}", self.constants)?;
        }
        if let Some(kinds) = self.faults {
            let names = from_fn(|f| kinds.iter().try_for_each(|kind| write!(f, ",{kind}")));
            writeln!(
                f,
                "{MORE_FAULTS}{}",
                Text::<H>::of(names).trim_start_matches(',')
            )?;
        }
        match self.extra_states {
            Some(extra) => writeln!(f, "{MORE_STATES}{extra}"),
            None => Ok(()),
        }
    }
}

impl<H: Heap> Spec<H> {
    /// The values of the named constants, in the order of their names. It is empty without any.
    pub fn constants_stamp(&self) -> Text<H> {
        let mut constants: List<H, _> = self.variables.named_constants().collect();
        constants.sort_unstable_by(|a, b| str::cmp(&a.text, &b.text));
        let values = from_fn(|f| constants.iter().try_for_each(|c| write!(f, " {}", c.value)));
        Text::of(Text::<H>::of(values).trim_start())
    }
}
