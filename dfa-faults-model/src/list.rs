//! A vector and a string on a [`Heap`], with the traits that generic code needs of them.

use core::fmt::{self, Display, Write};
use core::ops::{Deref, DerefMut};

use crate::heap::Heap;

/// A `Vec<T>`.
pub struct List<H: Heap, T>(pub H::Vec<T>);

impl<H: Heap, T> List<H, T> {
    /// Adds an item at the end.
    pub fn push(&mut self, item: T) {
        H::push(&mut self.0, item);
    }

    /// These parts, one after another.
    pub fn concat(parts: &[&[T]]) -> Self
    where
        T: Copy,
    {
        parts.iter().copied().flatten().copied().collect()
    }
}

impl<H: Heap, T> Default for List<H, T> {
    fn default() -> Self {
        Self(Default::default())
    }
}

impl<H: Heap, T: Clone> Clone for List<H, T> {
    fn clone(&self) -> Self {
        self.iter().cloned().collect()
    }
}

impl<H: Heap, T> Deref for List<H, T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<H: Heap, T> DerefMut for List<H, T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}

impl<H: Heap, T> FromIterator<T> for List<H, T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self(items.into_iter().collect())
    }
}

impl<H: Heap, T> Extend<T> for List<H, T> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, items: I) {
        self.0.extend(items);
    }
}

impl<H: Heap, T> IntoIterator for List<H, T> {
    type Item = T;
    type IntoIter = <H::Vec<T> as IntoIterator>::IntoIter;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

/// A `String`.
pub struct Text<H: Heap>(pub H::String);

impl<H: Heap> Text<H> {
    /// What `value` prints.
    pub fn of(value: impl Display) -> Self {
        let mut text = H::String::default();
        // Only a broken `Debug` of the user's can fail, and what it wrote is still worth having.
        let _ = write!(text, "{value}");
        Self(text)
    }
}

impl<H: Heap> Clone for Text<H> {
    fn clone(&self) -> Self {
        Self::of(self)
    }
}

impl<H: Heap> Deref for Text<H> {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

impl<H: Heap> Display for Text<H> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self)
    }
}
