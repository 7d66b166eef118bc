//! What a machine is called, and where its generated file is.

use std::path::PathBuf;

use heck::ToSnakeCase;
use proc_macro2::Span;
use syn::{Error, Ident, Result};

use crate::attr::Attrs;
use crate::text;

/// The name of a machine, and its stem.
pub(crate) fn names(ident: &Ident, attrs: &Attrs) -> Result<(String, String)> {
    let (name, span) = match &attrs.name {
        Some(name) => (name.value.clone(), name.key.span()),
        None => (text::name(ident), ident.span()),
    };
    stem(&name, span).map(|stem| (name, stem))
}

/// The name of the generated file, without `.rs`. It holds only letters, digits and `_`.
fn stem(name: &str, span: Span) -> Result<String> {
    let stem = name.to_snake_case();
    if stem.is_empty() || stem.len() > 200 || syn::parse_str::<Ident>(&format!("_{stem}")).is_err()
    {
        let message = "this name cannot be made a file name; write `name = ...` with up to 200 letters and digits";
        return Err(Error::new(span, message));
    }
    // Cargo takes `main.rs` for a test target, and Windows takes the rest for devices.
    let is_port = matches!(
        stem.as_bytes(),
        [b'c', b'o', b'm', b'0'..=b'9'] | [b'l', b'p', b't', b'0'..=b'9']
    );
    let is_reserved =
        is_port || ["main", "mod", "con", "prn", "aux", "nul"].contains(&stem.as_str());
    Ok(if is_reserved { stem + "_" } else { stem })
}

/// The folder of the package that is being compiled.
pub(crate) fn package() -> PathBuf {
    std::env::var_os("CARGO_MANIFEST_DIR")
        .unwrap_or_default()
        .into()
}

/// The path of a generated file within its package.
pub(crate) fn path(stem: &str) -> String {
    format!("tests/dfa/{stem}.rs")
}
