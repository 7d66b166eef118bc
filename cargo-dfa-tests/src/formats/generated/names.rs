//! The names of tests. Each depends on its own test alone, so it stays when others change.

use dfa_faults_model::hash;
use heck::ToSnakeCase;

use crate::text::symbol;

const LONGEST_SLUG: usize = 40;

/// `prefix`, the start of `parts`, and a hash of all of them.
pub(super) fn test_name(prefix: &str, parts: &[String]) -> String {
    let slugs = parts.iter().take(LONGEST_SLUG).map(|part| slug(part));
    let slugs = [prefix.to_owned()].into_iter().chain(slugs);
    let slugs: Vec<String> = slugs.filter(|slug| !slug.is_empty()).collect();
    let mut slug = slugs.join("_");
    if slug.len() > LONGEST_SLUG {
        slug.truncate(slug[..=LONGEST_SLUG].rfind('_').unwrap_or(LONGEST_SLUG));
    }
    let hash = hash(parts.join(" ").bytes());
    let hash = (hash ^ (hash >> 48)) & 0xffff_ffff_ffff;
    match slug.chars().next() {
        None if parts.is_empty() => "empty_word".into(),
        None => format!("word_{hash:012x}"),
        Some('0'..='9') => format!("word_{slug}_{hash:012x}"),
        Some(_) => format!("{slug}_{hash:012x}"),
    }
}

/// The runs of letters and digits in `text`, and each other char on its own.
pub(super) fn parts(text: &str) -> Vec<String> {
    let chars: Vec<char> = text.chars().collect();
    let runs = chars.chunk_by(|a, b| a.is_ascii_alphanumeric() && b.is_ascii_alphanumeric());
    runs.map(String::from_iter).collect()
}

/// A name, a run of letters or a char, as part of a name in snake case.
fn slug(part: &str) -> String {
    match part.parse::<char>().map(|c| (c, symbol(c))) {
        Ok((c, "")) if !c.is_ascii_alphanumeric() => format!("x{:02x}", u32::from(c)),
        Ok((_, name)) if !name.is_empty() => name.to_snake_case(),
        _ => part.replace(|c: char| !c.is_ascii(), " ").to_snake_case(),
    }
}
