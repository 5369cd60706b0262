//! From tokens to ordinals, offsets, lines and columns, and back. Each takes logarithmic time.

use std::ops::Range;

use super::extent::{Extent, Unit};
use super::summary::Summary;
use super::token::RunId;
use super::{Marks, Offset, Ordinal, Reader, Store, Token, TokenId};

/// How many bytes a token has.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Lengths {
    pub trivia: u32,
    pub text: u32,
}

/// The first token whose lexing looked at some byte.
pub(crate) struct FirstToRead {
    pub token: TokenId,
    pub trivia_start: Offset,
}

impl Store {
    pub fn len(&self) -> u32 {
        self.index.total().text.bytes
    }

    /// The end of the text counts as a token.
    pub fn token_count(&self) -> u32 {
        self.index.total().tokens
    }

    pub fn error_count(&self) -> u32 {
        self.index.total().errors
    }

    /// The branches that one look-up in the index passes.
    pub fn index_height(&self) -> u64 {
        self.index.height.into()
    }

    /// How many tokens come before `leaf`.
    #[inline]
    pub fn ordinal(&self, leaf: TokenId) -> Ordinal {
        let token = &self.tokens[self.owner(leaf)];
        if token.is(Marks::REMOVED) {
            return Ordinal(token.home);
        }
        Ordinal(self.index.sum_before(token.run(), |before| before.tokens) + token.rank())
    }

    /// How many tokens come before the end of `leaf`.
    #[inline]
    pub fn ordinal_after(&self, leaf: TokenId) -> Ordinal {
        self.ordinal(leaf) + u32::from(!self.tokens[leaf].is(Marks::PHANTOM | Marks::REMOVED))
    }

    /// Past the end, this is the last token.
    pub fn token_at(&self, Ordinal(ordinal): Ordinal) -> TokenId {
        let (run, before) = self.index.seek(ordinal, |some| some.tokens, |some| some.tokens);
        self.find_in(run, |id| before + self.tokens[id].rank() == ordinal)
    }

    /// The first token that ends after `offset`, or else the last.
    pub fn token_ending_after(&self, Offset(offset): Offset) -> TokenId {
        let (run, before) = self.run_at(offset);
        self.find_in(run, |id| before + self.tokens.bounds(id).end > offset)
    }

    /// The ordinal of the first token that starts at or after `offset`.
    pub fn first_token_from(&self, offset: Offset) -> Ordinal {
        let token = self.token_ending_after(offset);
        self.ordinal(token) + u32::from(self.span(token).start < offset)
    }

    pub fn first_to_read(&self, Offset(offset): Offset) -> FirstToRead {
        let (run, before) = self.index.seek(offset, |some| some.text.bytes, |some| some.reach(Reader::Lexer));
        let id = self.find_in(run, |id| {
            before + self.tokens.bounds(id).end + self.tokens.lookahead(id, Reader::Lexer) > offset
        });
        FirstToRead { token: id, trivia_start: Offset(before + self.trivia_start(&self.tokens[id])) }
    }

    /// The ordinal of the first token from which `reader` looked at the token at `ordinal`.
    pub fn first_to_see(&self, reader: Reader, Ordinal(ordinal): Ordinal) -> Ordinal {
        let (run, before) = self.index.seek(ordinal, |some| some.tokens, |some| some.reach(reader));
        let id = self.find_in(run, |id| {
            before + self.tokens[id].rank() + self.tokens.lookahead(id, reader) >= ordinal
        });
        Ordinal(before + self.tokens[id].rank())
    }

    /// The ordinal of the furthest token that `reader` looked at from a token before `id`.
    pub fn furthest_seen_before(&self, reader: Reader, id: TokenId) -> Ordinal {
        let token = &self.tokens[id];
        let before = self.index.summary_before(token.run());
        let nearby = self.members(token.run()).take(token.rank() as usize);
        let nearby =
            nearby.map(|(id, token)| before.tokens + token.rank() + self.tokens.lookahead(id, reader));
        Ordinal(nearby.fold(before.reach(reader).saturating_sub(1), u32::max))
    }

    /// How many errors are at tokens before `id`.
    pub fn errors_before(&self, id: TokenId) -> u32 {
        let token = &self.tokens[id];
        let run = token.run();
        let counted = if self.index.run(run).summary.errors == 0 { 0 } else { token.rank() as usize };
        let nearby = self.members(run).take(counted).filter(|(_, token)| token.is(Marks::ERROR));
        self.index.sum_before(run, |before| before.errors) + nearby.count() as u32
    }

    /// The token of the error that has `number` errors before it.
    pub fn error_at(&self, number: u32) -> Option<TokenId> {
        let (run, before) = self.index.seek(number, |some| some.errors, |some| some.errors);
        let mut errors = self.members(run).filter(|(_, token)| token.is(Marks::ERROR));
        errors.nth((number - before) as usize).map(|(id, _)| id)
    }

    /// Problems are errors and open holes. Of the two at one token, the error comes first.
    pub fn problem_count(&self) -> u32 {
        self.error_count() + self.index.total().holes
    }

    pub fn problems_before(&self, id: TokenId) -> u32 {
        let (run, rank) = (self.tokens[id].run(), self.tokens[id].rank());
        let nearby = self.members(run).take(rank as usize).filter(|(_, token)| token.is_open_hole());
        self.errors_before(id) + self.index.sum_before(run, |before| before.holes) + nearby.count() as u32
    }

