//! Imports point one way in every crate of the workspace.
//!
//! Only paths count, so a method that one module adds to the type of another goes unnoticed.

mod circles;
mod modules;
mod planted;
mod resolve;

use std::path::Path;
use std::process::Command;

#[test]
fn no_crate_has_an_import_circle() {
    let output = Command::new(env!("CARGO"))
        .args(["metadata", "--no-deps", "--format-version=1"])
        .output()
        .unwrap();
    let metadata: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    let packages = metadata["packages"].as_array().unwrap().iter();
    let targets = packages.flat_map(|package| package["targets"].as_array().unwrap());
    let roots: Vec<_> = targets.map(|it| it["src_path"].as_str().unwrap()).collect();
    assert!(roots.iter().any(|root| root.contains("cargo-dfa-tests")));

    let mut report = String::new();
    for circle in roots.iter().flat_map(|root| circles::find(Path::new(root))) {
        let (members, evidence) = (circle.members.join(", "), circle.evidence.join("\n  "));
        report += &format!("\nthese import each other: {members}\n  {evidence}\n");
    }
    let report = report.replace(concat!(env!("CARGO_MANIFEST_DIR"), "/"), "");
    assert!(report.is_empty(), "{report}");
}
