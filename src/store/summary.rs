//! What the index knows of a stretch of tokens.

use super::extent::Extent;
use super::{Looker, Marks, Token};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Summary {
    pub text: Extent,
    pub tokens: u32,
    pub faults: u32,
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
            overhang: std::array::from_fn(|at| {
                self.overhang[at].saturating_sub(lengths[at]).max(next.overhang[at])
            }),
        }
    }

    /// The end of what `looker` looked at, from the start of the stretch.
    pub fn reach(&self, looker: Looker) -> u32 {
        self.lengths()[looker as usize] + self.overhang[looker as usize]
    }

    fn lengths(&self) -> [u32; 3] {
        [self.text.bytes, self.tokens, self.tokens]
    }
}
