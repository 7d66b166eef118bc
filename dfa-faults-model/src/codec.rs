//! The bytes in which the derive, the test executable and the command pass values to each other.
//!
//! A number takes seven bits a byte, lowest first. A list or a text starts with its length, and a
//! variant with its position. Nothing in this form is stored, so it may change in any release.

use crate::heap::Heap;
use crate::index::{Input, Output, State};
use crate::list::{List, Text};
use crate::options::{Algorithm, FaultKind, FaultKinds, Observe};

/// Receives bytes.
pub type Sink<'a> = &'a mut dyn FnMut(&[u8]);

/// A value that can be written as bytes, and read again.
pub trait Codec: Sized {
    /// Writes it.
    fn encode(&self, out: Sink);

    /// Reads it from the start of `bytes`, and leaves the rest there. `None` if they are malformed.
    fn decode(bytes: &mut &[u8]) -> Option<Self>;
}

impl Codec for u64 {
    fn encode(&self, out: Sink) {
        let mut rest = *self;
        while rest >= 0x80 {
            out(&[rest as u8 | 0x80]);
            rest >>= 7;
        }
        out(&[rest as u8]);
    }

    fn decode(bytes: &mut &[u8]) -> Option<Self> {
        let (mut value, mut shift) = (0, 0);
        while let [byte, rest @ ..] = *bytes {
            *bytes = rest;
            value |= u64::from(byte & 0x7f).checked_shl(shift)?;
            if *byte < 0x80 {
                return Some(value);
            }
            shift += 7;
        }
        None
    }
}

macro_rules! as_number {
    ($($ty:ty: |$value:ident| $to:expr, |$number:ident| $from:expr;)*) => {$(
        impl Codec for $ty {
            fn encode(&self, out: Sink) {
                let $value = *self;
                u64::encode(&$to, out);
            }

            fn decode(bytes: &mut &[u8]) -> Option<Self> {
                let $number = u64::decode(bytes)?;
                $from
            }
        }
    )*};
}

as_number! {
    bool: |flag| flag.into(), |n| Some(n != 0);
    u32: |value| value.into(), |n| n.try_into().ok();
    usize: |value| (value as u64), |n| n.try_into().ok();
    i64: |value| (value as u64), |n| Some(n as i64);
    State: |state| (state.index() as u64), |n| Some(State::new(n as usize));
    Input: |input| (input.index() as u64), |n| Some(Input::new(n as usize));
    Output: |output| (output.index() as u64), |n| Some(Output::new(n as usize));
    Observe: |observe| (observe as u64), |n| Observe::ALL.get(n as usize).copied();
    Algorithm: |algorithm| (algorithm as u64), |n| Algorithm::ALL.get(n as usize).copied();
    FaultKinds: |kinds| kinds.iter().map(|kind| 1 << kind as u64).sum(),
        |n| Some(FaultKind::ALL.iter().copied().filter(|&kind| n >> kind as u64 & 1 == 1).collect());
}

impl<T: Codec> Codec for Option<T> {
    fn encode(&self, out: Sink) {
        self.is_some().encode(out);
        if let Some(value) = self {
            value.encode(out);
        }
    }

    fn decode(bytes: &mut &[u8]) -> Option<Self> {
        match bool::decode(bytes)? {
            true => T::decode(bytes).map(Some),
            false => Some(None),
        }
    }
}

impl<A: Codec, B: Codec> Codec for (A, B) {
    fn encode(&self, out: Sink) {
        self.0.encode(out);
        self.1.encode(out);
    }

    fn decode(bytes: &mut &[u8]) -> Option<Self> {
        Some((A::decode(bytes)?, B::decode(bytes)?))
    }
}

impl<H: Heap, T: Codec> Codec for List<H, T> {
    fn encode(&self, out: Sink) {
        self.len().encode(out);
        for item in self.iter() {
            item.encode(out);
        }
    }

    fn decode(bytes: &mut &[u8]) -> Option<Self> {
        let mut list = Self::default();
        for _ in 0..usize::decode(bytes)? {
            list.push(T::decode(bytes)?);
        }
        Some(list)
    }
}

impl<H: Heap> Codec for Text<H> {
    fn encode(&self, out: Sink) {
        self.len().encode(out);
        out(self.as_bytes());
    }

    fn decode(bytes: &mut &[u8]) -> Option<Self> {
        let length = usize::decode(bytes)?;
        let (text, rest) = bytes.split_at_checked(length)?;
        *bytes = rest;
        core::str::from_utf8(text).ok().map(Self::of)
    }
}

/// Declares a struct or an enum, and its [`Codec`]. The fields of a variant are given names.
macro_rules! encoded {
    (
        $(#[$meta:meta])*
        pub struct $name:ident $(<$heap:ident>)? {
            $($(#[$field_meta:meta])* pub $field:ident: $ty:ty,)*
        }
    ) => {
        $(#[$meta])*
        pub struct $name $(<$heap: $crate::heap::Heap>)? {
            $($(#[$field_meta])* pub $field: $ty,)*
        }

        impl $(<$heap: $crate::heap::Heap>)? $crate::codec::Codec for $name $(<$heap>)? {
            fn encode(&self, out: $crate::codec::Sink) {
                $($crate::codec::Codec::encode(&self.$field, out);)*
            }

            fn decode(bytes: &mut &[u8]) -> Option<Self> {
                Some(Self { $($field: $crate::codec::Codec::decode(bytes)?,)* })
            }
        }
    };
    (
        $(#[$meta:meta])*
        pub enum $name:ident {
            $($(#[$variant_meta:meta])* $variant:ident $(($($field:ident: $ty:ty),*))?,)*
        }
    ) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum $name {
            $($(#[$variant_meta])* $variant $(($($ty),*))?,)*
        }

        const _: () = {
            enum Tag { $($variant,)* }

            impl $crate::codec::Codec for $name {
                fn encode(&self, out: $crate::codec::Sink) {
                    match self {
                        $(Self::$variant $(($($field),*))? => {
                            $crate::codec::Codec::encode(&(Tag::$variant as u64), out);
                            $($($crate::codec::Codec::encode($field, out);)*)?
                        })*
                    }
                }

                fn decode(bytes: &mut &[u8]) -> Option<Self> {
                    let tag = <u64 as $crate::codec::Codec>::decode(bytes)?;
                    $(if tag == Tag::$variant as u64 {
                        return Some(Self::$variant $(($(<$ty as $crate::codec::Codec>::decode(bytes)?),*))?);
                    })*
                    None
                }
            }
        };
    };
}
pub(crate) use encoded;
