//! Where spaces go when a template is written out.

use reback::TemplatePart;

/// How many missing parts are spelled out. After a million open brackets, no line could show them all.
pub const MOST_PARTS: usize = 24;

pub fn is_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

pub fn needs_space(before: &str, part: &TemplatePart) -> bool {
    let is_tight =
        matches!(part, TemplatePart::Literal(sign) if sign.starts_with([')', ']', '}', ',', ';', '.', ':']));
    !is_tight && before.ends_with(|c: char| !c.is_whitespace() && !"([{.".contains(c))
}

/// `text` with each run of white space as one space.
pub fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}
