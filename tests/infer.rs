//! `cargo dfa-tests infer` prints the rules that code follows.

mod support;

use support::Project;

const ARM: &str = "\
#[dfa(on(_ => refuse))]
enum Arm {
    #[dfa(initial, on(Coin => Free / Some(Sound::Thanks(..)), Kick => Broken / None))]
    Locked,
    #[dfa(on(Push => Locked / Some(Sound::Bye)))]
    Free,
    Broken,
}
";

const NUMBER: &str = r"#[dfa(on(_ => reject))]
enum Number {
    #[dfa(initial, on(b'0'..=b'9' => Digits))]
    Start,
    #[dfa(accept, on(b'#' | 0xA7 => Comment, b'0'..=b'9' => stay))]
    Digits,
    #[dfa(on(b'\n' => Digits, _ => stay))]
    Comment,
}
";

#[test]
fn rules_come_in_cfg_attr_if_the_enum_is_written_so() {
    let head = "#[cfg_attr(test, derive(dfa_faults::Dfa), dfa(input = bool, step = Lamp::next))]\n";
    let unruled = "enum Lamp { #[cfg_attr(test, dfa(initial, accept))] Off, On }\n";
    let code =
        "impl Lamp { fn next(self, on: bool) -> Self { if on { Self::On } else { Self::Off } } }";
    let project = Project::library("inferred_dev", &[head, unruled, code].concat());
    project.edit("Cargo.toml", "[dependencies]", "[dev-dependencies]");
    let inferred = project.tool("infer Lamp").succeeds().never_says("#[dfa(");
    project.edit("src/lib.rs", unruled, &inferred.stdout);
    project.cargo("build").succeeds();
    project.tool("").succeeds().says("4 of 4 faults");
    project.cargo("test --lib").succeeds();
}

#[test]
fn inferred_rules_can_be_pasted_and_the_code_passes_their_tests() {
    let project = Project::copy("inferred", "tests/fixtures/unruled");
    project
        .tool("")
        .fails()
        .says("`cargo dfa-tests infer Number`");
    assert_eq!(
        project
            .tool("infer Arm")
            .succeeds()
            .says("bugs included")
            .stdout,
        ARM
    );
    assert_eq!(project.tool("infer Number").succeeds().stdout, NUMBER);

    let source = project.read("src/lib.rs");
    project.write(
        "src/lib.rs",
        &source[..source.find("#[derive(Dfa)]\n#[dfa(input = bool").unwrap()],
    );
    for (start, inferred) in [("enum Arm {", ARM), ("enum Number {", NUMBER)] {
        let item = &source[source.find(start).unwrap()..];
        project.edit("src/lib.rs", &item[..=item.find('}').unwrap()], inferred);
    }
    project.tool("").succeeds();
    project
        .cargo("test --lib")
        .succeeds()
        .says("dfa_tests_arm::")
        .says("dfa_tests_number::");
    assert_eq!(project.tool("infer Arm").succeeds().stdout, ARM);
}

#[test]
fn code_that_depends_on_more_than_variant_and_input_is_reported_with_the_place() {
    let project = Project::copy("uninferable", "tests/fixtures/unruled");
    let run = project
        .tool("infer Pin")
        .exits(1)
        .says("not a function of variant and input");
    let run = run
        .says("Asking --false--> gives Asking")
        .says("Blocked at the end of `false*10`");
    assert_eq!(run.stdout, "");
    project
        .tool("infer Till")
        .exits(1)
        .says("in Empty, Coin(1) gives stay but Coin(2) gives Paid");
    project
        .tool("infer Job")
        .exits(1)
        .says("but Dead at the end of `false true false true false true false`")
        .says("threshold 4");
}

const OPAQUE: &str = "\
#[dfa(on(_ => reject))]
enum Opaque {
    #[dfa(initial, on('0'..='9' => S1))]
    Start,
    #[dfa(accept, on('0'..='9' => stay))]
    S1,
}
";

const LATCH: &str = "\
#[dfa(on(_ => refuse))]
enum Latch {
    #[dfa(initial, on(Coin => S1 / Sound::Thanks(..)))]
    Start,
    #[dfa(on(Push => Start / Sound::Bye, Kick => panic))]
    S1,
}
";

#[test]
fn black_boxes_are_learned_and_pass_the_tests_of_what_is_printed() {
    let project = Project::copy("learned", "tests/fixtures/unruled");
    let run = project.tool("infer Opaque --effort low").succeeds();
    assert_eq!(run.says("with the threshold 100").stdout, OPAQUE);
    let run = project.tool("infer Latch --effort low --format dot");
    run.succeeds().says("Push / Bye");
    assert_eq!(
        project.tool("infer Latch --effort low").succeeds().stdout,
        LATCH
    );

    let source = project.read("src/lib.rs");
    let from = |start: &str| source.find(start).unwrap();
    let types = &source[..from("#[derive(Dfa)]")];
    let boxes = &source[from("#[derive(Dfa)]\n#[dfa(input = char")..];
    project.write("src/lib.rs", &format!("{types}{boxes}"));
    for (name, inferred) in [("Opaque", OPAQUE), ("Latch", LATCH)] {
        let item = &source[from(&format!("enum {name} {{"))..];
        project.edit("src/lib.rs", &item[..=item.find('}').unwrap()], inferred);
    }
    project.tool("").succeeds();
    project
        .cargo("test --lib")
        .succeeds()
        .says("dfa_tests_latch::");
}

#[test]
fn a_cell_that_always_panics_gets_a_rule() {
    let project = Project::copy("inferred-panic", "tests/fixtures/unruled");
    let arm = "(Self::Comment, b'\\n') =>";
    project.edit(
        "src/lib.rs",
        arm,
        &format!("(Self::Start, b'!') => panic!(), {arm}"),
    );
    project
        .tool("infer Number")
        .succeeds()
        .says("b'!' => panic");
}
