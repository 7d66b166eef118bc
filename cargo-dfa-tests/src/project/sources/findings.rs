//! What a look at some source files finds.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// An item with a `dfa` attribute.
pub(crate) struct Annotated {
    pub(crate) file: PathBuf,
    /// The names that its generated file may have. There are none if a macro supplies the name.
    pub(super) stems: Vec<String>,
    /// Whether it, or a module around it, has an attribute that may be a macro and rename it.
    pub(crate) may_be_renamed: bool,
    /// Whether all its `dfa` attributes stand in a `cfg_attr`.
    pub(crate) is_conditional: bool,
}

impl Annotated {
    pub(crate) fn has_stem(&self, stem: &str) -> bool {
        let stem = stem.trim_end_matches('_').to_lowercase();
        self.stems.contains(&stem)
    }
}

/// Why a file could bring any machine into a build.
#[derive(Clone)]
pub(crate) struct Doubt {
    pub(crate) file: PathBuf,
    /// A predicate, such as "cannot be read".
    pub(crate) cause: &'static str,
}

/// A source file that is still to be read.
pub(super) struct Module {
    pub(super) file: PathBuf,
    /// Where the files of its own modules are.
    pub(super) folder: PathBuf,
    /// Whether the source says that the file is a part of it, and does not just mention it.
    pub(super) is_certain: bool,
}

impl Module {
    /// A file with its modules beside it: a crate's root, a `mod.rs`, or one given by its path.
    pub(super) fn at(file: PathBuf, is_certain: bool) -> Self {
        Self {
            folder: file.parent().unwrap_or(Path::new("")).into(),
            file,
            is_certain,
        }
    }

    /// The files that exist of the two that `mod name;` could mean.
    pub(super) fn called(name: &str, folder: &Path, is_certain: bool) -> Vec<Self> {
        let name = name.trim_start_matches("r#");
        let files = [format!("{name}.rs"), format!("{name}/mod.rs")].map(|file| folder.join(file));
        let module = |file: PathBuf| Self {
            file,
            folder: folder.join(name),
            is_certain,
        };
        let files = files.into_iter().filter(|file| file.is_file());
        files.map(module).collect()
    }
}

/// One way of reaching a file. It has other modules when it is reached through a link or by its path.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Visit {
    /// The real path of the folder in which the file was found.
    pub(super) beside: PathBuf,
    pub(super) has_modules_beside: bool,
    pub(super) is_certain: bool,
}

/// The macros of some files. They go by their last name alone, which errs on the safe side.
#[derive(Default)]
pub(crate) struct Macros {
    /// A file in which a macro or a string holds a `dfa` attribute.
    pub(super) template: Option<PathBuf>,
    /// The macros that each one calls. Under the empty name are those that plain code calls.
    pub(super) calls: BTreeMap<String, BTreeSet<String>>,
    /// The macros that bring in source files wherever they are called, and where each is defined.
    pub(super) loaders: BTreeMap<String, PathBuf>,
}

impl Macros {
    /// Adds the macros that a dependency defines.
    pub(crate) fn import(&mut self, mut other: Self) {
        self.template = self.template.take().or(other.template);
        self.loaders.append(&mut other.loaders);
        other.calls.remove("");
        for (name, calls) in other.calls {
            self.calls.entry(name).or_default().extend(calls);
        }
    }

    /// A macro that may declare a machine under a name that the source does not show.
    pub(crate) fn doubt(&self) -> Option<Doubt> {
        let doubt = |file: &PathBuf, cause: &'static str| Doubt {
            file: file.clone(),
            cause,
        };
        if let Some(file) = &self.template {
            return Some(doubt(file, "has a macro that declares machines"));
        }
        let (mut pending, mut seen) = (vec![""], BTreeSet::new());
        while let Some(name) = pending.pop() {
            if let Some(file) = self.loaders.get(name) {
                return Some(doubt(file, "has a macro that brings in source files"));
            }
            let calls = self.calls.get(name).into_iter().flatten();
            pending.extend(calls.map(String::as_str).filter(|&call| seen.insert(call)));
        }
        None
    }
}

/// What the files that have been read hold.
#[derive(Default)]
pub(crate) struct Scan {
    pub(crate) annotated: Vec<Annotated>,
    pub(crate) macros: Macros,
    /// The first sign of source that could not be followed.
    pub(crate) doubt: Option<Doubt>,
    pub(super) pending: Vec<Module>,
    /// The real path of each file, and the ways in which it was reached.
    pub(super) seen: BTreeMap<PathBuf, BTreeSet<Visit>>,
}

impl Scan {
    pub(super) fn add_doubt(&mut self, file: &Path, cause: &'static str) {
        let file = file.into();
        self.doubt.get_or_insert(Doubt { file, cause });
    }

    /// The files that were read.
    pub(crate) fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.seen.keys()
    }

    /// Whether the source says that this file is a part of what was scanned.
    pub(crate) fn contains(&self, file: &Path) -> bool {
        let real = file.canonicalize().ok();
        let visits = real.and_then(|real| self.seen.get(&real));
        visits.is_some_and(|visits| visits.iter().any(|visit| visit.is_certain))
    }
}
