//! The targets of a package: its library, binaries, examples, tests and benchmarks.

use std::fs;

use cargo_metadata::{Package, Target};
use toml::{Table, Value};

use crate::text::code;

/// What cargo calls the kind of a target, both in a manifest and in a flag.
fn kind(target: &Target) -> &'static str {
    match () {
        () if target.is_test() => "test",
        () if target.is_bench() => "bench",
        () if target.is_bin() => "bin",
        () if target.is_example() => "example",
        () => "lib",
    }
}

/// The arguments that make `cargo test` build this target.
pub(crate) fn args(target: &Target) -> Vec<String> {
    match kind(target) {
        "lib" => vec!["--lib".into()],
        kind => vec![format!("--{kind}"), target.name.clone()],
    }
}

/// What to call a target in a message.
pub(super) fn title(package: &Package, target: &Target) -> String {
    let (name, package) = (code(&target.name), code(&package.name));
    match kind(target) {
        "lib" => format!("the library of {package}"),
        kind => format!("the {kind} target {name} of {package}"),
    }
}

/// The targets that can be built as tests, with the library first.
pub(super) fn of(package: &Package) -> Vec<&Target> {
    let mut targets: Vec<&Target> = package.targets.iter().collect();
    targets.retain(|target| !target.is_custom_build());
    targets.sort_by_key(|target| kind(target) != "lib");
    targets
}

pub(super) fn library(package: &Package) -> Option<&Target> {
    of(package).into_iter().find(|target| kind(target) == "lib")
}

/// The targets with `harness = false`, in which no `#[test]` runs. Only the manifest tells.
pub(super) fn without_harness(package: &Package) -> Vec<&Target> {
    let text = fs::read_to_string(&package.manifest_path).unwrap_or_default();
    let manifest: Table = text.parse().unwrap_or_default();
    let mut targets = of(package);
    targets.retain(|target| {
        let is_its =
            |table: &&Value| table.get("name").and_then(Value::as_str) == Some(&target.name);
        let table = match manifest.get(kind(target)) {
            Some(Value::Array(tables)) => tables.iter().find(is_its),
            table => table,
        };
        table.and_then(|table| table.get("harness")?.as_bool()) == Some(false)
    });
    targets
}
