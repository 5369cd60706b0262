//! A file as text, and what there is to say about its encoding.

use std::ops::Range;
use std::path::Path;

use reback::Language;

use super::encoding::{BYTE_ORDER_MARK, Encoding, Form, Hint, Label};
use super::{input, lines};
use crate::report::failure::Failure;
use crate::report::messages;

/// How the flags say to read files.
#[derive(Clone, Copy)]
pub struct Reader {
    pub label: Option<Label>,
    pub is_quiet: bool,
}

pub struct Source {
    pub name: String,
    pub text: String,
    pub form: Form,
}

impl Reader {
    /// Reads a text to parse. Bytes that are invalid in its encoding are no failure.
    pub fn text(self, path: &Path, language: &Language) -> Result<Source, Failure> {
        if language.requires_utf8() {
            // Any other encoding is an error, which `Source::forbidden` names.
            return Source::read(path, Hint::Fallback(self.encoding().unwrap_or(Encoding::UTF_8)));
        }
        let source = self.read(path, Hint::Certain)?;
        if let Some(damage) = source.damage() {
            self.note(&format!("{damage}; the bytes are kept as they are"));
        }
        Ok(source)
    }

    /// The text of a file that does not exist yet.
    pub fn new_file(self, path: &Path) -> Source {
        let mark = self.label.filter(|label| label.wants_mark).map(|_| BYTE_ORDER_MARK);
        let form = Form::new(self.encoding().unwrap_or(Encoding::UTF_8));
        Source { name: input::name_of(path), text: String::from_iter(mark), form }
    }

    /// Reads a grammar, an edit list or a case file. Such a file is often UTF-8 when the text beside
    /// it is not, so `--encoding` is only its fallback.
    pub fn instructions(self, path: &Path) -> Result<Source, Failure> {
        let source = self.read(path, Hint::Fallback)?;
        source.damage().map_or(Ok(source), |damage| Err(Failure::bad_input(damage)))
    }

    fn read(self, path: &Path, hint: fn(Encoding) -> Hint) -> Result<Source, Failure> {
        let source =
            Source::read(path, self.encoding().map_or(Hint::Fallback(Encoding::WINDOWS_1252), hint))?;
        if let Some(guess) = self.guess(&source) {
            self.note(&guess);
        }
        Ok(source)
    }

    /// A note for the user, if the encoding of `source` is only a guess.
    pub fn guess(self, source: &Source) -> Option<String> {
        (self.encoding().is_none() && source.form.encoding() == Encoding::WINDOWS_1252).then(|| {
            let place = source.place(source.first_invalid_as_utf8());
            format!("{place}: not UTF-8, so read as windows-1252; --encoding names another")
        })
    }

    fn encoding(self) -> Option<Encoding> {
        self.label.map(|label| label.encoding)
    }

    fn note(self, message: &str) {
        if !self.is_quiet {
            messages::tell_note(message);
        }
    }
}

impl Source {
    fn read(path: &Path, hint: Hint) -> Result<Source, Failure> {
        let (text, form) = Form::decode(input::read_bytes(path)?, hint);
        Ok(Source { name: input::name_of(path), text, form })
    }

    /// The text without a byte-order mark.
    pub fn unmarked(&self) -> &str {
        self.text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(&self.text)
    }

    /// The length of the text's byte-order mark, or 0.
    pub fn mark_len(&self) -> usize {
        self.text.len() - self.unmarked().len()
    }

    /// Replaces `range` by `text`. Characters that `text` repeats from `range` keep their bytes.
    pub fn rewrite(&mut self, range: Range<usize>, text: &str) {
        let odd = self.form.odd_bytes_in(&range).relocated(&self.text[range.clone()], text);
        self.form.follow(range.clone(), text.len());
        self.form.attach(&odd, range.start);
        self.text.replace_range(range, text);
    }

    /// The bytes to save. It fails if the encoding lacks a character: falling back on another encoding
    /// would change bytes that no edit touched.
    pub fn encoded(&self) -> Result<Vec<u8>, Failure> {
        self.form.encode(&self.text).map_err(|lacking| {
            Failure::bad_input(format_args!(
                "{}: {} cannot hold `{}` (U+{:04X}), so nothing is written; convert the file to UTF-8 first",
                self.place(lacking.offset),
                self.form.encoding(),
                lacking.character,
                u32::from(lacking.character)
            ))
        })
    }

    /// If `language` requires UTF-8, the first place where the file is not plain UTF-8, with a message.
    pub fn forbidden(&self, language: &Language) -> Option<(Range<usize>, String)> {
        if !language.requires_utf8() {
            return None;
        }
        let name = language.name();
        let encoding = self.form.encoding();
        let end = self.text.len();
        let other = |range| (range, format!("the file is {encoding}, but {name} requires UTF-8"));
        let not_utf8 = match encoding {
            _ if encoding == Encoding::UTF_8 => self.form.first_invalid().map(|(range, bytes)| {
                (range, format!("{} is not UTF-8, which {name} requires", in_hex(bytes)))
            }),
            Encoding::Wide(_) => Some(other(0..0)),
            _ => self.first_beyond_ascii().map(other),
        };
        let ctrl_z = || (end..end, format!("the file ends in Ctrl-Z, which {name} does not allow"));
        not_utf8.or_else(|| self.form.ends_in_ctrl_z().then(ctrl_z))
    }

    /// A message about the first bytes that are invalid in the file's encoding.
    pub fn damage(&self) -> Option<String> {
        let encoding = self.form.encoding();
        let invalid = self.form.first_invalid().map(|(range, bytes)| {
            format!("{}: {} is not valid {encoding}", self.place(range.start), in_hex(bytes))
        });
        let cut = || format!("{}: the file ends within a {encoding} character", self.place(self.text.len()));
        invalid.or_else(|| self.form.is_cut_short().then(cut))
    }

    fn first_beyond_ascii(&self) -> Option<Range<usize>> {
        let (start, character) = self.text.char_indices().find(|(_, character)| !character.is_ascii())?;
        Some(start..start + character.len_utf8())
    }

    /// The offset in the text of the first byte that kept the file from being read as UTF-8. The
    /// file's encoding must have one byte for each character.
    fn first_invalid_as_utf8(&self) -> usize {
        let bytes = self.form.encode(&self.text).unwrap_or_default();
        let valid = bytes.utf8_chunks().next().map_or(0, |chunk| chunk.valid().len());
        self.text.chars().take(valid).map(char::len_utf8).sum()
    }

    fn place(&self, offset: usize) -> String {
        format!("{}:{}", self.name, lines::number_at(&self.text, offset))
    }
}

fn in_hex(bytes: &[u8]) -> String {
    let start = if bytes.len() == 1 { "the byte" } else { "the sequence" };
    bytes.iter().fold(start.to_owned(), |text, byte| format!("{text} 0x{byte:02X}"))
}
