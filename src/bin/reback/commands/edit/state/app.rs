//! The state of the editor.

use std::ops::Range;
use std::time::Instant;

use reback::{Change, Editor};

use super::dialog::Dialog;
use super::file::{File, Opened};
use super::view::View;
use crate::commands::edit::text::indent;
use crate::commands::edit::text::lines::Text;
use crate::files::encoding::OddBytes;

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
    pub clipboard: Clip,
    /// What was last searched for, and what it was last replaced with.
    pub query: String,
    pub replacement: String,
    pub last_click: Option<Click>,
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

/// A piece of the text, with the bytes of the file that the text alone would not give back.
#[derive(Clone, Default)]
pub struct Clip {
    pub text: String,
    pub odd_bytes: OddBytes,
}

/// Where and when the left button of the mouse went down.
#[derive(Clone, Copy)]
pub struct Click {
    pub offset: usize,
    pub time: Instant,
}

impl App {
    pub fn new(Opened { file, document, remarks }: Opened) -> App {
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
            clipboard: Clip::default(),
            query: String::new(),
            replacement: String::new(),
            last_click: None,
            indent_unit,
            last_change: None,
            notice: (!remarks.is_empty()).then(|| Notice { text: remarks.join(". "), is_complaint: false }),
            dialog: None,
            view: View::new(),
            shows_tree: None,
            shows_reparse: false,
            is_done: false,
        }
    }

    pub fn text(&self) -> Text<'_> {
        Text(self.editor.document())
    }

    pub fn clip(&self, range: Range<usize>) -> Clip {
        Clip { odd_bytes: self.file.form.odd_bytes_in(&range), text: self.text().slice(range).into_owned() }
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
