//! The DOT grammar (<https://graphviz.org/doc/info/lang.html>), flattened to nodes and edges.
//!
//! The crate `graphviz-rust` would not do: its grammar lacks `{a b} -> c`, bare names outside
//! ASCII and HTML labels that end in text, and it cannot stop early at a limit or give the line
//! of an edge. This is one pass of recursive descent, with a bound on its depth and its output.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::rc::Rc;

use dfa_faults_core::Machine;
use hashbrown::HashMap;
use smallvec::{SmallVec, smallvec};

use super::edges::{Edges, Statement};
use super::graph::{Attributes, Graph, Node, Value};
use super::lexer::{Lexer, Token};
use crate::error::{Error, Result};

const MAX_DEPTH: usize = 100;
/// The states, and room for nodes that only decorate.
const MAX_NODES: usize = 2 * Machine::MAX_STATES;
pub(super) const MAX_EDGES: usize = 2_000_000;
/// For the nodes of all named subgraphs together.
const MAX_MEMBERS: usize = 2_000_000;

/// What `graph [...]`, `node [...]` and `edge [...]` have set.
#[derive(Clone, Default)]
struct Defaults {
    graph: Attributes,
    node: Attributes,
    edge: Attributes,
}

/// What a subgraph keeps from one pair of braces to the next that has its name.
#[derive(Default)]
struct Subgraph {
    /// Only those that it set itself.
    defaults: Defaults,
    nodes: BTreeSet<usize>,
    /// A name means the same subgraph only within the same parent.
    children: HashMap<Rc<str>, Subgraph>,
}

/// What holds between a pair of braces.
#[derive(Default)]
struct Scope {
    subgraph: Subgraph,
    /// Its own defaults, over those of the scopes around it.
    defaults: Defaults,
    /// The nodes named since the opening brace.
    members: Vec<usize>,
    depth: usize,
}

/// A [`Value`] that mostly still lies in the source, since few are kept.
struct Id<'s> {
    text: Cow<'s, str>,
    is_html: bool,
}

impl From<Id<'_>> for Value {
    fn from(Id { text, is_html }: Id) -> Self {
        Self {
            text: text.into(),
            is_html,
        }
    }
}

/// What stands on one side of `->`.
enum End {
    Nodes(SmallVec<[usize; 2]>),
    /// A named subgraph, which the rest of the statement may still add to.
    Subgraph(Rc<str>),
}

impl End {
    fn len(&self, scope: &Scope) -> usize {
        match self {
            Self::Nodes(nodes) => nodes.len(),
            Self::Subgraph(name) => scope.subgraph.children[name].nodes.len(),
        }
    }

    fn nodes(&self, scope: &Scope) -> Cow<'_, [usize]> {
        match self {
            Self::Nodes(nodes) => Cow::Borrowed(nodes),
            Self::Subgraph(name) => scope.subgraph.children[name]
                .nodes
                .iter()
                .copied()
                .collect(),
        }
    }
}

struct Parser<'s> {
    lexer: Lexer<'s>,
    token: Token<'s>,
    line: usize,
    graph: Graph,
    indices: HashMap<Rc<str>, usize>,
    edges: Edges,
    /// How many edges the statements so far stand for, before any are merged.
    written_edges: usize,
    members: usize,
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
        edges: Edges::default(),
        written_edges: 0,
        members: 0,
    };
    parser.file()
}

impl<'s> Parser<'s> {
    fn file(mut self) -> Result<Graph> {
        self.edges.is_strict = self.eat("strict")?;
        if self.is("graph") {
            return Err(self.error("transitions have a direction; write `digraph` and `->`"));
        }
        self.expect("digraph")?;
        if !self.is("{") {
            self.graph.name = Some(self.id("a name or `{`")?.into());
        }
        let mut scope = Scope::default();
        self.block(&mut scope)?;
        self.graph.attributes = scope.defaults.graph;
        self.eat(";")?;
        if self.is("digraph") || self.is("strict") {
            return Err(self.error("a second graph starts here; keep one machine in a file"));
        }
        match self.token {
            Token::End => Ok(self.graph),
            _ => Err(self.expected("the end of the file")),
        }
    }

