//! Prints the deviations that `audit` or `diff` has found, in the format that was asked for.

use serde_json::Value;

use super::cli::Format;
use super::graph;
use crate::error::{Exit, Result};
use crate::formats::{deviations, pictures};
use crate::named::NamedMachine;
use crate::report::deviations::{Entry, Letters, write_text};
use crate::report::shell::{self, Shell};
use crate::text::{code, count};

/// How many deviations the text lists without `-v`.
const LISTED: usize = 50;

pub(super) struct Findings<'a> {
    pub(super) named: &'a NamedMachine,
    pub(super) letters: &'a Letters<'a>,
    pub(super) entries: Vec<Entry>,
    /// The end of the first line of the text.
    pub(super) remark: String,
    /// What the machine was compared with, if its rules can be changed to fit that.
    pub(super) other: Option<String>,
    /// Further keys of the JSON.
    pub(super) keys: Vec<(&'static str, Value)>,
}

impl Findings<'_> {
    pub(super) fn print(self, format: Option<Format>, shell: &Shell) -> Result<Exit> {
        let (named, letters, entries) = (self.named, self.letters, &self.entries);
        match format {
            None | Some(Format::Text) => {
                let number = match entries.len() {
                    0 => "no deviation".to_owned(),
                    number => count(number, "deviation"),
                };
                let title = format!("{number} from {}{}", code(&named.name), self.remark);
                let limit = if shell.is_verbose() {
                    usize::MAX
                } else {
                    LISTED
                };
                shell::print(|out| write_text(out, &title, entries, self.other.as_deref(), limit))
            }
            Some(Format::Json) => {
                shell::print(|out| deviations::write(out, self.keys, entries, (named, letters)))
            }
            _ => graph::print(
                &pictures::deviations::picture(named, letters, entries),
                format,
                shell,
            ),
        }?;
        Ok(if entries.is_empty() {
            Exit::Fine
        } else {
            Exit::Finding
        })
    }
}
