//! The state of the editor.

use std::ops::Range;

use reback::{Change, Editor};

use super::dialog::Dialog;
use super::file::{File, Opened};
use crate::commands::edit::text::indent;
use crate::commands::edit::text::lines::Text;

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Typing,
    Structure,
}

pub struct App {
    pub editor: Editor,
    pub file: File,
    pub saved_revision: u64,
    pub mode: Mode,
    pub cursor: usize,
    /// The other end of the selection.
    pub anchor: usize,
    /// The column that moves up and down keep to, across shorter lines.
    pub goal_column: Option<usize>,
    /// Where the cursor was before structure mode widened it to an element. Selecting a child heads
    /// for this offset, and going back to typing returns to it.
    pub origin: usize,
    /// Whether the cursor has stayed where typing left it.
    pub has_just_typed: bool,
    /// The element that `m` has marked to be moved.
    pub mark: Option<Range<usize>>,
    pub clipboard: String,
    pub query: String,
    /// One level of indentation.
    pub indent_unit: String,
    pub last_change: Option<Change>,
    pub notice: Option<Notice>,
    pub dialog: Option<Dialog>,
    pub view: View,
    /// `None` until the user chooses. The tree is then shown if the terminal is wide enough.
    pub shows_tree: Option<bool>,
    pub shows_reparse: bool,
    pub is_done: bool,
}

/// A message that is shown until the next key.
pub struct Notice {
    pub text: String,
    pub is_complaint: bool,
}

/// What the last frame showed.
pub struct View {
    /// The first line, from 1.
    pub top: usize,
    /// The first column, from 0.
    pub left: usize,
    pub height: usize,
    pub has_tree: bool,
}

impl App {
    pub fn new(Opened { file, document, remark }: Opened) -> App {
        let start = Text(&document).start();
        let indent_unit = indent::unit_of(Text(&document));
        let editor = Editor::new(document);
        App {
            saved_revision: editor.revision(),
            editor,
            file,
            mode: Mode::Typing,
            cursor: start,
            anchor: start,
            goal_column: None,
            origin: start,
            has_just_typed: false,
            mark: None,
            clipboard: String::new(),
            query: String::new(),
            indent_unit,
            last_change: None,
            notice: remark.map(|text| Notice { text, is_complaint: false }),
            dialog: None,
            view: View { top: 1, left: 0, height: 0, has_tree: false },
            shows_tree: None,
            shows_reparse: false,
            is_done: false,
        }
    }

    pub fn text(&self) -> Text<'_> {
        Text(self.editor.document())
    }

    pub fn is_modified(&self) -> bool {
        self.editor.revision() != self.saved_revision
    }

    pub fn inform(&mut self, text: impl Into<String>) {
        self.notice = Some(Notice { text: text.into(), is_complaint: false });
    }

    pub fn complain(&mut self, text: impl Into<String>) {
        self.notice = Some(Notice { text: text.into(), is_complaint: true });
    }
}
