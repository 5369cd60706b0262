//! The keys of prompts, questions, menus and the help. While one is open, it takes all keys.

use crossterm::event::KeyEvent;
use unicode_segmentation::UnicodeSegmentation;

use super::keys;
use crate::commands::edit::state::app::App;
use crate::commands::edit::state::dialog::{Dialog, Menu, Question};

impl Dialog {
    /// Handles a key. The dialog is put back into `app` unless the key closes it.
    pub fn press(self, key: KeyEvent, app: &mut App) {
        let name = keys::name(key);
        let page = app.view.height.saturating_sub(2).max(1);
        match (self, name.as_str()) {
            (Dialog::Menu(_) | Dialog::Help { .. }, "Ctrl-S") => app.save(),
            (Dialog::Menu(_) | Dialog::Help { .. }, "Ctrl-Q") => app.quit(),
            (_, "Esc" | "Ctrl-C" | "Ctrl-Q") => {}
            (Dialog::Prompt(prompt), "Enter") => (prompt.then)(app, prompt.input),
            (Dialog::Prompt(mut prompt), _) => {
                if std::mem::take(&mut prompt.is_untouched) && keys::character(key).is_some() {
                    prompt.input.clear();
                }
                edit_input(&mut prompt.input, key);
                app.dialog = Some(Dialog::Prompt(prompt));
            }
            (Dialog::Question(question), _) => question.press(key, app),
            (Dialog::Menu(menu), _) => menu.press(key, app),
            (Dialog::Help { scroll }, name) => {
                let scroll = match name {
                    "Down" | "j" => scroll + 1,
                    "Up" | "k" => scroll.saturating_sub(1),
                    "PageDown" | " " => scroll + page,
                    "PageUp" => scroll.saturating_sub(page),
                    _ => return,
                };
                app.dialog = Some(Dialog::Help { scroll });
            }
        }
    }

    pub fn paste(&mut self, text: &str) {
        if let Dialog::Prompt(prompt) = self {
            if std::mem::take(&mut prompt.is_untouched) {
                prompt.input.clear();
            }
            prompt.input.extend(text.split(['\n', '\r']).next());
        }
    }
}

impl Question {
    fn press(mut self, key: KeyEvent, app: &mut App) {
        let typed = keys::character(key).map(|c| c.to_ascii_lowercase());
        match self.answers.iter().position(|(letter, _)| Some(*letter) == typed) {
            Some(index) => (self.answers.swap_remove(index).1)(app),
            None => app.dialog = Some(Dialog::Question(self)),
        }
    }
}

impl Menu {
    fn press(mut self, key: KeyEvent, app: &mut App) {
        let count = self.shown().len().max(1);
        match keys::name(key).as_str() {
            "Enter" => {
                if let Some(&(index, _)) = self.shown().get(self.chosen) {
                    return (self.items.swap_remove(index).then)(app);
                }
            }
            "Down" | "Tab" | "Ctrl-N" => self.chosen = (self.chosen + 1) % count,
            "Up" | "Shift-Tab" | "Ctrl-P" => self.chosen = (self.chosen + count - 1) % count,
            _ => {
                edit_input(&mut self.filter, key);
                self.chosen = 0;
            }
        }
        app.dialog = Some(Dialog::Menu(self));
    }
}

fn edit_input(input: &mut String, key: KeyEvent) {
    match keys::name(key).as_str() {
        "Backspace" | "Ctrl-H" => {
            input.truncate(input.grapheme_indices(true).next_back().map_or(0, |(last, _)| last));
        }
        "Ctrl-U" => input.clear(),
        _ => input.extend(keys::character(key)),
    }
}
