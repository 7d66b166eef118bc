use dfa_faults_model::Notation;
use proptest::prelude::*;
use pulldown_cmark::{CodeBlockKind, Event, Parser, Tag, TagEnd};

use super::seeded;

const BLOCKS: [&str; 16] = [
    "Some `prose` with ``` inside.",
    "# A heading",
    "```mermaid\nstateDiagram-v2\n  a --> b : x\n```",
    "~~~~ mermaid title\nstateDiagram\n~~~\n```\n~~~~~",
    "``` mermaid\nflowchart LR\n  a --> b\n```",
    "```rust\nstateDiagram-v2\n```",
    "````markdown\n```mermaid\nstateDiagram-v2\n  quoted\n```\n````",
    "> ```mermaid\n> stateDiagram-v2\n>   c --> d : y\n> ```",
    "> ```mermaid\n> stateDiagram-v2\n>   unclosed",
    "- an item\n\n  ```mermaid\n  stateDiagram-v2\n  e --> f\n  ```",
    "1. ```mermaid\n   stateDiagram-v2\n   g --> h\n   ```",
    "<!--\n```mermaid\nstateDiagram-v2\n```\n-->",
    "<details>\n\n```mermaid\nstateDiagram-v2\n  i\n      ```\n```\n\n</details>",
    "```mermaid```",
    "```\n# not a heading\n```",
    "- > ```mermaid\n  > stateDiagram-v2\n  > j\n  > ```",
];

fn by_commonmark(page: &str) -> Vec<Vec<String>> {
    let (mut diagrams, mut open) = (Vec::new(), None);
    for event in Parser::new(page) {
        match event {
            Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info))) => {
                open = info.starts_with("mermaid").then(String::new);
            }
            Event::Text(text) => open.iter_mut().for_each(|open| *open += &text),
            Event::End(TagEnd::CodeBlock) => diagrams.extend(open.take()),
            _ => {}
        }
    }
    diagrams.retain(|text| text.starts_with("stateDiagram"));
    let lines = |text: &String| text.lines().map(|line| line.trim().to_owned()).collect();
    diagrams.iter().map(lines).collect()
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn the_diagrams_of_a_page_are_those_that_commonmark_finds(
        blocks in prop::collection::vec(prop::sample::select(&BLOCKS[..]), 0..8),
        line_end in prop::sample::select(&["\n", "\r\n", "\r"][..]),
    ) {
        let page = blocks.join("\n\n");
        let saved = page.replace('\n', line_end);
        let excerpts = Notation::Markdown.excerpts(&saved);
        let found: Vec<Vec<String>> = excerpts.map(|e| e.lines().map(|line| line.text.to_owned()).collect()).collect();
        prop_assert_eq!(found, by_commonmark(&page));
    }
}
