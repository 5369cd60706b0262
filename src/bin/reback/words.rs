//! Words, and how the editor and the language server spell out what a text lacks.

use reback::TemplatePart;

/// A million open brackets lack more than a line or a menu can show.
pub const MOST_PARTS: usize = 24;

pub fn is_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

pub fn needs_space(before: &str, part: &TemplatePart) -> bool {
    let is_tight =
        matches!(part, TemplatePart::Literal(sign) if sign.starts_with([')', ']', '}', ',', ';', '.', ':']));
    !is_tight && before.ends_with(|c: char| !c.is_whitespace() && !"([{.".contains(c))
}
