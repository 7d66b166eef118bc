//! Builds the tests, and reads the machines that the derives leave in their executables.

mod tables;

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use std::sync::Arc;

use cargo_metadata::{Message, Package, Target};
use dfa_faults_model::record::Mode;

use super::paths::shown;
use super::sources::{Annotated, Scan};
use super::workspace::Workspace;
use super::{cargo, targets};
use crate::error::{Error, Result};
use crate::formats::record::{self, Derived};
use crate::named::Spec;
use crate::report::shell::Verbosity;
use crate::text::code;

/// A machine, and where it was found.
pub(crate) struct Export<'w> {
    pub(crate) spec: Arc<Spec>,
    pub(crate) derived: Derived,
    pub(crate) package: &'w Package,
    pub(crate) target: Target,
    /// The test executable that holds it.
    pub(crate) executable: PathBuf,
    /// The features of the package in that build.
    pub(super) features: Vec<String>,
}

/// What cargo has built as tests.
#[derive(Default)]
struct Built<'w> {
    exports: Vec<Export<'w>>,
    targets: Vec<(&'w Package, Target)>,
}

impl Workspace<'_> {
    /// Builds the tests once, with the derive in this mode, and returns each machine once.
    fn build_exports(&self, mode: Mode) -> Result<Vec<Export<'_>>> {
        let chosen = self.flags.targets.args();
        let mut command = self.test(mode);
        command.args(&chosen).stderr(Stdio::inherit());
        command.args(chosen.is_empty().then_some("--tests"));
        let mut built = Built::default();
        if self.build(command, &mut built)?.is_some() {
            return Err(self.broken("the tests do not compile"));
        }
        if chosen.is_empty() {
            for package in &self.packages {
                self.build_skipped_targets(package, mode, &mut built)?;
            }
        }
        for package in &self.packages {
            self.check_harnesses(package, &built)?;
        }
        self.distinct(built.exports)
    }

    /// Cargo leaves out targets with `test = false`, such as examples, and often they cannot be
    /// built as tests. So one is built only if its source has an enum that has not turned up.
    fn build_skipped_targets<'w>(
        &'w self,
        package: &'w Package,
        mode: Mode,
        built: &mut Built<'w>,
    ) -> Result<()> {
        let without_harness = targets::without_harness(package);
        for target in targets::of(package) {
            if target.test || without_harness.contains(&target) {
                continue;
            }
            let unseen = self.unseen(package, target, built);
            if unseen.is_empty() {
                continue;
            }
            let Some(errors) = self.build(self.test_one(package, target, mode), built)? else {
                continue;
            };
            let lacks_features =
                !target.required_features.is_empty() && errors.contains("requires the features");
            // A module that is shared with a target that was built is that target's to test.
            let others = built.targets_of(package);
            let others = others.filter(|other| !without_harness.contains(other));
            if !lacks_features && let Some(found) = first_outside(unseen, package, others) {
                self.shell.relay(&errors);
                return Err(self.broken(&format!(
                    "{} has a machine in {}, and does not compile as a test",
                    targets::title(package, target),
                    shown(&found.file).display(),
                )));
            }
        }
        Ok(())
    }

    /// The annotated enums in the source of a target that no build has shown.
    fn unseen(&self, package: &Package, target: &Target, built: &Built) -> Vec<Annotated> {
        let is_seen = |found: &Annotated| {
            built.exports.iter().any(|export| {
                export.package.id == package.id
                    && found.has_stem(&export.spec.stem)
                    && self.place(&export.spec).0 == found.file.canonicalize().ok()
            })
        };
        let mut found = Scan::of_targets(package, [target]).annotated;
        found.retain(|found| !is_seen(found));
        found
    }

    /// The real path of an enum's file, and its line.
    fn place<'r>(&self, spec: &'r Spec) -> (Option<PathBuf>, &'r str) {
        let (file, line) = spec.at.rsplit_once(':').unwrap_or_default();
        (self.root.join(file).canonicalize().ok(), line)
    }

    /// Complains of an enum that is only in targets where no test can run.
    fn check_harnesses(&self, package: &Package, built: &Built) -> Result<()> {
        let without_harness = targets::without_harness(package);
        for &target in &without_harness {
            let was_built = built.targets_of(package).any(|other| other == target);
            if !was_built && !self.flags.targets.args().is_empty() {
                continue;
            }
            let others = targets::of(package).into_iter();
            let others = others.filter(|other| !without_harness.contains(other));
            let Some(found) = first_outside(self.unseen(package, target, built), package, others)
            else {
                continue;
            };
            let message = format!(
                "the tests of the machine in {} can never run, because {} has `harness = false`; \
                 remove that line from Cargo.toml, or declare the machine in an integration test",
                shown(&found.file).display(),
                targets::title(package, target),
            );
            if was_built || built.exports.is_empty() {
                return Err(Error::usage(message));
            }
            self.shell.warn(message);
        }
        Ok(())
    }

    /// Adds what `command` builds to `built`. If it fails, returns what it kept of cargo's errors.
    fn build<'w>(&'w self, mut command: Command, built: &mut Built<'w>) -> Result<Option<String>> {
        command.args(["--no-run", "--message-format=json-render-diagnostics"]);
        command.arg(format!("--color={}", self.shell.color()));
        match self.shell.verbosity() {
            Verbosity::Quiet => command.arg("--quiet"),
            Verbosity::Normal => &mut command,
            Verbosity::Verbose(times) => command.args((1..times).map(|_| "--verbose")),
        };
        let output = cargo::output(&mut command)?;
        if !output.status.success() {
            return Ok(Some(String::from_utf8_lossy(&output.stderr).into_owned()));
        }
        for message in Message::parse_stream(&*output.stdout).flatten() {
            let mut packages = self.packages.iter();
            if let Message::CompilerArtifact(artifact) = message
                && let Some(executable) = artifact.executable.filter(|_| artifact.profile.test)
                && let Some(package) = packages.find(|package| package.id == artifact.package_id)
            {
                built.targets.push((package, artifact.target.clone()));
                if targets::without_harness(package).contains(&&artifact.target) {
                    continue;
                }
                let bytes = fs::read(&executable).map_err(|error| {
                    Error::failure(error).context(format!("cannot read {executable}"))
                })?;
                let records =
                    record::find_all(&bytes).map_err(|error| error.context(&package.name))?;
                let exports = records.into_iter().map(|(spec, derived)| Export {
                    derived,
                    spec: Arc::new(spec),
                    package,
                    target: artifact.target.clone(),
                    executable: executable.clone().into(),
                    features: artifact.features.clone(),
                });
                built.exports.extend(exports);
            }
        }
        Ok(None)
    }

    /// The error after those of the compiler, with the flags that may get round them.
    fn broken(&self, what: &str) -> Error {
        let mut message = format!("{what}, so nothing was done; see the errors above");
        if self.flags.targets.args().is_empty() {
            message += "\n  if some target cannot be built as a test, choose the others, \
                        as with `--lib` or `--bin NAME`";
        }
        if self.flags.target.is_empty() {
            message += "\n  if cargo is set up to build for another platform, \
                        choose this one with `--target host-tuple`";
        }
        Error::failure(message)
    }

    /// An enum in a module that two targets share is one machine. Two enums cannot share a file.
    fn distinct<'w>(&self, mut exports: Vec<Export<'w>>) -> Result<Vec<Export<'w>>> {
        exports.sort_by_cached_key(|export| {
            let Export {
                spec,
                package,
                target,
                ..
            } = export;
            (
                package.name.to_string(),
                spec.stem.to_string(),
                !target.test,
                spec.at.to_string(),
                target.src_path.clone(),
            )
        });
        let share_a_file =
            |a: &Export, b: &Export| a.package.id == b.package.id && *a.spec.stem == *b.spec.stem;
        exports.dedup_by(|b, a| {
            let is_alike = a.spec.fingerprint() == b.spec.fingerprint();
            // A namesake that plain `cargo test` skips, as in an example, gives way.
            let gives_way = share_a_file(a, b) && a.target.test && !b.target.test;
            if gives_way && !is_alike {
                self.shell.warn(format!(
                    "{} at {} gets no tests, since the enum at {} has its file; give it another `name`",
                    code(&b.spec.name),
                    b.spec.at,
                    a.spec.at,
                ));
            }
            gives_way || share_a_file(a, b) && is_alike && self.place(&a.spec) == self.place(&b.spec)
        });
        match exports.array_windows().find(|[a, b]| share_a_file(a, b)) {
            None => Ok(exports),
            Some([a, b]) => Err(Error::usage(format!(
                "{} at {} and {} at {} would share tests/dfa/{}.rs; tell them apart with `#[dfa(name = \"...\")]`",
                code(&a.spec.name),
                a.spec.at,
                code(&b.spec.name),
                b.spec.at,
                a.spec.stem,
            ))),
        }
    }
}

impl Built<'_> {
    fn targets_of(&self, package: &Package) -> impl Iterator<Item = &Target> {
        let own = self.targets.iter();
        let own = own.filter(|(owner, _)| owner.id == package.id);
        own.map(|(_, target)| target)
    }
}

/// The first of some enums whose file is part of none of these targets.
fn first_outside<'t>(
    found: Vec<Annotated>,
    package: &Package,
    targets: impl Iterator<Item = &'t Target>,
) -> Option<Annotated> {
    if found.is_empty() {
        return None;
    }
    let scan = Scan::of_targets(package, targets);
    found.into_iter().find(|found| !scan.contains(&found.file))
}
