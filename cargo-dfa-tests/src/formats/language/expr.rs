//! Regular expressions as trees, in which equal parts may be shared.

use std::rc::Rc;

use regex_automata::util::look::Look;
use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

/// A set of texts. The constructors simplify, so only [`Expr::nothing`] itself matches nothing.
#[derive(Clone, Debug)]
pub(crate) struct Expr(Rc<Node>);

#[derive(Debug)]
struct Node {
    kind: Kind,
    is_nullable: bool,
    has_variables: bool,
    height: usize,
}

#[derive(Debug)]
pub(crate) enum Kind {
    /// One of these chars. A byte is the char of the same number.
    Set(ClassUnicode),
    /// An assertion about the chars on either side.
    Look(Look),
    Sequence(Vec<Expr>),
    Choice(Vec<Expr>),
    /// From `min` to `max` times, or without `max` any number of times.
    Repeat {
        body: Expr,
        min: u32,
        max: Option<u32>,
    },
    /// The body of the grammar's rule of this number.
    Rule(usize, Expr),
    /// A rule that is nested too deeply. Once a text has begun to match it, the rest is unspecified.
    TooDeep(Expr),
    /// A text that comes this far is unspecified, with whatever follows it.
    Unspecified,
    /// A recursive use of the rule of this number, which its reader must replace.
    Variable(usize),
}

impl Kind {
    pub(crate) fn children(&self) -> &[Expr] {
        match self {
            Self::Set(_) | Self::Look(_) | Self::Unspecified | Self::Variable(_) => &[],
            Self::Sequence(items) | Self::Choice(items) => items,
            Self::Repeat { body, .. } | Self::Rule(_, body) | Self::TooDeep(body) => {
                std::slice::from_ref(body)
            }
        }
    }
}

impl Expr {
    pub(crate) fn new(kind: Kind) -> Self {
        let children = kind.children();
        let is_nullable = match kind {
            Kind::Set(_) | Kind::Unspecified | Kind::Variable(_) => false,
            Kind::Repeat { min: 0, .. } => true,
            Kind::Choice(_) => children.iter().any(Self::is_nullable),
            _ => children.iter().all(Self::is_nullable),
        };
        Self(Rc::new(Node {
            is_nullable,
            has_variables: matches!(kind, Kind::Variable(_))
                || children.iter().any(Self::has_variables),
            height: 1 + children.iter().map(Self::height).max().unwrap_or(0),
            kind,
        }))
    }

    /// Matches no text.
    pub(crate) fn nothing() -> Self {
        Self::new(Kind::Choice(Vec::new()))
    }

    /// Matches the empty text.
    pub(crate) fn empty() -> Self {
        Self::new(Kind::Sequence(Vec::new()))
    }

    /// One char of these ranges, each given by its first and its last.
    pub(crate) fn set(ranges: impl IntoIterator<Item = (char, char)>) -> Self {
        let ranges = ranges.into_iter();
        let set = ClassUnicode::new(ranges.map(|(a, z)| ClassUnicodeRange::new(a, z)));
        match set.ranges() {
            [] => Self::nothing(),
            _ => Self::new(Kind::Set(set)),
        }
    }

    pub(crate) fn sequence(items: impl IntoIterator<Item = Self>) -> Self {
        let mut items: Vec<Self> = items.into_iter().filter(|e| !e.is_empty()).collect();
        match items.len() {
            _ if items.iter().any(Self::is_nothing) => Self::nothing(),
            1 => items.remove(0),
            _ => Self::new(Kind::Sequence(items)),
        }
    }

    pub(crate) fn choice(items: impl IntoIterator<Item = Self>) -> Self {
        let mut items: Vec<Self> = items.into_iter().filter(|e| !e.is_nothing()).collect();
        match items.len() {
            1 => items.remove(0),
            _ => Self::new(Kind::Choice(items)),
        }
    }

    pub(crate) fn repeat(self, min: u32, max: Option<u32>) -> Self {
        let repeat = |body, min, max| Self::new(Kind::Repeat { body, min, max });
        match (min, max) {
            (_, Some(0)) => Self::empty(),
            (0, _) if self.is_nothing() => Self::empty(),
            _ if self.is_nothing() || self.is_empty() => self,
            (1, Some(1)) => self,
            (2.., None) => {
                Self::sequence([repeat(self.clone(), min, Some(min)), repeat(self, 0, None)])
            }
            _ => repeat(self, min, max),
        }
    }

    /// The same, as the body of a rule. One that only names a set of chars is not worth citing.
    pub(crate) fn in_rule(self, rule: usize) -> Self {
        let is_set = |expr: &Self| matches!(expr.kind(), Kind::Set(_));
        match self.kind() {
            Kind::Set(_) => self,
            _ if self.is_empty() || self.is_nothing() => self,
            Kind::Choice(items) if items.iter().all(is_set) && self.ranges().count() <= 256 => {
                Self::set(self.ranges())
            }
            _ => Self::new(Kind::Rule(rule, self)),
        }
    }

    /// The ranges of the children that are sets.
    fn ranges(&self) -> impl Iterator<Item = (char, char)> {
        let children = self.kind().children().iter();
        let ranges = children.flat_map(|child| match child.kind() {
            Kind::Set(set) => set.ranges(),
            _ => &[],
        });
        ranges.map(|range| (range.start(), range.end())).take(257)
    }

    pub(crate) fn kind(&self) -> &Kind {
        &self.0.kind
    }

    /// The same for two values only if they are one shared part.
    pub(super) fn identity(&self) -> usize {
        Rc::as_ptr(&self.0).addr()
    }

    /// Whether it may match the empty text, if its assertions hold and its variables do not.
    pub(crate) fn is_nullable(&self) -> bool {
        self.0.is_nullable
    }

    pub(crate) fn has_variables(&self) -> bool {
        self.0.has_variables
    }

    /// How deeply its parts are nested.
    pub(crate) fn height(&self) -> usize {
        self.0.height
    }

    pub(crate) fn is_nothing(&self) -> bool {
        matches!(self.kind(), Kind::Choice(items) if items.is_empty())
    }

    fn is_empty(&self) -> bool {
        matches!(self.kind(), Kind::Sequence(items) if items.is_empty())
    }
}
