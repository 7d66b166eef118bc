//! Compares two values that the derive could only compare by their spelling.

#![allow(missing_docs)]

/// Two values, and whether the derive took them to be equal. That stands unless they have `==`.
pub struct Equal<'a, A, B>(pub &'a A, pub &'a B, pub bool);

impl<A: PartialEq<B>, B> Equal<'_, A, B> {
    pub fn is_equal(&self) -> bool {
        self.0 == self.1
    }
}

pub trait AssumedEqual {
    fn is_equal(&self) -> bool;
}

impl<A, B> AssumedEqual for Equal<'_, A, B> {
    fn is_equal(&self) -> bool {
        self.2
    }
}