    /// Reads `{ ... }`.
    fn block(&mut self, scope: &mut Scope) -> Result<()> {
        scope.depth += 1;
        if scope.depth > MAX_DEPTH {
            return Err(self.error(&format!(
                "subgraphs are nested past the limit of {MAX_DEPTH} levels"
            )));
        }
        self.expect("{")?;
        while !self.eat("}")? {
            if !self.eat(";")? && !self.defaults(scope)? {
                self.statement(scope)?;
            }
            if scope.members.len() > 2 * MAX_NODES {
                scope.members.sort_unstable();
                scope.members.dedup();
            }
        }
        scope.members.sort_unstable();
        scope.members.dedup();
        Ok(())
    }

    /// Reads a statement such as `node [...]`, if one comes next.
    fn defaults(&mut self, scope: &mut Scope) -> Result<bool> {
        let (own, all) = (&mut scope.subgraph.defaults, &mut scope.defaults);
        for (keyword, own, all) in [
            ("graph", &mut own.graph, &mut all.graph),
            ("node", &mut own.node, &mut all.node),
            ("edge", &mut own.edge, &mut all.edge),
        ] {
            if self.eat(keyword)? {
                if !self.is("[") {
                    return Err(self.expected(&format!("`[` (`{keyword}` as a name needs quotes)")));
                }
                let attributes = self.attributes()?;
                own.extend(&attributes);
                all.extend(&attributes);
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn statement(&mut self, scope: &mut Scope) -> Result<()> {
        let line = self.line;
        let starts_with_subgraph = self.is_subgraph();
        let mut chain: SmallVec<[End; 2]> = smallvec![if starts_with_subgraph {
            self.subgraph(scope)?
        } else {
            let id = self.id("a statement or `}`")?;
            if self.eat("=")? {
                scope
                    .defaults
                    .graph
                    .set(&id.text, self.id("a value")?.into());
                return Ok(());
            }
            self.nodes(id, scope)?
        }];
        let mut edges = self.written_edges;
        while self.eat("->")? {
            let heads = if self.is_subgraph() {
                self.subgraph(scope)?
            } else {
                let id = self.id("a node after `->`")?;
                self.nodes(id, scope)?
            };
            edges += (chain[chain.len() - 1].len(scope) * heads.len(scope)).max(1);
            self.check_edges(edges)?;
            chain.push(heads);
        }
        if self.is("--") {
            return Err(self.error("transitions have a direction; write `->`"));
        }

        let attributes = self.attributes()?;
        if let ([End::Nodes(nodes)], false) = (&chain[..], starts_with_subgraph) {
            for &node in nodes {
                self.graph.nodes[node].attributes.extend(&attributes);
            }
        }
        for [tails, heads] in chain.array_windows() {
            let count = tails.len(scope) * heads.len(scope);
            self.written_edges += count;
            self.check_edges(self.written_edges)?;
            if count > 0 {
                let statement = Statement {
                    tails: &tails.nodes(scope),
                    heads: &heads.nodes(scope),
                    attributes: &attributes,
                    defaults: &scope.defaults.edge,
                    is_in_subgraph: scope.depth > 1,
                    line,
                };
                self.edges.add(&statement, &mut self.graph)?;
            }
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

    fn subgraph(&mut self, outer: &mut Scope) -> Result<End> {
        let name = match self.eat("subgraph")? && !self.is("{") {
            true => Some(Rc::from(self.id("a name or `{`")?.text)),
            false => None,
        };
        let siblings = &mut outer.subgraph.children;
        let earlier = name.as_ref().and_then(|name| siblings.remove(name));
        let mut scope = Scope {
            subgraph: earlier.unwrap_or_default(),
            defaults: outer.defaults.clone(),
            members: Vec::new(),
            depth: outer.depth,
        };
        scope.defaults.node.extend(&scope.subgraph.defaults.node);
        scope.defaults.edge.extend(&scope.subgraph.defaults.edge);
        self.block(&mut scope)?;
        outer.members.extend(&scope.members);

        let Some(name) = name else {
            return Ok(End::Nodes(scope.members.into()));
        };
        for node in scope.members {
            self.members += usize::from(scope.subgraph.nodes.insert(node));
        }
        if self.members > MAX_MEMBERS {
            return Err(self.error(&format!(
                "the named subgraphs are past the limit of {MAX_MEMBERS} nodes in all"
            )));
        }
        siblings.insert(name.clone(), scope.subgraph);
        Ok(End::Subgraph(name))
    }

    /// Reads the rest of `a:port, b, c`.
    fn nodes(&mut self, mut id: Id<'s>, scope: &mut Scope) -> Result<End> {
        let mut nodes = SmallVec::new();
        loop {
            nodes.push(self.node(id, scope)?);
            while self.eat(":")? {
                self.id("a port after `:`")?;
            }
            if !self.eat(",")? {
                scope.members.extend(&nodes);
                return Ok(End::Nodes(nodes));
            }
            id = self.id("a node after `,`")?;
        }
    }

    /// As in Graphviz, a node takes the defaults that hold where it is first named.
    fn node(&mut self, id: Id<'s>, scope: &Scope) -> Result<usize> {
        if let Some(&index) = self.indices.get(&*id.text) {
            return Ok(index);
        }
        let index = self.graph.nodes.len();
        if index == MAX_NODES {
            let limit = Machine::MAX_STATES;
            return Err(self.error(&format!("the graph is past the limit of {limit} states")));
        }
        let id = Value::from(id);
        self.indices.insert(id.text.clone(), index);
        self.graph.nodes.push(Node {
            id,
            attributes: scope.defaults.node.clone(),
            line: self.line,
        });
        Ok(index)
    }

    /// Reads any number of `[key=value, ...]`.
    fn attributes(&mut self) -> Result<Attributes> {
        let mut attributes = Attributes::default();
        while self.eat("[")? {
            while !self.eat("]")? {
                let key = self.id("an attribute or `]`")?;
                if !self.eat("=")? {
                    return Err(self.expected("`=` (a value of several words needs quotes)"));
                }
                attributes.set(&key.text, self.id("a value")?.into());
                while self.eat(",")? || self.eat(";")? {}
            }
        }
        Ok(attributes)
    }

    fn id(&mut self, wanted: &str) -> Result<Id<'s>> {
        let (text, is_html) = match &mut self.token {
            Token::Bare(text) => (Cow::Borrowed(*text), false),
            Token::Quoted(text) => (std::mem::take(text), false),
            Token::Html(text) => (Cow::Borrowed(*text), true),
            Token::Mark(_) | Token::End => return Err(self.expected(wanted)),
        };
        let is_bare = matches!(self.token, Token::Bare(_));
        self.advance()?;
        if is_bare || !self.is("+") {
            return Ok(Id { text, is_html });
        }
        let mut joined = text.into_owned();
        while self.eat("+")? {
            match &self.token {
                Token::Quoted(more) => joined += more,
                Token::Html(more) => joined += more,
                _ => return Err(self.expected("a quoted string after `+`")),
            }
            self.advance()?;
        }
        Ok(Id {
            text: joined.into(),
            is_html: false,
        })
    }

    /// Whether this keyword or mark comes next.
    #[inline(always)]
    fn is(&self, wanted: &str) -> bool {
        matches!(self.token, Token::Bare(text) | Token::Mark(text) if text.eq_ignore_ascii_case(wanted))
    }

    #[inline(always)]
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
