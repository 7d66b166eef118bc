//! Calls the crates themselves.

use std::io::Read;
use std::panic::{UnwindSafe, catch_unwind};

use field_trial::dates::is_http_date;
use field_trial::smtp::{Command, Server};
use field_trial::terminal::{Action, feed_anstyle, feed_vte};
use time::format_description::well_known::Rfc3339;

/// The crate behind a machine, and what it does with `input`.
pub(crate) fn call(machine: &str, input: &[u8]) -> (&'static str, String) {
    let text = &*String::from_utf8_lossy(input);
    let (name, accepts): (_, fn(&str) -> bool) = match machine {
        "AnstyleParse" => return ("anstyle-parse", last_actions(input, feed_anstyle)),
        "Vte" => return ("vte", last_actions(input, feed_vte)),
        "UnsignedVarint" => {
            let accepts = || matches!(unsigned_varint::decode::u32(input), Ok((_, [])));
            return ("unsigned-varint", verdict(accepts));
        }
        "Chrono" => ("chrono", |text| {
            chrono::DateTime::parse_from_rfc3339(text).is_ok()
        }),
        "ChunkedTransfer" => ("chunked_transfer", |text| {
            let mut decoder = chunked_transfer::Decoder::new(text.as_bytes());
            matches!(decoder.read_to_end(&mut Vec::new()), Ok(0)) && decoder.get_ref().is_empty()
        }),
        "EmailAddress" => ("email_address", parses::<email_address::EmailAddress>),
        "Etag" => ("etag", parses::<etag::EntityTag>),
        "HttpAuthority" => ("http", parses::<http::uri::Authority>),
        "HttpScheme" => ("http", parses::<http::uri::Scheme>),
        "HttpRangeHeader" => ("http-range-header", |text| {
            http_range_header::parse_range_header(text).is_ok()
        }),
        "Httpdate" => ("httpdate", is_http_date),
        "Humantime" => ("humantime", |text| humantime::parse_rfc3339(text).is_ok()),
        "Ipnetwork4" => ("ipnetwork", parses::<ipnetwork::Ipv4Network>),
        "Ipnetwork6" => ("ipnetwork", parses::<ipnetwork::Ipv6Network>),
        "LanguageTags" => ("language-tags", parses::<language_tags::LanguageTag>),
        "Mailin" => ("mailin", takes_last_command),
        "Mediatype" => ("mediatype", |text| {
            mediatype::MediaType::parse(text).is_ok()
        }),
        "Mime" => ("mime", parses::<mime::Mime>),
        "Time" => ("time", |text| {
            time::OffsetDateTime::parse(text, &Rfc3339).is_ok()
        }),
        "Uriparse" => ("uriparse", |text| uriparse::URI::try_from(text).is_ok()),
        _ => panic!("add a call for {machine}"),
    };
    (name, verdict(|| accepts(text)))
}

fn parses<T: std::str::FromStr>(text: &str) -> bool {
    text.parse::<T>().is_ok()
}

fn verdict(accepts: impl FnOnce() -> bool + UnwindSafe) -> String {
    match catch_unwind(accepts) {
        Ok(true) => "accepts".into(),
        Ok(false) => "rejects".into(),
        Err(_) => "panics".into(),
    }
}

fn last_actions<P: Default>(input: &[u8], feed: fn(&mut P, u8) -> Vec<Action>) -> String {
    let mut parser = P::default();
    let steps: Vec<_> = input.iter().map(|&byte| feed(&mut parser, byte)).collect();
    format!("emits {:?}", steps.last().unwrap())
}

fn takes_last_command(names: &str) -> bool {
    let mut server = Server::default();
    let send = |name| match name {
        "Helo" => server.send(Command::Helo),
        "Mail" => server.send(Command::Mail),
        "Rcpt" => server.send(Command::Rcpt),
        "Vrfy" => server.send(Command::Vrfy),
        _ => panic!("add a command for {name}"),
    };
    let replies: Vec<_> = names.lines().map(send).collect();
    let (last, earlier) = replies.split_last().unwrap();
    assert!(earlier.iter().all(Result::is_ok), "{replies:?}");
    last.is_ok()
}
