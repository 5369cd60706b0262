//! What the index knows of a stretch of tokens.

use super::extent::Extent;
use super::{Marks, Reader, TokenId, Tokens};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Summary {
    pub text: Extent,
    pub tokens: u32,
    pub errors: u32,
    pub holes: u32,
    /// How far past the end of the stretch each [`Reader`] looked from inside it.
    overhang: [u32; 3],
}

impl Summary {
    /// `members` are the first tokens of a run, and `text` is theirs.
    #[inline]
    pub fn of(text: Extent, tokens: &Tokens, members: impl Iterator<Item = TokenId>) -> Summary {
        let mut summary = Summary { text, ..Summary::default() };
        let mut reach = [0; 3];
        for id in members {
            summary.tokens += 1;
            summary.errors += u32::from(tokens[id].is(Marks::ERROR));
            summary.holes += u32::from(tokens[id].is_open_hole());
            let ends = [
                tokens.bounds(id).end + tokens.lookahead(id, Reader::Lexer),
                summary.tokens + tokens.lookahead(id, Reader::Parser),
                summary.tokens + tokens.lookahead(id, Reader::Repair),
            ];
            reach = std::array::from_fn(|reader| reach[reader].max(ends[reader]));
        }
        let lengths = summary.lengths();
        summary.overhang = std::array::from_fn(|reader| reach[reader].saturating_sub(lengths[reader]));
        summary
    }

    /// For tokens that are not parsed yet, from which the lexer looked as far as `reach`.
    pub fn of_lexed(text: Extent, tokens: u32, holes: u32, reach: u32) -> Summary {
        Summary { text, tokens, errors: 0, holes, overhang: [reach - text.bytes, 0, 0] }
    }

    #[inline]
    pub fn then(&self, next: &Summary) -> Summary {
        let lengths = next.lengths();
        Summary {
            text: self.text.then(&next.text),
            tokens: self.tokens + next.tokens,
            errors: self.errors + next.errors,
            holes: self.holes + next.holes,
            overhang: std::array::from_fn(|at| {
                self.overhang[at].saturating_sub(lengths[at]).max(next.overhang[at])
            }),
        }
    }

    /// Whether `new` in place of this, after `before`, leaves all but the lengths of a sum alone.
    #[inline]
    pub fn differs_only_in_lengths(&self, new: &Summary, before: Option<&Summary>) -> bool {
        let ends_inside = |before: &Summary| {
            (0..3).all(|at| before.overhang[at] <= self.lengths()[at].min(new.lengths()[at]))
        };
        self.overhang == new.overhang
            && self.text.has_same_line_ends(&new.text)
            && before.is_none_or(ends_inside)
    }

    /// Updates a sum in which `new` has replaced `old`.
    #[inline]
    pub fn resize(&mut self, old: &Summary, new: &Summary, is_on_last_line: bool) {
        self.tokens = self.tokens + new.tokens - old.tokens;
        self.errors = self.errors + new.errors - old.errors;
        self.holes = self.holes + new.holes - old.holes;
        self.text.resize(&old.text, &new.text, is_on_last_line);
    }

    /// No token read more than the byte after the stretch, which the last one always does.
    pub fn is_lexed_locally(&self) -> bool {
        self.overhang[Reader::Lexer as usize] <= 1
    }

    /// The end of what `reader` looked at, from the start of the stretch.
    pub fn reach(&self, reader: Reader) -> u32 {
        self.lengths()[reader as usize] + self.overhang[reader as usize]
    }

    /// Returns whether that was further than before.
    pub fn extend_reach(&mut self, reader: Reader, reach: u32) -> bool {
        let gain = reach.saturating_sub(self.reach(reader));
        self.overhang[reader as usize] += gain;
        gain > 0
    }

    fn lengths(&self) -> [u32; 3] {
        [self.text.bytes, self.tokens, self.tokens]
    }
}
