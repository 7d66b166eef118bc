//! A generated file is deleted only if no build could have its machine.
//!
//! Each hidden machine is real: its file is first written by a run with the feature `f`.

use crate::support::{Project, machine, manifest};

const GATE: &str = "#[cfg(feature = \"f\")]";

/// A workspace whose one member, in `member`, has the feature `f`.
fn workspace(name: &str) -> Project {
    let project = Project::new(name);
    project.write(
        "Cargo.toml",
        "[workspace]\nmembers = [\"member\"]\nresolver = \"3\"",
    );
    project.write(
        "member/Cargo.toml",
        &format!("[features]\nf = []\n{}", manifest(name)),
    );
    project
}

fn set_library(project: &Project, source: &str) {
    let source = format!("{}{source}", machine("Plain"));
    project.write("member/src/lib.rs", &source);
}

fn has_file(project: &Project, stem: &str) -> bool {
    project
        .path(&format!("member/tests/dfa/{stem}.rs"))
        .exists()
}

/// With this source, `Hidden` exists only under `f`, and its file outlives a run without it.
#[track_caller]
fn keeps(project: &Project, source: &str, cause: &str) {
    set_library(project, source);
    project.tool("-F f").succeeds().says("Hidden: 2 states");
    project
        .tool("")
        .succeeds()
        .says("hidden.rs was skipped")
        .says(cause);
    assert!(has_file(project, "hidden"));
}

#[test]
fn source_outside_the_package_is_followed_and_a_real_orphan_still_goes() {
    let project = workspace("followed");
    let ways = r##"
        #[path = "../../common/mod.rs"] mod common;
        #[cfg_attr(all(), cfg_attr(unix, path = r"../../chosen.rs"), cfg_attr(windows, path = "../../chosen.rs"))] mod chosen;
        #[path = "../../inline"] mod inline { mod deeper { pub(crate) mod r#type; } }
        include!(concat!(env!("CARGO_MANIFEST_DIR"), "/../", "joined.rs",));
        std::include! { "../../included/text.in" }
        #[path = ".hidden/dotted.rs"] mod dotted;
        mod nested;"##;
    let files = [
        ("common/mod.rs", "mod sub;".to_owned()),
        (
            "common/sub.rs",
            machine("Sub") + "mod leaf; #[path = \"aside.rs\"] mod aside;",
        ),
        ("common/sub/leaf.rs", machine("Leaf")),
        ("common/aside.rs", machine("Aside")),
        ("chosen.rs", machine("Chosen")),
        ("inline/deeper/type.rs", machine("Inline")),
        ("joined.rs", machine("Joined")),
        ("included/text.in", machine("Text") + "mod beside;"),
        ("included/beside.rs", machine("Beside")),
        ("member/src/.hidden/dotted.rs", machine("Dotted")),
        ("member/src/nested/Cargo.toml", String::new()),
        (
            "member/src/nested/mod.rs",
            machine("Other").replace("input", "name = r\"Raw\", input"),
        ),
    ];
    for (file, text) in files {
        project.write(file, &text);
    }
    project.write("member/src/ways.rs", ways);
    let comment = "/// Once there was `#[dfa(input = u8)] enum Gone`.\nstruct Other;";
    let source = format!("{GATE} include!(\"ways.rs\");\n{comment}");
    set_library(&project, &(machine("Gone") + &source));
    project.tool("-F f").succeeds();

    set_library(&project, &source);
    let mut run = project.tool("").succeeds().says("Removed");
    for stem in "sub leaf aside chosen inline joined text beside dotted raw".split(' ') {
        assert!(has_file(&project, stem), "{stem} was deleted");
        run = run.says(&format!("{stem}.rs was skipped"));
    }
    assert!(!has_file(&project, "gone"));
}

