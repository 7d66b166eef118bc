//! A look at source files, for enums that a build leaves out.
//!
//! Features, platforms and macros can all hide an enum from one build. Nothing here finds a
//! machine: it only decides whether to build more, and whether a file is surely an orphan.
//!
//! Every machine has a `dfa` attribute. So a scan follows `mod`, `#[path]` and `include!` under
//! every `cfg` at once, and notes each such attribute. Where it cannot follow, or where a macro
//! handles the attribute, it records a [`Doubt`] and does not guess.

mod attributes;
mod enums;
mod findings;
mod reader;

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use cargo_metadata::{Package, Target};
use regex_automata::meta::Regex;

use super::paths::root;
use super::targets;
use crate::formats::generated::FOLDER;
pub(super) use attributes::stem;
pub(super) use enums::enums;
pub(super) use findings::{Annotated, Doubt, Macros, Scan};
use findings::{Module, Visit};
use reader::Reader;

impl Scan {
    /// Reads the modules of some targets.
    pub(super) fn of_targets<'t>(
        package: &Package,
        targets: impl IntoIterator<Item = &'t Target>,
    ) -> Self {
        let mut scan = Self::default();
        let module = |target: &Target| Module::at(target.src_path.clone().into(), true);
        scan.pending.extend(targets.into_iter().map(module));
        scan.read_pending(root(package), |_| true);
        scan
    }

    /// Reads the modules of all targets, and then every other Rust file in the package's folder,
    /// of which a macro might make a module.
    pub(super) fn of_package(package: &Package) -> Self {
        let mut scan = Self::of_targets(package, targets::of(package));
        let mut build_scripts = package.targets.iter().filter(|it| it.is_custom_build());
        if let Some(script) = build_scripts.next() {
            scan.add_doubt(script.src_path.as_ref(), "may write source");
        }
        scan.add_folder(root(package), root(package));
        scan.read_pending(root(package), |_| true);
        scan
    }

    fn read_pending(&mut self, root: &Path, is_worth_reading: fn(&str) -> bool) {
        while let Some(module) = self.pending.pop() {
            let file = &module.file;
            let Some(real) = file.canonicalize().ok().filter(|real| real.is_file()) else {
                if module.is_certain {
                    self.add_doubt(file, "is part of the source, but is missing");
                }
                continue;
            };
            let beside = file.parent().unwrap_or(root);
            let visit = Visit {
                beside: beside.canonicalize().unwrap_or_default(),
                has_modules_beside: module.folder == beside,
                is_certain: module.is_certain,
            };
            if !self.seen.entry(real).or_default().insert(visit) {
                continue;
            }
            let text = fs::read_to_string(file).ok();
            if text.as_deref().is_some_and(|text| !is_worth_reading(text)) {
                continue;
            }
            match text.and_then(|text| text.parse().ok()) {
                Some(tokens) => {
                    let (scan, module) = (&mut *self, &module);
                    Reader { scan, module, root }.read(tokens);
                }
                None => self.add_doubt(file, "cannot be read as Rust"),
            }
        }
    }

    /// Queues the unread Rust files in a folder, but not other packages, build output or generated
    /// tests.
    fn add_folder(&mut self, root: &Path, folder: &Path) {
        let is_apart = |folder: &Path| {
            let is_hidden = |name: &std::ffi::OsStr| name.as_encoded_bytes().starts_with(b".");
            let marks = ["Cargo.toml", "CACHEDIR.TAG"];
            folder.file_name().is_some_and(is_hidden)
                || marks.iter().any(|mark| folder.join(mark).exists())
                || folder == root.join(FOLDER)
        };
        let (mut folders, mut seen) = (vec![folder.to_owned()], BTreeSet::new());
        while let Some(folder) = folders.pop() {
            let Ok(entries) = fs::read_dir(&folder) else {
                self.add_doubt(&folder, "cannot be read");
                continue;
            };
            let paths: BTreeSet<PathBuf> = entries.flatten().map(|entry| entry.path()).collect();
            for path in paths {
                if path.is_dir() {
                    if !is_apart(&path) && path.canonicalize().is_ok_and(|real| seen.insert(real)) {
                        folders.push(path);
                    }
                } else if path.extension() == Some("rs".as_ref()) && !self.contains(&path) {
                    self.pending.push(Module::at(path, false));
                }
            }
        }
    }
}

/// The annotated enums of a package, found quickly. Some outside its folder may be missed.
pub(super) fn annotated(package: &Package) -> Vec<Annotated> {
    skim(package, targets::of(package), root(package)).annotated
}

/// The macros that the library of a dependency defines.
pub(super) fn macros(package: &Package) -> Macros {
    let Some(library) = targets::library(package) else {
        return Macros::default();
    };
    let folder = library.src_path.parent().unwrap_or(&library.src_path);
    skim(package, vec![library], folder.as_ref()).macros
}

/// Reads only those files in a folder that show a sign of a machine, of a macro or of other source.
/// A dependency may have a hundred megabytes without any.
fn skim(package: &Package, targets: Vec<&Target>, folder: &Path) -> Scan {
    static SIGNS: LazyLock<Regex> = LazyLock::new(|| {
        let signs = r"dfa\s*[(/]|macro_rules|include\s*!|[\[,]\s*path\s*=|mod\s+#";
        Regex::new(signs).expect("the expression is valid")
    });
    let mut scan = Scan::default();
    let module = |target: &Target| Module::at(target.src_path.clone().into(), false);
    scan.pending.extend(targets.into_iter().map(module));
    scan.add_folder(root(package), folder);
    scan.read_pending(root(package), |text| SIGNS.is_match(text));
    scan
}
