//! Runs words on the user's code, in its test executable.
//!
//! The model's [`query`] module has the protocol. Code that ends the process or hangs costs its
//! word and a restart. While there is a server, Ctrl-C does not end the command. It ends the code's
//! process and the queries that are under way, so that the command can say what it has found.

use std::io::{self, PipeReader, Read, Write};
use std::process::{Child, ChildStdin, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::Duration;

use dfa_faults_core::Std;
use dfa_faults_model::record::Mode;
use dfa_faults_model::{Codec, List, query};
use memchr::memmem;

use super::exports::Export;
use super::launcher::Launcher;
use super::signals::Signals;
use super::workspace::Workspace;
use crate::error::{Error, Result};

pub(crate) type Query = query::Query<Std>;
pub(crate) type Trace = dfa_faults_model::Trace<Std>;

/// Code that takes this long for one word is taken to hang.
const PATIENCE: Duration = Duration::from_secs(5);

/// The same, for code that has hung before.
const PATIENCE_AGAIN: Duration = Duration::from_secs(1);

/// How often a wait checks for Ctrl-C.
const POLL: Duration = Duration::from_millis(50);

/// The executable may take longer to start, since cargo may have to come first.
const PATIENCE_AT_START: Duration = Duration::from_secs(120);

/// How many bytes are kept of what the code prints on one word.
const PRINTED: usize = 2_000;

/// No program prints this by accident.
const KEY: &str = "\u{1}\u{1b}7f3a9c\u{2}";

/// What the code did on one word.
pub(crate) struct Answer {
    pub(crate) outcome: Outcome,
    /// The start of what it printed meanwhile.
    pub(crate) printed: String,
}

pub(crate) enum Outcome {
    Ran(Trace),
    /// It ended the process, by an abort, an exit or an overflow of the stack. The text says how.
    Died(String),
    /// It outlasted [`PATIENCE`].
    Hung,
    /// The user pressed Ctrl-C.
    Interrupted,
}

pub(crate) struct Server {
    launcher: Launcher,
    test: String,
    process: Option<Process>,
    patience: Duration,
    signals: Signals,
}

impl Workspace<'_> {
    /// The server of a machine that was built in this mode.
    pub(crate) fn server(&self, export: &Export, mode: Mode) -> Result<Server> {
        Ok(Server {
            launcher: self.launcher(export, mode)?,
            test: format!("dfa_tests_{}::{}", export.spec.stem, query::TEST),
            process: None,
            patience: PATIENCE,
            signals: Signals::catch(),
        })
    }
}

impl Server {
    /// An answer for each query, in order, up to the first that the code does not come back from.
    pub(crate) fn run(&mut self, queries: &[Query]) -> Result<Vec<Answer>> {
        let mut answers = Vec::with_capacity(queries.len());
        let mut process = self.process.take().map_or_else(|| self.start(), Ok)?;
        process.send(queries);
        while answers.len() < queries.len() {
            let answer = process.receive(self.patience, &self.signals);
            let is_running = matches!(answer.outcome, Outcome::Ran(_));
            if matches!(answer.outcome, Outcome::Hung) {
                self.patience = PATIENCE_AGAIN;
            }
            answers.push(answer);
            if !is_running {
                return Ok(answers);
            }
        }
        self.process = Some(process);
        Ok(answers)
    }

    fn start(&self) -> Result<Process> {
        let failure =
            |cause: &str| Error::failure(format!("the code could not be run:\n{}", cause.trim()));
        let mut process = self.spawn().map_err(|error| failure(&error.to_string()))?;
        // An empty trace says that it is ready.
        match process.receive(PATIENCE_AT_START, &self.signals) {
            Answer {
                outcome: Outcome::Ran(_),
                ..
            } => Ok(process),

            // The first query is told of it.
            Answer {
                outcome: Outcome::Interrupted,
                ..
            } => {
                self.signals.put_back();
                Ok(process)
            }
            Answer { printed, .. } => Err(failure(&printed)),
        }
    }

