//! Odd bytes: those of a file that encoding its text would not give back.
//!
//! They are of two sorts. An invalid byte stands in the text as `?` or U+FFFD. And a few encodings spell
//! a character in two ways: Shift_JIS reads both 81 E0 and 87 90 as `≒`, but writes only the first.

use std::ops::Range;

use super::LONGEST;

/// The odd bytes of one character. It is kept small, since a binary file has one for most of its bytes.
#[derive(Clone)]
pub(super) struct Oddity {
    /// Where the character is in the text.
    pub start: usize,
    pub is_invalid: bool,
    text_length: u8,
    bytes: [u8; LONGEST],
    byte_count: u8,
}

/// The odd bytes of a piece of text, in order, with offsets from the start of that piece.
#[derive(Clone, Default)]
pub struct OddBytes(pub(super) Vec<Oddity>);

impl Oddity {
    pub fn new(range: Range<usize>, original: &[u8], is_invalid: bool) -> Oddity {
        let mut bytes = [0; LONGEST];
        bytes[..original.len()].copy_from_slice(original);
        let text_length = range.len() as u8;
        Oddity { start: range.start, is_invalid, text_length, bytes, byte_count: original.len() as u8 }
    }

    pub fn moved_to(&self, start: usize) -> Oddity {
        Oddity { start, ..*self }
    }

    pub fn range(&self) -> Range<usize> {
        self.start..self.start + usize::from(self.text_length)
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes[..self.byte_count.into()]
    }
}

impl OddBytes {
    /// Carries the odd bytes of `old` over to `new`, which is that text with other indentation, line
    /// ends or brackets. If the second `?` of `old` stood for the byte FF, so does the second of `new`.
    pub fn relocated(&self, old: &str, new: &str) -> OddBytes {
        let mut old_at = 0;
        let mut new_at = 0;
        let relocate = |oddity: &Oddity| {
            let character = &old[oddity.range()];
            let earlier = old[old_at..oddity.start].matches(character).count();
            let start = new_at + new[new_at..].match_indices(character).nth(earlier)?.0;
            old_at = oddity.range().end;
            new_at = start + character.len();
            Some(oddity.moved_to(start))
        };
        OddBytes(self.0.iter().map_while(relocate).collect())
    }
}
