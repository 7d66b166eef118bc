//! Tests how a `tungstenite` client closes a WebSocket, against sections 5.5 and 7 of RFC 6455.
//!
//! A protocol has no accepting state. What counts is the output of each step, written after the
//! `/`, and that a refusal changes nothing. The crate keeps its states to itself, so
//! `extra_states` allows for one more than the specification has.

mod client;
mod events;

use dfa_faults::Dfa;

pub use client::Client;
pub use events::{Effect, Event, Frame};

// For the rules, which become code only in tests.
#[cfg(test)]
use {Effect::*, Frame::*};

/// How far the closing handshake has come.
#[derive(Dfa)]
#[dfa(input = Event, feed = Client::handle, new = Client::default())]
#[dfa(extra_states = 1, on(_ => refuse))]
pub enum Connection {
    /// Neither side has sent a close frame.
    #[dfa(initial, on(
        Send(Data) => stay / [Sent(Data)],
        Send(Ping) => stay / [Sent(Ping)],
        Send(Pong) => stay / [Sent(Pong)],
        Send(Close) => CloseSent / [Sent(Close)],
        Receive(Data) => stay / [Delivered(Data)],
        Receive(Ping) => stay / [Delivered(Ping), Sent(Pong)],
        Receive(Pong) => stay / [Delivered(Pong)],
        Receive(Close) => CloseExchanged / [Delivered(Close), Sent(Close)],
        HangUp => Closed / [Aborted],
    ))]
    Open,
    /// The client has, and still listens. Section 5.5.2 demands a pong even now, while section 1.4
    /// has the client send no further data, so either is allowed.
    #[dfa(on(
        Receive(Data) => stay / [Delivered(Data)],
        Receive(Ping) => stay / [Delivered(Ping), Sent(Pong)] | [Delivered(Ping)],
        Receive(Pong) => stay / [Delivered(Pong)],
        Receive(Close) => CloseExchanged / [Delivered(Close)],
        HangUp => Closed / [Aborted],
    ))]
    CloseSent,
    /// Both have, and it is for the server to hang up.
    #[dfa(on(HangUp => Closed / [ClosedCleanly]))]
    CloseExchanged,
    /// The connection is gone.
    Closed,
}
