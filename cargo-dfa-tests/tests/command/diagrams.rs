//! Mermaid and PlantUML state diagrams as the `MACHINE` of a command.

use crate::support::{DOOR, Folder, Run, as_saved, folder, machine};

const DOOR_EDGES: &str = "\
[*] --> Closed
Closed --> Opened : Open
Opened --> Closed : Close
Closed --> Locked : Lock
Locked --> Closed : Unlock
Closed --> [*]
";

/// The same statements in both languages, where they start on line 2.
fn both(statements: &str) -> Folder {
    folder()
        .with("m.mmd", format!("stateDiagram-v2\n{statements}"))
        .with("m.puml", format!("@startuml\n{statements}\n@enduml"))
}

fn in_both(statements: &str, command: &str) -> [Run; 2] {
    let folder = both(statements);
    ["m.mmd", "m.puml"].map(|file| folder.run(&format!("{command} {file}")))
}

/// The variants that `import` prints, on one line.
#[track_caller]
fn variants(run: Run) -> String {
    let rust = run.data();
    let body = rust.split("\npub enum ").last().unwrap();
    let lines = body.lines().skip(1).take_while(|&line| line != "}");
    let lines: Vec<&str> = lines
        .map(str::trim)
        .filter(|line| !line.starts_with("//"))
        .collect();
    lines.join(" ").replace("#[dfa", "").replace("] ", " ")
}

#[track_caller]
fn assert_means(statements: &str, expected: &str) {
    for run in in_both(statements, "import") {
        assert_eq!(variants(run), expected);
    }
}

#[test]
fn a_diagram_is_the_same_machine_as_its_graph() {
    let suite = machine(DOOR).run("suite m.dot").data();
    let folder = both(DOOR_EDGES)
        .with(
            "README.md",
            format!("# Door\n\n```mermaid\nstateDiagram\n{DOOR_EDGES}```\n"),
        )
        .with("words.txt", &suite);
    for file in ["m.mmd", "m.puml", "README.md"] {
        assert_eq!(folder.run(&format!("suite {file}")).data(), suite);
        folder.run(&format!("verify {file} words.txt")).exits(0);
        folder.run(&format!("graph {file}")).prints("Unlock");
    }
}

#[test]
fn a_diagram_may_be_saved_in_any_way() {
    let expected = variants(machine(DOOR).run("import m.dot"));
    for (file, text) in [
        (
            "m.md",
            format!("Prose\n~~~mermaid\nstateDiagram-v2\n{DOOR_EDGES}~~~"),
        ),
        ("m.PUML", format!("@startuml\n{DOOR_EDGES}@enduml")),
    ] {
        for saved in as_saved(&text) {
            assert_eq!(
                variants(folder().with(file, saved).run(&format!("import {file}"))),
                expected
            );
        }
    }
}

#[test]
fn an_accent_may_be_stored_apart_from_its_letter() {
    let edges = "[*] --> Café\nCafé --> Thé : été / prêt\nThé --> Café : été / prêt\nThé --> [*]";
    let mixed = edges.replace(
        "Thé --> Café : été / prêt",
        "The\u{301} --> Cafe\u{301} : e\u{301}te\u{301} / pre\u{302}t",
    );
    assert_eq!(in_both(&mixed, "graph"), in_both(edges, "graph"));
    for run in in_both(&mixed, "suite") {
        run.says("2 states, 1 input,");
    }
}

