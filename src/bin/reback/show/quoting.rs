//! Puts a text in double quotes for a person to read.

const JOINERS: [char; 2] = ['\u{200c}', '\u{200d}'];

/// Escapes what is invisible, as `{:?}` does, but not the marks and joiners that are part of a word.
/// `{:?}` would write the vowel signs of `हिन्दी` as numbers.
pub fn quoted(text: &str) -> String {
    let mut shown = String::from('"');
    let mut follows_letter = false;
    let mut characters = text.chars().peekable();
    while let Some(c) = characters.next() {
        let stands_alone = c == '\'' || c.escape_debug().len() == 1;
        let joins = JOINERS.contains(&c) && characters.peek().is_some_and(|next| !next.is_ascii());
        let is_plain = stands_alone || follows_letter && (joins || is_combining_mark(c));
        if is_plain {
            shown.push(c)
        } else {
            shown.extend(c.escape_debug())
        }
        follows_letter = is_plain && (c.is_alphanumeric() || !c.is_ascii());
    }
    shown + "\""
}

/// The standard library tells this only by escaping such a mark at the start of a text and nowhere else.
fn is_combining_mark(c: char) -> bool {
    !c.is_ascii() && String::from_iter(['a', c]).escape_debug().count() == 2
}
