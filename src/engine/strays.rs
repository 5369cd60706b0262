//! Remembers the kinds of token that nothing around a call can take.
//!
//! Each stray `)` in `a ^ a ^ … a) ^ a) ^ a)` would otherwise return through the whole chain before
//! it fails. What surrounds a call never changes, so one such failure answers for all that follow.

use std::cmp::Reverse;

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
    /// The furthest position of a cut, and the outermost depth whose choices one closed there.
    last_cut: Option<(u32, Reverse<i32>)>,
}

impl Strays {
    /// Nothing is to be learnt from an error at or before `at`: a run that was taken back may have got
    /// past the token.
    pub fn doubt_up_to(&mut self, at: u32) {
        self.doubtful_until = self.doubtful_until.max(Some(at));
    }

    /// An error at `at` teaches nothing about the calls at `depth` or inside. To fail early in one of them
    /// would keep the choices that the cut closes.
    #[inline]
    pub fn note_cut(&mut self, at: u32, depth: i32) {
        self.last_cut = self.last_cut.max(Some((at, Reverse(depth))));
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
        let cut_depth = match strays.last_cut {
            _ if strays.doubtful_until >= Some(error) => return,
            Some((at, _)) if at > error => return,
            Some((at, Reverse(depth))) if at == error => depth,
            _ => i32::MAX,
        };
        let mut id = innermost;
        for calls in 0.. {
            let has_returned = |frame: &&mut Frame| frame.passed == error + 1;
            let Some(frame) = frames.get_mut(id.0 as usize).filter(has_returned) else { return };
            if calls >= FEW_CALLS && frame.depth < cut_depth {
                strays.links.push((kind, frame.strays));
                frame.strays = StrayList(strays.links.len() as u32);
            }
            id = frame.parent;
        }
    }
}
