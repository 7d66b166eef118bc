//! The escape sequences of terminals, in seven bits.

use dfa_faults::Dfa;

#[cfg(test)]
use Action::*;

/// Paul Williams's parser for DEC's terminals, which both crates name as their model.
macro_rules! parser {
    ($(#[$attribute:meta])* $name:ident) => {
        #[derive(Dfa)]
        $(#[$attribute])*
        #[dfa(input = u8, on(0x80.. => unspecified, 0x18 | 0x1A => Ground / [Execute]))]
        #[dfa(on(0x1B => Escape / [], _ => stay / []), tests = false)]
        #[allow(missing_docs)]
        pub enum $name {
            #[dfa(initial, on(0..=0x17 | 0x19 | 0x1C..=0x1F => stay / [Execute]))]
            #[dfa(on(0x20..=0x7F => stay / [Print]))]
            Ground,
            #[dfa(on(0..=0x17 | 0x19 | 0x1C..=0x1F => stay / [Execute]))]
            #[dfa(on(b'[' => CsiEntry / [], b']' => Osc / [], b'P' => DcsEntry / []))]
            #[dfa(on(b'X' | b'^' | b'_' => Ignored / []))]
            #[dfa(on(b' '..=b'/' => EscapeIntermediate / [], b'0'..=b'~' => Ground / [Esc]))]
            Escape,
            #[dfa(on(0..=0x17 | 0x19 | 0x1C..=0x1F => stay / [Execute]))]
            #[dfa(on(b'0'..=b'~' => Ground / [Esc]))]
            EscapeIntermediate,
            #[dfa(on(0..=0x17 | 0x19 | 0x1C..=0x1F => stay / [Execute]))]
            #[dfa(on(b':' => CsiIgnore / [], b'0'..=b'?' => CsiParam / []))]
            #[dfa(on(b' '..=b'/' => CsiIntermediate / [], b'@'..=b'~' => Ground / [Csi]))]
            CsiEntry,
            #[dfa(on(0..=0x17 | 0x19 | 0x1C..=0x1F => stay / [Execute]))]
            #[dfa(on(b':' | b'<'..=b'?' => CsiIgnore / []))]
            #[dfa(on(b' '..=b'/' => CsiIntermediate / [], b'@'..=b'~' => Ground / [Csi]))]
            CsiParam,
            #[dfa(on(0..=0x17 | 0x19 | 0x1C..=0x1F => stay / [Execute]))]
            #[dfa(on(b'0'..=b'?' => CsiIgnore / [], b'@'..=b'~' => Ground / [Csi]))]
            CsiIntermediate,
            #[dfa(on(0..=0x17 | 0x19 | 0x1C..=0x1F => stay / [Execute]))]
            #[dfa(on(b'@'..=b'~' => Ground / []))]
            CsiIgnore,
            #[dfa(on(b':' => Ignored / [], b'0'..=b'?' => DcsParam / []))]
            #[dfa(on(b' '..=b'/' => DcsIntermediate / [], b'@'..=b'~' => Dcs / [Hook]))]
            DcsEntry,
            #[dfa(on(b':' | b'<'..=b'?' => Ignored / []))]
            #[dfa(on(b' '..=b'/' => DcsIntermediate / [], b'@'..=b'~' => Dcs / [Hook]))]
            DcsParam,
            #[dfa(on(b'0'..=b'?' => Ignored / [], b'@'..=b'~' => Dcs / [Hook]))]
            DcsIntermediate,
            #[dfa(on(0x18 | 0x1A => Ground / [Unhook, Execute], 0x1B => Escape / [Unhook]))]
            #[dfa(on(0..=0x7E => stay / [Put]))]
            Dcs,
            #[dfa(on(0x18 | 0x1A => Ground / [OscEnd, Execute], 0x1B => Escape / [OscEnd]))]
            Osc,
            Ignored,
        }
    };
}

parser! {
    /// `vte`.
    #[dfa(new = vte::Parser::new(), feed = feed_vte)]
    Vte
}

parser! {
    /// `anstyle-parse`.
    #[dfa(new = anstyle_parse::Parser::default(), feed = feed_anstyle)]
    AnstyleParse
}

/// What a parser asks a terminal to do.
#[derive(Debug, PartialEq, Eq)]
pub enum Action {
    /// To print a char.
    Print,
    /// To carry out a control char.
    Execute,
    /// To carry out an escape sequence.
    Esc,
    /// To carry out a control sequence.
    Csi,
    /// To start a device control string.
    Hook,
    /// To take a byte of that string.
    Put,
    /// To end it.
    Unhook,
    /// To carry out a command of the operating system.
    OscEnd,
}

/// What `vte` does on one byte.
pub fn feed_vte(parser: &mut vte::Parser, byte: u8) -> Vec<Action> {
    let mut log = Log(Vec::new());
    parser.advance(&mut log, &[byte]);
    log.0
}

/// What `anstyle-parse` does on one byte.
pub fn feed_anstyle(parser: &mut anstyle_parse::Parser, byte: u8) -> Vec<Action> {
    let mut log = Log(Vec::new());
    parser.advance(&mut log, byte);
    log.0
}

struct Log(Vec<Action>);

/// The two crates have the same callbacks, but for the type of a sequence's last char.
macro_rules! log {
    ($parser:ident, $last:ty) => {
        impl $parser::Perform for Log {
            fn print(&mut self, _: char) {
                self.0.push(Action::Print);
            }
            fn execute(&mut self, _: u8) {
                self.0.push(Action::Execute);
            }
            fn esc_dispatch(&mut self, _: &[u8], _: bool, _: u8) {
                self.0.push(Action::Esc);
            }
            fn csi_dispatch(&mut self, _: &$parser::Params, _: &[u8], _: bool, _: $last) {
                self.0.push(Action::Csi);
            }
            fn hook(&mut self, _: &$parser::Params, _: &[u8], _: bool, _: $last) {
                self.0.push(Action::Hook);
            }
            fn put(&mut self, _: u8) {
                self.0.push(Action::Put);
            }
            fn unhook(&mut self) {
                self.0.push(Action::Unhook);
            }
            fn osc_dispatch(&mut self, _: &[&[u8]], _: bool) {
                self.0.push(Action::OscEnd);
            }
        }
    };
}

log!(vte, char);
log!(anstyle_parse, u8);
