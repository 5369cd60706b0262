//! What a file holds besides its text: the encoding, a byte-order mark, invalid bytes and an end mark.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Encoding;
use super::detect::{Hint, detect};
use super::odd::{OddBytes, Oddity};

/// DOS marks the end of a text file with this byte.
const CTRL_Z: u8 = 0x1a;

/// How a text was saved. [`Form::encode`] gives the bytes that [`Form::decode`] took, and after
/// edits that it [follows](Form::follow), those that the edits did not touch.
#[derive(Clone)]
pub struct Form {
    encoding: Encoding,
    /// The byte-order mark of UTF-16 or UTF-32.
    mark: Vec<u8>,
    /// In the order of the text.
    oddities: Vec<Oddity>,
    /// How many Ctrl-Z characters follow the text.
    end_marks: usize,
    /// The last bytes of the file, if they are too few for a code unit.
    remainder: Vec<u8>,
}

/// A character that the encoding lacks.
pub struct Unencodable {
    pub offset: usize,
    pub character: char,
}

impl Form {
    /// The form of a file that does not exist yet.
    pub fn new(encoding: Encoding) -> Form {
        Form::decode(Vec::new(), Hint::Certain(encoding)).1
    }

    pub fn decode(mut bytes: Vec<u8>, hint: Hint) -> (String, Form) {
        let (encoding, mark_length) = detect(&bytes, hint);
        let remainder = bytes.split_off(bytes.len() - bytes.len() % encoding.width());
        let mark = bytes[..mark_length].to_vec();
        let mut form = Form { encoding, mark, oddities: Vec::new(), end_marks: 0, remainder };
        let mut text = match encoding == Encoding::UTF_8 {
            true => String::from_utf8(bytes).unwrap_or_else(|error| form.decode_each(error.as_bytes())),
            false => form.decode_each(&bytes[mark_length..]),
        };
        form.end_marks = text.bytes().rev().take_while(|&byte| byte == CTRL_Z).count();
        text.truncate(text.len() - form.end_marks);
        (text, form)
    }

    pub fn encode(&self, text: &str) -> Result<Vec<u8>, Unencodable> {
        let mut bytes = self.mark.clone();
        let mut done = 0;
        for oddity in &self.oddities {
            self.encode_plainly(text, done..oddity.start, &mut bytes)?;
            bytes.extend_from_slice(oddity.bytes());
            done = oddity.range().end;
        }
        self.encode_plainly(text, done..text.len(), &mut bytes)?;
        for _ in 0..self.end_marks {
            self.encoding.encode(CTRL_Z.into(), &mut bytes);
        }
        bytes.extend_from_slice(&self.remainder);
        Ok(bytes)
    }

    /// Takes note that `range` of the text was replaced by `inserted` bytes.
    pub fn follow(&mut self, range: Range<usize>, inserted: usize) {
        let touched = self.touched_by(&range);
        self.oddities.drain(touched.clone());
        for later in &mut self.oddities[touched.start..] {
            later.start = later.start - range.len() + inserted;
        }
    }

    /// Whether `range` of the text stands for any odd bytes.
    pub fn is_odd_in(&self, range: &Range<usize>) -> bool {
        !self.touched_by(range).is_empty()
    }

    /// The odd bytes that `range` of the text stands for, to [attach](Form::attach) where that text goes.
    pub fn odd_bytes_in(&self, range: &Range<usize>) -> OddBytes {
        // In Big5 a pair of bytes may be two characters, and a range may hold only one of them.
        let is_whole = |oddity: &&Oddity| range.start <= oddity.start && oddity.range().end <= range.end;
        let whole = self.oddities[self.touched_by(range)].iter().filter(is_whole);
        OddBytes(whole.map(|oddity| oddity.moved_to(oddity.start - range.start)).collect())
    }

    /// Makes the text that was just inserted at `start` stand for `odd`.
    pub fn attach(&mut self, odd: &OddBytes, start: usize) {
        let index = self.oddities.partition_point(|oddity| oddity.start < start);
        self.oddities.splice(index..index, odd.0.iter().map(|oddity| oddity.moved_to(start + oddity.start)));
    }

    pub fn encoding(&self) -> Encoding {
        self.encoding
    }

    /// The first bytes that are invalid in the encoding, with the range of their stand-in in the text.
    pub fn first_invalid(&self) -> Option<(Range<usize>, &[u8])> {
        self.oddities.iter().find(|oddity| oddity.is_invalid).map(|oddity| (oddity.range(), oddity.bytes()))
    }

    pub fn ends_in_ctrl_z(&self) -> bool {
        self.end_marks > 0
    }

    /// Whether the file ends within a code unit. DOS adds its Ctrl-Z as one byte to any file.
    pub fn is_cut_short(&self) -> bool {
        self.remainder.iter().any(|&byte| byte != CTRL_Z)
    }

    fn touched_by(&self, range: &Range<usize>) -> Range<usize> {
        let first = self.oddities.partition_point(|oddity| oddity.range().end <= range.start);
        first..first + self.oddities[first..].partition_point(|oddity| oddity.start < range.end)
    }

    fn decode_each(&mut self, mut rest: &[u8]) -> String {
        let encoding = self.encoding;
        // In UTF-8 the stand-in is one byte too, so that offsets stay those of the file.
        let stand_in = if encoding == Encoding::UTF_8 { '?' } else { char::REPLACEMENT_CHARACTER };
        // Encoding a Chinese character searches a table, so the answer for each character is cached.
        let mut comes_back = FxHashMap::default();
        let mut text = String::with_capacity(rest.len());
        while !rest.is_empty() {
            let start = text.len();
            let length = encoding.decode_first(rest, &mut text);
            let bytes = rest.split_off(..length.unwrap_or(encoding.width())).expect("whole code units");
            let decoded = &text[start..];
            if length.is_none() {
                text.push(stand_in);
            } else if decoded.is_ascii()
                || *comes_back.entry(bytes).or_insert_with(|| is_spelled(encoding, decoded, bytes))
            {
                continue;
            }
            self.oddities.push(Oddity::new(start..text.len(), bytes, length.is_none()));
        }
        text
    }

    fn encode_plainly(
        &self,
        text: &str,
        range: Range<usize>,
        bytes: &mut Vec<u8>,
    ) -> Result<(), Unencodable> {
        if self.encoding == Encoding::UTF_8 {
            bytes.extend_from_slice(text[range].as_bytes());
            return Ok(());
        }
        text[range.clone()].char_indices().try_for_each(|(at, character)| {
            self.encoding.encode(character, bytes).ok_or(Unencodable { offset: range.start + at, character })
        })
    }
}

fn is_spelled(encoding: Encoding, text: &str, bytes: &[u8]) -> bool {
    let mut encoded = Vec::new();
    text.chars().all(|character| encoding.encode(character, &mut encoded).is_some()) && encoded == bytes
}
