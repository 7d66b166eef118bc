//! The order of commands in SMTP.

use std::net::Ipv4Addr;

use dfa_faults::Dfa;

/// `mailin`, against RFC 5321.
#[derive(Dfa)]
#[dfa(from = "spec/smtp.mmd", input = Command, new = Server::default(), feed = Server::send)]
#[dfa(observe = steps, on(_ => refuse), tests = false)]
pub struct Mailin;

/// What a client sends.
#[derive(Clone, Copy, Debug)]
pub enum Command {
    /// `HELO`.
    Helo,
    /// `EHLO`.
    Ehlo,
    /// `MAIL`.
    Mail,
    /// `RCPT`.
    Rcpt,
    /// `DATA`, and an empty message if the server asks for one.
    Data,
    /// `RSET`.
    Rset,
    /// `NOOP`.
    Noop,
    /// `VRFY`.
    Vrfy,
}

/// A session of a server that takes all mail.
pub struct Server(mailin::Session<TakesAll>);

struct TakesAll;

impl mailin::Handler for TakesAll {}

impl Default for Server {
    fn default() -> Self {
        Self(mailin::SessionBuilder::new("b").build(Ipv4Addr::LOCALHOST.into(), TakesAll))
    }
}

impl Server {
    /// Fails with the code of the reply, if that is an error.
    pub fn send(&mut self, command: Command) -> Result<(), u16> {
        let line = match command {
            Command::Helo => "HELO a\r\n",
            Command::Ehlo => "EHLO a\r\n",
            Command::Mail => "MAIL FROM:<a@a>\r\n",
            Command::Rcpt => "RCPT TO:<b@b>\r\n",
            Command::Data => "DATA\r\n",
            Command::Rset => "RSET\r\n",
            Command::Noop => "NOOP\r\n",
            Command::Vrfy => "VRFY b\r\n",
        };
        let code = match self.0.process(line.as_bytes()).code {
            354 => self.0.process(b".\r\n").code,
            code => code,
        };
        if code < 400 { Ok(()) } else { Err(code) }
    }
}
