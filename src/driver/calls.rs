//! The helpers through which the derive calls the user's code, so that closures need no types.

use super::returns::Verdict;

/// The inputs that these values stand for.
pub fn collect<I, C: FromIterator<I>>(values: &[u32], input: impl Fn(u32) -> I) -> C {
    values.iter().map(|&value| input(value)).collect()
}

/// The byte that a value stands for.
pub fn byte(value: u32) -> u8 {
    value as u8
}

/// The char that a value stands for.
pub fn char(value: u32) -> char {
    char::from_u32(value).unwrap_or(char::REPLACEMENT_CHARACTER)
}

/// Calls `new`.
pub fn call_new<S>(new: impl FnOnce() -> S) -> S {
    new()
}

// The compiler quotes the bound that a driver does not meet, so each has advice on its line.

/// Calls `step`.
pub fn call_step<S, I, R>(
    state: S,
    input: I,
    step: impl FnOnce(S, I) -> R, // Adapt references with a closure; for `&mut self`, use `feed`.
) -> R {
    step(state, input)
}

/// Calls `feed`.
pub fn call_feed<'a, S, I, R>(
    system: &'a mut S,
    input: I,
    feed: impl FnOnce(&'a mut S, I) -> R, // Without `new = ...`, the system is the enum itself.
) -> R {
    feed(system, input)
}

/// Calls `run`.
pub fn call_run<'a, W: ?Sized, R: Verdict>(
    word: &'a W,
    run: impl FnOnce(&'a W) -> R, // A word is a slice, or a `&str` of chars; adapt with a closure.
) -> bool {
    run(word).is_accepted()
}

/// Calls `accepts` or `state`.
pub fn call_look<'a, S, R>(system: &'a S, look: impl FnOnce(&'a S) -> R) -> R {
    look(system)
}
