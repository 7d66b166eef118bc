//! The statements that match an output against the machine's patterns.

use dfa_faults_model::Observe;
use proc_macro2::TokenStream;
use quote::quote;
use syn::{Lit, Pat, PatIdent, Path, parse_quote};

use crate::attr::rule::{Guarded, alternatives};
use crate::model::Machine;
use crate::model::syntax::bare_name;
use crate::text;

pub(super) fn sees_outputs(machine: &Machine) -> bool {
    machine.spec.observe != Observe::Verdict && machine.has_outputs()
}

/// Hands `__output` to `__emit`. `was_some` says whether it came in a `Some` that broke silence.
pub(super) fn emit(machine: &Machine, was_some: TokenStream) -> TokenStream {
    let sees_outputs = sees_outputs(machine);
    if !sees_outputs && !machine.is_served() {
        return TokenStream::new();
    }
    let path = machine
        .table
        .alphabet
        .named()
        .and_then(|named| named.path.as_ref());
    let patterns = machine.outputs.patterns.iter().filter(|_| sees_outputs);
    let tests = patterns.map(|output| {
        let matches = matches(&output.syntax);
        match &output.binder {
            None => matches,
            Some(binder) => {
                let binder = path.map_or_else(|| binder.clone(), |path| qualify(binder, path));
                quote!(match __input(__value) { #binder => #matches, _ => false })
            }
        }
    });
    let none_is_silence = sees_outputs && !machine.outputs.names_none();
    let is_some = none_is_silence.then(|| quote!(|| __dfa::Loud(&__output).is_loud()));
    quote!({
        use __dfa::{NeverLoud as _, ShownOpaquely as _};
        #[allow(bindings_with_variant_name)]
        #[deny(non_snake_case, reason = "a name that is not in scope matches every output; write its path")]
        let __matches: &[::core::primitive::bool] = &[#(#tests),*];
        __emit(__dfa::Emitted {
            matches: __matches,
            is_loud: #was_some #is_some,
            shown: __dfa::Show(&__output).shown(),
        })
    })
}

/// Whether `__output` matches.
fn matches(Guarded { pattern, guard }: &Guarded) -> TokenStream {
    let guard = guard.iter();
    let is_sequence = |case: &&Pat| match case {
        Pat::Lit(literal) => matches!(literal.lit, Lit::Str(_) | Lit::ByteStr(_)),
        _ => matches!(case, Pat::Slice(_)),
    };
    let output = if alternatives(pattern).iter().any(is_sequence) {
        quote!(&__output[..])
    } else {
        quote!(__output)
    };
    // The arm is never entered, so that a binding moves nothing out of the output.
    quote!({
        let mut __matches = false;
        match #output {
            #pattern if #((#guard) &&)* { __matches = true; false } => ::core::unreachable!(),
            _ => __matches,
        }
    })
}

/// The pattern of a rule as one that compiles, with `owner` before each variant.
fn qualify(pattern: &Pat, owner: &Path) -> Pat {
    let whole = |path: &Path| {
        let variant = text::last(path);
        if text::last(owner) == variant {
            owner.clone()
        } else {
            parse_quote!(#owner::#variant)
        }
    };
    let mut pattern = pattern.clone();
    match &mut pattern {
        Pat::Or(or) => or
            .cases
            .iter_mut()
            .for_each(|case| *case = qualify(case, owner)),
        Pat::Paren(inner) => *inner.pat = qualify(&inner.pat, owner),
        Pat::Reference(inner) => *inner.pat = qualify(&inner.pat, owner),
        Pat::Ident(PatIdent {
            subpat: Some((_, inner)),
            ..
        }) => **inner = qualify(inner, owner),
        Pat::TupleStruct(call) => call.path = whole(&call.path),
        Pat::Struct(record) => record.path = whole(&record.path),
        // This may name a sample, and not a variant.
        name if bare_name(name).is_some() => *name = parse_quote!(_),
        _ => {}
    }
    pattern
}
