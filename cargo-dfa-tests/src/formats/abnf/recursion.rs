//! Turns the recursion of a rule into repetition, as far as that is exact, and unrolls the rest.
//!
//! By Arden's rule, `a = p a / a s / t` is `*p t *s`. A use that is left after that has
//! text on both of its sides, as in `a = "(" a ")"`, and in general no finite machine.

use crate::error::Result;
use crate::formats::language::{Budget, Expr, Kind};

#[derive(Clone, Copy, PartialEq, Eq)]
enum End {
    Left,
    Right,
}

/// The uses of one rule within its own body.
pub(super) struct Recursion<'r> {
    pub(super) rule: usize,
    pub(super) budget: &'r mut Budget,
}

impl Recursion<'_> {
    /// `body` without the uses at either of its ends.
    pub(super) fn without_ends(&mut self, body: &Expr) -> Result<Expr> {
        let (suffix, rest) = self.split(body, End::Left)?;
        let (prefix, rest) = self.split(&rest, End::Right)?;
        let [prefixes, suffixes] = [prefix, suffix].map(|part| part.repeat(0, None));
        Ok(Expr::sequence([prefixes, rest, suffixes]))
    }

    /// What stands beside the rule where `expr` has it at `end`, and all other ways to match.
    fn split(&mut self, expr: &Expr, end: End) -> Result<(Expr, Expr)> {
        let unchanged = (Expr::nothing(), expr.clone());
        if !expr.has_variables() {
            return Ok(unchanged);
        }
        self.spend_on(expr)?;
        let (beside, rest) = match *expr.kind() {
            Kind::Variable(rule) if rule == self.rule => (Expr::empty(), Expr::nothing()),
            Kind::Choice(ref items) => {
                let splits = items.iter().map(|item| self.split(item, end));
                let (beside, rest): (Vec<_>, Vec<_>) = splits.collect::<Result<_>>()?;
                (Expr::choice(beside), Expr::choice(rest))
            }
            Kind::Sequence(ref items) => {
                let at = if end == End::Left { 0 } else { items.len() - 1 };
                let with = |part| {
                    let mut items = items.clone();
                    items[at] = part;
                    Expr::sequence(items)
                };
                let (beside, rest) = self.split(&items[at], end)?;
                (with(beside), with(rest))
            }
            Kind::Repeat {
                ref body,
                max: Some(1),
                ..
            } => {
                let (beside, rest) = self.split(body, end)?;
                (beside, rest.repeat(0, Some(1)))
            }
            Kind::Rule(rule, ref body) => {
                let (beside, rest) = self.split(body, end)?;
                (beside.in_rule(rule), rest.in_rule(rule))
            }
            _ => return Ok(unchanged),
        };
        Ok(if beside.is_nothing() {
            unchanged
        } else {
            (beside, rest)
        })
    }

    /// Whether `body` uses the rule.
    pub(super) fn remains(&mut self, body: &Expr) -> Result<bool> {
        if !body.has_variables() {
            return Ok(false);
        }
        self.spend_on(body)?;
        for child in body.kind().children() {
            if self.remains(child)? {
                return Ok(true);
            }
        }
        Ok(matches!(*body.kind(), Kind::Variable(rule) if rule == self.rule))
    }

    /// What stands for the rule where it is nested too deeply: as much as shows how it may begin.
    pub(super) fn too_deep(&mut self, body: &Expr) -> Result<Expr> {
        let flat = self.replace(body, &Expr::nothing())?;
        match flat.is_nothing() {
            true => Ok(flat),
            false => Ok(Expr::new(Kind::TooDeep(self.replace(body, &flat)?))),
        }
    }

    /// `body` with `inner` in place of the rule.
    pub(super) fn replace(&mut self, body: &Expr, inner: &Expr) -> Result<Expr> {
        if !body.has_variables() {
            return Ok(body.clone());
        }
        self.spend_on(body)?;
        let children = body.kind().children().iter();
        let children = children.map(|child| self.replace(child, inner));
        let children: Vec<Expr> = children.collect::<Result<_>>()?;
        Ok(match *body.kind() {
            Kind::Variable(rule) if rule == self.rule => inner.clone(),
            Kind::Variable(_) | Kind::Set(_) | Kind::Look(_) | Kind::Unspecified => body.clone(),
            Kind::Sequence(_) => Expr::sequence(children),
            Kind::Choice(_) => Expr::choice(children),
            Kind::Repeat { min, max, .. } => Expr::sequence(children).repeat(min, max),
            Kind::Rule(rule, _) => Expr::sequence(children).in_rule(rule),
            Kind::TooDeep(_) => Expr::new(Kind::TooDeep(Expr::sequence(children))),
        })
    }

    fn spend_on(&mut self, expr: &Expr) -> Result<()> {
        let children = expr.kind().children().len();
        self.budget.spend(Budget::ALLOCATION * (2 + children))
    }
}
