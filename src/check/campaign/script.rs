//! A text and edits of it, with every check after each.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::{Fault, FaultKind};
use crate::check::Subject;
use crate::{Document, Language};

/// What `reback replay` takes.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Script {
    /// The text to open.
    pub text: String,
    /// Each is a start, a count of deleted bytes and an inserted text. A range that does not fit
    /// the text is moved back until it does.
    pub edits: Vec<(usize, usize, String)>,
    /// Whether the cursor is followed, and settled after the last edit.
    pub follow_cursor: bool,
}

impl Script {
    /// # Errors
    /// If a check fails or a limit is passed.
    pub fn judge(&self, language: &Language) -> Result<(), Box<Fault>> {
        let mut text = self.text.clone();
        if self.run(language, &mut text).map_err(Fault::of_check)? {
            return Ok(());
        }
        Err(match Document::new(language, &text) {
            Err(error) => Fault::of_limit(&error),
            Ok(_) => {
                Fault::new(FaultKind::Check, "an edit passed the limit of steps, and a fresh parse does not")
            }
        })
    }

    /// The same script, with ranges that fit.
    pub fn fitted(mut self) -> Script {
        let mut text = self.text.clone();
        for edit in &mut self.edits {
            let range = apply(&mut text, edit);
            (edit.0, edit.1) = (range.start, range.len());
        }
        self
    }

    /// Keeps `text` in step. `false` if a limit is passed.
    fn run(&self, language: &Language, text: &mut String) -> Result<bool, String> {
        let Some(mut subject) = Subject::open(language, text, true)? else { return Ok(false) };
        if self.follow_cursor && !subject.follow_cursor(Some(0))? {
            return Ok(false);
        }
        for edit in &self.edits {
            if !subject.edit(&[(apply(text, edit), &edit.2)])? {
                return Ok(false);
            }
        }
        if self.follow_cursor && !subject.follow_cursor(None)? {
            return Ok(false);
        }
        // The twin is slow, and the texts on the way have been compared with a fresh parse.
        subject.check_against_twin().map(|()| true)
    }
}

/// Returns the range that was replaced.
pub(super) fn apply(text: &mut String, (start, deleted, inserted): &(usize, usize, String)) -> Range<usize> {
    let range = fitted_range(text, *start, *deleted);
    text.replace_range(range.clone(), inserted);
    range
}

pub(super) fn fitted_range(text: &str, start: usize, length: usize) -> Range<usize> {
    let start = text.floor_char_boundary(start);
    start..text.floor_char_boundary(start.saturating_add(length))
}
