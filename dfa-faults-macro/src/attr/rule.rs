//! The syntax of one rule: `pattern if guard => { updates; target } / output`.

use proc_macro2::{Span, TokenTree};
use syn::parse::{Parse, ParseStream};
use syn::spanned::Spanned;
use syn::{Expr, Pat, Path, Result, Token, braced, token};

pub(crate) struct Rule {
    pub(crate) pattern: Pat,
    pub(crate) guard: Option<Expr>,
    pub(crate) updates: Vec<Expr>,
    pub(crate) target: Path,
    pub(crate) output: Option<Guarded>,
    /// Where it is written, if not in Rust.
    pub(crate) at: Option<String>,
}

/// A pattern that an output or a state must match, and its guard.
#[derive(Clone)]
pub(crate) struct Guarded {
    pub(crate) pattern: Pat,
    pub(crate) guard: Option<Expr>,
}

/// Rules with commas between them. As in a `match`, none is needed after a block.
pub(super) fn rules(input: ParseStream) -> Result<Vec<Rule>> {
    let mut rules = Vec::new();
    while !input.is_empty() {
        let (rule, ends_in_block) = Rule::read(input)?;
        rules.push(rule);
        if input.peek(Token![,]) || !(ends_in_block || input.is_empty()) {
            input.parse::<Token![,]>()?;
        }
    }
    Ok(rules)
}

impl Rule {
    pub(crate) fn span(&self) -> Span {
        self.pattern.span()
    }

    /// Also returns whether the rule ends in a block.
    fn read(input: ParseStream) -> Result<(Self, bool)> {
        let pattern = Pat::parse_multi_with_leading_vert(input)?;
        let guard = guard(input)?;
        if !input.peek(Token![=>]) {
            return Err(input.error("expected `=>`; write a rule as `Input => Target`"));
        }
        input.parse::<Token![=>]>()?;
        let is_block = input.peek(token::Brace);
        let (updates, target) = match is_block {
            true => block(input)?,
            false => (Vec::new(), target(input)?),
        };
        let slash: Option<Token![/]> = input.parse()?;
        let output = slash.map(|_| output(input)).transpose()?;
        let ends_in_block = is_block && output.is_none();
        Ok((
            Self {
                pattern,
                guard,
                updates,
                target,
                output,
                at: None,
            },
            ends_in_block,
        ))
    }
}

fn guard(input: ParseStream) -> Result<Option<Expr>> {
    let keyword: Option<Token![if]> = input.parse()?;
    keyword.map(|_| input.parse()).transpose()
}

fn block(input: ParseStream) -> Result<(Vec<Expr>, Path)> {
    let content;
    let braces = braced!(content in input);
    let mut updates = Vec::new();
    let is_update = || {
        let ahead = content.fork();
        ahead.parse::<Expr>().is_ok() && ahead.peek(Token![;])
    };
    while is_update() {
        updates.push(content.parse()?);
        content.parse::<Token![;]>()?;
    }
    let advice = "a block holds updates and then the target, and any output follows it; write \
                  `{ count += 1; Target }`, with `stay` to remain";
    let ahead = content.fork();
    if ahead.parse::<Path>().is_err()
        || !(ahead.is_empty() || ahead.peek(token::Paren) || ahead.peek(token::Brace))
    {
        return Err(syn::Error::new(braces.span.join(), advice));
    }
    Ok((updates, target(&content)?))
}

fn target(input: ParseStream) -> Result<Path> {
    let target = input.parse()?;
    if input.peek(token::Paren) || input.peek(token::Brace) {
        let data: TokenTree = input.parse()?;
        let is_blank = |c: char| "(){}_., ".contains(c);
        if !data.to_string().chars().all(is_blank) {
            let message = "a state's data is never compared; write the variant alone";
            return Err(syn::Error::new(data.span(), message));
        }
    }
    Ok(target)
}

fn output(input: ParseStream) -> Result<Guarded> {
    let output = input.parse()?;
    if input.peek(Token![.]) {
        return Err(input.error(
            "an output is a pattern, not an expression; write `\"text\"` for a `String`, or a \
                 guard such as `out if out.is_empty()`",
        ));
    }
    Ok(output)
}

impl Parse for Guarded {
    fn parse(input: ParseStream) -> Result<Self> {
        Ok(Self {
            pattern: Pat::parse_multi(input)?,
            guard: guard(input)?,
        })
    }
}

/// The alternatives of `A | (B | C)`, without bindings such as `x @`.
pub(crate) fn alternatives(pattern: &Pat) -> Vec<&Pat> {
    match pattern {
        Pat::Or(or) => or.cases.iter().flat_map(alternatives).collect(),
        Pat::Paren(inner) => alternatives(&inner.pat),
        Pat::Reference(inner) => alternatives(&inner.pat),
        Pat::Ident(syn::PatIdent {
            subpat: Some((_, inner)),
            ..
        }) => alternatives(inner),
        _ => vec![pattern],
    }
}
