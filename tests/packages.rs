//! Machines in every kind of package and workspace.

mod support;

use std::fs;
use std::path::Path;

use support::{Project, ROOT, Run, machine, manifest};

#[test]
fn a_binary_its_shared_modules_and_its_integration_tests_all_get_tests() {
    let project = Project::new("binary");
    project.write("src/main.rs", "mod shared;\nfn main() {}");
    project.write("src/shared.rs", &machine("Shared"));
    project.write(
        "tests/outer.rs",
        &format!(
            "#[path = \"../src/shared.rs\"] mod shared;\n{}",
            machine("Outer")
        ),
    );
    project.write(
        "tests/custom.rs",
        "fn main() { std::fs::write(\"ran\", \"\").unwrap(); }",
    );
    project.append("Cargo.toml", "[[test]]\nname = \"custom\"\nharness = false");
    project
        .tool("")
        .succeeds()
        .says("tests/dfa/shared.rs")
        .says("tests/dfa/outer.rs");
    assert!(!project.path("ran").exists(), "the custom harness was run");
    project
        .cargo("test")
        .succeeds()
        .says("shared::dfa_tests_shared::")
        .says("dfa_tests_outer::");
}

#[test]
fn a_library_that_cargo_test_skips_gets_tests_and_a_warning() {
    let project = Project::library("skipped", &machine("Hidden"));
    project.write(
        "src/main.rs",
        "#[cfg(test)] compile_error!(\"firmware\");\nfn main() {}",
    );
    project.append(
        "Cargo.toml",
        "[lib]\ntest = false\n[[bin]]\nname = \"skipped\"\ntest = false",
    );
    project.tool("").succeeds().says("run `cargo test --lib`");
    project
        .cargo("test --lib")
        .succeeds()
        .says("dfa_tests_hidden::");
}

#[test]
fn a_crate_without_std_or_an_allocator_links_and_is_tested() {
    let handler =
        "#[cfg(not(test))] #[panic_handler] fn halt(_: &core::panic::PanicInfo) -> ! { loop {} }";
    let source = format!(
        "#![no_std]\nextern crate dfa_faults;\n{handler}\n{}",
        machine("Bare")
    );
    let project = Project::library("bare_metal", &source);
    project.tool("").succeeds();
    project
        .cargo("test --lib")
        .succeeds()
        .says("dfa_tests_bare::");
    // This fails if anything brings in `std` (a second handler) or `alloc` (no allocator).
    project
        .cargo("rustc --crate-type staticlib -- -C panic=abort")
        .succeeds();
}

