//! What a test can learn of an output of any type.
//!
//! Each question has an inherent method for the types that can answer it, and a trait with a method
//! of the same name for the rest. Method lookup tries the inherent one first.

#![allow(missing_docs)]

use core::any::type_name;
use core::fmt::Debug;

/// The output of one step.
pub struct Emitted<'a> {
    /// For each pattern of the machine, whether it matches.
    pub matches: &'a [bool],
    /// Whether it is a `Some` where `None` means silence.
    pub is_loud: bool,
    pub shown: Shown<'a>,
}

/// Tells whether a value is a `Some`, alone or in an `Ok`.
pub struct Loud<'a, T>(pub &'a T);

impl<T: MaybeSilent> Loud<'_, T> {
    pub fn is_loud(&self) -> bool {
        !self.0.is_silent()
    }
}

/// A type that has a value for no output.
pub trait MaybeSilent {
    fn is_silent(&self) -> bool;
}

impl<T> MaybeSilent for Option<T> {
    fn is_silent(&self) -> bool {
        self.is_none()
    }
}

impl<T> MaybeSilent for &Option<T> {
    fn is_silent(&self) -> bool {
        self.is_none()
    }
}

impl<T, E> MaybeSilent for Result<Option<T>, E> {
    fn is_silent(&self) -> bool {
        matches!(self, Ok(None))
    }
}

pub trait NeverLoud {
    fn is_loud(&self) -> bool {
        false
    }
}

impl<T> NeverLoud for Loud<'_, T> {}

/// An output, as far as it can be printed.
#[derive(Clone, Copy)]
pub struct Shown<'a> {
    pub(crate) debug: Option<&'a dyn Debug>,
    pub(crate) type_name: &'static str,
}

/// Uses `Debug` where there is one.
pub struct Show<'a, T>(pub &'a T);

impl<'a, T: Debug> Show<'a, T> {
    pub fn shown(self) -> Shown<'a> {
        Shown {
            debug: Some(self.0),
            type_name: type_name::<T>(),
        }
    }
}

pub trait ShownOpaquely {
    fn shown(self) -> Shown<'static>;
}

impl<T> ShownOpaquely for Show<'_, T> {
    fn shown(self) -> Shown<'static> {
        Shown {
            debug: None,
            type_name: type_name::<T>(),
        }
    }
}
