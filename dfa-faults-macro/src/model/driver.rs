//! How tests reach the code.

use dfa_faults_model::Driver as Kind;
use syn::{Error, Expr, Ident, Result};

use crate::attr::{Code, Keyed};

pub(crate) struct Driver<'a> {
    pub(crate) kind: Kind,
    pub(crate) call: &'a Keyed<Expr>,
    pub(crate) new: Option<&'a Keyed<Expr>>,
    pub(crate) accepts: Option<&'a Keyed<Expr>>,
    pub(crate) state: Option<&'a Keyed<Expr>>,
}

impl<'a> Driver<'a> {
    /// `has_is` says whether the variants stand for the states of another type.
    pub(super) fn new(ident: &Ident, code: &'a Code, has_is: bool) -> Result<Self> {
        let [new, accepts, state] = [&code.new, &code.accepts, &code.state].map(Option::as_ref);
        let mut drivers = code.drivers.iter();
        let Some(call) = drivers.next() else {
            let message = format!(
                "no driver; say how tests reach your code with `#[dfa(step = {ident}::next)]`, \
                 `feed = ...` or `run = ...`"
            );
            return Err(Error::new(ident.span(), message));
        };
        if let Some(second) = drivers.next() {
            let message = format!(
                "a second driver; keep either this or the `{}` before it",
                call.key
            );
            return Err(Error::new(second.key.span(), message));
        }
        let (kind, unused, reason) = match call.key.to_string().as_str() {
            "step" => (
                Kind::Step,
                state.filter(|_| !has_is),
                "the enum is the state",
            ),
            "feed" => (Kind::Feed, None, ""),
            _ => (
                Kind::Run,
                new.or(accepts).or(state),
                "one call takes the whole word",
            ),
        };
        if let Some(Keyed { key, .. }) = unused {
            let message = format!(
                "`{key}` has no use with `{}`, where {reason}; remove it, or use `feed`",
                call.key
            );
            return Err(Error::new(key.span(), message));
        }
        Ok(Self {
            kind,
            call,
            new,
            accepts,
            state,
        })
    }
}
