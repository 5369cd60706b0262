//! Recognises the calls that are making an old node again.
//!
//! An attempt may begin just before a large node that holds the edit, since an earlier decision or repair had
//! looked into it. The parser then enters that node anew, so it is not a recovered call. But if the new call
//! is at the node's old site, starts at the node's old token, and its caller is recovered or is such a call
//! itself, then the stack is the one that the old parse had. The call has *reopened* the node, and
//! ReParseDone may stop inside it.

use either::Either::Left;
use rustc_hash::FxHashMap;

use crate::engine::machine::{CallStack, Context, FrameId, RecoveredCall};
use crate::store::{Facts, NodeKey};

/// No answer is worth remembering until a climb has passed more calls than this.
const FEW_CALLS: usize = 8;

/// A call that makes a node or a list, and the old node or root chunk that it may be making again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Pairing {
    pub frame: FrameId,
    pub node: NodeKey,
}

/// A call that has reopened an old node.
#[derive(Clone, Copy)]
pub struct ReopenedCall {
    pub own: Pairing,
    /// The child of `outer` that is `own.node`, or that a left recursion has grown from it.
    pub child: NodeKey,
    pub outer: Pairing,
}

/// The answers so far, without which each token in a deep stack of new calls would climb all of it.
#[derive(Default)]
pub struct Reopened(FxHashMap<Pairing, Option<FrameId>>);

impl Reopened {
    /// If `innermost` has reopened its node, gives the recovered call that it is inside.
    pub fn recovered_call_around(
        &mut self,
        cx: &mut Context,
        stack: &mut CallStack,
        innermost: Pairing,
    ) -> Option<RecoveredCall> {
        let mut climbed = Vec::new();
        let mut pairing = innermost;
        let mut calls = 0;
        let found = loop {
            if let Some(call) = stack.recovered(pairing.frame) {
                break (call.node == pairing.node).then_some(pairing.frame);
            }
            if let Some(&known) = self.0.get(&pairing) {
                break known;
            }
            calls += 1;
            if calls > FEW_CALLS || !self.0.is_empty() {
                climbed.push(pairing);
            }
            match reopens(cx, stack, pairing) {
                Some(call) => pairing = call.outer,
                None => break None,
            }
        };
        self.0.extend(climbed.into_iter().map(|pairing| (pairing, found)));
        stack.recovered(found?)
    }
}

/// The calls from `innermost` out to the recovered one, for which [`Reopened::recovered_call_around`] has
/// vouched.
pub fn reopened_calls(cx: &mut Context, stack: &mut CallStack, innermost: Pairing) -> Vec<ReopenedCall> {
    let mut calls = Vec::new();
    let mut pairing = innermost;
    while stack[pairing.frame].level.is_none() {
        let call = reopens(cx, stack, pairing).expect("the stack has not changed since it was compared");
        calls.push(call);
        pairing = call.outer;
    }
    calls
}

/// Checks one call against one node, and pairs what is around them.
fn reopens(cx: &mut Context, stack: &mut CallStack, own: Pairing) -> Option<ReopenedCall> {
    let (store, node) = (cx.store, &cx.store.nodes[own.node]);
    cx.work.tree_steps += 1;
    let call = stack.call_of(cx, own.frame);
    if cx.program[node.site].pc != call.pc {
        return None;
    }
    // The node of a step starts with the whole left recursion, which is its caller.
    let start = stack[if node.facts.contains(Facts::WRAPS) { call.frame } else { own.frame }].start;
    cx.count_lookups(1);
    if store.ordinal(node.first) != start {
        return None;
    }
    let frame = stack.holder_of(cx, call, node.site)?;
    let child = stack.outermost_wrapper(cx, Left(own.node)).unwrap_left();
    let parent = store.nodes[child].parent?;
    // The builder gives a list a new root, and could not put that in its place in another list.
    if node.is_chunk() && store.nodes[parent].is_chunk() {
        return None;
    }
    Some(ReopenedCall { own, child, outer: Pairing { frame, node: store.list_root(parent) } })
}
