//! Writes an output of the code as a pattern.

/// Makes a pattern of an output's `Debug` text, which leaves out the names of enums. That of the
/// output's own type is known; the data of a variant is kept only if it needs no other.
pub(crate) fn pattern_of(type_name: &str, debug: &str) -> Option<String> {
    let type_name = type_name.trim_start_matches('&');
    if let Some(inner) = type_name
        .strip_prefix("core::option::Option<")
        .and_then(|inner| inner.strip_suffix('>'))
    {
        return match debug
            .strip_prefix("Some(")
            .and_then(|value| value.strip_suffix(')'))
        {
            Some(value) => Some(format!("Some({})", pattern_of(inner, value)?)),
            None => Some(debug.into()).filter(|_| debug == "None"),
        };
    }
    let has_names = |text: &str| {
        text.split('"')
            .step_by(2)
            .any(|bare| bare.contains(char::is_uppercase))
    };
    let (head, data) = debug.split_at(
        debug
            .find(|char: char| !char.is_alphanumeric() && char != '_')
            .unwrap_or(debug.len()),
    );
    let pattern = if head.starts_with(char::is_uppercase) {
        let owner = type_name.split('<').next()?.rsplit("::").next()?;
        let path = if owner == head {
            head.into()
        } else {
            format!("{owner}::{head}")
        };
        match data {
            _ if !has_names(data) && !data.contains(['"', '[']) => path + data,
            _ if data.starts_with('(') => path + "(..)",
            _ => path + " { .. }",
        }
    } else {
        Some(debug.to_owned()).filter(|_| !has_names(debug) || debug.starts_with('\''))?
    };
    syn::parse::Parser::parse_str(syn::Pat::parse_single, &pattern)
        .is_ok()
        .then_some(pattern)
}
