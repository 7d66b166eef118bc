//! A picture as a Mermaid flowchart. A `stateDiagram` could not colour a path.

use std::io::{self, Write};

use super::picture::{INK, Picture};
use crate::report::shell::Shell;
use crate::text::printable;

/// Mermaid's `maxEdges` and `maxTextSize`. Only the site that draws a graph can raise them.
const MAX_EDGES: usize = 500;
const MAX_CHARS: usize = 50_000;

/// Writes the flowchart, with a warning if it is too large for Mermaid.
pub(crate) fn write(picture: &Picture, out: &mut dyn Write, shell: &Shell) -> io::Result<()> {
    let mut text: Vec<u8> = Vec::new();
    let edges = flowchart(picture, &mut text)?;
    // JavaScript measures text in UTF-16.
    let chars = String::from_utf8_lossy(&text).encode_utf16().count();
    if edges > MAX_EDGES || chars > MAX_CHARS {
        shell.warn(format!(
            "by default Mermaid draws at most {MAX_EDGES} edges and {MAX_CHARS} characters, and \
             this graph has {edges} and {chars}; use `--format dot`, or raise `maxEdges` and \
             `maxTextSize` where it is drawn"
        ));
    }
    out.write_all(&text)
}

/// Returns how many edges it has, as Mermaid counts them.
pub(super) fn flowchart(picture: &Picture, out: &mut dyn Write) -> io::Result<usize> {
    writeln!(out, "flowchart LR")?;
    writeln!(out, "  start(( ))")?;
    for (i, node) in picture.nodes.iter().enumerate() {
        let label = label([&node.title()].into_iter().chain(&node.remarks));
        match node.accepts {
            true => writeln!(out, "  s{i}((({label})))")?,
            false => writeln!(out, "  s{i}([{label}])")?,
        }
    }
    if let Some(caption) = &picture.caption {
        writeln!(out, "  caption[{}]", label([caption]))?;
        writeln!(out, "  style caption fill:none,stroke:none")?;
    }
    writeln!(out, "  start --> s{}", picture.initial)?;
    // The colour of each link, from the start arrow on.
    let mut links: Vec<&str> = vec![INK];
    let mut has_loop: Vec<bool> = vec![false; picture.nodes.len()];
    for (i, edge) in picture.edges_with_shared_loops().iter().enumerate() {
        let (line, arrow) = match (edge.is_error, edge.mark.is_some()) {
            (true, _) => ("-.-", "-.->"),
            (false, true) => ("===", "==>"),
            (false, false) => ("---", "-->"),
        };
        let (from, to, label) = (edge.from, edge.to, label(&edge.label));
        // Mermaid draws only one loop on a node, so another goes through a node that is its label.
        if from == to && std::mem::replace(&mut has_loop[from], true) {
            writeln!(out, "  s{from} {line} loop{i}[{label}] {arrow} s{to}")?;
            writeln!(out, "  style loop{i} fill:none,stroke:none")?;
            links.push(edge.colour());
        } else {
            writeln!(out, "  s{from} {arrow}|{label}| s{to}")?;
        }
        links.push(edge.colour());
    }

    writeln!(out, "  style start fill:{INK},stroke:{INK}")?;
    for (i, node) in picture.nodes.iter().enumerate() {
        let (fill, colour) = (node.fill, node.colour());
        let pen = match (node.mark.is_some(), node.is_unreachable) {
            (true, _) => ",stroke-width:3px",
            (false, true) => ",stroke-dasharray:4",
            (false, false) => "",
        };
        writeln!(
            out,
            "  style s{i} fill:{fill},stroke:{colour},color:{colour}{pen}"
        )?;
    }
    for (link, &colour) in links.iter().enumerate() {
        if colour != INK {
            writeln!(out, "  linkStyle {link} stroke:{colour}")?;
        }
    }
    Ok(links.len())
}

/// Quoted lines. A label is HTML and Markdown at once, so all but the plainest marks are entities.
fn label<'l>(lines: impl IntoIterator<Item = &'l String>) -> String {
    let escape = |line: &String| -> String {
        let chars: Vec<char> = printable(line).chars().collect();
        let is_inside_word = |i: usize| {
            let around = chars.get(i.wrapping_sub(1)).zip(chars.get(i + 1));
            around.is_some_and(|(a, b)| a.is_alphanumeric() && b.is_alphanumeric())
        };
        let follows = |i: usize, word: &str| {
            let before = chars[i.saturating_sub(word.len())..i].iter();
            before.map(char::to_ascii_lowercase).eq(word.chars())
        };
        let digits = chars.iter().take_while(|c| c.is_ascii_digit()).count();
        // Mermaid takes any line with `direction LR` in it for a setting. Markdown takes `www.`
        // for a link and `1)` for a list.
        let is_syntax = |i: usize| match chars[i] {
            ' ' => follows(i, "direction"),
            '.' => follows(i, "www"),
            ')' => i > 0 && i == digits,
            _ => false,
        };
        let escape = |(i, &c): (usize, &char)| match c {
            _ if is_syntax(i) => format!("#{};", u32::from(c)),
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
