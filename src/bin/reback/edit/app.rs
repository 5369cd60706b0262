//! The state of the editor, and the one way in for keys.

use std::ops::Range;

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};
use reback::{Change, Editor};

use super::dialog::Dialog;
use super::file::{File, Opened};
use super::text::Text;
use super::{indent, keys};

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
    /// Where structure mode came from, which moving in and going back to typing lead to again.
    pub origin: usize,
    /// Whether the cursor has stayed where typing left it.
    pub has_just_typed: bool,
    /// What structure mode is about to move.
    pub mark: Option<Range<usize>>,
    pub clipboard: String,
    pub query: String,
    /// One level of indentation.
    pub indent_unit: String,
    pub last_change: Option<Change>,
    pub notice: Option<Notice>,
    pub dialog: Option<Dialog>,
    pub view: View,
    /// `None` leaves it to the width of the terminal.
    pub shows_tree: Option<bool>,
    pub shows_reparse: bool,
    pub is_done: bool,
}

/// Shown until the next key.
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
        let (start, indent_unit) = (Text(&document).start(), indent::unit_of(Text(&document)));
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

    pub fn handle(&mut self, event: Event) {
        match (event, &mut self.dialog) {
            (Event::Key(key), _) if key.is_release() => {}
            // A key that follows Esc at once cannot be told from that key with Alt.
            (Event::Key(key), _) if key.modifiers.contains(KeyModifiers::ALT) && may_follow_escape(key) => {
                self.press(KeyCode::Esc.into());
                self.press(KeyEvent::new(key.code, key.modifiers - KeyModifiers::ALT));
            }
            (Event::Key(key), _) => self.press(key),
            (Event::Paste(text), Some(dialog)) => dialog.paste(&text),
            (Event::Paste(text), None) => {
                self.notice = None;
                self.paste(&text);
            }
            _ => {}
        }
    }

    fn press(&mut self, key: KeyEvent) {
        // A complaint stays while the prompt that it led to is filled in.
        if self.dialog.is_none() || matches!(key.code, KeyCode::Enter) {
            self.notice = None;
        }
        if let Some(dialog) = self.dialog.take() {
            dialog.press(key, self);
        } else if let Some(binding) = keys::binding(self.mode, key) {
            (binding.run)(self);
        } else if let Some(motion) = keys::motion(key) {
            self.go(motion, key.modifiers.contains(KeyModifiers::SHIFT));
            if self.mode == Mode::Structure {
                self.start_structure();
            }
        } else if let Some(character) = keys::character(key) {
            match self.mode {
                Mode::Typing => self.type_text(character.encode_utf8(&mut [0; 4])),
                Mode::Structure => self.explain_mode(),
            }
        }
    }

    pub fn text(&self) -> Text<'_> {
        Text(self.editor.document())
    }

    pub fn selection(&self) -> Range<usize> {
        self.cursor.min(self.anchor)..self.cursor.max(self.anchor)
    }

    pub fn select(&mut self, range: Range<usize>) {
        let text = self.text();
        // An element may end within a grapheme, and structural edits need its exact range.
        let fit = |offset: usize| match self.mode {
            Mode::Typing => text.snapped(offset),
            Mode::Structure => offset.clamp(text.start(), text.end()),
        };
        (self.cursor, self.anchor, self.goal_column) = (fit(range.start), fit(range.end), None);
        self.has_just_typed = false;
    }

    pub fn place_cursor(&mut self, offset: usize) {
        self.select(offset..offset);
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

fn may_follow_escape(key: KeyEvent) -> bool {
    cfg!(unix) && matches!(key.code, KeyCode::Char(_) | KeyCode::Enter | KeyCode::Tab)
}
