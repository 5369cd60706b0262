//! The size of a piece of text in bytes, lines and columns.

/// What a column counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Unit {
    /// Bytes of UTF-8.
    Utf8,
    /// Code units of UTF-16, as in the Language Server Protocol.
    Utf16,
    /// Unicode scalar values.
    Char,
}

impl Unit {
    pub(super) fn width(self, c: char) -> u32 {
        match self {
            Unit::Utf8 => c.len_utf8() as u32,
            Unit::Utf16 => c.len_utf16() as u32,
            Unit::Char => 1,
        }
    }
}

/// A line ends at LF, CR or CRLF.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Extent {
    pub bytes: u32,
    pub breaks: u32,
    /// The length of the last line, in each [`Unit`].
    last_line: [u32; 3],
    /// A CRLF may be split between two pieces.
    starts_with_lf: bool,
    pub ends_with_cr: bool,
}

impl Extent {
    pub fn of(text: &str) -> Extent {
        let bytes = text.as_bytes();
        let mut breaks = memchr::memchr_iter(b'\n', bytes).count();
        breaks += memchr::memchr_iter(b'\r', bytes).filter(|&at| bytes.get(at + 1) != Some(&b'\n')).count();
        let line = &text[memchr::memrchr2(b'\n', b'\r', bytes).map_or(0, |at| at + 1)..];
        let mut last_line = [line.len() as u32; 3];
        if !line.is_ascii() {
            last_line[Unit::Char as usize] = line.chars().count() as u32;
            last_line[Unit::Utf16 as usize] = line.chars().map(|c| c.len_utf16() as u32).sum();
        }
        Extent {
            bytes: bytes.len() as u32,
            breaks: breaks as u32,
            last_line,
            starts_with_lf: text.starts_with('\n'),
            ends_with_cr: text.ends_with('\r'),
        }
    }

    #[inline]
    pub fn then(&self, next: &Extent) -> Extent {
        let carried = if next.breaks == 0 { self.last_line } else { [0; 3] };
        Extent {
            bytes: self.bytes + next.bytes,
            breaks: self.breaks + next.breaks - u32::from(self.ends_with_cr & next.starts_with_lf),
            last_line: std::array::from_fn(|unit| carried[unit] + next.last_line[unit]),
            starts_with_lf: if self.bytes == 0 { next.starts_with_lf } else { self.starts_with_lf },
            ends_with_cr: if next.bytes == 0 { self.ends_with_cr } else { next.ends_with_cr },
        }
    }

    #[inline]
    pub fn has_same_line_ends(&self, other: &Extent) -> bool {
        (self.breaks, self.starts_with_lf, self.ends_with_cr, self.bytes == 0)
            == (other.breaks, other.starts_with_lf, other.ends_with_cr, other.bytes == 0)
    }

    /// Updates a sum in which `new` has replaced `old`, with the same line ends.
    #[inline]
    pub fn resize(&mut self, old: &Extent, new: &Extent, is_on_last_line: bool) {
        self.bytes = self.bytes + new.bytes - old.bytes;
        if is_on_last_line {
            self.last_line =
                std::array::from_fn(|unit| self.last_line[unit] + new.last_line[unit] - old.last_line[unit]);
        }
    }

    /// The line and column of its end, from zero.
    pub fn end(&self, unit: Unit) -> (u32, u32) {
        (self.breaks, self.last_line[unit as usize])
    }
}
