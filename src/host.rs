//! The few things that the tests need of `std`, besides collections.
//!
//! This crate cannot link `std`, for the same reason as the model. A test executable always has it,
//! so the derive implements [`Host`] there.

use dfa_faults_model::Heap;

/// Unwinding, the environment, and standard input and output.
pub trait Host: Heap {
    /// Calls `code`, and returns its message if it panics. A panic is printed unless `is_quiet`.
    fn catch(code: &mut dyn FnMut(), is_quiet: bool) -> Option<Self::String>;
    /// The value of an environment variable.
    fn variable(name: &str) -> Option<Self::String>;
    /// Fills `bytes` from standard input, and says whether it could.
    fn receive(bytes: &mut [u8]) -> bool;
    /// Writes `bytes` to standard output at once, and says whether it could.
    fn send(bytes: &[u8]) -> bool;
}

/// Makes the heap `$name` the [`Host`] of a crate that calls the standard library `$std`.
#[doc(hidden)]
#[macro_export]
macro_rules! __host {
    ($name:ident, $std:ident) => {
        impl $crate::__private::Host for $name {
            fn catch(
                __code: &mut dyn $std::ops::FnMut(),
                __is_quiet: $std::primitive::bool,
            ) -> $std::option::Option<Self::String> {
                $std::thread_local!(static __QUIET: $std::cell::Cell<$std::primitive::bool> = const { $std::cell::Cell::new(false) });
                static __HOOK: $std::sync::Once = $std::sync::Once::new();
                if __is_quiet {
                    __HOOK.call_once(|| {
                        let __hook = $std::panic::take_hook();
                        $std::panic::set_hook($std::boxed::Box::new(move |__panic| {
                            if !__QUIET.get() {
                                __hook(__panic);
                            }
                        }));
                    });
                }
                __QUIET.set(__is_quiet);
                let __result = $std::panic::catch_unwind($std::panic::AssertUnwindSafe(__code));
                __QUIET.set(false);
                let __panic = __result.err()?;
                let __literal = __panic.downcast_ref::<&$std::primitive::str>().copied();
                let __formatted = __panic.downcast_ref().map(Self::String::as_str);
                let __message = __literal.or(__formatted).unwrap_or("no message");
                $std::option::Option::Some($std::convert::From::from(__message))
            }

            fn variable(__name: &$std::primitive::str) -> $std::option::Option<Self::String> {
                $std::env::var(__name).ok()
            }

            fn receive(__bytes: &mut [$std::primitive::u8]) -> $std::primitive::bool {
                $std::io::Read::read_exact(&mut $std::io::stdin(), __bytes).is_ok()
            }

            fn send(__bytes: &[$std::primitive::u8]) -> $std::primitive::bool {
                let mut __out = $std::io::stdout().lock();
                $std::io::Write::write_all(&mut __out, __bytes).is_ok()
                    && $std::io::Write::flush(&mut __out).is_ok()
            }
        }
    };
}
