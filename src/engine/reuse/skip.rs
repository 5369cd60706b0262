//! Skip: finds an old node that parsing again could not make any different.
//!
//! The first solution of a routine depends on nothing but the tokens that the routine looks at. So an old
//! node can stand for a call if it is that first solution, and none of those tokens has changed. The same
//! goes for a chunk of a list, which stands for a number of iterations.
//!
//! A node with a syntax error needs more, because a repair also depends on the paths that reached the error
//! and on the calls around it.

use either::Either::Left;

use super::old_tree::OldTree;
use super::refusal::{Refusal, refuse_if};
use crate::engine::machine::{Context, Machine};
use crate::ids::RoutineId;
use crate::store::{Facts, Marks, NodeKey, Ordinal, Reader, TokenId};

/// An old node or chunk that may be skipped.
#[derive(Clone, Copy)]
pub struct Skippable {
    pub node: NodeKey,
    /// The token after it, and the place of that.
    pub next_token: TokenId,
    pub end: Ordinal,
    pub has_error: bool,
}

/// The innermost old node of `routine` that starts with `token`.
pub fn old_node(cx: &mut Context, token: TokenId, routine: RoutineId) -> Option<NodeKey> {
    let mut above = cx.store.tokens[token].parent;
    loop {
        cx.work.tree_steps += 1;
        let node = &cx.store.nodes[above?];
        if node.first != token {
            return None;
        }
        if node.routine == routine {
            return above;
        }
        above = node.parent;
    }
}

/// The largest old chunk of the list `routine` that starts with `token`.
pub fn old_chunk(cx: &mut Context, token: TokenId, routine: RoutineId) -> Option<NodeKey> {
    let store = cx.store;
    let mut chunk = old_node(cx, token, routine)?;
    while let Some(outer) = store.outer_chunk(chunk).filter(|&outer| store.nodes[outer].first == token) {
        cx.work.tree_steps += 1;
        chunk = outer;
    }
    Some(chunk)
}

/// Decides whether the parser may take `key`, which starts with the current token, as it is.
pub fn check(
    cx: &mut Context,
    machine: &mut Machine,
    old: &mut OldTree,
    key: NodeKey,
) -> Result<Skippable, Refusal> {
    let (store, state) = (cx.store, machine.state);
    let node = &store.nodes[key];
    debug_assert_eq!(node.first, state.token);
    refuse_if(node.facts.contains(Facts::CONTEXT_DEPENDENT), Refusal::ContextDependent)?;

    let damage = old.damage.next_from(state.at);
    // This spares the look-up of its end.
    refuse_if(damage <= state.at, Refusal::Damaged)?;
    cx.count_lookups(1);
    let end = store.ordinal_after(node.last);
    refuse_if(damage <= end, Refusal::Damaged)?;

    let next_token = store.token_after(node.last);
    refuse_if(store.tokens[state.token].is(Marks::REPAIR), Refusal::StartsAtRepair)?;
    refuse_if(store.tokens[next_token].is(Marks::REPAIR), Refusal::EndsAtRepair)?;

    if let reach @ 1.. = cx.program[node.routine].cut_reach {
        // The reach counts frames outwards from the routine's own, to the rule whose choices the cut closes.
        // For a chunk, that own frame is the current one. For a node it has not been entered, so the current
        // one is one out.
        let owner = machine.stack.ancestor(cx, state.frame, reach - u8::from(!node.is_chunk()));
        refuse_if(machine.choices.has_unfinished_inside(machine.stack.scope(owner)), Refusal::CutReachesOut)?;
    }

    let first_error = old.next_error(cx, machine).filter(|&error| error < end);
    let skippable = Skippable { node: key, next_token, end, has_error: first_error.is_some() };
    if let Some(error) = first_error {
        check_repairs(cx, machine, old, skippable, error)?;
    }
    Ok(skippable)
}

/// Decides whether each repair inside a node would be made again as it was. The first is at `error`.
fn check_repairs(
    cx: &mut Context,
    machine: &mut Machine,
    old: &mut OldTree,
    Skippable { node: key, next_token, .. }: Skippable,
    error: Ordinal,
) -> Result<(), Refusal> {
    let (store, state) = (cx.store, machine.state);
    let node = &store.nodes[key];
    refuse_if(node.facts.contains(Facts::SEEN_BY_FAILED_PATH), Refusal::OldPathReachedIn)?;
    refuse_if(node.is_chunk() && machine.stack[state.frame].start == state.at, Refusal::StartsList)?;
    refuse_if(node.context_depth > 0 && !has_same_callers(cx, machine, key), Refusal::CallersChanged)?;
    let furthest_read = store.furthest_seen_before(Reader::Repair, next_token);
    refuse_if(old.damage.next_from(state.at) <= furthest_read, Refusal::RepairReadDamage)?;
    refuse_if(machine.failures.furthest() > state.at, Refusal::NewPathReachedIn)?;
    refuse_if(old.may_choice_be_open_at(cx, machine, error), Refusal::ChoiceOpenAtInnerError)
}

/// Whether the calls under way are the ones that were around the old node, as far out as the repairs inside
/// it looked.
fn has_same_callers(cx: &mut Context, machine: &mut Machine, key: NodeKey) -> bool {
    let (store, stack) = (cx.store, &mut machine.stack);
    let node = &store.nodes[key];
    let mut call =
        if node.is_chunk() { stack.call_of(cx, machine.state.frame) } else { machine.state.location() };
    let mut old = key;
    for _ in 0..node.context_depth {
        old = store.list_root(old);
        let Some(holder) = stack.holder_of(cx, call, store.nodes[old].site) else { return false };
        cx.work.tree_steps += 1;
        match store.parent(stack.outermost_wrapper(cx, Left(old))) {
            Some(parent) if Some(parent) != store.root => old = parent,
            _ => return true,
        }
        call = stack.call_of(cx, holder);
    }
    // A depth is capped at `u8::MAX`. At the cap the trials may have looked at callers that were not compared
    // above.
    node.context_depth < u8::MAX
}
