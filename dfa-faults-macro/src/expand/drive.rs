//! The body of the function that feeds one word to the user's code.
//!
//! The user's functions are passed to the runtime's `call` helpers after their arguments, so that
//! closures need no types.

use dfa_faults_model::{Alphabet, Driver as Kind, Observe};
use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Expr, Type};

use super::emit::{emit, sees_outputs};
use super::exhaustive::exhaustive;
use super::look::look;
use super::own_type::{inferred, own_type, resolve_self, use_variants};
use crate::model::Machine;
use crate::model::syntax::ungroup;
use crate::span::{at, respan_as_ours};
use crate::text;

pub(super) fn drive(machine: &Machine) -> TokenStream {
    let input = input(machine);
    let body = match machine.driver.kind {
        Kind::Step => step(machine),
        Kind::Feed => feed(machine),
        Kind::Run => run(machine),
    };
    let variants = use_variants(machine);
    let exhaustive = exhaustive(machine);
    let tokens = quote! {
        #variants
        let __input = #input;
        #exhaustive
        #body
    };
    resolve_self(machine, tokens)
}

/// A closure from the `value` of a sample to the input.
fn input(machine: &Machine) -> TokenStream {
    let ty = inferred(machine, machine.input_type.to_token_stream());
    let lend = |value: TokenStream| match machine.input_type {
        Type::Reference(_) => quote!(__std::boxed::Box::leak(__std::boxed::Box::new(#value))),
        _ => value,
    };
    let body = match machine.table.alphabet.named() {
        None if machine.spec.alphabet == Alphabet::Bytes => lend(quote!(__dfa::byte(__value))),
        None => lend(quote!(__dfa::char(__value))),
        Some(named) => {
            let arms = named.columns.iter().zip(0u32..).map(|(column, index)| {
                let value = column.value.clone();
                let value = if column.variant.is_some() {
                    lend(value)
                } else {
                    value
                };
                quote!(#index => #value)
            });
            quote!(match __value { #(#arms,)* _ => ::core::unreachable!() })
        }
    };
    quote!(|__value: ::core::primitive::u32| -> #ty { #body })
}

fn step(machine: &Machine) -> TokenStream {
    let (span, call) = call(machine);
    let (new, look, emit) = (new(machine), look(machine), emit(machine, quote!(false)));
    let mut checks = TokenStream::new();
    if needs_errors(machine) {
        checks.extend(quote_spanned!(span=> __dfa::can_fail(&__returned);));
    }
    if sees_outputs(machine) && !machine.outputs.patterns.is_empty() {
        checks.extend(quote_spanned!(span=> __dfa::has_output(&__returned);));
    }
    let is_foreign = machine.has_is() || !machine.has_variants();
    let ty = if is_foreign {
        quote!(_)
    } else {
        own_type(machine)
    };
    let returned = quote_spanned!(span=> __dfa::call_step(__state, __input(__value), #call));
    let split = match is_foreign {
        true => quote_spanned!(span=> __dfa::split_as(__type, __returned)),
        false => quote_spanned!(span=> __dfa::Stepped::<#ty>::split(__returned)),
    };
    quote! {
        __dfa::step::<#ty>(__probe, || #new, |__state, __value, __emit| {
            let __type = __dfa::type_of(&__state);
            let __returned = #returned;
            #checks
            let (__next, __output) = #split?;
            #emit;
            ::core::option::Option::Some(__next)
        }, #look);
    }
}

fn feed(machine: &Machine) -> TokenStream {
    let (span, call) = call(machine);
    let (new, look) = (new(machine), look(machine));
    let check = needs_errors(machine).then(|| quote_spanned!(span=> __dfa::can_fail(&__returned);));
    let returned = quote_spanned!(span=> __dfa::call_feed(__system, __input(__value), #call));
    // Patterns that spell out the wrapper match it too. Where `None` is both an output and the
    // error, there must be two wrappers.
    let has = |variant| machine.outputs.starting_with(variant).is_some();
    let can_fail = machine.has_errors();
    let mut was_some = quote!(false);
    let unwrap = if has("Ok") || has("Err") {
        let err_fails = !has("Err");
        quote!(whole(__returned, #err_fails))
    } else if (has("Some") || has("None")) && !(can_fail && has("None")) {
        quote!(keeping_option(__returned, #can_fail))
    } else {
        if sees_outputs(machine) && !can_fail {
            was_some = quote!(__dfa::Loud(&__returned).is_loud());
        }
        quote!(inner(__returned, #can_fail))
    };
    let emit = emit(machine, quote!(__was_some));
    quote! {
        use __dfa::{FedAnything as _, FedOption as _, NeverLoud as _};
        __dfa::feed(__probe, #new, |__system, __value, __emit| {
            let __returned = #returned;
            #check
            let __was_some = #was_some;
            if let ::core::option::Option::Some(__output) = __dfa::fed(&__returned).#unwrap? {
                #emit;
            }
            ::core::option::Option::Some(())
        }, #look);
    }
}

fn run(machine: &Machine) -> TokenStream {
    let (span, call) = call(machine);
    let collection = if machine.spec.alphabet == Alphabet::Chars {
        quote!(__std::string::String)
    } else {
        quote!(__std::vec::Vec<_>)
    };
    let accepted = quote_spanned!(span=> __dfa::call_run(&*__inputs, #call));
    quote! {
        __dfa::run(__probe, |__values| {
            let __inputs: #collection = __dfa::collect(__values, &__input);
            #accepted
        });
    }
}

fn call<'a>(machine: &Machine<'a>) -> (Span, &'a Expr) {
    let call = &machine.driver.call.value;
    (at(call.span()), call)
}

/// The system at the start. A function or closure is called for it.
fn new(machine: &Machine) -> TokenStream {
    let Some(new) = &machine.driver.new else {
        let ty = own_type(machine);
        let initial = respan_as_ours(&machine.attrs.variants[machine.spec.initial.index()].ident);
        return quote!(#ty::#initial);
    };
    let new = ungroup(&new.value);
    match new {
        Expr::Closure(_) => quote!(__dfa::call_new(#new)),
        Expr::Path(path) if text::name(text::last(&path.path)).starts_with(char::is_lowercase) => {
            quote!(#new())
        }
        _ => new.to_token_stream(),
    }
}

/// Whether the driver has to return an error. Under `verdict` it may end in a state that does
/// not accept instead.
fn needs_errors(machine: &Machine) -> bool {
    let always_accepts =
        machine.driver.accepts.is_none() && machine.spec.states.iter().all(|state| state.accepting);
    machine.has_errors() && (machine.spec.observe != Observe::Verdict || always_accepts)
}
