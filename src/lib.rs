//! Tests that are guaranteed to fail if any single transition of a state machine is wrong, and to
//! say which.
//!
//! The attributes on an enum are the specification, and your own code is what gets tested:
//!
//! ```
//! use dfa_faults::Dfa;
//!
//! enum Event { Open, Close, Lock, Unlock }
//!
//! #[derive(Dfa)]
//! #[dfa(input = Event, step = Door::next, on(_ => reject))]
//! enum Door {
//!     #[dfa(initial, accept, on(Open => Opened, Lock => Locked))]
//!     Closed,
//!     #[dfa(on(Close => Closed))]
//!     Opened,
//!     #[dfa(on(Unlock => Closed))]
//!     Locked,
//! }
//!
//! impl Door {
//!     fn next(self, event: Event) -> Option<Self> {
//!         match (self, event) {
//!             (Self::Closed, Event::Open) => Some(Self::Opened),
//!             (Self::Closed, Event::Lock) => Some(Self::Locked),
//!             (Self::Opened, Event::Close) | (Self::Locked, Event::Unlock) => Some(Self::Closed),
//!             _ => None,
//!         }
//!     }
//! }
//! # assert!(Door::Locked.next(Event::Open).is_none());
//! ```
//!
//! `cargo dfa-tests`, from the package `cargo-dfa-tests`, then writes `tests/dfa/door.rs`, and
//! `cargo test` runs it. A wrong `match` arm fails like this:
//!
//! ```text
//! wrong transition: Locked --Unlock--> expected Closed, got Opened
//!   rule: src/lib.rs:12
//!   shortest word: Lock Unlock
//! ```
//!
//! [`Dfa`] lists the attributes. Outside `cfg(test)` the derive adds no code, and this crate needs
//! neither `std` nor an allocator.

#![no_std]

mod check;
mod diagnosis;
mod driver;
mod entry;
mod host;
mod long_runs;
mod serve;

/// # Keys
///
/// | On the enum | Meaning |
/// |---|---|
/// | `input = Type` | The type of the inputs: an enum, `u8`, `char`, or any type with samples |
/// | `inputs(Name, Name = expr, Name = [expr, ...])` | Inputs that no rule names, and samples of those with data |
/// | `vars(name = low..=high, flag = false)` | Counters and flags that the machine remembers |
/// | `on(pattern => target, ...)` | Rules for every state, tried after the state's own |
/// | `regex = "..."`, `from = "path"` | A regular expression, or a grammar or state diagram in a file, in place of rules. These work on a struct too |
/// | `rule = "..."`, `depth = n` | The rule of a grammar to test, and how deeply if it is recursive |
/// | `diagram = "title"`, `output = Type` | Which diagram of a file, and the type of its outputs |
/// | `step = f` | Driver: `f(State, Input)` returns the next state, perhaps with an output or in an `Option` or `Result` |
/// | `feed = f` | Driver: `f(&mut System, Input)` returns `()`, a `Result` or an output |
/// | `run = f` | Driver: `f(&[Input])`, or `f(&str)` for `char`, returns `bool`, an `Option` or a `Result` |
/// | `new = expr` | The state or system at the start |
/// | `accepts = g` | `g(&System) -> bool` |
/// | `state = h` | `h(&System)` returns the enum or a reference to it |
/// | `observe = ...` | What a test looks at: `verdict`, `steps` or `states` |
/// | `faults = [...]` | Any of `transition`, `missing`, `initial`, `accepting` and `output`, or `all` |
/// | `extra_states = k` | Detect every wrong implementation with up to `k` states more |
/// | `algorithm = ...` | `search`, `paper`, `paths`, `roman` or `exact` |
/// | `max_len = n` | The most inputs in a word |
/// | `keep = ["Open Tick*17"]` | Words to test beside the suite |
/// | `long_runs = n` | How often one more test goes round each loop, looking for a panic |
/// | `group_above = n` | With more words than this, several share a test |
/// | `name = "..."` | Tells two enums of one name apart |
/// | `crate = path` | Where this crate is, if it is reached through another |
///
/// | On a variant | Meaning |
/// |---|---|
/// | `initial` | Runs start here |
/// | `accept`, `accept if guard` | A word that ends here is accepted |
/// | `is = pattern` | The state of another type that this variant stands for |
/// | `check = f` | `f(&System)` must be true in this state |
/// | `on(pattern => target / output, ...)` | This state's rules; the output is optional |
///
/// Rules read like a `match`, and must cover every state and input. A target is a variant, `stay`
/// (ignore the input), `reject` (an error that ends the run), `refuse` (an error that keeps the
/// state), `panic`, or `unspecified` (no test goes there). The code signals an error with `None` or
/// `Err`. With variables, a rule may be `Fail if retries < 3 => { retries += 1; Waiting }`.
///
/// # Examples
///
/// A machine inside a struct, with outputs and refusals:
///
/// ```
/// use dfa_faults::Dfa;
///
/// enum Action { Coin(u32), Push }
///
/// #[derive(Dfa, Default)]
/// #[dfa(input = Action, inputs(Coin = [Action::Coin(1), Action::Coin(50)]))]
/// #[dfa(feed = Turnstile::act, new = Turnstile::default(), state = |t| &t.arm)]
/// #[dfa(observe = states, on(_ => refuse))]
/// enum Arm {
///     #[default]
///     #[dfa(initial, on(Coin => Free / "thanks"))]
///     Locked,
///     #[dfa(on(Push => Locked / "goodbye"))]
///     Free,
/// }
///
/// #[derive(Default)]
/// struct Turnstile { arm: Arm, takings: u32 }
///
/// impl Turnstile {
///     fn act(&mut self, action: Action) -> Result<&'static str, ()> {
///         match (&self.arm, action) {
///             (Arm::Locked, Action::Coin(value)) => {
///                 (self.arm, self.takings) = (Arm::Free, self.takings + value);
///                 Ok("thanks")
///             }
///             (Arm::Free, Action::Push) => {
///                 self.arm = Arm::Locked;
///                 Ok("goodbye")
///             }
///             _ => Err(()),
///         }
///     }
/// }
/// # assert_eq!(Turnstile::default().act(Action::Coin(1)), Ok("thanks"));
/// ```
///
/// A black box, for which the enum is only a specification:
///
/// ```
/// use dfa_faults::Dfa;
///
/// fn is_identifier(text: &str) -> bool {
///     text.starts_with(|c: char| c.is_ascii_lowercase())
///         && text.chars().all(|c| c.is_ascii_lowercase() || c.is_ascii_digit())
/// }
///
/// #[derive(Dfa)]
/// #[dfa(input = char, run = is_identifier, extra_states = 1, on(_ => reject))]
/// enum Identifier {
///     #[dfa(initial, on('a'..='z' => Rest))]
///     Start,
///     #[dfa(accept, on('a'..='z' | '0'..='9' => stay))]
///     Rest,
/// }
/// # assert!(is_identifier("x1"));
/// ```
pub use dfa_faults_macro::Dfa;

/// What the derive's expansion calls. It may change in any release.
#[doc(hidden)]
pub mod __private {
    pub use dfa_faults_model::record::{Embedded, embed, embed_places};
    pub use dfa_faults_model::{Spec, heap};

    pub use crate::__host as host;
    pub use crate::check::Code;
    pub use crate::driver::{calls::*, equal::*, loops::*, outputs::*, returns::*};
    pub use crate::entry::{Subject, test};
    pub use crate::host::Host;
    pub use crate::serve::serve;
}
