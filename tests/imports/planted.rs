//! The check finds circles that are planted in small crates, and no others.

use std::fs;
use std::path::Path;

use crate::circles;

/// The members of each circle in a crate with these files.
fn circles_in(name: &str, files: &[(&str, &str)]) -> Vec<String> {
    let root = Path::new(env!("CARGO_TARGET_TMPDIR"))
        .join("imports")
        .join(name);
    if root.exists() {
        fs::remove_dir_all(&root).unwrap();
    }
    for (file, text) in files {
        fs::create_dir_all(root.join(file).parent().unwrap()).unwrap();
        fs::write(root.join(file), text).unwrap();
    }
    let found = circles::find(&root.join("lib.rs"));
    found.iter().map(|it| it.members.join(" ")).collect()
}

/// The circles where `a` uses `b`, and `b` has this code besides.
fn circles_with(name: &str, code: &str) -> Vec<String> {
    let root = "mod a; mod b; mod prelude { pub use crate::a::*; }
        pub use a::{A as Renamed, a}; pub use std::fmt::Debug;";
    let a = "use crate::b::B; pub use std::rc::Rc; pub enum A { One } pub fn a() {} define!(Made);
        #[macro_export] macro_rules! shout { () => {} }";
    let b = format!("pub struct B; {code}");
    circles_in(name, &[("lib.rs", root), ("a.rs", a), ("b.rs", &b)])
}

#[test]
fn every_way_of_naming_an_item_closes_a_circle() {
    for code in [
        "use crate::a::A;",
        "use super::{a::{self as other}}; type T = other::A;",
        "use crate::a::A::*;",
        "use crate::a::*;",
        "use crate::a::Made;",
        "use crate::Renamed;",
        "use crate::prelude::A;",
        "use crate::prelude::*; fn f(_: A) {}",
        "fn f() { crate::a(); }",
        "fn f() { use crate::a::A; }",
        "fn f() -> Vec<self::super::a::A> {}",
        "impl crate::Renamed {}",
        "fn f() { assert!(matches!(x, crate::a::A::One)); }",
        "macro_rules! m { () => { $crate::a::A } }",
        "crate::shout!();",
        "mod inner { use super::super::a::A; }",
    ] {
        assert_eq!(circles_with("closed", code), ["a b"], "{code}");
    }
}

#[test]
fn what_only_looks_like_an_import_closes_none() {
    for code in [
        "",
        "/// See [`crate::a::A`].\nconst TEXT: &str = \"crate::a::A\";",
        "use crate::{Debug, a::Rc};",
        "use ::a::A; use other::a::A as Other;",
        "pub(in crate::a) fn f(a: u8) -> u8 { a }",
        "fn f() { quote!(crate::a::A); }",
        "#[cfg(test)] mod tests { use crate::a::A; }",
        "use inner::Inner; mod inner { use super::B; pub struct Inner; }",
    ] {
        assert_eq!(circles_with("open", code), [""; 0], "{code}");
    }
}

#[test]
fn a_long_circle_is_found_without_the_modules_that_lead_to_it() {
    let files = [
        (
            "lib.rs",
            "mod a; mod b; #[path = \"far/away.rs\"] mod c; mod d; use d::D;",
        ),
        ("a.rs", "pub struct A(crate::b::B);"),
        ("b.rs", "pub struct B(crate::c::C);"),
        ("far/away.rs", "pub struct C(Box<crate::a::A>);"),
        ("d.rs", "pub struct D(crate::a::A);"),
    ];
    assert_eq!(circles_in("long", &files), ["a b c"]);
}

#[test]
fn two_folders_make_a_circle_although_no_files_do() {
    let files = |low| {
        [
            ("lib.rs", "mod a; mod b;"),
            ("a/mod.rs", "pub mod high; pub mod low;"),
            ("a/high.rs", "use crate::b::middle::Middle;"),
            ("a/low.rs", "pub struct Low;"),
            ("b.rs", "pub mod middle;"),
            ("b/middle.rs", low),
        ]
    };
    let closed = files("pub struct Middle(crate::a::low::Low);");
    assert_eq!(circles_in("folders", &closed), ["a b"]);
    assert_eq!(circles_in("folders", &files("pub struct Middle;")), [""; 0]);
}

#[test]
fn a_parent_and_its_child_may_not_both_use_the_other() {
    let circles = |parent| {
        let files = [
            ("lib.rs", "mod a;"),
            ("a/mod.rs", parent),
            ("a/child.rs", "use super::Shared; pub fn run() {}"),
        ];
        circles_in("parent", &files)
    };
    assert_eq!(
        circles("mod child; struct Shared; fn f() { child::run() }"),
        ["a a::child"]
    );
    assert_eq!(
        circles("mod child; struct Shared; pub use child::run;"),
        ["a a::child"]
    );
    assert_eq!(circles("mod child; struct Shared;"), [""; 0]);
}
