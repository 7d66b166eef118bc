//! Puts names in place of `\N`, `\T`, `\H`, `\E` and `\G` in labels, and bounds their size.

use super::graph::{Attributes, Graph, Value};
use super::keys;
use crate::error::{Error, Result};

const MAX_LABEL_MIB: usize = 1;
const MAX_TOTAL_MIB: usize = 16;

/// The letter after a backslash, and the pieces of the text that it stands for.
type Escape<'n> = (char, &'n [&'n str]);

/// The limits bound the work on labels, which defaults, `{a b} -> {c d}` and names can multiply.
pub(super) fn expand_labels(graph: &mut Graph) -> Result<()> {
    let name: &str = graph.name.as_ref().map_or("", |name| &name.text);
    let mut total: usize = 0;
    let mut expand = |attributes: &mut Attributes, escapes: &[Escape]| {
        for key in [keys::LABEL, "label", "xlabel"] {
            if let Some(label) = attributes.get(key).filter(|l| l.text.contains('\\')) {
                // A label that shrinks was work too.
                total += label.text.len();
                let expanded = expanded(label, escapes)?;
                total -= label.text.len().min(expanded.text.len());
                attributes.set(key, expanded);
            }
        }
        total += attributes.bytes();
        (attributes.bytes() <= MAX_LABEL_MIB << 20 && total <= MAX_TOTAL_MIB << 20).then_some(())
    };
    expand(&mut graph.attributes, &[]).ok_or_else(too_large)?;
    for node in &mut graph.nodes {
        let escapes: [Escape; 2] = [('G', &[name]), ('N', &[&node.id.text])];
        expand(&mut node.attributes, &escapes).ok_or_else(too_large)?;
    }
    for edge in &mut graph.edges {
        let [tail, head] = [edge.from, edge.to].map(|node| &*graph.nodes[node].id.text);
        let escapes: [Escape; 4] = [
            ('G', &[name]),
            ('T', &[tail]),
            ('H', &[head]),
            ('E', &[tail, "->", head]),
        ];
        expand(&mut edge.attributes, &escapes).ok_or_else(too_large)?;
    }
    Ok(())
}

/// `None` if the label grows past its limit.
fn expanded(label: &Value, escapes: &[Escape]) -> Option<Value> {
    let mut text = String::new();
    let mut chars = label.text.chars();
    while let Some(c) = chars.next() {
        let letter = if c == '\\' { chars.next() } else { None };
        match escapes.iter().find(|&&(known, _)| Some(known) == letter) {
            Some((_, pieces)) if label.is_html => {
                text += &html_escape::encode_text(&pieces.concat()).replace('\\', "&#92;");
            }
            Some((_, pieces)) => text.extend(pieces.iter().copied()),
            None => text.extend([c].into_iter().chain(letter)),
        }
        if text.len() > MAX_LABEL_MIB << 20 {
            return None;
        }
    }
    Some(Value {
        text: text.into(),
        is_html: label.is_html,
    })
}

fn too_large() -> Error {
    Error::usage(format!(
        "the labels are past the limit of {MAX_LABEL_MIB} MiB each and {MAX_TOTAL_MIB} MiB in all"
    ))
}
