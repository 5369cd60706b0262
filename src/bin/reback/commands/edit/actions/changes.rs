//! All that changes the document passes through here, so that the file's form keeps in step.

use std::ops::Range;

use reback::{Change, Editor, Error, Outcome};

use crate::commands::edit::state::app::{App, Clip, Mode};
use crate::files::encoding::{Replaced, Revisions};

impl App {
    /// Edits as typing does, and leaves the cursor after `text`. Returns whether the text was changed.
    pub fn try_replace(&mut self, range: Range<usize>, text: &str) -> bool {
        if range.is_empty() && text.is_empty() {
            return false;
        }
        if !self.is_following() {
            self.follow(range.start);
        }
        // Odd bytes come back only with a revision that undo stops at.
        if self.file.form.is_odd_in(&range) {
            self.editor.end_step();
        }
        let before = self.editor.revision();
        let result = self.editor.edit(range.clone(), text);
        let is_made = self.editor.revision() != before;
        if is_made {
            self.note_edit(before, Some(Replaced { range: range.clone(), length: text.len() }));
            self.place_cursor(range.start + text.len());
            self.has_just_typed = true;
        }
        match result {
            Ok(outcome) => self.last_change = Some(outcome.change),
            Err(error) => self.complain(error.to_string()),
        }
        is_made
    }

    pub fn replace(&mut self, range: Range<usize>, text: &str) {
        self.try_replace(range, text);
    }

    /// Replaces `range` by `text`, which is `original` with other white space, and keeps its odd bytes.
    pub fn replace_with_clip(&mut self, range: Range<usize>, text: &str, original: &Clip) {
        let start = range.start;
        if self.try_replace(range, text) {
            self.file.form.attach(&original.odd_bytes.relocated(&original.text, text), start);
        }
    }

    /// Runs `edit`, and makes it a step of undo by itself.
    pub fn as_one_step(&mut self, edit: impl FnOnce(&mut App)) {
        self.editor.end_step();
        edit(self);
        self.editor.end_step();
    }

    /// Runs an `operation` in which the library works out the edit, such as a swap or an undo.
    /// Returns the range to select, if an edit was made and parsed.
    pub fn apply(
        &mut self,
        operation: impl FnOnce(&mut Editor) -> Result<Option<Outcome>, Error>,
    ) -> Option<Range<usize>> {
        self.settle();
        let before = self.editor.revision();
        let document = self.editor.document();
        // An edit that passes the parser's limit is made, but does not say what it was.
        let odd_text = self.file.form.is_odd_in(&(0..document.len())).then(|| document.text());
        match operation(&mut self.editor) {
            Ok(outcome) => {
                let outcome = outcome?;
                let revisions = Revisions { before, after: self.editor.revision() };
                self.file.history.follow_outcome(&mut self.file.form, &outcome, revisions);
                self.mark = None;
                self.last_change = Some(outcome.change);
                return Some(outcome.selection);
            }
            Err(error) => self.complain(error.to_string()),
        }
        if self.editor.revision() != before {
            self.note_edit(before, odd_text.map(|old| difference(&old, &self.editor.document().text())));
            self.start_typing(self.cursor);
        }
        None
    }

    pub fn undo(&mut self) {
        self.travel(Editor::undo, "Nothing to undo");
    }

    pub fn redo(&mut self) {
        self.travel(Editor::redo, "Nothing to redo");
    }

    pub fn follow(&mut self, offset: usize) {
        let result = self.editor.follow_cursor(offset);
        self.tell_limit(result);
    }

    pub fn settle(&mut self) {
        if self.is_following() {
            let result = self.editor.settle();
            self.tell_limit(result);
        }
    }

    fn travel(&mut self, step: fn(&mut Editor) -> Result<Option<Outcome>, Error>, at_end: &str) {
        match (self.apply(step), self.mode) {
            (Some(range), Mode::Typing) => self.place_cursor(range.end),
            (Some(range), Mode::Structure) => self.select_element(range),
            (None, _) if self.notice.is_none() => self.inform(at_end),
            (None, _) => {}
        }
    }

    fn tell_limit(&mut self, result: Result<Change, Error>) {
        if let Err(error) = result {
            self.complain(error.to_string());
        }
    }

    /// `edit` may be left out if the file has no odd bytes.
    fn note_edit(&mut self, before: u64, edit: Option<Replaced>) {
        let revisions = Revisions { before, after: self.editor.revision() };
        self.file.history.follow(&mut self.file.form, edit.as_slice(), revisions);
        self.mark = None;
        self.last_change = None;
    }
}

/// The one edit that turns `old` into `new`.
fn difference(old: &str, new: &str) -> Replaced {
    let shared = |(old, new): (char, char)| (old == new).then_some(old.len_utf8());
    let start: usize = old.chars().zip(new.chars()).map_while(shared).sum();
    let after: usize = old[start..].chars().rev().zip(new[start..].chars().rev()).map_while(shared).sum();
    Replaced { range: start..old.len() - after, length: new.len() - after - start }
}
