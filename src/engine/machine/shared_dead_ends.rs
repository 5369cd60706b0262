//! Lets one loop use the dead ends of another. A *loop* is a call of a list or of a left recursion.
//!
//! With `e = "(" n ")" e | call` and `call = call "(" e ")" | "(" e ")" | n`, each `(a)` in `(a)(a)(a)…` may
//! be the last cast, and the rest a chain of calls. If the row ends in an error, the parser runs that chain
//! from each of them, which is quadratic. The memo does not help, because each chain is a call at another
//! token.
//!
//! But `e` calls `e` and `call` as *tail calls*: it has nothing left to do when they return. So all those
//! loops return to the same place, which is where the outermost `e` returns. That call is their *root*. Two
//! loops with the same root that stand at the same boundary have the same future, and if the first has failed
//! from there, so will the second.
//!
//! This must change nothing but the work, since a reparse may have skipped the first loop. So a dead end is
//! shared only if its paths added no arrival at the furthest failure, for then those of the second loop would
//! add none either. And as the second loop has missed some of its solutions, the parser starts over without
//! any sharing if it ever wants to recall them.

use rustc_hash::FxHashMap;

use super::call_stack::CallStack;
use super::frame::{FrameId, Location};
use crate::language::Program;
use crate::store::Ordinal;

#[derive(Default)]
pub struct SharedDeadEnds {
    /// By the boundary's operation in the root, and its token.
    dead_ends: FxHashMap<(Location, Ordinal), SharedDeadEnd>,
    roots: FxHashMap<FrameId, FrameId>,
    /// A frame before this one counts as a root. No open choice lies outside it, and the stack may be deep.
    first_new_frame: u32,
    /// A dead end is shared if its paths got at least this many tokens further. With `None`, none is.
    pub least_tokens: Option<u32>,
}

#[derive(Clone, Copy)]
pub struct SharedDeadEnd {
    /// The loop that found it.
    pub frame: FrameId,
    pub furthest: Ordinal,
    /// Whether one of its iterations passed a cut that closes choices outside the iteration.
    pub has_cut: bool,
}

impl SharedDeadEnds {
    pub(super) fn clear(&mut self, next_frame: FrameId) {
        if !self.roots.is_empty() {
            self.dead_ends = FxHashMap::default();
            self.roots = FxHashMap::default();
        }
        self.first_new_frame = next_frame.0;
    }

    /// Whether to share a dead end at `at`, whose paths got as far as `furthest`.
    #[inline]
    pub(super) fn is_worth_it(&self, at: Ordinal, furthest: Ordinal) -> bool {
        self.least_tokens.is_some_and(|least| at + least <= furthest)
    }

    pub(super) fn add(
        &mut self,
        program: &Program,
        stack: &CallStack,
        boundary: Location,
        at: Ordinal,
        dead_end: SharedDeadEnd,
    ) {
        if let Some(boundary) = self.in_root(program, stack, boundary, at) {
            self.dead_ends.insert((boundary, at), dead_end);
        }
    }

    #[inline]
    pub fn find(
        &mut self,
        program: &Program,
        stack: &CallStack,
        boundary: Location,
        at: Ordinal,
    ) -> Option<SharedDeadEnd> {
        if self.dead_ends.is_empty() {
            return None;
        }
        let boundary = self.in_root(program, stack, boundary, at)?;
        self.dead_ends.get(&(boundary, at)).copied()
    }

    /// `boundary` with its root in place of its frame, unless it cannot be shared. The first boundary of a
    /// loop cannot, because in `a+` it is the only one at which the loop may not end.
    #[inline(never)]
    fn in_root(
        &mut self,
        program: &Program,
        stack: &CallStack,
        boundary: Location,
        at: Ordinal,
    ) -> Option<Location> {
        let mut climbed = Vec::new();
        let mut root = boundary.frame;
        while root.0 >= self.first_new_frame
            && stack[root].level.is_none()
            && program.is_tail_call(stack[root].call)
        {
            if let Some(&known) = self.roots.get(&root) {
                root = known;
                break;
            }
            climbed.push(root);
            root = stack[root].caller;
        }
        self.roots.extend(climbed.into_iter().map(|frame| (frame, root)));
        (root != boundary.frame && stack[boundary.frame].start != at)
            .then_some(Location { frame: root, ..boundary })
    }
}
