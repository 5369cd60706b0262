//! The public face: edits, handles, changes and diagnostics.

mod change;
mod cursor;
mod diagnostic;
mod ids;
mod mistake;
mod node;
mod outline;
mod place;
mod sexp;
mod survey;
mod text;
mod trace;
mod unfinished;
mod view;
mod walk;

use std::fmt;
use std::ops::Range;

pub use self::change::Change;
pub use self::diagnostic::Diagnostic;
use self::ids::Aliases;
pub use self::ids::NodeId;
use self::mistake::KnownMistakes;
pub use self::node::Node;
pub use self::outline::{Fold, Highlight, Symbol};
pub(crate) use self::sexp::push_atom;
pub(crate) use self::text::check_range;
pub use self::text::{TextEdit, Trivia};
pub use self::trace::{Step, Traced, trace, trace_edit};
pub use self::unfinished::{Next, Template, TemplatePart};
pub use self::walk::Visit;
pub use crate::engine::StepKind;
use crate::engine::{self, Edit, EditMode, ReparseState, Report, Trace, Work};
use crate::error::Error;
use crate::language::Language;
use crate::store::{Sizes, Store};

/// A text and its tree. Offsets and ranges count bytes of UTF-8.
///
/// No offset or range makes a call panic. One that returns no `Result` or `Option` answers for the
/// part of its range that is in the text.
///
/// ```
/// use reback::{Document, Language, Position, Unit};
///
/// let document = Document::new(&Language::bundled("json")?, "[1,\n true]")?;
/// let token = document.root().descendant_for_byte_range(6..6).unwrap();
/// assert_eq!(token.text(), "true");
/// assert_eq!(document.position(token.byte_range().start, Unit::Char), Some(Position { line: 2, column: 2 }));
/// # Ok::<(), reback::Error>(())
/// ```
#[derive(Clone)]
pub struct Document {
    language: Language,
    pub(crate) store: Store,
    opening_work: Work,
    cursor: Option<usize>,
    reparse_state: ReparseState,
    aliases: Aliases,
    mistakes: KnownMistakes,
    /// Why all tokens are under one error node, if they are.
    unparsed: Option<Error>,
}

impl Document {
    /// Parses a copy of `text`. Broken text is fine: it gives [`Document::diagnostics`].
    ///
    /// # Errors
    /// Only if a [limit](Error::limit) is passed, or the parse is [cancelled](Error::is_cancelled).
    pub fn new(language: &Language, text: &str) -> Result<Document, Error> {
        Document::with_sizes(language, text, Sizes::NORMAL)
    }

    pub(crate) fn with_sizes(language: &Language, text: &str, sizes: Sizes) -> Result<Document, Error> {
        Document::open(language, text, sizes, &mut Report::default())
    }

    fn open(language: &Language, text: &str, sizes: Sizes, report: &mut Report) -> Result<Document, Error> {
        language.limits().check_text(text.len())?;
        let mut reparse_state = ReparseState::default();
        let store = engine::open(language, text, sizes, &mut reparse_state, report)?;
        Ok(Document {
            language: language.clone(),
            store,
            opening_work: report.work,
            cursor: None,
            reparse_state,
            aliases: Aliases::default(),
            mistakes: KnownMistakes::default(),
            unparsed: None,
        })
    }

    /// Replaces the bytes in `range` by `text`. The tree is current on return.
    ///
    /// ```
    /// let mut document = reback::Document::new(&reback::Language::bundled("json")?, "[1]")?;
    /// document.edit(2..2, ", null")?;
    /// assert_eq!(document.root().to_sexp(), "(document (array [ 1 , null ]))");
    /// assert!(document.edit(20..21, "").is_err());
    /// # Ok::<(), reback::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the range is out of bounds or splits a character, or the text would be too long, the
    /// document is unchanged. If parsing passes its [limit](Error::limit) of steps or is
    /// [cancelled](Error::is_cancelled), the text is edited, and all its tokens are under one error
    /// node until a later edit or [`Document::settle`] succeeds.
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
            let message = format!(
                "the ranges {}..{} and {}..{} overlap",
                one.start.0, one.end.0, next.start.0, next.end.0
            );
            return Err(Error::plain(message));
        }
        self.apply(&edits)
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
        self.store.error_count() as usize
    }

    fn checked_edit<'t>(&self, range: Range<usize>, text: &'t str) -> Result<Edit<'t>, Error> {
        let Range { start, end } = self.checked_range(range)?;
        Ok(Edit { start, end, text })
    }

    fn apply(&mut self, edits: &[Edit]) -> Result<Change, Error> {
        self.apply_and_trace(edits, &mut None)
    }

    fn apply_and_trace(&mut self, edits: &[Edit], trace: &mut Option<Box<Trace>>) -> Result<Change, Error> {
        // The edits are lexed one after another, so the text must fit at each stage.
        let mut lengths = edits.iter().scan(self.len() as i64, |length, edit| {
            *length += edit.growth();
            Some(*length)
        });
        lengths.try_for_each(|length| self.language.limits().check_text(length as usize))?;
        let mut report = Report { trace: trace.take(), ..Report::default() };
        self.mistakes = KnownMistakes::default();
        let was_wrapped = self.is_root_wrapped();
        let after_cursor = edits.last().map(|edit| self.len() - edit.end.index());
        let mode = EditMode {
            follows_cursor: self.cursor.is_some() && self.unparsed.is_none(),
            parses_all: self.unparsed.as_ref().is_some_and(Error::is_cancelled),
        };
        let result =
            engine::edit(&mut self.store, &self.language, edits, &mut self.reparse_state, mode, &mut report);
        // With the same kinds of token, a parse would pass its limit again.
        if result.is_err() || report.work.steps > 0 {
            self.unparsed = result.err();
        }
        self.cursor = self.cursor.and(after_cursor).map(|after| self.len() - after);
        *trace = report.trace.take();
        let change = Change::new(self, report, was_wrapped);
        self.unparsed.clone().map_or(Ok(change), Err)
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
