//! Machines with `regex` or `from`, from the user's end.

mod support;

use std::collections::HashSet;
use std::fs;
use std::path::Path;

use support::{Project, ROOT, copy_folder};

/// A copy of an example, with its specification.
fn example(name: &str, copy: &str) -> Project {
    let project = Project::copy(&format!("specified_{copy}"), &format!("examples/{name}"));
    let original = Path::new(ROOT).join("examples").join(name);
    copy_folder(&original.join("spec"), &project.path("spec"));
    if let Ok(readme) = fs::read_to_string(original.join("README.md")) {
        project.write("README.md", &readme);
    }
    project
}

fn words(file: &str) -> HashSet<&str> {
    let lines = file.lines().filter(|line| line.starts_with(' '));
    lines
        .filter_map(|line| Some(&line[line.find('"')?..=line.rfind('"')?]))
        .collect()
}

#[test]
fn the_standard_library_is_held_to_a_grammar() {
    let project = example("ipv6", "ipv6");
    let file = project.read("tests/dfa/address.rs");
    assert!(file.len() < 746_000 * 3 / 10, "{}", file.len());

    project.edit(
        "spec/ipv6.abnf",
        "group = 1*4HEXDIG",
        "; Two bytes.\n\ngroup  =  1*4HEXDIG ; any case",
    );
    project.edit(
        "src/lib.rs",
        "text.parse",
        "text.replace(\".256\", \".255\").parse",
    );
    project
        .cargo("test --lib")
        .fails()
        .never_says("stale")
        .says(".25\" --'6'--> expected reject")
        .says("rule: spec/ipv6.abnf:21, in octet");

    project.edit("spec/ipv6.abnf", "%x30-35", "%x30-36");
    project
        .cargo("test --lib")
        .fails()
        .says("is stale: `Address` or its specification in spec/ipv6.abnf");
}

#[test]
fn a_parser_is_held_to_an_expression_whose_repetition_is_counted() {
    let project = example("amount", "amount");
    assert!(words(&project.read("tests/dfa/amount.rs")).len() < 100);
    project.edit("src/lib.rs", "whole.len() > 20", "whole.len() > 21");
    project.cargo("test --lib").fails().says("count < 19");
    project.edit("src/lib.rs", "{0,19}", "{0,20}");
    project.cargo("test --lib").fails().says("is stale");
    project.tool("--check").exits(1);
    project.tool("").succeeds();
    project.cargo("test --lib").succeeds();
}

#[test]
fn a_workflow_is_held_to_the_diagram_in_its_readme() {
    let project = example("order", "order");
    let file = project.read("tests/dfa/stage.rs");
    project.edit("README.md", "# Orders\n", "# Orders\n\nMore prose.\n");
    project.edit(
        "README.md",
        "    Shipped --> [*]",
        "    %% A comment.\n  Shipped --> [*]",
    );
    project.tool("").succeeds().says("Fresh");
    assert_eq!(project.read("tests/dfa/stage.rs"), file);

    project.edit(
        "src/lib.rs",
        "(Stage::Paid, Event::Pack) => Stage::Packed",
        "(Stage::Paid, Event::Pack) => Stage::Shipped",
    );
    project
        .cargo("test --lib")
        .fails()
        .says("rule: README.md:15");

    project.edit(
        "README.md",
        "Paid --> Packed : pack",
        "Paid --> Shipped : pack",
    );
    project.cargo("test --lib").fails().says("is stale");

    // A table that names a variant which is gone does not keep the command from replacing it.
    project.edit(
        "README.md",
        "Paid --> Shipped : pack",
        "Paid --> Packed : pack",
    );
    project.edit(
        "src/lib.rs",
        "Event::Pack) => Stage::Shipped",
        "Event::Pack) => Stage::Packed",
    );
    project.edit("src/lib.rs", "CardDeclined", "CARDDeclined");
    project.tool("").succeeds().says("Retrying");
    project.cargo("test --lib").succeeds();

    project.edit("tests/dfa/stage.rs", "on(Pay => Paid)", "on(Pay => Packed)");
    project.tool("--check").exits(1).says("stale");
}

