//! Finds the encoding of a file.

use super::{BYTE_ORDER_MARK, Encoding, Wide};

/// How many code units are looked at to recognise UTF-16 or UTF-32 that has no byte-order mark.
const SAMPLE: usize = 4096;

/// How to choose the encoding of a file without a byte-order mark.
#[derive(Clone, Copy)]
pub enum Hint {
    /// It is in this encoding.
    Certain(Encoding),
    /// It is in this encoding unless it is valid UTF-8, or unmistakably UTF-16 or UTF-32.
    Fallback(Encoding),
}

/// Returns the encoding, and how many bytes at the start are a byte-order mark that the text leaves out.
pub(super) fn detect(bytes: &[u8], hint: Hint) -> (Encoding, usize) {
    let is_marked = |wide: &Wide| wide.units(bytes).next() == Some(BYTE_ORDER_MARK.into());
    if let Some(wide) = Wide::ALL.into_iter().find(is_marked) {
        return (Encoding::Wide(wide), wide.width);
    }
    let encoding = match hint {
        _ if bytes.starts_with(b"\xef\xbb\xbf") => Encoding::UTF_8,
        Hint::Certain(encoding) => encoding,
        Hint::Fallback(fallback) => match Wide::ALL.into_iter().find(|&wide| is_unmistakably(wide, bytes)) {
            Some(wide) => Encoding::Wide(wide),
            None if str::from_utf8(bytes).is_ok() => Encoding::UTF_8,
            None => fallback,
        },
    };
    (encoding, 0)
}

/// Whether `bytes` look like ASCII in UTF-16 or UTF-32, where every character has zero bytes. Other
/// text has zero bytes only within its strings: not at its very start, and not throughout.
fn is_unmistakably(wide: Wide, bytes: &[u8]) -> bool {
    let is_ascii = |unit: &u32| matches!(unit, 0x09..=0x0d | 0x20..=0x7e);
    let units: Vec<u32> = wide.units(bytes).take(SAMPLE).collect();
    let ascii = units.iter().copied().filter(is_ascii).count();
    let least_percent = if units.first().is_some_and(is_ascii) { 10 } else { 90 };
    ascii >= 2
        && 100 * ascii >= least_percent * units.len()
        && units.iter().all(|unit| (1..=char::MAX.into()).contains(unit))
}
