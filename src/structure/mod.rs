//! Structural edits, selections and history, on top of a document.
//!
//! An edit is drafted as text, with a statement of the structure that it is meant to have. Each
//! draft is tried on a copy of the document, and the first that parses as meant is made.
//!
//! | Layer | Files | Answers |
//! |---|---|---|
//! | The grammar | `forms`, `recursion`, `spelling`, `relexing`, `templates`, `wrappers` | What may stand in a place |
//! | The tree | `elements`, `groups`, `selection`, `lists`, `containers` | What a person sees there |
//! | The text | `layout`, `indentation`, `comments`, `joints`, `habits`, `frames`, `fences`, `alignment` | How it is written |
//! | Drafts | `action`, `placing`, `removal`, `moving`, `swapping`, `raising`, `wrapping`, `halves` | What an edit writes |
//! | Trials | `draft`, `content`, `rehearsal`, `verify` | Whether that parses as it was meant |
//! | Results | `history`, `transfer`, `refusal` | What the caller gets, and how to take it back |

mod action;
mod alignment;
mod comments;
mod containers;
mod content;
mod draft;
mod elements;
mod fences;
mod forms;
mod frames;
mod groups;
mod habits;
mod halves;
mod history;
mod indentation;
mod joints;
mod layout;
mod lists;
mod moving;
mod placing;
mod raising;
mod recursion;
mod refusal;
mod rehearsal;
mod relexing;
mod removal;
mod selection;
mod spelling;
mod swapping;
mod templates;
mod transfer;
mod verify;
mod wrappers;
mod wrapping;

use std::ops::Range;

pub use self::action::Action;
use self::history::{History, apply};
use self::rehearsal::Rehearsal;
pub use self::selection::Selection;
pub use self::templates::Alternative;
pub use self::transfer::Transfer;
#[cfg(feature = "check")]
pub(crate) use self::{
    containers::{container, elements_in, nearest_listed},
    groups::whole,
    lists::whole_list,
    recursion::spines,
};
use crate::{Change, Document, Error, TextEdit};

/// A [`Document`] with structural edits, undo and redo. It keeps a second copy of the document to
/// try edits on, so it takes twice the memory.
///
/// ```
/// use reback::{Action, Document, Editor, Language};
///
/// let mut editor = Editor::new(Document::new(&Language::bundled("lua")?, "f(x * y)")?);
/// editor.restructure(2..3, Action::Replace("a + b"))?;
/// assert_eq!(editor.document().text(), "f((a + b) * y)");
///
/// editor.restructure(2..13, Action::Duplicate)?;
/// assert_eq!(editor.document().text(), "f((a + b) * y, (a + b) * y)");
///
/// assert!(editor.restructure(0..1, Action::Replace("end")).is_err());
/// while editor.undo()?.is_some() {}
/// assert_eq!(editor.document().text(), "f(x * y)");
/// # Ok::<(), reback::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Editor {
    document: Document,
    rehearsal: Rehearsal,
    history: History,
}

/// What an [`Editor`] did.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The changes to the text, in order and apart. Their ranges are in the text as it was.
    pub text_edits: Vec<TextEdit>,
    /// The old text that is written again in [`Outcome::text_edits`], in its new order. Only
    /// [`Editor::restructure`] lists any.
    pub transfers: Vec<Transfer>,
    /// What a user would now have selected, in the new text. It is empty where that is a cursor.
    pub selection: Range<usize>,
    /// The changes to the tree. Their work includes that of checking the edit.
    pub change: Change,
}

impl Editor {
    /// The history starts empty.
    pub fn new(document: Document) -> Editor {
        Editor { rehearsal: Rehearsal::new(&document), history: History::default(), document }
    }

    /// The document as it stands.
    pub fn document(&self) -> &Document {
        &self.document
    }

    /// The document as it stands, without the history and the second copy.
    #[must_use]
    pub fn into_document(self) -> Document {
        self.document
    }

    /// As [`Document::edit`]. One step of undo takes back a word that was typed with the spaces
    /// after it, or a run of erased characters.
    ///
    /// # Errors
    /// As [`Document::edit`]. An edit that was made in spite of a limit can be undone.
    pub fn edit(&mut self, range: Range<usize>, text: &str) -> Result<Outcome, Error> {
        self.document.checked_range(range.clone())?;
        self.document.language().limits().check_text(self.document.len() - range.len() + text.len())?;
        let end = range.start + text.len();
        let edit = TextEdit { byte_range: range, text: text.to_owned() };
        self.history.note_text_edit(&self.document, &edit);
        self.rehearsal.note(&self.document, &edit);
        let change = self.document.edit(edit.byte_range.clone(), text)?;
        Ok(Outcome { text_edits: vec![edit], transfers: Vec::new(), selection: end..end, change })
    }

