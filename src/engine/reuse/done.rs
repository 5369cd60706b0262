//! ReParseDone: finds the place from which the old tree is what the parser would go on to build.
//!
//! Past the damage, the tokens are the old ones. If the parser is also at the same operation of the same old
//! node as the old parse was, then its whole stack is the same, since that node was recovered and its callers
//! are untouched. The old parse went on from this state to the end, and the new one would do just the same.
//!
//! The two may differ in their open choices. But the old parse never came back to a choice from before this
//! state, or the state would not be in the tree. The one exception is a syntax error ahead, which sends the
//! parser back to every open choice before it is repaired.

use either::Either::{Left, Right};

use super::old_tree::OldTree;
use super::refusal::{Refusal, refuse_if};
use crate::engine::machine::{Context, Frame, FrameId, Location, Machine, RecoveredCall};
use crate::language::{Pc, Storage};
use crate::store::{Element, Facts, Marks, NodeKey, Ordinal, Reader};

/// Where the new parse meets the old tree.
#[derive(Clone, Copy, Debug)]
pub enum Meeting {
    /// It has parsed to the end of the text.
    AtEnd,
    /// After a child of a recovered node.
    InNode,
    /// After a child of this old node, which is a later step of a recovered left recursion.
    InWrapper(NodeKey),
    /// At the end of a recovered node.
    AfterNode,
    /// Between two iterations of a recovered list. The next is in this chunk.
    InList(NodeKey),
}

/// A state that the old parse had too. [`check`] decides whether the parser may stop in it.
#[derive(Clone, Copy)]
pub struct Match {
    pub meeting: Meeting,
    /// The innermost recovered call of the state.
    pub call: RecoveredCall,
    /// Whether the lookahead that is recorded on the current token may belong to a decision before this state.
    /// A token has one record for all the decisions between the token before it and itself.
    counts_own_lookahead: bool,
}

impl Match {
    fn new(meeting: Meeting, call: RecoveredCall) -> Match {
        Match { meeting, call, counts_own_lookahead: true }
    }
}

/// The operation `pc` has matched `element`, which begins at `start`. Finds whether that was its old place.
#[inline]
pub fn after_element(
    cx: &mut Context,
    machine: &mut Machine,
    old: &OldTree,
    element: Element,
    pc: Pc,
    start: Ordinal,
) -> Option<Match> {
    if start < old.damage.end() {
        return None;
    }
    let location = Location { frame: machine.state.frame, pc };
    let holder = machine.stack.holder_of(cx, location, cx.store.site(element))?;
    let parent = cx.store.parent(element)?;
    match machine.stack.recovered(holder) {
        Some(call) => {
            let is_same = machine.stack[holder].storage == Storage::Node && call.node == parent;
            is_same.then(|| Match::new(Meeting::InNode, call))
        }
        None => in_wrapper(cx, machine, holder, parent),
    }
}

/// Finds whether `frame` is making the old node `key` again, as a step of a recovered left recursion.
///
/// When `a` is edited in `a + b + c`, the node of `+ b` is around the edit, but its call had not begun there.
/// So it is never recovered, and without this rule the parser would redo the whole chain.
fn in_wrapper(cx: &Context, machine: &Machine, frame: FrameId, key: NodeKey) -> Option<Match> {
    let (node, frame): (_, &Frame) = (&cx.store.nodes[key], &machine.stack[frame]);
    if !node.facts.contains(Facts::WRAPS) || cx.program[node.site].pc != frame.call {
        return None;
    }
    let recursion = machine.stack.recovered(frame.known_caller()?)?;
    let is_same_step = recursion.child.is_some_and(|child| child.first_leaf == node.first)
        && machine.failures.furthest() <= machine.state.at
        && machine.stack.recovered_nodes().all(|recovered| recovered != key);
    is_same_step.then(|| Match::new(Meeting::InWrapper(key), recursion))
}

/// The current list is at a boundary. Finds whether one of its old iterations began at the current token.
#[inline]
pub fn between_iterations(cx: &mut Context, machine: &Machine, old: &OldTree) -> Option<Match> {
    let (store, state) = (cx.store, machine.state);
    let call = machine.stack.recovered(state.frame)?;
    debug_assert_eq!(machine.stack[state.frame].storage, Storage::List);
    // If phantoms stand before the token, it does not tell on which side of the boundary each of them was.
    if state.at < old.damage.end() || store.tokens[state.token].is(Marks::GAP) {
        return None;
    }
    let list = &store.nodes[call.node];
    let mut element = Right(state.token);
    loop {
        let parent = store.parent(element)?;
        cx.work.tree_steps += 1;
        if store.nodes[parent].routine == list.routine {
            cx.work.tree_steps += u64::from(list.height);
            let facts = store.facts(element);
            let is_boundary = store.list_root(parent) == call.node && facts.contains(Facts::STARTS_ITERATION);
            let counts_own_lookahead = facts.contains(Facts::ITERATION_SEEN_BY_FAILED_PATH);
            return is_boundary.then_some(Match {
                meeting: Meeting::InList(parent),
                call,
                counts_own_lookahead,
            });
        }
        if store.nodes[parent].first != state.token {
            return None;
        }
        element = Left(parent);
    }
}

/// The current call is about to return. Finds whether it is a recovered node that ends with its old last leaf.
pub fn at_return(cx: &Context, machine: &Machine, old: &OldTree) -> Option<Match> {
    let state = machine.state;
    let call = machine.stack.recovered(state.frame)?;
    let has_old_end = machine.stack[state.frame].storage == Storage::Node
        && state.last_leaf == cx.store.nodes[call.node].last
        && state.at > old.damage.end();
    has_old_end.then(|| Match::new(Meeting::AfterNode, call))
}

/// Decides whether the parser may stop in a state that the old parse had too.
pub fn check(
    cx: &mut Context,
    machine: &mut Machine,
    old: &mut OldTree,
    found: Match,
) -> Result<(), Refusal> {
    let (store, state) = (cx.store, machine.state);
    let furthest_failure = machine.failures.furthest();
    refuse_if(machine.stack[found.call.frame].has_returned, Refusal::NodeReentered)?;
    let node_end = || store.ordinal_after(store.nodes[found.call.node].last);
    refuse_if(furthest_failure > state.at && furthest_failure > node_end(), Refusal::PathLeftNode)?;
    refuse_if(store.tokens[state.token].is(Marks::REPAIR), Refusal::StopsAtRepair)?;

    let Some(error) = old.next_error(cx, machine) else { return Ok(()) };
    refuse_if(furthest_failure >= error, Refusal::NewPathReachedError)?;
    cx.count_lookups(1);
    let own =
        if found.counts_own_lookahead { store.tokens.lookahead(state.token, Reader::Parser) } else { 0 };
    let furthest_seen = store.furthest_seen_before(Reader::Parser, state.token).max(state.at + own);
    refuse_if(furthest_seen.max(old.damage.furthest_seen()) >= error, Refusal::OldPathReachedError)?;
    refuse_if(old.may_choice_be_open_at(cx, machine, error), Refusal::ChoiceOpenAtLaterError)
}
