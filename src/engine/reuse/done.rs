//! ReParseDone: finds the place from which the old tree is what the parser would go on to build.
//!
//! Past the damage, the tokens are the old ones. If the parser is also at the same operation of the same old
//! node as the old parse was, then its whole stack is the same, since that node was recovered or
//! [reopened](super::reopened) and its callers are untouched. The old parse went on from this state to the
//! end, and the new one would do just the same.
//!
//! The two may differ in their open choices. But the old parse never came back to a choice from before this
//! state, or the state would not be in the tree. The one exception is a syntax error ahead, which sends the
//! parser back to every open choice before it is repaired.

use either::Either::{Left, Right};

use super::old_tree::OldTree;
use super::refusal::{Refusal, refuse_if};
use super::reopened::Pairing;
use crate::engine::machine::{Context, FrameId, Location, Machine, RecoveredCall};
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
    /// Inside a call that has reopened an old node, after a child. Or inside one that has reopened a list,
    /// between two iterations, the next of which is in `chunk`.
    InReopened { innermost: Pairing, chunk: Option<NodeKey> },
}

/// A state that the old parse had too. [`check`] decides whether the parser may stop in it.
#[derive(Clone, Copy)]
pub struct Match {
    pub meeting: Meeting,
    /// The innermost node that is under way, and the innermost recovered call. These differ if calls have
    /// reopened nodes.
    pub innermost: Pairing,
    recovered: FrameId,
    /// Whether the lookahead that is recorded on the current token may belong to a decision before this
    /// state. A token has one record for all the decisions between the token before it and itself.
    counts_own_lookahead: bool,
}

impl Match {
    fn new(meeting: Meeting, call: RecoveredCall) -> Match {
        Match {
            meeting,
            innermost: Pairing { frame: call.frame, node: call.node },
            recovered: call.frame,
            counts_own_lookahead: true,
        }
    }
}

/// The operation `pc` has matched `element`, which begins at `start`. Finds whether that was its old place.
#[inline]
pub fn after_element(
    cx: &mut Context,
    machine: &mut Machine,
    old: &mut OldTree,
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
    if machine.stack[holder].storage != Storage::Node {
        return None;
    }
    match machine.stack.recovered(holder) {
        Some(call) => (call.node == parent).then(|| Match::new(Meeting::InNode, call)),
        None => in_wrapper(cx, machine, holder, parent)
            .or_else(|| in_reopened(cx, machine, old, Pairing { frame: holder, node: parent }, None)),
    }
}

fn in_reopened(
    cx: &mut Context,
    machine: &mut Machine,
    old: &mut OldTree,
    innermost: Pairing,
    chunk: Option<NodeKey>,
) -> Option<Match> {
    let call = old.reopened.recovered_call_around(cx, &mut machine.stack, innermost)?;
    Some(Match { innermost, ..Match::new(Meeting::InReopened { innermost, chunk }, call) })
}

/// Finds whether `frame` is making the old node `key` again, as a step of a recovered left recursion.
///
/// When `a` is edited in `a + b + c`, the node of `+ b` is around the edit, but its call had not begun there.
/// So it is never recovered, and without this rule the parser would redo the whole chain.
fn in_wrapper(cx: &Context, machine: &Machine, frame: FrameId, key: NodeKey) -> Option<Match> {
    let (node, step) = (&cx.store.nodes[key], &machine.stack[frame]);
    if !node.facts.contains(Facts::WRAPS) || cx.program[node.site].pc != step.call {
        return None;
    }
    let recursion = machine.stack.recovered(step.known_caller()?)?;
    let is_same_step = recursion.child.is_some_and(|child| child.first_leaf == node.first)
        && machine.stack.recovered_nodes().all(|recovered| recovered != key);
    let innermost = Pairing { frame, node: key };
    is_same_step.then(|| Match { innermost, ..Match::new(Meeting::InWrapper(key), recursion) })
}

/// The current list is at a boundary. Finds whether one of its old iterations began at the current token.
#[inline]
pub fn between_iterations(cx: &mut Context, machine: &mut Machine, old: &mut OldTree) -> Option<Match> {
    let (store, state) = (cx.store, machine.state);
    debug_assert_eq!(machine.stack[state.frame].storage, Storage::List);
    // A list that has no new iteration is left to Skip.
    if state.at < old.damage.end() || machine.stack[state.frame].start == state.at {
        return None;
    }
    let routine = cx.program.notes(state.pc).routine;
    let mut element = Right(state.token);
    let chunk = loop {
        let parent = store.parent(element)?;
        cx.work.tree_steps += 1;
        if store.nodes[parent].routine == routine {
            break parent;
        }
        if store.nodes[parent].first != state.token {
            return None;
        }
        element = Left(parent);
    };
    let (list, facts) = (store.list_root(chunk), store.facts(element));
    cx.work.tree_steps += u64::from(store.nodes[list].height);
    if !facts.contains(Facts::STARTS_ITERATION) {
        return None;
    }
    let found = match machine.stack.recovered(state.frame) {
        Some(call) => (call.node == list).then(|| Match::new(Meeting::InList(chunk), call)),
        None => in_reopened(cx, machine, old, Pairing { frame: state.frame, node: list }, Some(chunk)),
    };
    Some(Match { counts_own_lookahead: facts.contains(Facts::ITERATION_SEEN_BY_FAILED_PATH), ..found? })
}

/// The current call is about to return. Finds whether it is a recovered node that ends with its old last
/// leaf.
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
    refuse_if(machine.stack[found.recovered].has_returned, Refusal::NodeReentered)?;
    let node_end = || store.ordinal_after(store.nodes[found.innermost.node].last);
    refuse_if(furthest_failure > state.at && furthest_failure > node_end(), Refusal::PathLeftNode)?;
    refuse_if(store.tokens[state.token].is(Marks::REPAIR), Refusal::StopsAtRepair)?;
    let is_at_boundary =
        matches!(found.meeting, Meeting::InList(_) | Meeting::InReopened { chunk: Some(_), .. });
    refuse_if(is_at_boundary && store.tokens[state.token].is(Marks::GAP), Refusal::PhantomsAtBoundary)?;

    let Some(error) = old.next_error(cx, machine) else { return Ok(()) };
    refuse_if(furthest_failure >= error, Refusal::NewPathReachedError)?;
    refuse_if(old.damage.furthest_seen() >= error, Refusal::RemovedPathReachedError)?;
    let seen_from_here = state.at + store.tokens.lookahead(state.token, Reader::Parser);
    refuse_if(found.counts_own_lookahead && seen_from_here >= error, Refusal::OwnPathReachedError)?;
    cx.count_lookups(1);
    refuse_if(
        store.furthest_seen_before(Reader::Parser, state.token) >= error,
        Refusal::OldPathReachedError,
    )?;
    refuse_if(old.may_choice_be_open_at(cx, machine, error), Refusal::ChoiceOpenAtLaterError)
}
