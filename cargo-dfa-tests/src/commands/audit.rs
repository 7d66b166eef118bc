//! The command `audit`: the ways in which the code leaves its specification.

use std::cell::RefCell;

use dfa_faults_core::compare::Letter;
use dfa_faults_core::learn::{self, Audit, Coverage, Ending};
use dfa_faults_core::{Input, Output};
use dfa_faults_model::query::Detail;
use dfa_faults_model::record::{EVERY, Mode};
use dfa_faults_model::{Replay, RuleMutant};
use serde_json::json;

use super::cli::{Cli, Format};
use super::findings::Findings;
use crate::error::{Error, Exit, Result};
use crate::formats::enums::output::pattern_of;
use crate::formats::record;
use crate::named::NamedMachine;
use crate::project::black_box::{Code, Loss, View, Watched};
use crate::project::exports::Export;
use crate::project::find;
use crate::project::workspace::Workspace;
use crate::report::deviations::{Describer, Letters, Other, grouped};
use crate::report::shell::Shell;
use crate::report::{coverage, progress};
use crate::text::{code, count, list, printable};

/// Audits the enum called `name`, or else every one.
pub(super) fn run(name: Option<&str>, cli: &Cli, shell: &Shell) -> Result<Exit> {
    let workspace = Workspace::open(&cli.cargo, shell)?;
    if let Some(name) = name {
        let exports = workspace.exports(Mode::Serve(name))?;
        let export = find::find(&workspace, &exports, name)?;
        return Ok(audit(&workspace, export, Mode::Serve(name), cli, shell)?.0);
    }
    let all = workspace.exports(Mode::Serve(EVERY))?;
    if all.is_empty() {
        return Err(find::no_machine(&workspace));
    }
    if all.len() > 1 && !matches!(cli.format, None | Some(Format::Text | Format::Json)) {
        let names = list(all.iter().map(|export| code(&export.spec.name)), 6);
        return Err(Error::usage(format!(
            "a picture shows one machine; name one of {names}"
        )));
    }
    let (mut exit, mut deviant) = (Exit::Fine, Vec::new());
    for export in &all {
        let outcome = match export.derived.has_server {
            true => audit(&workspace, export, Mode::Serve(EVERY), cli, shell),
            false => build_and_audit(&workspace, export, cli, shell),
        };
        match outcome? {
            (last, Ending::Interrupted) => return Ok(last),
            (Exit::Fine, _) => {}
            (worse, _) => {
                exit = worse;
                deviant.push(code(&export.spec.name));
            }
        }
    }
    if all.len() > 1 {
        let machines = count(all.len(), "machine");
        let result = match deviant.len() {
            0 => "all passed".to_owned(),
            failed => format!("{failed} did not pass: {}", list(deviant, 20)),
        };
        shell.status("Audited", format!("{machines}, and {result}"));
    }
    Ok(exit)
}

/// An earlier derive serves only the machine that it is asked for by name.
fn build_and_audit(
    workspace: &Workspace,
    Export { spec, package, .. }: &Export,
    cli: &Cli,
    shell: &Shell,
) -> Result<(Exit, Ending)> {
    let mode = Mode::Serve(&spec.name);
    let exports = workspace.exports(mode)?;
    let is_it = |other: &&Export| other.package.id == package.id && *other.spec.stem == *spec.stem;
    let export = exports.iter().find(is_it);
    audit(
        workspace,
        export.ok_or_else(|| find::no_machine(workspace))?,
        mode,
        cli,
        shell,
    )
}

