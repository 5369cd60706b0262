//! The frames of an attempt, and Recover, which restores frames from the stored tree.
//!
//! Each element of the tree knows its parent and its site: the operation that matched it, with the calls
//! of hidden rules that led there. So the token before the start of an attempt tells the innermost call
//! that was under way, that call's node tells its caller, and so on outwards.
//!
//! A caller is recovered only when somebody asks for it. Most edits are over after one or two levels,
//! so the cost of an edit does not depend on how deep it lies.

use std::ops::{Index, IndexMut};

use either::Either::{Left, Right};

use super::chains::Chains;
use super::context::Context;
use super::frame::{Depth, Frame, FrameId, Level, Location};
use crate::ids::Site;
use crate::language::{Program, Storage};
use crate::store::{Element, Facts, NodeKey, Ordinal, TokenId};

/// Every frame that the attempt has made or recovered. They form a tree, since each path has its own
/// stack and paths share their callers.
#[derive(Default)]
pub struct CallStack {
    frames: Vec<Frame>,
    /// By level.
    recovered: Vec<RecoveredCall>,
    /// The operand that the outermost recovered call matched, for as long as that call's node is unknown.
    pending_operand: Option<Element>,
    chains: Chains,
}

/// A call that was under way at the token where the attempt began.
#[derive(Clone, Copy)]
pub struct RecoveredCall {
    pub frame: FrameId,
    /// The operation that the call was running.
    pub site: Site,
    /// The old node that holds what the call matched. For a list, that is its root chunk.
    pub node: NodeKey,
    /// The child of `node` in which the attempt began. There is none at the start of the text.
    pub child: Option<OldChild>,
}

#[derive(Clone, Copy)]
pub struct OldChild {
    pub first_leaf: TokenId,
    /// In a list, this is one of the lowest chunks.
    pub parent: NodeKey,
    /// What the child recorded about the iteration that it starts.
    pub iteration_facts: Facts,
    /// Whether it is a step of a left recursion, which began later than its first leaf.
    pub wraps_operand: bool,
}

impl CallStack {
    /// Forgets all frames, and gives the operation that ran next when the old parse reached `token`.
    pub fn begin(&mut self, cx: &mut Context, token: TokenId) -> Location {
        self.frames.clear();
        self.recovered.clear();
        self.pending_operand = None;
        self.chains = Chains::default();
        let (store, program) = (cx.store, cx.program);
        match store.tokens[token].prev {
            TokenId::NONE => {
                let root = store.root.expect("a store has a root before it is parsed");
                let frame = self.push_recovered(Site::NONE, root, None, Storage::Node);
                Location { frame, pc: program[Program::TOP].entry }
            }
            previous => {
                let site = store.tokens[previous].site;
                debug_assert_ne!(site, Site::NONE, "an attempt does not begin after a dropped token");
                Location { frame: self.recover(cx, Right(previous)), pc: program[program[site].pc].next }
            }
        }
    }

    /// Makes a frame for a call that begins at `start`.
    #[inline(always)]
    pub fn push(&mut self, call: Location, storage: Storage, start: Ordinal) -> FrameId {
        let (id, depth) = (self.next_id(), self[call.frame].depth.of_callee(storage));
        self.frames.push(Frame { caller: call.frame, call: call.pc, start, ..Frame::new(storage, depth) });
        id
    }

    /// Makes a copy of `frame` that is called by `caller`.
    pub fn push_copy(&mut self, frame: Frame, caller: FrameId) -> FrameId {
        let (id, depth) = (self.next_id(), self[caller].depth.of_callee(frame.storage));
        self.frames.push(Frame { caller, depth, ..frame });
        id
    }

    #[inline(always)]
    pub fn next_id(&self) -> FrameId {
        FrameId(self.frames.len() as u32)
    }

    /// A choice was made inside `frame` if [`CallStack::next_id`] was then greater than this. A recovered
    /// call is older than every choice, whatever its id.
    #[inline]
    pub fn scope(&self, frame: FrameId) -> FrameId {
        if self[frame].level.is_some() { FrameId::FIRST } else { frame }
    }

