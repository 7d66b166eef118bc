//! Where the user's tokens are, and spans for generated ones.

use proc_macro2::{Group, Ident, Span, TokenStream, TokenTree};

/// `file:line`. Before Rust 1.88 a derive cannot ask for that, so the text is empty, and the
/// expansion has the compiler fill it in. That is only the second choice: for a token in the body
/// of a `macro_rules!`, `line!()` gives the line of the macro's call.
#[allow(clippy::incompatible_msrv, unstable_name_collisions)]
pub(crate) fn location(span: Span) -> String {
    /// The methods of the same names come first, if the compiler has them.
    #[allow(dead_code)]
    trait Unknown {
        fn file(&self) -> String {
            String::new()
        }
        fn line(&self) -> usize {
            0
        }
    }
    impl Unknown for proc_macro::Span {}

    let span = span.unwrap();
    match (span.file(), span.line()) {
        (file, _) if file.is_empty() => file,
        (file, line) => format!("{file}:{line}"),
    }
}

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
