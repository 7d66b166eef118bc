//! Names the classes of an alphabet as the derive names those of an enum.

use std::ops::RangeInclusive;

use super::alphabet::{Alphabet, Unit};
use crate::named::InputName;

const LONGEST_NAME: usize = 12;

/// Where ranges would make a long name, the largest input is called `other`, and any other is
/// called after one of its ranges, as in `A-G...`.
pub(super) fn names(alphabet: &Alphabet) -> Vec<InputName> {
    let mut classes = alphabet.classes();
    for class in &mut classes {
        let before_gap = class.iter().position(|range| *range.end() == 0xd7ff);
        if let Some(i) =
            before_gap.filter(|&i| class.get(i + 1).is_some_and(|r| *r.start() == 0xe000))
        {
            class[i] = *class[i].start()..=*class.remove(i + 1).end();
        }
    }
    let size = |class: &&Vec<RangeInclusive<u32>>| -> u32 {
        class.iter().map(|r| r.end() - r.start() + 1).sum()
    };
    let largest = classes.iter().max_by_key(size);
    let name = |class: &Vec<RangeInclusive<u32>>| {
        let labels: Vec<String> = class.iter().map(|r| label(alphabet.unit, r)).collect();
        let whole = labels.join("|");
        let readable = labels.iter().find(|l| l.starts_with(char::is_alphabetic));
        let patterns: Vec<String> = class.iter().map(|r| pattern(alphabet.unit, r)).collect();
        InputName {
            token: match readable {
                _ if whole.len() <= LONGEST_NAME || labels.len() == 1 => whole,
                _ if Some(class) == largest => "other".to_owned(),
                label => format!("{}...", label.unwrap_or(&labels[0])),
            },
            label: patterns.join(" | "),
        }
    };
    classes.iter().map(name).collect()
}

/// `a`, `0-9` or `0x80-0xBF`.
fn label(unit: Unit, range: &RangeInclusive<u32>) -> String {
    let code = |value: u32| match unit {
        Unit::Byte => format!("0x{value:02X}"),
        Unit::Char => format!("U+{value:04X}"),
    };
    let (low, high) = (*range.start(), *range.end());
    match [low, high].map(|value| char::from_u32(value).filter(char::is_ascii)) {
        [Some(a), Some(z)] if a != z && a.is_alphanumeric() && z.is_alphanumeric() => {
            format!("{a}-{z}")
        }
        _ if low != high => format!("{}-{}", code(low), code(high)),
        [Some('\t'), _] => "TAB".into(),
        [Some('\n'), _] => "LF".into(),
        [Some('\r'), _] => "CR".into(),
        [Some(' '), _] => "SP".into(),
        [Some(c), _] if c.is_ascii_graphic() && c != '|' => c.into(),
        _ => code(low),
    }
}

/// `'a'` or `b'0'..=b'9'`.
fn pattern(unit: Unit, range: &RangeInclusive<u32>) -> String {
    let literal = |value: u32| match (unit, char::from_u32(value)) {
        (Unit::Char, Some(c)) => format!("{c:?}"),
        (_, Some(c @ (' '..='~' | '\t' | '\n' | '\r'))) => format!("b{c:?}"),
        _ => format!("0x{value:02X}"),
    };
    match (*range.start(), *range.end()) {
        (low, high) if low == high => literal(low),
        (low, high) => format!("{}..={}", literal(low), literal(high)),
    }
}
