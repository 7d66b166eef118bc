//! Reads `vars(...)`, and the guards and updates that use them.

use dfa_faults_model::{
    Assignment, Comparison, Constant, Guard, MAX_VARIABLES, Operand, Text, Update, Variable,
    Variables,
};
use proc_macro2::Span;
use quote::ToTokens;
use syn::spanned::Spanned;
use syn::{BinOp, Error, Expr, Ident, Lit, RangeLimits, Result, UnOp, parse_quote};

use super::outputs::uses;
use super::shape;
use super::syntax::{is_capitalised, ungroup};
use crate::text;

dfa_faults_model::heap!(pub(crate) struct Std in std);

/// What the model does not keep of the variables.
#[derive(Default)]
pub(crate) struct Sources {
    /// The expression of each named constant.
    pub(crate) constants: Vec<Expr>,
    /// Where each variable is declared.
    pub(crate) variables: Vec<Span>,
    /// The expression of each guard, and of each part of one.
    pub(crate) guards: Vec<Expr>,
}

#[derive(Default)]
pub(super) struct Reader {
    pub(super) variables: Variables<Std>,
    pub(super) sources: Sources,
    /// The names that the pattern of the current rule binds.
    pub(super) bindings: Vec<String>,
}

impl Reader {
    /// Reads one item of `vars(...)`.
    pub(super) fn declare(&mut self, item: &Expr) -> Result<()> {
        let advice = || {
            Error::new_spanned(
                item,
                "expected a counter such as `retries = 0..=3`, or a flag such as `seen = false`",
            )
        };
        let Expr::Assign(assign) = ungroup(item) else {
            return Err(advice());
        };
        let ident = name(&assign.left).ok_or_else(advice)?;
        if self.variable(&assign.left).is_some() {
            return Err(Error::new(
                ident.span(),
                format!("`{ident}` is declared twice; keep one"),
            ));
        }
        if self.variables.declared.len() == MAX_VARIABLES {
            let message = format!(
                "a machine may have at most {MAX_VARIABLES} variables; make this one a part of the state"
            );
            return Err(Error::new(ident.span(), message));
        }
        let (low, high, start, is_flag) = match ungroup(&assign.right) {
            start if boolean(start).is_some() => {
                (parse_quote!(false), parse_quote!(true), start, true)
            }
            Expr::Range(range) => {
                let (low, end) = range
                    .start
                    .as_deref()
                    .zip(range.end.as_deref())
                    .ok_or_else(advice)?;
                let high: Expr = match (range.limits, shape::constant(end)) {
                    (RangeLimits::Closed(_), _) => end.clone(),
                    (_, Some(end)) => syn::parse_str(&(end - 1).to_string())?,
                    (_, None) => parse_quote!(#end - 1),
                };
                (low.clone(), high, low, false)
            }
            _ => return Err(advice()),
        };
        let variable = Variable {
            name: Text(text::name(ident)),
            is_flag,
            low: self.constant(&low)?,
            high: self.constant(&high)?,
            start: self.constant(start)?,
        };
        self.variables.declared.push(variable);
        self.sources.variables.push(ident.span());
        Ok(())
    }

    /// Reads a guard, and returns its place.
    pub(super) fn guard(&mut self, expr: &Expr) -> Result<usize> {
        let guard = match ungroup(expr) {
            Expr::Unary(not) if matches!(not.op, UnOp::Not(_)) => {
                Guard::Not(self.guard(&not.expr)?)
            }
            Expr::Binary(binary) => match binary.op {
                BinOp::And(_) => Guard::And(self.guard(&binary.left)?, self.guard(&binary.right)?),
                BinOp::Or(_) => Guard::Or(self.guard(&binary.left)?, self.guard(&binary.right)?),
                op => self.compare(expr, &binary.left, op, &binary.right)?,
            },
            flag => match self.operand(flag).ok().filter(|_| self.is_flag(flag)) {
                Some(Operand::Variable(variable)) => Guard::Flag(variable),
                _ => {
                    return Err(name(flag)
                        .and_then(|_| self.operand(flag).err())
                        .unwrap_or_else(|| not_a_guard(expr)));
                }
            },
        };
        self.variables.guards.push(guard);
        self.sources.guards.push(expr.clone());
        Ok(self.variables.guards.len() - 1)
    }

    fn compare(&mut self, whole: &Expr, left: &Expr, op: BinOp, right: &Expr) -> Result<Guard> {
        let comparison = match op {
            BinOp::Lt(_) => Comparison::Less,
            BinOp::Le(_) => Comparison::AtMost,
            BinOp::Eq(_) => Comparison::Equal,
            BinOp::Ne(_) => Comparison::Unequal,
            BinOp::Ge(_) => Comparison::AtLeast,
            BinOp::Gt(_) => Comparison::Greater,
            _ => return Err(not_a_guard(whole)),
        };
        let sides = [self.operand(left)?, self.operand(right)?];
        let is_equality = matches!(comparison, Comparison::Equal | Comparison::Unequal);
        match (self.is_flag(left), self.is_flag(right), sides) {
            (_, _, [Operand::Constant(_), Operand::Constant(_)]) => Err(not_a_guard(whole)),
            (false, false, [left, right]) => Ok(Guard::Compare(left, comparison, right)),
            (true, true, [left, right]) if is_equality => {
                Ok(Guard::Compare(left, comparison, right))
            }
            _ => Err(Error::new_spanned(
                whole,
                "a flag is not a number; write `flag` or `!flag`, or declare a counter with a range",
            )),
        }
    }

    pub(super) fn update(&mut self, expr: &Expr) -> Result<Update> {
        let (left, assignment, right) = match ungroup(expr) {
            Expr::Assign(assign) => (&assign.left, Assignment::Set, &assign.right),
            Expr::Binary(add) if matches!(add.op, BinOp::AddAssign(_)) => {
                (&add.left, Assignment::Add, &add.right)
            }
            Expr::Binary(sub) if matches!(sub.op, BinOp::SubAssign(_)) => {
                (&sub.left, Assignment::Subtract, &sub.right)
            }
            _ => {
                return Err(Error::new_spanned(
                    expr,
                    "expected an update with `=`, `+=` or `-=`; the target comes last, with no `;`",
                ));
            }
        };
        let variable = self.variable(left).ok_or_else(|| self.unknown(left))?;
        let operand = self.operand(right)?;
        let message = match (self.is_flag(left), self.is_flag(right)) {
            (false, false) => None,
            (true, true) if assignment == Assignment::Set => None,
            (true, _) => Some("a flag can only be set; write `= true` or `= false`"),
            (false, true) => {
                Some("a counter holds a number; write one, or declare a flag with `= false`")
            }
        };
        message.map_or(
            Ok(Update {
                variable,
                assignment,
                operand,
            }),
            |message| Err(Error::new_spanned(expr, message)),
        )
    }

    fn variable(&self, expr: &Expr) -> Option<usize> {
        let name = text::name(name(expr)?);
        self.variables
            .declared
            .iter()
            .position(|variable| *variable.name == name)
    }

    fn is_flag(&self, expr: &Expr) -> bool {
        boolean(expr).is_some()
            || self
                .variable(expr)
                .is_some_and(|v| self.variables.declared[v].is_flag)
    }

    fn operand(&mut self, expr: &Expr) -> Result<Operand> {
        match self.variable(expr) {
            Some(variable) => Ok(Operand::Variable(variable)),
            None => self.constant(expr).map(Operand::Constant),
        }
    }

    /// Reads a literal or a constant expression, and returns its place.
    fn constant(&mut self, expr: &Expr) -> Result<usize> {
        let expr = ungroup(expr);
        let names = self
            .variables
            .declared
            .iter()
            .map(|variable| variable.name.to_string());
        if uses(expr.to_token_stream(), &names.collect::<Vec<_>>()) {
            let message = "expected one variable or a constant, without arithmetic on variables; write `n < MAX - 1` for `n + 1 < MAX`, and `n += 1` for `n = n + 1`";
            return Err(Error::new_spanned(expr, message));
        }
        if name(expr).is_some_and(|name| !is_capitalised(name))
            || uses(expr.to_token_stream(), &self.bindings)
        {
            return Err(self.unknown(expr));
        }
        let value = boolean(expr)
            .map(i128::from)
            .or_else(|| shape::constant(expr));
        if value.is_none() && matches!(expr, Expr::Lit(_)) {
            return Err(Error::new_spanned(
                expr,
                "expected a whole number, `true` or `false`",
            ));
        }
        let text = spaced(expr);
        let constants = &mut self.variables.constants;
        Ok(constants
            .iter()
            .position(|known| *known.text == text)
            .unwrap_or_else(|| {
                self.sources
                    .constants
                    .extend(value.is_none().then(|| expr.clone()));
                constants.push(Constant {
                    text: Text(text),
                    is_named: value.is_none(),
                    value: value.unwrap_or(0).clamp(i64::MIN.into(), i64::MAX.into()) as i64,
                });
                constants.len() - 1
            }))
    }

    fn unknown(&self, expr: &Expr) -> Error {
        let name = text::spell(expr);
        let declared = self
            .variables
            .declared
            .iter()
            .map(|variable| &variable.name);
        let message = match declared.len() {
            _ if uses(expr.to_token_stream(), &self.bindings) => format!(
                "`{name}` comes from the input, which guards and updates cannot see; put the condition in the pattern, as in `Coin(1..=9)`"
            ),
            0 => format!(
                "unknown variable `{name}`; declare it on the enum, as in `vars({name} = 0..=3)`"
            ),
            _ => format!(
                "unknown variable `{name}`; declare it in `vars(...)`, which has {}",
                text::list(declared)
            ),
        };
        Error::new(expr.span(), message)
    }
}

fn not_a_guard(expr: &Expr) -> Error {
    let message = "a guard compares a variable of `vars(...)` or names a flag, as in `retries < 3 && !seen`; write this one so, or remove it";
    Error::new_spanned(expr, message)
}

/// The name that an expression consists of.
fn name(expr: &Expr) -> Option<&Ident> {
    match ungroup(expr) {
        Expr::Path(path) => path.path.get_ident(),
        _ => None,
    }
}

fn boolean(expr: &Expr) -> Option<bool> {
    match ungroup(expr) {
        Expr::Lit(syn::ExprLit {
            lit: Lit::Bool(flag),
            ..
        }) => Some(flag.value),
        _ => None,
    }
}

/// An expression with spaces around its operators.
fn spaced(expr: &Expr) -> String {
    match expr {
        Expr::Binary(binary) => {
            format!(
                "{} {} {}",
                spaced(&binary.left),
                text::spell(binary.op),
                spaced(&binary.right)
            )
        }
        _ => text::spell(expr),
    }
}
