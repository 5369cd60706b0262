//! All that changes the document passes through here, so that the file's form keeps in step.

use std::ops::Range;

use reback::{Change, Editor, Error, Outcome};

use crate::commands::edit::state::app::{App, Mode};

impl App {
    /// Edits as typing does, and leaves the cursor after `text`.
    pub fn replace(&mut self, range: Range<usize>, text: &str) {
        if range.is_empty() && text.is_empty() {
            return;
        }
        if !self.is_following() {
            self.follow(range.start);
        }
        // Odd bytes come back only with a revision that undo stops at.
        if self.file.form.is_odd_in(&range) {
            self.editor.end_step();
        }
        let revision = self.editor.revision();
        let result = self.editor.edit(range.clone(), text);
        if result.is_ok() || self.editor.revision() != revision {
            self.note_edits(revision, &[(range.clone(), text.len())]);
            self.place_cursor(range.start + text.len());
            self.has_just_typed = true;
        }
        match result {
            Ok(outcome) => self.last_change = Some(outcome.change),
            Err(error) => self.complain(error.to_string()),
        }
    }

    /// Runs an `operation` in which the library works out the edit, such as a swap or an undo.
    /// Returns the range to select, if an edit was made and parsed.
    pub fn apply(
        &mut self,
        operation: impl FnOnce(&mut Editor) -> Result<Option<Outcome>, Error>,
    ) -> Option<Range<usize>> {
        self.settle();
        let revision = self.editor.revision();
        let document = self.editor.document();
        // An edit that passes the parser's limit is made, but does not say what it was.
        let odd_text = self.file.form.is_odd_in(&(0..document.len())).then(|| document.text());
        match operation(&mut self.editor) {
            Ok(outcome) => {
                let Outcome { text_edits, selection, change, .. } = outcome?;
                let edits: Vec<_> =
                    text_edits.into_iter().map(|edit| (edit.byte_range, edit.text.len())).collect();
                self.note_edits(revision, &edits);
                self.last_change = Some(change);
                return Some(selection);
            }
            Err(error) => self.complain(error.to_string()),
        }
        if self.editor.revision() != revision {
            let edit = odd_text.map(|old| difference(&old, &self.editor.document().text()));
            self.note_edits(revision, edit.as_slice());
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

    fn note_edits(&mut self, old_revision: u64, edits: &[(Range<usize>, usize)]) {
        self.file.follow(old_revision, edits, self.editor.revision());
        self.mark = None;
        self.last_change = None;
    }
}

/// The range of `old` that differs, and the length of what `new` has there.
fn difference(old: &str, new: &str) -> (Range<usize>, usize) {
    let shared = |(old, new): (char, char)| (old == new).then_some(old.len_utf8());
    let start: usize = old.chars().zip(new.chars()).map_while(shared).sum();
    let after: usize = old[start..].chars().rev().zip(new[start..].chars().rev()).map_while(shared).sum();
    (start..old.len() - after, new.len() - after - start)
}
