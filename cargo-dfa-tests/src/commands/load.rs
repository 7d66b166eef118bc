//! Finds the machine that an argument names: an annotated enum, or a file.

use std::path::Path;

use dfa_faults_model::record::Mode;

use super::cli::Cli;
use crate::error::{Error, Result};
use crate::formats::record;
use crate::formats::specification;
use crate::named::{NamedMachine, Origin};
use crate::project::exports::Export;
use crate::project::find::find;
use crate::project::variants;
use crate::project::workspace::Workspace;
use crate::report::shell::Shell;

/// Loads the `MACHINE` of the command line, and lets the flags override its options.
pub(super) fn machine(machine: &Path, cli: &Cli, shell: &Shell) -> Result<NamedMachine> {
    let mut named = match enum_name(machine) {
        Some(name) if cli.initial.is_some() => {
            return Err(Error::usage(format!(
                "`--initial` is for DOT files and diagrams; mark a variant of `{name}` with `#[dfa(initial)]`"
            )));
        }
        Some(name) => {
            cli.selection().check(None)?;
            of_enum(name, cli, shell)?
        }
        None if cli.cargo.selects() => {
            return Err(Error::usage(format!(
                "packages, features and targets are for enums, and {} is a file; leave those options out",
                machine.display()
            )));
        }
        None => specification::machine(machine, cli.selection(), shell)?,
    };
    cli.suite.apply(&mut named.options);
    Ok(named)
}

/// Loads the two machines of `diff`. Each takes those options that are for its kind.
pub(super) fn pair(machines: [&Path; 2], cli: &Cli, shell: &Shell) -> Result<[NamedMachine; 2]> {
    let notation = |path: &Path| {
        enum_name(path)
            .is_none()
            .then(|| specification::notation(path))
    };
    let notations = machines.map(notation);
    if notations[0] == notations[1] {
        return Ok([
            machine(machines[0], cli, shell)?,
            machine(machines[1], cli, shell)?,
        ]);
    }
    let selection = cli.selection();
    selection
        .without_those_for(notations[0])
        .check(notations[1])?;
    let load = |path: &Path| match enum_name(path) {
        Some(name) => of_enum(name, cli, shell),
        None => specification::machine(path, selection.only_for(notation(path)), shell),
    };
    Ok([load(machines[0])?, load(machines[1])?])
}

/// The argument, unless it is a path.
fn enum_name(machine: &Path) -> Option<&str> {
    let is_path = |name: &str| name.contains(['.', '/', '\\']) || name == "-";
    machine.to_str().filter(|name| !is_path(name))
}

/// The machine of the enum called `name`, with the options of its attributes.
fn of_enum(name: &str, cli: &Cli, shell: &Shell) -> Result<NamedMachine> {
    let workspace = Workspace::open(&cli.cargo, shell)?;
    let exports = workspace.exports(Mode::Export)?;
    of_export(find(&workspace, &exports, name)?)
}

/// The machine of an enum that a build has turned up.
pub(super) fn of_export(export: &Export) -> Result<NamedMachine> {
    let mut named = record::machine(&export.spec)?;
    if let Origin::Enum { unnamed, .. } = &mut named.origin {
        *unnamed = variants::unnamed(export);
    }
    Ok(named)
}
