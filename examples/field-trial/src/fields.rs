//! Values of HTTP fields.

use dfa_faults::Dfa;

/// `mime`, against RFC 9110.
#[derive(Dfa)]
#[dfa(from = "spec/http.abnf", rule = "media-type", tests = false)]
#[dfa(run = |text| text.parse::<mime::Mime>())]
pub struct Mime;

/// `mediatype`, against RFC 9110.
#[derive(Dfa)]
#[dfa(from = "spec/http.abnf", rule = "media-type", tests = false)]
#[dfa(run = |text| mediatype::MediaType::parse(text).is_ok())]
pub struct Mediatype;

/// `etag`, against RFC 9110.
#[derive(Dfa)]
#[dfa(from = "spec/http.abnf", rule = "entity-tag", tests = false)]
#[dfa(run = |text| text.parse::<etag::EntityTag>())]
pub struct Etag;

/// `http-range-header`, against RFC 9110.
#[derive(Dfa)]
#[dfa(from = "spec/http.abnf", rule = "ranges", tests = false)]
#[dfa(run = http_range_header::parse_range_header)]
pub struct HttpRangeHeader;
