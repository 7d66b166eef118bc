//! The command `graph`.

use super::cli::{Cli, Format};
use crate::error::{Exit, Result};
use crate::formats::pictures::picture::Picture;
use crate::formats::pictures::{dot, mermaid, rules, svg};
use crate::formats::words::Reader;
use crate::named::NamedMachine;
use crate::report::shell::{self, Shell};

pub(super) fn run(named: &NamedMachine, cli: &Cli, shell: &Shell) -> Result<Exit> {
    let word = cli.word.as_ref().map(|line| Reader::new(named).line(line));
    let word = word.transpose().map_err(|e| e.context("`--word`"))?;
    let word = word.map(Option::unwrap_or_default);
    let picture = rules::of_machine(named, word.as_deref(), cli.show_errors);
    print(&picture, cli.format, shell)?;
    Ok(Exit::Fine)
}

/// Prints a picture, as DOT unless `format` names another language.
pub(super) fn print(picture: &Picture, format: Option<Format>, shell: &Shell) -> Result<()> {
    if format == Some(Format::Svg) {
        svg::check_size(picture)?;
    }
    shell::print(|out| match format {
        Some(Format::Svg) => svg::write(picture, out),
        Some(Format::Mermaid) => mermaid::write(picture, out, shell),
        _ => dot::write(picture, out),
    })
}
