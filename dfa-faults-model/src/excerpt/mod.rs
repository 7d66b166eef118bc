//! The lines of a file that are a specification, without the prose around them.
//!
//! The command parses these lines and no others, and the derive takes their fingerprint without
//! parsing them. So tests go stale whenever the machine may have changed, and not for a comment.

mod comments;
mod markdown;

use comments::Comments;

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

/// One line, without its indentation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Line<'t> {
    /// Counted from 1.
    pub number: usize,
    /// What it says.
    pub text: &'t str,
}

/// The lines of a text, whichever of `\n`, `\r\n` and `\r` ends them.
#[derive(Clone, Debug)]
struct Lines<'t> {
    rest: &'t str,
    /// Of the line before.
    number: usize,
}

impl<'t> Iterator for Lines<'t> {
    type Item = Line<'t>;

    fn next(&mut self) -> Option<Line<'t>> {
        if self.rest.is_empty() {
            return None;
        }
        let end = self.rest.find(['\n', '\r']).unwrap_or(self.rest.len());
        let (text, rest) = self.rest.split_at(end);
        self.rest = rest.strip_prefix("\r\n").or(rest.get(1..)).unwrap_or("");
        self.number += 1;
        let number = self.number;
        Some(Line { number, text })
    }
}

/// One grammar or diagram.
#[derive(Clone, Debug)]
pub struct Excerpt<'t> {
    notation: Notation,
    lines: Lines<'t>,
    length: usize,
    /// How deeply it stands in Markdown's block quotes.
    quotes: usize,
    /// The heading above it, or the name after `@startuml`.
    heading: &'t str,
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

    /// The grammar, or each state diagram, that `text` holds.
    pub fn excerpts(self, text: &str) -> impl Iterator<Item = Excerpt<'_>> {
        let rest = text.trim_start_matches('\u{feff}').trim_end_matches('\x1a');
        let mut lines = Lines { rest, number: 0 };
        let is_whole = match self {
            Self::Markdown => false,
            Self::PlantUml => !lines.clone().any(|line| start_uml(line).is_some()),
            Self::Abnf | Self::Dot | Self::Mermaid => true,
        };
        let mut whole = is_whole.then(|| Excerpt {
            notation: self,
            lines: lines.clone(),
            length: usize::MAX,
            quotes: 0,
            heading: "",
        });
        let mut heading = "";
        core::iter::from_fn(move || match self {
            _ if is_whole => whole.take(),
            Self::Markdown => markdown::next_diagram(&mut lines, &mut heading),
            _ => next_uml(&mut lines),
        })
    }
}

/// The name on a line that starts a PlantUML diagram.
fn start_uml(line: Line<'_>) -> Option<&str> {
    let name = line.text.trim().strip_prefix("@startuml")?.trim();
    let id = name
        .strip_prefix("(id=")
        .and_then(|id| id.strip_suffix(')'));
    Some(id.unwrap_or(name))
}

fn next_uml<'t>(lines: &mut Lines<'t>) -> Option<Excerpt<'t>> {
    let heading = lines.find_map(start_uml)?;
    let is_inside = |line: &Line<'_>| !line.text.trim_start().starts_with("@enduml");
    Some(Excerpt {
        notation: Notation::PlantUml,
        lines: lines.clone(),
        length: lines.take_while(is_inside).count(),
        quotes: 0,
        heading,
    })
}

impl<'t> Excerpt<'t> {
    /// The lines that are more than blanks and comments.
    pub fn lines(&self) -> impl Iterator<Item = Line<'t>> + Clone + use<'t> {
        let (quotes, mut comments) = (self.quotes, Comments::new(self.notation));
        let lines = self.lines.clone().take(self.length);
        lines.filter_map(move |line| {
            let text = comments.strip(markdown::unquote(line.text, quotes).0.trim());
            (!text.is_empty()).then_some(Line { text, ..line })
        })
    }

    /// What it may be called: the titles inside it, and then its heading.
    pub fn titles(&self) -> impl Iterator<Item = &'t str> + use<'t> {
        let is_mermaid = self.notation == Notation::Mermaid;
        let mut rules = 0;
        let titles = self.lines().filter_map(move |line| {
            rules += usize::from(line.text == "---");
            let value = |key| line.text.strip_prefix(key)?.trim_start().strip_prefix(':');
            match (is_mermaid, rules) {
                (true, 1) => value("title"),
                (true, _) => value("accTitle"),
                (false, _) => line.text.strip_prefix("title "),
            }
        });
        let titles = titles.chain([self.heading]);
        let titles = titles.map(|title| title.trim().trim_matches(['"', '\'']));
        titles.filter(|title| !title.is_empty())
    }

    /// Whether `title` is one of its [titles](Self::titles), by [`is_same_name`].
    pub fn is_called(&self, title: &str) -> bool {
        self.titles().any(|own| is_same_name(own, title))
    }

    /// The number of the line before its first.
    pub fn opening_line(&self) -> usize {
        self.lines.number
    }
}

/// The chars of a name that count: not its case, spaces, `_` or `-`, nor Markdown's backticks.
pub fn folded_name(name: &str) -> impl Iterator<Item = char> {
    let counts = |c: &char| !c.is_whitespace() && !matches!(c, '_' | '-' | '`');
    name.chars().filter(counts).flat_map(char::to_lowercase)
}

/// Whether two names are the same, [folded](folded_name).
pub fn is_same_name(a: &str, b: &str) -> bool {
    folded_name(a).eq(folded_name(b))
}
