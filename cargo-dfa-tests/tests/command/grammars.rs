//! Grammars in ABNF as the `MACHINE` of a command.

use crate::support::{Folder, as_saved, folder};

const VERSION: &str = "\
version = number 2(\".\" number) [tag]
number  = \"0\" / %x31-39 *DIGIT
tag     = \"-\" 1*ALPHA
";

fn grammar(text: impl AsRef<[u8]>) -> Folder {
    folder().with("g.abnf", text)
}

/// The enum that `import` prints, without its comments.
fn rules(run: crate::support::Run) -> String {
    let rust = run.data();
    let lines = rust.lines().filter(|line| !line.trim().starts_with("//"));
    lines.collect::<Vec<_>>().join("\n")
}

#[track_caller]
fn assert_means(abnf: &str, regex: &str) {
    let folder = grammar(abnf);
    assert_eq!(
        rules(folder.run("import g.abnf --rule a --name A")),
        rules(folder.run_args(&["import", "--regex", regex, "--name", "A"])),
        "{abnf}"
    );
}

#[test]
fn a_grammar_is_a_machine_of_every_command() {
    let folder = grammar(VERSION);
    let words = folder
        .run("suite g.abnf")
        .says("version: 11 states, 6 inputs")
        .data();
    let folder = folder.with("words.txt", words);
    folder.run("verify g.abnf words.txt").exits(0);
    folder
        .run("graph g.abnf --format mermaid")
        .prints("0.0.0-A");
    folder
        .run("suite g.abnf --rule NUMBER")
        .exits(0)
        .says("number: 3 states");
    folder
        .run("import g.abnf")
        .prints("pub enum Version {")
        .prints("// After \"0.1\", in number");
}

