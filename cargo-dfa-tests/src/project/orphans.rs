//! Generated files that have lost their machine.
//!
//! An orphan is deleted, so a file counts as one only if no build of its package could have its
//! machine: with any features, on any platform, through any macro. In doubt it is kept.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use cargo_metadata::{DependencyKind, Metadata, Package, PackageId};

use super::cargo;
use super::exports::Export;
use super::paths::{folder, read, root, shown};
use super::sources::{self, Annotated, Doubt, Scan};
use super::workspace::Workspace;
use crate::error::Result;
use crate::formats::generated;

/// The crate of the derive, which declares no machine of its own accord.
const OURS: &str = "dfa-faults";

/// The generated files whose enum is surely gone. Warns of the others that have no machine in
/// this build.
pub(crate) fn find_orphans(workspace: &Workspace, exports: &[Export]) -> Result<Vec<PathBuf>> {
    let mut orphans = Vec::new();
    for package in &workspace.packages {
        let files = unclaimed(package, exports)?;
        if files.is_empty() {
            continue;
        }
        let mut scan = Scan::of_package(package);
        let mut doubt: Option<Option<Doubt>> = None;
        for (stem, path) in files {
            let skip = |why: String| {
                let path = path.display();
                let head = format!("{path} was skipped: its enum is not in this build");
                workspace.shell.warn(format!("{head}, but {why}"));
            };
            if let Some(found) = scan.annotated.iter().find(|found| found.has_stem(&stem)) {
                skip(format!(
                    "{} may declare it under other features, in another target or on another platform",
                    shown(&found.file).display()
                ));
            } else if is_shared(&path, package, workspace) {
                skip("the file is behind a link, so it may be another package's".into());
            } else if let Some(Doubt { file, cause }) =
                doubt.get_or_insert_with(|| find_doubt(&mut scan, package, workspace, exports))
            {
                skip(format!(
                    "another build may have it, since {} {cause}; delete the file if the enum is gone",
                    shown(file).display()
                ));
            } else {
                orphans.push(path);
            }
        }
    }
    Ok(orphans)
}

/// The stem and the path of each generated file that has no machine among `exports`.
fn unclaimed(package: &Package, exports: &[Export]) -> Result<Vec<(String, PathBuf)>> {
    let entries = fs::read_dir(folder(package)).into_iter().flatten();
    let paths: BTreeSet<PathBuf> = entries.flatten().map(|entry| entry.path()).collect();
    let mut files = Vec::new();
    for path in paths.into_iter().filter(|path| path.is_file()) {
        let name = path.file_name().and_then(|name| name.to_str());
        // Where file names ignore case, `Door.rs` may be the file of `door`.
        let Some(stem) = name.and_then(|name| Some(name.strip_suffix(".rs")?.to_lowercase()))
        else {
            continue;
        };
        let owns = |export: &Export| export.package.id == package.id && *export.spec.stem == *stem;
        if !exports.iter().any(owns)
            && read(&path)?.is_some_and(|text| generated::is_generated(&text))
        {
            files.push((stem, path));
        }
    }
    Ok(files)
}

/// Whether a link leads from the package to the file's folder, or from another member to the file.
fn is_shared(path: &Path, package: &Package, workspace: &Workspace) -> bool {
    let real = |path: &Path| path.canonicalize().ok();
    let own = real(root(package)).map(|root| root.join(generated::FOLDER));
    let mut members = workspace.packages.iter().chain(&workspace.unselected);
    let name = path.file_name().unwrap_or_default();
    real(&folder(package)) != own
        || members.any(|it| it.id != package.id && real(&folder(it).join(name)) == real(path))
}

/// A way in which the package may get a machine whose name its source does not show.
fn find_doubt(
    scan: &mut Scan,
    package: &Package,
    workspace: &Workspace,
    exports: &[Export],
) -> Option<Doubt> {
    let mut renamed = scan.annotated.iter().filter(|found| found.may_be_renamed);
    let is_exported = |found: &Annotated| {
        let mut own = exports.iter().filter(|it| it.package.id == package.id);
        own.any(|export| found.has_stem(&export.spec.stem))
    };
    if let Some(found) = renamed.find(|found| !is_exported(found)) {
        return Some(Doubt {
            file: found.file.clone(),
            cause: "has a machine that an attribute may rename",
        });
    }
    let own = scan.doubt.clone().or_else(|| scan.macros.doubt());
    if own.is_some() || package.dependencies.iter().all(|it| it.name == OURS) {
        return own;
    }
    let Ok(metadata) = cargo::metadata(workspace.flags, "--all-features") else {
        return Some(Doubt {
            file: package.manifest_path.clone().into(),
            cause: "has dependencies whose macros cannot be read",
        });
    };
    for dependency in dependencies(&metadata, &package.id) {
        scan.macros.import(sources::macros(dependency));
    }
    scan.macros.doubt()
}

/// The packages whose macros the tests of this one can reach, on any platform.
fn dependencies<'m>(metadata: &'m Metadata, package: &PackageId) -> Vec<&'m Package> {
    let nodes = || metadata.resolve.iter().flat_map(|resolve| &resolve.nodes);
    let (mut pending, mut seen) = (vec![package], BTreeSet::new());
    while let Some(id) = pending.pop() {
        let is_in_reach = |kind: DependencyKind| {
            kind == DependencyKind::Normal || kind == DependencyKind::Development && id == package
        };
        let own = nodes().filter(|node| node.id == *id);
        for dependency in own.flat_map(|node| &node.deps) {
            if dependency.dep_kinds.iter().any(|it| is_in_reach(it.kind))
                && *metadata[&dependency.pkg].name != OURS
                && seen.insert(&dependency.pkg)
            {
                pending.push(&dependency.pkg);
            }
        }
    }
    seen.into_iter().map(|id| &metadata[id]).collect()
}
