//! Converts between the protocol's positions and the library's offsets.

use std::borrow::Cow;
use std::ops::Range;

use lsp_types::{Position, TextEdit};

use super::file::File;
use crate::assist::spacing::one_line;
use crate::commands::lsp::protocol::results::Location;

/// How much of a text a name or a title shows.
const EXCERPT_BYTES: usize = 80;

impl File {
    /// A column past the end of its line means that end, and a line past the last the end of the text.
    pub fn offset(&self, Position { line, character }: Position) -> usize {
        let [line, column] = [line, character].map(|number| (number as usize).saturating_add(1));
        let offset = self.document().offset(reback::Position { line, column }, self.abilities.unit);
        offset.unwrap_or(self.document().len())
    }

    /// The bytes of `range`, whose ends may come in either order.
    pub fn bytes(&self, range: lsp_types::Range) -> Range<usize> {
        let [start, end] = [range.start, range.end].map(|position| self.offset(position));
        start.min(end)..start.max(end)
    }

    /// The protocol has no position between CR and LF, where a comment such as `#[^\n]*` ends.
    pub fn position(&self, offset: usize) -> Position {
        let offset = offset - usize::from(self.splits_line_end(offset));
        let position = self.document().position(offset, self.abilities.unit);
        position.map_or_else(Position::default, |at| Position::new(at.line as u32 - 1, at.column as u32 - 1))
    }

    pub fn range(&self, bytes: Range<usize>) -> lsp_types::Range {
        lsp_types::Range::new(self.position(bytes.start), self.position(bytes.end))
    }

    pub fn location(&self, bytes: Range<usize>) -> Location {
        Location { uri: self.uri.clone(), range: self.range(bytes) }
    }

    /// Converts `edits`, which must be in order. An edit that splits a CRLF is widened to take in all of
    /// it. Edits that might then touch are merged, since clients differ on the order of such edits.
    pub fn text_edits(&self, edits: &[reback::TextEdit]) -> Vec<TextEdit> {
        let mut merged: Vec<(Range<usize>, String)> = Vec::new();
        for reback::TextEdit { byte_range, text, .. } in edits {
            match merged.last_mut() {
                Some((range, joined)) if byte_range.start <= range.end + 2 => {
                    joined.extend([&*self.slice(range.end..byte_range.start), text]);
                    range.end = byte_range.end;
                }
                _ => merged.push((byte_range.clone(), text.clone())),
            }
        }
        let widened = merged.into_iter().map(|(range, text)| {
            let before = if self.splits_line_end(range.start) { "\r" } else { "" };
            let after = if self.splits_line_end(range.end) { "\n" } else { "" };
            TextEdit::new(self.range(range.start..range.end + after.len()), [before, &text, after].concat())
        });
        widened.collect()
    }

    pub fn slice(&self, bytes: Range<usize>) -> Cow<'_, str> {
        self.document().slice(bytes).unwrap_or_default()
    }

    /// As much of the start of `bytes` as is whole characters and not too long.
    pub fn start_of(&self, bytes: Range<usize>) -> Cow<'_, str> {
        let mut ends = (bytes.start..=bytes.end.min(bytes.start + EXCERPT_BYTES)).rev();
        ends.find_map(|end| self.document().slice(bytes.start..end).ok()).unwrap_or_default()
    }

    /// The start of `bytes`, written on one line.
    pub fn excerpt(&self, bytes: Range<usize>) -> String {
        let start = self.start_of(bytes.clone());
        one_line(&start) + if start.len() < bytes.len() { "…" } else { "" }
    }

    fn splits_line_end(&self, offset: usize) -> bool {
        offset > 0 && self.slice(offset - 1..offset + 1) == "\r\n"
    }
}
