//! Whether the generated file is up to date.

use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::PathBuf;

use dfa_faults_model::{Spec, Stamp};

use crate::model::Std;

/// The path of the file within its package.
pub(super) fn path(spec: &Spec<Std>) -> String {
    format!("tests/dfa/{}.rs", spec.stem)
}

pub(super) enum Freshness {
    Fresh(Stamp<Std>),
    /// The file is there, but holds no tests for this machine. The text says what to do.
    Unusable(String),
    /// The file cannot be read. The text says what to do.
    Missing(String),
}

pub(super) fn freshness(spec: &Spec<Std>) -> Freshness {
    let (name, path) = (&spec.name, path(spec));
    let package = PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
    let mut head = Vec::new();
    if let Err(error) = File::open(package.join(&path))
        .and_then(|file| file.take(Stamp::<Std>::HEAD as u64).read_to_end(&mut head))
    {
        return Freshness::Missing(match error.kind() {
            ErrorKind::NotFound => {
                format!("the tests of `{name}` are missing; run `cargo dfa-tests` to write {path}")
            }
            _ => format!("cannot read {path} ({error}); put that right and run `cargo dfa-tests`"),
        });
    }
    Freshness::Unusable(match Stamp::<Std>::read(&String::from_utf8_lossy(&head)) {
        Some(stamp) if stamp.has_fingerprint_of(spec) => return Freshness::Fresh(stamp),
        Some(stamp) if stamp.has_known_format() => {
            format!(
                "{path} is stale: `{name}` has changed since it was written; run `cargo dfa-tests`"
            )
        }
        Some(stamp) => format!(
            "{path} has format {}, but dfa-faults {} reads format {}; update dfa-faults, or run `cargo dfa-tests`",
            stamp.format,
            env!("CARGO_PKG_VERSION"),
            Stamp::<Std>::FORMAT,
        ),
        None => format!(
            "{path} does not hold the tests of `{name}`; move it, or give the enum another `name`, and run `cargo dfa-tests`"
        ),
    })
}