#[test]
fn a_diagram_that_does_not_fit_its_enum_is_refused_at_its_line() {
    let project = example("order", "misfit");
    let readme = project.read("README.md");
    for (old, new, message) in [
        (
            "Packed --> Shipped",
            "Packed --> Shiped",
            "line 19: the state `Shiped` matches no variant of `Stage`; the nearest is `Shipped`",
        ),
        (
            ": ship",
            ": send",
            "line 19: the event `send` matches no variant of `Event`",
        ),
        (
            ": ship",
            ": ship / mail",
            "line 19: the output `mail` matches no variant of any enum",
        ),
        (
            "[else]",
            "[is fraud]",
            "line 17: `is fraud` is not about the variables",
        ),
        (
            "[else]",
            "[declines >= 1]",
            "line 17: the guard `declines >= 1` and `declines < 2` on line 16 both hold if `declines` is 1",
        ),
    ] {
        project.write("README.md", &readme.replace(old, new));
        project
            .tool("")
            .exits(2)
            .says(&format!("Stage: README.md: {message}"));
    }

    // A guard after an update sees the new value.
    let counted = readme.replace("[declines < 2] / declines += 1", "if declines ≤ 2");
    project.write(
        "README.md",
        &counted.replace(": card declined", ": card declined / declines++"),
    );
    project.edit("src/lib.rs", "0..=2", "0..=3");
    project.tool("").succeeds();
    project.cargo("test --lib").succeeds();

    fs::remove_file(project.path("README.md")).unwrap();
    project
        .tool("")
        .exits(2)
        .says("README.md: cannot read the file");
    project.cargo("build").succeeds();
}

#[test]
fn most_words_stay_when_one_rule_of_a_grammar_changes() {
    let source = "#[derive(dfa_faults::Dfa)]\n#[dfa(from = \"g.abnf\", run = |text| text.is_empty())]\npub struct Version;";
    let project = Project::library("specified_version", source);
    let grammar = "version = number 2(\".\" number) [tag]\nnumber = \"0\" / %x31-39 *DIGIT\ntag = \"-\" 1*ALPHA\n";
    project.write("g.abnf", grammar);
    project.tool("").succeeds().says("11 states");
    let first = project.read("tests/dfa/version.rs");
    for (old, new) in [
        ("1*ALPHA", "1*(ALPHA / \"_\")"),
        ("1*ALPHA", "ALPHA *(ALPHA / DIGIT)"),
        ("*DIGIT", "*2DIGIT"),
        ("2(", "3("),
        ("2(", "1*2("),
        ("\"0\" / %x31-39 *DIGIT", "1*DIGIT"),
        ("\"-\"", "\"+\""),
        ("[tag]", "tag"),
        ("\".\"", "\"_\""),
    ] {
        project.write("g.abnf", &grammar.replace(old, new));
        project.write("tests/dfa/version.rs", &first);
        project.tool("").succeeds().says("Kept");
        project.tool("--check").succeeds();
        let second = project.read("tests/dfa/version.rs");
        let (before, kept) = (
            words(&first).len(),
            (&words(&first) & &words(&second)).len(),
        );
        println!("{new}: {kept} of {before}, now {}", words(&second).len());
        assert!(100 * kept >= 80 * before, "{new}: {kept} of {before}");
    }

    // Every old word, needed or not, holds right code to the last grammar.
    let right = r#"run = |text: &str| {
        let (numbers, tag) = text.split_once('-').unwrap_or((text, "a"));
        let is_number = |n: &str| n == "0" || n.starts_with(|c| matches!(c, '1'..='9')) && n.bytes().all(|b| b.is_ascii_digit());
        !tag.is_empty() && tag.bytes().all(|b| b.is_ascii_alphabetic()) && numbers.split('_').count() == 3 && numbers.split('_').all(is_number)
    }"#;
    project.edit("src/lib.rs", "run = |text| text.is_empty()", right);
    project.cargo("test --lib").succeeds();
    project.edit("src/lib.rs", "split('_')", "split('.')");
    project.cargo("test --lib").fails();

    project.write("g.abnf", grammar);
    project.tool("--force").succeeds().never_says("Kept");
    assert_eq!(project.read("tests/dfa/version.rs"), first);
}

