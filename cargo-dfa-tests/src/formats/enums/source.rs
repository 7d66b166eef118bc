//! The Rust that `import` prints, laid out as rustfmt would leave it.

use std::fmt::{self, Display, Formatter};

use crate::text::printable;

const MAX_WIDTH: usize = 100;
/// The most that rustfmt leaves on one line between the brackets of an attribute.
const MAX_ATTRIBUTE_WIDTH: usize = 70;

pub(crate) struct Source {
    pub(crate) name: String,
    pub(super) doc: String,
    /// The types of the inputs and outputs, each followed by a blank line.
    pub(super) types: String,
    pub(super) attribute: Attribute,
    pub(crate) variants: Vec<Variant>,
    /// The function that the user fills in.
    pub(super) driver: String,
}

pub(crate) struct Variant {
    pub(super) name: String,
    pub(super) comment: Option<String>,
    pub(super) attribute: Attribute,
}

/// `#[dfa(keys, on(rules))]`.
#[derive(Default)]
pub(super) struct Attribute {
    pub(super) keys: Vec<String>,
    pub(super) rules: Vec<Rule>,
}

/// `pattern | pattern => target`.
pub(super) struct Rule {
    pub(super) patterns: Vec<String>,
    pub(super) target: String,
}

impl Rule {
    /// `_ => target`.
    pub(super) fn otherwise(target: &str) -> Self {
        Self {
            patterns: vec!["_".to_owned()],
            target: target.to_owned(),
        }
    }

    fn write_wrapped(&self, f: &mut Formatter<'_>, indent: &str) -> fmt::Result {
        let mut line = indent.to_owned();
        for (i, pattern) in self.patterns.iter().enumerate() {
            let bar = if i == 0 { "" } else { " | " };
            let tail = if i + 1 == self.patterns.len() {
                self.target.len() + 5
            } else {
                0
            };
            if i > 0 && line.len() + bar.len() + pattern.len() + tail > MAX_WIDTH {
                writeln!(f, "{line}")?;
                line = format!("{indent}   ");
            }
            line.extend([bar, pattern]);
        }
        writeln!(f, "{line} => {},", self.target)
    }
}

impl Attribute {
    pub(super) fn of_state(is_initial: bool, accepts: bool, rules: Vec<Rule>) -> Self {
        let keys = [is_initial.then_some("initial"), accepts.then_some("accept")];
        let keys = keys.into_iter().flatten().map(String::from).collect();
        Self { keys, rules }
    }

    fn write(&self, f: &mut Formatter<'_>, indent: &str) -> fmt::Result {
        let rule = |rule: &Rule| format!("{} => {}", rule.patterns.join(" | "), rule.target);
        let rules: Vec<String> = self.rules.iter().map(rule).collect();
        let on = (!rules.is_empty()).then(|| format!("on({})", rules.join(", ")));
        let all: Vec<&str> = self.keys.iter().chain(&on).map(String::as_str).collect();
        let all = all.join(", ");
        if all.is_empty() {
            return Ok(());
        }
        // Rustfmt leaves an attribute with rules alone.
        let room = match on {
            Some(_) => MAX_WIDTH - indent.len() - "#[dfa()]".len(),
            None => MAX_ATTRIBUTE_WIDTH,
        };
        if all.len() <= room {
            return writeln!(f, "{indent}#[dfa({all})]");
        }
        if indent.is_empty() {
            let lines: Vec<&str> = self.keys.iter().chain(&on).map(String::as_str).collect();
            return writeln!(f, "#[dfa(\n    {}\n)]", lines.join(",\n    "));
        }
        let keys: String = self.keys.iter().flat_map(|key| [key, ", "]).collect();
        writeln!(f, "{indent}#[dfa({keys}on(")?;
        for rule in &self.rules {
            rule.write_wrapped(f, &format!("{indent}    "))?;
        }
        writeln!(f, "{indent}))]")
    }
}

impl Display for Variant {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        // Not a doc comment, in which a name could open a doctest.
        if let Some(comment) = &self.comment {
            writeln!(f, "    // {}", printable(comment))?;
        }
        self.attribute.write(f, "    ")?;
        writeln!(f, "    {},", self.name)
    }
}

impl Display for Source {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "use dfa_faults::Dfa;\n\n{}", self.types)?;
        writeln!(f, "// {}", printable(&self.doc))?;
        writeln!(f, "#[derive(Clone, Copy, Debug, PartialEq, Eq, Dfa)]")?;
        self.attribute.write(f, "")?;
        writeln!(f, "pub enum {} {{", self.name)?;
        self.variants.iter().try_for_each(|v| write!(f, "{v}"))?;
        write!(f, "}}\n\n{}", self.driver)
    }
}
