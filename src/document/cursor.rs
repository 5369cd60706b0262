//! Follow-the-cursor mode.

use super::{Change, Document};
use crate::error::Error;

impl Document {
    /// Puts the cursor at `offset`, and follows it until [`Document::settle`].
    ///
    /// In this mode an edit leaves the cursor at its end, and is parsed no further than the token
    /// there. What the text before the cursor lacks becomes [templates](Document::templates), and
    /// the structure after it stays as it was. Moving the cursor on takes more text in.
    ///
    /// ```
    /// let mut document = reback::Document::new(&reback::Language::bundled("json")?, "[1, 2]")?;
    /// document.follow_cursor(1)?;
    /// document.edit(1..1, "[0, ")?;
    /// assert_eq!(document.root().first_child().unwrap().children().last().unwrap().text(), "]");
    ///
    /// document.settle()?;
    /// assert!(document.root().first_child().unwrap().children().last().unwrap().is_missing());
    /// # Ok::<(), reback::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`Document::edit`].
    pub fn follow_cursor(&mut self, offset: usize) -> Result<Change, Error> {
        let nothing = self.checked_edit(offset..offset, "")?;
        self.cursor = Some(offset);
        self.apply(&[nothing])
    }

    /// Where the cursor is, if it is being followed.
    pub fn cursor(&self) -> Option<usize> {
        self.cursor
    }

    /// Stops following the cursor. The tree and the diagnostics are then those of a fresh parse.
    ///
    /// # Errors
    /// If parsing passes its [limit](Error::limit) of steps or is [cancelled](Error::is_cancelled).
    pub fn settle(&mut self) -> Result<Change, Error> {
        self.cursor = None;
        self.apply(&[])
    }
}
