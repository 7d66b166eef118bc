//! Thompson's construction, with a counter in place of the copies of a long repetition.

use std::collections::{HashMap, HashSet};

use regex_automata::util::look::Look;
use regex_syntax::hir::ClassUnicode;

use super::budget::Budget;
use super::expr::{Expr, Kind};
use super::table::VARIABLES;
use crate::error::{Error, Result};

/// A repetition of up to this many times is written out, and a longer one is counted.
const LONGEST_UNROLLED: u32 = 16;

/// An index into [`Nfa::nodes`].
pub(super) type NodeId = u32;

pub(super) const MATCH: NodeId = 0;
pub(super) const UNSPECIFIED: NodeId = 1;

pub(super) enum Node {
    Match,
    Unspecified,
    /// Reads a char of a set, which the grammar's `rule` asks for.
    Read {
        set: usize,
        next: NodeId,
        rule: Option<usize>,
    },
    Look(Look, NodeId),
    Split(Vec<NodeId>),
    /// Begins the first round of a counted repetition.
    Enter {
        counted: usize,
        body: NodeId,
    },
    /// Ends a round, and begins another or leaves as the count allows.
    Again {
        counted: usize,
        body: NodeId,
        exit: NodeId,
    },
}

/// A repetition whose variable holds how many rounds have begun. Each round reads a char or more.
pub(super) struct Counted {
    pub(super) min: u32,
    pub(super) max: u32,
    /// How many counted repetitions are around it. Those that are nested equally deeply share one.
    pub(super) variable: usize,
    /// Of its expression.
    pub(super) identity: usize,
}

/// For each variable, the repetition that uses it at some node.
pub(super) type Scope = [Option<u32>; VARIABLES.len()];

pub(super) struct Nfa {
    pub(super) nodes: Vec<Node>,
    pub(super) scopes: Vec<Scope>,
    pub(super) start: NodeId,
    pub(super) sets: Vec<ClassUnicode>,
    pub(super) counted: Vec<Counted>,
    pub(super) has_looks: bool,
}

/// Where in the expression a part stands.
#[derive(Clone, Copy, Default)]
struct Context {
    rule: Option<usize>,
    scope: Scope,
}

struct Builder<'b> {
    nfa: Nfa,
    /// By the identity of their expressions.
    sets: HashMap<usize, usize>,
    may_count: &'b dyn Fn(usize) -> bool,
    budget: &'b mut Budget,
}

impl Nfa {
    /// `may_count` is asked about the identity of each long repetition.
    pub(super) fn new(
        expr: &Expr,
        may_count: &dyn Fn(usize) -> bool,
        budget: &mut Budget,
    ) -> Result<Self> {
        let nfa = Self {
            nodes: vec![Node::Match, Node::Unspecified],
            scopes: vec![Scope::default(); 2],
            start: MATCH,
            sets: Vec::new(),
            counted: Vec::new(),
            has_looks: false,
        };
        let mut builder = Builder {
            nfa,
            sets: HashMap::new(),
            may_count,
            budget,
        };
        builder.nfa.start = builder.compile(expr, MATCH, Context::default())?;
        builder.nfa.skip_to_unspecified()?;
        Ok(builder.nfa)
    }

    /// The identity of a counted repetition whose count decides whether a text is unspecified. A
    /// cell cannot depend on the count that it makes, so that one has to be written out.
    pub(super) fn count_before_unspecified(&self) -> Option<usize> {
        self.nodes.iter().find_map(|node| match *node {
            Node::Again {
                counted,
                body,
                exit,
            } if [body, exit].contains(&UNSPECIFIED) => Some(self.counted[counted].identity),
            _ => None,
        })
    }

    /// Leads straight to [`UNSPECIFIED`] wherever splits alone would lead there.
    fn skip_to_unspecified(&mut self) -> Result<()> {
        let mut splits = HashMap::<NodeId, Vec<NodeId>>::new();
        for (split, node) in (0..).zip(&self.nodes) {
            if let Node::Split(ways) = node {
                ways.iter()
                    .for_each(|&way| splits.entry(way).or_default().push(split));
            }
        }
        let (mut before, mut pending) = (HashSet::new(), vec![UNSPECIFIED]);
        while let Some(node) = pending.pop() {
            before.insert(node);
            pending.extend(splits.remove(&node).into_iter().flatten());
        }
        if before.contains(&self.start) {
            return Err(Error::usage(
                "every text is unspecified; put `<unspecified>` after what it is to leave open",
            ));
        }
        let skip = |next: &mut NodeId| {
            if before.contains(next) {
                *next = UNSPECIFIED;
            }
        };
        for node in &mut self.nodes {
            match node {
                Node::Read { next, .. } => skip(next),
                Node::Again { body, exit, .. } => [body, exit].into_iter().for_each(skip),
                _ => {}
            }
        }
        Ok(())
    }
}

