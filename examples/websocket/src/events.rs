//! What happens to the client, and what it does about it.

/// A kind of frame, numbered by its opcode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Frame {
    /// A binary message.
    Data = 0x2,
    /// One half of the closing handshake.
    Close = 0x8,
    /// Asks for a pong.
    Ping = 0x9,
    /// Answers a ping, or serves as a heartbeat.
    Pong = 0xA,
}

/// Something that happens to the client.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    /// The application wants to send a frame.
    Send(Frame),
    /// A frame arrives from the server.
    Receive(Frame),
    /// The server closes the TCP connection.
    HangUp,
}

/// Something that the client does about it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// It gives a frame to the application.
    Delivered(Frame),
    /// It writes a frame to the server.
    Sent(Frame),
    /// It reports that the connection ended after the handshake.
    ClosedCleanly,
    /// It reports that the connection ended without one.
    Aborted,
}
