//! A job that may fail three times, and is given up the fourth time.
//!
//! The specification counts with a variable of its own. The tests never read `Job::retries`.

use dfa_faults::Dfa;

/// What can happen to a job.
pub enum Event {
    /// An attempt fails.
    Fail,
    /// An attempt succeeds.
    Pass,
    /// The pause after a failure is over.
    Wake,
    /// An operator starts it afresh.
    Restart,
}

/// Where a job stands.
#[derive(Clone, Copy, Default, Dfa)]
#[dfa(input = Event, feed = Job::handle, new = Job::default(), state = |job| &job.phase)]
#[dfa(observe = states, vars(retries = 0..=3), on(_ => refuse))]
pub enum Phase {
    /// An attempt is under way.
    #[default]
    #[dfa(initial, on(Fail if retries < 3 => { retries += 1; Waiting }))]
    #[dfa(on(Fail => Dead, Pass => Done))]
    Running,
    /// It pauses after a failure.
    #[dfa(on(Wake => Running, Restart => { retries = 0; Running }))]
    Waiting,
    /// It has failed too often.
    Dead,
    /// It has succeeded.
    Done,
}

/// A job, and how often it has been retried.
#[derive(Default)]
pub struct Job {
    phase: Phase,
    retries: i32,
}

impl Job {
    /// Moves the job on, or gives the event back if it does not fit.
    pub fn handle(&mut self, event: Event) -> Result<(), Event> {
        self.phase = match (self.phase, event) {
            (Phase::Running, Event::Fail) if self.retries < 3 => {
                self.retries += 1;
                Phase::Waiting
            }
            (Phase::Running, Event::Fail) => Phase::Dead,
            (Phase::Running, Event::Pass) => Phase::Done,
            (Phase::Waiting, Event::Wake) => Phase::Running,
            (Phase::Waiting, Event::Restart) => {
                self.retries = 0;
                Phase::Running
            }
            (_, event) => return Err(event),
        };
        Ok(())
    }
}
