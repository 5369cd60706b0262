//! UTF-16 and UTF-32.

use std::fmt;

#[derive(Clone, Copy, PartialEq)]
pub struct Wide {
    /// The bytes in a code unit.
    pub(super) width: usize,
    is_big_endian: bool,
}

impl Wide {
    /// UTF-32 is first, since its little-endian byte-order mark starts with that of UTF-16.
    pub(super) const ALL: [Wide; 4] = [
        Wide { width: 4, is_big_endian: false },
        Wide { width: 4, is_big_endian: true },
        Wide { width: 2, is_big_endian: false },
        Wide { width: 2, is_big_endian: true },
    ];

    /// `label` is in lower case, without hyphens.
    pub(super) fn named(label: &str) -> Option<Wide> {
        let (bits, order) = label.strip_prefix("utf")?.split_at_checked(2)?;
        let width = match bits {
            "16" => 2,
            "32" => 4,
            _ => return None,
        };
        matches!(order, "" | "le" | "be").then_some(Wide { width, is_big_endian: order == "be" })
    }

    pub(super) fn units(self, bytes: &[u8]) -> impl Iterator<Item = u32> {
        let add = |unit: u32, &byte: &u8| unit << 8 | u32::from(byte);
        bytes.chunks_exact(self.width).map(move |unit| match self.is_big_endian {
            true => unit.iter().fold(0, add),
            false => unit.iter().rfold(0, add),
        })
    }

    /// The first character and the number of its bytes.
    pub(super) fn decode_first(self, bytes: &[u8]) -> Option<(char, usize)> {
        if self.width == 4 {
            return Some((char::from_u32(self.units(bytes).next()?)?, 4));
        }
        let character = char::decode_utf16(self.units(bytes).map(|unit| unit as u16)).next()?.ok()?;
        Some((character, 2 * character.len_utf16()))
    }

    pub(super) fn encode(self, character: char, bytes: &mut Vec<u8>) {
        let mut push = |unit: u32| match self.is_big_endian {
            true => bytes.extend_from_slice(&unit.to_be_bytes()[4 - self.width..]),
            false => bytes.extend_from_slice(&unit.to_le_bytes()[..self.width]),
        };
        match self.width {
            4 => push(character.into()),
            _ => character.encode_utf16(&mut [0; 2]).iter().for_each(|&unit| push(unit.into())),
        }
    }
}

impl fmt::Display for Wide {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "UTF-{}{}", 8 * self.width, if self.is_big_endian { "BE" } else { "LE" })
    }
}
