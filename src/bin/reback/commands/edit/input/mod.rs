//! Turns the terminal's events into actions.

pub mod bindings;
mod dialogs;
mod keys;
mod mouse;

use std::time::Instant;

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};

use crate::commands::edit::state::app::{App, Clip, Mode};
use crate::commands::edit::state::dialog::Dialog;

impl App {
    pub fn handle(&mut self, event: Event, time: Instant) {
        match event {
            Event::Key(key) if key.is_release() => {}
            // A terminal sends Alt-x as Esc and x, so a quick Esc and x arrives here as Alt-x.
            Event::Key(key) if key.modifiers.contains(KeyModifiers::ALT) && may_follow_escape(key) => {
                self.press(KeyCode::Esc.into());
                self.press(KeyEvent::new(key.code, key.modifiers - KeyModifiers::ALT));
            }
            Event::Key(key) => self.press(key),
            Event::Paste(text) => self.take_paste(text),
            Event::Mouse(mouse) => mouse::handle(self, mouse, time),
            _ => {}
        }
    }

    fn take_paste(&mut self, text: String) {
        self.leave_mouse();
        self.dialog.take_if(|dialog| matches!(dialog, Dialog::Menu(menu) if menu.is_completion));
        match &mut self.dialog {
            Some(dialog) => dialog.paste(&text),
            None => {
                self.notice = None;
                self.paste(&Clip { text, ..Clip::default() });
            }
        }
    }

    /// The keyboard brings the cursor back into view, and may change the text under the last click.
    fn leave_mouse(&mut self) {
        self.view.tracks_cursor = true;
        self.last_click = None;
    }

    fn press(&mut self, key: KeyEvent) {
        self.leave_mouse();
        // A complaint stays while the prompt that it led to is filled in.
        if self.dialog.is_none() || matches!(key.code, KeyCode::Enter) {
            self.notice = None;
        }
        if let Some(dialog) = self.dialog.take() {
            dialog.press(key, self);
        } else if let Some(binding) = bindings::binding(self.mode, key) {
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
}

fn may_follow_escape(key: KeyEvent) -> bool {
    cfg!(unix) && matches!(key.code, KeyCode::Char(_) | KeyCode::Enter | KeyCode::Tab)
}
