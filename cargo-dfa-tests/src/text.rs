//! The wording of messages.

use std::fmt::Display;

/// `name` on one line, with nothing in it that a terminal or a compiler would act on.
pub(crate) fn printable(name: &str) -> String {
    let mut text = String::new();
    for c in name.chars() {
        match c {
            _ if c.is_control() => text.extend(c.escape_debug()),
            // Marks that break or reorder a line, and two that XML forbids.
            '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}' => {
                text.extend(c.escape_unicode());
            }
            _ => text.push(c),
        }
    }
    text
}

/// The name of a space or of an ASCII mark of punctuation, in camel case. Other chars have none.
pub(crate) fn symbol(c: char) -> &'static str {
    const SYMBOLS: &str = "!Bang \"Quote #Hash $Dollar %Percent &Ampersand 'Apostrophe (OpenParen \
        )CloseParen *Star +Plus ,Comma -Minus .Dot /Slash :Colon ;Semicolon <Less =Equals >Greater \
        ?Question @At [OpenBracket \\Backslash ]CloseBracket ^Caret _Underscore `Backtick \
        {OpenBrace |Bar }CloseBrace ~Tilde";
    let mut names = SYMBOLS.split(' ').filter_map(|entry| entry.strip_prefix(c));
    names.next().unwrap_or(if c == ' ' { "Space" } else { "" })
}

/// `name` in backticks, cut short if it would drown the message.
pub(crate) fn code(name: &str) -> String {
    match name.char_indices().nth(80) {
        Some((end, _)) => format!("`{}…`", printable(&name[..end])),
        None => format!("`{}`", printable(name)),
    }
}

/// `1 test`, `2 tests`.
pub(crate) fn count(number: impl Display, noun: &str) -> String {
    match number.to_string().as_str() {
        "1" => format!("1 {noun}"),
        number => format!("{number} {noun}s"),
    }
}

/// `a, b and c`, or past `limit` items `a, b and 7 more`.
pub(crate) fn list(items: impl IntoIterator<Item = String>, limit: usize) -> String {
    let mut rest = items.into_iter();
    let mut items: Vec<String> = rest.by_ref().take(limit).collect();
    let last = match rest.count() {
        0 => items.pop().unwrap_or_default(),
        more => format!("{more} more"),
    };
    if items.is_empty() {
        return last;
    }
    format!("{} and {last}", items.join(", "))
}

/// The one of `names` that is most like `wrong`.
pub(crate) fn nearest<'n>(wrong: &str, names: impl Iterator<Item = &'n str>) -> Option<&'n str> {
    let fold = |name: &str| name.chars().take(80).collect::<String>().to_lowercase();
    let wrong = fold(wrong);
    names.min_by_key(|name| strsim::osa_distance(&wrong, &fold(name)))
}

pub(crate) const EMPTY_WORD: &str = "ε";

/// `name` as one token: itself, or a JSON string if it could be read as anything else.
pub(crate) fn token(name: &str) -> String {
    let splits = |c: char| c.is_whitespace() || c.is_control() || c == '\u{feff}';
    let is_plain = !["", EMPTY_WORD].contains(&name)
        && !name.starts_with(['"', '{', '#'])
        && !name.contains(splits);
    if is_plain { name.into() } else { quote(name) }
}

pub(crate) fn quote(name: &str) -> String {
    serde_json::Value::from(name).to_string()
}

/// How hard a byte or a char is to read: letters and digits least, then the rest of visible ASCII.
pub(crate) fn obscurity(value: u32) -> u8 {
    match u8::try_from(value) {
        Ok(byte) if byte.is_ascii_alphanumeric() => 0,
        Ok(byte) if byte.is_ascii_graphic() => 1,
        Ok(b' ') => 2,
        _ => 3,
    }
}

/// Splits the `Debug` text of a variant with data, alone or in `Some`, into all up to its name and
/// a pattern for the rest.
pub(crate) fn without_data(output: &str) -> (&str, &'static str) {
    let inner = output.strip_prefix("Some(");
    let inner = inner.filter(|inner| inner.starts_with(char::is_uppercase));
    let variant = inner.unwrap_or(output);
    let data = variant.trim_start_matches(|char: char| char.is_alphanumeric() || char == '_');
    let any = match (data.chars().next(), inner) {
        _ if data == variant => return (output, ""),
        (Some('('), None) => "(..)",
        (Some('('), Some(_)) => "(..))",
        (Some(' '), None) => " { .. }",
        (Some(' '), Some(_)) => " { .. })",
        _ => return (output, ""),
    };
    (&output[..output.len() - data.len()], any)
}
