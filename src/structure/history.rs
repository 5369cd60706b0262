//! Undo and redo.

use std::ops::Range;

use crate::{Change, Document, Error, TextEdit};

/// Erasing more characters at once than a joined emoji has is a step of its own.
const ERASED_AT_ONCE: usize = 12;

#[derive(Clone, Debug, Default)]
pub(super) struct History {
    done: Vec<Step>,
    undone: Vec<Step>,
    /// What the last step consists of, and where it left the cursor, while it can still grow.
    open: Option<(Keys, usize)>,
    revision: u64,
    revisions: u64,
}

#[derive(Clone, Debug)]
struct Step {
    /// They lead from the present text across the step.
    edits: Vec<TextEdit>,
    /// On the far side of the step and on this side.
    selections: [Range<usize>; 2],
    /// On the far side.
    revision: u64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Keys {
    Word,
    Space,
    Erasing,
}

impl History {
    /// `edit` is about to be made.
    pub fn note_text_edit(&mut self, document: &Document, edit: &TextEdit) {
        let range = edit.byte_range.clone();
        let keys = Keys::of(document, edit);
        if range.is_empty() && edit.text.is_empty() {
            return;
        }
        let end = range.start + edit.text.len();
        let goes_on = self.open.zip(keys).is_some_and(|((before, cursor), keys)| match (before, keys) {
            (Keys::Erasing, Keys::Erasing) => range.start == cursor || range.end == cursor,
            (Keys::Word, Keys::Word | Keys::Space) | (Keys::Space, Keys::Space) => range == (cursor..cursor),
            _ => false,
        });
        match self.done.last_mut().filter(|_| goes_on) {
            Some(step) => {
                widen(&mut step.edits[0], document, edit);
                step.selections[1] = end..end;
                self.advance();
            }
            None => self.note_step(document, std::slice::from_ref(edit), [range.end..range.end, end..end]),
        }
        self.open = keys.map(|keys| (keys, end));
    }

    /// `edits` are about to be made. The selections are those before and after them.
    pub fn note_step(&mut self, document: &Document, edits: &[TextEdit], selections: [Range<usize>; 2]) {
        self.done.push(Step { edits: inverse(document, edits), selections, revision: self.revision });
        self.undone.clear();
        self.end_step();
        self.advance();
    }

    /// Returns the edits to make, and the selection after them.
    pub fn undo(&mut self, document: &Document) -> Option<(Vec<TextEdit>, Range<usize>)> {
        let step = self.done.pop()?;
        let back = self.cross(document, &step);
        self.undone.push(back);
        Some((step.edits, step.selections[0].clone()))
    }

    pub fn redo(&mut self, document: &Document) -> Option<(Vec<TextEdit>, Range<usize>)> {
        let step = self.undone.pop()?;
        let back = self.cross(document, &step);
        self.done.push(back);
        Some((step.edits, step.selections[0].clone()))
    }

    pub fn end_step(&mut self) {
        self.open = None;
    }

    pub fn clear(&mut self) {
        (self.done, self.undone, self.open) = Default::default();
    }

    pub fn revision(&self) -> u64 {
        self.revision
    }

    fn advance(&mut self) {
        self.revisions += 1;
        self.revision = self.revisions;
    }

    /// Returns the step that leads back.
    fn cross(&mut self, document: &Document, step: &Step) -> Step {
        self.end_step();
        let [far, near] = step.selections.clone();
        let revision = std::mem::replace(&mut self.revision, step.revision);
        Step { edits: inverse(document, &step.edits), selections: [near, far], revision }
    }
}

impl Keys {
    /// `None` for an edit that no single key makes, such as a paste.
    fn of(document: &Document, edit: &TextEdit) -> Option<Keys> {
        let erased = || document.slice(edit.byte_range.clone()).unwrap_or_default().chars().count();
        match edit.text.chars().count() {
            0 => (erased() <= ERASED_AT_ONCE).then_some(Keys::Erasing),
            _ if edit.text.trim().is_empty() => Some(Keys::Space),
            1 => Some(Keys::Word),
            _ => None,
        }
    }
}

pub(super) fn apply(document: &mut Document, edits: &[TextEdit]) -> Result<Change, Error> {
    document.edit_all(edits.iter().map(|edit| (edit.byte_range.clone(), &*edit.text)))
}

/// The edits that take back `edits`, which are in order and about to be made.
pub(super) fn inverse(document: &Document, edits: &[TextEdit]) -> Vec<TextEdit> {
    let mut added = 0;
    let mut removed = 0;
    let invert = |edit: &TextEdit| {
        let start = edit.byte_range.start + added - removed;
        added += edit.text.len();
        removed += edit.byte_range.len();
        let text = document.slice(edit.byte_range.clone()).unwrap_or_default().into_owned();
        TextEdit { byte_range: start..start + edit.text.len(), text }
    };
    edits.iter().map(invert).collect()
}

/// Makes `undoing` take back `edit` too, which is about to be made at or near it.
pub(super) fn widen(undoing: &mut TextEdit, document: &Document, edit: &TextEdit) {
    let own = undoing.byte_range.clone();
    let other = &edit.byte_range;
    let both = own.start.min(other.start)..own.end.max(other.end);
    undoing.text.insert_str(0, &document.slice(both.start..own.start).unwrap_or_default());
    undoing.text.push_str(&document.slice(own.end..both.end).unwrap_or_default());
    undoing.byte_range = both.start..both.end + edit.text.len() - other.len();
}
