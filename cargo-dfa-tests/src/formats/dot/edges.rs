//! Which statements make a new edge, and which name one that is there already.
//!
//! Two edges between the same nodes are one if they have the same `key`, or if the graph is
//! `strict`. The later statement then changes only the attributes that it spells out.

use std::rc::Rc;

use hashbrown::HashMap;

use super::graph::{Attributes, Edge, Graph};
use crate::error::{Error, Result};

/// One `->`, which joins each of `tails` to each of `heads`.
pub(super) struct Statement<'s> {
    pub(super) tails: &'s [usize],
    pub(super) heads: &'s [usize],
    pub(super) attributes: &'s Attributes,
    pub(super) defaults: &'s Attributes,
    pub(super) is_in_subgraph: bool,
    pub(super) line: usize,
}

/// The edges that a later statement can name.
#[derive(Default)]
pub(super) struct Edges {
    pub(super) is_strict: bool,
    /// Keys are numbered, so that a long one is not hashed for each edge.
    keys: HashMap<Rc<str>, usize>,
    /// The index of an edge, by its tail, its head and its key. In a strict graph, also with no key.
    indices: HashMap<(usize, usize, Option<usize>), usize>,
}

impl Edges {
    pub(super) fn add(&mut self, statement: &Statement, graph: &mut Graph) -> Result<()> {
        let (line, next_key) = (statement.line, self.keys.len());
        let key = statement.attributes.get("key");
        let key = key.map(|key| *self.keys.entry(key.text.clone()).or_insert(next_key));
        let mut attributes = statement.defaults.clone();
        attributes.extend(statement.attributes);

        let from_tail = |&from: &usize| statement.heads.iter().map(move |&to| (from, to));
        for (from, to) in statement.tails.iter().flat_map(from_tail) {
            if let Some(&index) = self.indices.get(&(from, to, key)) {
                let edge = &mut graph.edges[index];
                edge.attributes.extend(statement.attributes);
                if statement.attributes.get("label").is_some() {
                    edge.line = line;
                }
            } else if !self.indices.contains_key(&(from, to, None)) {
                let keys = self
                    .is_strict
                    .then_some(None)
                    .into_iter()
                    .chain(key.map(Some));
                self.indices
                    .extend(keys.map(|key| ((from, to, key), graph.edges.len())));
                graph.edges.push(Edge {
                    from,
                    to,
                    attributes: attributes.clone(),
                    line,
                });
            } else if statement.is_in_subgraph {
                // Graphviz draws it or not, by whether this subgraph holds the first edge.
                return Err(Error::at_line(
                    line,
                    "this edge has a new `key`, but a strict graph has only one edge from a node \
                     to another; remove `strict` or the `key`",
                ));
            } else {
                graph.dropped_edge.get_or_insert(line);
            }
        }
        Ok(())
    }
}
