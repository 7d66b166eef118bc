//! `cargo dfa-tests infer`.

mod cross_checks;
mod explore;
mod hidden;
mod known;
mod observed;
mod rules;

use dfa_faults_model::query::Detail;
use dfa_faults_model::record::Mode;
use dfa_faults_model::{Alphabet, Driver};

use self::explore::{Explorer, Stop};
use self::rules::Findings;
use super::cli::{Cli, Format};
use super::graph;
use crate::error::{Exit, Result};
use crate::formats::pictures::table;
use crate::project::server::{Outcome, Query, Server};
use crate::project::workspace::Workspace;
use crate::project::{find, form};
use crate::report::shell::{self, Shell};
use crate::text::{code, list, printable};

/// Prints the rules that the code behind an enum follows.
pub(super) fn run(name: &str, cli: &Cli, shell: &Shell) -> Result<Exit> {
    let workspace = Workspace::open(&cli.cargo, shell)?;
    let exports = workspace.exports(Mode::Serve(name))?;
    let export = find::find(&workspace, &exports, name)?;
    let spec = &*export.spec;
    let mut server = workspace.server(export, Mode::Serve(name))?;
    shell.status("Exploring", printable(&spec.name));
    let (observed, complaint) = if spec.driver != Driver::Run && shows_state(&mut server)? {
        let observed = match Explorer::new(spec, server).explore() {
            Ok(observed) => Ok(observed),
            Err(Stop::Conflict(conflict)) => Err(conflict),
            Err(Stop::Failure(error)) => return Err(error),
        };
        (observed, "is not a function of variant and input")
    } else {
        let effort = cli.suite.effort.unwrap_or_default();
        (
            hidden::learn(spec, server, effort, shell)?,
            "follows no table",
        )
    };
    let is_picture = !matches!(cli.format, None | Some(Format::Text));
    let with_rules = observed.and_then(|observed| {
        let findings = (!is_picture).then(|| Findings::new(spec, &observed));
        Ok((findings.transpose()?, observed))
    });
    let (findings, observed) = match with_rules {
        Ok(both) => both,
        Err(conflict) => {
            let (name, conflict) = (code(name), printable(&conflict));
            shell.error(format!("the code of {name} {complaint}: {conflict}"));
            return Ok(Exit::Finding);
        }
    };
    match &findings {
        Some(findings) => {
            let text = findings.render(spec, form::uses_cfg_attr(export));
            shell::print(|out| out.write_all(text.as_bytes()))?;
        }
        None => graph::print(
            &table::picture(&observed.machine(spec)?, None, false),
            cli.format,
            shell,
        )?,
    }

    let unreached = observed
        .states
        .iter()
        .filter(|state| state.actions.is_empty());
    let unreached: Vec<_> = unreached.map(|state| code(&state.name)).collect();
    if !unreached.is_empty() {
        shell.warn(format!(
            "no word tried reaches {}, so nothing is known of them",
            list(unreached, 10)
        ));
    }
    if observed.has_unprintable_outputs || findings.is_some_and(|all| all.has_unprintable_outputs) {
        shell.warn("outputs are left out where they have no `Debug` that reads as a pattern");
    }
    if spec.alphabet == Alphabet::Chars {
        shell.note("beyond ASCII only the edges of ranges were tried; add more with `inputs('é')`");
    }
    shell.note("these rules record what the code does today, bugs included; review them");
    Ok(Exit::Fine)
}

fn shows_state(server: &mut Server) -> Result<bool> {
    let start = Query {
        values: Default::default(),
        detail: Detail::End,
        errors_to_pass: 0,
    };
    let shows = |outcome| matches!(outcome, Outcome::Ran(trace) if trace.steps[0].state.is_some());
    Ok(server
        .run(&[start])?
        .into_iter()
        .any(|answer| shows(answer.outcome)))
}