#[test]
fn a_grouped_test_reports_every_word_that_fails() {
    let source = "#[derive(dfa_faults::Dfa)]\n#[dfa(regex = \"ab\", group_above = 0, run = |text| text.len() < 3)]\npub struct Pair;";
    let project = Project::library("specified_pair", source);
    project.tool("").succeeds();
    let file = project.read("tests/dfa/pair.rs");
    let group = file
        .split("#[test]")
        .find(|test| test.contains("fn rejects_at_the_start"))
        .unwrap();
    let short = words(group).iter().filter(|word| word.len() < 5).count();
    let run = project.cargo("test --lib rejects_at_the_start").fails();
    let (_, others) = run
        .stdout
        .split_once("these words of this test fail too:\n")
        .unwrap();
    assert!(short > 1);
    assert_eq!(
        others
            .lines()
            .take_while(|line| line.starts_with("  \""))
            .count(),
        short - 1
    );

    project.edit(
        "tests/dfa/pair.rs",
        "        \"ab\",\n",
        "        #[cfg(any())] \"ab\",\n",
    );
    project.tool("--check").exits(1);
}

#[test]
fn audit_and_diff_read_expressions_grammars_and_diagrams() {
    let project = example("order", "audited");
    fs::remove_dir_all(project.path("tests")).unwrap();
    let grammar = "signed = [\"-\"] number\nnumber = \"0\" / %x31-39 *DIGIT\n";
    project.write("g.abnf", grammar);
    project.append(
        "src/lib.rs",
        r#"
#[derive(Dfa)]
#[dfa(regex = "-?(0|[1-9][0-9]*)", run = is_number)]
pub struct Expression;

#[derive(Dfa)]
#[dfa(from = "g.abnf", run = is_number)]
pub struct Grammar;

pub fn is_number(text: &str) -> bool {
    let digits = text.strip_prefix('-').unwrap_or(text);
    let is_padded = digits.len() > 1 && digits.starts_with('0');
    !digits.is_empty() && !is_padded && digits.bytes().all(|byte| byte.is_ascii_digit())
}"#,
    );
    project.tool("diff Expression g.abnf").succeeds();
    project.tool("audit Stage").succeeds();

    project.edit(
        "src/lib.rs",
        "!is_padded",
        "(!is_padded || digits.starts_with(\"00\") && digits.len() == 2)",
    );
    project.edit(
        "src/lib.rs",
        "Event::Pack) => Stage::Packed",
        "Event::Pack) => Stage::Shipped",
    );
    project
        .tool("audit Expression")
        .exits(1)
        .says("\"0\" --'0'--> expected reject");
    project
        .tool("audit Grammar")
        .exits(1)
        .says("g.abnf:2, in number");
    project
        .tool("audit Stage")
        .exits(1)
        .says("Paid --Pack-->")
        .says("README.md:13");
    assert!(!project.path("tests").exists());

    project.write("h.abnf", &grammar.replace("%x31", "%x32"));
    project.tool("diff g.abnf h.abnf").exits(1).says("\"1\"");
    project.write(
        "new.md",
        &project
            .read("README.md")
            .replace("Packed --> Shipped", "Packed --> Paid"),
    );
    project
        .tool("diff README.md new.md")
        .exits(1)
        .says("Packed --ship-->");
}
