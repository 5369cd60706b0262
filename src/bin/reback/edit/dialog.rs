//! Prompts, questions, menus and the help. While one is open it takes all keys.

use crossterm::event::KeyEvent;
use unicode_segmentation::UnicodeSegmentation;

use super::app::App;
use super::keys;

pub type Then = Box<dyn FnOnce(&mut App)>;
type WithInput = Box<dyn FnOnce(&mut App, String)>;

pub enum Dialog {
    Prompt(Prompt),
    Question(Question),
    Menu(Menu),
    Help { scroll: usize },
}

pub struct Prompt {
    pub label: String,
    pub input: String,
    /// The input is still the one that was offered, so typing replaces it.
    pub is_untouched: bool,
    then: WithInput,
}

pub struct Question {
    pub text: String,
    answers: Vec<(char, Then)>,
}

pub struct Menu {
    pub title: &'static str,
    items: Vec<Item>,
    pub filter: String,
    /// Among the items that pass the filter.
    pub chosen: usize,
}

pub struct Item {
    pub name: String,
    pub preview: String,
    pub then: Then,
}

impl App {
    pub fn prompt(&mut self, label: &str, input: String, then: impl FnOnce(&mut App, String) + 'static) {
        let prompt = Prompt { label: label.to_owned(), input, is_untouched: true, then: Box::new(then) };
        self.dialog = Some(Dialog::Prompt(prompt));
    }

    pub fn ask(&mut self, text: String, answers: Vec<(char, Then)>) {
        self.dialog = Some(Dialog::Question(Question { text, answers }));
    }

    pub fn offer(&mut self, title: &'static str, items: Vec<Item>) {
        self.dialog = Some(Dialog::Menu(Menu { title, items, filter: String::new(), chosen: 0 }));
    }

    pub fn show_help(&mut self) {
        self.dialog = Some(Dialog::Help { scroll: 0 });
    }
}

impl Dialog {
    /// Puts itself back into `app` unless the key ends it.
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
    /// The items that pass the filter, with their indices. Those that start with it come first.
    pub fn shown(&self) -> Vec<(usize, &Item)> {
        let filter = self.filter.to_lowercase();
        let place = |item: &Item| {
            [&item.name, &item.preview].iter().filter_map(|text| text.to_lowercase().find(&filter)).min()
        };
        let mut shown: Vec<_> =
            self.items.iter().enumerate().filter(|(_, item)| place(item).is_some()).collect();
        shown.sort_by_key(|(_, item)| place(item) != Some(0));
        shown
    }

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
