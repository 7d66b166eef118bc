//! A `match` that has the compiler report any input for which no sample stands.
//!
//! A sample stands for its whole variant. The exception is a value that appears only as a pattern,
//! such as `Key(true)`, in a machine that leaves the rest to `_`.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::spanned::Spanned;

use crate::model::Machine;
use crate::model::syntax::bare;
use crate::span::{at, respan, respan_as_ours};

pub(super) fn exhaustive(machine: &Machine) -> Option<TokenStream> {
    let named = machine
        .table
        .alphabet
        .named()
        .filter(|named| named.is_checked())?;
    let (lone, typical): (Vec<_>, Vec<_>) = named
        .columns
        .iter()
        .partition(|column| named.is_lone(column));
    let variants = distinct(typical.iter().flat_map(|column| &column.variant));
    let computed = typical.iter().filter(|column| column.variant.is_none());
    let guesses = distinct(computed.flat_map(|column| &column.ident));
    let path = &named.path;
    let mut patterns = Vec::new();
    for column in lone {
        if column
            .variant
            .as_ref()
            .is_none_or(|variant| !variants.contains(&variant))
        {
            patterns.push(column.value.clone());
        }
    }
    for variant in variants.iter().copied().map(respan_as_ours) {
        let path = respan(path.to_token_stream(), variant.span());
        patterns.push(quote_spanned!(at(variant.span())=> #path::#variant { .. }));
    }

    // A computed sample is taken to be of the variant that it is named after. If the glob brings
    // in none, its name falls back on a variant that has a sample already.
    let guesses: Vec<_> = guesses.into_iter().map(respan_as_ours).collect();
    let fallback = variants.first().copied().map(respan_as_ours);
    let fallbacks = fallback.map(|variant| quote!(#(use #path::#variant as #guesses;)*));
    let glob = (!guesses.is_empty()).then(|| quote!(use #path::*;));
    patterns.extend(guesses.iter().map(|guess| quote!(#guess { .. })));

    // The compiler's message cannot be changed, so the name of a wrapper says what to do.
    let span = at(bare(machine.input_type).span());
    let input = quote_spanned!(span=> AddToInputs(__input(0)));
    Some(quote! {
        let _ = || {
            struct AddToInputs<T>(T);
            #fallbacks
            {
                #glob
                match #input { #(AddToInputs(#patterns) => {})* }
            }
        };
    })
}

fn distinct<'a>(idents: impl Iterator<Item = &'a Ident>) -> Vec<&'a Ident> {
    let mut distinct = Vec::new();
    for ident in idents {
        if !distinct.contains(&ident) {
            distinct.push(ident);
        }
    }
    distinct
}
