//! Reads a file that specifies a machine, in the notation that its extension names.

use std::path::Path;
use std::sync::Arc;

use dfa_faults_model::{Excerpt, Notation};

use super::abnf::{self, Grammar};
use super::diagram::{self, Drawing};
use super::language::{self, Repetitions, Unit};
use super::{dot, encoding, mermaid, plantuml, record};
use crate::error::{Error, Result};
use crate::named::{NamedMachine, Origin};
use crate::report::shell::Shell;
use crate::text::{code, list};

/// Which of the machines that a file may stand for is meant.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Selection<'s> {
    /// Of a graph or a diagram.
    pub(crate) initial: Option<&'s str>,
    /// Of a grammar.
    pub(crate) rule: Option<&'s str>,
    pub(crate) depth: Option<usize>,
    /// The title of a diagram.
    pub(crate) diagram: Option<&'s str>,
}

impl Selection<'_> {
    /// The options that mean something for `notation`.
    pub(crate) fn only_for(self, notation: Option<Notation>) -> Self {
        self.filter(|alone| alone.check(notation).is_ok())
    }

    /// The others.
    pub(crate) fn without_those_for(self, notation: Option<Notation>) -> Self {
        self.filter(|alone| alone.check(notation).is_err())
    }

    /// The options that are wanted, where each is judged on its own.
    fn filter(self, is_wanted: impl Fn(Self) -> bool) -> Self {
        let (
            Self {
                initial,
                rule,
                depth,
                diagram,
            },
            none,
        ) = (self, Self::default());
        Self {
            initial: initial.filter(|_| is_wanted(Self { initial, ..none })),
            rule: rule.filter(|_| is_wanted(Self { rule, ..none })),
            depth: depth.filter(|_| is_wanted(Self { depth, ..none })),
            diagram: diagram.filter(|_| is_wanted(Self { diagram, ..none })),
        }
    }

    /// Refuses an option that means nothing for `notation`, or without one for what is no file.
    pub(crate) fn check(&self, notation: Option<Notation>) -> Result<()> {
        let is_grammar = notation == Some(Notation::Abnf);
        let is_graph = notation.is_some() && !is_grammar;
        let is_diagram = is_graph && notation != Some(Notation::Dot);
        let options = [
            (
                "initial",
                self.initial.is_some() && !is_graph,
                "DOT files and diagrams",
            ),
            ("rule", self.rule.is_some() && !is_grammar, "`.abnf` files"),
            (
                "depth",
                self.depth.is_some() && !is_grammar,
                "`.abnf` files",
            ),
            (
                "diagram",
                self.diagram.is_some() && !is_diagram,
                "`.md`, `.mmd` and `.puml` files",
            ),
        ];
        match options
            .into_iter()
            .find(|&(_, is_misplaced, _)| is_misplaced)
        {
            Some((flag, _, files)) => Err(Error::usage(format!("`--{flag}` is for {files}"))),
            None => Ok(()),
        }
    }
}

/// A file with any other extension is taken for DOT.
pub(crate) fn notation(path: &Path) -> Notation {
    let extension = path.extension().and_then(|extension| extension.to_str());
    extension
        .and_then(Notation::of_extension)
        .unwrap_or(Notation::Dot)
}

/// The machine of a file on its own.
pub(crate) fn machine(path: &Path, selection: Selection, shell: &Shell) -> Result<NamedMachine> {
    selection.check(Some(notation(path)))?;
    let file = encoding::name(path);
    match notation(path) {
        Notation::Dot => dot::read(path, selection.initial, shell),
        Notation::Abnf => {
            let grammar = grammar(path, selection, Unit::Char, Repetitions::Counted, shell)?;
            let at = |state| {
                let (rules, line) = grammar.citation(state);
                format!("{file}:{line}, in {rules}")
            };
            let spec = Arc::new(language::spec(&grammar.language, grammar.name(), at));
            let named = record::machine(&spec)?;
            let origin = Origin::Grammar(spec);
            Ok(NamedMachine { origin, ..named })
        }
        Notation::Markdown | Notation::Mermaid | Notation::PlantUml => {
            let (drawing, title) = drawing(path, selection, shell)?;
            let stem = || {
                path.file_stem()
                    .unwrap_or_default()
                    .to_string_lossy()
                    .into_owned()
            };
            let named = drawing.named(title.unwrap_or_else(stem), selection.initial, &file, shell);
            named.map_err(|error| error.context(file))
        }
    }
}

