//! The packages that the flags select, and the cargo commands that test them.

use std::cell::RefCell;
use std::path::PathBuf;
use std::process::Command;

use cargo_metadata::{Package, Target};
use dfa_faults_model::record::{self, Mode};
use dfa_faults_model::source::TABLES;
use tempfile::TempDir;

use super::flags::{CargoFlags, valued};
use super::{cargo, packages, targets};
use crate::error::Result;
use crate::report::shell::Shell;

pub(crate) struct Workspace<'a> {
    pub(super) flags: &'a CargoFlags,
    pub(super) shell: &'a Shell,
    pub(super) root: PathBuf,
    /// The packages that the flags select.
    pub(crate) packages: Vec<Package>,
    /// The other members of the workspace.
    pub(super) unselected: Vec<Package>,
    /// Holds the tables of `regex` and `from`, once there are any.
    pub(super) tables: RefCell<Option<TempDir>>,
}

impl<'a> Workspace<'a> {
    pub(crate) fn open(flags: &'a CargoFlags, shell: &'a Shell) -> Result<Self> {
        let metadata = cargo::metadata(flags, "--no-deps")?;
        let (packages, unselected) = packages::select(&metadata, flags)?;
        Ok(Self {
            flags,
            shell,
            root: metadata.workspace_root.into(),
            packages,
            unselected,
            tables: RefCell::default(),
        })
    }

    /// `cargo test` for the selected packages, with the derive in this mode.
    pub(super) fn test(&self, mode: Mode) -> Command {
        let mut command = self.bare_test(mode);
        command.args(self.flags.package_args());
        command.args(valued("--features", &self.flags.features));
        command
    }

    /// The same for one target. Cargo would take `--lib` to mean that of every selected package.
    pub(super) fn test_one(&self, package: &Package, target: &Target, mode: Mode) -> Command {
        let mut command = self.bare_test(mode);
        command.arg(format!("--package={}", package.id));
        command.args(targets::args(target));
        let lists = self.flags.features.iter();
        let features = lists.flat_map(|list| list.split([' ', ',']));
        let own = features.filter(|feature| has_feature(package, feature));
        command.args(valued("--features", own));
        command
    }

    fn bare_test(&self, mode: Mode) -> Command {
        let mut command = cargo::command("test", self.flags);
        command
            .env(record::VARIABLE, mode.value().to_string())
            .args(self.flags.build_args());
        match &*self.tables.borrow() {
            Some(folder) => command.env(TABLES, folder.path()),
            None => command.env_remove(TABLES),
        };
        command
    }
}

/// Whether cargo takes this value of `--features` for the package alone.
fn has_feature(package: &Package, feature: &str) -> bool {
    let Some((owner, _)) = feature.split_once('/') else {
        return package.features.contains_key(feature);
    };
    let owner = owner.trim_end_matches('?');
    let mut dependencies = package.dependencies.iter();
    *package.name == owner
        || dependencies.any(|other| other.rename.as_ref().unwrap_or(&other.name) == owner)
}
