//! What the index knows of a stretch of tokens.

use super::extent::Extent;
use super::{Looker, Marks, Token};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Summary {
    pub text: Extent,
    pub tokens: u32,
    pub faults: u32,
    pub holes: u32,
    /// How far past the end of the stretch each [`Looker`] looked from inside it.
    overhang: [u32; 3],
}

impl Summary {
    /// `tokens` are the first of a run, and `text` is theirs.
    #[inline]
    pub fn of<'t>(text: Extent, tokens: impl Iterator<Item = &'t Token>) -> Summary {
        let mut summary = Summary { text, ..Summary::default() };
        let mut reach = [0; 3];
        for token in tokens {
            summary.tokens += 1;
            summary.faults += u32::from(token.is(Marks::FAULT));
            summary.holes += u32::from(token.is_open_hole());
            let ends = [token.end, summary.tokens, summary.tokens];
            reach = std::array::from_fn(|looker| {
                reach[looker].max(ends[looker] + token.ahead[looker].at_least())
            });
        }
        let lengths = summary.lengths();
        summary.overhang = std::array::from_fn(|looker| reach[looker].saturating_sub(lengths[looker]));
        summary
    }

    #[inline]
    pub fn then(&self, next: &Summary) -> Summary {
        let lengths = next.lengths();
        Summary {
            text: self.text.then(&next.text),
            tokens: self.tokens + next.tokens,
            faults: self.faults + next.faults,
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
        self.faults = self.faults + new.faults - old.faults;
        self.holes = self.holes + new.holes - old.holes;
        self.text.resize(&old.text, &new.text, is_on_last_line);
    }

    /// No token read more than the byte after the stretch, which the last one always does.
    pub fn is_lexed_locally(&self) -> bool {
        self.overhang[Looker::Lexer as usize] <= 1
    }

    /// The end of what `looker` looked at, from the start of the stretch.
    pub fn reach(&self, looker: Looker) -> u32 {
        self.lengths()[looker as usize] + self.overhang[looker as usize]
    }

    /// Returns whether that was further than before.
    pub fn extend_reach(&mut self, looker: Looker, reach: u32) -> bool {
        let gain = reach.saturating_sub(self.reach(looker));
        self.overhang[looker as usize] += gain;
        gain > 0
    }

    fn lengths(&self) -> [u32; 3] {
        [self.text.bytes, self.tokens, self.tokens]
    }
}
