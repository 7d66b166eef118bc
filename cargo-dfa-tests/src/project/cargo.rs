//! Starts cargo.

use std::env;
use std::process::{Command, Output};

use cargo_metadata::{Metadata, MetadataCommand};

use super::flags::CargoFlags;
use crate::error::{Error, Result};

/// A cargo command with the flags that every one takes.
pub(super) fn command(subcommand: &str, flags: &CargoFlags) -> Command {
    let mut command = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    command.arg(subcommand).args(flags.common_args());
    command
}

pub(super) fn output(command: &mut Command) -> Result<Output> {
    command
        .output()
        .map_err(|error| Error::failure(error).context("cannot run cargo"))
}

/// What `cargo metadata` prints with this further argument.
pub(super) fn metadata(flags: &CargoFlags, arg: &str) -> Result<Metadata> {
    let output = output(command("metadata", flags).args([arg, "--format-version=1"]))?;
    if !output.status.success() {
        let cause = String::from_utf8_lossy(&output.stderr);
        return Err(Error::usage(cause.trim().trim_start_matches("error: ")));
    }
    MetadataCommand::parse(String::from_utf8_lossy(&output.stdout))
        .map_err(|error| Error::failure(error).context("cargo metadata"))
}
