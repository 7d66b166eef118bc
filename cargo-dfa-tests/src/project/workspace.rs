//! Everything that runs cargo.

use std::path::PathBuf;
use std::process::{Command, Output, Stdio};
use std::{env, fs};

use cargo_metadata::{Message, Metadata, MetadataCommand, Package, Target};
use clap::ValueEnum;

use super::flags::CargoFlags;
use super::sources;
use crate::error::{Error, Result};
use crate::formats::record::Record;
use crate::report::shell::{Shell, Verbosity};
use crate::text::{code, list};

/// The variable that tells the derive what to emit.
const VARIABLE: &str = "DFA_FAULTS_EXPORT";
/// Its value when only records are wanted.
pub(crate) const EXPORT: &str = "1";

pub(crate) struct Workspace<'a> {
    flags: &'a CargoFlags,
    shell: &'a Shell,
    root: PathBuf,
    /// The packages that the flags select.
    pub(crate) packages: Vec<Package>,
    /// The other members of the workspace.
    pub(crate) unselected: Vec<Package>,
}

/// A machine, and where it was found.
pub(crate) struct Export<'w> {
    pub(crate) record: Record,
    pub(crate) package: &'w Package,
    pub(crate) target: Target,
}

impl<'a> Workspace<'a> {
    pub(crate) fn open(flags: &'a CargoFlags, shell: &'a Shell) -> Result<Self> {
        let mut command = cargo("metadata", flags);
        command.args(["--no-deps", "--format-version=1"]);
        let output = output(&mut command)?;
        if !output.status.success() {
            let cause = String::from_utf8_lossy(&output.stderr);
            return Err(Error::usage(cause.trim().trim_start_matches("error: ")));
        }
        let metadata = MetadataCommand::parse(String::from_utf8_lossy(&output.stdout));
        let metadata = metadata.map_err(|error| Error::failure(error).context("cargo metadata"))?;
        let packages = select(&metadata, flags)?;
        let members = metadata.workspace_packages().into_iter();
        let unselected =
            members.filter(|member| packages.iter().all(|package| package.id != member.id));
        let unselected = unselected.cloned().collect();
        Ok(Self {
            flags,
            shell,
            root: metadata.workspace_root.into(),
            packages,
            unselected,
        })
    }

    /// Builds the tests with the derive in this mode, and returns each machine once.
    pub(crate) fn exports(&self, mode: &str) -> Result<Vec<Export<'_>>> {
        let mut command = self.test(mode);
        command.arg("--tests").stderr(Stdio::inherit());
        let Some(mut exports) = self.build(command)? else {
            return Err(Error::failure(
                "the tests do not compile, so nothing was done; see the errors above",
            ));
        };
        // Cargo leaves out targets with `test = false`, often because they cannot be built as
        // tests. So one is tried only if it may hold an enum that has not turned up.
        for package in &self.packages {
            if package
                .targets
                .iter()
                .all(|target| target.test || target_flags(target).is_none())
            {
                continue;
            }
            let unseen = unseen(package, &exports);
            for target in package.targets.iter().filter(|target| !target.test) {
                let folder = target.src_path.parent().unwrap_or(&target.src_path);
                if let Some(flags) = target_flags(target)
                    && unseen.iter().any(|found| found.file.starts_with(folder))
                {
                    let mut command = self.test(mode);
                    command.args(flags);
                    exports.extend(self.build(command)?.into_iter().flatten());
                }
            }
        }
        self.distinct(exports)
    }

    fn test(&self, mode: &str) -> Command {
        let flags = self.flags;
        let mut command = cargo("test", self.flags);
        command.env(VARIABLE, mode);
        for (flag, values) in [
            ("--package", &flags.package),
            ("--exclude", &flags.exclude),
            ("--features", &flags.features),
        ] {
            command.args(values.iter().map(|value| format!("{flag}={value}")));
        }
        command.args(flags.workspace.then_some("--workspace"));
        command.args(flags.all_features.then_some("--all-features"));
        command.args(flags.no_default_features.then_some("--no-default-features"));
        command.args(self.shell.is_quiet().then_some("--quiet"));
        if let Verbosity::Verbose(times) = self.shell.verbosity() {
            command.args((1..times).map(|_| "--verbose"));
        }
        command.args(
            self.shell
                .color()
                .to_possible_value()
                .map(|color| format!("--color={}", color.get_name())),
        );
        command
    }

    /// The machines in what `command` builds, unless the build fails.
    fn build(&self, mut command: Command) -> Result<Option<Vec<Export<'_>>>> {
        let output =
            output(command.args(["--no-run", "--message-format=json-render-diagnostics"]))?;
        if !output.status.success() {
            return Ok(None);
        }
        let mut exports = Vec::new();
        for message in Message::parse_stream(&*output.stdout).flatten() {
            if let Message::CompilerArtifact(artifact) = message
                && let Some(executable) = artifact.executable.filter(|_| artifact.profile.test)
                && let Some(package) = self
                    .packages
                    .iter()
                    .find(|package| package.id == artifact.package_id)
            {
                let bytes = fs::read(&executable).map_err(|error| {
                    Error::failure(error).context(format!("cannot read {executable}"))
                })?;
                let records =
                    Record::find_all(&bytes).map_err(|error| error.context(&package.name))?;
                exports.extend(records.into_iter().map(|record| Export {
                    record,
                    package,
                    target: artifact.target.clone(),
                }));
            }
        }
        Ok(Some(exports))
    }

    /// An enum in a module that two targets share is one machine. Two enums cannot share a file.
    fn distinct<'w>(&self, mut exports: Vec<Export<'w>>) -> Result<Vec<Export<'w>>> {
        exports.sort_by_cached_key(|export| {
            let Export {
                record,
                package,
                target,
            } = export;
            (
                package.name.to_string(),
                record.stem.clone(),
                !target.test,
                record.location.clone(),
                target.src_path.clone(),
            )
        });
        let identity = |record: &Record| {
            let (file, line) = record.location.rsplit_once(':').unwrap_or_default();
            (
                self.root.join(file).canonicalize().ok(),
                line.to_owned(),
                record.fingerprint.clone(),
            )
        };
        let share_a_file =
            |a: &Export, b: &Export| a.package.id == b.package.id && a.record.stem == b.record.stem;
        exports.dedup_by(|b, a| share_a_file(a, b) && identity(&a.record) == identity(&b.record));
        match exports.array_windows().find(|[a, b]| share_a_file(a, b)) {
            None => Ok(exports),
            Some([a, b]) => Err(Error::usage(format!(
                "{} at {} and {} at {} would share tests/dfa/{}.rs; tell them apart with `#[dfa(name = \"...\")]`",
                code(&a.record.name),
                a.record.location,
                code(&b.record.name),
                b.record.location,
                a.record.stem,
            ))),
        }
    }

    /// Runs the one test of a machine that was built in this mode, and returns what it prints.
    pub(crate) fn run(&self, export: &Export, mode: &str) -> Result<String> {
        let mut command = self.test(mode);
        command.args(
            target_flags(&export.target).unwrap_or_else(|| vec!["--test", &export.target.name]),
        );
        command.args([
            "--",
            "--nocapture",
            &format!("dfa_tests_{}::export", export.record.stem),
        ]);
        self.shell
            .status("Exploring", crate::text::printable(&export.record.name));
        let output = output(&mut command)?;
        if !output.status.success() {
            let cause = String::from_utf8_lossy(&output.stderr);
            return Err(Error::failure(format!(
                "the code could not be run:\n{}",
                cause.trim_end()
            )));
        }
        Ok(String::from_utf8_lossy(&output.stdout).into_owned())
    }
}

