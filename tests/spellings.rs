//! Every form of the attributes works on code that is right.

mod support;

use support::Project;

#[test]
fn every_spelling_generates_tests_that_pass_without_a_warning() {
    let project = Project::copy("spellings", "tests/fixtures/spellings");
    project.tool("").succeeds();
    project
        .cargo("test --lib")
        .succeeds()
        .says("dfa_tests_a_name_script::")
        .says("dfa_tests_main_::");
    project.tool("--check").succeeds();
}

#[test]
fn tcp_takes_at_most_six_tests_when_its_states_are_observed() {
    let project = Project::copy("tcp", "tests/fixtures/tcp");
    project.tool("").succeeds().never_says("cannot be detected");
    let tests = project.read("tests/dfa/tcp.rs").matches("#[test]").count();
    assert!((1..=6).contains(&tests), "{tests} tests");
    project.cargo("test --lib").succeeds();

    project.edit(
        "src/lib.rs",
        "(FinWait1, Fin) => Closing",
        "(FinWait1, Fin) => LastAck",
    );
    project
        .cargo("test --lib")
        .fails()
        .says("wrong transition: FinWait1 --Fin--> expected Closing, got LastAck");
}

#[test]
fn two_spellings_of_one_output_fail_rather_than_weaken_the_guarantee() {
    let source = "#![cfg(test)] const ON: bool = true;
        #[derive(dfa_faults::Dfa)] #[dfa(input = u8, feed = |_, _| true, new = ())]
        enum Echo { #[dfa(initial, on(_ => Second / ON))] First, #[dfa(on(_ => First / true))] Second }";
    let project = Project::library("overlap", source);
    project.tool("").succeeds();
    project
        .cargo("test --lib")
        .fails()
        .says("matches both `ON` and `true`");
}

#[test]
fn patterns_that_overlap_do_not_count_as_telling_states_apart() {
    let source = "#![cfg(test)]
        #[derive(dfa_faults::Dfa)] #[dfa(input = u8, feed = |_, _| 1, new = ())]
        enum Echo { #[dfa(initial, on(_ => Second / 0..=5))] First, #[dfa(on(_ => First / 1))] Second }";
    Project::library("blurred", source)
        .tool("")
        .exits(2)
        .says("cannot be sure to tell apart `First` and `Second`")
        .never_says("no word tells");
}

#[test]
fn an_err_is_an_error_though_the_outputs_spell_out_ok() {
    let source = "#![cfg(test)]
        #[derive(dfa_faults::Dfa)]
        #[dfa(input = bool, feed = |_, bit| if bit { Ok(1) } else { Err(()) }, faults = missing)]
        enum Echo { #[dfa(initial, on(true => stay / Ok(1), false => stay))] Only }";
    let project = Project::library("spelled_ok", source);
    project.tool("").succeeds();
    project
        .cargo("test --lib")
        .fails()
        .says("wrong transition: Only --false--> expected Only, got reject");
}

#[test]
fn an_enum_that_only_specifies_a_black_box_is_not_dead_code() {
    let source = "#![forbid(warnings, deprecated)]
        #[derive(dfa_faults::Dfa)] #[dfa(input = char, run = str::is_empty, on(_ => reject))]
        enum Empty { #[dfa(initial, accept)] Start }";
    let project = Project::library("black_box", source);
    project.tool("").succeeds();
    project
        .cargo("check --all-targets")
        .succeeds()
        .never_says("warning");
}
