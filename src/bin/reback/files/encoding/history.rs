//! Keeps the form of a file in step with an `Editor`, through structural edits, undo and redo.

use std::ops::Range;

use reback::Outcome;
use rustc_hash::FxHashMap;

use super::form::Form;

/// The editor's own history has only the text. So before an edit removes odd bytes, the form is stored
/// under the revision that had them, and it is taken up again when undo or redo reaches that revision.
#[derive(Default)]
pub struct FormHistory {
    by_revision: FxHashMap<u64, Form>,
}

/// The editor's revisions on the two sides of an edit.
#[derive(Clone, Copy)]
pub struct Revisions {
    pub before: u64,
    pub after: u64,
}

/// A range of the old text, and the length of what took its place.
pub struct Replaced {
    pub range: Range<usize>,
    pub length: usize,
}

impl FormHistory {
    /// Brings `form` up to date with what an editor did. Odd bytes go with the text that it moved or copied.
    pub fn follow_outcome(&mut self, form: &mut Form, outcome: &Outcome, revisions: Revisions) {
        let carried: Vec<_> = outcome.transfers.iter().map(|one| form.odd_bytes_in(&one.from)).collect();
        let edits = outcome.text_edits.iter();
        let edits: Vec<_> =
            edits.map(|edit| Replaced { range: edit.byte_range.clone(), length: edit.text.len() }).collect();
        self.follow(form, &edits, revisions);
        for (odd, transfer) in carried.iter().zip(&outcome.transfers) {
            form.attach(odd, transfer.to);
        }
    }

    /// Brings `form` up to date with `edits`, which are in order and all refer to the old text.
    pub fn follow(&mut self, form: &mut Form, edits: &[Replaced], revisions: Revisions) {
        if edits.iter().any(|edit| form.is_odd_in(&edit.range)) {
            self.by_revision.insert(revisions.before, form.clone());
        }
        match self.by_revision.get(&revisions.after) {
            Some(stored) => *form = stored.clone(),
            None => edits.iter().rev().for_each(|edit| form.follow(edit.range.clone(), edit.length)),
        }
    }
}