impl Builder<'_> {
    fn push(&mut self, node: Node, context: Context) -> NodeId {
        self.nfa.nodes.push(node);
        self.nfa.scopes.push(context.scope);
        self.nfa.nodes.len() as NodeId - 1
    }

    /// The node that matches `expr` and goes on at `next`.
    fn compile(&mut self, expr: &Expr, next: NodeId, context: Context) -> Result<NodeId> {
        self.budget.spend(Budget::ALLOCATION)?;
        let node = match *expr.kind() {
            Kind::Set(ref set) => {
                let sets = &mut self.nfa.sets;
                let set = *self.sets.entry(expr.identity()).or_insert_with(|| {
                    sets.push(set.clone());
                    sets.len() - 1
                });
                let rule = context.rule;
                Node::Read { set, next, rule }
            }
            Kind::Look(look) => {
                self.nfa.has_looks = true;
                Node::Look(look, next)
            }
            Kind::Sequence(ref items) => {
                let mut items = items.iter().rev();
                return items.try_fold(next, |next, item| self.compile(item, next, context));
            }
            Kind::Choice(ref items) => {
                let items = items.iter().map(|item| self.compile(item, next, context));
                Node::Split(items.collect::<Result<_>>()?)
            }
            Kind::Repeat { ref body, min, max } => {
                return match max {
                    None => self.star(body, min, next, context),
                    Some(max) => self.bounded(expr.identity(), body, (min, max), next, context),
                };
            }
            Kind::Rule(rule, ref body) => {
                let rule = Some(rule);
                return self.compile(body, next, Context { rule, ..context });
            }
            Kind::TooDeep(ref body) => {
                let mut ways = Vec::from_iter(body.is_nullable().then_some(next));
                self.first_chars(body, context, &mut ways)?;
                Node::Split(ways)
            }
            Kind::Unspecified => return Ok(UNSPECIFIED),
            Kind::Variable(_) => Node::Split(Vec::new()),
        };
        Ok(self.push(node, context))
    }

    /// `body*`, or `body+` if `min` is 1.
    fn star(&mut self, body: &Expr, min: u32, next: NodeId, context: Context) -> Result<NodeId> {
        let again = self.push(Node::Split(Vec::new()), context);
        let body = self.compile(body, again, context)?;
        self.nfa.nodes[again as usize] = Node::Split(vec![body, next]);
        Ok(if min == 0 { again } else { body })
    }

    fn bounded(
        &mut self,
        identity: usize,
        body: &Expr,
        (min, max): (u32, u32),
        exit: NodeId,
        context: Context,
    ) -> Result<NodeId> {
        let is_counted =
            max > LONGEST_UNROLLED && !body.is_nullable() && (self.may_count)(identity);
        let free = context.scope.iter().position(Option::is_none);
        let Some(variable) = free.filter(|_| is_counted) else {
            return (0..max).rev().try_fold(exit, |next, round| {
                let body = self.compile(body, next, context)?;
                Ok(match round < min {
                    true => body,
                    false => self.push(Node::Split(vec![body, exit]), context),
                })
            });
        };
        let counted = self.nfa.counted.len();
        self.nfa.counted.push(Counted {
            min,
            max,
            variable,
            identity,
        });
        let mut inside = context;
        inside.scope[variable] = Some(counted as u32);
        let again = self.push(Node::Split(Vec::new()), inside);
        let body = self.compile(body, again, inside)?;
        self.nfa.nodes[again as usize] = Node::Again {
            counted,
            body,
            exit,
        };
        let enter = self.push(Node::Enter { counted, body }, context);
        Ok(match min {
            0 => self.push(Node::Split(vec![enter, exit]), context),
            _ => enter,
        })
    }

    /// Adds a node that leads to [`UNSPECIFIED`] for each set that `expr` may begin with.
    fn first_chars(&mut self, expr: &Expr, context: Context, ways: &mut Vec<NodeId>) -> Result<()> {
        let mut seen = HashSet::new();
        let mut pending = vec![expr];
        while let Some(expr) = pending.pop() {
            self.budget.spend(Budget::ALLOCATION)?;
            match expr.kind() {
                _ if !seen.insert(expr.identity()) => {}
                Kind::Set(_) => ways.push(self.compile(expr, UNSPECIFIED, context)?),
                Kind::Sequence(items) => {
                    let skippable = items.iter().take_while(|item| item.is_nullable());
                    pending.extend(items.iter().take(skippable.count() + 1));
                }
                kind => pending.extend(kind.children()),
            }
        }
        Ok(())
    }
}
