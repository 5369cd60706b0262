//! What the mouse does: it places the cursor, selects and scrolls.

use std::ops::Range;
use std::time::Duration;

use super::navigation::Step;
use crate::assist::spacing::is_word;
use crate::commands::edit::state::app::{App, Click, Mode};

/// A second click at the same place within this time makes a double click.
const DOUBLE_CLICK: Duration = Duration::from_millis(400);

impl App {
    /// With `extends`, the selection keeps its anchor. A double click selects a word, or in structure
    /// mode the parent of what is selected.
    pub fn click(&mut self, Click { offset, time }: Click, extends: bool) {
        let is_double = |last: Click| last.offset == offset && time - last.time < DOUBLE_CLICK;
        let is_double = self.last_click.is_some_and(is_double);
        let selection = self.selection();
        let from = match self.mode {
            _ if !extends => offset,
            Mode::Typing => self.anchor,
            // An element stays selected, on whichever side of it the click is.
            Mode::Structure if offset < selection.start => selection.end,
            Mode::Structure => selection.start,
        };
        self.last_click = Some(Click { offset: from, time });
        match self.mode {
            _ if extends => self.drag(offset),
            Mode::Typing if is_double => self.jump(self.word_at(offset)),
            Mode::Structure if is_double => self.step(Step::Parent),
            _ => self.jump(offset..offset),
        }
    }

    /// Selects from the last click to `offset`. Structure mode widens that to whole elements.
    pub fn drag(&mut self, offset: usize) {
        let Some(Click { offset: from, .. }) = self.last_click else { return };
        match self.mode {
            Mode::Typing => self.jump(offset..from),
            Mode::Structure => self.jump(offset.min(from)..offset.max(from)),
        }
    }

    /// Moves the view and leaves the cursor where it is. The last line stops at the bottom.
    pub fn scroll(&mut self, lines: isize) {
        let last_line = self.text().position(self.text().end()).line;
        let lowest = (last_line + 1).saturating_sub(self.view.height).max(self.view.top);
        self.view.top = self.view.top.saturating_add_signed(lines).clamp(1, lowest);
    }

    /// Moves the view sideways, as long as some visible line goes on past its edge.
    pub fn scroll_sideways(&mut self, columns: isize) {
        if columns < 0 || self.view.rows.iter().any(|row| row.is_cut) {
            self.view.left = self.view.left.saturating_add_signed(columns);
        }
    }

    /// The word around `offset`, or else the one character there.
    fn word_at(&self, offset: usize) -> Range<usize> {
        let text = self.text();
        let word = text.skip_back(offset, is_word)..text.skip(offset, is_word);
        if word.end > offset || offset == text.line_end(offset) { word } else { offset..text.next(offset) }
    }
}
