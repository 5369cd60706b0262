//! Prompts, questions, menus and the help.

use super::app::App;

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
    /// Whether the input is still the one that was offered. If so, typing replaces it.
    pub is_untouched: bool,
    pub then: WithInput,
}

pub struct Question {
    pub text: String,
    /// Each letter that answers it, with what then happens.
    pub answers: Vec<(char, Then)>,
}

impl Question {
    /// The key of the answer that is taken, if there is one, when the user cancels the question.
    pub const CANCEL: char = '\x1b';
}

pub struct Menu {
    pub title: &'static str,
    pub items: Vec<Item>,
    pub filter: String,
    /// An index into the items that pass the filter.
    pub chosen: usize,
    /// Whether it completes the word at the cursor. Letters then go into the text and not into the filter.
    pub is_completion: bool,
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
        self.dialog = Some(Dialog::Menu(Menu::new(title, items)));
    }

    pub fn show_help(&mut self) {
        self.dialog = Some(Dialog::Help { scroll: 0 });
    }
}

impl Menu {
    pub fn new(title: &'static str, items: Vec<Item>) -> Menu {
        Menu { title, items, filter: String::new(), chosen: 0, is_completion: false }
    }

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
}
