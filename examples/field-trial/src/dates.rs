//! Dates and times.

use dfa_faults::Dfa;

/// `chrono`, against RFC 3339.
#[derive(Dfa)]
#[dfa(from = "spec/timestamp.abnf", rule = "timestamp", tests = false)]
#[dfa(run = chrono::DateTime::parse_from_rfc3339)]
pub struct Chrono;

/// `time`, against RFC 3339.
#[derive(Dfa)]
#[dfa(from = "spec/timestamp.abnf", rule = "timestamp", tests = false)]
#[dfa(run = |text| time::OffsetDateTime::parse(text, &time::format_description::well_known::Rfc3339))]
pub struct Time;

/// `humantime`, against RFC 3339 in UTC.
#[derive(Dfa)]
#[dfa(from = "spec/timestamp.abnf", rule = "utc", tests = false)]
#[dfa(run = humantime::parse_rfc3339)]
pub struct Humantime;

/// `toml_datetime`, against TOML 1.1.
#[derive(Dfa)]
#[dfa(from = "spec/timestamp.abnf", rule = "toml", tests = false)]
#[dfa(run = |text| text.parse::<toml_datetime::Datetime>())]
pub struct TomlDatetime;

/// `httpdate`, against RFC 9110.
#[derive(Dfa)]
#[dfa(from = "spec/timestamp.abnf", rule = "http-date", tests = false)]
#[dfa(run = is_http_date)]
pub struct Httpdate;

/// Whether `httpdate` reads `text` after some weekday. A grammar cannot say which is the right one.
pub fn is_http_date(text: &str) -> bool {
    let mut date = format!("Mon, {text}");
    ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
        .iter()
        .any(|day| {
            date.replace_range(..3, day);
            httpdate::parse_http_date(&date).is_ok()
        })
}
