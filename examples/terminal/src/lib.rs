//! Tests how the crate `vte` reads text and control sequences such as `ESC [ 1 ; 31 m`.
//!
//! The specification covers only those two, and leaves every other byte `unspecified`. It declares
//! no counter, though the code counts parameters. The test of long runs is what tries many of them.

use dfa_faults::Dfa;
use vte::{Parser, Perform};

/// A part of the syntax of ECMA-48.
#[derive(Dfa)]
#[dfa(input = u8, feed = advance, new = Parser::new(), on(0x1B => Escape, _ => unspecified))]
pub enum Terminal {
    /// In plain text.
    #[dfa(initial, on(byte @ b' '..=b'~' => stay / Action::Print(c) if c == char::from(byte)))]
    Text,
    /// After `ESC`.
    #[dfa(on(b'[' => Parameters))]
    Escape,
    /// After `ESC [`, and perhaps some parameters.
    #[dfa(on(b'0'..=b'9' | b';' => stay))]
    #[dfa(on(byte @ b'@'..=b'~' => Text / Action::Control(c) if c == char::from(byte)))]
    Parameters,
}

/// What the parser asks a terminal to do.
#[derive(Debug)]
pub enum Action {
    /// To print this char.
    Print(char),
    /// To carry out the control sequence that ends in this char.
    Control(char),
}

/// Feeds one byte to the parser.
pub fn advance(parser: &mut Parser, byte: u8) -> Option<Action> {
    let mut last = Last(None);
    parser.advance(&mut last, byte);
    last.0
}

struct Last(Option<Action>);

impl Perform for Last {
    fn print(&mut self, char: char) {
        self.0 = Some(Action::Print(char));
    }
    fn csi_dispatch(&mut self, _: &[i64], _: &[u8], _: bool, char: char) {
        self.0 = Some(Action::Control(char));
    }
    fn execute(&mut self, _: u8) {}
    fn hook(&mut self, _: &[i64], _: &[u8], _: bool) {}
    fn put(&mut self, _: u8) {}
    fn unhook(&mut self) {}
    fn osc_dispatch(&mut self, _: &[&[u8]]) {}
    fn esc_dispatch(&mut self, _: &[i64], _: &[u8], _: bool, _: u8) {}
}