    /// The frame that called `frame`, which must not be the outermost.
    #[inline(always)]
    pub fn caller(&mut self, cx: &mut Context, frame: FrameId) -> FrameId {
        match self[frame].known_caller() {
            Some(caller) => caller,
            None => self.recover_caller(cx, frame),
        }
    }

    /// The operation that called `frame`, which must not be the outermost.
    #[inline]
    pub fn call_of(&mut self, cx: &mut Context, frame: FrameId) -> Location {
        Location { frame: self.caller(cx, frame), pc: self[frame].call }
    }

    /// The frame that is `up` calls outside `frame`.
    #[inline]
    pub fn ancestor(&mut self, cx: &mut Context, frame: FrameId, up: u8) -> FrameId {
        (0..up).fold(frame, |frame, _| self.caller(cx, frame))
    }

    /// If what `location` matches would get `site`, gives the frame of the node that would hold it. That
    /// is the frame of `location`, or one further out if hidden rules lie between.
    pub fn holder_of(&mut self, cx: &mut Context, mut location: Location, mut site: Site) -> Option<FrameId> {
        while cx.program[site].pc == location.pc {
            site = cx.program[site].elided_call;
            if site == Site::NONE {
                return Some(location.frame);
            }
            location = self.call_of(cx, location.frame);
        }
        None
    }

    /// What the old tree holds for `frame`, if that is a recovered call.
    #[inline]
    pub fn recovered(&self, frame: FrameId) -> Option<RecoveredCall> {
        self[frame].level.map(|level| self.recovered[level.index()])
    }

    /// The calls that have been recovered so far, innermost first. There is always one.
    pub fn recovered_calls(&self) -> &[RecoveredCall] {
        &self.recovered
    }

    /// The nodes of the calls that have been recovered so far.
    pub fn recovered_nodes(&self) -> impl Iterator<Item = NodeKey> {
        let known = self.recovered.len() - usize::from(self.pending_operand.is_some());
        self.recovered[..known].iter().map(|call| call.node)
    }

    /// The outermost old node that a left recursion has grown from `element`, or else `element`.
    pub fn outermost_wrapper(&mut self, cx: &mut Context, element: Element) -> Element {
        self.chains.outermost_wrapper(cx, element)
    }

    /// Copies of `innermost` and all its known callers, innermost first.
    pub fn calls_under_way(&self, innermost: FrameId) -> Vec<Frame> {
        let outwards = |inner: &Frame| inner.known_caller().map(|caller| self[caller]);
        std::iter::successors(Some(self[innermost]), outwards).collect()
    }

    /// Keeps only `calls`, which come from [`CallStack::calls_under_way`], and gives the innermost.
    pub fn replace_frames(&mut self, calls: Vec<Frame>) -> FrameId {
        debug_assert_eq!(self.recovered.len(), 1, "only the root keeps its id");
        self.frames.clear();
        let mut caller = FrameId::UNKNOWN;
        for frame in calls.into_iter().rev() {
            let id = self.next_id();
            self.frames.push(Frame { caller, last_solution: None, ..frame });
            caller = id;
        }
        caller
    }

    pub fn retained_bytes(&self) -> usize {
        self.frames.capacity() * size_of::<Frame>()
    }

    /// Recover: restores the call that matched `element`.
    fn recover(&mut self, cx: &mut Context, element: Element) -> FrameId {
        let store = cx.store;
        let parent = store.parent(element).expect("only the root has no parent, and it has no caller");
        let child = OldChild {
            first_leaf: store.first_leaf(element),
            parent,
            iteration_facts: Facts::empty(),
            wraps_operand: store.facts(element).contains(Facts::WRAPS),
        };
        let frame = self.recover_site(cx, store.site(element), parent, Some(child));
        // An operand may be a long way down a chain such as `a + b + c + …`. The node that holds the
        // whole chain is looked for only if the attempt leaves the chain.
        if store.is_operand(element) && self[frame].storage == Storage::Elided {
            self.pending_operand = Some(element);
        } else {
            self.find_node(cx, element);
        }
        frame
    }

