//! Turns events into calls of `tungstenite`, on a connection that exists only in memory.

use std::collections::VecDeque;
use std::io::{self, Read, Write};

use tungstenite::error::ProtocolError::ResetWithoutClosingHandshake;
use tungstenite::protocol::Role;
use tungstenite::{Bytes, Error, Message, Result, WebSocket};

use crate::events::{Effect, Event, Frame};

/// The bit that marks the last frame of a message.
const FIN: u8 = 0x80;
/// The length of a client's frame without a payload: two bytes of header and four of mask.
const FRAME_LEN: usize = 6;

/// A client just after the opening handshake.
pub struct Client(WebSocket<Wire>);

impl Default for Client {
    fn default() -> Self {
        let wire = Wire::default();
        Self(WebSocket::from_raw_socket(wire, Role::Client, None))
    }
}

impl Client {
    /// All that the client does about `event`.
    pub fn handle(&mut self, event: Event) -> Result<Vec<Effect>> {
        let mut effects = Vec::new();
        match event {
            Event::Send(frame) => self.0.send(message(frame))?,
            Event::Receive(frame) => effects.push(self.read(&[FIN | frame as u8, 0])?),
            Event::HangUp => effects.push(self.read(&[])?),
        }
        self.0.flush()?;
        let written = std::mem::take(&mut self.0.get_mut().outgoing);
        let frames = written.chunks(FRAME_LEN).map(|bytes| frame(bytes[0]));
        effects.extend(frames.map(Effect::Sent));
        Ok(effects)
    }

    /// Reads these bytes, where none at all are the end of the stream.
    fn read(&mut self, bytes: &[u8]) -> Result<Effect> {
        self.0.get_mut().incoming.extend(bytes);
        Ok(match self.0.read() {
            Ok(Message::Close(_)) => Effect::Delivered(Frame::Close),
            Ok(Message::Ping(_)) => Effect::Delivered(Frame::Ping),
            Ok(Message::Pong(_)) => Effect::Delivered(Frame::Pong),
            Ok(_) => Effect::Delivered(Frame::Data),
            Err(Error::ConnectionClosed) => Effect::ClosedCleanly,
            Err(Error::Protocol(ResetWithoutClosingHandshake)) => Effect::Aborted,
            Err(error) => return Err(error),
        })
    }
}

fn message(frame: Frame) -> Message {
    match frame {
        Frame::Data => Message::Binary(Bytes::new()),
        Frame::Close => Message::Close(None),
        Frame::Ping => Message::Ping(Bytes::new()),
        Frame::Pong => Message::Pong(Bytes::new()),
    }
}

fn frame(first_byte: u8) -> Frame {
    [Frame::Data, Frame::Close, Frame::Ping, Frame::Pong]
        .into_iter()
        .find(|&frame| first_byte == FIN | frame as u8)
        .expect("the client writes only whole frames of these kinds")
}

#[derive(Default)]
struct Wire {
    incoming: VecDeque<u8>,
    outgoing: Vec<u8>,
}

impl Read for Wire {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.incoming.read(buffer)
    }
}

impl Write for Wire {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.outgoing.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
