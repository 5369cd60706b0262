//! The two ways to name a place in a text: by tokens and by bytes.
//!
//! Each has a type of its own, so that one cannot be used for the other. A distance between two places
//! is a plain `u32`.

use std::ops::{Add, AddAssign, Sub};

macro_rules! coordinate {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(pub u32);

        impl $name {
            pub const ZERO: $name = $name(0);
            /// Beyond the end of any text.
            pub const MAX: $name = $name(u32::MAX);

            #[inline(always)]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl Add<u32> for $name {
            type Output = $name;

            #[inline(always)]
            fn add(self, distance: u32) -> $name {
                $name(self.0 + distance)
            }
        }

        impl AddAssign<u32> for $name {
            #[inline(always)]
            fn add_assign(&mut self, distance: u32) {
                self.0 += distance;
            }
        }

        impl Sub<u32> for $name {
            type Output = $name;

            #[inline(always)]
            fn sub(self, distance: u32) -> $name {
                $name(self.0 - distance)
            }
        }

        impl Sub for $name {
            type Output = u32;

            #[inline(always)]
            fn sub(self, earlier: $name) -> u32 {
                self.0 - earlier.0
            }
        }
    };
}

coordinate! {
    /// The place of a token: how many tokens come before it.
    Ordinal
}

coordinate! {
    /// The place of a byte: how many bytes come before it.
    Offset
}

impl Ordinal {
    /// Goes back by `distance` tokens, but not before the first.
    #[inline(always)]
    pub fn back(self, distance: u32) -> Ordinal {
        Ordinal(self.0.saturating_sub(distance))
    }

    /// How far this is past `other`, or zero if it is not.
    #[inline(always)]
    pub fn past(self, other: Ordinal) -> u32 {
        self.0.saturating_sub(other.0)
    }
}

impl Offset {
    /// `index` must be at most the length of a text, which fits in 32 bits.
    #[inline(always)]
    pub fn new(index: usize) -> Offset {
        debug_assert!(u32::try_from(index).is_ok(), "an offset of {index} is beyond any text");
        Offset(index as u32)
    }

    /// Where this byte is once the text before it has grown by `growth` bytes, or shrunk.
    pub fn shifted(self, growth: i64) -> Offset {
        let shifted = i64::from(self.0) + growth;
        debug_assert!(shifted >= 0, "an edit removed more than came before {self:?}");
        Offset(shifted as u32)
    }
}
