//! The command `graph`.

use super::cli::{Cli, Format};
use crate::error::{Exit, Result};
use crate::formats::pictures::{dot, mermaid, rules, svg, table};
use crate::formats::words::Reader;
use crate::named::NamedMachine;
use crate::report::shell::{self, Shell};

pub(super) fn run(named: &NamedMachine, cli: &Cli, shell: &Shell) -> Result<Exit> {
    let word = cli.word.as_ref().map(|line| Reader::new(named).line(line));
    let word = word.transpose().map_err(|e| e.context("`--word`"))?;
    let word = word.map(Option::unwrap_or_default);
    let picture = match named
        .spec()
        .filter(|spec| rules::says_more_than_a_table(spec))
    {
        Some(spec) => rules::picture(named, spec, word.as_deref(), cli.show_errors),
        None => table::picture(named, word.as_deref(), cli.show_errors),
    };
    if cli.format == Some(Format::Svg) {
        svg::check_size(&picture)?;
    }
    shell::print(|out| match cli.format {
        Some(Format::Svg) => svg::write(&picture, out),
        Some(Format::Mermaid) => mermaid::write(&picture, out, shell),
        _ => dot::write(&picture, out),
    })?;
    Ok(Exit::Fine)
}
