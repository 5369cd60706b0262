//! Lines, graphemes and columns of a document. Nothing here reads more than a few KiB of it.

use std::borrow::Cow;
use std::ops::Range;

use reback::{Document, Node, Position, Trivia, Unit};
use unicode_segmentation::UnicodeSegmentation;

use super::glyphs;
use crate::files::encoding::BYTE_ORDER_MARK;

/// How many bytes are searched for the end of a line, a word or a grapheme. The index of the
/// document knows the lines too, but within a huge comment each question costs that comment.
const NEAR: usize = 512;
/// Columns are exact for this many bytes of a line. After them each byte counts as one.
const MEASURED: usize = 4096;

const LINE_ENDS: [char; 2] = ['\n', '\r'];

#[derive(Clone, Copy)]
pub struct Text<'d>(pub &'d Document);

impl<'d> Text<'d> {
    /// The first offset after any byte-order mark.
    pub fn start(self) -> usize {
        if self.after(0, 3).starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len_utf8() } else { 0 }
    }

    pub fn end(self) -> usize {
        self.0.len()
    }

    pub fn slice(self, range: Range<usize>) -> Cow<'d, str> {
        self.0.slice(range).unwrap_or_default()
    }

    /// About `length` bytes from `offset` on.
    pub fn after(self, offset: usize, length: usize) -> Cow<'d, str> {
        self.slice(offset..self.character_start(offset + length))
    }

    /// About `length` bytes up to `offset`.
    pub fn before(self, offset: usize, length: usize) -> Cow<'d, str> {
        self.slice(self.character_start(offset.saturating_sub(length)).max(self.start())..offset)
    }

    /// As `after`, but no further than the end of the line.
    pub fn line_after(self, offset: usize, length: usize) -> Cow<'d, str> {
        let until_end = |length| self.after(offset, length).find(LINE_ENDS);
        self.after(offset, until_end(length.min(NEAR)).or_else(|| until_end(length)).unwrap_or(length))
    }

    pub fn next(self, offset: usize) -> usize {
        offset + self.after(offset, NEAR).graphemes(true).next().map_or(0, str::len)
    }

    pub fn previous(self, offset: usize) -> usize {
        offset - self.before(offset, NEAR).graphemes(true).next_back().map_or(0, str::len)
    }

    /// The first place for a cursor at or after `offset`.
    pub fn snapped(self, offset: usize) -> usize {
        let offset = self.character_start(offset).max(self.start());
        if offset == self.start() { offset } else { self.next(self.previous(offset)).max(offset) }
    }

    /// Moves forwards from `offset` over the characters that `passes` accepts.
    pub fn skip(self, offset: usize, passes: impl Fn(char) -> bool) -> usize {
        let near = self.after(offset, NEAR);
        offset + near.len() - near.trim_start_matches(passes).len()
    }

    pub fn skip_back(self, offset: usize, passes: impl Fn(char) -> bool) -> usize {
        let near = self.before(offset, NEAR);
        offset + near.trim_end_matches(passes).len() - near.len()
    }

    pub fn position(self, offset: usize) -> Position {
        self.0.position(offset, Unit::Char).unwrap_or(Position { line: 1, column: 1 })
    }

    /// Lines count from 1.
    pub fn start_of_line(self, line: usize) -> Option<usize> {
        Some(self.0.offset(Position { line, column: 1 }, Unit::Char)?.max(self.start()))
    }

    pub fn line_start(self, offset: usize) -> usize {
        let near = self.before(offset, NEAR);
        match near.rfind(LINE_ENDS) {
            Some(at) => offset - near.len() + at + 1,
            None => self.start_of_line(self.position(offset).line).unwrap_or(offset),
        }
    }

    pub fn line_end(self, offset: usize) -> usize {
        let far = || self.0.offset(Position { column: usize::MAX, ..self.position(offset) }, Unit::Char);
        self.after(offset, NEAR).find(LINE_ENDS).map(|at| offset + at).or_else(far).unwrap_or(offset)
    }

    /// The start of the line after that of `offset`.
    pub fn next_line(self, offset: usize) -> Option<usize> {
        Some(self.line_end(offset)).filter(|&end| end < self.end()).map(|end| self.next(end))
    }

    /// The spaces and tabs that start the line of `offset`.
    pub fn indentation(self, offset: usize) -> Range<usize> {
        let start = self.line_start(offset);
        start..self.skip(start, is_blank)
    }

    /// The column of `offset` on the screen, counted in cells from 0.
    pub fn column(self, offset: usize) -> usize {
        let start = self.line_start(offset);
        let measured = self.after(start, MEASURED.min(offset - start));
        glyphs::width(&measured) + (offset - start - measured.len())
    }

    /// The offset and the column of the glyph that covers `column`, or of the end of the line.
    pub fn at_column(self, line_start: usize, column: usize) -> (usize, usize) {
        let measured = self.line_after(line_start, MEASURED);
        if let Some(glyph) = glyphs::of(&measured, 0).find(|glyph| glyph.column + glyph.width > column) {
            return (line_start + glyph.offset, glyph.column);
        }
        let end = line_start + measured.len();
        let width = glyphs::width(&measured);
        let offset = self.snapped(self.line_end(line_start).min(end + (column - width)));
        (offset, width + offset - end)
    }

    /// The token that holds the byte at `offset`.
    pub fn token_at(self, offset: usize) -> Option<Node<'d>> {
        self.0.root().descendant_for_byte_range(offset..offset + 1).filter(|node| node.is_token())
    }

    /// The token that holds the last character before `offset` that is not white space.
    pub fn token_before(self, offset: usize) -> Option<Node<'d>> {
        self.token_at(self.skip_back(offset, char::is_whitespace).checked_sub(1)?)
    }

    /// The comment, white space or directive that holds the byte at `offset`.
    pub fn trivia_at(self, offset: usize) -> Option<Trivia<'d>> {
        self.0.trivia(offset..offset + 1).find(|trivia| trivia.byte_range.contains(&offset))
    }

    fn character_start(self, offset: usize) -> usize {
        (0..=offset.min(self.end())).rev().find(|&at| self.0.slice(at..at).is_ok()).unwrap_or(0)
    }
}

pub fn is_blank(c: char) -> bool {
    matches!(c, ' ' | '\t')
}
