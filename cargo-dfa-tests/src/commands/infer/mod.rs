//! `cargo dfa-tests infer`.

mod explore;
mod rules;

use dfa_faults_model::Driver;
use dfa_faults_model::record::Mode;

use self::explore::{Explorer, Stop};
use self::rules::Findings;
use super::cli::Cli;
use crate::error::{Error, Exit, Result};
use crate::project::find;
use crate::project::workspace::Workspace;
use crate::report::shell::{self, Shell};
use crate::text::{code, list, printable};

/// Prints the rules that the code behind an enum follows.
pub(super) fn run(name: &str, cli: &Cli, shell: &Shell) -> Result<Exit> {
    let workspace = Workspace::open(&cli.cargo, shell)?;
    let exports = workspace.exports(Mode::Serve(name))?;
    let export = find::find(&workspace, &exports, name)?;
    let spec = &*export.spec;
    let mut explorer = Explorer::new(spec, workspace.server(export, Mode::Serve(name))?);
    shell.status("Exploring", printable(&spec.name));
    let findings = explorer
        .explore()
        .and_then(|()| Findings::new(spec, &explorer).map_err(Stop::Conflict));
    let findings = match findings {
        Ok(findings) => findings,
        Err(Stop::Failure(error)) => return Err(error),
        Err(Stop::Hidden) => {
            let driver = if spec.driver == Driver::Run {
                "`run`"
            } else {
                "this `feed`"
            };
            return Err(Error::usage(format!(
                "{driver} hides the state of {}; `infer` needs `step`, or `feed` with `state`",
                code(name)
            )));
        }
        Err(Stop::Conflict(conflict)) => {
            shell.error(format!(
                "the code of {} is not a function of variant and input: {}",
                code(name),
                printable(&conflict)
            ));
            return Ok(Exit::Finding);
        }
    };
    shell::print(|out| out.write_all(findings.render(spec).as_bytes()))?;

    let is_unreached = |&state: &_| {
        explorer
            .reached
            .iter()
            .all(|reached| reached.state != state)
    };
    let unreached = spec.all_states().filter(is_unreached);
    let unreached: Vec<_> = unreached
        .map(|state| code(&spec.variant(state).name))
        .collect();
    if !unreached.is_empty() {
        shell.warn(format!(
            "no word tried reaches {}, so nothing is known of them",
            list(unreached, 10)
        ));
    }
    if findings.has_unprintable_outputs {
        shell.warn("outputs are left out where they have no `Debug` that reads as a pattern");
    }
    if spec.alphabet == dfa_faults_model::Alphabet::Chars {
        shell.note("beyond ASCII only the edges of ranges were tried; add more with `inputs('é')`");
    }
    shell.note("these rules record what the code does today, bugs included; review them");
    Ok(Exit::Fine)
}
