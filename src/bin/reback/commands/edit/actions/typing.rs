//! Typing mode: edits of the text.

use reback::Action;

use super::motion::Motion;
use crate::assist::closers;
use crate::assist::spacing::is_word;
use crate::commands::edit::state::app::{App, Clip, Mode};
use crate::commands::edit::text::lines::is_blank;
use crate::commands::edit::text::{glyphs, indent};
use crate::files::lines;

impl App {
    pub fn type_text(&mut self, text: &str) {
        // A closer is aligned only once its word has ended, since `end` may still become `ending`.
        let ends_word = !text.starts_with(is_word) && self.selection().is_empty();
        if ends_word {
            self.align_line();
        }
        self.replace(self.selection(), text);
        if ends_word && !text.starts_with(char::is_whitespace) {
            self.align_line();
        }
    }

    pub fn enter(&mut self) {
        if self.has_hole_selected() {
            return self.offer_alternatives();
        }
        self.replace(self.selection(), "");
        self.align_line();
        let text = self.text();
        let line_end = &self.file.line_end;
        let own = text.indentation(self.cursor);
        if self.cursor < own.end || self.cursor == own.start {
            let kept = format!("{line_end}{}", text.slice(own.start..self.cursor));
            return self.replace(own.start..self.cursor, &kept);
        }
        let blanks = text.skip_back(self.cursor, is_blank)..text.skip(self.cursor, is_blank);
        let opening = format!("{line_end}{}", indent::after(text, self.cursor, &self.indent_unit));
        let closer = indent::of_closer_at(text, blanks.end).filter(|_| blanks.start > own.start);
        let closing = closer.map(|indentation| format!("{line_end}{indentation}"));
        match closing {
            // Between `{` and `}`, the closer gets a line of its own.
            Some(closing) if indent::opens(text, self.cursor) && closing.len() < opening.len() => {
                self.replace(blanks.clone(), &format!("{opening}{closing}"));
                self.place_cursor(blanks.start + opening.len());
            }
            Some(closing) => self.replace(blanks, &closing),
            None => self.replace(blanks, &opening),
        }
    }

    pub fn tab(&mut self) {
        let selection = self.selection();
        if self.has_hole_selected() {
            self.go_to_problem(true);
        } else if !selection.is_empty() {
            self.shift_lines(true);
        } else if self.is_in_indentation() || !self.go_to_near_hole(true) {
            self.replace(selection, &self.indent_unit.clone());
        }
        self.repeat_name();
    }

    /// If the selected hole is the name in a closer, fills it with the opener's and moves past the closer.
    fn repeat_name(&mut self) {
        let hole = self.text().token_at(self.cursor).filter(|_| self.has_hole_selected());
        if let Some((name, end)) =
            hole.and_then(|hole| Some((closers::name_for(hole)?, hole.parent()?.byte_range().end)))
        {
            let after = self.text().end() - end;
            self.replace(self.selection(), &name);
            self.place_cursor(self.text().end() - after);
        }
    }

    pub fn back_tab(&mut self) {
        if self.has_hole_selected() {
            self.go_to_problem(false);
        } else if !self.selection().is_empty() || self.is_in_indentation() || !self.go_to_near_hole(false) {
            self.shift_lines(false);
        }
    }

    pub fn backspace(&mut self) {
        let own = self.text().indentation(self.cursor);
        let before = self.text().slice(own.start..self.cursor.min(own.end));
        let is_spaces = !before.is_empty() && !before.contains('\t') && self.cursor <= own.end;
        if !(is_spaces && self.selection().is_empty()) {
            return self.erase(Motion::Left);
        }
        let to_last_stop = (before.len() - 1) % glyphs::width(&self.indent_unit) + 1;
        self.replace(self.cursor - to_last_stop..self.cursor, "");
    }

    /// Deletes the selection, or else as far as `motion` goes.
    pub fn erase(&mut self, motion: Motion) {
        if self.selection().is_empty() {
            self.anchor = self.target(motion, 0);
        }
        self.replace(self.selection(), "");
    }

    pub fn select_all(&mut self) {
        self.settle();
        self.select(0..self.text().end());
    }

    pub fn copy(&mut self) {
        if self.selection().is_empty() {
            return self.inform("Nothing is selected to copy. Ctrl-Q quits");
        }
        self.clipboard = self.clip(self.selection());
        self.inform("Copied");
    }

    pub fn cut(&mut self) {
        let text = self.text();
        let selection = self.selection();
        let line = || text.line_start(self.cursor)..text.next_line(self.cursor).unwrap_or(text.end());
        let range = if selection.is_empty() { line() } else { selection };
        self.clipboard = self.clip(range.clone());
        self.as_one_step(|app| app.replace(range, ""));
    }

    pub fn paste(&mut self, pasted: &Clip) {
        let ending =
            |line: lines::Line| if line.ending.is_empty() { "" } else { self.file.line_end.as_str() };
        let text: String = lines::split(&pasted.text).flat_map(|line| [line.text, ending(line)]).collect();
        match self.mode {
            Mode::Typing => self.as_one_step(|app| app.replace_with_clip(app.selection(), &text, pasted)),
            Mode::Structure => self.restructure(Action::Replace(&text)),
        }
    }

    /// Aligns a line on which only the likes of `}`, `else`, `case 1:` or `#if` has just been typed.
    pub fn align_line(&mut self) {
        let typed = self.text().indentation(self.cursor).end..self.cursor;
        if self.has_just_typed
            && let Some(wanted) = indent::of_line_with(self.text(), typed, &self.indent_unit)
        {
            self.indent_line(&wanted);
        }
    }

    /// Gives the cursor's line the indentation `wanted`. The cursor must be after its present one.
    fn indent_line(&mut self, wanted: &str) {
        let own = self.text().indentation(self.cursor);
        if self.text().slice(own.clone()) != wanted {
            let typed = self.clip(own.end..self.cursor);
            self.replace_with_clip(own.start..self.cursor, &format!("{wanted}{}", typed.text), &typed);
        }
    }

    /// Indents or unindents the lines that the selection touches.
    fn shift_lines(&mut self, indents: bool) {
        let text = self.text();
        let unit = &self.indent_unit;
        let selection = self.selection();
        let start = text.line_start(selection.start);
        let old = text.slice(start..selection.end.max(text.indentation(start).end));
        let mut new = String::new();
        for line in lines::split(&old) {
            let spaces = line.text.bytes().take(glyphs::width(unit)).take_while(|&byte| byte == b' ').count();
            let removed = if line.text.starts_with('\t') { 1 } else { spaces };
            match indents {
                true => new.extend([if line.text.is_empty() { "" } else { unit }, line.text, line.ending]),
                false => new.extend([&line.text[removed..], line.ending]),
            }
        }
        if new != old {
            let range = start..start + old.len();
            let original = self.clip(range.clone());
            self.as_one_step(|app| app.replace_with_clip(range, &new, &original));
            if !selection.is_empty() {
                self.anchor = start;
            }
        }
    }

    fn is_in_indentation(&self) -> bool {
        self.cursor <= self.text().indentation(self.cursor).end
    }
}
