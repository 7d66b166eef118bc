//! What a label means: the inputs and outputs on an edge, the name and output on a node.

use super::graph::Value;
use super::markup::Glyph::{self, Bare, Break, Cell, Row};
use super::markup::{glyphs, parts, text, trim};

/// Inputs, and the output that answers each of them.
pub(super) struct Group {
    pub(super) inputs: Vec<String>,
    pub(super) output: Option<String>,
}

/// Why a label cannot be read, as the end of a sentence about it.
type Flaw = &'static str;

/// The transitions that the label of an edge stands for. A blank label has none.
pub(super) fn groups(label: &Value) -> Result<Vec<Group>, Flaw> {
    let glyphs = glyphs(label);
    let mut groups = Vec::new();
    for row in parts(&glyphs, Row) {
        match parts(row, Cell)[..] {
            [inputs, output] | [inputs, [Bare('/')], output] => {
                let output = Some(output).filter(|&output| output != [Bare('/')]);
                answered(inputs, output, &mut groups)?;
            }
            [cell] => lines(cell, label.is_html, &mut groups)?,
            _ => {
                return Err("has a row that is not `input`, `input, output` or `input, /, output`");
            }
        }
    }
    Ok(groups)
}

fn lines(cell: &[Glyph], is_html: bool, groups: &mut Vec<Group>) -> Result<(), Flaw> {
    let lines = parts(cell, Break);
    let has_slash = |line| !separators(line, &['/']).is_empty();
    let is_open = |line: &[Glyph]| line.len() > 1 && line.ends_with(&[Bare('/')]);
    match lines[..] {
        // One transition, broken at its slash.
        [first, second] if is_open(first) && !has_slash(second) => line(cell, groups),
        [first, [Bare('/'), _, ..]] if !has_slash(first) => line(cell, groups),
        // LearnLib writes the output under the inputs.
        [inputs, output] if is_html && !has_slash(inputs) && !inputs.ends_with(&[Bare(',')]) => {
            answered(inputs, Some(output), groups)
        }
        [ref before @ .., last] => {
            for &before in before {
                let listed = before.strip_suffix(&[Bare(',')]);
                line(listed.filter(|l| !l.is_empty()).unwrap_or(before), groups)?;
            }
            line(last, groups)
        }
        [] => Ok(()),
    }
}

/// Reads `a, b`, `a, b / x` or `a/x, b/y`.
fn line(line: &[Glyph], groups: &mut Vec<Group>) -> Result<(), Flaw> {
    let slash = |part: &[Glyph]| separators(part, &['/']).into_iter().find(|&i| i > 0);
    let split_at_slash = |part: &[Glyph], groups: &mut Vec<Group>| match slash(part) {
        Some(i) => answered(&part[..i], Some(&part[i + 1..]), groups),
        None => answered(part, None, groups),
    };
    // In a list such as `+, -, *, /`, a slash with nothing before it is an input.
    let items = split(line, &[',']);
    match items.iter().filter(|item| slash(item).is_some()).count() {
        0 => answered(line, None, groups),
        1 => split_at_slash(line, groups),
        all if all == items.len() => items.iter().try_for_each(|i| split_at_slash(i, groups)),
        _ => Err("could be read in two ways; put each `inputs / output` on its own line (`\\n`)"),
    }
}

/// Adds each of a list of `inputs`, all with one `output`.
fn answered(
    inputs: &[Glyph],
    output: Option<&[Glyph]>,
    groups: &mut Vec<Group>,
) -> Result<(), Flaw> {
    let inputs = match trim(inputs) {
        single @ [_] => vec![single],
        list => split(list, &[',', '|']),
    };
    let name = |input: &[Glyph]| match input {
        [] => Err("lists an empty input; write `\\,` or `\\|` for such a character"),
        [Bare('ε' | 'ϵ')] => Err("has a transition without an input, so the machine is not \
            deterministic; write `\\ε` for an input of that name"),
        _ => Ok(text(input)),
    };
    groups.push(Group {
        inputs: inputs.into_iter().map(name).collect::<Result<_, _>>()?,
        output: output.map(text).filter(|output| !output.is_empty()),
    });
    Ok(())
}

fn split<'g>(glyphs: &'g [Glyph], marks: &[char]) -> Vec<&'g [Glyph]> {
    let mut start = 0;
    let ends = separators(glyphs, marks).into_iter().chain([glyphs.len()]);
    ends.map(|end| trim(&glyphs[std::mem::replace(&mut start, end + 1)..end]))
        .collect()
}

