//! Starts the test executable of a machine as cargo would, but without waiting for cargo each time.
//!
//! Cargo gives a test its package's folder, the `CARGO_*` variables, those of build scripts and of
//! `[env]`, a library path, and perhaps a runner. Rather than work all that out again, this has
//! cargo list the tests once with `-vv`, where it shows the whole command line. If that line cannot
//! be read, as on Windows, every start goes through cargo, which is slower and just as right.

use std::ffi::{OsStr, OsString};
use std::path::PathBuf;
use std::process::Command;

use dfa_faults_model::record::Mode;

use super::cargo;
use super::exports::Export;
use super::flags::valued;
use super::paths::root;
use super::workspace::Workspace;
use crate::error::{Error, Result};
use crate::formats::record;
use crate::text::code;

/// The argument of the trial run. It makes the test harness run no test.
const LIST: &str = "--list";

/// A command line that can be started many times.
#[derive(Debug)]
pub(crate) struct Launcher {
    variables: Vec<(OsString, OsString)>,
    program: OsString,
    args: Vec<OsString>,
    folder: Option<PathBuf>,
}

impl Workspace<'_> {
    /// How to start the executable of a machine that was built in this mode.
    pub(crate) fn launcher(&self, export: &Export, mode: Mode) -> Result<Launcher> {
        if export.derived.is_outdated {
            return Err(record::outdated(&export.spec));
        }
        let test = || {
            let mut command = self.test_one(export.package, &export.target, mode);
            // Other packages may have turned some of them on.
            command.args(valued("--features", &export.features));
            command
        };
        let output = cargo::output(test().args(["-vv", "--color=never", "--", LIST]))?;
        let log = String::from_utf8_lossy(&output.stderr);
        if !output.status.success() {
            let cause = log.rfind("\nerror").map_or(&*log, |start| &log[start..]);
            return Err(Error::failure(format!(
                "the tests of {} cannot be run here; if they are for another platform, give cargo \
                 a runner or pass `--target host-tuple`\n{}",
                code(&export.spec.name),
                cause.trim(),
            )));
        }
        let through_cargo = || Launcher::of(test().args(["--quiet", "--"]));
        Ok(Launcher::from_log(&log, export).unwrap_or_else(through_cargo))
    }
}

impl Launcher {
    /// A command to which the caller adds the arguments of the test harness, and pipes.
    pub(crate) fn command(&self) -> Command {
        let mut command = Command::new(&self.program);
        command.args(&self.args).envs(self.variables.clone());
        if let Some(folder) = &self.folder {
            command.current_dir(folder);
        }
        command
    }

    fn of(command: &Command) -> Self {
        let own = |(key, value): (&OsStr, Option<&OsStr>)| Some((key.into(), value?.into()));
        Self {
            variables: command.get_envs().filter_map(own).collect(),
            program: command.get_program().into(),
            args: command.get_args().map(Into::into).collect(),
            folder: None,
        }
    }

    /// Reads the last line of the form ``Running `KEY=value ... [runner ...] executable --list` ``.
    fn from_log(log: &str, export: &Export) -> Option<Self> {
        let (log, _) = log.rsplit_once(&format!(" {LIST}`\n"))?;
        let (_, line) = log.rsplit_once("     Running `")?;
        if cfg!(windows) || line.contains(char::REPLACEMENT_CHARACTER) {
            return None;
        }
        let words = shlex::split(line)?;
        let variable = |word: &String| -> Option<(OsString, OsString)> {
            let (key, value) = word.split_once('=')?;
            (!key.contains('/')).then(|| (key.into(), value.into()))
        };
        let variables: Vec<_> = words.iter().map_while(variable).collect();
        let (_, runner) = words[variables.len()..].split_last()?;
        let runner = runner.iter().map(OsString::from);
        // Cargo may have built the package again, if it has other features when it is alone.
        let mut words = runner.chain([export.executable.clone().into()]);
        let is_whole = variables.iter().any(|(key, _)| key == "CARGO_MANIFEST_DIR");
        is_whole.then_some(Self {
            variables,
            program: words.next()?,
            args: words.collect(),
            folder: Some(root(export.package).into()),
        })
    }
}
