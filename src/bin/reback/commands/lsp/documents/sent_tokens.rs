//! The semantic tokens that the client last got, from which the next delta is worked out.

use std::ops::Range;

use lsp_types::Position;

#[derive(Default)]
pub struct Sent {
    /// The `resultId` that they were sent with.
    pub id: Option<String>,
    pub tokens: Vec<Token>,
    /// The number of the file's last line at that time.
    pub last_line: u32,
    /// `None` if the file has not changed since.
    pub unchanged: Option<Unchanged>,
}

#[derive(Clone, Copy)]
pub struct Token {
    pub start: Position,
    pub length: u32,
    /// An index into the legend of token types.
    pub kind: u32,
}

/// How many bytes at the start and at the end of a file still have the tokens that were sent.
#[derive(Clone, Copy)]
pub struct Unchanged {
    pub head: usize,
    pub tail: usize,
}

impl Sent {
    /// Records that `range` has changed, in a text that is now `len` bytes long.
    pub fn note_change(&mut self, range: &Range<usize>, len: usize) {
        let Unchanged { head, tail } = self.unchanged.unwrap_or(Unchanged { head: len, tail: len });
        self.unchanged = Some(Unchanged { head: head.min(range.start), tail: tail.min(len - range.end) });
    }
}
