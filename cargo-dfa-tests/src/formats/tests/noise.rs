//! Any run of a notation's own pieces is read or refused, and nothing panics.

use dfa_faults_model::Notation;
use proptest::prelude::*;

use super::seeded;
use crate::error::Result;
use crate::formats::abnf::{self, Request};
use crate::formats::language::{Repetitions, Unit};
use crate::formats::{mermaid, plantuml};
use crate::report::shell::Shell;

const GRAMMAR: &str = "a~b~ ~ ~\n~\nb = ~\na =/ ~=~/~(~)~[~]~*~2~1*3~\"x\"~\"~%x~%s~41~-~.~<~>~;~é~DIGIT~[Page 1]~\x0c";
const DIAGRAM: &str = "a~b~c~ ~ ~\n~\n~\n~ --> ~ --> ~[*]~ : ~x~[~]~/~,~'~\"~\\~(~)~{~}~state ~ as ~<<choice>>~\
    note ~end note~--~-~<~>~%%~#~;~é~/'~'/~:::~n++~else~\nstate b {\n~\n}\n~\nb --> c : y\n";

fn noise(pieces: &'static str) -> impl Strategy<Value = String> {
    let pieces: Vec<&str> = pieces.split('~').collect();
    prop::collection::vec(prop::sample::select(pieces), 0..14).prop_map(|pieces| pieces.concat())
}

/// An error must say where the fault is, unless it is about the whole.
fn assert_placed<T>(result: Result<T>) {
    let message = result.err().map(|error| error.to_string());
    assert!(
        message
            .as_ref()
            .is_none_or(|text| text.starts_with("line ") || text.starts_with("`a`: ")),
        "{message:?}"
    );
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn a_grammar_is_read_or_refused_at_a_line(noise in noise(GRAMMAR), depth in prop::option::of(1..3_usize)) {
        let text = format!("a = \"y\" {noise}");
        let request = Request { rule: Some("a"), depth, unit: Unit::Byte, repetitions: Repetitions::Counted };
        assert_placed(abnf::read(&Notation::Abnf.excerpts(&text).next().unwrap(), request, &Shell::silent()));
    }

    #[test]
    fn a_diagram_is_read_or_refused_at_a_line(noise in noise(DIAGRAM)) {
        let text = format!("[*] --> a\nz --> a : w\na --> b : {noise}");
        let fenced = format!("```mermaid\nstateDiagram-v2\n{text}");
        for drawing in [
            mermaid::parse(&Notation::Markdown.excerpts(&fenced).next().unwrap()),
            plantuml::parse(&Notation::PlantUml.excerpts(&text).next().unwrap()),
        ] {
            assert_placed(drawing.and_then(|drawing| drawing.named(String::new(), None, "", &Shell::silent())));
        }
    }
}