    fn spawn(&self) -> io::Result<Process> {
        let (output, writer) = io::pipe()?;
        let mut command = self.launcher.command();
        // With more threads, the harness prints a warning once a test has run for a minute.
        command
            .args(["--nocapture", "--test-threads=1", &self.test])
            .env(query::KEY, KEY);
        command
            .stdin(Stdio::piped())
            .stdout(writer.try_clone()?)
            .stderr(writer);
        let mut child = command.spawn()?;
        let input = child.stdin.take().ok_or(io::ErrorKind::BrokenPipe)?;
        let (sender, events) = mpsc::channel();
        thread::spawn(move || listen(output, &sender));
        Ok(Process {
            child,
            input,
            events,
            arrived: Vec::new().into_iter(),
        })
    }
}

struct Process {
    child: Child,
    input: ChildStdin,
    events: Receiver<Vec<Event>>,
    /// Those that were received together, and are still to be read.
    arrived: std::vec::IntoIter<Event>,
}

enum Event {
    Printed(Vec<u8>),
    Answered(Trace),
}

impl Process {
    fn send(&mut self, queries: &[Query]) {
        let mut bytes = List::<Std, u8>::default();
        query::frame(&mut bytes, |out| {
            queries.len().encode(out);
            queries.iter().for_each(|query| query.encode(out));
        });
        // If the process has ended, its next answer says so.
        let _ = self.input.write_all(&bytes);
    }

    fn receive(&mut self, patience: Duration, signals: &Signals) -> Answer {
        let (mut printed, mut waited) = (Vec::new(), Duration::ZERO);
        let outcome = loop {
            if signals.take() {
                break Outcome::Interrupted;
            }
            if let Some(event) = self.arrived.next() {
                match event {
                    Event::Printed(bytes) => printed.extend(bytes),
                    Event::Answered(trace) => break Outcome::Ran(trace),
                }
                continue;
            }
            match self.events.recv_timeout(POLL) {
                Ok(events) => self.arrived = events.into_iter(),
                Err(RecvTimeoutError::Timeout) if waited < patience => waited += POLL,
                Err(RecvTimeoutError::Timeout) => break Outcome::Hung,
                Err(RecvTimeoutError::Disconnected) => {
                    let status = self.child.wait();
                    // Ctrl-C reaches the code's process too, and may reach it first.
                    thread::sleep(POLL / 5);
                    let status =
                        status.map_or_else(|error| error.to_string(), |status| status.to_string());
                    break if signals.take() {
                        Outcome::Interrupted
                    } else {
                        Outcome::Died(status)
                    };
                }
            }
        };
        let printed = String::from_utf8_lossy(&printed).into_owned();
        Answer { outcome, printed }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // It may have ended already.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// Splits the output into answers and what is printed between them, until it ends.
fn listen(mut output: PipeReader, sender: &Sender<Vec<Event>>) {
    let (finder, mut chunk) = (memmem::Finder::new(KEY), vec![0; 1 << 16]);
    let (mut buffer, mut room) = (Vec::new(), PRINTED);
    while let Ok(read @ 1..) = output.read(&mut chunk) {
        buffer.extend(&chunk[..read]);
        let (mut rest, mut events) = (&buffer[..], Vec::new());
        loop {
            let start = finder.find(rest).unwrap_or_else(|| {
                let may_start_key = |&start: &usize| KEY.as_bytes().starts_with(&rest[start..]);
                (rest.len().saturating_sub(KEY.len())..rest.len())
                    .find(may_start_key)
                    .unwrap_or(rest.len())
            });
            if let kept @ 1.. = start.min(room) {
                room -= kept;
                events.push(Event::Printed(rest[..kept].to_vec()));
            }
            rest = &rest[start..];
            let Some((mut frame, after)) = rest.get(KEY.len()..).and_then(query::split_frame)
            else {
                break;
            };
            events.extend(Trace::decode(&mut frame).map(Event::Answered));
            (rest, room) = (after, PRINTED);
        }
        buffer = rest.to_vec();
        if !events.is_empty() && sender.send(events).is_err() {
            return;
        }
    }
}
