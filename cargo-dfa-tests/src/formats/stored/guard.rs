//! The guards and updates of a diagram, which are about the variables of an enum.

use std::fmt::{self, Display};

use dfa_faults_core::Std;
use dfa_faults_model::Variables;
use syn::{BinOp, Expr, UnOp};

use crate::error::{Error, Result};
use crate::formats::diagram::Effect;
use crate::text::{code, list};

/// syn parses by recursion, so this bounds the stack.
const MAX_BYTES: usize = 400;

#[derive(Clone, Debug)]
pub(super) enum Guard {
    Flag(String),
    Compare(String, &'static str, String),
    Not(Box<Self>),
    And(Box<[Self; 2]>),
    Or(Box<[Self; 2]>),
}

impl Display for Guard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bracketed = |part: &Self, is_loose: bool| match is_loose {
            true => format!("({part})"),
            false => part.to_string(),
        };
        match self {
            Self::Flag(name) => f.write_str(name),
            Self::Compare(left, operator, right) => write!(f, "{left} {operator} {right}"),
            Self::Not(part) => write!(f, "!{}", bracketed(part, !matches!(**part, Self::Flag(_)))),
            Self::And(parts) => {
                let [a, b] = parts
                    .each_ref()
                    .map(|p| bracketed(p, matches!(p, Self::Or(_))));
                write!(f, "{a} && {b}")
            }
            Self::Or(parts) => write!(f, "{} || {}", parts[0], parts[1]),
        }
    }
}

pub(super) struct Guards<'v>(pub(super) &'v Variables<Std>);

impl Guards<'_> {
    /// The one guard of a transition, and its updates, each of which ends in `; `.
    pub(super) fn rule(&self, effects: &[(Effect, usize)]) -> Result<(Option<String>, String)> {
        let mut whole: Option<Guard> = None;
        let mut updates: Vec<[String; 3]> = Vec::new();
        for &(ref effect, line) in effects {
            match effect {
                Effect::Update(text) => updates.push(self.update(text, line)?),
                Effect::Guard { text, holds } => {
                    let mut guard = self.guard(text, line)?;
                    for update in updates.iter().rev() {
                        before(&mut guard, update).ok_or_else(|| {
                            let message = format!(
                                "the guard {} comes after {} in one transition, and cannot be put \
                                 before it; move the update to the branches of the choice",
                                code(text),
                                code(&update.join(" "))
                            );
                            Error::at_line(line, message)
                        })?;
                    }
                    let guard = if *holds {
                        guard
                    } else {
                        Guard::Not(guard.into())
                    };
                    whole = Some(match whole {
                        Some(whole) => Guard::And([whole, guard].into()),
                        None => guard,
                    });
                }
            }
        }
        let updates = updates.iter().map(|update| update.join(" ") + "; ");
        Ok((whole.map(|guard| guard.to_string()), updates.collect()))
    }

    pub(super) fn variable(&self, name: &str) -> Option<usize> {
        self.0
            .declared
            .iter()
            .position(|known| *known.name == *name)
    }

    fn not_over_variables(&self, text: &str, line: usize) -> Error {
        let declared = self.0.declared.iter().map(|variable| code(&variable.name));
        let advice = match declared.len() {
            0 => "declare them on the enum, as in `vars(retries = 0..=3, seen = false)`".to_owned(),
            _ => format!("`vars(...)` has {}", list(declared, 8)),
        };
        let message = format!(
            "{} is not about the variables of the machine, as `retries < 3 && !seen` or \
             `retries += 1` would be; {advice}",
            code(text)
        );
        Error::at_line(line, message)
    }

    fn update(&self, text: &str, line: usize) -> Result<[String; 3]> {
        let read = || {
            let (name, rest) = text.split_once(' ')?;
            let (mut operator, mut value) = rest.split_once(' ')?;
            // `n = n + 1`.
            let after_name = value.strip_prefix(name).filter(|_| operator == "=");
            for (sign, assignment) in [('+', "+="), ('-', "-=")] {
                if let Some(step) = after_name.and_then(|rest| rest.trim_start().strip_prefix(sign))
                    && !step.contains(['+', '-'])
                {
                    (operator, value) = (assignment, step);
                }
            }
            self.variable(name)?;
            Some([name.into(), operator.into(), self.operand(&parse(value)?)?])
        };
        read().ok_or_else(|| self.not_over_variables(text, line))
    }

    pub(super) fn guard(&self, text: &str, line: usize) -> Result<Guard> {
        let signs = [("≤", "<="), ("≥", ">="), ("≠", "!="), (" = ", " == ")];
        let words = [(" and ", " && "), (" or ", " || "), (" not ", " !")];
        let spellings = signs.into_iter().chain(words);
        let rust = spellings.fold(format!(" {text}"), |text, (from, to)| {
            text.replace(from, to)
        });
        let guard = parse(&rust).and_then(|expr| self.read(&expr));
        guard.ok_or_else(|| self.not_over_variables(text, line))
    }

    fn read(&self, expr: &Expr) -> Option<Guard> {
        let both = |a, b| Some(Box::new([self.read(a)?, self.read(b)?]));
        let compare = |left, operator, right| {
            let [left, right] = [self.operand(left)?, self.operand(right)?];
            self.variable(&left).or(self.variable(&right))?;
            Some(Guard::Compare(left, operator, right))
        };
        match expr {
            Expr::Paren(inner) => self.read(&inner.expr),
            Expr::Unary(not) if matches!(not.op, UnOp::Not(_)) => {
                Some(Guard::Not(self.read(&not.expr)?.into()))
            }
            Expr::Assign(sides) => compare(&sides.left, "==", &sides.right),
            Expr::Binary(syn::ExprBinary {
                left, op, right, ..
            }) => match op {
                BinOp::And(_) => both(left, right).map(Guard::And),
                BinOp::Or(_) => both(left, right).map(Guard::Or),
                BinOp::Lt(_) => compare(left, "<", right),
                BinOp::Le(_) => compare(left, "<=", right),
                BinOp::Eq(_) => compare(left, "==", right),
                BinOp::Ne(_) => compare(left, "!=", right),
                BinOp::Ge(_) => compare(left, ">=", right),
                BinOp::Gt(_) => compare(left, ">", right),
                _ => None,
            },
            _ => {
                let name = self.operand(expr)?;
                let is_flag = self.0.declared[self.variable(&name)?].is_flag;
                is_flag.then_some(Guard::Flag(name))
            }
        }
    }

    /// A variable, or a constant: a literal, a name in capitals, or a sum of those.
    fn operand(&self, expr: &Expr) -> Option<String> {
        let constant = |expr| {
            self.operand(expr)
                .filter(|text| self.variable(text).is_none())
        };
        match expr {
            Expr::Lit(literal) => match &literal.lit {
                syn::Lit::Int(number) => Some(number.base10_digits().to_owned()),
                syn::Lit::Bool(flag) => Some(flag.value.to_string()),
                _ => None,
            },
            Expr::Path(path) => {
                let segments = path.path.segments.iter().map(|part| part.ident.to_string());
                let segments: Vec<String> = segments.collect();
                let is_constant = segments.last()?.starts_with(char::is_uppercase);
                Some(segments.join("::"))
                    .filter(|name| is_constant || self.variable(name).is_some())
            }
            Expr::Unary(minus) if matches!(minus.op, UnOp::Neg(_)) => {
                Some(format!("-{}", constant(&minus.expr)?))
            }
            Expr::Binary(sum) if matches!(sum.op, BinOp::Add(_) | BinOp::Sub(_)) => {
                let sign = if matches!(sum.op, BinOp::Add(_)) {
                    '+'
                } else {
                    '-'
                };
                Some(format!(
                    "{} {sign} {}",
                    constant(&sum.left)?,
                    constant(&sum.right)?
                ))
            }
            _ => None,
        }
    }
}

