//! What the keys do. The help is drawn from the same tables.

use crossterm::event::KeyEvent;
use reback::Action;

use super::keys::name;
use crate::commands::edit::actions::motion::Motion;
use crate::commands::edit::actions::navigation::Step;
use crate::commands::edit::state::app::{App, Mode};

pub struct Binding {
    /// The names of its keys, as [`name`] writes them, separated by spaces.
    pub keys: &'static str,
    pub help: &'static str,
    pub run: fn(&mut App),
}

const fn bind(keys: &'static str, help: &'static str, run: fn(&mut App)) -> Binding {
    Binding { keys, help, run }
}

pub const ANYWHERE: &[Binding] = &[
    bind("Ctrl-S", "save", App::save),
    bind("Ctrl-O", "save under another name", App::save_as),
    bind("Ctrl-Q", "quit", App::quit),
    bind("Ctrl-Z", "undo", App::undo),
    bind("Ctrl-Y", "redo", App::redo),
    bind("Ctrl-C", "copy", App::copy),
    bind("Ctrl-F", "find", App::ask_what_to_find),
    bind("F3", "find again", |app| app.find(true)),
    bind("Shift-F3", "find backwards", |app| app.find(false)),
    bind("F4 Ctrl-\\", "find and replace", App::ask_what_to_replace),
    bind("Ctrl-G", "go to a line", App::ask_for_line),
    bind("Ctrl-N", "next hole or error", |app| app.go_to_problem(true)),
    bind("Ctrl-P", "previous hole or error", |app| app.go_to_problem(false)),
    bind("Ctrl-T", "show or hide the tree", |app| app.shows_tree = Some(!app.view.has_tree)),
    bind("Ctrl-R", "show what was reparsed", |app| app.shows_reparse ^= true),
    bind("F1", "this help", App::show_help),
];

pub const TYPING: &[Binding] = &[
    bind("Esc", "structure mode", App::start_structure),
    bind("Enter", "new line, or hole's menu", App::enter),
    bind("Tab", "indent, or next hole", App::tab),
    bind("Shift-Tab", "unindent, or hole before", App::back_tab),
    bind("Ctrl-L Ctrl-Space", "complete (or Ctrl-Space)", App::complete),
    bind("Ctrl-E", "template's next word", App::take_template),
    bind("Backspace Ctrl-H", "delete backwards", App::backspace),
    bind("Delete", "delete forwards", |app| app.erase(Motion::Right)),
    bind("Ctrl-W", "delete a word backwards", |app| app.erase(Motion::WordLeft)),
    bind("Ctrl-A", "select all", App::select_all),
    bind("Ctrl-X", "cut selection or line", App::cut),
    bind("Ctrl-V", "paste", |app| app.paste(&app.clipboard.clone())),
    bind("Ctrl-J", "new line, not indented", |app| app.type_text(&app.file.line_end.clone())),
];

pub const STRUCTURE: &[Binding] = &[
    bind("Left h", "parent", |app| app.step(Step::Parent)),
    bind("Right l", "child", |app| app.step(Step::Child)),
    bind("H", "first child", |app| app.step(Step::FirstChild)),
    bind("L", "last child", |app| app.step(Step::LastChild)),
    bind("Down j", "next", |app| app.step(Step::Next)),
    bind("Up k", "previous", |app| app.step(Step::Previous)),
    bind("Shift-Down J", "select the next too", |app| app.step(Step::ExtendNext)),
    bind("Shift-Up K", "select the previous too", |app| app.step(Step::ExtendPrevious)),
    bind("Tab", "next hole or error", |app| app.go_to_problem(true)),
    bind("Shift-Tab", "previous hole or error", |app| app.go_to_problem(false)),
    bind("i", "back to typing", App::resume_typing),
    bind("b", "type before it", |app| app.start_typing(app.selection().start)),
    bind("a", "type after it", |app| app.start_typing(app.selection().end)),
    bind("c", "type over it", App::type_over),
    bind("Enter e", "replace, from a menu", App::offer_alternatives),
    bind("w", "wrap, from a menu", App::offer_wrappers),
    bind("W", "unwrap", |app| app.restructure(Action::Unwrap)),
    bind("r", "raise over its construct", |app| app.restructure(Action::Raise)),
    bind("o", "new hole after it", |app| app.restructure_and_fill(Action::InsertAfter(""))),
    bind("O", "new hole before it", |app| app.restructure_and_fill(Action::InsertBefore(""))),
    bind("I", "new hole inside it", |app| app.restructure_and_fill(Action::InsertInside(""))),
    bind("d Delete Ctrl-X", "cut", App::cut_element),
    bind("y", "copy", App::copy),
    bind("p", "paste after it", |app| app.paste_element(|text| Action::InsertAfter(text))),
    bind("P", "paste before it", |app| app.paste_element(|text| Action::InsertBefore(text))),
    bind("R Ctrl-V", "paste over it", |app| app.paste_element(|text| Action::Replace(text))),
    bind("D", "duplicate", |app| app.restructure(Action::Duplicate)),
    bind(">", "swap with the next", |app| app.restructure(Action::SwapNext)),
    bind("<", "swap with the previous", |app| app.restructure(Action::SwapPrevious)),
    bind("m", "mark; then move it here", App::mark_or_move),
    bind("Esc", "forget the mark", App::unmark),
    bind("s", "split its parent here", |app| app.restructure(Action::Split)),
    bind("S", "join with the next", |app| app.restructure(Action::Join)),
    bind(")", "take in the next", |app| app.restructure(Action::Slurp)),
    bind("}", "put out its last", |app| app.restructure(Action::Barf)),
    bind("(", "take in the previous", |app| app.restructure(Action::SlurpBackward)),
    bind("{", "put out its first", |app| app.restructure(Action::BarfBackward)),
    bind("f", "fix the error here", App::fix),
    bind("u", "undo", App::undo),
    bind("U", "redo", App::redo),
    bind("/", "find", App::ask_what_to_find),
    bind("n", "find again", |app| app.find(true)),
    bind("?", "this help", App::show_help),
];

pub fn binding(mode: Mode, key: KeyEvent) -> Option<&'static Binding> {
    let name = name(key);
    let own = if mode == Mode::Typing { TYPING } else { STRUCTURE };
    own.iter().chain(ANYWHERE).find(|binding| binding.keys.split(' ').any(|key| key == name))
}
