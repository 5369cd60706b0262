//! Where spaces go when a template is written out.

use reback::TemplatePart;

/// How many bytes of the text before a part [`needs_space`] should be given.
pub const CONTEXT: usize = 32;

pub fn is_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// Whether a space goes between the text `before` and `part`, by the habits of most languages.
pub fn needs_space(before: &str, part: &TemplatePart) -> bool {
    let starts_with = |signs: &[char]| matches!(part, TemplatePart::Literal(text) if text.starts_with(signs));
    let follows_command = before.trim_end_matches(is_word).ends_with('\\');
    let is_tight =
        starts_with(&[')', ']', '}', ',', ';', '.', ':']) || follows_command && starts_with(&['{']);
    !is_tight && before.ends_with(|c: char| !c.is_whitespace() && !"([{.".contains(c))
}

/// `text` with each run of white space as one space.
pub fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}
