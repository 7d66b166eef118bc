//! The enum itself, as generated code names it. Generic arguments are left to inference.

use proc_macro2::{Group, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::GenericParam;

use crate::model::Machine;
use crate::span::{respan, respan_as_ours};
use crate::text;

/// Keeps a type that is only a specification from being dead code.
pub(super) fn use_variants(machine: &Machine) -> TokenStream {
    let ident = respan_as_ours(&machine.item.ident);
    let units = machine
        .attrs
        .variants
        .iter()
        .filter(|state| state.is_unit && machine.item.generics.params.is_empty())
        .map(|state| respan_as_ours(&state.ident));
    let is_bare = !machine.has_variants() && machine.item.generics.params.is_empty();
    let mention = is_bare.then(|| quote!(let _: ::core::option::Option<&#ident>;));
    quote!(#mention #(let _ = #ident::#units;)*)
}

/// The enum, in a form that suits types, expressions and patterns alike.
pub(super) fn own_type(machine: &Machine) -> TokenStream {
    let ident = &machine.item.ident;
    // A driver such as `State::next` leaves nothing to infer a parameter from but its default.
    let driver = &machine.driver;
    let call = text::spell(&driver.call.value);
    let is_method = call
        .rsplit_once("::")
        .is_some_and(|(owner, _)| owner == "Self" || ident == owner);
    let takes_defaults = is_method && driver.new.is_none();
    let holes = machine
        .item
        .generics
        .params
        .iter()
        .map(|param| match param {
            GenericParam::Lifetime(_) => quote!('_),
            GenericParam::Type(param) if takes_defaults => param
                .default
                .as_ref()
                .map_or(quote!(_), |(_, default)| quote!(#default)),
            _ => quote!(_),
        });
    if machine.item.generics.params.is_empty() {
        quote!(#ident)
    } else {
        quote!(#ident::<#(#holes),*>)
    }
}

pub(super) fn resolve_self(machine: &Machine, tokens: TokenStream) -> TokenStream {
    replace(tokens, &|ident| {
        (ident == "Self").then(|| respan(own_type(machine), ident.span()))
    })
}

/// Puts holes in place of the enum's generic parameters.
pub(super) fn inferred(machine: &Machine, tokens: TokenStream) -> TokenStream {
    let generics = &machine.item.generics;
    let lifetimes = generics.lifetimes().map(|param| &param.lifetime.ident);
    let types = generics.type_params().map(|param| &param.ident);
    let names: Vec<_> = lifetimes
        .chain(types)
        .chain(generics.const_params().map(|param| &param.ident))
        .collect();
    replace(tokens, &|ident| names.contains(&ident).then(|| quote!(_)))
}

fn replace(tokens: TokenStream, with: &dyn Fn(&syn::Ident) -> Option<TokenStream>) -> TokenStream {
    let replace_one = |token: TokenTree| match &token {
        TokenTree::Ident(ident) => with(ident).unwrap_or_else(|| token.into()),
        TokenTree::Group(group) => {
            let mut new = Group::new(group.delimiter(), replace(group.stream(), with));
            new.set_span(group.span());
            new.into_token_stream()
        }
        _ => token.into(),
    };
    tokens.into_iter().map(replace_one).collect()
}
