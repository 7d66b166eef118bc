//! Host names, as in RFC 1123: labels of letters, digits and inner hyphens, with dots between them.
//!
//! A label has at most 63 bytes and a name at most 253, so the machine has tens of thousands of
//! configurations. Its suite is small all the same, since it has few rules.

use dfa_faults::Dfa;

/// The most bytes in a label.
pub const LABEL: usize = 63;
/// The most bytes in a name.
pub const NAME: usize = 253;

/// What a host name has ended in so far.
#[derive(Dfa)]
#[dfa(input = u8, run = is_host_name, vars(label = 0..=LABEL, total = 0..=NAME))]
#[dfa(on(
    b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' if label < LABEL && total < NAME => {
        label += 1;
        total += 1;
        Letter
    }
    b'-' if label < LABEL && total < NAME => { label += 1; total += 1; Hyphen }
    _ => reject,
))]
pub enum HostName {
    /// Nothing, or a dot.
    #[dfa(initial, on(b'-' => reject))]
    Start,
    /// A letter or a digit.
    #[dfa(accept, on(b'.' if total < NAME => { label = 0; total += 1; Start }))]
    Letter,
    /// A hyphen.
    Hyphen,
}

/// Whether `name` is a host name. It may not end in a dot.
pub fn is_host_name(name: &[u8]) -> bool {
    let (mut in_label, mut in_name, mut last) = (0_isize, 0_isize, b'.');
    let (most_in_label, most_in_name) = (LABEL as isize, NAME as isize);
    for &byte in name {
        match byte {
            _ if byte.is_ascii_alphanumeric()
                && in_label < most_in_label
                && in_name < most_in_name =>
            {
                in_label += 1;
                in_name += 1;
            }
            b'-' if last != b'.' && in_label < most_in_label && in_name < most_in_name => {
                in_label += 1;
                in_name += 1;
            }
            b'.' if last.is_ascii_alphanumeric() && in_name < most_in_name => {
                in_label = 0;
                in_name += 1;
            }
            _ => return false,
        }
        last = byte;
    }
    last.is_ascii_alphanumeric()
}
