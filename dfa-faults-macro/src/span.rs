//! Spans for generated tokens.

use proc_macro2::{Group, Ident, Span, TokenStream, TokenTree};

/// A span that errors show at `place`, but that lints and name lookup take for the macro's own.
pub(crate) fn at(place: Span) -> Span {
    Span::call_site().located_at(place)
}

/// The user's identifier, with a span from [`at`].
pub(crate) fn respan_as_ours(ident: &Ident) -> Ident {
    let mut ident = ident.clone();
    ident.set_span(at(ident.span()));
    ident
}

/// Makes errors about `tokens` show at `place`.
pub(crate) fn respan(tokens: TokenStream, place: Span) -> TokenStream {
    let respan_one = |mut token: TokenTree| {
        let span = token.span().located_at(place);
        if let TokenTree::Group(group) = &token {
            token = Group::new(group.delimiter(), respan(group.stream(), place)).into();
        }
        token.set_span(span);
        token
    };
    tokens.into_iter().map(respan_one).collect()
}
