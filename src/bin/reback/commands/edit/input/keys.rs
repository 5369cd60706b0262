//! Reads a key as a name, a character or a motion.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use crate::commands::edit::actions::motion::Motion;

/// The name of a key, such as `Ctrl-S`, `Shift-Up`, `F1` or `d`.
pub fn name(key: KeyEvent) -> String {
    let shift = if key.modifiers.contains(KeyModifiers::SHIFT) { "Shift-" } else { "" };
    match key.code {
        KeyCode::Char(c) if character(key).is_some() => c.to_string(),
        KeyCode::Char(' ') => "Ctrl-Space".to_owned(),
        // A terminal sends the same byte for these two.
        KeyCode::Char('4') => "Ctrl-\\".to_owned(),
        KeyCode::Char(c) => format!("Ctrl-{}", c.to_ascii_uppercase()),
        KeyCode::BackTab => "Shift-Tab".to_owned(),
        KeyCode::F(number) => format!("{shift}F{number}"),
        code => format!("{shift}{code:?}"),
    }
}

/// The character that a key types. On Windows, AltGr comes as Ctrl and Alt.
pub fn character(key: KeyEvent) -> Option<char> {
    let [control, alt] = [KeyModifiers::CONTROL, KeyModifiers::ALT].map(|held| key.modifiers.contains(held));
    key.code.as_char().filter(|_| !control || alt && cfg!(windows))
}

pub fn motion(key: KeyEvent) -> Option<Motion> {
    let by_words = key.modifiers.intersects(KeyModifiers::CONTROL | KeyModifiers::ALT);
    Some(match (key.code, by_words) {
        (KeyCode::Left, false) => Motion::Left,
        (KeyCode::Left, true) => Motion::WordLeft,
        (KeyCode::Right, false) => Motion::Right,
        (KeyCode::Right, true) => Motion::WordRight,
        (KeyCode::Home, false) => Motion::LineStart,
        (KeyCode::Home, true) => Motion::Start,
        (KeyCode::End, false) => Motion::LineEnd,
        (KeyCode::End, true) => Motion::End,
        (KeyCode::Up, _) => Motion::Up,
        (KeyCode::Down, _) => Motion::Down,
        (KeyCode::PageUp, _) => Motion::PageUp,
        (KeyCode::PageDown, _) => Motion::PageDown,
        _ => return None,
    })
}
