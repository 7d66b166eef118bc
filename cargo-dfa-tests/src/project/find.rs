//! Finds a machine by its name, or says where else it may be.

use super::exports::Export;
use super::paths::shown;
use super::sources::{self, Annotated};
use super::workspace::Workspace;
use crate::error::{Error, Result};
use crate::named::Spec;
use crate::text::{code, list, nearest};

/// The machine that a user means by `name`.
pub(crate) fn find<'e, 'w>(
    workspace: &Workspace,
    exports: &'e [Export<'w>],
    name: &str,
) -> Result<&'e Export<'w>> {
    let named = |is_it: &dyn Fn(&Spec) -> bool| {
        let found = exports.iter().filter(|export| is_it(&export.spec));
        found.collect::<Vec<_>>()
    };
    let mut found = named(&|spec| *spec.name == *name);
    if found.is_empty() {
        found = named(&|spec| *spec.ident == *name || *spec.stem == *name);
    }
    match found[..] {
        [export] => Ok(export),
        [] => Err(unknown(workspace, exports, name)),
        _ => {
            let place = |export: &&Export| {
                let (name, package) = (&export.spec.name, &export.package.name);
                format!("{} in package {}", code(name), code(package))
            };
            Err(Error::usage(format!(
                "{} could mean {}; choose with its `name`, or with `-p`",
                code(name),
                list(found.iter().map(place), 10)
            )))
        }
    }
}

fn unknown(workspace: &Workspace, exports: &[Export], name: &str) -> Error {
    let stem = sources::stem(name);
    let hints = hints(workspace, |found| found.has_stem(&stem));
    let names = exports.iter().map(|export| &*export.spec.name);
    let message = format!("no machine is called {}", code(name));
    match nearest(name, names.clone()) {
        _ if !hints.is_empty() => {
            Error::usage(format!("{message} in {}{hints}", selection(workspace)))
        }
        Some(nearest) => Error::usage(format!(
            "{message}; the nearest is {}, of {}",
            code(nearest),
            list(names.map(code), 10),
        )),
        None => no_machine(workspace),
    }
}

/// The error for packages that hold no machine.
pub(crate) fn no_machine(workspace: &Workspace) -> Error {
    Error::usage(format!(
        "no machine found in {}; put `#[derive(Dfa)]` on an enum{}",
        selection(workspace),
        hints(workspace, |_| true),
    ))
}

fn selection(workspace: &Workspace) -> String {
    list(
        workspace.packages.iter().map(|package| code(&package.name)),
        6,
    )
}

/// Further lines for an error, on where the source has a wanted enum that the build did not.
fn hints(workspace: &Workspace, is_wanted: impl Fn(&Annotated) -> bool) -> String {
    let wanted = |package| sources::annotated(package).into_iter().find(&is_wanted);
    let mut hints = String::new();
    let holders = workspace
        .unselected
        .iter()
        .filter(|package| wanted(package).is_some());
    let flags: Vec<_> = holders
        .map(|package| code(&format!("-p {}", package.name)))
        .collect();
    if !flags.is_empty() {
        hints += &format!(
            "\n  look in other packages with `--workspace`, or with {}",
            list(flags, 6)
        );
    }
    if let Some(found) = workspace.packages.iter().find_map(wanted) {
        hints += &format!(
            "\n  {} has an annotated enum that is not in the test build; if you mean that one, \
             turn on the features that it needs, and select its target",
            shown(&found.file).display()
        );
    }
    hints
}