/// Audits a machine that was built in this mode.
fn audit(
    workspace: &Workspace,
    export: &Export,
    mode: Mode,
    cli: &Cli,
    shell: &Shell,
) -> Result<(Exit, Ending)> {
    let declared = &*export.spec;
    let name = printable(&declared.name);
    if !declared.is_whole {
        return Err(Error::usage(format!(
            "the rules of {} leave some cells out; `cargo test` names them, and `cargo dfa-tests \
             infer {name}` prints the rules that the code follows",
            code(&name)
        )));
    }
    let (named, letters) = (
        record::machine(&export.spec)?,
        Letters::of_samples(declared),
    );
    let inputs: Vec<Option<Input>> = declared.all_inputs().map(Some).collect();
    let spec = named.specification(declared.observe, letters.classes(), &inputs);
    let replay = Replay::new(declared, 0);
    let rules = named
        .counters()
        .map(|_| RuleMutant::new(&replay, declared.observe));
    let view = View {
        observe: declared.observe,
        passes_errors: spec.has_refusals(),
        reads_outputs: false,
    };
    let server = workspace.server(export, mode)?;
    let code = RefCell::new(Code::new(server, declared, view));
    let allows = |expected: Option<Output>, got: Option<Output>| match (expected, got) {
        (Some(Output::ANY), _) | (None, None) => true,
        (Some(pattern), Some(got)) => code.borrow().matches[got.index()].contains(&pattern),
        _ => false,
    };

    shell.status("Auditing", printable(&named.name));
    let effort = cli.suite.effort.unwrap_or_default();
    let Audit {
        deviations,
        coverage,
    } = progress::with_bar(&named.name, shell, |progress| {
        learn::audit(&mut Watched(&code, progress), &spec, rules, &allows, effort)
    });
    if let Some(failure) = code.borrow_mut().failure.take() {
        return Err(failure);
    }
    let mut describer = Describer {
        named: &named,
        spec: &spec,
        letters: &letters,
        inputs: &inputs,
        outputs: &allows,
        other: &mut Witness(&code, &named),
    };
    let entries = deviations.iter().map(|one| describer.entry(one)).collect();
    let Coverage { runs, ending, .. } = coverage.clone();
    let findings = Findings {
        named: &named,
        letters: &letters,
        entries,
        remark: format!(", after {} runs", grouped(runs)),
        other: Some("the code".to_owned()),
        keys: vec![
            ("runs", json!(runs)),
            ("runs_to_learn", json!(coverage.runs_to_learn)),
            ("proved_states", json!(coverage.proved_states)),
            (
                "finished",
                json!(!matches!(ending, Ending::Interrupted | Ending::Troubled)),
            ),
        ],
    };
    let exit = findings.print(cli.format, shell)?;
    coverage::printing(code.borrow().printed.as_ref(), &letters, shell);
    coverage::summary(&coverage, &letters, shell);
    let is_unfinished = matches!(ending, Ending::Interrupted | Ending::Troubled);
    Ok((
        if is_unfinished && exit == Exit::Fine {
            Exit::Failure
        } else {
            exit
        },
        ending,
    ))
}

/// The code, asked once more for the details of a deviation.
struct Witness<'a>(&'a RefCell<Code>, &'a NamedMachine);

impl Other for Witness<'_> {
    fn output(&mut self, output: Option<Output>, word: &[Letter]) -> Option<String> {
        let mut code = self.0.borrow_mut();
        let matched = output.and_then(|output| code.matches[output.index()].first().copied());
        if let Some(pattern) = matched {
            return Some(printable(self.1.output(pattern)));
        }
        let trace = code
            .trace(word, Detail::Outputs)
            .filter(|_| !self.1.outputs.is_empty())?;
        let text = trace.printed(trace.end())?.text.as_deref();
        let text = text.filter(|&text| output.is_some() || text != "None")?;
        Some(printable(
            &pattern_of(trace.output_type(), text).unwrap_or(text.to_owned()),
        ))
    }

    fn panic(&mut self, word: &[Letter]) -> Option<String> {
        let trace = self.0.borrow_mut().trace(word, Detail::End)?;
        trace.panic.map(|message| message.0)
    }

    fn loss(&self, how: u32) -> (&'static str, String) {
        let code = self.0.borrow();
        let kind = match code.losses[how as usize] {
            Loss::Hung => "hang",
            Loss::Died(_) => "abort",
        };
        (kind, code.describe_loss(how))
    }
}
