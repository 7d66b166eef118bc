//! Collections, for a crate that cannot name them.
//!
//! Linking `std` or `alloc` here would force them on every crate that depends on `dfa-faults`. The
//! derive, the command and a test executable all have `std`, so each declares a [`Heap`].

use core::fmt::Write;
use core::hash::Hash;
use core::ops::{Deref, DerefMut};

/// The growable collections of `std`. [`heap!`](crate::heap!) implements it.
pub trait Heap: 'static {
    /// `Vec<T>`.
    type Vec<T>: Default
        + DerefMut<Target = [T]>
        + Extend<T>
        + FromIterator<T>
        + IntoIterator<Item = T>;
    /// `String`.
    type String: Default + Deref<Target = str> + Write;
    /// `HashSet<T>`. It cannot be iterated, so its order cannot change a result.
    type Set<T>: Default;

    /// `Vec::push`.
    fn push<T>(vec: &mut Self::Vec<T>, item: T);
    /// `HashSet::insert`.
    fn insert<T: Eq + Hash>(set: &mut Self::Set<T>, item: T) -> bool;
}

/// Declares a struct that is the [`Heap`] of a crate that calls the standard library `$std`.
#[macro_export]
macro_rules! heap {
    ($(#[$meta:meta])* $vis:vis struct $name:ident in $std:ident) => {
        $(#[$meta])*
        $vis struct $name;

        impl $crate::Heap for $name {
            type Vec<T> = $std::vec::Vec<T>;
            type String = $std::string::String;
            type Set<T> = $std::collections::HashSet<T>;

            fn push<T>(__vec: &mut Self::Vec<T>, __item: T) {
                __vec.push(__item);
            }

            fn insert<T: $std::cmp::Eq + $std::hash::Hash>(
                __set: &mut Self::Set<T>,
                __item: T,
            ) -> $std::primitive::bool {
                __set.insert(__item)
            }
        }
    };
}
