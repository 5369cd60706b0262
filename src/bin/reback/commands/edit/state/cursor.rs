//! The cursor and the selection, and what the tree has there.

use std::ops::Range;

use reback::{Node, Selection};

use super::app::{App, Mode};
use crate::commands::edit::text::indent::before_separator;

impl App {
    pub fn selection(&self) -> Range<usize> {
        self.cursor.min(self.anchor)..self.cursor.max(self.anchor)
    }

    pub fn select(&mut self, range: Range<usize>) {
        let text = self.text();
        // An element may end within a grapheme, and structural edits need its exact range.
        let fit = |offset: usize| match self.mode {
            Mode::Typing => text.snapped(offset),
            Mode::Structure => offset.clamp(text.start(), text.end()),
        };
        [self.cursor, self.anchor] = [range.start, range.end].map(fit);
        self.goal_column = None;
        self.has_just_typed = false;
    }

    pub fn place_cursor(&mut self, offset: usize) {
        self.select(offset..offset);
    }

    pub fn start_typing(&mut self, offset: usize) {
        self.mode = Mode::Typing;
        self.place_cursor(offset);
    }

    pub fn select_element(&mut self, range: Range<usize>) {
        self.select(self.element_at(range).byte_range());
    }

    pub fn element(&self) -> Selection<'_> {
        self.element_at(self.selection())
    }

    pub fn element_at(&self, range: Range<usize>) -> Selection<'_> {
        let text = self.text();
        // A cursor before white space means the token that it follows, and not the next one.
        let is_after =
            range.is_empty() && !text.after(range.end, 4).starts_with(|c: char| !c.is_whitespace());
        let passed = text.token_before(range.start).filter(|_| is_after);
        let passed = passed.map(|token| before_separator(token).unwrap_or(token));
        let is_on_line = |token: &Range<usize>| token.end > text.line_start(range.start);
        text.0.select(passed.map(Node::byte_range).filter(is_on_line).unwrap_or(range))
    }

    pub fn has_hole_selected(&self) -> bool {
        let selection = self.selection();
        self.text()
            .token_at(selection.start)
            .is_some_and(|token| token.is_hole() && token.byte_range() == selection)
    }

    pub fn is_following(&self) -> bool {
        self.editor.document().cursor().is_some()
    }

    /// The white space around the cursor, or around the rest of the token that it is in.
    pub fn gap(&self) -> Range<usize> {
        let text = self.text();
        let around =
            text.token_at(self.cursor).map(Node::byte_range).filter(|token| token.start < self.cursor);
        let end = around.map_or(self.cursor, |token| token.end);
        text.skip_back(self.cursor, char::is_whitespace)..text.skip(end, char::is_whitespace)
    }

    /// The gap around the cursor, while parsing follows the cursor. A problem in it means only that
    /// the text before it is unfinished.
    pub fn open_gap(&self) -> Option<Range<usize>> {
        self.is_following().then(|| self.gap())
    }
}
