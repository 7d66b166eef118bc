//! The flags that work as in cargo.

use crate::support::{Project, Run, host, machine, tool};

#[test]
fn a_library_beside_firmware_is_reached_by_choosing_targets() {
    let project = Project::library("firmware", &machine("Logic"));
    project.write(
        "src/main.rs",
        "#![no_std] #![no_main] #[panic_handler] fn halt(_: &core::panic::PanicInfo) -> ! { loop {} }",
    );
    project.tool("").fails().says("as with `--lib`");
    project.tool("--lib").succeeds();
    project
        .cargo("test --lib")
        .succeeds()
        .says("dfa_tests_logic::");
}

#[test]
fn each_flag_of_target_selection_finds_its_own_machines() {
    let project = Project::library("chosen", &machine("InLib"));
    for (file, name) in [
        ("src/bin/b.rs", "InBin"),
        ("examples/e.rs", "InExample"),
        ("tests/t.rs", "InTest"),
        ("benches/m.rs", "InBench"),
    ] {
        project.write(file, &(machine(name) + "fn main() {}"));
    }
    for (flags, names) in [
        ("--lib", "InLib"),
        ("--bin b --bench m", "InBench InBin"),
        ("--bins --examples", "InBin InExample"),
        ("--example e --test t", "InExample InTest"),
        ("--tests", "InBin InLib InTest"),
        ("--benches", "InBench InBin InLib"),
        ("--all-targets", "InBench InBin InExample InLib InTest"),
    ] {
        let table = project.tool(&format!("list {flags}")).succeeds().stdout;
        let found = table
            .lines()
            .skip(1)
            .filter_map(|row| row.split(' ').next());
        assert_eq!(found.collect::<Vec<_>>().join(" "), names, "{flags}");
    }
    project.tool("").succeeds();
    project
        .tool("--lib")
        .succeeds()
        .says("in_bin.rs was skipped");
    project.tool("--check").succeeds().says("Fresh InBench");
}

#[test]
fn the_platform_the_profile_and_the_configuration_are_passed_on() {
    let source = format!("#[cfg(not(debug_assertions))] {}", machine("Fast"));
    let project = Project::library("configured", &(source + &machine("Always")));
    project.write(
        ".cargo/config.toml",
        "[build]\ntarget = \"xtensa-esp32-none-elf\"",
    );
    project.tool("").fails().says("`--target host-tuple`");
    let host = host();
    for flags in [
        "--target host-tuple".to_owned(),
        format!("--target {host}"),
        format!("--config build.target='{host}'"),
    ] {
        let run = project.tool(&format!("list {flags}"));
        run.succeeds().says("Always").never_says("Fast");
    }

    project.write(".cargo/config.toml", "");
    project.append("Cargo.toml", "[profile.release]\nlto = true\nstrip = true");
    project
        .tool("--release")
        .succeeds()
        .says("Wrote tests/dfa/fast.rs");
    project
        .tool("--check --profile release")
        .succeeds()
        .says("Fresh Fast");
    project
        .tool("--profile nowhere")
        .fails()
        .says("profile `nowhere`");

    // The flag beats the variable, which here names a place where nothing can be built.
    let mut command = project.command(tool());
    let shared = command
        .get_envs()
        .find(|(key, _)| *key == "CARGO_TARGET_DIR");
    let shared = shared.unwrap().1.unwrap().to_owned();
    command.env("CARGO_TARGET_DIR", project.path("Cargo.toml/target"));
    Run::of(command.arg("--check")).fails();
    Run::of(command.arg("--target-dir").arg(shared)).succeeds();
}

#[test]
fn a_package_is_named_as_in_cargo() {
    let project = Project::library("specified", &machine("Named"));
    project.edit("Cargo.toml", "0.0.0", "1.2.3");
    project.tool("").succeeds();
    let id = project.cargo("pkgid").succeeds().stdout;
    let url = id.split_once('#').unwrap().0;
    let plain = url.strip_prefix("path+").unwrap();
    let specs = format!(
        "specified:1.2.3 specified@1.2 specified@1 spec* {id} {url} {plain} {url}#specified \
         {url}#specified@1.2.3 {plain}#specified:1.2.3 {url}#1.2 specified@2 specified:1.3 \
         specified@x {url}#other {url}#2.0.0 {url}/src git+{plain}"
    );
    let mut known = 0;
    for spec in specs.split_whitespace() {
        let cargo = project.cargo(&format!("tree --depth 0 -p {spec}"));
        let ours = project.tool(&format!("--check -p {spec}"));
        if cargo.code == Some(0) {
            ours.succeeds().says("Fresh Named");
            known += 1;
        } else {
            ours.exits(2).says("has no package");
        }
    }
    assert_eq!(known, 11);
}
