//! Where the text that a structural edit moves or copies has gone.

use std::ops::Range;

/// A piece of the old text that a structural edit wrote, unchanged, in another place. With it a caller
/// can take along what it has attached to the text, such as bookmarks or the bytes of the file.
///
/// ```
/// use reback::{Action, Document, Editor, Language};
///
/// let mut editor = Editor::new(Document::new(&Language::bundled("json")?, "[1, true]")?);
/// let outcome = editor.restructure(1..2, Action::SwapNext)?;
/// assert_eq!(editor.document().text(), "[true, 1]");
/// assert!(outcome.transfers.iter().any(|one| one.from == (1..2) && one.to == 7));
/// # Ok::<(), reback::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Transfer {
    /// Its range in the text as it was.
    pub from: Range<usize>,
    /// Its start in the new text.
    pub to: usize,
}
