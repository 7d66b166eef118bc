//! A state diagram as it is drawn, whichever language it was written in.

use std::collections::HashMap;

use dfa_faults_core::Machine;
use unicode_normalization::UnicodeNormalization;

use crate::error::{Error, Result};
use crate::text::code;

pub(crate) const MAX_NESTING: usize = 100;
/// States of the machine, and as many composite states and choices again.
const MAX_NODES: usize = 2 * Machine::MAX_STATES;
/// What text that is copied from a web page brings along. The joiners are left out, since emoji and
/// some scripts need them.
const INVISIBLE: [char; 6] = [
    '\u{ad}', '\u{200b}', '\u{200e}', '\u{200f}', '\u{2060}', '\u{feff}',
];

/// The composite state that something stands in, or `None` at the top.
pub(crate) type Scope = Option<usize>;

#[derive(Debug)]
pub(crate) struct Node {
    pub(crate) id: String,
    /// What `state "..." as id` calls it.
    pub(crate) alias: Option<String>,
    /// The first line of text in its box.
    pub(crate) description: Option<String>,
    /// Where it first appears.
    pub(crate) line: usize,
    pub(crate) parent: Scope,
    pub(crate) is_choice: bool,
}

/// One end of an edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum End {
    Node(usize),
    /// `[*]`: where a scope starts, or where it ends.
    Terminal(Scope),
}

#[derive(Debug)]
pub(crate) struct Edge {
    pub(crate) from: End,
    pub(crate) to: End,
    /// As it is shown, on one line.
    pub(crate) label: String,
    pub(crate) line: usize,
}

#[derive(Debug, Default)]
pub(crate) struct Drawing {
    pub(crate) nodes: Vec<Node>,
    pub(crate) edges: Vec<Edge>,
    /// The events that a state refuses, each with the line. Only DOT can say that.
    pub(crate) refusals: Vec<(usize, String, usize)>,
    /// What its author may not expect, and the line.
    pub(crate) doubts: Vec<(usize, &'static str)>,
    /// By the [`composed`] name.
    numbers: HashMap<String, usize>,
    /// The composite states whose `{` is open, each with its line.
    open: Vec<(usize, usize)>,
}

impl Drawing {
    pub(crate) fn scope(&self) -> Scope {
        self.open.last().map(|&(node, _)| node)
    }

    /// Whether the current scope is within the braces of `node`.
    pub(crate) fn is_open(&self, node: usize) -> bool {
        self.open.iter().any(|&(open, _)| open == node)
    }

    pub(crate) fn find(&self, id: &str) -> Option<usize> {
        self.numbers.get(&composed(id)).copied()
    }

    /// The node called `id`. A new one stands in the current scope.
    pub(crate) fn node(&mut self, id: &str, line: usize) -> Result<usize> {
        if let Some(node) = self.find(id) {
            return Ok(node);
        }
        if self.nodes.len() == MAX_NODES {
            let message = format!(
                "the diagram is past the limit of {} states",
                Machine::MAX_STATES
            );
            return Err(Error::at_line(line, message));
        }
        self.numbers.insert(composed(id), self.nodes.len());
        self.nodes.push(Node {
            id: id.to_owned(),
            alias: None,
            description: None,
            line,
            parent: self.scope(),
            is_choice: false,
        });
        Ok(self.nodes.len() - 1)
    }

    /// `node` and the composite states around it, from the inside out.
    pub(crate) fn ancestry(&self, node: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(node), |&node| self.nodes[node].parent).take(MAX_NESTING + 2)
    }

    pub(crate) fn describe(&mut self, node: usize, text: String, line: usize) {
        let trigger = text.split_once('/').map(|(trigger, _)| trigger.trim());
        if matches!(trigger, Some("entry" | "exit" | "do")) {
            let doubt =
                "what a state does on `entry`, `exit` or `do` is not tested; write it on the edges";
            self.doubts.push((line, doubt));
        }
        self.nodes[node].description.get_or_insert(text);
    }

    /// Goes into the `{` of a composite state.
    pub(crate) fn open(&mut self, node: usize, line: usize) -> Result<()> {
        if self.open.len() == MAX_NESTING {
            return Err(too_deep(line));
        }
        self.open.push((node, line));
        Ok(())
    }

    pub(crate) fn close(&mut self, line: usize) -> Result<()> {
        let stray = || Error::at_line(line, "this closes a state, but none is open");
        self.open.pop().map(drop).ok_or_else(stray)
    }

    /// Checks that the states form a tree.
    pub(crate) fn finish(mut self) -> Result<Self> {
        let names = self.nodes.iter().map(|node| (&node.id, node.line));
        let labels = self.edges.iter().map(|edge| (&edge.label, edge.line));
        let doubt = "a name has a character that cannot be seen, such as a zero-width space, and \
                     so differs from one that looks the same; type it again";
        let doubtful = names
            .chain(labels)
            .filter(|(text, _)| text.contains(INVISIBLE));
        self.doubts.extend(doubtful.map(|(_, line)| (line, doubt)));

        if let Some(&(node, line)) = self.open.last() {
            let message = format!("the `{{` of {} is never closed", code(&self.nodes[node].id));
            return Err(Error::at_line(line, message));
        }
        for (number, node) in self.nodes.iter().enumerate() {
            if self.ancestry(number).skip(1).any(|outer| outer == number) {
                let message = format!(
                    "{} is drawn inside itself; write its edges outside its braces",
                    code(&node.id)
                );
                return Err(Error::at_line(node.line, message));
            }
            if self.ancestry(number).count() > MAX_NESTING + 1 {
                return Err(too_deep(node.line));
            }
        }
        Ok(self)
    }
}

/// The same text for `é` as one char, and as `e` and an accent.
pub(super) fn composed(name: &str) -> String {
    name.nfc().collect()
}

fn too_deep(line: usize) -> Error {
    Error::at_line(
        line,
        format!("states are nested past the limit of {MAX_NESTING}"),
    )
}

/// The error for `what`, which puts a machine in several states at once.
pub(crate) fn concurrent(what: &str, line: usize) -> Error {
    let message = format!(
        "{what} is for concurrent regions, and a machine is in one state at a time; draw each \
         region as a diagram of its own"
    );
    Error::at_line(line, message)
}