#[test]
fn every_element_means_what_the_rfcs_say() {
    assert_means(r#"a = "aB" %s"cD" %i"e" """#, "[aA][bB]cD[eE]");
    assert_means("a = %d13.10 %b110001-110011 %X4a", r"\r\n[1-3]J");
    assert_means(
        r#"a = 2"1" *2"2" 2*"3" 1*2"4" *"5" ["6"]"#,
        "112{0,2}3{2,}4{1,2}5*6?",
    );
    assert_means(
        "a = \"1\" \"2\" / \"3\"\nA =/ (\"4\" / \"5\") \"6\"",
        "12|3|[45]6",
    );
    assert_means("a = \";\" 0<prose; too> \"<\" ; \"x\"", ";<");
    assert_means("a = %x80-FFFFFF", r"[^\x00-\x7f]");
}

#[test]
fn the_core_rules_are_built_in_unless_the_grammar_has_its_own() {
    assert_means(
        "a = ALPHA BIT CHAR CR CRLF CTL DIGIT DQUOTE HEXDIG HTAB LF OCTET SP VCHAR WSP LWSP",
        r#"[A-Za-z][01][\x01-\x7f]\r\r\n[\x00-\x1f\x7f][0-9]"[0-9A-Fa-f]\t\n[\x00-\xff] [!-~][ \t]([ \t]|\r\n[ \t])*"#,
    );
    assert_means(
        "a = char digit HEXDIG\nchar = \"!\"\ndigit = \"7\"",
        "!7[0-9A-Fa-f]",
    );
    assert_means(
        "a = DIGIT WSP\nDIGIT = <DIGIT, see\n RFC 5234>\nWSP =/ LF",
        "[0-9][ \t\n]",
    );
}

#[test]
fn a_grammar_may_be_pasted_from_an_rfc_and_saved_in_any_way() {
    let pasted = "      version = number
                2(\".\" number)    ; major, minor
                                 ; and patch

Someone, et al.             Standards Track                    [Page 7]
\x0c
RFC 9999                  Versions (a \"draft)                 March 2031

                [tag]
   number
      = \"0\" / %x31-39 *DIGIT
\ttag = \"-\" 1*ALPHA";
    let expected = rules(grammar(VERSION).run("import g.abnf"));
    for saved in as_saved(pasted) {
        assert_eq!(rules(grammar(saved).run("import g.abnf")), expected);
    }
}

#[test]
fn recursion_at_either_end_of_a_rule_is_only_repetition() {
    assert_means(r#"a = "1" ["," a]"#, "1(,1)*");
    assert_means(r#"a = "1" / a "." "2" / "-" a"#, r"-*1(\.2)*");
    assert_means("a = \"1\" b / \"3\"\nb = \"2\" a", "(12)*3");
}

#[test]
fn true_recursion_shows_its_cycle_and_a_depth_unrolls_it() {
    let folder = grammar("a = \"(\" *b \")\"\nb = \"1\" / c\nc = a");
    folder
        .run("suite g.abnf --rule a")
        .refuses("line 3: `a` is recursive (a -> b -> c -> a)")
        .says("--depth");
    folder
        .run("import g.abnf --rule a --depth 2")
        .says("tests go 2 levels deep into `a`")
        .prints(
            "// After \"((\", in a\n    #[dfa(on(')' => S1, '1' => stay, '(' => unspecified))]",
        );
    let suite = folder.run("suite g.abnf --rule a --depth 2").data();
    assert!(
        suite.contains("( ( ") && !suite.contains("( ( ("),
        "{suite}"
    );
    folder
        .run("suite g.abnf --rule a --depth 0")
        .refuses("from 1 to 100");
}

#[test]
fn a_long_repetition_takes_a_counter_and_few_words() {
    let words = |bound: usize| {
        let folder = grammar(format!("a = {bound}HEXDIG \"-\" 1*{bound}ALPHA"));
        let words = folder
            .run("suite g.abnf")
            .says("4 states")
            .says("1 variable")
            .data();
        let folder = folder.with("words.txt", &words);
        folder.run("verify g.abnf words.txt").exits(0);
        words.lines().count()
    };
    assert!(words(20) < 60 && words(200) < 60);
}

#[test]
fn a_mistake_is_refused_with_its_line() {
    for (second_line, message) in [
        ("b = <any text>", "`<any text>` is prose"),
        ("b = DIGITS", "`DIGITS` is not defined"),
        ("b = \"x\" | \"y\"", "`|` is not ABNF; write `/`"),
        ("b = 1#a", "`#` is not ABNF; write HTTP's list"),
        ("b = “x”", "`“` is not ABNF; write a string in straight"),
        (
            "b = \"é\"",
            "a string may hold only printable ASCII; write `%xE9`",
        ),
        ("b = \"x", "this string is not closed"),
        ("b = (\"x\"\nc = b", "expected `)` for the `(` on line 2"),
        (
            "b = \"x\" /",
            "expected a name, a string, a value or a bracket",
        ),
        ("b = 3*2\"x\"", "`3*2` has its greater bound first"),
        ("b = %x39-30", "`%x39-30` has its greater bound first"),
        ("b = %xD800", "`%xD800` is not a Unicode char"),
        ("b = %b12", "`12` is not a number in base 2"),
        (
            "b = 99999999999\"x\"",
            "the number `99999999999` is too large",
        ),
        ("b =/ \"x\"", "`=/` adds to `b`, which no `=` defines"),
        ("a = \"x\"", "`a` is already defined on line 1"),
        (
            "This is prose, as you see.",
            "`,` is not ABNF; if this line is prose",
        ),
    ] {
        grammar(format!("a = b\n{second_line}"))
            .run("suite g.abnf --rule a")
            .refuses(&format!("g.abnf: line 2: {message}"));
    }
}

#[test]
fn colour_codes_are_named() {
    grammar("a = b\n\x1b[32mb\x1b[0m = DIGIT")
        .run("suite g.abnf")
        .refuses("line 2: this line has a terminal's colour codes");
}

#[test]
fn a_rule_may_be_repeated_as_it_is() {
    assert_means("a = \"1\" / \"2\"\nA = \"1\"\n  / \"2\"", "[12]");
}

#[test]
fn only_the_rules_that_are_used_must_be_regular_and_defined() {
    assert_means("a = \"1\"\nb = <prose> missing \"(\" b \")\"", "1");
}

#[test]
fn the_rule_must_be_named_unless_one_stands_out() {
    let folder = grammar("first = \"x\"\nsecond = \"y\"");
    folder
        .run("suite g.abnf")
        .refuses("`--rule NAME`; it could be `first` and `second`");
    folder
        .run("suite g.abnf --rule frist")
        .refuses("the nearest is `first`");
    folder
        .run("suite g.abnf --diagram x")
        .refuses("`--diagram` is for");
    folder
        .run("suite m.dot --rule x")
        .refuses("`--rule` is for `.abnf` files");
    grammar("; nothing")
        .run("suite g.abnf")
        .refuses("it has no rule");
    grammar("a = \"x\" a")
        .run("suite g.abnf")
        .refuses("`a`: it matches nothing");
}

#[test]
fn a_grammar_past_the_limits_is_refused() {
    let chain = |count: usize, body: &dyn Fn(usize) -> String| {
        let rules: String = (0..count)
            .map(|i| format!("r{i} = {}\n", body(i + 1)))
            .collect();
        format!("{rules}r{count} = \"x\"")
    };
    for (text, message) in [
        (
            format!("r0 = {}", "(".repeat(100_000)),
            "brackets are nested past the limit of 100",
        ),
        (
            chain(5_000, &|next| format!("r{next}")),
            "rules are nested past the limit of 100",
        ),
        (
            chain(90, &|next| {
                format!("{}r{next}{}", "[".repeat(90), "]".repeat(90))
            }),
            "past the limit of 1000",
        ),
        (
            chain(60, &|next| format!("r{next} r{next}")),
            "past the limits (5000 states",
        ),
        (" ".repeat(2 << 20), "past the limit of 1 MiB"),
    ] {
        grammar(text).run("suite g.abnf --rule r0").refuses(message);
    }
}
