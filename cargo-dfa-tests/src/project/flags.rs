//! The flags that are passed on to cargo.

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

impl CargoFlags {
    /// Whether any flag chooses packages or features.
    pub(crate) fn selects(&self) -> bool {
        let lists = [&self.package, &self.exclude, &self.features];
        lists.iter().any(|list| !list.is_empty())
            || self.manifest_path.is_some()
            || self.workspace
            || self.all_features
            || self.no_default_features
    }
}
