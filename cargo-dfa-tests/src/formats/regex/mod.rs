//! Reads a regular expression in the syntax of the `regex` crate. It must match the whole text.

mod cost;

use regex_automata::util::look::Look;
use regex_syntax::ast::parse::Parser;
use regex_syntax::hir::translate::TranslatorBuilder;
use regex_syntax::hir::{Class, ClassUnicode, Hir, HirKind};
use regex_syntax::utf8::{Utf8Sequence, Utf8Sequences};

use super::language::{Budget, Expr, Kind, Language, Repetitions, Unit, too_large};
use crate::error::{Error, Result};
use crate::report::shell::Shell;

const MAX_PATTERN_BYTES: usize = 16 << 10;
const PERL_CLASSES: [&str; 6] = [r"\d", r"\w", r"\s", r"\D", r"\W", r"\S"];

/// Without `unit`, the text is bytes if the pattern starts with `(?-u)` or can match invalid UTF-8.
pub(crate) fn read(
    pattern: &str,
    unit: Option<Unit>,
    repetitions: Repetitions,
    shell: &Shell,
) -> Result<Language> {
    let language = language(pattern, unit, repetitions);
    let language = language.map_err(|error| error.context("the regular expression"))?;
    // Each of them cuts the characters beyond ASCII into a dozen ranges or more.
    let ranges = language.alphabet.ranges.iter();
    let beyond_ascii = ranges.filter(|(range, _)| *range.start() > 0x7f);
    if beyond_ascii.count() >= 12 && PERL_CLASSES.iter().any(|class| pattern.contains(class)) {
        shell.note(
            r"`\d`, `\w` and `\s` match beyond ASCII; if your code does not, write `(?-u:\d)` or `[0-9]`",
        );
    }
    Ok(language)
}

fn language(pattern: &str, unit: Option<Unit>, repetitions: Repetitions) -> Result<Language> {
    if pattern.len() > MAX_PATTERN_BYTES {
        return Err(too_large());
    }
    let mut budget = Budget::new();
    let ast = Parser::new().parse(pattern).map_err(Error::usage)?;
    cost::spend_on_classes(pattern, &ast, &mut budget)?;
    let mut translator = TranslatorBuilder::new().utf8(false).build();
    let hir = translator.translate(pattern, &ast).map_err(Error::usage)?;
    if hir.properties().look_set().contains_word_unicode() {
        return Err(Error::usage(
            r"a word boundary is supported only for ASCII; write `(?-u:\b)`",
        ));
    }
    let unit = match (unit, hir.properties().is_utf8()) {
        (Some(Unit::Char), false) => {
            return Err(Error::usage(
                "it matches bytes that are not UTF-8, so they cannot be chars; write `input = u8`",
            ));
        }
        (Some(unit), _) => unit,
        (None, true) if !pattern.starts_with("(?-u)") => Unit::Char,
        (None, _) => Unit::Byte,
    };
    let expr = expression(&hir, unit, &mut budget)?;
    Language::new(&expr, unit, repetitions, &mut budget)
}

fn expression(hir: &Hir, unit: Unit, budget: &mut Budget) -> Result<Expr> {
    let single = |c: char| Expr::set([(c, c)]);
    let parts = hir.kind().subs().iter();
    let parts: Result<Vec<Expr>> = parts.map(|sub| expression(sub, unit, budget)).collect();
    Ok(match hir.kind() {
        HirKind::Literal(literal) => match str::from_utf8(&literal.0) {
            Ok(text) if unit == Unit::Char => Expr::sequence(text.chars().map(single)),
            _ => Expr::sequence(literal.0.iter().map(|&byte| single(byte.into()))),
        },
        HirKind::Class(Class::Bytes(class)) => {
            Expr::set(class.iter().map(|r| (r.start().into(), r.end().into())))
        }
        HirKind::Class(Class::Unicode(class)) if unit == Unit::Byte => utf8(class, budget)?,
        HirKind::Class(Class::Unicode(class)) => {
            Expr::set(class.iter().map(|r| (r.start(), r.end())))
        }
        HirKind::Look(look) => match Look::from_repr(look.as_repr()) {
            Some(look) => Expr::new(Kind::Look(look)),
            None => return Err(Error::usage("it has an assertion that is not supported")),
        },
        HirKind::Repetition(times) => Expr::sequence(parts?).repeat(times.min, times.max),
        HirKind::Alternation(_) => Expr::choice(parts?),
        HirKind::Empty | HirKind::Capture(_) | HirKind::Concat(_) => Expr::sequence(parts?),
    })
}

/// The bytes of any char of `class`.
fn utf8(class: &ClassUnicode, budget: &mut Budget) -> Result<Expr> {
    let sequences = class
        .iter()
        .flat_map(|r| Utf8Sequences::new(r.start(), r.end()));
    let sequences: Vec<Utf8Sequence> = sequences.collect();
    budget.spend(8 * Budget::ALLOCATION * sequences.len())?;
    Ok(trie(&sequences, 0))
}

/// The bytes of sorted `sequences` from the one at `place` on, with equal beginnings shared.
fn trie(sequences: &[Utf8Sequence], place: usize) -> Expr {
    let range = |sequence: &Utf8Sequence| sequence.as_slice().get(place).copied();
    let groups = sequences.chunk_by(|a, b| range(a) == range(b));
    let (mut last, mut longer) = (Vec::new(), Vec::new());
    for (group, range) in groups.filter_map(|group| Some((group, range(&group[0])?))) {
        let bytes = (range.start.into(), range.end.into());
        match group[0].len() == place + 1 {
            true => last.push(bytes),
            false => longer.push(Expr::sequence([Expr::set([bytes]), trie(group, place + 1)])),
        }
    }
    Expr::choice([Expr::set(last)].into_iter().chain(longer))
}
