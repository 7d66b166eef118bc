//! The kinds of file that `from` can name.

/// A kind of file that holds a specification.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    /// A grammar.
    Abnf,
    /// A Graphviz graph.
    Dot,
    /// A page with Mermaid state diagrams in it.
    Markdown,
    /// A Mermaid state diagram.
    Mermaid,
    /// PlantUML state diagrams.
    PlantUml,
}

impl Notation {
    /// The notation of the files that end in `.extension`.
    pub fn of_extension(extension: &str) -> Option<Self> {
        let notations: [(Self, &[&str]); 5] = [
            (Self::Abnf, &["abnf"]),
            (Self::Dot, &["dot", "gv"]),
            (Self::Markdown, &["md", "markdown"]),
            (Self::Mermaid, &["mmd", "mermaid"]),
            (Self::PlantUml, &["puml", "plantuml", "pu"]),
        ];
        let has = |all: &[&str]| all.iter().any(|e| e.eq_ignore_ascii_case(extension));
        Some(notations.into_iter().find(|(_, all)| has(all))?.0)
    }
}