#[test]
fn one_stray_byte_does_not_garble_the_rest() {
    let diagram = "```mermaid\r\nstateDiagram\r\n[*] --> Prêt\r\nPrêt --> Prêt : 开门\r\n```\r\n";
    for mark in ["", "\u{feff}"] {
        let page = [mark.as_bytes(), diagram.as_bytes(), b"Caf\xe9"].concat();
        folder()
            .with("m.md", page)
            .run("graph m.md")
            .prints(r#""Prêt" -> "Prêt" [label="开门"]"#)
            .says("line 6 has a byte that is not UTF-8")
            .says("if that line is not `Café`");
    }
}

#[test]
fn colour_codes_are_refused_in_a_diagram_but_not_in_prose() {
    let coloured = DOOR_EDGES.replace("Opened -->", "\x1b[32mOpened\x1b[0m -->");
    for run in in_both(&coloured, "graph") {
        run.refuses("line 4: this line has a terminal's colour codes");
    }
    let page = format!("\x1b[1mDoor\x1b[0m\n```mermaid\nstateDiagram\n{DOOR_EDGES}```");
    folder().with("m.md", page).run("graph m.md").exits(0);
}

#[test]
fn a_character_that_cannot_be_seen_gets_a_warning() {
    for edge in [
        "Opened\u{200b} --> Locked : Slam",
        "Opened --> Locked : Lo\u{ad}ck",
    ] {
        for run in in_both(&format!("{DOOR_EDGES}{edge}"), "graph") {
            run.says("line 8: a name has a character that cannot be seen");
        }
    }
}

#[test]
fn an_arrow_that_mermaid_takes_for_a_state_gets_a_warning() {
    for arrow in [" —> ", "–>", " → ", " ==> "] {
        let edges = format!("{DOOR_EDGES}Opened{arrow}Locked : Slam");
        let [mermaid, plantuml] = in_both(&edges, "graph");
        mermaid.says("line 8: this is read as Mermaid draws it");
        plantuml.refuses("line 8: cannot read");
    }
}

#[test]
fn one_of_several_diagrams_goes_by_its_title_or_its_heading() {
    let block = |head: &str, event| {
        format!("```mermaid\n{head}stateDiagram\n[*] --> a\na --> b : {event}\n```\n")
    };
    let page = [
        block(
            "---\ntitle: \"The door\"\nconfig:\n  theme: dark\n---\n%%{init: {\n}}%%\n",
            "first",
        ),
        "```mermaid\nflowchart\n```\n## Window ##\n".into(),
        block("", "second"),
        "\nHatch\n-----\n".into(),
        block("", "third"),
    ];
    let uml = "@startuml one\n[*] -> a\na -> b : first\n@enduml\n@startuml\ntitle Two\n[*] -> a\na -> b : second\n@enduml";
    let folder = folder()
        .with("m.md", page.concat())
        .with("m.puml", uml)
        .with("none.md", "# Prose");
    for (choice, event) in [
        ("m.md --diagram the-door", "first"),
        ("m.md --diagram window", "second"),
        ("m.md --diagram Hatch", "third"),
        ("m.puml --diagram one", "first"),
        ("m.puml --diagram two", "second"),
    ] {
        folder.run(&format!("suite {choice}")).prints(event);
    }
    folder
        .run("suite m.md")
        .refuses("several diagrams: `The door` on line 1, `Window` on line 17 and `Hatch`");
    folder
        .run("suite m.md --diagram roof")
        .refuses("no diagram is called `roof`");
    folder
        .run("suite none.md")
        .refuses("it has no state diagram");
}

#[test]
fn a_label_has_events_and_an_output() {
    assert_means(
        "state \"Wide open\" as w\n[*] --> a\na --> w : <b>go</b>, run | f(1, 2) / ring<br/>bell\nw --> a : ',' / caf&eacute;",
        "(on(ApostropheCommaApostrophe => A / MOutput::Cafe)) WideOpen, \
         (initial, on(Go | Run | F12 => WideOpen / MOutput::RingBell)) A,",
    );
}

#[test]
fn a_composite_state_is_entered_at_its_start_and_left_from_anywhere() {
    assert_means(
        "[*] --> Off\nOff --> On : start\nOn --> Off : stop\n\
         state On {\n[*] --> Idle\nIdle --> Busy : work\nBusy --> Idle : stop\n}\nOff --> [*]",
        "(initial, accept, on(Start => Idle)) Off, (on(Stop => Off, Work => Busy)) Idle, (on(Stop => Idle)) Busy,",
    );
}

#[test]
fn the_end_of_a_composite_state_goes_on_by_its_edge_without_a_label() {
    assert_means(
        "[*] --> Job\nstate Job {\n[*] --> a\na --> [*] : finish\n}\nJob --> Done",
        "(initial, on(Finish => Done)) A, Done,",
    );
    assert_means(
        "[*] --> Job\nstate Job {\n[*] --> a\na --> b : next\nb --> [*]\n}\nJob --> [*]",
        "(initial, on(Next => B)) A, (accept) B,",
    );
}

#[test]
fn without_an_enum_guards_and_choices_are_names_and_a_warning_says_so() {
    let statements =
        "state c <<choice>>\n[*] --> a\na --> c : fail\nc --> a : if n < 3\nc --> b : [else]";
    for run in in_both(statements, "suite") {
        run.exits(0)
            .prints("\"fail [n < 3]\"")
            .says("line 5: only an enum declares variables");
    }
}

#[test]
fn a_label_that_is_not_tested_gets_a_warning() {
    for run in in_both(
        "[*] --> a : new\na --> b : x\nb --> [*] : drop\nb : entry / ring",
        "suite",
    ) {
        run.exits(0)
            .says("line 2: `[*] -->` only marks")
            .says("line 4: `--> [*]` only marks")
            .says("line 5: what a state does on `entry`");
    }
}

#[test]
fn what_is_no_deterministic_machine_is_refused_with_its_line() {
    for (statements, message) in [
        ("b --> a", "line 4: the edge from `b` to `a` has no label"),
        (
            "b --> a : [n > 1] / x",
            "line 4: the edge from `b` to `a` has no event",
        ),
        (
            "b --> a : ε",
            "line 4: the edge from `b` to `a` has no event",
        ),
        (
            "a --> a : x",
            "line 4: the edge from `a` to `a` and the one on line 3 can both be taken on `x`",
        ),
        (
            "a --> b : x / y",
            "line 4: the edge from `a` to `b` and the one on line 3",
        ),
        (
            "[*] --> b",
            "line 4: the edge from `[*]` to `b` marks a second initial state",
        ),
        (
            "state b {\n[*] --> c\n--\n[*] --> d\n}",
            "line 6: `--` is for concurrent regions",
        ),
        (
            "state f <<fork>>",
            "line 4: a fork is for concurrent regions",
        ),
        (
            "state b {\nc --> d : y\n}",
            "line 3: `b` is entered, but has no initial state",
        ),
        (
            "state b {\n[*] --> c\nc --> [*]\n}\nb --> a",
            "line 6: the edge from `c` to `[*]` has no label",
        ),
        (
            "state b <<choice>>",
            "line 3: the edge from `a` to `b` leads nowhere",
        ),
        (
            "state b <<choice>>\nb --> b",
            "line 5: the edge from `b` to `b` leads round in a circle",
        ),
        (
            "state b <<choice>>\nb --> a : y [g]",
            "line 5: a choice is left at once",
        ),
        (
            "b --> [*] : [done]",
            "line 4: the edge from `b` to `[*]` has a guard",
        ),
        ("b --> [H] : y", "history state"),
        (
            "b --> a : y [n",
            "line 4: the label `y [n` has a `[` that no `]` closes",
        ),
        ("state b {", "line 4: the `{` of `b` is never closed"),
        ("}", "line 4: this closes a state, but none is open"),
        (
            "note left of a\nb --> a : y",
            "line 4: what begins here is never closed by `end note`",
        ),
        ("b --> my-state : y", "line 4: cannot read"),
    ] {
        for run in in_both(&format!("[*] --> a\na --> b : x\n{statements}"), "suite") {
            run.refuses(message);
        }
    }
    let folder = both("a --> b : x\n!include other.puml");
    folder
        .run("suite m.puml")
        .refuses("line 3: `!include other.puml` is for the preprocessor");
    folder
        .with("m.mmd", "flowchart LR")
        .run("suite m.mmd")
        .refuses("only a state diagram is read");
}

#[test]
fn the_initial_state_may_be_named() {
    for run in in_both("a --> b : x", "suite") {
        run.refuses("no initial state is marked");
    }
    for run in in_both("a --> b : x", "import --initial b") {
        assert_eq!(variants(run), "(on(X => B)) A, (initial) B,");
    }
}

#[test]
fn a_diagram_past_the_limits_is_refused() {
    let lines = |count: usize, line: &dyn Fn(usize, usize) -> String| -> String {
        (0..count).map(|i| line(i, i + 1) + "\n").collect()
    };
    let choices = |i, j| {
        format!(
            "state s{j} <<choice>>\ns{j} --> s{} : [a{i}]\ns{j} --> s{0} : [b{i}]",
            j + 1
        )
    };
    for (statements, message) in [
        (
            lines(20_000, &|i, j| format!("s{i} --> s{j} : x")),
            "past the limit of 5000 states",
        ),
        (
            lines(5_000, &|i, j| format!("s{i} --> s{j} : x")),
            "past the limit",
        ),
        (
            lines(1_000, &|i, _| format!("state s{i} {{")),
            "nested past the limit of 100",
        ),
        (
            lines(50, &choices) + "s0 --> s1 : x",
            "past the limit on its transitions",
        ),
        (" ".repeat(5 << 20), "past the limit of 4 MiB"),
    ] {
        for run in in_both(&format!("[*] --> s0\n{statements}"), "suite") {
            run.refuses(message);
        }
    }
}
