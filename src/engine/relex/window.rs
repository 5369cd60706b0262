//! A copy of the edited text around an edit. The store holds the text in pieces, and the lexer needs one.

use std::ops::Range;

use crate::store::Offset;

/// One edit of a transaction. Its offsets are those of the text before any edit of the transaction.
#[derive(Clone, Copy)]
pub struct Edit<'a> {
    pub start: Offset,
    pub end: Offset,
    pub text: &'a str,
}

/// A stretch of the edited text. A `usize` counts bytes from its start.
#[derive(Default)]
pub struct Window {
    start: Offset,
    text: String,
    /// Where the text of each edit stands, for the edits that the window has reached.
    inserted: Vec<Range<usize>>,
    reaches_end: bool,
}

/// Reads the store's text as it will be after the edits.
pub struct EditedText<'a, P> {
    pieces: P,
    /// What is left of the current piece, and the offset of that in the store.
    piece: &'a str,
    at: Offset,
    /// The edits that have not been reached.
    edits: &'a [Edit<'a>],
    /// What to add to an offset of an edit to get one of the store, which holds the earlier edits already.
    growth: i64,
    is_finished: bool,
}

impl Edit<'_> {
    /// By how many bytes it lengthens the text.
    pub fn growth(&self) -> i64 {
        self.text.len() as i64 - i64::from(self.end - self.start)
    }
}

impl Window {
    pub fn clear(&mut self, start: Offset) {
        self.start = start;
        self.text.clear();
        self.inserted.clear();
        self.reaches_end = false;
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn starts_text(&self) -> bool {
        self.start == Offset::ZERO
    }

    pub fn offset_of(&self, place: usize) -> Offset {
        self.start + place as u32
    }

    /// The window's text up to `end`, if it reaches so far.
    pub fn text_before(&self, end: Offset) -> Option<&str> {
        self.text.get(..(end - self.start) as usize)
    }

    /// Whether a lexer that has read up to `place` saw what it would have seen in the whole text.
    #[inline]
    pub fn holds(&self, place: usize) -> bool {
        place <= self.text.len() || self.reaches_end
    }

    /// Where the text of an edit stands. Edits are numbered from the first in the window.
    pub fn inserted(&self, edit: usize) -> &Range<usize> {
        &self.inserted[edit]
    }

    #[inline]
    pub fn has_edit_begun(&self, edit: usize, place: usize) -> bool {
        self.inserted.get(edit).is_some_and(|text| text.start < place)
    }

    #[inline]
    pub fn has_edit_ended(&self, edit: usize, place: usize) -> bool {
        self.inserted.get(edit).is_some_and(|text| text.end <= place)
    }

    pub fn retained_bytes(&self) -> usize {
        self.text.capacity()
    }
}

impl<'a, P: Iterator<Item = &'a str>> EditedText<'a, P> {
    /// `pieces` are the store's text from `start` on.
    pub fn new(pieces: P, start: Offset, edits: &'a [Edit<'a>], growth: i64) -> Self {
        debug_assert!(edits.first().is_some_and(|edit| edit.start.shifted(growth) >= start));
        EditedText { pieces, piece: "", at: start, edits, growth, is_finished: false }
    }

    /// The edits that have not been copied yet.
    pub fn edits(&self) -> &'a [Edit<'a>] {
        self.edits
    }

    pub fn copy_past_first_edit(&mut self, margin: usize, window: &mut Window) {
        self.copy_until(self.edits[0].end.shifted(self.growth) + margin as u32, window);
    }

    /// The lexer starts its last token again each time, so the window doubles.
    pub fn copy_more(&mut self, window: &mut Window) {
        self.copy_until(self.at + window.text.len().min(1 << 30) as u32 + 1, window);
    }

    /// Copies the store's text up to `until`, with each edit that starts by then.
    fn copy_until(&mut self, until: Offset, window: &mut Window) {
        while let [edit, later @ ..] = self.edits
            && edit.start.shifted(self.growth) <= until
        {
            self.read_until(edit.start.shifted(self.growth), |text| window.text.push_str(text));
            window.inserted.push(window.text.len()..window.text.len() + edit.text.len());
            window.text.push_str(edit.text);
            self.read_until(edit.end.shifted(self.growth), |_| {});
            self.edits = later;
        }
        self.read_until(until, |text| window.text.push_str(text));
        window.reaches_end = self.is_finished;
    }

    /// If `until` is inside a character, this reads on to the end of it.
    fn read_until(&mut self, until: Offset, mut take: impl FnMut(&str)) {
        while self.at < until && !self.is_finished {
            if self.piece.is_empty() {
                let next = self.pieces.next();
                self.is_finished = next.is_none();
                self.piece = next.unwrap_or("");
            }
            let (read, rest) = self.piece.split_at(self.piece.ceil_char_boundary((until - self.at) as usize));
            take(read);
            self.piece = rest;
            self.at += read.len() as u32;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Edit, EditedText, Offset, Window};

    #[test]
    fn a_window_grows_by_whole_characters_and_whole_edits() {
        let edit = |start, end, text| Edit { start: Offset(start), end: Offset(end), text };
        let edits = [edit(1, 2, "XY"), edit(7, 8, "")];
        let mut text = EditedText::new(["ab", "éc", "defgh"].into_iter(), Offset::ZERO, &edits, 0);
        let mut window = Window::default();

        text.copy_past_first_edit(1, &mut window);
        assert_eq!(window.text(), "aXYé");
        assert!(window.holds(5) && !window.holds(6));

        text.copy_more(&mut window);
        text.copy_more(&mut window);
        assert_eq!(window.text(), "aXYécdegh");
        assert_eq!([window.inserted(0), window.inserted(1)], [&(1..3), &(8..8)]);
        assert!(window.holds(100), "nothing lies beyond the end of the text");
    }
}
