//! The default command.
//!
//! Every suite is made before any file is touched, and every file is written under another name
//! before any takes its place. So neither a failure nor Ctrl-C leaves a file half done.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use dfa_faults_core::Algorithm;
use tempfile::NamedTempFile;

use super::cli::{Cli, SuiteFlags};
use super::generate::generate;
use super::parallel;
use super::survey::{Entry, Status, Survey, with_flags};
use crate::error::{Error, Exit, Result};
use crate::faults::Faults;
use crate::formats::generated::{self, Revision};
use crate::formats::record;
use crate::report::shell::Shell;
use crate::report::{summary, undetectable};
use crate::text::count;

/// Writes or refreshes the tests of every annotated enum.
pub(super) fn run(cli: &Cli, shell: &Shell) -> Result<Exit> {
    let Survey { entries, orphans } = Survey::take(cli, shell)?.of_tested(shell);
    if let Some(entry) = entries
        .iter()
        .find(|entry| matches!(entry.status, Status::Foreign))
    {
        return Err(Error::usage(entry.in_the_way()));
    }
    let texts = parallel::map(entries, shell, |entry, shell| new_file(entry, cli, shell))?;
    replace_all(&Vec::from_iter(texts.into_iter().flatten()), shell)?;
    for orphan in orphans {
        match fs::remove_file(&orphan) {
            Err(error) if error.kind() != io::ErrorKind::NotFound => {
                return Err(failure("remove", &orphan, error));
            }
            _ => shell.status(
                "Removed",
                format!("{}, whose enum is gone", orphan.display()),
            ),
        }
    }
    if !cli.suite.faults.is_empty() || cli.suite.extra_states.is_some() {
        shell.note("a flag holds until the tests are next written; to keep it, make it an attribute of the enum");
    }
    Ok(Exit::Fine)
}

/// The path and the new text of the file of `entry`, unless that can stay as it is.
fn new_file(mut entry: Entry, cli: &Cli, shell: &Shell) -> Result<Option<(PathBuf, String)>> {
    if let Status::Fresh { tests } = entry.status
        && !cli.force
        && !asks_for_a_suite(&cli.suite)
    {
        let faults = Faults::new(&entry.named, &entry.words);
        shell.status(
            "Fresh",
            summary::headline(&entry.named, &faults.census(), tests),
        );
        undetectable::warn(&faults, shell);
        return Ok(None);
    }
    if entry.is_outdated {
        return Err(record::outdated(&entry.spec));
    }
    let declared = record::options(&entry.spec, entry.spec.settings);
    entry.named.options = with_flags(&declared, &cli.suite);
    let options = &entry.named.options;
    let starts_afresh = cli.force
        || asks_for_other_words(&cli.suite)
        || options.algorithm != Algorithm::Search
        || options.extra_states.is_some();
    let old = if starts_afresh {
        Vec::new()
    } else {
        entry.old_cases()
    };
    entry.named.options.old_words = old.iter().map(|case| case.word.clone()).collect();
    let (suite, census) = generate(&entry.named, shell)?;
    let words = Revision::new(&old, &suite.words, &entry.named);
    report_kept(&words, shell);
    let headline = summary::headline(&entry.named, &census, words.len());
    let text = generated::render(&entry.spec, &entry.named, &headline, &words);
    Ok(Some((entry.path, text)))
}

fn asks_for_a_suite(flags: &SuiteFlags) -> bool {
    asks_for_other_words(flags) || flags.extra_states.is_some() || !flags.faults.is_empty()
}

/// Whether the flags are about how words are chosen, and not only about what they must detect.
fn asks_for_other_words(flags: &SuiteFlags) -> bool {
    flags.algorithm.is_some() || flags.max_len.is_some() || flags.effort.is_some() || flags.bound
}

fn report_kept(words: &Revision, shell: &Shell) {
    if words.kept == 0 {
        return;
    }
    let (kept, added) = (count(words.kept, "old word"), words.len() - words.kept);
    let spare = match words.spare {
        0 => String::new(),
        spare => format!(" ({spare} only to keep the change small)"),
    };
    shell.status(
        "Kept",
        format!("{kept}{spare}, and added {added}; `--force` starts afresh"),
    );
}

fn replace_all(texts: &[(PathBuf, String)], shell: &Shell) -> Result<()> {
    let mut staged = Vec::new();
    for (path, text) in texts {
        // Leaving the same text alone spares cargo a build.
        if fs::read(path).is_ok_and(|old| old == text.as_bytes()) {
            shell.status("Unchanged", path.display());
            continue;
        }
        let real = path.canonicalize().unwrap_or_else(|_| path.clone());
        let draft = stage(&real, text).map_err(|error| failure("write", path, error))?;
        staged.push((draft.into_temp_path(), real, path));
    }
    for (draft, real, path) in staged {
        draft
            .persist(real)
            .map_err(|error| failure("write", path, error.error))?;
        shell.status("Wrote", path.display());
    }
    Ok(())
}

/// Writes `text` to a new file beside `path`, with the permissions of an ordinary file.
fn stage(path: &Path, text: &str) -> io::Result<NamedTempFile> {
    let folder = path.parent().unwrap_or(Path::new("."));
    fs::create_dir_all(folder)?;
    let mut draft = tempfile::Builder::new().make_in(folder, |path| fs::File::create_new(path))?;
    draft.write_all(text.as_bytes())?;
    Ok(draft)
}

fn failure(verb: &str, path: &Path, error: io::Error) -> Error {
    Error::failure(error).context(format!("cannot {verb} {}", path.display()))
}