/// The annotated enums in a package's source that are not among `exports`.
fn unseen(package: &Package, exports: &[Export]) -> Vec<sources::Annotated> {
    let is_exported = |stem: &str| {
        exports.iter().any(|export| {
            export.package.id == package.id && export.record.stem.trim_end_matches('_') == stem
        })
    };
    let mut found = sources::annotated(package);
    found.retain(|found| !found.stem.as_deref().is_some_and(is_exported));
    found
}

/// The flags that make `cargo test` build a library, binary or example.
pub(crate) fn target_flags(target: &Target) -> Option<Vec<&str>> {
    match () {
        () if target.is_test() || target.is_bench() || target.is_custom_build() => None,
        () if target.is_bin() => Some(vec!["--bin", &target.name]),
        () if target.is_example() => Some(vec!["--example", &target.name]),
        () => Some(vec!["--lib"]),
    }
}

fn select(metadata: &Metadata, flags: &CargoFlags) -> Result<Vec<Package>> {
    let members = metadata.workspace_packages();
    let is_meant = |spec: &String, package: &Package| {
        let name = spec.split_once('@').map_or(&**spec, |(name, _)| name);
        *spec == package.id.repr
            || glob::Pattern::new(name).is_ok_and(|name| name.matches(&package.name))
    };
    let is_unknown = |spec: &&String| !members.iter().any(|package| is_meant(spec, package));
    if let Some(spec) = flags.package.iter().find(is_unknown) {
        let names = list(members.iter().map(|package| code(&package.name)), 10);
        return Err(Error::usage(format!(
            "the workspace has no package {}; it has {names}",
            code(spec)
        )));
    }
    if !flags.exclude.is_empty() && !flags.workspace {
        return Err(Error::usage("`--exclude` needs `--workspace`"));
    }
    let is_selected = |package: &&Package| match () {
        () if flags.workspace => !flags.exclude.iter().any(|spec| is_meant(spec, package)),
        () if flags.package.is_empty() => metadata.workspace_default_members.contains(&package.id),
        () => flags.package.iter().any(|spec| is_meant(spec, package)),
    };
    let packages: Vec<_> = members
        .iter()
        .copied()
        .filter(is_selected)
        .cloned()
        .collect();
    if packages.is_empty() {
        return Err(Error::usage("no package is selected; exclude fewer"));
    }
    Ok(packages)
}

/// A cargo command with the flags that every one takes.
fn cargo(subcommand: &str, flags: &CargoFlags) -> Command {
    let mut command = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    command.arg(subcommand);
    if let Some(path) = &flags.manifest_path {
        command.arg("--manifest-path").arg(path);
    }
    command.args(flags.locked.then_some("--locked"));
    command.args(flags.offline.then_some("--offline"));
    command.args(flags.frozen.then_some("--frozen"));
    command
}

fn output(command: &mut Command) -> Result<Output> {
    command
        .output()
        .map_err(|error| Error::failure(error).context("cannot run cargo"))
}
