//! A picture as a Mermaid flowchart. A `stateDiagram` could not colour a path.

use std::io::{self, Write};

use super::picture::{INK, Picture};
use crate::text::printable;

pub(crate) fn write(picture: &Picture, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "flowchart LR")?;
    writeln!(out, "  start(( ))")?;
    for (i, node) in picture.nodes.iter().enumerate() {
        let label = label([&node.title].into_iter().chain(&node.remarks));
        match node.accepts {
            true => writeln!(out, "  s{i}((({label})))")?,
            false => writeln!(out, "  s{i}([{label}])")?,
        }
    }
    if let Some(caption) = &picture.caption {
        writeln!(out, "  caption[{}]", label([caption]))?;
        writeln!(out, "  style caption fill:none,stroke:none")?;
    }
    writeln!(
        out,
        "  start --> s{}",
        picture.named.machine.initial().index()
    )?;
    for edge in &picture.edges {
        let arrow = match (edge.is_error(), edge.is_on_path()) {
            (true, _) => "-.->",
            (false, true) => "==>",
            (false, false) => "-->",
        };
        let label = label(&picture.label(edge));
        writeln!(out, "  s{} {arrow}|{label}| s{}", edge.from, edge.to)?;
    }

    writeln!(out, "  style start fill:{INK},stroke:{INK}")?;
    for (i, node) in picture.nodes.iter().enumerate() {
        let (fill, colour) = (node.fill, node.colour());
        let pen = match (node.is_on_path, node.is_unreachable) {
            (true, _) => ",stroke-width:3px",
            (false, true) => ",stroke-dasharray:4",
            (false, false) => "",
        };
        writeln!(
            out,
            "  style s{i} fill:{fill},stroke:{colour},color:{colour}{pen}"
        )?;
    }
    // The start arrow is link 0.
    for (link, edge) in (1..).zip(&picture.edges) {
        if edge.colour() != INK {
            writeln!(out, "  linkStyle {link} stroke:{}", edge.colour())?;
        }
    }
    Ok(())
}

/// Quoted lines. A label is HTML and Markdown at once, so all but the plainest marks are entities.
fn label<'l>(lines: impl IntoIterator<Item = &'l String>) -> String {
    let escape = |line: &String| -> String {
        let chars: Vec<char> = printable(line).chars().collect();
        let is_inside_word = |i: usize| {
            let around = chars.get(i.wrapping_sub(1)).zip(chars.get(i + 1));
            around.is_some_and(|(a, b)| a.is_alphanumeric() && b.is_alphanumeric())
        };
        let escape = |(i, &c): (usize, &char)| match c {
            _ if c.is_alphanumeric() || " ,/()'=?".contains(c) => c.to_string(),
            '_' | '-' | '+' if is_inside_word(i) => c.to_string(),
            '.' if chars.get(i + 1).is_some_and(|&next| next != ' ') => c.to_string(),
            _ => format!("#{};", u32::from(c)),
        };
        chars.iter().enumerate().map(escape).collect()
    };
    let lines: Vec<String> = lines.into_iter().map(escape).collect();
    format!("\"{}\"", lines.join("<br>"))
}
