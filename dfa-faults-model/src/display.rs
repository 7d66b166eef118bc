//! Text that is written only when it is shown, and so needs no allocator.

use core::fmt::{Display, Formatter, Result};

/// Shows what `write` writes. It stands in for `core::fmt::from_fn`, which needs Rust 1.93.
pub fn from_fn<F: Fn(&mut Formatter) -> Result>(write: F) -> impl Display {
    struct FromFn<F>(F);

    impl<F: Fn(&mut Formatter) -> Result> Display for FromFn<F> {
        fn fmt(&self, f: &mut Formatter) -> Result {
            (self.0)(f)
        }
    }

    FromFn(write)
}
