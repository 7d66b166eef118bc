//! Generated files that have lost their machine.

use std::fs;
use std::path::PathBuf;

use cargo_metadata::Package;

use super::paths::{folder, read, shown};
use super::sources;
use super::workspace::Export;
use crate::error::Result;
use crate::formats::generated;
use crate::report::shell::Shell;

/// The generated files of a package whose enum is surely gone.
pub(crate) fn find_orphans(
    package: &Package,
    exports: &[Export],
    shell: &Shell,
) -> Result<Vec<PathBuf>> {
    let entries = fs::read_dir(folder(package))
        .into_iter()
        .flatten()
        .flatten();
    let mut paths: Vec<_> = entries
        .map(|entry| entry.path())
        .filter(|path| path.is_file())
        .collect();
    paths.sort();
    let mut orphans = Vec::new();
    for path in paths {
        let name = path.file_name().and_then(|name| name.to_str());
        let Some(stem) = name.and_then(|name| name.strip_suffix(".rs")) else {
            continue;
        };
        // Where file names ignore case, `Door.rs` may be the file of `door`.
        let owns = |export: &Export| {
            export.package.id == package.id && export.record.stem == stem.to_lowercase()
        };
        if exports.iter().any(owns)
            || !read(&path)?.is_some_and(|text| generated::is_generated(&text))
        {
            continue;
        }
        match sources::might_declare(package, stem) {
            None => orphans.push(path),
            Some(source) => shell.warn(format!(
                "{} was skipped: its enum is not in this build, but {} may declare it under other features or on another platform",
                path.display(),
                shown(&source).display(),
            )),
        }
    }
    Ok(orphans)
}
