//! The keys of prompts, questions, menus and the help. While one is open, it takes all keys.

use crossterm::event::KeyEvent;
use unicode_segmentation::UnicodeSegmentation;

use super::keys;
use crate::assist::spacing::is_word;
use crate::commands::edit::state::app::App;
use crate::commands::edit::state::dialog::{Dialog, Menu, Question};

impl Dialog {
    /// Handles a key. The dialog is put back into `app` unless the key closes it.
    pub fn press(self, key: KeyEvent, app: &mut App) {
        let name = keys::name(key);
        let page = app.view.height.saturating_sub(2).max(1);
        match (self, name.as_str()) {
            (Dialog::Menu(menu), _) if menu.is_completion => menu.press_while_completing(key, app),
            (Dialog::Menu(_) | Dialog::Help { .. }, "Ctrl-S") => app.save(),
            (Dialog::Menu(_) | Dialog::Help { .. }, "Ctrl-Q") => app.quit(),
            (Dialog::Question(question), "Esc" | "Ctrl-C" | "Ctrl-Q") => question.cancel(app),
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
    fn cancel(self, app: &mut App) {
        if let Some((_, then)) = self.answers.into_iter().find(|(key, _)| *key == Question::CANCEL) {
            then(app);
        }
    }

    fn press(mut self, key: KeyEvent, app: &mut App) {
        let typed = keys::character(key).map(|c| c.to_ascii_lowercase());
        match self.answers.iter().position(|(letter, _)| Some(*letter) == typed) {
            Some(index) => (self.answers.swap_remove(index).1)(app),
            None => app.dialog = Some(Dialog::Question(self)),
        }
    }
}

impl Menu {
    /// Does what the chosen item says, or stays open if no item passes the filter.
    pub fn choose(mut self, app: &mut App) {
        match self.shown().get(self.chosen) {
            Some(&(index, _)) => (self.items.swap_remove(index).then)(app),
            None => app.dialog = Some(Dialog::Menu(self)),
        }
    }

    fn press(mut self, key: KeyEvent, app: &mut App) {
        let count = self.shown().len().max(1);
        match keys::name(key).as_str() {
            "Enter" => return self.choose(app),
            "Down" | "Tab" | "Ctrl-N" => self.chosen = (self.chosen + 1) % count,
            "Up" | "Shift-Tab" | "Ctrl-P" => self.chosen = (self.chosen + count - 1) % count,
            _ => {
                edit_input(&mut self.filter, key);
                self.chosen = 0;
            }
        }
        app.dialog = Some(Dialog::Menu(self));
    }

    /// Typing goes on under this menu. It follows the word at the cursor, and any other key closes it.
    fn press_while_completing(self, key: KeyEvent, app: &mut App) {
        match keys::name(key).as_str() {
            "Enter" | "Tab" => self.choose(app),
            "Down" | "Up" | "Shift-Tab" | "Ctrl-N" | "Ctrl-P" => self.press(key, app),
            "Esc" | "Ctrl-C" => {}
            name => {
                app.press(key);
                let is_in_word = app.text().before(app.cursor, 4).ends_with(is_word);
                if is_in_word && (name == "Backspace" || keys::character(key).is_some()) {
                    app.update_completions();
                }
            }
        }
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
