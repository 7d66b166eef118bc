//! What the compiler's arguments tell. A derive runs inside the compiler, so they are its own. In an
//! editor they tell nothing, and the usual case is assumed.

use proc_macro2::{Ident, Span};
use syn::{Path, parse_quote};

use crate::model::Machine;

/// The path of `dfa-faults`: the value of `crate`, or else the name that the compiler has for it.
pub(super) fn library(machine: &Machine) -> Path {
    if let Some(path) = &machine.attrs.krate {
        return path.value.clone();
    }
    let name = renamed().unwrap_or_else(|| Ident::new("dfa_faults", Span::call_site()));
    parse_quote!(::#name)
}

/// Whether the compiler builds without the test harness, even if `cfg(test)` is set.
pub(super) fn lacks_harness() -> bool {
    let has = |flag| args().iter().any(|arg| arg == flag);
    has("--crate-name") && !has("--test")
}

fn args() -> Vec<String> {
    let args = std::env::args_os();
    args.filter_map(|arg| arg.into_string().ok()).collect()
}

/// However the manifest spells the dependency, there is an `--extern name=.../libdfa_faults-hash.rlib`.
fn renamed() -> Option<Ident> {
    let args = args();
    let libraries = args.windows(2).filter(|pair| pair[0] == "--extern");
    let libraries = libraries.filter_map(|pair| pair[1].split_once('='));
    let mut renamed = None;
    for (name, file) in libraries {
        let name = name.rsplit(':').next()?;
        if name == "dfa_faults" {
            return None;
        }
        if file
            .rsplit(['/', '\\'])
            .next()?
            .starts_with("libdfa_faults-")
        {
            renamed = syn::parse_str(name).ok();
        }
    }
    renamed
}
