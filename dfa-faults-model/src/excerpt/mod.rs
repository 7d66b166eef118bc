//! The lines of a file that are a specification, without the prose around them.
//!
//! The command parses these lines and no others, and the derive takes their fingerprint without
//! parsing them. So tests go stale whenever the machine may have changed, and not for a comment.

mod comments;
mod lines;
mod markdown;
mod notation;

use comments::Comments;
pub use lines::Line;
use lines::Lines;
pub use notation::Notation;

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
            Self::Markdown => next_fenced(&mut lines, &mut heading),
            _ => next_uml(&mut lines),
        })
    }
}

/// The next state diagram of a Markdown page. `heading` is the last heading so far.
fn next_fenced<'t>(lines: &mut Lines<'t>, heading: &mut &'t str) -> Option<Excerpt<'t>> {
    let next = || {
        let block = markdown::next_mermaid(lines, heading)?;
        Some(Excerpt {
            notation: Notation::Mermaid,
            lines: block.lines,
            length: block.length,
            quotes: block.quotes,
            heading,
        })
    };
    core::iter::from_fn(next).find(is_state_diagram)
}

/// Whether the first word after front matter and directives says so.
fn is_state_diagram(excerpt: &Excerpt<'_>) -> bool {
    let mut lines = excerpt.lines().map(|line| line.text);
    while let Some(line) = lines.next() {
        match line {
            "---" => _ = lines.find(|&line| line == "---"),
            _ if line.starts_with("%%{") => {
                _ = [line]
                    .into_iter()
                    .chain(&mut lines)
                    .find(|l| l.contains("}%%"));
            }
            _ => return line.starts_with("stateDiagram"),
        }
    }
    false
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
pub fn folded_name(name: &str) -> impl Iterator<Item = char> + '_ {
    let counts = |c: &char| !c.is_whitespace() && !matches!(c, '_' | '-' | '`');
    name.chars().filter(counts).flat_map(char::to_lowercase)
}

/// Whether two names are the same, [folded](folded_name).
pub fn is_same_name(a: &str, b: &str) -> bool {
    folded_name(a).eq(folded_name(b))
}
