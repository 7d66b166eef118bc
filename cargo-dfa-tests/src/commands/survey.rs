//! Each machine beside its generated file, and the files that have lost their machine.

use std::path::PathBuf;
use std::sync::Arc;

use dfa_faults_core::{Options, Word};
use dfa_faults_model::record::Mode;

use super::cli::{Cli, SuiteFlags};
use super::{load, parallel};
use crate::error::Result;
use crate::faults::{Census, Faults};
use crate::formats::generated::{self, Stamp};
use crate::formats::record;
use crate::named::{NamedMachine, Spec};
use crate::project::exports::Export;
use crate::project::orphans::find_orphans;
use crate::project::paths::{folder, read};
use crate::project::workspace::Workspace;
use crate::project::{find, targets};
use crate::report::shell::Shell;
use crate::report::summary;
use crate::text::{code, count, list};

pub(super) struct Survey {
    pub(super) entries: Vec<Entry>,
    /// Generated files whose enum is surely gone.
    pub(super) orphans: Vec<PathBuf>,
}

pub(super) struct Entry {
    pub(super) spec: Arc<Spec>,
    /// Whether its derive is too old to run new tests.
    pub(super) is_outdated: bool,
    pub(super) named: NamedMachine,
    pub(super) package: String,
    pub(super) path: PathBuf,
    pub(super) status: Status,
    /// The words of its file, if that is for this machine.
    pub(super) words: Vec<Word>,
    text: Option<String>,
}

pub(super) enum Status {
    /// The file holds a complete suite for today's machine.
    Fresh {
        tests: usize,
    },
    Missing,
    /// The file was written for another machine.
    Stale,
    /// The file was written for this machine, and then edited. The text says what is wrong.
    Incomplete(String),
    /// The file is someone else's.
    Foreign,
    /// The machine has `tests = false`, and needs no file.
    Off,
}

impl Survey {
    /// Fails if there is neither a machine nor an orphan.
    pub(super) fn take(cli: &Cli, shell: &Shell) -> Result<Self> {
        let workspace = Workspace::open(&cli.cargo, shell)?;
        let exports = workspace.exports(Mode::Export)?;
        let orphans = find_orphans(&workspace, &exports)?;
        if exports.is_empty() && (orphans.is_empty() || !cli.check) {
            for orphan in &orphans {
                shell.warn(format!(
                    "{} is orphaned; delete it if its enum is gone for good",
                    orphan.display()
                ));
            }
            return Err(find::no_machine(&workspace));
        }
        let entry = |export, shell: &Shell| Entry::new(export, &cli.suite, shell);
        let entries = parallel::map(exports, shell, entry)?;
        Ok(Self { entries, orphans })
    }

    /// Leaves out the machines that have no tests, and says which they are.
    pub(super) fn of_tested(mut self, shell: &Shell) -> Self {
        let off = self
            .entries
            .extract_if(.., |entry| matches!(entry.status, Status::Off));
        let names: Vec<String> = off.map(|entry| code(&entry.named.name)).collect();
        if !names.is_empty() {
            let names = list(names, 3);
            shell.status(
                "Skipped",
                format!("{names}, with `tests = false`; run `cargo dfa-tests audit`"),
            );
        }
        self
    }
}

impl Entry {
    fn new(export: Export, flags: &SuiteFlags, shell: &Shell) -> Result<Self> {
        let mut named = load::of_export(&export)?;
        let Export {
            spec,
            derived,
            package,
            target,
            ..
        } = export;
        named.options = with_flags(&named.options, flags);
        if !target.test && derived.has_tests {
            shell.warn(format!(
                "plain `cargo test` skips the tests of {}; run `cargo test {}`, or give that target `test = true`",
                code(&named.name),
                targets::args(&target).join(" "),
            ));
        }
        let path = folder(package).join(format!("{}.rs", spec.stem));
        let (text, mut words) = (read(&path)?, Vec::new());
        let status = match text.as_deref().map(|text| (text, Stamp::read(text))) {
            Some((_, Some(_))) if !derived.has_tests => {
                shell.warn(format!(
                    "{} is not used, since {} has `tests = false`; delete the file",
                    path.display(),
                    code(&named.name),
                ));
                Status::Off
            }
            _ if !derived.has_tests => Status::Off,
            None => Status::Missing,
            Some((_, None)) => Status::Foreign,
            Some((text, Some(stamp))) if !generated::is_for(text, &stamp, &spec) => Status::Stale,
            Some((text, Some(stamp))) => {
                named.options = with_flags(
                    &record::options(&spec, stamp.strengthen(spec.settings)),
                    flags,
                );
                match generated::words(text, &stamp, &spec, &named) {
                    Ok(read) => {
                        words = read;
                        judge(&words, &named)
                    }
                    Err(cause) => Status::Incomplete(cause),
                }
            }
        };
        Ok(Self {
            spec,
            is_outdated: derived.is_outdated,
            named,
            package: package.name.to_string(),
            path,
            status,
            words,
            text,
        })
    }

    /// The words of its file, whichever machine that was written for.
    pub(super) fn old_cases(&self) -> Vec<generated::Case> {
        let read = |text| Some(generated::old_cases(text, &Stamp::read(text)?, &self.spec));
        self.text.as_deref().and_then(read).unwrap_or_default()
    }

    pub(super) fn headline(&self, tests: usize) -> String {
        summary::headline(&self.named, &self.census(), tests)
    }

    /// The faults, as a complete suite would detect them.
    pub(super) fn census(&self) -> Census {
        Faults::new(&self.named, &self.words).census()
    }

    /// The complaint about a [`Status::Foreign`] file.
    pub(super) fn in_the_way(&self) -> String {
        format!(
            "{} was not generated by this command, and is where the tests of {} go; move it, or give the enum another `name`",
            self.path.display(),
            code(&self.named.name),
        )
    }
}

/// Flags may add to the guarantee of the attributes, but never weaken it, since the attributes are
/// what a later `--check` goes by.
pub(super) fn with_flags(declared: &Options, flags: &SuiteFlags) -> Options {
    let mut options = declared.clone();
    flags.apply(&mut options);
    options.faults = options
        .faults
        .iter()
        .chain(declared.faults.iter())
        .collect();
    options.extra_states = options.extra_states.max(declared.extra_states);
    options
}

fn judge(words: &[Word], named: &NamedMachine) -> Status {
    if words.is_empty() {
        return Status::Incomplete("it has no test that runs".into());
    }
    let faults = Faults::new(named, words);
    Status::Incomplete(match faults.escapes().count() {
        0 if faults.covers_extra_states() => return Status::Fresh { tests: words.len() },
        0 => "its tests do not give the guarantee for extra states".into(),
        escapes => format!(
            "its tests miss {} of {}",
            count(escapes, "fault"),
            code(&named.name)
        ),
    })
}
