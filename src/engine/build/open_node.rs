//! A node or a list whose children are still being gathered.

use super::leaves::{Child, Leaves};
use crate::engine::machine::{RecoveredCall, facts};
use crate::engine::reuse::Start;
use crate::ids::{RoutineId, Site};
use crate::store::{Facts, Node, Ordinal, Store};

#[derive(Clone, Copy)]
pub struct OpenNode {
    pub routine: RoutineId,
    pub site: Site,
    /// Those that were known at its start.
    pub facts: Facts,
    pub is_recovered: bool,
    /// An index into the builder's stack of children.
    pub first_child: usize,
    pub furthest_failure: Ordinal,
    /// Only a list uses this.
    iteration: Iteration,
}

/// The current iteration of a list. Its facts end up on its first child.
#[derive(Clone, Copy)]
struct Iteration {
    first_child: usize,
    start: Ordinal,
    furthest_failure: Ordinal,
    facts: Facts,
}

impl OpenNode {
    #[inline(always)]
    pub fn new(routine: RoutineId, site: Site, facts: Facts, first_child: usize, start: Ordinal) -> OpenNode {
        let furthest_failure = Ordinal::ZERO;
        let iteration = Iteration { first_child, start, furthest_failure, facts: Facts::empty() };
        OpenNode { routine, site, facts, is_recovered: false, first_child, furthest_failure, iteration }
    }

    /// Opens the old `node` of a recovered call again. Any path that failed before `start` may have done so
    /// inside it.
    pub fn recovered(node: &Node, call: RecoveredCall, start: Start) -> OpenNode {
        let mut open = OpenNode::new(node.routine, node.site, Facts::empty(), 0, start.at.back(1));
        open.is_recovered = true;
        open.iteration.facts = call.child.map_or(Facts::empty(), |child| child.iteration_facts);
        open.note_failure(start.furthest_seen);
        open
    }

    #[inline(always)]
    pub fn note_failure(&mut self, furthest: Ordinal) {
        self.furthest_failure = self.furthest_failure.max(furthest);
        self.iteration.furthest_failure = self.iteration.furthest_failure.max(furthest);
    }

    pub fn add_iteration_facts(&mut self, facts: Facts) {
        self.iteration.facts |= facts;
    }

    /// Puts the facts of this list's current iteration, if there is one, on the first child of that.
    #[inline(always)]
    pub fn end_iteration(&self, store: &mut Store, children: &[Child], end: Ordinal, tried_until: Ordinal) {
        let ended = self.iteration;
        // The iterations in a skipped chunk have their facts already.
        if let Some(&Child { element, height: 0, .. }) = children.get(ended.first_child) {
            let of_iteration = ended.facts
                | facts::at_iteration_end(end, ended.furthest_failure)
                | facts::of_retried_iteration(ended.start, tried_until);
            store.set_facts(element, (store.facts(element) - Facts::OF_ITERATION) | of_iteration);
        }
    }

    /// Ends the current iteration of this list, and starts the next.
    #[inline(always)]
    pub fn next_iteration(
        &mut self,
        store: &mut Store,
        children: &[Child],
        leaves: &Leaves,
        tried_until: Ordinal,
    ) {
        self.end_iteration(store, children, leaves.at(), tried_until);
        self.iteration = Iteration {
            first_child: children.len(),
            start: leaves.at(),
            furthest_failure: Ordinal::ZERO,
            facts: facts::at_iteration_start(
                leaves.at(),
                leaves.furthest_seen(),
                children.len() == self.first_child,
            ),
        };
    }
}
