//! The closure that shows a probe what can be seen of the system, and runs the checks.

use dfa_faults_model::{Driver as Kind, Observe};
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;

use super::own_type::own_type;
use crate::attr::rule::Guarded;
use crate::model::Machine;
use crate::span::{at, respan_as_ours};

pub(super) fn look(machine: &Machine) -> TokenStream {
    let ask = |question: &syn::Expr| quote_spanned!(at(question.span())=> __dfa::call_look::<_, ::core::primitive::bool>(__system, #question));
    let accepted = match machine.driver.accepts.map(|accepts| ask(&accepts.value)) {
        Some(accepted) => quote!(::core::option::Option::Some(#accepted)),
        None => quote!(::core::option::Option::None),
    };
    let state = if !machine.has_variants() {
        quote!(::core::option::Option::None)
    } else if machine.has_is() {
        pattern(machine)
    } else {
        variant(machine)
    };
    let checks = machine.attrs.variants.iter().enumerate().filter_map(|(index, state)| {
        let holds = ask(&state.check.as_ref()?.value);
        Some(quote!(if __due == ::core::option::Option::Some(#index) { __probe.checked(#holds); }))
    });
    quote!(|__system, __probe| {
        let __due = __probe.look(__dfa::Look { accepted: #accepted, state: #state });
        #(#checks)*
    })
}

/// The index of the variant that the system is in, if that can be seen.
fn variant(machine: &Machine) -> TokenStream {
    let (driver, ident, ty) = (&machine.driver, &machine.item.ident, own_type(machine));
    let arms = machine
        .attrs
        .variants
        .iter()
        .enumerate()
        .map(|(index, state)| {
            let variant = respan_as_ours(&state.ident);
            quote!(#ident::#variant { .. } => #index)
        });
    let index = quote!(match *__state { #(#arms,)* });
    let state = match driver.state {
        Some(state) => {
            let state = &state.value;
            quote_spanned!(at(state.span())=> &__dfa::call_look(__system, #state))
        }
        None if driver.kind == Kind::Step || driver.new.is_none() || needs_state(machine) => {
            quote_spanned!(at(driver.call.key.span())=> __dfa::Itself::<#ty>::itself(__system))
        }
        None if machine.is_served() => {
            return quote!({
                use __dfa::WithinHidden as _;
                let __within = __dfa::Within(__system, ::core::marker::PhantomData::<#ty>);
                __within.variant().map(|__state| #index)
            });
        }
        None => return quote!(::core::option::Option::None),
    };
    quote!(::core::option::Option::Some({ let __state: &#ty = #state; #index }))
}

/// The index of the first variant whose `is` matches.
fn pattern(machine: &Machine) -> TokenStream {
    let state = machine.driver.state.map_or(quote!(*__system), |state| {
        let state = &state.value;
        quote_spanned!(at(state.span())=> __dfa::call_look(__system, #state))
    });
    let arms = machine
        .attrs
        .variants
        .iter()
        .enumerate()
        .filter_map(|(index, state)| {
            let Guarded { pattern, guard } = &state.is.as_ref()?.value;
            let guard = guard.iter();
            Some(quote!(#pattern #(if #guard)* => #index))
        });
    quote!(::core::option::Option::Some({
        #[deny(non_snake_case, reason = "a name that is not in scope matches every state; write its path")]
        let __index = match #state { #(#arms,)* _ => ::core::primitive::usize::MAX };
        __index
    }))
}

fn needs_state(machine: &Machine) -> bool {
    let states = &machine.spec.states;
    let acceptance_varies = states
        .iter()
        .any(|state| state.accepting != states[0].accepting);
    machine.spec.observe == Observe::States
        || (acceptance_varies && machine.driver.accepts.is_none())
}
