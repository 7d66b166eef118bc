//! Machines in targets that plain `cargo test` skips, or in which it runs no `#[test]`.

use crate::support::{Project, machine, manifest};

const FIRMWARE: &str = "#[cfg(test)] compile_error!(\"firmware\");\nfn main() {}\n";

fn misspelt(name: &str) -> String {
    machine(name).replace("|bytes| bytes.len() % 2 == 1", "is_od")
}

#[test]
fn a_machine_that_does_not_compile_fails_in_every_kind_of_target() {
    let project = Project::library("misspelt", &machine("Sound"));
    project.tool("").succeeds();
    project.append(
        "Cargo.toml",
        "[[bin]]\nname = \"b\"\ntest = false\n[[test]]\nname = \"t\"\ntest = false",
    );
    let files = [
        "examples/e.rs",
        "benches/b.rs",
        "src/bin/b.rs",
        "tests/t.rs",
    ];
    let write = |file: &str, source: &str| project.write(file, &format!("{source}fn main() {{}}"));
    files.iter().for_each(|file| write(file, ""));
    project.write("far/away.rs", &misspelt("Broken"));
    let outside = "#[path = \"../far/away.rs\"] mod away;".to_owned();
    let sources = [
        outside,
        misspelt("Broken"),
        misspelt("Broken"),
        misspelt("Sound"),
    ];
    for (file, source) in files.into_iter().zip(sources) {
        write(file, &source);
        project
            .tool("--check")
            .fails()
            .says("cannot find value `is_od`")
            .says("does not compile as a test");
        write(file, "");
    }
    project.tool("--check").succeeds();
}

#[test]
fn a_skipped_library_that_does_not_compile_shows_the_error() {
    let project = Project::library("misspelt_library", &misspelt("Broken"));
    project.append("Cargo.toml", "[lib]\ntest = false");
    project
        .tool("--check")
        .fails()
        .says("cannot find value `is_od`")
        .never_says("no machine found");
}

#[test]
fn a_target_is_not_blamed_for_a_machine_that_the_build_leaves_out() {
    let project = Project::library("blameless", &(machine("Plain") + "mod shared;"));
    let gated = format!("#[cfg(feature = \"f\")] {}", machine("Gated"));
    project.write("src/shared.rs", &gated);
    project.write("src/main.rs", &format!("mod shared;\n{FIRMWARE}"));
    project.write("examples/e.rs", &(machine("Needy") + "fn main() {}"));
    project.append(
        "Cargo.toml",
        "[features]\nf = []\n[[bin]]\nname = \"blameless\"\ntest = false\n\
         [[example]]\nname = \"e\"\nrequired-features = [\"f\"]",
    );
    project.tool("").succeeds().never_says("firmware");
    project
        .tool("-F f")
        .succeeds()
        .says("Wrote tests/dfa/needy.rs")
        .says("run `cargo test --example e`");
}

#[test]
fn a_namesake_in_an_example_gives_way_to_the_library_but_not_to_another_example() {
    let project = Project::library("examples", &machine("Twin"));
    let other = |name| machine(name).replace("Off", "Low") + "fn main() {}";
    project.write("examples/a.rs", &other("Twin"));
    project
        .tool("")
        .succeeds()
        .says("`Twin` at examples/a.rs:4 gets no tests");
    project.cargo("test --lib").succeeds();

    project.write("examples/a.rs", &other("Pair"));
    project.write("examples/b.rs", &other("Pair"));
    project.tool("").exits(2).says("would share");
}

#[test]
fn a_skipped_library_is_built_without_its_siblings_and_with_its_own_features() {
    let project = Project::new("siblings");
    project.write(
        "Cargo.toml",
        "[workspace]\nmembers = [\"logic\", \"board\"]\nresolver = \"3\"",
    );
    let gated = format!("#[cfg(feature = \"logic\")] {}", machine("Logic"));
    for (member, source) in [("logic", &*gated), ("board", FIRMWARE)] {
        let head = manifest(&format!("siblings_{member}"));
        let manifest = format!("{head}[lib]\ntest = false\n[features]\n{member} = []");
        project.write(&format!("{member}/Cargo.toml"), &manifest);
        project.write(&format!("{member}/src/lib.rs"), source);
    }
    project
        .tool("--workspace --features logic,board")
        .succeeds()
        .says("Wrote logic/tests/dfa/logic.rs");
    project
        .tool("--check -F siblings_logic/logic -F siblings_board/board")
        .succeeds()
        .says("Fresh Logic");
}

#[test]
fn a_machine_in_a_target_without_a_harness_gets_one_message() {
    let project = Project::library("unharnessed", &(machine("Idle") + "pub fn main() {}"));
    project.tool("").succeeds();
    project.append("Cargo.toml", "[lib]\nharness = false");
    for args in ["", "--check", "--lib suite Idle"] {
        let run = project.tool(args).exits(2).says(
            "the machine in src/lib.rs can never run, because the library of `unharnessed` has `harness = false`",
        );
        assert_eq!(run.stderr.matches("error").count(), 1, "{}", run.stderr);
    }
    assert!(project.path("tests/dfa/idle.rs").exists());

    // The way out that the message offers.
    project.write("src/lib.rs", "pub fn main() {}");
    project.write("tests/idle.rs", &machine("Idle"));
    project.tool("--check").succeeds().says("Fresh Idle");

    project.write("benches/b.rs", &(machine("Timed") + "fn main() {}"));
    project.append("Cargo.toml", "[[bench]]\nname = \"b\"\nharness = false");
    project
        .tool("--check")
        .succeeds()
        .says("warning: the tests of the machine in benches/b.rs can never run");
}
