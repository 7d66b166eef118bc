//! Whether the generated file is up to date.

use std::fs::File;
use std::io::{ErrorKind, Read};

use dfa_faults_model::{Spec, Stamp};

use crate::model::{Std, package, path};

pub(super) enum Freshness {
    Fresh(Stamp<Std>),
    /// The file is there, but holds no tests for this machine. The text says what to do.
    Unusable(String),
    /// The file cannot be read. The text says what to do.
    Missing(String),
}

pub(super) fn freshness(spec: &Spec<Std>) -> Freshness {
    let (name, path) = (&spec.name, path(&spec.stem));
    let mut head = Vec::new();
    if let Err(error) = File::open(package().join(&path))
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
            let from = spec.source.as_ref().and_then(|source| source.path.as_ref());
            let from = from.map_or(String::new(), |from| {
                format!(" or its specification in {from}")
            });
            format!(
                "{path} is stale: `{name}`{from} has changed since it was written; run `cargo dfa-tests`"
            )
        }
        Some(stamp) => format!(
            "{path} has format {}, but dfa-faults {} reads formats up to {}; update dfa-faults, or run `cargo dfa-tests`",
            stamp.format,
            env!("CARGO_PKG_VERSION"),
            Stamp::<Std>::FORMAT,
        ),
        None => format!(
            "{path} does not hold the tests of `{name}`; move it, or give the enum another `name`, and run `cargo dfa-tests`"
        ),
    })
}
