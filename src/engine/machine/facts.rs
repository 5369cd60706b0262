//! Computes the [`Facts`] on which the exactness of Skip and ReParseDone rests.
//!
//! The builder and the fast path both make nodes, from different records. Each gathers its own inputs, such
//! as the furthest failure inside a call, and these functions turn them into facts, so that there is one
//! definition of each. A needless warning costs only time, so a caller may pass a failure that is further
//! than the true one.

use crate::store::{Facts, Ordinal};

/// For a node that begins at `start`, when the paths that have failed so far got to `furthest_failure`.
#[inline(always)]
pub fn at_node_start(start: Ordinal, furthest_failure: Ordinal) -> Facts {
    only_if(Facts::SEEN_BY_FAILED_PATH, furthest_failure > start)
}

/// How the call that made a node returned.
#[derive(Clone, Copy)]
pub struct NodeEnd {
    /// The token after the node.
    pub at: Ordinal,
    /// The furthest failure inside the call.
    pub furthest_failure: Ordinal,
    /// The call had returned before, and backtracking came back into it.
    pub was_reentered: bool,
    pub has_open_choice: bool,
}

/// A failure at the token after the node does not count, because Skip always checks that token.
#[inline(always)]
pub fn at_node_end(end: NodeEnd) -> Facts {
    only_if(Facts::CONTEXT_DEPENDENT, end.was_reentered | (end.furthest_failure > end.at))
        | only_if(Facts::HAS_OPEN_CHOICE, end.has_open_choice)
}

/// As [`at_node_start`], for an iteration of a list.
///
/// The first iteration always counts as seen. In `a+` the parser enters it without a choice, but after an
/// edit it may stand further on in a list, where a choice comes before it.
#[inline(always)]
pub fn at_iteration_start(start: Ordinal, furthest_failure: Ordinal, is_first: bool) -> Facts {
    Facts::STARTS_ITERATION
        | only_if(Facts::ITERATION_SEEN_BY_FAILED_PATH, (furthest_failure > start) | is_first)
}

/// For an iteration that ends at `end`, inside which a path got to `furthest_failure`.
#[inline(always)]
pub fn at_iteration_end(end: Ordinal, furthest_failure: Ordinal) -> Facts {
    only_if(Facts::ITERATION_CONTEXT_DEPENDENT, furthest_failure > end)
}

/// For an iteration that began at `start`, given its list's [`tried_until`](super::Frame::tried_until) when
/// it ended. If an earlier path had dealt with that token, this iteration is not the first one tried there.
#[inline(always)]
pub fn of_retried_iteration(start: Ordinal, tried_until: Ordinal) -> Facts {
    only_if(Facts::ITERATION_CONTEXT_DEPENDENT, tried_until > start)
}

#[inline(always)]
fn only_if(fact: Facts, holds: bool) -> Facts {
    if holds { fact } else { Facts::empty() }
}

#[cfg(test)]
mod tests {
    use super::{Facts, NodeEnd, Ordinal, at_node_end};

    #[test]
    fn a_node_may_look_at_the_token_after_it_but_no_further() {
        let end = NodeEnd {
            at: Ordinal(5),
            furthest_failure: Ordinal(5),
            was_reentered: false,
            has_open_choice: false,
        };
        assert_eq!(at_node_end(end), Facts::empty());
        assert_eq!(at_node_end(NodeEnd { furthest_failure: Ordinal(6), ..end }), Facts::CONTEXT_DEPENDENT);
        assert_eq!(at_node_end(NodeEnd { was_reentered: true, ..end }), Facts::CONTEXT_DEPENDENT);
    }
}
