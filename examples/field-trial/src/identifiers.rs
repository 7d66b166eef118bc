//! UUIDs, language tags and base64.

use dfa_faults::Dfa;

/// `uuid`, against RFC 9562.
#[derive(Dfa)]
#[dfa(from = "spec/uuid.abnf", rule = "uuid", tests = false)]
#[dfa(run = |text| text.parse::<uuid::fmt::Hyphenated>())]
pub struct Uuid;

/// The URNs of `uuid`, against RFC 9562.
#[derive(Dfa)]
#[dfa(from = "spec/uuid.abnf", rule = "urn", tests = false)]
#[dfa(run = |text| text.parse::<uuid::fmt::Urn>())]
pub struct UuidUrn;

/// `language-tags`, against RFC 5646.
#[derive(Dfa)]
#[dfa(from = "spec/language-tag.abnf", rule = "tag", tests = false)]
#[dfa(run = language_tags::LanguageTag::parse)]
pub struct LanguageTags;

/// `oxilangtag`, against RFC 5646.
#[derive(Dfa)]
#[dfa(from = "spec/language-tag.abnf", rule = "tag", tests = false)]
#[dfa(run = |text| oxilangtag::LanguageTag::parse(text).is_ok())]
pub struct Oxilangtag;

/// `base64`, against RFC 4648.
#[derive(Dfa)]
#[dfa(from = "spec/base64.abnf", rule = "base64", tests = false)]
#[dfa(run = |text| base64::Engine::decode(&base64::prelude::BASE64_STANDARD, text))]
pub struct Base64;
