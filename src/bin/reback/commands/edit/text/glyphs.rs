//! How the characters of a line take up the cells of a terminal.

use std::borrow::Cow;

use ratatui::buffer::CellWidth;
use unicode_segmentation::UnicodeSegmentation;

use crate::report::terminal;

const TAB: &str = "    ";

/// A grapheme as it is drawn.
pub struct Glyph<'t> {
    pub offset: usize,
    pub column: usize,
    pub width: usize,
    /// What is drawn: the grapheme, or an escape if it is invisible or would act on a terminal.
    pub shown: Cow<'t, str>,
    pub is_escape: bool,
}

/// The glyphs of a part of a line that starts at `column`.
pub fn of(text: &str, mut column: usize) -> impl Iterator<Item = Glyph<'_>> {
    text.grapheme_indices(true).map(move |(offset, grapheme)| {
        let is_escape =
            grapheme != "\t" && (grapheme.contains(terminal::is_unsafe) || grapheme.cell_width() == 0);
        let shown: Cow<str> = match grapheme {
            "\t" => TAB[column % TAB.len()..].into(),
            _ if is_escape => grapheme.escape_default().to_string().into(),
            _ => grapheme.into(),
        };
        let width = usize::from(shown.cell_width());
        column += width;
        Glyph { offset, column: column - width, width, shown, is_escape }
    })
}

pub fn width(text: &str) -> usize {
    of(text, 0).map(|glyph| glyph.width).sum()
}

/// As much of the end of `text` as fits in `room` cells, safe for a terminal.
pub fn tail(text: &str, room: usize) -> String {
    let total = width(text);
    let (mark, first) = if total > room { ("…", total + 1 - room) } else { ("", 0) };
    let kept = of(text, 0).filter(|glyph| glyph.column >= first);
    kept.fold(mark.to_owned(), |shown, glyph| shown + &glyph.shown)
}