impl Guard {
    /// Its variables and constants.
    pub(super) fn operands(&self) -> Vec<&str> {
        match self {
            Self::Flag(name) => vec![name],
            Self::Compare(left, _, right) => vec![left, right],
            Self::Not(part) => part.operands(),
            Self::And(parts) | Self::Or(parts) => parts.iter().flat_map(Self::operands).collect(),
        }
    }
}

fn parse(text: &str) -> Option<Expr> {
    syn::parse_str(Some(text).filter(|text| text.len() <= MAX_BYTES)?).ok()
}

/// Makes `guard` say before `update` what it said after. A rule tests its guard first.
fn before(guard: &mut Guard, update: &[String; 3]) -> Option<()> {
    let [name, operator, step] = update;
    match guard {
        _ if !guard.operands().contains(&&**name) => Some(()),
        Guard::Flag(_) => None,
        Guard::Not(part) => before(part, update),
        Guard::And(parts) | Guard::Or(parts) => {
            parts.iter_mut().try_for_each(|p| before(p, update))
        }
        Guard::Compare(left, _, right) => {
            let bound = if left == name { right } else { left };
            let step = match (&**operator, step.parse::<i64>().ok()?) {
                ("+=", step) => step.checked_neg()?,
                ("-=", step) => step,
                _ => return None,
            };
            *bound = match bound.parse::<i64>() {
                Ok(number) => number.checked_add(step)?.to_string(),
                Err(_) if !bound.contains(char::is_uppercase) => return None,
                Err(_) if step < 0 => format!("{bound} - {}", step.unsigned_abs()),
                Err(_) => format!("{bound} + {step}"),
            };
            Some(())
        }
    }
}
