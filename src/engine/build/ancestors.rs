//! Updates the facts of the nodes around the place where ReParseDone stopped. The parser never reached their
//! ends.

use either::Either::Left;

use super::target::Target;
use crate::engine::machine::OpenUntil;
use crate::language::Program;
use crate::store::{Facts, NodeKey, Ordinal};

/// Passes on to the ancestors of `key` what that has come to depend on. It stops at the first that knows
/// already.
pub fn spread_dependencies(target: &mut Target, mut key: NodeKey) {
    let store = &mut *target.store;
    while let Some(parent) = store.nodes[key].parent {
        target.report.work.tree_steps += 1;
        let node = &store.nodes[key];
        let (context_depth, facts) = match store.outer_chunk(key) {
            Some(_) => (node.context_depth, node.facts & Facts::CONTEXT_DEPENDENT),
            None if store.is_operand(Left(key)) => {
                (store.context_depth_for_wrapper(Left(key)), Facts::empty())
            }
            None => (store.context_depth_for_parent(Left(key)), Facts::empty()),
        };
        let outer = &mut store.nodes[parent];
        if context_depth <= outer.context_depth && outer.facts.contains(facts) {
            return;
        }
        outer.context_depth = outer.context_depth.max(context_depth);
        outer.facts |= facts;
        key = parent;
    }
}

/// Marks the nodes from `innermost` outwards that end while a choice of this attempt may be open. The attempt
/// stopped at `stop`.
pub fn mark_open_choice(
    target: &mut Target,
    innermost: NodeKey,
    stop: Ordinal,
    open_until: Option<OpenUntil>,
) {
    let lookahead = target.program.lookahead;
    let closed_at = match open_until {
        None => return,
        Some(OpenUntil::Token(closed_at)) => closed_at,
        // The alternative began inside `innermost`, so it ends inside it too.
        Some(OpenUntil::Unknown) => end_of(target, innermost) + lookahead,
    };
    if closed_at <= stop {
        return;
    }
    let mut next = Some(innermost);
    while let Some(key) = next.filter(|&key| end_of(target, key) < closed_at) {
        let node = &mut target.store.nodes[key];
        // If no choice ever expires, an earlier mark reaches the root already.
        let is_marked = !node.is_chunk() && node.facts.contains(Facts::HAS_OPEN_CHOICE);
        if lookahead == Program::UNBOUNDED && key != innermost && is_marked {
            return;
        }
        node.facts |= Facts::HAS_OPEN_CHOICE;
        next = node.parent;
    }
}

/// The token after the node `key`.
pub fn end_of(target: &mut Target, key: NodeKey) -> Ordinal {
    target.report.work.position_steps += target.store.index_height();
    target.store.ordinal_after(target.store.nodes[key].last)
}
