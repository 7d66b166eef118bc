//! What a pattern can match, as far as its spelling tells.
//!
//! A macro sees no types and no values of constants. So two paths are taken to mean the same value
//! exactly when they end in the same name, and anything computed is unknown.

use quote::ToTokens;
use syn::parse::Parser;
use syn::{BinOp, Expr, Ident, Lit, Pat, PatRange, Path, RangeLimits, UnOp};

use super::syntax::{is_capitalised, ungroup};
use crate::attr::rule::alternatives;
use crate::text;

/// Sets of integers, both ends included.
type Ranges = Vec<(i128, i128)>;

pub(crate) enum Shape {
    Any,
    Unknown,
    /// Integers, bytes or chars, both ends included.
    Range(i128, i128),
    /// A binding that a guard keeps within these ranges.
    Within(Ranges),
    /// A variant, constant, tuple, slice or other literal, with the fields that are spelled out.
    Node(String, Vec<(String, Shape)>),
    Or(Vec<Shape>),
}

impl Shape {
    pub(crate) fn of_pattern(pattern: &Pat) -> Self {
        Self::of_guarded(pattern, None)
    }

    /// A shape that holds all that matches the pattern and passes the guard, and perhaps more.
    pub(crate) fn of_guarded(pattern: &Pat, guard: Option<&Expr>) -> Self {
        let of = |pattern: &Pat| Self::of_guarded(pattern, guard);
        let node = |path: &Path, fields| Self::Node(text::name(text::last(path)), fields);
        match pattern {
            Pat::Wild(_) | Pat::Rest(_) => Self::Any,
            Pat::Paren(inner) => of(&inner.pat),
            Pat::Reference(inner) => of(&inner.pat),
            Pat::Or(or) => Self::Or(or.cases.iter().map(of).collect()),
            Pat::Ident(binding) => match &binding.subpat {
                Some((_, inner)) => of(inner),
                None if is_capitalised(&binding.ident) => {
                    Self::Node(text::name(&binding.ident), Vec::new())
                }
                None => guard
                    .and_then(|guard| allowed(guard, &binding.ident))
                    .map_or(Self::Any, Self::Within),
            },
            Pat::Lit(literal) => Self::of_literal(&literal.lit),
            Pat::Range(range) => {
                bounds(range).map_or(Self::Unknown, |(low, high)| Self::Range(low, high))
            }
            Pat::Path(path) => node(&path.path, Vec::new()),
            Pat::TupleStruct(call) if is_capitalised(text::last(&call.path)) => {
                node(&call.path, positions(&call.elems, of))
            }
            Pat::Struct(record) => {
                let field = |field: &syn::FieldPat| (text::spell(&field.member), of(&field.pat));
                node(&record.path, record.fields.iter().map(field).collect())
            }
            Pat::Tuple(tuple) => Self::Node("()".into(), positions(&tuple.elems, of)),
            Pat::Slice(slice) => {
                let is_open = slice.elems.iter().any(is_rest);
                Self::slice(positions(&slice.elems, of), is_open)
            }
            _ => Self::Unknown,
        }
    }

    /// The shape of an expression that could also be read as a pattern.
    pub(crate) fn of_value(value: &Expr) -> Self {
        let pattern = Pat::parse_single.parse2(value.to_token_stream());
        pattern.map_or(Self::Unknown, |pattern| Self::of_pattern(&pattern))
    }

    fn of_literal(literal: &Lit) -> Self {
        let point = |n| Self::Range(n, n);
        match literal {
            Lit::Str(string) => Self::Node(format!("{:?}", string.value()), Vec::new()),
            Lit::ByteStr(string) => {
                let bytes = string.value().into_iter().enumerate();
                Self::slice(
                    bytes
                        .map(|(i, byte)| (i.to_string(), point(byte.into())))
                        .collect(),
                    false,
                )
            }
            _ => {
                number(literal).map_or_else(|| Self::Node(text::spell(literal), Vec::new()), point)
            }
        }
    }

    fn slice(mut fields: Vec<(String, Self)>, is_open: bool) -> Self {
        let least = fields.iter().filter(|(key, _)| key != "..").count() as i128;
        let most = if is_open { i128::MAX } else { least };
        fields.push(("len".into(), Self::Range(least, most)));
        Self::Node("[]".into(), fields)
    }

    /// Whether some value has both shapes, if that can be told.
    pub(crate) fn meets(&self, other: &Self) -> Option<bool> {
        match (self, other) {
            (Self::Any, _) | (_, Self::Any) => Some(true),
            (Self::Or(cases), other) | (other, Self::Or(cases)) => {
                settle(cases.iter().map(|case| case.meets(other)), true)
            }
            (Self::Unknown, _) | (_, Self::Unknown) => None,
            (Self::Within(ours), Self::Within(theirs)) => Some(!intersect(ours, theirs).is_empty()),
            (Self::Within(ranges), &Self::Range(low, high))
            | (&Self::Range(low, high), Self::Within(ranges)) => {
                Some(!intersect(ranges, &[(low, high)]).is_empty())
            }
            (Self::Within(_), _) | (_, Self::Within(_)) => None,
            (Self::Range(a, b), Self::Range(c, d)) => Some(a.max(c) <= b.min(d)),
            (Self::Range(low, high), Self::Node(..)) | (Self::Node(..), Self::Range(low, high)) => {
                (low == high).then_some(false)
            }
            (Self::Node(name, _), Self::Node(other, _)) if name != other => Some(false),
            (Self::Node(_, ours), Self::Node(_, theirs)) => {
                let shared = ours.iter().filter_map(|(key, shape)| {
                    let (_, other) = theirs.iter().find(|(other, _)| other == key)?;
                    Some(shape.meets(other))
                });
                let hidden = ours.iter().chain(theirs).filter(|(key, _)| key == "..");
                settle(shared.chain(hidden.map(|_| None)), false)
            }
        }
    }

