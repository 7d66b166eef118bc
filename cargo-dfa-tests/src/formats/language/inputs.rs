//! Names the classes of an alphabet as the derive names those of an enum.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use dfa_faults_core::Std;
use dfa_faults_model::{Class, List, Sample, Text};

use super::alphabet::{Alphabet, Unit};

const LONGEST_NAME: usize = 12;

/// The ranges of each input, joined across the surrogates.
fn ranges(alphabet: &Alphabet) -> Vec<Vec<RangeInclusive<u32>>> {
    let mut classes = alphabet.classes();
    for class in &mut classes {
        let before_gap = class.iter().position(|range| *range.end() == 0xd7ff);
        if let Some(i) =
            before_gap.filter(|&i| class.get(i + 1).is_some_and(|r| *r.start() == 0xe000))
        {
            class[i] = *class[i].start()..=*class.remove(i + 1).end();
        }
    }
    classes
}

/// For each input, a pattern that matches just its values.
pub(crate) fn patterns(alphabet: &Alphabet) -> Vec<String> {
    let join =
        |class: Vec<_>| Vec::from_iter(class.iter().map(|r| pattern(alphabet.unit, r))).join(" | ");
    ranges(alphabet).into_iter().map(join).collect()
}

/// Where ranges would make a long name, the largest input is called `other`, and any other is
/// called after one of its ranges, as in `A-G...`.
pub(super) fn classes(alphabet: &Alphabet) -> List<Std, Class<Std>> {
    let (unit, all) = (alphabet.unit, ranges(alphabet));
    let size = |class: &&Vec<RangeInclusive<u32>>| -> u32 {
        class.iter().map(|r| r.end() - r.start() + 1).sum()
    };
    let largest = all.iter().max_by_key(size);
    let class = |(column, (class, whole_pattern)): (usize, (&Vec<RangeInclusive<u32>>, String))| {
        let labels: Vec<String> = class.iter().map(|range| label(unit, range)).collect();
        let whole = labels.join("|");
        let short = match labels.iter().find(|l| l.starts_with(char::is_alphabetic)) {
            _ if whole.len() <= LONGEST_NAME || labels.len() == 1 => None,
            _ if Some(class) == largest => Some("other".to_owned()),
            label => Some(format!("{}...", label.unwrap_or(&labels[0]))),
        };
        let values = class.iter().flat_map(|range| {
            let small = range
                .clone()
                .take_while(|&value| value < 0x80 || unit == Unit::Byte);
            let edges = [*range.start().max(&0x80), *range.end()].into_iter();
            small.chain(edges.filter(|value| range.contains(value)))
        });
        let values: BTreeSet<u32> = values.collect();
        let sample = |value| Sample {
            value,
            column,
            text: Text(pattern(unit, &(value..=value))),
        };
        Class {
            meaning: short.is_some().then(|| Text::of(&whole)),
            name: Text(short.unwrap_or(whole)),
            pattern: Text(whole_pattern),
            has_unfed_values: size(&class) as usize > values.len(),
            samples: values.into_iter().map(sample).collect(),
        }
    };
    all.iter()
        .zip(patterns(alphabet))
        .enumerate()
        .map(class)
        .collect()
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