/// Where `marks` stand outside brackets and quoted characters: not in `SYN(V,V,0)` or `','`.
fn separators(glyphs: &[Glyph], marks: &[char]) -> Vec<usize> {
    let mut found = Vec::new();
    // Each open bracket, and how many separators came before it. One that never closes hides none.
    let mut open = Vec::new();
    let mut i = 0;
    while i < glyphs.len() {
        match glyphs[i..] {
            [Bare('\''), _, Bare('\''), ..] | [Bare('"'), _, Bare('"'), ..] => i += 2,
            // A bracket that is an input of its own, as in `(, )`.
            [Bare('(' | '[' | '{'), Bare(','), ..] if i == 0 || is_gap(glyphs[i - 1]) => {}
            [Bare(bracket @ ('(' | '[' | '{')), ..] => open.push((bracket, found.len())),
            [Bare(bracket @ (')' | ']' | '}')), ..] => {
                let closes = |&mut (opener, _): &mut _| {
                    matches!((opener, bracket), ('(', ')') | ('[', ']') | ('{', '}'))
                };
                if let Some((_, before)) = open.pop_if(closes) {
                    found.truncate(before);
                }
            }
            [Bare(mark), ..] if marks.contains(&mark) => found.push(i),
            _ => {}
        }
        i += 1;
    }
    found
}

fn is_gap(glyph: Glyph) -> bool {
    matches!(glyph, Bare(' ' | ','))
}

/// What the label of a node says.
#[derive(Debug)]
pub(super) struct Caption {
    /// All of it.
    pub(super) whole: String,
    /// The name and the output, if it reads `{ name | output }`, `name / output` or is a table.
    pub(super) fields: Option<(String, String)>,
    /// Whether the fields are boxes, which are not likely to be there by chance.
    pub(super) is_boxed: bool,
}

pub(super) fn caption(label: &Value, is_record: bool) -> Caption {
    let mut glyphs = glyphs(label);
    let whole = text(&glyphs);
    if is_record || matches!(trim(&glyphs), [Bare('{'), .., Bare('}')]) {
        glyphs = unbox(&glyphs);
    }
    let is_boxed = parts(&glyphs, Cell).len() > 1;
    let fields = match is_boxed {
        true => parts(&glyphs, Cell),
        false => split(&glyphs, &['/', '|']),
    };
    let fields = fields.into_iter().filter(|&field| field != [Bare('/')]);
    let fields: Vec<String> = fields.map(text).collect();
    Caption {
        whole: if is_record { text(&glyphs) } else { whole },
        fields: match &fields[..] {
            [name, output @ ..] if !output.is_empty() => Some((name.clone(), output.join(" / "))),
            _ => None,
        },
        is_boxed,
    }
}

/// Turns the fields of a record into cells, without their braces and `<port>`s.
fn unbox(record: &[Glyph]) -> Vec<Glyph> {
    let mut in_port = false;
    let cells = record.iter().filter_map(|&glyph| match glyph {
        Bare(c @ ('<' | '>')) => {
            in_port = c == '<';
            None
        }
        Bare('{' | '}') => None,
        Bare('|') => Some(Cell),
        _ => (!in_port).then_some(glyph),
    });
    cells.collect()
}

/// Writes `name` for a quoted label, so that it shows as it is and reads back as one name.
pub(crate) fn escape(name: &str) -> String {
    let mut escaped = String::new();
    for (i, c) in name.char_indices() {
        let is_outer = i == 0 || i + c.len_utf8() == name.len();
        match c {
            '"' | '&' => escaped += if c == '"' { "&quot;" } else { "&amp;" },
            _ if c.is_control() || (c.is_whitespace() && is_outer) => {
                escaped += &format!("&#{};", u32::from(c));
            }
            ',' | '|' | '/' | '(' | ')' | '[' | ']' | '{' | '}' | '\'' | '<' | '>' | '\\' => {
                escaped.extend(['\\', c]);
            }
            // Or it could pass for the tail of the start arrow.
            '_' if i == 0 && name.starts_with("__") => escaped.extend(['\\', c]),
            'ε' | 'ϵ' if name.len() == c.len_utf8() => escaped.extend(['\\', c]),
            _ => escaped.push(c),
        }
    }
    escaped
}
