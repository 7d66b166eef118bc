//! The frames that a WebSocket client may receive.

use std::io::{Cursor, ErrorKind, Read, Result, Write};

use dfa_faults::Dfa;
use tungstenite::protocol::Role;
use tungstenite::{Error, WebSocket};

/// `tungstenite`, against sections 5.2, 5.4 and 5.5 of RFC 6455. An input is the first byte of a
/// frame with no payload: the bit for a last fragment, three reserved bits and the opcode.
#[derive(Dfa)]
#[dfa(input = u8, new = client(), feed = receive, observe = steps, tests = false)]
#[dfa(on(0x89 | 0x8A => stay, 0x88 => Closed, _ => reject))]
pub enum Tungstenite {
    /// Between messages.
    #[dfa(initial, on(0x81 | 0x82 => stay, 0x01 | 0x02 => Fragmented))]
    Idle,
    /// Inside a message.
    #[dfa(on(0x00 => stay, 0x80 => Idle))]
    Fragmented,
    /// After a close frame, when the server must send no more.
    #[dfa(on(_ => unspecified))]
    Closed,
}

/// A client just after the opening handshake.
pub fn client() -> WebSocket<Socket> {
    WebSocket::from_raw_socket(Socket(Cursor::default()), Role::Client, None)
}

/// Has `client` read a frame that starts with `first`.
pub fn receive(client: &mut WebSocket<Socket>, first: u8) -> tungstenite::Result<()> {
    *client.get_mut() = Socket(Cursor::new(vec![first, 0]));
    match client.read() {
        Err(Error::Io(error)) if error.kind() == ErrorKind::WouldBlock => Ok(()),
        result => result.map(drop),
    }
}

/// A connection that has some bytes to read, stays open, and drops what is written.
pub struct Socket(Cursor<Vec<u8>>);

impl Read for Socket {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize> {
        match self.0.read(buffer)? {
            0 => Err(ErrorKind::WouldBlock.into()),
            length => Ok(length),
        }
    }
}

impl Write for Socket {
    fn write(&mut self, bytes: &[u8]) -> Result<usize> {
        Ok(bytes.len())
    }

    fn flush(&mut self) -> Result<()> {
        Ok(())
    }
}
