//! Emits two items, both under `cfg(test)`.
//!
//! One is a function beside the enum, so that the user's paths mean what they say. It holds the
//! record and the driver, and runs one test. The other is a module for the generated tests, which
//! imports nothing of the user's, so that no name of theirs can change what a test means.
//!
//! An enum that is only a specification is used by nothing else, so every build also gets an empty
//! constant that does.

mod compiler;
mod drive;
mod emit;
mod exhaustive;
mod file;
mod look;
mod own_type;

use dfa_faults_model::record::{self, Emitted, Mode};
use dfa_faults_model::{Alphabet, Driver, FaultKind, Stamp, query, source};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote, quote_spanned};

use self::file::Freshness;
use self::own_type::{resolve_self, use_variants};
use crate::model::{Machine, Std, path};
use crate::span::at;

pub(crate) fn expand(machine: &Machine) -> TokenStream {
    let span = at(machine.item.ident.span());
    let name = format_ident!("__dfa_{}", *machine.spec.stem, span = span);
    let freshness = machine.is_tested().then(|| file::freshness(&machine.spec));
    let stamp = match &freshness {
        Some(Freshness::Fresh(stamp)) => Some(stamp),
        _ => None,
    };
    let function = function(machine, &name, stamp);
    let module = module(machine, &name, stamp, tests(machine, freshness.as_ref()));
    let keep_alive = (machine.driver.kind == Driver::Run
        || machine.has_is()
        || !machine.has_variants())
    .then(|| {
        let variants = use_variants(machine);
        quote!(const _: () = { #variants };)
    });
    quote!(#keep_alive #function #module)
}

/// The function that runs a test. `stamp` is that of the generated file, if it is included.
fn function(machine: &Machine, name: &Ident, stamp: Option<&Stamp<Std>>) -> TokenStream {
    let (krate, drive) = (compiler::library(machine), drive::drive(machine));
    // The enum's `#[allow(...)]` also hold for the code in its attributes.
    let allowed = machine
        .item
        .attrs
        .iter()
        .filter(|attr| attr.path().is_ident("allow"));

    let emitted = Emitted {
        tests: machine.attrs.has_tests(),
        server: machine.is_served(),
    };
    let bytes = record::write(&machine.spec, emitted);
    let (length, bytes) = (bytes.len(), Literal::byte_string(&bytes));
    let constants = &machine.sources.constants;
    let count = constants.len();
    let places = unknown_places(machine);
    let record = resolve_self(
        machine,
        quote! {
            const __PLACES: &::core::primitive::str = ::core::concat!(#(#places, "\0"),*);
            static __RECORD: __dfa::Embedded<#length, #count, { __PLACES.len() }> = __dfa::Embedded {
                bytes: *#bytes,
                constants: [#(__dfa::embed((#constants) as ::core::primitive::i128)),*],
                places: __dfa::embed_places(__PLACES),
            };
        },
    );
    let (is_wrong, advice): (Vec<_>, Vec<_>) = machine.doubts().into_iter().unzip();
    let misjudged = resolve_self(
        machine,
        quote!({
            use __dfa::AssumedEqual as _;
            #(if #is_wrong { ::core::option::Option::Some(#advice) } else)* { ::core::option::Option::None }
        }),
    );

    let settings = stamp.map_or(machine.spec.settings, |stamp| {
        stamp.strengthen(machine.spec.settings)
    });
    let expects_silence = settings.extra_states.is_some()
        || settings
            .faults
            .is_some_and(|kinds| kinds.contains(FaultKind::Output));
    let written_for = stamp.map_or("", |stamp| &stamp.constants);
    // Each machine has its own copy of the generic runtime, so only what will run is named.
    let run = match machine.mode {
        Mode::Test if machine.is_tested() => quote!(__dfa::test(
            &__SPEC, __subject, __words, __is_text, __accepted
        )),
        _ if machine.is_served() => quote!(__dfa::serve(&__SPEC, __subject)),
        _ => quote!(::core::hint::black_box((&__RECORD, __subject))),
    };
    quote! {
        #[cfg(test)]
        #[track_caller]
        #(#allowed)*
        fn #name(__words: ::core::option::Option<&mut dyn ::core::iter::Iterator<Item = &'static [::core::primitive::u8]>>, __is_text: ::core::primitive::bool, __accepted: ::core::option::Option<::core::primitive::bool>) {
            extern crate std as __std;
            use #krate::__private as __dfa;

            __dfa::heap!(struct __Host in __std);
            __dfa::host!(__Host, __std);
            #record
            static __SPEC: __std::sync::LazyLock<__dfa::Spec<__Host>> =
                __std::sync::LazyLock::new(|| __RECORD.read().expect("the derive and the model are of one release"));
            fn __drive(__probe: &mut dyn __dfa::Probe) {
                #drive
            }
            let __code = __dfa::Code { drive: __drive, expects_silence: #expects_silence };
            let __subject = __dfa::Subject { code: __code, constants: #written_for, misjudged: #misjudged };
            _ = #run;
        }
    }
}

/// Arguments of `concat!` for each `file:line` that the derive could not learn, in the order of
/// [`record::Embedded::places`].
fn unknown_places(machine: &Machine) -> Vec<TokenStream> {
    let (spec, own) = (&machine.spec, machine.item.ident.span());
    let states = machine
        .attrs
        .variants
        .iter()
        .map(|state| state.ident.span());
    let states = spec.states.iter().map(|state| &state.at).zip(states);
    // The rule that fills gaps has no syntax.
    let rules = machine.rules.iter().map(|rule| rule.span()).chain([own]);
    let rules = spec.rules.iter().map(|rule| &rule.at).zip(rules);
    let places = [(&spec.at, own)].into_iter().chain(states).chain(rules);
    places
        .filter(|(at, _)| at.is_empty())
        .map(|(_, span)| quote_spanned!(span=> ::core::file!(), ":", ::core::line!()))
        .collect()
}

fn module(
    machine: &Machine,
    function: &Ident,
    stamp: Option<&Stamp<Std>>,
    tests: TokenStream,
) -> TokenStream {
    let span = function.span();
    let module = format_ident!("dfa_tests_{}", *machine.spec.stem, span = span);
    let variable = record::VARIABLE;
    let misplaced = format!(
        "`{}` is inside a function, where no test can reach it",
        machine.item.ident
    );
    let call = quote_spanned!(span=> #function(__words, __is_text, __accepted));
    let is_text = stamp.is_some_and(|stamp| stamp.has_text(&machine.spec));
    let (word, bytes) = match is_text && machine.spec.alphabet == Alphabet::Bytes {
        true => (quote!(&'static [u8]), quote!(*__word)),
        false => (quote!(&'static str), quote!(__word.as_bytes())),
    };
    let watch = watch_source(machine);
    let of_one = ["accepts", "rejects", "follows"].map(|name| format_ident!("{name}"));
    let of_all = of_one.each_ref().map(|name| format_ident!("{name}_all"));
    let verdicts = [quote!(Some(true)), quote!(Some(false)), quote!(None)];
    quote! {
        #[cfg(test)]
        mod #module {
            use ::core::iter::Iterator;
            use ::core::option::Option::{self, None, Some};
            use ::core::primitive::{bool, str, u8};

            // Makes cargo rebuild when the variable changes.
            const _: Option<&str> = ::core::option_env!(#variable);
            #watch

            // The glob in `check` hides this function, unless the enum is out of its reach.
            #[diagnostic::on_unimplemented(message = #misplaced, label = "move this enum to a module")]
            trait InModule {}
            fn #function(_: impl InModule, _: bool, _: Option<bool>) {}

            #[track_caller]
            fn check(__words: Option<&mut dyn Iterator<Item = &'static [u8]>>, __is_text: bool, __accepted: Option<bool>) {
                use super::*;
                #call;
            }
            #[track_caller]
            fn check_all(__words: &[#word], __accepted: Option<bool>) {
                check(Some(&mut __words.iter().map(|__word| #bytes)), #is_text, __accepted);
            }
            #(
                #[track_caller]
                fn #of_one(__word: #word) {
                    check_all(&[__word], #verdicts);
                }
                #[track_caller]
                fn #of_all(__words: &[#word]) {
                    check_all(__words, #verdicts);
                }
            )*
            #[track_caller]
            fn keeps(__word: &'static str) {
                check(Some(&mut ::core::iter::once(__word.as_bytes())), false, None);
            }
            #[track_caller]
            fn survives_long_runs() {
                check(None, false, None);
            }

            // Keeps the user's code alive, whichever tests there are.
            const _: () = _ = (#(#of_one, #of_all,)* keeps, survives_long_runs);

            #tests
        }
    }
}

/// Makes cargo rebuild when a source or its table changes. The command reports a missing file itself.
fn watch_source(machine: &Machine) -> Option<TokenStream> {
    let source = machine.spec.source.as_ref()?;
    let from = machine.attrs.source.from.as_ref();
    let from = from.filter(|_| source.digest.is_some() || machine.mode == Mode::Test);
    let file = from.map(|from| {
        let path = format!("/{}", from.value.value());
        quote_spanned! {at(from.value.span())=>
            const _: &[u8] = ::core::include_bytes!(::core::concat!(::core::env!("CARGO_MANIFEST_DIR"), #path));
        }
    });
    let tables = source::TABLES;
    Some(quote!(#file const _: Option<&str> = ::core::option_env!(#tables);))
}

/// The tests. Only a plain test build looks at the generated file, and so has a `freshness`.
fn tests(machine: &Machine, freshness: Option<&Freshness>) -> TokenStream {
    let span = machine.item.ident.span();
    let path = format!("/{}", path(&machine.spec.stem));
    let path = quote!(::core::concat!(::core::env!("CARGO_MANIFEST_DIR"), #path));
    match freshness {
        None if machine.mode == Mode::Test => TokenStream::new(),
        None => {
            let serve = format_ident!("{}", query::TEST);
            quote!(#[test] fn #serve() { keeps(""); })
        }
        Some(Freshness::Fresh(_)) => {
            let kept = machine
                .attrs
                .keep
                .iter()
                .zip(1_usize..)
                .map(|(word, number)| {
                    let name = format_ident!("kept_word_{number}");
                    quote_spanned!(at(word.span())=> #[test] fn #name() { keeps(#word); })
                });
            let harness = warn_without_harness(machine);
            quote!(::core::include!(#path); #(#kept)* #harness)
        }
        Some(Freshness::Unusable(advice)) => quote! {
            // Makes cargo rebuild when the file changes.
            const _: &[u8] = ::core::include_bytes!(#path);
            #[test]
            fn generated_tests_are_up_to_date() {
                ::core::panic!("{}", #advice);
            }
        },
        // Cargo cannot watch for a file to appear, but it never caches a failed build.
        Some(Freshness::Missing(advice)) => quote_spanned!(span=> ::core::compile_error!(#advice);),
    }
}

/// Without the test harness the compiler drops every `#[test]`. A derive can warn only by using
/// something that is deprecated.
fn warn_without_harness(machine: &Machine) -> Option<TokenStream> {
    let note = format!(
        "the tests of `{}` never run, since this target has `harness = false`; remove that line \
         from Cargo.toml, or move the enum to a target that has the harness",
        machine.spec.name
    );
    compiler::lacks_harness().then(|| {
        quote_spanned! {machine.item.ident.span()=>
            #[deprecated(note = #note)]
            fn harness() {}
            const _: fn() = harness;
        }
    })
}
