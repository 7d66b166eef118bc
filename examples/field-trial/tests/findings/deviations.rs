//! Reads `deviations.txt`.

use proc_macro2::{TokenStream, TokenTree};
use syn::Lit;

/// A word on which a crate leaves its specification, as the audit puts it.
#[derive(Debug)]
pub(crate) struct Deviation {
    pub(crate) machine: &'static str,
    pub(crate) word: &'static str,
    symptom: &'static str,
}

/// The deviations, with those of one cause together.
pub(crate) fn findings() -> Vec<Vec<Deviation>> {
    let mut findings: Vec<Vec<Deviation>> = Vec::new();
    let lines = include_str!("../../deviations.txt").lines();
    for line in lines.filter(|line| !line.is_empty() && !line.starts_with('#')) {
        let (machine, rest) = line.trim().split_once(": ").unwrap();
        let end = rest.find(" should ").or(rest.find(" panics "));
        let (word, symptom) = rest.split_at(end.expect(line));
        if !line.starts_with(' ') {
            findings.push(Vec::new());
        }
        findings.last_mut().unwrap().push(Deviation {
            machine,
            word,
            symptom,
        });
    }
    findings
}

impl Deviation {
    /// The bytes of the word. A name stands for itself, on a line of its own.
    pub(crate) fn input(&self) -> Vec<u8> {
        let mut parts: Vec<Vec<u8>> = Vec::new();
        for token in self.word.parse::<TokenStream>().unwrap() {
            let part = match token {
                TokenTree::Literal(literal) => match Lit::new(literal) {
                    Lit::Str(text) => text.value().into(),
                    Lit::ByteStr(bytes) => bytes.value(),
                    Lit::Int(times) => parts.pop().unwrap().repeat(times.base10_parse().unwrap()),
                    _ => panic!("{self:?}"),
                },
                TokenTree::Ident(name) => format!("{name}\n").into(),
                _ => continue,
            };
            parts.push(part);
        }
        parts.concat()
    }

    /// What the crate is said to do, in the words of the table.
    pub(crate) fn does(&self) -> &'static str {
        let Some((_, got)) = self.symptom.split_once(", but ") else {
            return "panics";
        };
        match got.split(';').next().unwrap() {
            "is accepted" => "accepts",
            "is rejected" | "gives one" => "rejects",
            emits => emits,
        }
    }
}
