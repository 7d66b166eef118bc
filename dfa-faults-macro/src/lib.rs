//! The derive macro of [`dfa-faults`](https://docs.rs/dfa-faults), which documents it.
//!
//! It works in four steps: `attr` reads the attributes, `model` builds the table, `valid` checks
//! that tests can be made of it, and `expand` emits tokens, which cannot fail. After the first
//! step, `source` adds the rules of a machine that has `regex` or `from`.

mod attr;
mod expand;
mod model;
mod source;
mod span;
mod text;
mod valid;

use dfa_faults_model::record::{self, Mode};
use proc_macro::TokenStream;
use syn::{DeriveInput, Result, parse_macro_input};

/// Declares the machine that an enum's hand-written code must follow.
#[proc_macro_derive(Dfa, attributes(dfa))]
pub fn derive(input: TokenStream) -> TokenStream {
    let input = parse_macro_input!(input as DeriveInput);
    let mode = std::env::var(record::VARIABLE).unwrap_or_default();
    let tokens = try_derive(&input, Mode::read(&mode));
    tokens.unwrap_or_else(syn::Error::into_compile_error).into()
}

fn try_derive(input: &DeriveInput, mode: Mode) -> Result<proc_macro2::TokenStream> {
    let mut attrs = attr::read(input)?;
    let source = source::add(input, &mut attrs, mode)?;
    let machine = model::Machine::new(input, &attrs, source, mode)?;
    valid::check(&machine)?;
    Ok(expand::expand(&machine))
}