#[test]
fn source_that_cannot_be_followed_keeps_every_file() {
    let project = workspace("unfollowed");
    project.write("outside/hidden.rs", &machine("Hidden"));
    project.write(
        ".cargo/config.toml",
        "[env]\nOUTSIDE = { value = \"outside\", relative = true }",
    );
    let path = "\"../../outside/hidden.rs\"";
    for (source, cause) in [
        (
            format!("{GATE} include!(concat!(env!(\"OUTSIDE\"), \"/hidden.rs\"));"),
            "brings in source that cannot be found",
        ),
        (
            format!(
                "use std::include as load; {GATE} load!(concat!(\"../../outside/hidden\", \".r\", \"s\"));"
            ),
            "may rename `include!`",
        ),
        (
            format!(
                "macro_rules! load {{ ($m:ident) => {{ #[path = \"../../outside\"] mod o {{ mod $m; }} }} }} {GATE} load!(hidden);"
            ),
            "has a macro that brings in source files",
        ),
        (
            format!(
                "macro_rules! make {{ ($n:ident::$v:ident) => {{ {} }} }} {GATE} make!(Hidden::Off);",
                machine("$n")
            ),
            "has a macro that declares machines",
        ),
    ] {
        keeps(&project, &source, cause);
    }

    // As when a git submodule is not checked out.
    set_library(&project, &format!("{GATE} #[path = {path}] mod hidden;"));
    std::fs::remove_file(project.path("outside/hidden.rs")).unwrap();
    project.tool("").succeeds().says("but is missing");
    assert!(has_file(&project, "hidden"));

    project.write("outside/hidden.txt", &machine("Hidden"));
    project.write(
        "member/build.rs",
        "fn main() { let has = std::env::var(\"CARGO_FEATURE_F\").is_ok();
            let text = if has { include_str!(\"../outside/hidden.txt\") } else { \"\" };
            std::fs::write(\"src/made.rs\", text).unwrap(); }",
    );
    keeps(&project, "mod made;", "build.rs may write source");
}

#[test]
fn a_macro_of_another_crate_keeps_a_file_only_if_it_could_declare_a_machine() {
    let project = workspace("foreign");
    let package = |name| format!("[package]\nname = \"{name}\"\nedition = \"2024\"\n");
    project.append("member/Cargo.toml", "foreign_near = { path = \"../near\" }");
    project.write(
        "near/Cargo.toml",
        &(package("foreign_near") + "[dependencies]\nforeign_far = { path = \"../far\" }"),
    );
    project.write(
        "near/src/lib.rs",
        "pub use foreign_far::inner; #[macro_export] macro_rules! outer { () => { $crate::inner!(); } }",
    );
    project.write("far/Cargo.toml", &package("foreign_far"));
    let define = |body: &str| {
        let source = format!("#[macro_export] macro_rules! inner {{ () => {{ {body} }} }}");
        project.write("far/src/lib.rs", &source);
    };
    let call = format!("{GATE} foreign_near::outer!();");

    define(&machine("Hidden"));
    keeps(&project, &call, "far/src/lib.rs has a macro that declares");

    project.write("hidden.in", &machine("Hidden"));
    define("include!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/../hidden.in\"));");
    keeps(&project, &call, "far/src/lib.rs has a macro that brings in");

    project.append("far/Cargo.toml", "[lib]\nproc-macro = true");
    let procedural = |text: &str| {
        let source = format!(
            "use proc_macro::TokenStream;
            #[proc_macro] pub fn inner(_: TokenStream) -> TokenStream {{ {text:?}.parse().unwrap() }}"
        );
        project.write("far/src/lib.rs", &source);
    };
    procedural(&machine("Hidden"));
    keeps(&project, &call, "far/src/lib.rs has a macro that declares");

    procedural("struct Hidden;");
    project.tool("").succeeds().says("Removed");
    assert!(!has_file(&project, "hidden"));
}

#[test]
fn an_attribute_macro_may_rename_a_machine_or_read_one_from_a_file() {
    let project = workspace("rewritten");
    project.append("member/Cargo.toml", "rewriter = { path = \"../rewriter\" }");
    project.write(
        "rewriter/Cargo.toml",
        "[package]\nname = \"rewriter\"\nedition = \"2024\"\n[lib]\nproc-macro = true",
    );
    project.write(
        "rewriter/src/lib.rs",
        "use proc_macro::TokenStream;
        #[proc_macro_attribute] pub fn rename(_: TokenStream, item: TokenStream) -> TokenStream {
            item.to_string().replace(\"Shown\", \"Hidden\").parse().unwrap()
        }
        #[proc_macro_attribute] pub fn read(path: TokenStream, _: TokenStream) -> TokenStream {
            let root = std::env::var(\"CARGO_MANIFEST_DIR\").unwrap();
            let path = format!(\"{root}/{}\", path.to_string().trim_matches('\"'));
            std::fs::read_to_string(path).unwrap().parse().unwrap()
        }",
    );
    let source = format!(
        "{GATE} #[rewriter::rename] mod m {{ {} }}",
        machine("Shown")
    );
    keeps(&project, &source, "an attribute may rename");

    project.write("outside.rs", &machine("Hidden"));
    let source = format!("{GATE} #[rewriter::read(\"../outside.rs\")] mod m {{}}");
    keeps(&project, &source, "outside.rs may declare it");
}

#[cfg(unix)]
#[test]
fn links_are_followed_and_a_folder_that_two_packages_share_loses_nothing() {
    let project = workspace("linked");
    let link = |target: &str, path: &str| {
        std::os::unix::fs::symlink(project.path(target), project.path(path)).unwrap();
    };
    project.write("outside/mod.rs", "#[path = \"../beyond.rs\"] mod beyond;");
    project.write("beyond.rs", &machine("Hidden"));
    set_library(&project, "");
    link("outside", "member/src/linked");
    link("outside", "outside/round");
    keeps(
        &project,
        &format!("{GATE} mod linked;"),
        "beyond.rs may declare it",
    );

    project.edit("Cargo.toml", "\"member\"", "\"member\", \"second\"");
    project.write("second/Cargo.toml", &manifest("linked_second"));
    project.write("second/src/lib.rs", &machine("Second"));
    link("member/tests", "second/tests");
    for package in ["linked_second", "linked"] {
        let run = project.tool(&format!("-p {package}"));
        run.succeeds().says("behind a link");
    }
    assert!(has_file(&project, "second") && has_file(&project, "plain"));
}
