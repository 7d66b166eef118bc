//! Tests the circuit breaker of the crate `failsafe`, which hides both its state and its counter.
//!
//! After three failures in a row it lets no call through. After a pause it lets one through, which
//! decides whether it closes again. Time is an input, so that the tests need not wait.

use std::time::Duration;

use dfa_faults::Dfa;
use failsafe::backoff::{self, Constant};
use failsafe::failure_policy::{ConsecutiveFailures, consecutive_failures};
use failsafe::{CircuitBreaker, Error, StateMachine, clock};

const THRESHOLD: u32 = 3;
const PAUSE: Duration = Duration::from_secs(3600);

/// What can happen to a service.
pub enum Event {
    /// A call that would succeed.
    Succeed,
    /// A call that would fail.
    Fail,
    /// More time passes than the pause lasts.
    Wait,
}

/// The states that the crate documents. A call that is not let through is refused.
#[derive(Dfa)]
#[dfa(input = Event, feed = Service::handle, new = Service::default(), observe = steps)]
#[dfa(vars(failures = 0..THRESHOLD), on(Wait => stay))]
pub enum Circuit {
    /// Calls go through.
    #[dfa(initial, on(Succeed => { failures = 0; stay }))]
    #[dfa(on(Fail if failures < THRESHOLD - 1 => { failures += 1; stay }, Fail => Open))]
    Closed,
    /// No call goes through.
    #[dfa(on(Succeed | Fail => refuse, Wait => HalfOpen))]
    Open,
    /// The next call decides.
    #[dfa(on(Succeed => { failures = 0; Closed }, Fail => Open))]
    HalfOpen,
}

/// A breaker, and how far its clock is ahead of the real one.
pub struct Service {
    breaker: StateMachine<ConsecutiveFailures<Constant>, ()>,
    waited: Duration,
}

impl Default for Service {
    fn default() -> Self {
        let policy = consecutive_failures(THRESHOLD, backoff::constant(PAUSE));
        Self {
            breaker: StateMachine::new(policy, ()),
            waited: Duration::ZERO,
        }
    }
}

impl Service {
    /// Returns `None` if the breaker does not let the call through.
    pub fn handle(&mut self, event: Event) -> Option<()> {
        let result = match event {
            Event::Succeed => Ok(()),
            Event::Fail => Err(()),
            Event::Wait => {
                self.waited += 2 * PAUSE;
                return Some(());
            }
        };
        clock::freeze(|clock| {
            clock.advance(self.waited);
            (!matches!(self.breaker.call(|| result), Err(Error::Rejected))).then_some(())
        })
    }
}
