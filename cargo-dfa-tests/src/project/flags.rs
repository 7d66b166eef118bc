//! The flags that are passed on to cargo.

use std::ffi::{OsStr, OsString};
use std::path::PathBuf;

use clap::Args;

// The flags that cargo has too.
#[derive(Debug, Args)]
pub(crate) struct CargoFlags {
    /// Package to process
    #[arg(short, long, global = true, value_name = "SPEC")]
    pub(crate) package: Vec<String>,
    /// Process all packages in the workspace
    #[arg(long, global = true, alias = "all")]
    pub(crate) workspace: bool,
    /// Package to leave out
    #[arg(long, global = true, value_name = "SPEC")]
    pub(crate) exclude: Vec<String>,
    /// Path to Cargo.toml
    #[arg(long, global = true, value_name = "PATH")]
    pub(crate) manifest_path: Option<PathBuf>,
    /// Features to activate, separated by spaces or commas
    #[arg(short = 'F', long, global = true)]
    pub(crate) features: Vec<String>,
    /// Activate all available features
    #[arg(long, global = true)]
    pub(crate) all_features: bool,
    /// Do not activate the `default` feature
    #[arg(long, global = true)]
    pub(crate) no_default_features: bool,
    #[command(flatten)]
    pub(crate) targets: TargetFlags,
    /// Build for this platform
    #[arg(long, global = true, value_name = "TRIPLE")]
    pub(crate) target: Vec<String>,
    /// Build with the `release` profile
    #[arg(short, long, global = true, conflicts_with = "profile")]
    pub(crate) release: bool,
    /// Build with this profile
    #[arg(long, global = true, value_name = "NAME")]
    pub(crate) profile: Option<String>,
    /// Folder for what cargo builds
    #[arg(long, global = true, value_name = "PATH")]
    pub(crate) target_dir: Option<PathBuf>,
    /// Override a value of cargo's configuration
    #[arg(long, global = true, value_name = "KEY=VALUE|PATH")]
    pub(crate) config: Vec<String>,
    /// Assert that Cargo.lock stays unchanged
    #[arg(long, global = true)]
    pub(crate) locked: bool,
    /// Run without the network
    #[arg(long, global = true)]
    pub(crate) offline: bool,
    /// Both --locked and --offline
    #[arg(long, global = true)]
    pub(crate) frozen: bool,
}

// Cargo's target selection.
#[derive(Debug, Args)]
pub(crate) struct TargetFlags {
    /// Look only in the library
    #[arg(long, global = true)]
    lib: bool,
    /// Look only in this binary
    #[arg(long, global = true, value_name = "NAME")]
    bin: Vec<String>,
    /// Look in all binaries
    #[arg(long, global = true)]
    bins: bool,
    /// Look only in this example
    #[arg(long, global = true, value_name = "NAME")]
    example: Vec<String>,
    /// Look in all examples
    #[arg(long, global = true)]
    examples: bool,
    /// Look only in this integration test
    #[arg(long, global = true, value_name = "NAME")]
    test: Vec<String>,
    /// Look in all targets that have `test = true`
    #[arg(long, global = true)]
    tests: bool,
    /// Look only in this benchmark
    #[arg(long, global = true, value_name = "NAME")]
    bench: Vec<String>,
    /// Look in all targets that have `bench = true`
    #[arg(long, global = true)]
    benches: bool,
    /// Look in all targets
    #[arg(long, global = true)]
    all_targets: bool,
}

impl CargoFlags {
    /// Whether any flag chooses what is built, or how.
    pub(crate) fn selects(&self) -> bool {
        let groups = [self.package_args(), self.targets.args(), self.build_args()];
        groups.iter().any(|args| !args.is_empty())
            || !self.features.is_empty()
            || !self.config.is_empty()
            || self.manifest_path.is_some()
    }

    /// The arguments that every cargo command takes.
    pub(super) fn common_args(&self) -> Vec<OsString> {
        let mut args = switches([
            ("--locked", self.locked),
            ("--offline", self.offline),
            ("--frozen", self.frozen),
        ]);
        args.extend(valued("--manifest-path", &self.manifest_path));
        args.extend(valued("--config", &self.config));
        args
    }

    /// The arguments that choose packages.
    pub(super) fn package_args(&self) -> Vec<OsString> {
        let mut args = switches([("--workspace", self.workspace)]);
        args.extend(valued("--package", &self.package));
        args.extend(valued("--exclude", &self.exclude));
        args
    }

    /// The arguments that say how to build, and that mean the same for any package.
    pub(super) fn build_args(&self) -> Vec<OsString> {
        let mut args = switches([
            ("--all-features", self.all_features),
            ("--no-default-features", self.no_default_features),
            ("--release", self.release),
        ]);
        args.extend(valued("--target", &self.target));
        args.extend(valued("--profile", &self.profile));
        args.extend(valued("--target-dir", &self.target_dir));
        args
    }
}

impl TargetFlags {
    /// The arguments for cargo. There are none unless the user chose targets.
    pub(super) fn args(&self) -> Vec<OsString> {
        let mut args = switches([
            ("--lib", self.lib),
            ("--bins", self.bins),
            ("--examples", self.examples),
            ("--tests", self.tests),
            ("--benches", self.benches),
            ("--all-targets", self.all_targets),
        ]);
        args.extend(valued("--bin", &self.bin));
        args.extend(valued("--example", &self.example));
        args.extend(valued("--test", &self.test));
        args.extend(valued("--bench", &self.bench));
        args
    }
}

fn switches<const N: usize>(flags: [(&str, bool); N]) -> Vec<OsString> {
    let given = flags.into_iter().filter(|&(_, is_given)| is_given);
    given.map(|(flag, _)| flag.into()).collect()
}

/// `flag=value` for each value.
pub(super) fn valued(
    flag: &str,
    values: impl IntoIterator<Item = impl AsRef<OsStr>>,
) -> impl Iterator<Item = OsString> {
    values.into_iter().map(move |value| {
        let mut arg = OsString::from(format!("{flag}="));
        arg.push(value);
        arg
    })
}
