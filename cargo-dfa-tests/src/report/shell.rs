//! The terminal: status on stderr in cargo's style, data on stdout.

use std::fmt::Display;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};

use clap::ColorChoice;
use clap::builder::styling::Style;
use clap_cargo::style;

use crate::error::{Error, Result};

/// How much status to show. Errors always show.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Verbosity {
    Quiet,
    Normal,
    /// With how often `-v` was given.
    Verbose(u8),
}

/// Writes status to stderr.
pub(crate) struct Shell {
    verbosity: Verbosity,
    color: ColorChoice,
    /// What it has been told so far, while that is held back.
    held: Mutex<Option<String>>,
}

impl Shell {
    pub(crate) fn new(verbosity: Verbosity, color: ColorChoice) -> Self {
        let choice = match color {
            ColorChoice::Auto => anstream::ColorChoice::Auto,
            ColorChoice::Always => anstream::ColorChoice::Always,
            ColorChoice::Never => anstream::ColorChoice::Never,
        };
        choice.write_global();
        Self {
            verbosity,
            color,
            held: Mutex::new(None),
        }
    }

    /// One that says nothing but errors.
    pub(crate) fn silent() -> Self {
        Self {
            verbosity: Verbosity::Quiet,
            color: ColorChoice::Never,
            held: Mutex::new(None),
        }
    }

    /// One like this that writes nothing until it is [released](Self::release).
    pub(crate) fn held(&self) -> Self {
        Self {
            held: Mutex::new(Some(String::new())),
            ..*self
        }
    }

    /// Writes what was held back, and from now on writes at once.
    pub(crate) fn release(&self) {
        let mut held = self.lock();
        write_to_stderr(&held.take().unwrap_or_default());
    }

    pub(crate) fn is_held(&self) -> bool {
        self.lock().is_some()
    }

    pub(crate) fn is_quiet(&self) -> bool {
        self.verbosity == Verbosity::Quiet
    }

    pub(crate) fn is_verbose(&self) -> bool {
        self.verbosity > Verbosity::Normal
    }

    pub(crate) fn verbosity(&self) -> Verbosity {
        self.verbosity
    }

    pub(crate) fn color(&self) -> ColorChoice {
        self.color
    }

    /// How many things a list names before it says how many more there are.
    pub(crate) fn list_limit(&self) -> usize {
        if self.is_verbose() { usize::MAX } else { 6 }
    }

    /// A line such as `   Generated Door: ...`.
    pub(crate) fn status(&self, verb: &str, message: impl Display) {
        if !self.is_quiet() {
            self.line(style::HEADER, format_args!("{verb:>12}"), message);
        }
    }

    /// A status line that brings bad news.
    pub(crate) fn finding(&self, verb: &str, message: impl Display) {
        if !self.is_quiet() {
            self.line(style::ERROR, format_args!("{verb:>12}"), message);
        }
    }

    pub(crate) fn note(&self, message: impl Display) {
        if !self.is_quiet() {
            self.line(style::NOTE, "note:", message);
        }
    }

    pub(crate) fn warn(&self, message: impl Display) {
        if !self.is_quiet() {
            self.line(style::WARN, "warning:", message);
        }
    }

    /// Passes on what another program wrote to its stderr.
    pub(crate) fn relay(&self, text: &str) {
        self.write(text);
    }

    pub(crate) fn error(&self, message: impl Display) {
        self.line(style::ERROR, "error:", message);
    }

    fn line(&self, style: Style, head: impl Display, message: impl Display) {
        self.write(&format!("{style}{head}{style:#} {message}\n"));
    }

    fn write(&self, text: &str) {
        match &mut *self.lock() {
            Some(held) => *held += text,
            None => write_to_stderr(text),
        }
    }

    fn lock(&self) -> MutexGuard<'_, Option<String>> {
        self.held.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn write_to_stderr(text: &str) {
    // If stderr is closed there is nowhere left to say so.
    let _ = anstream::stderr().write_all(text.as_bytes());
}

/// Writes data to stdout. A reader that has seen enough and closes the pipe is no error.
pub(crate) fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Error::failure(error).context("cannot write to stdout"))
        }
        _ => Ok(()),
    }
}
