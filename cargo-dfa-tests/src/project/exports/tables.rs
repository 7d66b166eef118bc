//! Builds the tables of the machines that have `regex` or `from`, and has the derive read them.

use std::collections::HashMap;
use std::path::PathBuf;
use std::{fs, io};

use cargo_metadata::Package;
use dfa_faults_core::Std;
use dfa_faults_model::record::Mode;
use dfa_faults_model::source::{Source, stored_table};

use super::Export;
use crate::error::{Error, Exit, Result};
use crate::formats::stored::{self, Stored};
use crate::named::Spec;
use crate::project::paths::{folder, root, shown};
use crate::project::sources::{Scan, enums};
use crate::project::targets;
use crate::project::workspace::Workspace;
use crate::text::printable;

impl Workspace<'_> {
    /// Builds the tests with the derive in this mode, and returns each machine once.
    ///
    /// A machine whose table is missing or out of date takes a second build, with the right one.
    pub(crate) fn exports(&self, mode: Mode) -> Result<Vec<Export<'_>>> {
        let mut exports = match self.build_exports(mode) {
            Err(error) if error.exit() == Exit::Failure && self.has_stored_diagram() => {
                let message = "without the tables in tests/dfa, which may name what is gone";
                self.shell.status("Retrying", message);
                self.tables_folder()?;
                self.build_exports(mode)?
            }
            exports => exports?,
        };
        let mut tables = HashMap::new();
        for export in &exports {
            if let Some((name, source)) = source(&export.spec) {
                tables.insert(name, self.table(export, source)?);
            }
        }
        let is_current = |export: &Export| {
            source(&export.spec).is_none_or(|(name, source)| {
                tables
                    .get(&name)
                    .is_some_and(|stored| source.table.as_deref() == Some(&stored.table))
            })
        };
        if !exports.iter().all(is_current) {
            // A new value of the variable is what makes cargo build again.
            let folder = self.tables_folder()?;
            for Export { spec, package, .. } in &exports {
                let Some((name, source)) = source(spec) else {
                    continue;
                };
                // Before Rust 1.88 the derive does not know its line, and looks for this name.
                let unplaced =
                    source.file_name(&spec.ident, &format!("{}/{}", package.name, spec.stem));
                for file in [&name, &unplaced.0] {
                    fs::write(folder.join(file), &tables[&name].table).map_err(unwritable)?;
                }
            }
            exports = self.build_exports(mode)?;
        }
        for export in &exports {
            let name = printable(&export.spec.name);
            if !is_current(export) {
                let message = "its specification changed during the build; run the command again";
                return Err(Error::failure(message).context(name));
            }
            if let Some((key, _)) = source(&export.spec) {
                tables[&key]
                    .check(&export.spec)
                    .map_err(|error| error.context(name))?;
            }
        }
        Ok(exports)
    }

    fn table(&self, Export { spec, package, .. }: &Export, source: &Source<Std>) -> Result<Stored> {
        let path = root(package).join(source.path.as_deref().unwrap_or_default());
        let (file, _) = self.place(spec);
        let enums = || enums(&self.scans(package), file.as_deref(), &spec.ident);
        let stored = Stored::new(spec, source, &shown(&path), enums, self.shell);
        stored.map_err(|error| error.context(printable(&spec.name)))
    }

    /// Makes an empty folder, from which all later builds take their tables.
    fn tables_folder(&self) -> Result<PathBuf> {
        let folder = tempfile::tempdir().map_err(unwritable)?;
        let path = folder.path().to_owned();
        self.tables.replace(Some(folder));
        Ok(path)
    }

    /// Whether some generated file has a table with names from the user's code in it.
    fn has_stored_diagram(&self) -> bool {
        let folders = self
            .packages
            .iter()
            .filter_map(|p| fs::read_dir(folder(p)).ok());
        let mut texts = folders
            .flatten()
            .filter_map(|entry| fs::read_to_string(entry.ok()?.path()).ok());
        texts.any(|text| stored::is_of_diagram(&stored_table::<Std>(&text)))
    }

    /// The source of `package`, and of the members of the workspace that it depends on.
    fn scans(&self, package: &Package) -> Vec<Scan> {
        let is_used = |other: &&Package| package.dependencies.iter().any(|d| d.name == *other.name);
        let members = self.packages.iter().chain(&self.unselected);
        let packages = members.filter(is_used).chain([package]);
        packages
            .map(|package| Scan::of_targets(package, targets::of(package)))
            .collect()
    }
}

/// The source of a machine that has one, and the name of the file for its table.
fn source(spec: &Spec) -> Option<(String, &Source<Std>)> {
    let source = spec.source.as_ref()?;
    Some((source.file_name(&spec.ident, &spec.at).0, source))
}

fn unwritable(error: io::Error) -> Error {
    Error::failure(error).context("cannot write a temporary file")
}