    #[inline(never)]
    fn recover_caller(&mut self, cx: &mut Context, frame: FrameId) -> FrameId {
        if let Some(operand) = self.pending_operand.take() {
            self.find_node(cx, operand);
        }
        let RecoveredCall { frame: outermost, site, node, child } = self.outermost_recovered();
        debug_assert_eq!(frame, outermost, "every other frame knows its caller");
        let caller = match cx.program[site].elided_call {
            Site::NONE => self.recover(cx, Left(node)),
            call => self.recover_site(cx, call, node, child),
        };
        self[frame].call = cx.program[self.outermost_recovered().site].pc;
        self[frame].caller = caller;
        caller
    }

    /// Finds the node of the outermost recovered call, which matched `element`.
    fn find_node(&mut self, cx: &mut Context, element: Element) {
        let store = cx.store;
        let element = self.outermost_wrapper(cx, element);
        let (Some(call), Some(parent)) = (self.recovered.last_mut(), store.parent(element)) else { return };
        call.node = store.list_root(parent);
        cx.work.tree_steps += u64::from(store.nodes[call.node].height.max(1));
        if let Some(child) = &mut call.child {
            child.parent = parent;
            child.iteration_facts = store.facts(element) & Facts::OF_ITERATION;
        }
    }

    fn recover_site(
        &mut self,
        cx: &mut Context,
        site: Site,
        node: NodeKey,
        child: Option<OldChild>,
    ) -> FrameId {
        cx.work.recovers += 1;
        cx.work.tree_steps += 1;
        self.push_recovered(site, node, child, cx.program.routine_at(cx.program[site].pc).storage)
    }

    fn push_recovered(
        &mut self,
        site: Site,
        node: NodeKey,
        child: Option<OldChild>,
        storage: Storage,
    ) -> FrameId {
        let callee = self.recovered.last().map(|call| self[call.frame]);
        let depth = callee.map_or(Depth(0), |callee| callee.depth.of_caller(callee.storage));
        let level = callee.and_then(|callee| callee.level).map_or(Level::INNERMOST, Level::outer);
        let frame = self.next_id();
        self.recovered.push(RecoveredCall { frame, site, node, child });
        self.frames.push(Frame { level: Some(level), ..Frame::new(storage, depth) });
        frame
    }

    fn outermost_recovered(&self) -> RecoveredCall {
        self.recovered[self.recovered.len() - 1]
    }
}

impl Index<FrameId> for CallStack {
    type Output = Frame;

    #[inline(always)]
    fn index(&self, id: FrameId) -> &Frame {
        &self.frames[id.index()]
    }
}

impl IndexMut<FrameId> for CallStack {
    #[inline(always)]
    fn index_mut(&mut self, id: FrameId) -> &mut Frame {
        &mut self.frames[id.index()]
    }
}

#[cfg(test)]
mod tests {
    use super::{CallStack, Context};
    use crate::store::Ordinal;
    use crate::{Document, Language, Work};

    #[test]
    fn callers_are_recovered_one_at_a_time() {
        let language = Language::from_source("S -> ( A )\nA -> [ B ]\nB -> x y").unwrap();
        let document = Document::new(&language, "( [ x y ] )").unwrap();
        let mut work = Work::default();
        let mut cx = Context::new(&document.store, &language, &mut work);
        let rule_at = |pc| &language.grammar().rule(language.program().routine_at(pc).rule).name;

        let mut stack = CallStack::default();
        let before_y = stack.begin(&mut cx, document.store.token_at(Ordinal(3)));
        assert_eq!(rule_at(before_y.pc), "B");
        assert_eq!(cx.work.recovers, 1);

        let call = stack.call_of(&mut cx, before_y.frame);
        assert_eq!(rule_at(call.pc), "A");
        assert_eq!(stack.call_of(&mut cx, before_y.frame), call);
        assert_eq!(cx.work.recovers, 2, "the caller is recovered once, and `S` not at all");
        assert!(stack[call.frame].depth < stack[before_y.frame].depth);
    }
}
