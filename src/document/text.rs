//! Reads the text of a document, and converts between offsets and positions.

use std::borrow::Cow;
use std::ops::Range;

use either::Either::Right;

use super::{Document, Node};
use crate::error::Error;
use crate::ids::Kind;
use crate::position::Position;
use crate::store::{Offset, Ordinal, TokenId, Unit};

/// A replacement of text, as [`Document::edit`] takes it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct TextEdit {
    /// The bytes to replace.
    pub byte_range: Range<usize>,
    /// What to put there.
    pub text: String,
}

/// A piece of text that the grammar skips, such as a comment.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Trivia<'d> {
    /// The name of its `skip` declaration, or `byte_order_mark`.
    pub kind: &'d str,
    /// Its bytes.
    pub byte_range: Range<usize>,
    /// Its text.
    pub text: &'d str,
}

impl Document {
    /// The length of the text in bytes.
    pub fn len(&self) -> usize {
        self.store.len() as usize
    }

    /// Whether the text is empty.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// A copy of the whole text.
    pub fn text(&self) -> String {
        let mut text = String::with_capacity(self.len());
        text.extend(self.store.pieces_at(Offset::ZERO).into_iter().flatten());
        text
    }

    /// A part of the text.
    ///
    /// # Errors
    /// If the range is out of bounds or splits a character.
    pub fn slice(&self, range: Range<usize>) -> Result<Cow<'_, str>, Error> {
        let range = self.checked_range(range)?;
        let mut text = Cow::Borrowed("");
        let mut pieces = self.store.pieces_at(range.start).into_iter().flatten();
        while let wanted @ 1.. = (range.end - range.start) as usize - text.len()
            && let Some(piece) = pieces.next()
        {
            text += &piece[..wanted.min(piece.len())];
        }
        Ok(text)
    }

    /// The line and column of an offset; `None` if it is out of bounds or splits a character.
    pub fn position(&self, offset: usize, unit: Unit) -> Option<Position> {
        let (line, column) = self.store.line_and_column(Offset(u32::try_from(offset).ok()?), unit)?;
        Some(Position { line: line as usize + 1, column: column as usize + 1 })
    }

    /// The offset of a line and column; `None` if there is no such line. A column past the end of
    /// its line means that end, and one inside a character means its start.
    pub fn offset(&self, position: Position, unit: Unit) -> Option<usize> {
        let line = u32::try_from(position.line.checked_sub(1)?).ok()?;
        let column = u32::try_from(position.column.checked_sub(1)?).unwrap_or(u32::MAX);
        self.store.offset_of(line, column, unit).map(Offset::index)
    }

    /// The trivia that overlap `range`, in order. Tokens and trivia together spell the text.
    pub fn trivia(&self, range: Range<usize>) -> impl Iterator<Item = Trivia<'_>> {
        let first = self.store.token_ending_after(Offset::new(range.start.min(self.len())));
        let first_start = (self.store.span(first).start - self.store.lengths(first).trivia).index();
        let starts = self.store.tokens.starting_at(first).scan(first_start, |start, token| {
            let lengths = self.store.lengths(token);
            Some((token, std::mem::replace(start, *start + (lengths.trivia + lengths.text) as usize)))
        });
        let Range { start: from, end: to } = range;
        let trivia = starts
            .take_while(move |&(_, start)| start < to)
            .flat_map(|(token, start)| self.trivia_before(token, start).map(|(_, trivia)| trivia));
        trivia.filter(move |trivia| trivia.byte_range.end > from && trivia.byte_range.start < to)
    }

    /// The trivia before the first token that ends after `offset`.
    pub(crate) fn gap_at(&self, offset: usize) -> Range<usize> {
        let token = self.store.token_ending_after(Offset::new(offset.min(self.len())));
        let end = self.store.span(token).start.index();
        end - self.store.lengths(token).trivia as usize..end
    }

    /// The tokens that start in `range`.
    pub(crate) fn tokens_in(
        &self,
        range: Range<usize>,
    ) -> impl ExactSizeIterator<Item = Node<'_>> + DoubleEndedIterator {
        let [first, end] =
            [range.start, range.end].map(|offset| self.store.first_token_from(Offset::new(offset)));
        (first.0..end.0).map(|ordinal| Node::new(self, Right(self.store.token_at(Ordinal(ordinal)))))
    }

    /// The tokens and trivia that `text` would have if it stood at `offset`, with their ranges in it.
    pub(crate) fn pieces_of<'t>(
        &'t self,
        text: &'t str,
        offset: usize,
    ) -> impl Iterator<Item = (Kind, Range<usize>)> {
        let mode = self.store.tokens[self.store.token_ending_after(Offset::new(offset))].mode();
        let mut lexer = self.language.lexer(text, false, mode);
        let mut at = 0;
        std::iter::from_fn(move || {
            let piece = (at < text.len()).then(|| lexer.piece(at))?;
            Some((piece.kind, std::mem::replace(&mut at, piece.end)..piece.end))
        })
    }

    /// The store keeps only the length of a token's trivia, so this lexes them again.
    pub(super) fn trivia_before(
        &self,
        token: TokenId,
        start: usize,
    ) -> impl Iterator<Item = (Kind, Trivia<'_>)> {
        let text = self.store.trivia(token);
        let (mut lexer, mut at) = (self.language.lexer(text, start == 0, self.store.tokens[token].mode()), 0);
        std::iter::from_fn(move || {
            let piece = Some(lexer.piece(at)).filter(|piece| piece.is_trivia)?;
            let from = std::mem::replace(&mut at, piece.end);
            let kind = self.language.kinds().name(piece.kind);
            Some((piece.kind, Trivia { kind, byte_range: start + from..start + at, text: &text[from..at] }))
        })
    }

    pub(crate) fn checked_range(&self, range: Range<usize>) -> Result<Range<Offset>, Error> {
        check_range(&range, self.len(), |offset| self.store.pieces_at(Offset::new(offset)).is_some())?;
        Ok(Offset::new(range.start)..Offset::new(range.end))
    }
}

/// Against a text of `len` bytes.
pub(crate) fn check_range(
    &Range { start, end }: &Range<usize>,
    len: usize,
    is_boundary: impl Fn(usize) -> bool,
) -> Result<(), Error> {
    let cause = match () {
        () if start > end => "ends before it starts".to_owned(),
        () if end > len => format!("is out of bounds: the text has {len} bytes"),
        () if !is_boundary(start) || end > start && !is_boundary(end) => "splits a character".to_owned(),
        () => return Ok(()),
    };
    Err(Error::plain(format!("the range {start}..{end} {cause}")))
}
