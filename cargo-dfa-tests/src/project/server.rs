//! Runs words on the user's code, in its test executable.
//!
//! The model's [`query`] module has the protocol. Code that ends the process or hangs costs its
//! word and a restart.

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
use super::workspace::Workspace;
use crate::error::{Error, Result};

pub(crate) type Query = query::Query<Std>;
pub(crate) type Trace = dfa_faults_model::Trace<Std>;

/// Code that takes this long for one word is taken to hang.
pub(crate) const PATIENCE: Duration = Duration::from_secs(10);

/// The executable may take longer to start, since cargo may have to come first.
const PATIENCE_AT_START: Duration = Duration::from_secs(120);

/// How many bytes are kept of what the code prints on one word.
const PRINTED: usize = 2_000;

/// No program prints this by accident.
const KEY: &str = "\u{1}\u{1b}dfa-faults answer 7f3a9c51e2d84b06\u{2}";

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
}

pub(crate) struct Server {
    launcher: Launcher,
    test: String,
    process: Option<Process>,
}

impl Workspace<'_> {
    /// The server of a machine that was built in this mode.
    pub(crate) fn server(&self, export: &Export, mode: Mode) -> Result<Server> {
        Ok(Server {
            launcher: self.launcher(export, mode)?,
            test: format!("dfa_tests_{}::{}", export.spec.stem, query::TEST),
            process: None,
        })
    }
}

impl Server {
    /// An answer for each query, in order.
    pub(crate) fn run(&mut self, queries: &[Query]) -> Result<Vec<Answer>> {
        let mut answers = Vec::with_capacity(queries.len());
        while answers.len() < queries.len() {
            let mut process = self.process.take().map_or_else(|| self.start(), Ok)?;
            process.send(&queries[answers.len()..]);
            let is_running = loop {
                let answer = process.receive(PATIENCE);
                let is_running = matches!(answer.outcome, Outcome::Ran(_));
                answers.push(answer);
                if !is_running || answers.len() == queries.len() {
                    break is_running;
                }
            };
            self.process = is_running.then_some(process);
        }
        Ok(answers)
    }

    fn start(&self) -> Result<Process> {
        let failure =
            |cause: &str| Error::failure(format!("the code could not be run:\n{}", cause.trim()));
        let mut process = self.spawn().map_err(|error| failure(&error.to_string()))?;
        // An empty trace says that it is ready.
        match process.receive(PATIENCE_AT_START) {
            Answer {
                outcome: Outcome::Ran(_),
                ..
            } => Ok(process),
            Answer { printed, .. } => Err(failure(&printed)),
        }
    }

    fn spawn(&self) -> io::Result<Process> {
        let (output, writer) = io::pipe()?;
        let mut command = self.launcher.command();
        command
            .args(["--nocapture", &self.test])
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
        })
    }
}

struct Process {
    child: Child,
    input: ChildStdin,
    events: Receiver<Event>,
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

    fn receive(&mut self, patience: Duration) -> Answer {
        let mut printed = Vec::new();
        let outcome = loop {
            match self.events.recv_timeout(patience) {
                Ok(Event::Printed(bytes)) => printed.extend(bytes),
                Ok(Event::Answered(trace)) => break Outcome::Ran(trace),
                Err(RecvTimeoutError::Timeout) => break Outcome::Hung,
                Err(RecvTimeoutError::Disconnected) => {
                    let status = self.child.wait();
                    break Outcome::Died(
                        status.map_or_else(|error| error.to_string(), |status| status.to_string()),
                    );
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
fn listen(mut output: PipeReader, events: &Sender<Event>) {
    let (finder, mut chunk) = (memmem::Finder::new(KEY), vec![0; 1 << 16]);
    let (mut buffer, mut room) = (Vec::new(), PRINTED);
    while let Ok(read @ 1..) = output.read(&mut chunk) {
        buffer.extend(&chunk[..read]);
        let mut rest = &buffer[..];
        loop {
            let start = finder.find(rest).unwrap_or_else(|| {
                let may_start_key = |&start: &usize| KEY.as_bytes().starts_with(&rest[start..]);
                (rest.len().saturating_sub(KEY.len())..rest.len())
                    .find(may_start_key)
                    .unwrap_or(rest.len())
            });
            if let kept @ 1.. = start.min(room) {
                room -= kept;
                let _ = events.send(Event::Printed(rest[..kept].to_vec()));
            }
            rest = &rest[start..];
            let Some((mut frame, after)) = rest.get(KEY.len()..).and_then(query::split_frame)
            else {
                break;
            };
            let _ = Trace::decode(&mut frame).map(|trace| events.send(Event::Answered(trace)));
            (rest, room) = (after, PRINTED);
        }
        buffer = rest.to_vec();
    }
}
