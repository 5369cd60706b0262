//! Indents old text and new text for the place where it goes.

use std::ops::Range;

use super::draft::Piece;
use super::{fences, layout};
use crate::Document;

/// A change of indentation.
pub(super) struct Shift<'i> {
    pub from: &'i str,
    pub to: &'i str,
}

impl Shift<'_> {
    /// The text of `range`, with each later line shifted. A directive at the margin stays there.
    pub fn pieces<'d>(
        &self,
        document: &Document,
        range: Range<usize>,
        piece: impl Fn(Range<usize>) -> Piece<'d>,
    ) -> Vec<Piece<'d>> {
        let mut pieces = Vec::new();
        let mut at = range.start;
        if self.from != self.to {
            let text = document.slice(range.clone()).unwrap_or_default();
            for start in layout::movable_lines(document, &text, range.start) {
                let line = &text[start..];
                let offset = range.start + start;
                let is_blank = line[layout::depth_of(line)..].starts_with(['\n', '\r']);
                if line.starts_with(self.from) && !is_blank && !fences::starts_at(document, offset) {
                    pieces.extend([piece(at..offset), Piece::Text(self.to.to_owned())]);
                    at = offset + self.from.len();
                }
            }
        }
        pieces.push(piece(at..range.end));
        pieces
    }
}

/// `text` with the document's line ends, and with `indent` on each line after its first.
/// It is lexed as it would be at `offset`.
pub(super) fn indented(document: &Document, indent: &str, text: &str, offset: usize) -> String {
    let starts = layout::movable_lines(document, text, offset);
    let lines = starts.iter().map(|&start| &text[start..]).filter(|line| !line.starts_with(['\n', '\r']));
    let depths: Vec<usize> = lines.map(layout::depth_of).collect();
    // A block that was cut from a file still has the indentation of its place there, as its last line shows.
    let least = depths.iter().copied().min().unwrap_or(0);
    let is_block = depths.last() == Some(&least) && depths.iter().any(|&depth| depth > least);
    let margin = if is_block && !text.ends_with([' ', '\t']) { least } else { 0 };
    let mut result = String::new();
    let mut at = 0;
    for start in starts {
        let line = text[at..start].strip_suffix('\n').unwrap_or(&text[at..start]);
        let is_blank = text[start..].starts_with(['\n', '\r']);
        result.extend([
            line.strip_suffix('\r').unwrap_or(line),
            &layout::line_end(document),
            if is_blank { "" } else { indent },
        ]);
        at = if is_blank { start } else { start + margin };
    }
    result + &text[at..]
}
