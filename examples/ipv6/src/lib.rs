//! Holds the standard library's parser of IPv6 addresses to the grammar in `spec/ipv6.abnf`.

use dfa_faults::Dfa;

/// The texts that are IPv6 addresses.
#[derive(Dfa)]
#[dfa(from = "spec/ipv6.abnf", rule = "address", run = |text| text.parse::<std::net::Ipv6Addr>())]
pub struct Address;