    /// Whether this is a variant whose data may be anything.
    pub(crate) fn ignores_data(&self) -> bool {
        matches!(self, Self::Node(_, fields) if fields.iter().all(|(_, field)| matches!(field, Self::Any)))
    }

    /// Whether this is one value, spelled out.
    pub(crate) fn is_value(&self) -> bool {
        match self {
            Self::Range(low, high) => low == high,
            Self::Node(_, fields) => fields.iter().all(|(_, field)| field.is_value()),
            Self::Any | Self::Unknown | Self::Within(_) | Self::Or(_) => false,
        }
    }
}

/// The integers that `guard` allows `binding` to be, as far as it compares that with literals.
fn allowed(guard: &Expr, binding: &Ident) -> Option<Ranges> {
    let Expr::Binary(binary) = ungroup(guard) else {
        return None;
    };
    let (left, right) = (ungroup(&binary.left), ungroup(&binary.right));
    match binary.op {
        BinOp::And(_) => match (allowed(left, binding), allowed(right, binding)) {
            (Some(left), Some(right)) => Some(intersect(&left, &right)),
            (left, right) => left.or(right),
        },
        BinOp::Or(_) => Some([allowed(left, binding)?, allowed(right, binding)?].concat()),
        op => {
            let is_binding = |side: &Expr| binding == text::spell(side).trim_start_matches('*');
            let (number, is_swapped) = match is_binding(left) {
                true => (constant(right)?, false),
                false => (constant(left).filter(|_| is_binding(right))?, true),
            };
            let [mut less, equal, mut greater] = [
                (i128::MIN, number.checked_sub(1)?),
                (number, number),
                (number.checked_add(1)?, i128::MAX),
            ];
            if is_swapped {
                (less, greater) = (greater, less);
            }
            match op {
                BinOp::Lt(_) => Some(vec![less]),
                BinOp::Le(_) => Some(vec![less, equal]),
                BinOp::Eq(_) => Some(vec![equal]),
                BinOp::Ne(_) => Some(vec![less, greater]),
                BinOp::Ge(_) => Some(vec![equal, greater]),
                BinOp::Gt(_) => Some(vec![greater]),
                _ => None,
            }
        }
    }
}

fn intersect(ours: &[(i128, i128)], theirs: &[(i128, i128)]) -> Ranges {
    let pairs = ours
        .iter()
        .flat_map(|a| theirs.iter().map(move |b| (a.0.max(b.0), a.1.min(b.1))));
    pairs.filter(|(low, high)| low <= high).collect()
}

/// Three-valued `any` (when `decisive` is true) or `all` (when it is false).
fn settle(answers: impl Iterator<Item = Option<bool>>, decisive: bool) -> Option<bool> {
    let mut settled = Some(!decisive);
    for answer in answers {
        if answer == Some(decisive) {
            return answer;
        }
        settled = settled.and(answer);
    }
    settled
}

/// Fields by position. Those after a `..` have no known position, and become one unknown field.
fn positions<'a>(
    fields: impl IntoIterator<Item = &'a Pat>,
    of: impl Fn(&Pat) -> Shape,
) -> Vec<(String, Shape)> {
    let mut fields = fields.into_iter();
    let leading = fields
        .by_ref()
        .take_while(|field| !is_rest(field))
        .enumerate();
    let mut shapes: Vec<_> = leading
        .map(|(i, field)| (i.to_string(), of(field)))
        .collect();
    shapes.extend(fields.next().map(|_| ("..".into(), Shape::Unknown)));
    shapes
}

fn is_rest(pattern: &Pat) -> bool {
    matches!(alternatives(pattern)[..], [Pat::Rest(_)])
}

pub(crate) fn number(literal: &Lit) -> Option<i128> {
    match literal {
        Lit::Byte(byte) => Some(byte.value().into()),
        Lit::Char(char) => Some(u32::from(char.value()).into()),
        Lit::Int(int) => int.base10_parse().ok(),
        _ => None,
    }
}

/// The value of a literal, or of a limit of `u8` or `char`.
pub(crate) fn constant(expr: &Expr) -> Option<i128> {
    match expr {
        Expr::Lit(literal) => number(&literal.lit),
        Expr::Group(group) => constant(&group.expr),
        Expr::Unary(negated) if matches!(negated.op, UnOp::Neg(_)) => {
            constant(&negated.expr).map(|n| -n)
        }
        _ => match text::spell(expr).as_str() {
            "u8::MIN" | "char::MIN" => Some(0),
            "u8::MAX" => Some(u8::MAX.into()),
            "char::MAX" => Some(u32::from(char::MAX).into()),
            _ => None,
        },
    }
}

/// Both ends of a range, included.
pub(crate) fn bounds(range: &PatRange) -> Option<(i128, i128)> {
    let low = range.start.as_deref().map_or(Some(i128::MIN), constant)?;
    let high = match (range.end.as_deref(), &range.limits) {
        (None, _) => i128::MAX,
        (Some(end), RangeLimits::Closed(_)) => constant(end)?,
        (Some(end), RangeLimits::HalfOpen(_)) => constant(end)?.checked_sub(1)?,
    };
    Some((low, high))
}