    /// As [`Document::follow_cursor`]. A structural edit, a preview and a list of alternatives or
    /// wrappers each settle first. To learn what that changes, call [`Editor::settle`] before them.
    ///
    /// # Errors
    /// As [`Document::follow_cursor`].
    pub fn follow_cursor(&mut self, offset: usize) -> Result<Change, Error> {
        self.document.follow_cursor(offset)
    }

    /// As [`Document::settle`].
    ///
    /// # Errors
    /// As [`Document::settle`].
    pub fn settle(&mut self) -> Result<Change, Error> {
        self.document.settle()
    }

    /// Makes a structural edit to the element, or the run of siblings, that has exactly `range`. An
    /// edit that removes, copies, moves or wraps the head of a unit acts on the whole unit.
    ///
    /// # Errors
    /// If there is no such element, or the grammar does not allow the edit there, or it would regroup other
    /// text or cross a directive. The error gives the reason, and the document is unchanged but for being
    /// settled. Also as [`Document::edit`], if parsing passes a limit or is cancelled. The edit was then made
    /// if the [revision](Editor::revision) is another.
    pub fn restructure(&mut self, range: Range<usize>, action: Action) -> Result<Outcome, Error> {
        self.document.settle()?;
        let attempt = action.attempt(self.document.element_at(range.clone())?)?;
        self.rehearsal.take_work();
        let approved = self.rehearsal.choose(&self.document, attempt)?;
        let text_edits = approved.plan.edits;
        let selection = approved.plan.selection;
        self.history.note_step(&self.document, &text_edits, [range, selection.clone()]);
        let mut change = apply(&mut self.document, &text_edits)?;
        verify::hand_down_ids(&mut self.document, approved.heirs, &mut change);
        change.work += self.rehearsal.take_work();
        Ok(Outcome { text_edits, transfers: approved.plan.transfers, selection, change })
    }

    /// The text edits that [`Editor::restructure`] would make.
    ///
    /// # Errors
    /// As [`Editor::restructure`].
    pub fn preview(&mut self, range: Range<usize>, action: Action) -> Result<Vec<TextEdit>, Error> {
        self.document.settle()?;
        self.rehearsal.preview(&self.document, action.attempt(self.document.element_at(range)?)?)
    }

    /// What the grammar allows in place of the element at `range`, which is usually a hole. Each
    /// text is a template for [`Action::Replace`]. There are none if no element has that range.
    pub fn alternatives(&mut self, range: Range<usize>) -> Vec<Alternative> {
        let Ok(target) = self.document.settle().and_then(|_| self.document.element_at(range)) else {
            return Vec::new();
        };
        let mut alternatives = templates::alternatives(target);
        alternatives.retain(|one| {
            let attempt = Action::Replace(&one.text).attempt(target);
            attempt.and_then(|attempt| self.rehearsal.preview(&self.document, attempt)).is_ok()
        });
        alternatives
    }

    /// What the element or the run at `range` can be wrapped in, the likeliest first. Each text is for
    /// [`Action::Wrap`].
    pub fn wrappers(&mut self, range: Range<usize>) -> Vec<Alternative> {
        let Ok(target) = self.document.settle().and_then(|_| self.document.element_at(range)) else {
            return Vec::new();
        };
        wrapping::offers(groups::whole(target), |drafts| self.rehearsal.allows(&self.document, drafts))
    }

    /// The work of the trials since the last structural edit, or since the last call.
    #[cfg(feature = "check")]
    pub(crate) fn take_trial_work(&mut self) -> crate::Work {
        self.rehearsal.take_work()
    }

    /// Takes back the last step. `None` if there is none.
    ///
    /// # Errors
    /// If parsing passes its [limit](Error::limit) or is [cancelled](Error::is_cancelled). The step is
    /// taken back all the same.
    pub fn undo(&mut self) -> Result<Option<Outcome>, Error> {
        let step = self.history.undo(&self.document);
        step.map(|(edits, selection)| self.retrace(edits, selection)).transpose()
    }

    /// Makes the last step that was taken back again, unless there was an edit since.
    ///
    /// # Errors
    /// As [`Editor::undo`].
    pub fn redo(&mut self) -> Result<Option<Outcome>, Error> {
        let step = self.history.redo(&self.document);
        step.map(|(edits, selection)| self.retrace(edits, selection)).transpose()
    }

    /// Makes the next edit start a step of its own, as it should after saving.
    pub fn end_step(&mut self) {
        self.history.end_step();
    }

    /// Frees all steps of undo and redo. They are kept without bound, so a caller that has an undo of
    /// its own calls this after each edit.
    pub fn clear_history(&mut self) {
        self.history.clear();
    }

    /// Names the present text. Each edit gives a new number, and undo and redo bring old ones back.
    pub fn revision(&self) -> u64 {
        self.history.revision()
    }

    fn retrace(&mut self, text_edits: Vec<TextEdit>, selection: Range<usize>) -> Result<Outcome, Error> {
        self.rehearsal.follow(&self.document, &text_edits);
        let change = apply(&mut self.document, &text_edits)?;
        Ok(Outcome { text_edits, transfers: Vec::new(), selection, change })
    }
}
