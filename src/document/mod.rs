//! The public face: edits, handles, changes and diagnostics.

mod change;
mod cursor;
mod diagnostic;
mod fix;
mod ids;
mod node;
mod outline;
mod place;
mod sexp;
mod survey;
mod text;
mod unfinished;
mod view;
mod walk;

use std::fmt;
use std::ops::Range;

pub use self::change::Change;
pub use self::diagnostic::Diagnostic;
use self::ids::Aliases;
pub use self::ids::NodeId;
pub use self::node::Node;
pub use self::outline::{Fold, Highlight, Symbol};
pub(crate) use self::sexp::push_atom;
pub use self::text::{Position, TextEdit, Trivia};
pub use self::unfinished::{Next, Template, TemplatePart};
pub use self::walk::Visit;
use crate::engine::{self, Edit, Report, Unsettled, Work};
use crate::error::Error;
use crate::language::Language;
use crate::limits;
use crate::store::{Sizes, Store};

/// A text and its tree. Offsets and ranges count bytes of UTF-8.
#[derive(Clone)]
pub struct Document {
    language: Language,
    pub(crate) store: Store,
    opening_work: Work,
    cursor: Option<usize>,
    unsettled: Unsettled,
    aliases: Aliases,
}

impl Document {
    /// Parses a copy of `text`. Broken text is fine: it gives [`Document::diagnostics`].
    ///
    /// # Errors
    /// Only if a [limit](Error::limit) is passed.
    pub fn new(language: &Language, text: &str) -> Result<Document, Error> {
        Document::with_sizes(language, text, Sizes::NORMAL)
    }

    pub(crate) fn with_sizes(language: &Language, text: &str, sizes: Sizes) -> Result<Document, Error> {
        if text.len() > limits::TEXT_BYTES {
            return Err(Error::text_too_long());
        }
        let (store, opening_work) = engine::parse(language, text, sizes)?;
        Ok(Document {
            language: language.clone(),
            store,
            opening_work,
            cursor: None,
            unsettled: Unsettled::default(),
            aliases: Aliases::default(),
        })
    }

    /// Replaces the bytes in `range` by `text`. The tree is current on return.
    ///
    /// # Errors
    /// If the range is out of bounds or splits a character, or the text would be too long, the
    /// document is unchanged. If parsing passes its [limit](Error::limit) of steps, the text is
    /// edited, and all its tokens are under one error node until a later edit can be parsed.
    pub fn edit(&mut self, range: Range<usize>, text: &str) -> Result<Change, Error> {
        let edit = self.checked_edit(range, text)?;
        self.apply(&[edit])
    }

    /// Makes several edits as one, with one reparse. So a node keeps its id even if it would not
    /// have survived the edits one at a time.
    ///
    /// All ranges refer to the text as it is before the call, and may come in any order. Texts
    /// that are inserted at one offset stand in the order given.
    ///
    /// ```
    /// let mut document = reback::Document::new(&reback::Language::bundled("json")?, "1")?;
    /// document.edit_all([(0..0, "["), (1..1, "]")])?;
    /// assert_eq!(document.text(), "[1]");
    /// # Ok::<(), reback::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`Document::edit`], and if two ranges overlap. Either all edits are made or none is.
    pub fn edit_all<'t>(
        &mut self,
        edits: impl IntoIterator<Item = (Range<usize>, &'t str)>,
    ) -> Result<Change, Error> {
        let edits = edits.into_iter().map(|(range, text)| self.checked_edit(range, text));
        let mut edits = edits.collect::<Result<Vec<Edit>, Error>>()?;
        if let (true, Some(cursor)) = (edits.is_empty(), self.cursor) {
            return self.follow_cursor(cursor);
        }
        edits.sort_by_key(|edit| (edit.start, edit.end));
        if let Some([one, next]) = edits.array_windows().find(|[one, next]| one.end > next.start) {
            let message =
                format!("the ranges {}..{} and {}..{} overlap", one.start, one.end, next.start, next.end);
            return Err(Error::plain(message));
        }
        self.apply(&edits)
    }

    /// The node of the start rule. Its range is the whole text.
    pub fn root(&self) -> Node<'_> {
        Node::new(self, self.visible_root())
    }

    /// The node with this id, or `None` if an edit has removed it.
    pub fn node(&self, id: NodeId) -> Option<Node<'_>> {
        Some(Node::new(self, id.resolve(self)?))
    }

    /// The language that the text is parsed as.
    pub fn language(&self) -> &Language {
        &self.language
    }

    /// The work that [`Document::new`] took.
    pub fn opening_work(&self) -> Work {
        self.opening_work
    }

    /// The diagnostics that are not holes.
    pub(crate) fn error_count(&self) -> usize {
        self.store.fault_count() as usize
    }

    fn checked_edit<'t>(&self, range: Range<usize>, text: &'t str) -> Result<Edit<'t>, Error> {
        let Range { start, end } = self.checked_range(range)?;
        Ok(Edit { start, end, text })
    }

    fn apply(&mut self, edits: &[Edit]) -> Result<Change, Error> {
        // The edits are lexed one after another, so the text must fit at each stage.
        let mut lengths = edits.iter().scan(self.len() as i64, |length, edit| {
            *length += edit.growth();
            Some(*length)
        });
        if lengths.any(|length| length > limits::TEXT_BYTES as i64) {
            return Err(Error::text_too_long());
        }
        let mut report = Report::default();
        let was_wrapped = self.is_root_wrapped();
        let after_cursor = edits.last().map(|edit| self.len() - edit.end as usize);
        let following = (&mut self.unsettled, self.cursor.is_some());
        let result = engine::edit(&mut self.store, &self.language, edits, following, &mut report);
        self.cursor = self.cursor.and(after_cursor).map(|after| self.len() - after);
        let change = Change::new(self, report, was_wrapped);
        result.map(|()| change)
    }
}

impl fmt::Debug for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Document")
            .field("language", &self.language)
            .field("len", &self.len())
            .finish_non_exhaustive()
    }
}
