//! Turns the bytes of a file into text, and the text back into the same bytes.

mod detect;
mod form;
mod history;
mod label;
mod odd;
mod wide;

use std::borrow::Cow;
use std::fmt;

use oem_cp::code_table::{DECODING_TABLE_CP_MAP, ENCODING_TABLE_CP_MAP};
use oem_cp::code_table_type::TableType;

pub use self::detect::Hint;
pub use self::form::{Form, Unencodable};
pub use self::history::{FormHistory, Replaced, Revisions};
pub use self::label::Label;
pub use self::odd::OddBytes;
use self::wide::Wide;

pub const BYTE_ORDER_MARK: char = '\u{feff}';

/// The most bytes that a character takes in any of the encodings.
const LONGEST: usize = 4;

#[derive(Clone, Copy, PartialEq)]
pub enum Encoding {
    /// UTF-8, or a code page of the WHATWG Encoding Standard.
    Web(&'static encoding_rs::Encoding),
    /// A DOS code page, by its number.
    Dos(u16),
    Wide(Wide),
}

impl Encoding {
    pub const UTF_8: Encoding = Encoding::Web(encoding_rs::UTF_8);
    pub const WINDOWS_1252: Encoding = Encoding::Web(encoding_rs::WINDOWS_1252);

    /// The bytes in a code unit.
    fn width(self) -> usize {
        if let Encoding::Wide(wide) = self { wide.width } else { 1 }
    }

    /// Adds the first character of `bytes` to `text`, and gives the number of its bytes. Big5 has
    /// characters that are two in Unicode.
    fn decode_first(self, bytes: &[u8], text: &mut String) -> Option<usize> {
        let (character, length) = match self {
            Encoding::Wide(wide) => wide.decode_first(bytes)?,
            _ if bytes[0].is_ascii() => (char::from(bytes[0]), 1),
            Encoding::Dos(page) => match DECODING_TABLE_CP_MAP.get(&page)? {
                TableType::Complete(table) => (table[usize::from(bytes[0] - 0x80)], 1),
                TableType::Incomplete(table) => (table[usize::from(bytes[0] - 0x80)]?, 1),
            },
            Encoding::Web(web) => {
                let (decoded, length) = (1..=bytes.len().min(LONGEST))
                    .find_map(|length| Some((decode_strictly(web, &bytes[..length])?, length)))?;
                text.push_str(&decoded);
                return Some(length);
            }
        };
        text.push(character);
        Some(length)
    }

    /// Adds the bytes of `character` to `bytes`, if the encoding has it.
    fn encode(self, character: char, bytes: &mut Vec<u8>) -> Option<()> {
        match self {
            Encoding::Wide(wide) => wide.encode(character, bytes),
            _ if character.is_ascii() => bytes.push(character as u8),
            Encoding::Dos(page) => bytes.push(*ENCODING_TABLE_CP_MAP.get(&page)?.get(&character)?),
            Encoding::Web(web) => {
                let mut buffer = [0; LONGEST];
                let text = &*character.encode_utf8(&mut buffer);
                let (encoded, ..) = web.encode(text);
                // The encoder may substitute silently: in Shift_JIS, `¥` becomes `\`.
                decode_strictly(web, &encoded).filter(|decoded| decoded == text)?;
                bytes.extend_from_slice(&encoded);
            }
        }
        Some(())
    }
}

fn decode_strictly<'b>(web: &'static encoding_rs::Encoding, bytes: &'b [u8]) -> Option<Cow<'b, str>> {
    web.decode_without_bom_handling_and_without_replacement(bytes)
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Encoding::Web(web) => f.write_str(web.name()),
            Encoding::Dos(page) => write!(f, "cp{page}"),
            Encoding::Wide(wide) => wide.fmt(f),
        }
    }
}
