//! The DOT grammar (<https://graphviz.org/doc/info/lang.html>), flattened to nodes and edges.
//!
//! The crate `graphviz-rust` would not do: its grammar lacks `{a b} -> c`, bare names outside
//! ASCII and HTML labels that end in text, and it cannot stop early at a limit or give the line
//! of an edge. This is one pass of recursive descent, with a bound on its depth and its output.

use std::collections::HashMap;
use std::rc::Rc;

use dfa_faults_core::Machine;

use super::keys;
use super::lexer::{Lexer, Token};
use crate::error::{Error, Result};

const MAX_DEPTH: usize = 100;
/// The states, and room for nodes that only decorate.
const MAX_NODES: usize = 2 * Machine::MAX_STATES;
pub(super) const MAX_EDGES: usize = 2_000_000;

/// The attributes that say something about a machine. The rest are dropped.
const KEYS: &[&str] = &[
    "label",
    "xlabel",
    "shape",
    "style",
    "peripheries",
    "dir",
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

/// Cheap to clone, because one statement can make many edges.
#[derive(Clone, Debug, Default)]
pub(super) struct Attributes(Rc<Vec<(&'static str, Value)>>);

impl Attributes {
    pub(super) fn get(&self, key: &str) -> Option<&Value> {
        let (_, value) = self.0.iter().find(|(known, _)| *known == key)?;
        Some(value)
    }

    /// Whether the value of `key` is one of `values`, or a list that holds one.
    pub(super) fn is(&self, key: &str, values: &[&str]) -> bool {
        let is_wanted = |item: &str| values.iter().any(|v| v.eq_ignore_ascii_case(item.trim()));
        self.get(key)
            .is_some_and(|value| value.text.split(',').any(is_wanted))
    }

    /// The length of all values together.
    pub(super) fn bytes(&self) -> usize {
        self.0.iter().map(|(_, value)| value.text.len()).sum()
    }

    fn set(&mut self, key: &str, value: Value) {
        if let Some(&key) = KEYS.iter().find(|&&known| known == key) {
            let pairs = Rc::make_mut(&mut self.0);
            pairs.retain(|&(known, _)| known != key);
            pairs.reserve_exact(1);
            pairs.push((key, value));
        }
    }

    fn extend(&mut self, other: &Self) {
        for (key, value) in other.0.iter() {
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

/// Nodes and edges in the order of the file, with their defaults filled in.
#[derive(Debug, Default)]
pub(super) struct Graph {
    pub(super) name: Option<Value>,
    pub(super) attributes: Attributes,
    pub(super) nodes: Vec<Node>,
    pub(super) edges: Vec<Edge>,
}

/// What holds between a pair of braces.
#[derive(Clone, Default)]
struct Scope {
    graph: Attributes,
    node: Attributes,
    edge: Attributes,
    depth: usize,
}

struct Parser<'s> {
    lexer: Lexer<'s>,
    token: Token<'s>,
    line: usize,
    graph: Graph,
    indices: HashMap<Rc<str>, usize>,
}

pub(super) fn parse(source: &str) -> Result<Graph> {
    let mut lexer = Lexer::new(source);
    let (token, line) = lexer.next()?;
    let parser = Parser {
        lexer,
        token,
        line,
        graph: Graph::default(),
        indices: HashMap::new(),
    };
    parser.file()
}

impl Parser<'_> {
    fn file(mut self) -> Result<Graph> {
        self.eat("strict")?;
        if self.is("graph") {
            return Err(self.error("transitions have a direction; write `digraph` and `->`"));
        }
        self.expect("digraph")?;
        if !self.is("{") {
            self.graph.name = Some(self.value("a name or `{`")?);
        }
        let mut scope = Scope::default();
        self.block(&mut scope)?;
        self.graph.attributes = scope.graph;
        self.eat(";")?;
        if self.is("digraph") || self.is("strict") {
            return Err(self.error("a second graph starts here; keep one machine in a file"));
        }
        match self.token {
            Token::End => Ok(self.graph),
            _ => Err(self.expected("the end of the file")),
        }
    }

    /// Reads `{ ... }`, and returns the nodes in it.
    fn block(&mut self, scope: &mut Scope) -> Result<Vec<usize>> {
        scope.depth += 1;
        if scope.depth > MAX_DEPTH {
            return Err(self.error(&format!(
                "subgraphs are nested past the limit of {MAX_DEPTH} levels"
            )));
        }
        self.expect("{")?;
        let mut members = Vec::new();
        while !self.eat("}")? {
            if !self.eat(";")? {
                self.statement(scope, &mut members)?;
            }
        }
        members.sort_unstable();
        members.dedup();
        Ok(members)
    }

    fn statement(&mut self, scope: &mut Scope, members: &mut Vec<usize>) -> Result<()> {
        for (keyword, defaults) in [
            ("graph", &mut scope.graph),
            ("node", &mut scope.node),
            ("edge", &mut scope.edge),
        ] {
            if self.eat(keyword)? {
                if !self.is("[") {
                    return Err(self.expected(&format!("`[` (`{keyword}` as a name needs quotes)")));
                }
                return self.attributes(defaults);
            }
        }

        let line = self.line;
        let starts_with_subgraph = self.is_subgraph();
        let mut chain = vec![if starts_with_subgraph {
            self.subgraph(scope)?
        } else {
            let id = self.value("a statement or `}`")?;
            if self.eat("=")? {
                scope.graph.set(&id.text, self.value("a value")?);
                return Ok(());
            }
            self.nodes(id, scope)?
        }];
        let mut edges = self.graph.edges.len();
        while self.eat("->")? {
            let heads = if self.is_subgraph() {
                self.subgraph(scope)?
            } else {
                let id = self.value("a node after `->`")?;
                self.nodes(id, scope)?
            };
            edges += (chain[chain.len() - 1].len() * heads.len()).max(1);
            self.check_edges(edges)?;
            chain.push(heads);
        }
        if self.is("--") {
            return Err(self.error("transitions have a direction; write `->`"));
        }

        let mut attributes = match chain.len() {
            1 => Attributes::default(),
            _ => scope.edge.clone(),
        };
        self.attributes(&mut attributes)?;
        if let ([nodes], false) = (&chain[..], starts_with_subgraph) {
            for &node in nodes {
                self.graph.nodes[node].attributes.extend(&attributes);
            }
        }
        for [tails, heads] in chain.array_windows() {
            self.check_edges(self.graph.edges.len() + tails.len() * heads.len())?;
            for &from in tails {
                self.graph.edges.extend(heads.iter().map(|&to| Edge {
                    from,
                    to,
                    attributes: attributes.clone(),
                    line,
                }));
            }
        }
        members.extend(chain.into_iter().flatten());
        if members.len() > 2 * MAX_NODES {
            members.sort_unstable();
            members.dedup();
        }
        Ok(())
    }

    fn check_edges(&self, edges: usize) -> Result<()> {
        if edges > MAX_EDGES {
            return Err(self.error(&format!("the graph is past the limit of {MAX_EDGES} edges")));
        }
        Ok(())
    }

    fn is_subgraph(&self) -> bool {
        self.is("{") || self.is("subgraph")
    }

    fn subgraph(&mut self, outer: &Scope) -> Result<Vec<usize>> {
        if self.eat("subgraph")? && !self.is("{") {
            self.value("a name or `{`")?;
        }
        self.block(&mut outer.clone())
    }

    /// Reads the rest of `a:port, b, c`.
    fn nodes(&mut self, mut id: Value, scope: &Scope) -> Result<Vec<usize>> {
        let mut nodes = Vec::new();
        loop {
            nodes.push(self.node(id, scope)?);
            while self.eat(":")? {
                self.value("a port after `:`")?;
            }
            if !self.eat(",")? {
                return Ok(nodes);
            }
            id = self.value("a node after `,`")?;
        }
    }

    /// As in Graphviz, a node takes the defaults that hold where it is first named.
    fn node(&mut self, id: Value, scope: &Scope) -> Result<usize> {
        if let Some(&index) = self.indices.get(&id.text) {
            return Ok(index);
        }
        let index = self.graph.nodes.len();
        if index == MAX_NODES {
            let limit = Machine::MAX_STATES;
            return Err(self.error(&format!("the graph is past the limit of {limit} states")));
        }
        self.indices.insert(id.text.clone(), index);
        self.graph.nodes.push(Node {
            id,
            attributes: scope.node.clone(),
            line: self.line,
        });
        Ok(index)
    }

    /// Reads any number of `[key=value, ...]`.
    fn attributes(&mut self, attributes: &mut Attributes) -> Result<()> {
        while self.eat("[")? {
            while !self.eat("]")? {
                let key = self.value("an attribute or `]`")?;
                if !self.eat("=")? {
                    return Err(self.expected("`=` (a value of several words needs quotes)"));
                }
                attributes.set(&key.text, self.value("a value")?);
                while self.eat(",")? || self.eat(";")? {}
            }
        }
        Ok(())
    }

    fn value(&mut self, wanted: &str) -> Result<Value> {
        let (mut text, is_html): (Rc<str>, _) = match &self.token {
            Token::Bare(text) => ((*text).into(), false),
            Token::Quoted(text) => ((**text).into(), false),
            Token::Html(text) => ((*text).into(), true),
            Token::Mark(_) | Token::End => return Err(self.expected(wanted)),
        };
        let is_quoted = matches!(self.token, Token::Quoted(_));
        self.advance()?;
        if is_quoted && self.is("+") {
            let mut joined = text.to_string();
            while self.eat("+")? {
                let Token::Quoted(more) = &self.token else {
                    return Err(self.expected("a quoted string after `+`"));
                };
                joined += more;
                self.advance()?;
            }
            text = joined.into();
        }
        Ok(Value { text, is_html })
    }

    /// Whether this keyword or mark comes next.
    fn is(&self, wanted: &str) -> bool {
        matches!(self.token, Token::Bare(text) | Token::Mark(text) if text.eq_ignore_ascii_case(wanted))
    }

    fn eat(&mut self, wanted: &str) -> Result<bool> {
        let found = self.is(wanted);
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    fn expect(&mut self, wanted: &str) -> Result<()> {
        if !self.eat(wanted)? {
            return Err(self.expected(&format!("`{wanted}`")));
        }
        Ok(())
    }

    fn advance(&mut self) -> Result<()> {
        (self.token, self.line) = self.lexer.next()?;
        Ok(())
    }

    fn expected(&self, wanted: &str) -> Error {
        let found = self.token.describe();
        self.error(&format!("expected {wanted}, found {found}"))
    }

    fn error(&self, message: &str) -> Error {
        Error::at_line(self.line, message)
    }
}
