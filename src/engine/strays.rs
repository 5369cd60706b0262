//! Remembers the kinds of token that nothing around a call can take.
//!
//! Each stray `)` in `a ^ a ^ … a) ^ a) ^ a)` would otherwise return through the whole chain before
//! it fails. What surrounds a call never changes, so one such failure answers for all that follow.

use super::parser::{Frame, Parser};
use super::trail::FrameId;
use crate::store::Kind;

/// A return through no more calls than this is not worth remembering.
const FEW_CALLS: usize = 24;

/// A list of kinds in [`Strays`], counted from 1.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct StrayList(u32);

#[derive(Default)]
pub(super) struct Strays {
    links: Vec<(Kind, StrayList)>,
    doubtful_until: Option<u32>,
}

impl Strays {
    /// Nothing is to be learnt from an error at or before `at`. To fail early at a cut would keep the
    /// choices that it closes, and a run that was taken back may have got past the token.
    #[inline]
    pub fn doubt_up_to(&mut self, at: u32) {
        self.doubtful_until = self.doubtful_until.max(Some(at));
    }
    #[inline(always)]
    pub fn holds(&self, mut list: StrayList, kind: impl Fn() -> Kind) -> bool {
        while let Some(index) = list.0.checked_sub(1) {
            let (stray, rest) = self.links[index as usize];
            if stray == kind() {
                return true;
            }
            list = rest;
        }
        false
    }
}

impl Parser<'_> {
    /// The token at `error` is of `kind`, and no path took it. It was reached in `innermost`.
    pub fn note_stray(&mut self, innermost: FrameId, error: u32, kind: Kind) {
        let (frames, strays) = (&mut self.run.frames, &mut self.run.strays);
        if strays.doubtful_until >= Some(error) {
            return;
        }
        let mut id = innermost;
        for calls in 0.. {
            let has_returned = |frame: &&mut Frame| frame.passed == error + 1;
            let Some(frame) = frames.get_mut(id.0 as usize).filter(has_returned) else { return };
            if calls >= FEW_CALLS {
                strays.links.push((kind, frame.strays));
                frame.strays = StrayList(strays.links.len() as u32);
            }
            id = frame.parent;
        }
    }
}