    /// The token of the problem that has `number` before it, and whether that is a hole.
    pub fn problem_at(&self, number: u32) -> Option<(TokenId, bool)> {
        let count = |some: &Summary| some.errors + some.holes;
        let (run, before) = self.index.seek(number, count, count);
        let problems = self.members(run).flat_map(|(id, token)| {
            [token.is(Marks::ERROR).then_some((id, false)), token.is_open_hole().then_some((id, true))]
        });
        problems.flatten().nth((number - before) as usize)
    }

    /// The bytes of a leaf, without its trivia.
    pub fn span(&self, leaf: TokenId) -> Range<Offset> {
        let owner = self.owner(leaf);
        let token = &self.tokens[owner];
        let base = Offset(self.index.sum_before(token.run(), |before| before.text.bytes));
        let Range { start, end } = self.tokens.bounds(owner);
        if owner == leaf {
            return base + start..base + end;
        }
        let at = base + if self.tokens[leaf].is(Marks::LEADING) { start } else { self.trivia_start(token) };
        at..at
    }

    /// The text of a leaf, without its trivia.
    pub fn text(&self, leaf: TokenId) -> &str {
        let token = &self.tokens[leaf];
        if token.is(Marks::PHANTOM) {
            return "";
        }
        let Range { start, end } = self.tokens.bounds(leaf);
        &self.index.run(token.run()).text[start as usize..end as usize]
    }

    /// The trivia before a token.
    #[inline]
    pub fn trivia(&self, id: TokenId) -> &str {
        let token = &self.tokens[id];
        &self.index.run(token.run()).text
            [self.trivia_start(token) as usize..self.tokens.bounds(id).start as usize]
    }

    #[inline]
    pub fn lengths(&self, id: TokenId) -> Lengths {
        let Range { start, end } = self.tokens.bounds(id);
        Lengths { trivia: start - self.trivia_start(&self.tokens[id]), text: end - start }
    }

    /// The text from the trivia of a token onwards, in pieces.
    pub fn pieces_from(&self, id: TokenId) -> impl Iterator<Item = &str> {
        let token = &self.tokens[id];
        self.pieces(token.run(), self.trivia_start(token))
    }

    /// The text from `offset` onwards, in pieces; `None` unless a character starts there or the
    /// text ends there.
    pub fn pieces_at(&self, Offset(offset): Offset) -> Option<impl Iterator<Item = &str>> {
        let (run, before) = self.run_at(offset);
        let from = offset - before;
        self.index.run(run).text.is_char_boundary(from as usize).then(|| self.pieces(run, from))
    }

    /// The line and column of `offset`, from zero.
    pub fn line_and_column(&self, Offset(offset): Offset, unit: Unit) -> Option<(u32, u32)> {
        let (run, before) = self.index.find(|through| through.text.bytes > offset);
        let text = self.index.run(run).text.get(..(offset - before.text.bytes) as usize)?;
        Some(before.text.then(&Extent::of(text)).end(unit))
    }

    /// The last offset on `line` whose column is at most `column`.
    pub fn offset_of(&self, line: u32, column: u32, unit: Unit) -> Option<Offset> {
        let (run, before) = self.index.find(|through| through.text.end(unit) > (line, column));
        let (mut offset, mut place) = (before.text.bytes, before.text.end(unit));
        let mut follows_cr = before.text.ends_with_cr;
        for c in self.index.run(run).text.chars() {
            place = match c {
                '\n' if follows_cr => place,
                '\n' | '\r' => (place.0 + 1, 0),
                _ => (place.0, place.1 + unit.width(c)),
            };
            if place > (line, column) {
                return Some(Offset(offset));
            }
            offset += c.len_utf8() as u32;
            follows_cr = c == '\r';
        }
        (place.0 == line).then_some(Offset(offset))
    }

    fn pieces(&self, run: RunId, from: u32) -> impl Iterator<Item = &str> {
        let mut next = Some((run, from as usize));
        let mut done = None;
        std::iter::from_fn(move || {
            if let Some(run) = done {
                let after =
                    self.members(run).last().map(|(_, token)| token.next).filter(|&id| id != TokenId::NONE);
                next = after.map(|id| (self.tokens[id].run(), 0));
            }
            let (run, from) = next?;
            done = Some(run);
            Some(&self.index.run(run).text[from..])
        })
    }

    #[inline]
    fn trivia_start(&self, token: &Token) -> u32 {
        if token.rank() == 0 { 0 } else { self.tokens.bounds(token.prev).end }
    }

    #[inline]
    fn run_at(&self, offset: u32) -> (RunId, u32) {
        self.index.seek(offset, |some| some.text.bytes, |some| some.text.bytes)
    }

    #[inline]
    fn find_in(&self, run: RunId, is_it: impl Fn(TokenId) -> bool) -> TokenId {
        let mut id = self.index.run(run).first;
        while !is_it(id) && self.tokens[id].next != TokenId::NONE {
            id = self.tokens[id].next;
        }
        id
    }

    #[inline]
    fn members(&self, run: RunId) -> impl Iterator<Item = (TokenId, &Token)> {
        let run = self.index.run(run);
        self.tokens.starting_at(run.first).take(run.summary.tokens as usize).map(|id| (id, &self.tokens[id]))
    }
}