#[test]
fn a_renamed_dev_dependency_works_through_cfg_attr() {
    let source = "#[cfg_attr(test, derive(checks::Dfa), dfa(crate = checks, input = bool, step = |_, on| Lamp::of(on)))]
        #[cfg_attr(test, dfa(on(true => On, false => Off)))]
        pub enum Lamp { #[cfg_attr(test, dfa(initial))] Off, #[cfg_attr(test, dfa(accept))] On }
        impl Lamp { pub fn of(on: bool) -> Self { if on { Self::On } else { Self::Off } } }";
    let project = Project::library("renamed", source);
    project.edit(
        "Cargo.toml",
        "[dependencies]\ndfa-faults = {",
        "[dev-dependencies]\nchecks = { package = \"dfa-faults\",",
    );
    project.tool("").succeeds();
    project.cargo("build").succeeds();
    project
        .cargo("test --lib")
        .succeeds()
        .says("dfa_tests_lamp::");
}

#[test]
fn the_tests_of_an_enum_behind_a_feature_outlive_a_run_without_it() {
    let made = format!(
        "macro_rules! make {{ ($name:ident) => {{ {} }} }}\n",
        machine("$name")
    );
    let gated = format!(
        "#[cfg(feature = \"more\")]\n{}#[cfg(feature = \"more\")] make!(Made);\n",
        machine("Gated")
    );
    let project = Project::library("gated", &format!("{made}{gated}"));
    project.append("Cargo.toml", "[features]\nmore = []");
    project
        .tool("")
        .exits(2)
        .says("no machine found")
        .says("features");

    project.append("src/lib.rs", "make!(Plain);");
    project.tool("--features more").succeeds();
    project
        .tool("")
        .succeeds()
        .says("gated.rs was skipped")
        .says("made.rs was skipped");
    project.tool("--check").succeeds();
    project
        .tool("--check --all-features")
        .succeeds()
        .says("Fresh Gated")
        .says("Fresh Made");
}

#[test]
fn a_virtual_workspace_is_served_whole_or_by_package() {
    let project = Project::new("virtual");
    project.write(
        "Cargo.toml",
        "[workspace]\nmembers = [\"left\", \"right\", \"empty\"]\nresolver = \"3\"",
    );
    for (member, source) in [
        ("left", machine("Twin")),
        ("right", machine("Twin")),
        ("empty", String::new()),
    ] {
        project.write(
            &format!("{member}/Cargo.toml"),
            &manifest(&format!("virtual_{member}")),
        );
        project.write(&format!("{member}/src/lib.rs"), &source);
    }
    project.tool("-p virtual_left").succeeds();
    assert!(!project.path("right/tests").exists());
    project
        .tool("--check")
        .exits(1)
        .says("right/tests/dfa/twin.rs is missing");
    project
        .tool("--check --workspace --exclude virtual_right")
        .succeeds();
    Run::of(
        project
            .command(support::tool())
            .current_dir(project.path("right/src")),
    )
    .succeeds();
    project.tool("--check").succeeds();

    let list = project.tool("list --format json").succeeds().stdout;
    let list: serde_json::Value = serde_json::from_str(&list).unwrap();
    assert_eq!(list["machines"][1]["package"], "virtual_right");
    assert_eq!(list["machines"][1]["status"], "fresh");
    assert_eq!(list["machines"][1]["faults"]["total"], 2);

    project.tool("suite Twin").exits(2).says("`-p`");
    project
        .tool("suite Twin --manifest-path left/Cargo.toml")
        .succeeds();
    project
        .tool("-p virtual_empty")
        .exits(2)
        .says("no machine found in `virtual_empty`");
    project
        .tool("-p nowhere")
        .exits(2)
        .says("no package `nowhere`");
}

#[test]
fn two_enums_of_one_name_need_a_name() {
    let source = format!(
        "mod a {{\n{}}}\nmod b {{ // second\n{}}}",
        machine("State"),
        machine("State")
    );
    let project = Project::library("namesakes", &source);
    project
        .tool("")
        .exits(2)
        .says("src/lib.rs:5")
        .says("src/lib.rs:11")
        .says("name = ");
    project.edit(
        "src/lib.rs",
        "// second\n#[cfg(test)]\n#[derive(dfa_faults::Dfa)]",
        "#[cfg(test)] #[derive(dfa_faults::Dfa)] #[dfa(name = \"../../Other\")]",
    );
    project
        .tool("")
        .succeeds()
        .says("Wrote tests/dfa/other.rs")
        .says("Wrote tests/dfa/state.rs");
    project
        .cargo("test --lib")
        .succeeds()
        .says("a::dfa_tests_state::")
        .says("b::dfa_tests_other::");
}

#[test]
fn generated_code_is_clean_under_rustfmt_and_clippy_in_every_edition() {
    let project = Project::copy("editions", "examples/door");
    let lints = "#![forbid(unsafe_code, unused_imports, dead_code)]\n#![deny(clippy::pedantic, clippy::nursery, rust_2018_idioms, unused_qualifications, unused_results, trivial_casts)]
        #![allow(clippy::must_use_candidate, clippy::missing_const_for_fn, clippy::match_same_arms, clippy::unnested_or_patterns, clippy::use_self)]\n";
    let beeper = "#[cfg(test)] #[derive(Dfa)] #[dfa(input = char, feed = |_, c| c.is_ascii().then_some(None::<u8>), faults = all)]
        enum Beeper { #[dfa(initial, on('\\0'..='\\x7f' => stay / None, _ => refuse))] Idle }";
    project.edit(
        "src/lib.rs",
        "use dfa_faults::Dfa;",
        &format!("{lints}use dfa_faults::Dfa;\n{beeper}"),
    );
    // Without this, rustfmt would find the checkout's file, and use one style in every edition.
    project.write("rustfmt.toml", "");
    project.tool("").succeeds();
    for (old, edition) in [("2024", "2018"), ("2018", "2021"), ("2021", "2024")] {
        project.edit(
            "Cargo.toml",
            &format!("\"{old}\""),
            &format!("\"{edition}\""),
        );
        project
            .cargo("clippy --all-targets -- -D warnings")
            .succeeds();
        let args = [
            "--check",
            "--edition",
            edition,
            "tests/dfa/door.rs",
            "tests/dfa/beeper.rs",
        ];
        Run::of(project.command("rustfmt").args(args)).succeeds();
    }
}

#[test]
fn a_variant_may_be_called_gen_in_every_edition() {
    let source = "#![allow(non_camel_case_types)]
        pub enum Event { gen, Stop }
        #[derive(dfa_faults::Dfa)] #[dfa(input = Event, step = Mode::next, observe = states, on(gen => gen, Stop => Idle))]
        pub enum Mode { #[dfa(initial)] Idle, gen }
        impl Mode { pub fn next(self, event: Event) -> Self { match event { Event::gen => Self::gen, Event::Stop => Self::Idle } } }";
    let project = Project::library("keyword", &source.replace("gen", "r#gen"));
    project.tool("").succeeds().says("4 of 4 faults");
    project.cargo("test --lib").succeeds();
    project.write("src/lib.rs", source);
    for (old, edition) in [("\"2024\"", "\"2021\""), ("\"2021\"", "\"2018\"")] {
        project.edit("Cargo.toml", old, edition);
        project
            .cargo("test --lib")
            .succeeds()
            .says("dfa_tests_mode::");
    }
}

/// Makes a project depend on its own copy of the libraries, in `folder`.
fn copy_libraries(project: &Project, folder: &str) {
    for part in ["src", "dfa-faults-macro", "dfa-faults-model"] {
        support::copy_folder(
            &Path::new(ROOT).join(part),
            &project.path(folder).join(part),
        );
    }
    let workspace = fs::read_to_string(Path::new(ROOT).join("Cargo.toml")).unwrap();
    let (_, members) = workspace.split_once("members = [").unwrap();
    let (members, _) = members.split_once(']').unwrap();
    project.write(
        &format!("{folder}/Cargo.toml"),
        &workspace.replace(members, ""),
    );
    project.edit("Cargo.toml", ROOT, folder);
    project.edit(
        "Cargo.toml",
        "[workspace]",
        &format!("[workspace]\nexclude = [\"{folder}\"]"),
    );
}

#[test]
fn a_derive_of_another_series_is_refused_with_both_versions() {
    let project = Project::library("mismatch", &machine("Future"));
    copy_libraries(&project, "future");
    let ours = env!("CARGO_PKG_VERSION");
    project.edit("future/Cargo.toml", &format!("{ours}\""), "99.0.0\"");
    let run = project
        .tool("")
        .exits(2)
        .says(&format!("cargo-dfa-tests {ours} cannot read"));
    run.says("dfa-faults 99.0.0")
        .says("cargo install cargo-dfa-tests --version 99.0.0");
}

/// As before Rust 1.88.
#[test]
fn a_derive_that_cannot_ask_for_lines_still_cites_them_and_finds_its_table() {
    let project = Project::library("unplaced", support::readme("```rust\n", "```"));
    copy_libraries(&project, "old");
    project.edit(
        "old/dfa-faults-macro/src/span.rs",
        "(span.file(), span.line())",
        "(Unknown::file(&span), Unknown::line(&span))",
    );
    project.append("src/lib.rs", "mod digits;");
    let digits = "const LIMIT: u8 = 2; fn is_digit(c: char) -> bool { c.is_ascii_digit() }
        #[derive(dfa_faults::Dfa)] #[dfa(regex = \"[0-9]+\", run = |text| text.starts_with(is_digit) && text.chars().all(|c| c == '_' || is_digit(c)))]
        struct Digits;
        #[derive(dfa_faults::Dfa)] #[dfa(input = u8, run = |bytes| bytes.len() <= 3, vars(n = 0..=LIMIT), on(_ => reject))]
        enum Short { #[dfa(initial, accept)]
            #[dfa(on(_ if n < LIMIT => { n += 1; stay }))] Counting }";
    project.write("src/digits.rs", digits);
    project.tool("").succeeds();
    project
        .cargo("test --lib")
        .fails()
        .says(support::readme("```text\n", "```"))
        .says("`n < LIMIT` behaves as `n < LIMIT + 1`\n  rule: src/digits.rs:6")
        .says("rule: src/digits.rs:2");
}
