//! The names and samples of classes of bytes and chars. Generated files of format 1 hold the names.

use core::fmt::Display;
use core::ops::Range;

use super::declared::{Alphabet, Class};
use crate::display::from_fn;
use crate::heap::Heap;
use crate::list::{List, Text};

const LONGEST_NAME: usize = 12;
const OTHER: &str = "other";

impl Alphabet {
    /// A byte or a char as Rust spells it.
    pub fn literal(self, value: u32) -> impl Display {
        from_fn(move |f| match (self, char::from_u32(value)) {
            (Self::Chars, Some(char)) => write!(f, "{char:?}"),
            (_, Some(char @ (' '..='~' | '\t' | '\n' | '\r'))) => write!(f, "b{char:?}"),
            _ => write!(f, "0x{value:02X}"),
        })
    }

    /// A pattern for these ranges, such as `'a' | '0'..='9'`.
    pub fn pattern(self, ranges: &[Range<u32>]) -> impl Display + '_ {
        join(ranges, " | ", move |range| {
            let [low, high] = [range.start, range.end - 1].map(|value| self.literal(value));
            let is_single = range.len() == 1;
            from_fn(move |f| match is_single {
                true => low.fmt(f),
                false => write!(f, "{low}..={high}"),
            })
        })
    }

    /// A range as part of a name: `a`, `0-9` or `0x80-0xBF`.
    fn label(self, range: &Range<u32>) -> impl Display + use<> {
        let code = move |value: u32| {
            from_fn(move |f| match self {
                Self::Chars => write!(f, "U+{value:04X}"),
                _ => write!(f, "0x{value:02X}"),
            })
        };
        let (low, high) = (range.start, range.end - 1);
        let ascii = [low, high].map(|value| char::from_u32(value).filter(char::is_ascii));
        from_fn(move |f| match ascii {
            [Some(a), Some(z)] if a != z && a.is_alphanumeric() && z.is_alphanumeric() => {
                write!(f, "{a}-{z}")
            }
            _ if low != high => write!(f, "{}-{}", code(low), code(high)),
            [Some('\t'), _] => f.write_str("TAB"),
            [Some('\n'), _] => f.write_str("LF"),
            [Some('\r'), _] => f.write_str("CR"),
            [Some(' '), _] => f.write_str("SP"),
            [Some(char), _] if char.is_ascii_graphic() && char != '|' => char.fmt(f),
            _ => code(low).fmt(f),
        })
    }

    /// The values of a range that are fed, in order: every byte and ASCII char, and both edges of
    /// what remains.
    pub fn samples(self, range: &Range<u32>) -> impl Iterator<Item = u32> + use<> {
        let dense_end = match self {
            Self::Chars => 0x80,
            _ => 0x100,
        };
        let rest = range.start.max(dense_end)..range.end;
        let stride = rest.len().saturating_sub(1).max(1);
        (range.start..range.end.min(dense_end)).chain(rest.step_by(stride))
    }

    /// How many values these ranges hold. The surrogates are no chars.
    pub fn size(ranges: &[Range<u32>]) -> usize {
        let surrogates =
            |range: &Range<u32>| (range.start.max(0xD800)..range.end.min(0xE000)).len();
        ranges
            .iter()
            .map(|range| range.len() - surrogates(range))
            .sum()
    }

    /// The inputs that have these ranges, without their samples. Where ranges would make a long
    /// name, the largest input is called `other`, and any other after one range, as in `A-G...`.
    pub fn classes<H: Heap>(self, all: &[impl AsRef<[Range<u32>]>]) -> List<H, Class<H>> {
        let largest = (0..all.len()).max_by_key(|&input| Self::size(all[input].as_ref()));
        let class = |(input, ranges): (usize, &[Range<u32>])| {
            let whole = Text::<H>::of(join(ranges, "|", |range| self.label(range)));
            let mut labels = whole.split('|');
            let first = labels.clone().next().unwrap_or_default();
            let readable = labels.find(|label| label.starts_with(char::is_alphabetic));
            let short = match readable {
                _ if whole.len() <= LONGEST_NAME || ranges.len() == 1 => None,
                _ if Some(input) == largest => Some(Text::<H>::of(OTHER)),
                label => Some(Text::of(format_args!("{}...", label.unwrap_or(first)))),
            };
            Class {
                pattern: match short.as_deref() {
                    Some(OTHER) => Text::of(OTHER),
                    _ => Text::of(self.pattern(ranges)),
                },
                meaning: short.is_some().then(|| whole.clone()),
                name: short.unwrap_or(whole),
                samples: List::default(),
                has_unfed_values: false,
            }
        };
        all.iter()
            .map(AsRef::as_ref)
            .enumerate()
            .map(class)
            .collect()
    }
}

fn join<'a, T, D: Display>(
    items: &'a [T],
    separator: &'a str,
    spell: impl Fn(&T) -> D + 'a,
) -> impl Display + 'a {
    from_fn(move |f| {
        let mut items = items.iter().enumerate();
        items.try_for_each(|(i, item)| {
            write!(f, "{}{}", if i == 0 { "" } else { separator }, spell(item))
        })
    })
}
