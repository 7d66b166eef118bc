//! A DOT graph as nodes and edges, with the attributes that say something about a machine.

use std::rc::Rc;

use smallvec::SmallVec;

use super::keys;

/// The attributes that are kept.
const KEYS: &[&str] = &[
    "label",
    "xlabel",
    "shape",
    "style",
    "peripheries",
    "dir",
    "arrowhead",
    "arrowtail",
    "key",
    keys::INPUTS,
    keys::REFUSE,
    keys::LABEL,
    keys::IGNORE,
];

/// A name or the value of an attribute.
#[derive(Clone, Debug)]
pub(super) struct Value {
    pub(super) text: Rc<str>,
    pub(super) is_html: bool,
}

/// Cheap to clone, because one statement can make many edges. Most have one attribute.
#[derive(Clone, Debug, Default)]
pub(super) struct Attributes(Option<Rc<SmallVec<[Pair; 1]>>>);

type Pair = (&'static str, Value);

impl Attributes {
    fn pairs(&self) -> &[Pair] {
        self.0.as_deref().map_or(&[], SmallVec::as_slice)
    }

    #[inline]
    pub(super) fn get(&self, key: &str) -> Option<&Value> {
        let (_, value) = self.pairs().iter().find(|(known, _)| *known == key)?;
        Some(value)
    }

    /// Whether the value of `key` is one of `values`, or a list that holds one.
    #[inline]
    pub(super) fn is(&self, key: &str, values: &[&str]) -> bool {
        let is_wanted = |item: &str| values.iter().any(|v| v.eq_ignore_ascii_case(item.trim()));
        self.get(key)
            .is_some_and(|value| value.text.split(',').any(is_wanted))
    }

    /// The length of all values together.
    pub(super) fn bytes(&self) -> usize {
        self.pairs().iter().map(|(_, value)| value.text.len()).sum()
    }

    pub(super) fn set(&mut self, key: &str, value: Value) {
        if let Some(&key) = KEYS.iter().find(|&&known| known == key) {
            let pairs = Rc::make_mut(self.0.get_or_insert_default());
            pairs.retain(|(known, _)| *known != key);
            pairs.reserve_exact(1);
            pairs.push((key, value));
        }
    }

    pub(super) fn extend(&mut self, other: &Self) {
        if self.0.is_none() {
            return self.clone_from(other);
        }
        for (key, value) in other.pairs() {
            self.set(key, value.clone());
        }
    }
}

#[derive(Debug)]
pub(super) struct Node {
    pub(super) id: Value,
    pub(super) attributes: Attributes,
    pub(super) line: usize,
}

#[derive(Debug)]
pub(super) struct Edge {
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) attributes: Attributes,
    pub(super) line: usize,
}

impl Edge {
    /// Whether it has an arrowhead at `to`, and whether at `from`.
    pub(super) fn arrowheads(&self) -> [bool; 2] {
        let is = |key: &str, values: &[&str]| self.attributes.is(key, values);
        [
            !is("dir", &["back", "none"]) && !is("arrowhead", &["none"]),
            is("dir", &["back", "both"]) && !is("arrowtail", &["none"]),
        ]
    }

    /// The one or two ways in which it leads, each as a source and a target. It leads where its
    /// arrowheads point, and if it has none, where `dir` says.
    pub(super) fn ways(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        let dir = |values: &[&str]| self.attributes.is("dir", values);
        let [forward, back] = match self.arrowheads() {
            [false, false] => [!dir(&["back"]), dir(&["back", "both"])],
            arrowheads => arrowheads,
        };
        let forward = forward.then_some((self.from, self.to));
        forward
            .into_iter()
            .chain(back.then_some((self.to, self.from)))
    }
}

/// Nodes and edges in the order of the file, with their defaults filled in.
#[derive(Debug, Default)]
pub(super) struct Graph {
    pub(super) name: Option<Value>,
    pub(super) attributes: Attributes,
    pub(super) nodes: Vec<Node>,
    pub(super) edges: Vec<Edge>,
    /// The line of the first edge that a strict graph has no room for.
    pub(super) dropped_edge: Option<usize>,
}
