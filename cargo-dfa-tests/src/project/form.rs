//! How the user writes a machine's attributes, so that what is printed for pasting can match.

use super::exports::Export;
use super::sources::Scan;

/// Whether they stand in `cfg_attr`, as they must where `dfa-faults` is a dev-dependency.
pub(crate) fn uses_cfg_attr(export: &Export) -> bool {
    let scan = Scan::of_targets(export.package, [&export.target]);
    let mut annotated = scan.annotated.iter();
    annotated.any(|found| found.has_stem(&export.spec.stem) && found.is_conditional)
}
