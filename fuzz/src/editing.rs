//! A text and edits of it, as a fuzzer's bytes spell them.

use arbitrary::{Arbitrary, Unstructured};
use reback::check::Dice;
use reback::check::campaign::Script;

use crate::Target;

const MOST_EDITS: usize = 8;

/// All before the text has a fixed size, so a mutation of the text leaves the edits alone, and a
/// seed is some bytes and a sentence.
#[derive(Arbitrary, Debug)]
pub struct Editing<'a> {
    pub language: u8,
    count: u8,
    edits: [Edit; MOST_EDITS],
    text: &'a str,
}

#[derive(Arbitrary, Debug)]
struct Edit {
    at: u16,
    deleted: u8,
    /// Picks between a word of the grammar and a part of the text, and the length of that.
    form: u8,
    which: u16,
}

impl Editing<'_> {
    /// The bytes of an input with `text` in the given language, and edits that `dice` choose.
    pub fn seed(language: u8, text: &str, dice: &mut Dice) -> Vec<u8> {
        let rolls = (1..Editing::size_hint(0).0).map(|_| dice.below(256) as u8);
        let bytes: Vec<u8> = [language].into_iter().chain(rolls).chain(text.bytes()).collect();
        let read = Editing::arbitrary_take_rest(Unstructured::new(&bytes));
        assert!(read.is_ok_and(|read| (read.language, read.text) == (language, text)), "a seed is misread");
        bytes
    }

    pub fn anywhere(&self, target: &Target) -> Script {
        let edits =
            self.edits().map(|edit| (self.offset(edit.at), edit.deleted(), self.inserted(edit, target)));
        Script { text: self.text.to_owned(), edits: edits.collect(), follow_cursor: false }
    }

    /// Most edits erase back from where the last one ended. Each then types its text key by key.
    pub fn at_cursor(&self, target: &Target) -> Script {
        let (mut cursor, mut edits) = (0, Vec::new());
        for edit in self.edits() {
            let end = if edits.is_empty() || edit.at % 4 == 0 { self.offset(edit.at / 4) } else { cursor };
            cursor = end.saturating_sub(edit.deleted());
            edits.push((cursor, end - cursor, String::new()));
            for key in self.inserted(edit, target).chars().take(MOST_EDITS) {
                edits.push((cursor, 0, key.to_string()));
                cursor += key.len_utf8();
            }
        }
        Script { text: self.text.to_owned(), edits, follow_cursor: true }
    }

    fn edits(&self) -> impl Iterator<Item = &Edit> {
        self.edits.iter().take(1 + usize::from(self.count) % MOST_EDITS)
    }

    fn offset(&self, number: u16) -> usize {
        self.text.floor_char_boundary(usize::from(number) % (self.text.len() + 1))
    }

    fn inserted(&self, edit: &Edit, target: &Target) -> String {
        let word = &target.words[usize::from(edit.which) % target.words.len()];
        let start = self.offset(edit.which);
        match edit.form % 4 {
            0 => String::new(),
            1 => word.clone(),
            2 => format!(" {word} "),
            _ => {
                self.text[start..self.text.floor_char_boundary(start + usize::from(edit.form / 4))].to_owned()
            }
        }
    }
}

impl Edit {
    /// Half of all edits only insert.
    fn deleted(&self) -> usize {
        usize::from(self.deleted).saturating_sub(128) / 4
    }
}