pub(crate) fn grammar(
    path: &Path,
    Selection { rule, depth, .. }: Selection,
    unit: Unit,
    repetitions: Repetitions,
    shell: &Shell,
) -> Result<Grammar> {
    let request = abnf::Request {
        rule,
        depth,
        unit,
        repetitions,
    };
    let read = || {
        let text = encoding::read(path, abnf::MAX_MIB, shell)?;
        abnf::read(&select(Notation::Abnf, &text, None)?, request, shell)
    };
    read().map_err(|error| error.context(encoding::name(path)))
}

/// A state diagram, and its title.
pub(crate) fn drawing(
    path: &Path,
    selection: Selection,
    shell: &Shell,
) -> Result<(Drawing, Option<String>)> {
    let read = || {
        let text = encoding::read(path, diagram::MAX_MIB, shell)?;
        let excerpt = select(notation(path), &text, selection.diagram)?;
        let drawing = match notation(path) {
            Notation::PlantUml => plantuml::parse(&excerpt)?,
            _ => mermaid::parse(&excerpt)?,
        };
        Ok((drawing, excerpt.titles().next().map(String::from)))
    };
    read().map_err(|error: Error| error.context(encoding::name(path)))
}

/// The numbers of the lines of a file that are its specification. The file has been read before.
pub(crate) fn line_numbers(path: &Path, selection: Selection) -> Result<Vec<usize>> {
    let text = encoding::read(path, dot::MAX_MIB, &Shell::silent())?;
    let excerpt = select(notation(path), &text, selection.diagram)?;
    Ok(excerpt.lines().map(|line| line.number).collect())
}

/// The one excerpt that is called `title`, or the only one.
fn select<'t>(notation: Notation, text: &'t str, title: Option<&str>) -> Result<Excerpt<'t>> {
    let all: Vec<Excerpt> = notation.excerpts(text).collect();
    let is_wanted = |excerpt: &&Excerpt| title.is_none_or(|title| excerpt.is_called(title));
    let wanted: Vec<&Excerpt> = all.iter().filter(is_wanted).collect();
    let describe = |excerpt: &Excerpt| {
        let title = excerpt
            .titles()
            .next()
            .map_or("one with no title".to_owned(), code);
        format!("{title} on line {}", excerpt.opening_line().max(1))
    };
    Err(Error::usage(match (&wanted[..], title) {
        (&[only], _) => return without_colours(only),
        _ if all.is_empty() => {
            "it has no state diagram: a block fenced as `mermaid` that begins with `stateDiagram-v2`"
                .to_owned()
        }
        ([], Some(title)) => format!(
            "no diagram is called {}; it has {}",
            code(title),
            list(all.iter().map(describe), 8)
        ),
        (_, Some(title)) => format!(
            "{} could be {}; give each a title of its own",
            code(title),
            list(wanted.into_iter().map(describe), 8)
        ),
        (_, None) => format!(
            "it has several diagrams: {}; name one by its title, with `diagram = \"TITLE\"` in the \
             attribute or `--diagram TITLE`",
            list(all.iter().map(describe), 8)
        ),
    }))
}

/// Mermaid would take a colour code for part of a name, and so for another state.
fn without_colours<'t>(excerpt: &Excerpt<'t>) -> Result<Excerpt<'t>> {
    match excerpt.lines().find(|line| line.text.contains("\x1b[")) {
        None => Ok(excerpt.clone()),
        Some(line) => Err(Error::at_line(
            line.number,
            "this line has a terminal's colour codes; remove them, or save the text without colour",
        )),
    }
}
