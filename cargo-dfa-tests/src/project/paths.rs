//! Where a package keeps its generated files, and how to read one.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::{env, fs};

use cargo_metadata::Package;

use crate::error::{Error, Result};
use crate::formats::generated;

/// The folder of a package.
pub(super) fn root(package: &Package) -> &Path {
    let folder = package.manifest_path.parent();
    folder.map_or(Path::new(""), |folder| folder.as_std_path())
}

/// The folder of a package's generated files.
pub(crate) fn folder(package: &Package) -> PathBuf {
    shown(&root(package).join(generated::FOLDER))
}

/// The text of a file, unless there is none. A file that is not UTF-8 will not compile, and comes
/// back with a replacement that keeps it from parsing.
pub(crate) fn read(path: &Path) -> Result<Option<String>> {
    match fs::read(path).map(String::from_utf8) {
        Ok(Ok(text)) => Ok(Some(text)),
        Ok(Err(error)) => Ok(Some(
            String::from_utf8_lossy(error.as_bytes()).into_owned() + "\n\u{fffd}",
        )),
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            Ok(None)
        }
        Err(error) => Err(Error::failure(error).context(format!("cannot read {}", path.display()))),
    }
}

/// A path, relative to the current folder if it lies within that.
pub(crate) fn shown(path: &Path) -> PathBuf {
    let here = env::current_dir().unwrap_or_default();
    path.strip_prefix(here).unwrap_or(path).into()
}
