//! The lines of a PlantUML diagram that say something about states.

use dfa_faults_model::Excerpt;

use crate::error::{Error, Result};
use crate::text::code;

/// These take the rest of their line, or if there is none, all lines up to `end` and the same word.
const TEXTS: [&str; 5] = ["title", "header", "footer", "caption", "mainframe"];
/// These take the rest of their line, and a block if it ends in `{`.
const STYLES: [&str; 11] = [
    "skinparam",
    "skin",
    "hide",
    "show",
    "scale",
    "set",
    "sprite",
    "left to right direction",
    "top to bottom direction",
    "!theme",
    "!pragma",
];

/// What follows `word` at the start of `text`, unless that makes it the name of a state.
pub(super) fn keyword<'t>(text: &'t str, word: &str) -> Option<&'t str> {
    let (start, rest) = text.split_at_checked(word.len())?;
    let is_word = start.eq_ignore_ascii_case(word)
        && rest
            .chars()
            .next()
            .is_none_or(|c| c.is_whitespace() || c == '{');
    let rest = rest.trim_start();
    (is_word && !rest.starts_with(['-', ':']) && !rest.starts_with("<-")).then_some(rest)
}

/// Whether `text` is `end word` or `endword`.
pub(super) fn closes(text: &str, word: &str) -> bool {
    text.split_at_checked(3).is_some_and(|(end, rest)| {
        end.eq_ignore_ascii_case("end") && rest.trim_start().eq_ignore_ascii_case(word)
    })
}

/// Each statement with its line. Of a note there is only the first line, which may name it.
pub(super) fn statements(excerpt: &Excerpt) -> Result<Vec<(String, usize)>> {
    let mut statements = Vec::new();
    let mut lines = uncommented(excerpt)?.into_iter();
    while let Some((text, line)) = lines.next() {
        let mut skip = |closer: &str, ends: &mut dyn FnMut(&str) -> bool| {
            let unclosed = || format!("what begins here is never closed by `{closer}`");
            let found = lines.find(|(text, _)| ends(text)).map(drop);
            found.ok_or_else(|| Error::at_line(line, unclosed()))
        };
        let sides = ["left", "right", "center"].iter();
        let unaligned = sides.filter_map(|side| keyword(&text, side)).next();
        let unaligned = unaligned.unwrap_or(&text);
        if let Some(rest) = keyword(&text, "note") {
            match rest {
                _ if rest.starts_with('"') => {}
                _ if rest.ends_with('{') => skip("}", &mut |text| text == "}")?,
                _ if rest.contains(':') => continue,
                _ => skip("end note", &mut |text| closes(text, "note"))?,
            }
            statements.push((text, line));
        } else if let Some((word, rest)) =
            TEXTS.iter().find_map(|w| Some((w, keyword(unaligned, w)?)))
        {
            if rest.is_empty() {
                skip(&format!("end {word}"), &mut |text| closes(text, word))?;
            }
        } else if let Some(rest) = keyword(&text, "legend") {
            let places = ["top", "bottom", "left", "right", "center"];
            if rest.split_whitespace().all(|word| places.contains(&word)) {
                skip("end legend", &mut |text| closes(text, "legend"))?;
            }
        } else if text.starts_with("<style>") {
            if !text.ends_with("</style>") {
                skip("</style>", &mut |text| text.ends_with("</style>"))?;
            }
        } else if STYLES.iter().any(|word| keyword(&text, word).is_some()) {
            let mut depth = 1;
            if text.ends_with('{') {
                skip("}", &mut |text| {
                    depth += i64::from(text.ends_with('{')) - i64::from(text == "}");
                    depth == 0
                })?;
            }
        } else if text.starts_with('!') {
            let message = format!(
                "{} is for the preprocessor, which is not run; expand the file with \
                 `plantuml -preproc`",
                code(&text)
            );
            return Err(Error::at_line(line, message));
        } else {
            statements.push((text, line));
        }
    }
    Ok(statements)
}

/// The lines without `/' comments '/`, and joined where one ends in a backslash.
fn uncommented(excerpt: &Excerpt) -> Result<Vec<(String, usize)>> {
    let mut lines: Vec<(String, usize)> = Vec::new();
    let mut comment = None;
    for line in excerpt.lines() {
        let mut text = line.text;
        if comment.is_some() || text.starts_with("/'") {
            let inside = if comment.is_some() { text } else { &text[2..] };
            let Some((_, rest)) = inside.split_once("'/") else {
                comment = comment.or(Some(line.number));
                continue;
            };
            (text, comment) = (rest.trim_start(), None);
        }
        if let Some((before, _)) = text.strip_suffix("'/").and_then(|t| t.rsplit_once("/'")) {
            text = before.trim_end();
        }
        match lines.last_mut() {
            Some((last, _)) if last.ends_with('\\') && !last.ends_with("\\\\") => {
                last.pop();
                last.push_str(text);
            }
            _ if text.is_empty() || text.starts_with('\'') => {}
            _ => lines.push((text.to_owned(), line.number)),
        }
    }
    match comment {
        Some(line) => Err(Error::at_line(line, "this comment is never closed by `'/`")),
        None => Ok(lines),
    }
}
