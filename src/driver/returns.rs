//! What the user's code may return, and the compile errors for what it may not.

#![allow(missing_docs)]

use core::any::type_name;
use core::marker::PhantomData;

#[diagnostic::on_unimplemented(
    message = "the `run` driver returns `{Self}`, which is no verdict",
    label = "return `bool`, an `Option` or a `Result`"
)]
pub trait Verdict {
    fn is_accepted(&self) -> bool;
}

impl Verdict for bool {
    fn is_accepted(&self) -> bool {
        *self
    }
}

impl<T> Verdict for Option<T> {
    fn is_accepted(&self) -> bool {
        self.is_some()
    }
}

impl<T, E> Verdict for Result<T, E> {
    fn is_accepted(&self) -> bool {
        self.is_ok()
    }
}

#[diagnostic::on_unimplemented(
    message = "the `step` driver returns `{Self}`, which is not the next `{S}`",
    label = "return `{S}` or `({S}, Output)`, alone or in an `Option` or a `Result`",
    note = "for code that takes `&mut self`, use `feed`"
)]
pub trait Stepped<S> {
    type Output;

    /// The next state and the output, unless this is an error.
    fn split(self) -> Option<(S, Self::Output)>;
}

/// The type of a state, for when the enum is not that type.
pub fn type_of<S>(_: &S) -> PhantomData<S> {
    PhantomData
}

pub fn split_as<S, R: Stepped<S>>(_: PhantomData<S>, returned: R) -> Option<(S, R::Output)> {
    returned.split()
}

macro_rules! stepped {
    ($(<$($param:ident),*> $ty:ty => $output:ty, |$it:ident| $split:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($param),*> Stepped<S> for $ty {
            type Output = $output;

            fn split(self) -> Option<(S, $output)> {
                let $it = self;
                $split
            }
        }
    )*};
}

stepped! {
    <S> S => (), |state| Some((state, ()));
    <S> Option<S> => (), |state| Some((state?, ()));
    <S, E> Result<S, E> => (), |state| Some((state.ok()?, ()));
    <S, O> (S, O) => O, |pair| Some(pair);
    <S, O> Option<(S, O)> => O, |pair| pair;
    <S, O, E> Result<(S, O), E> => O, |pair| pair.ok();
}

#[diagnostic::on_unimplemented(
    message = "the machine has `reject` or `refuse`, but its driver returns `{Self}`, which cannot signal an error",
    label = "return an `Option` or a `Result`, with a closure if need be",
    note = "code that ignores an input has the target `stay`"
)]
pub trait Fallible {}
#[diagnostic::do_not_recommend]
impl<T> Fallible for Option<T> {}
#[diagnostic::do_not_recommend]
impl<T, E> Fallible for Result<T, E> {}

pub fn can_fail(_: &impl Fallible) {}

#[diagnostic::on_unimplemented(
    message = "the machine has outputs, but its `step` driver returns `{Self}`, which holds none",
    label = "return `(State, Output)` in place of the state"
)]
pub trait WithOutput {}
#[diagnostic::do_not_recommend]
impl<S, O> WithOutput for (S, O) {}
#[diagnostic::do_not_recommend]
impl<S, O> WithOutput for Option<(S, O)> {}
#[diagnostic::do_not_recommend]
impl<S, O, E> WithOutput for Result<(S, O), E> {}

pub fn has_output(_: &impl WithOutput) {}

#[diagnostic::on_unimplemented(
    message = "nothing says how to find the `{E}` in a `{Self}`",
    label = "add `state = |system| ...`",
    note = "`observe = states` needs `state`; to tell accepting states from the rest, `accepts = |system| ...` will also do"
)]
pub trait Itself<E> {
    fn itself(&self) -> &E;
}

impl<E> Itself<E> for E {
    fn itself(&self) -> &E {
        self
    }
}

/// Finds the enum `E` in a system that is nothing else, by method lookup like [`Fed`].
pub struct Within<'a, S, E>(pub &'a S, pub PhantomData<E>);

impl<'a, E> Within<'a, E, E> {
    pub fn variant(&self) -> Option<&'a E> {
        Some(self.0)
    }
}

pub trait WithinHidden<'a, E> {
    fn variant(&self) -> Option<&'a E> {
        None
    }
}

impl<'a, S, E> WithinHidden<'a, E> for Within<'a, S, E> {}

/// Unwraps what a `feed` driver returned. Any type can be an output, so method lookup singles out
/// the wrappers: it finds the methods for `Result` first, then [`FedOption`], then [`FedAnything`].
///
/// Each method returns `None` for an error, and else the output if there is one. `can_fail` says
/// whether the machine has errors.
pub struct Fed<R>(PhantomData<R>);

pub fn fed<R>(_: &R) -> Fed<R> {
    Fed(PhantomData)
}

impl<T, E> Fed<Result<T, E>> {
    /// For patterns that spell out `Ok` or `Err`. Unless one spells out `Err`, that is an error.
    pub fn whole(self, result: Result<T, E>, err_fails: bool) -> Option<Option<Result<T, E>>> {
        (result.is_ok() || !err_fails).then_some(Some(result))
    }

    /// For patterns that spell out `Some` or `None`.
    pub fn keeping_option(self, result: Result<T, E>, can_fail: bool) -> Option<Option<T>> {
        self.inner(result, can_fail)
    }

    pub fn inner(self, result: Result<T, E>, _: bool) -> Option<Option<T>> {
        result.ok().map(Some)
    }
}

pub trait FedOption<T>: Sized {
    fn keeping_option(self, option: Option<T>, can_fail: bool) -> Option<Option<Option<T>>> {
        (option.is_some() || !can_fail).then_some(Some(option))
    }

    fn inner(self, option: Option<T>, can_fail: bool) -> Option<Option<T>> {
        let none_fails = can_fail || type_name::<T>() == type_name::<()>();
        (option.is_some() || !none_fails).then_some(option)
    }
}

impl<T> FedOption<T> for Fed<Option<T>> {}

pub trait FedAnything<R> {
    fn whole(&self, output: R, _: bool) -> Option<Option<R>> {
        Some(Some(output))
    }

    fn keeping_option(&self, output: R, _: bool) -> Option<Option<R>> {
        Some(Some(output))
    }

    fn inner(&self, output: R, _: bool) -> Option<Option<R>> {
        Some(Some(output))
    }
}

impl<R> FedAnything<R> for Fed<R> {}
