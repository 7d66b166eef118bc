//! URIs, IP networks and mail addresses.

use dfa_faults::Dfa;

/// `fluent-uri`, against RFC 3986.
#[derive(Dfa)]
#[dfa(from = "spec/address.abnf", rule = "uri", tests = false)]
#[dfa(run = |text| fluent_uri::Uri::parse(text).is_ok())]
pub struct FluentUri;

/// `uriparse`, against RFC 3986.
#[derive(Dfa)]
#[dfa(from = "spec/address.abnf", rule = "uri", tests = false)]
#[dfa(run = |text| uriparse::URI::try_from(text).is_ok())]
pub struct Uriparse;

/// The schemes of `http`, against RFC 3986.
#[derive(Dfa)]
#[dfa(from = "spec/address.abnf", rule = "scheme", tests = false)]
#[dfa(run = |text| text.parse::<http::uri::Scheme>())]
pub struct HttpScheme;

/// The authorities of `http`, against RFC 3986.
#[derive(Dfa)]
#[dfa(from = "spec/address.abnf", rule = "authority", tests = false)]
#[dfa(run = |text| text.parse::<http::uri::Authority>())]
pub struct HttpAuthority;

/// `ipnet`, against RFC 4632.
#[derive(Dfa)]
#[dfa(from = "spec/address.abnf", rule = "network-4", tests = false)]
#[dfa(run = |text| text.parse::<ipnet::Ipv4Net>())]
pub struct Ipnet4;

/// `ipnet`, against RFC 4291.
#[derive(Dfa)]
#[dfa(from = "spec/address.abnf", rule = "network-6", tests = false)]
#[dfa(run = |text| text.parse::<ipnet::Ipv6Net>())]
pub struct Ipnet6;

/// `ipnetwork`, against RFC 4632.
#[derive(Dfa)]
#[dfa(from = "spec/address.abnf", rule = "network-4", tests = false)]
#[dfa(run = |text| text.parse::<ipnetwork::Ipv4Network>())]
pub struct Ipnetwork4;

/// `ipnetwork`, against RFC 4291.
#[derive(Dfa)]
#[dfa(from = "spec/address.abnf", rule = "network-6", tests = false)]
#[dfa(run = |text| text.parse::<ipnetwork::Ipv6Network>())]
pub struct Ipnetwork6;

/// `email_address`, against RFC 5321.
#[derive(Dfa)]
#[dfa(from = "spec/mailbox.abnf", rule = "mailbox", tests = false)]
#[dfa(run = email_address::EmailAddress::is_valid)]
pub struct EmailAddress;
