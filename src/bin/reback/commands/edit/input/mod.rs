//! Turns the terminal's events into actions.

pub mod bindings;
mod dialogs;
mod keys;

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};

use crate::commands::edit::state::app::{App, Mode};

impl App {
    pub fn handle(&mut self, event: Event) {
        match (event, &mut self.dialog) {
            (Event::Key(key), _) if key.is_release() => {}
            // A terminal sends Alt-x as Esc and x, so a quick Esc and x arrives here as Alt-x.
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
