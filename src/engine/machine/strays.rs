//! Remembers the *strays* of a call: the kinds of token that nothing around the call can take.
//!
//! In `a ^ a ^ … a) ^ a) ^ a)`, each `)` makes the parser return through the whole chain before it fails,
//! which is quadratic. But what surrounds a call never changes. So once a `)` has failed after a call, every
//! later `)` will, and the parser can fail at that call's return.

use super::call_stack::CallStack;
use super::frame::{Depth, FrameId, StraySet};
use crate::ids::Kind;
use crate::store::Ordinal;

/// The innermost calls at an error learn nothing, since to return through so few is cheap.
const FEW_CALLS: usize = 24;

#[derive(Default)]
pub struct Strays {
    /// Each set is a linked list. [`StraySet`] counts the members from 1, so that 0 is the empty set.
    members: Vec<Member>,
    /// No error up to this token teaches anything.
    doubtful_until: Option<Ordinal>,
    furthest_cut: Option<PassedCut>,
}

#[derive(Clone, Copy)]
struct Member {
    kind: Kind,
    rest: StraySet,
}

#[derive(Clone, Copy)]
struct PassedCut {
    at: Ordinal,
    /// The depth of the outermost call whose choices a cut closed at that token.
    depth: Depth,
}

impl Strays {
    #[inline(always)]
    pub fn contains(&self, mut set: StraySet, kind: impl Fn() -> Kind) -> bool {
        while let Some(index) = set.0.checked_sub(1) {
            let member = self.members[index as usize];
            if member.kind == kind() {
                return true;
            }
            set = member.rest;
        }
        false
    }

    /// Learns from a syntax error: no path took the token at `error`, which is of `kind`. One path reached it
    /// in the call `innermost`, and `kind` is a stray of each call around that which returned there.
    pub fn learn(&mut self, stack: &mut CallStack, innermost: FrameId, error: Ordinal, kind: Kind) {
        if self.doubtful_until >= Some(error) || self.furthest_cut.is_some_and(|cut| cut.at > error) {
            return;
        }
        let cut_depth = self.furthest_cut.filter(|cut| cut.at == error).map(|cut| cut.depth);
        let mut next = Some(innermost);
        for calls in 0.. {
            let Some(id) = next else { return };
            let frame = &mut stack[id];
            let has_returned_at_error = frame.tried_until == error + 1;
            if !has_returned_at_error {
                return;
            }
            if calls >= FEW_CALLS && cut_depth.is_none_or(|depth| frame.depth < depth) {
                self.members.push(Member { kind, rest: frame.strays });
                frame.strays = StraySet(self.members.len() as u32);
            }
            next = frame.known_caller();
        }
    }

    /// Notes that a cut at `at` closed the choices of the call at `depth`. An error at that token teaches
    /// nothing about this call or those inside it: to fail early in one of them would skip the cut, and
    /// leave open the choices that it closes.
    #[inline]
    pub fn note_cut(&mut self, at: Ordinal, depth: Depth) {
        if self.furthest_cut.is_none_or(|cut| at > cut.at || at == cut.at && depth < cut.depth) {
            self.furthest_cut = Some(PassedCut { at, depth });
        }
    }

    /// Notes that a ReBack has taken back paths that got past `at`. The frames still tell of their returns,
    /// which say nothing about an error that is found at one of those tokens later.
    pub fn doubt_up_to(&mut self, at: Ordinal) {
        self.doubtful_until = self.doubtful_until.max(Some(at));
    }
}

#[cfg(test)]
mod tests {
    use crate::{Document, Language};

    #[test]
    fn many_stray_closers_do_not_each_unwind_a_deep_chain() {
        let language = Language::from_source("E -> P X\nX -> ^ E | ε\nP -> a | ( E )").unwrap();
        let steps = |count: usize| {
            let text = format!("{}a{}", "a ^ ".repeat(count), " ) ^ a ^ a ^ a".repeat(count));
            Document::new(&language, &text).unwrap().opening_work().steps
        };
        assert!(steps(400) < 3 * steps(200), "{} steps, then {}", steps(200), steps(400));
    }
}
