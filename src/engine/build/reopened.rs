//! Finishes the open nodes when ReParseDone has stopped inside calls that had reopened old ones.
//!
//! Each of them has new children up to the meeting, and its old children from there on. So the old node takes
//! the new children in the place of its first ones, and keeps its id and its end.

use either::Either::Left;

use super::ancestors;
use super::leaves::Child;
use super::lists::{List, OldRest};
use super::nodes::Nodes;
use super::open_node::OpenNode;
use super::target::Target;
use crate::engine::machine::facts::{self, NodeEnd};
use crate::engine::machine::{Machine, OpenUntil};
use crate::engine::reuse::ReopenedCall;
use crate::store::{Facts, Marks, NodeKey, Ordinal, Piece};

pub struct Merger<'a> {
    pub machine: &'a Machine,
    pub nodes: &'a mut Nodes,
    pub open: &'a mut Vec<OpenNode>,
    pub pieces: &'a mut Vec<Piece>,
}

impl Merger<'_> {
    /// Merges `calls`, innermost first, until only the recovered call is open. If the innermost is a list,
    /// `rest` is where its old elements go on. Gives the same for the recovered call.
    pub fn merge(
        mut self,
        target: &mut Target,
        calls: &[ReopenedCall],
        mut rest: Option<OldRest>,
    ) -> Option<OldRest> {
        for &call in calls {
            let open = self.open.pop().expect("each reopened call has an open node");
            debug_assert_eq!(open.routine, target.store.nodes[call.own.node].routine);
            self.innermost_open().note_failure(open.furthest_failure);
            rest = match rest {
                Some(rest) => {
                    List { open: &open, nodes: self.nodes, pieces: self.pieces }.close_reopened(
                        target,
                        call.own.node,
                        rest,
                    );
                    None
                }
                None => {
                    self.merge_node(target, &open, call);
                    self.place_in_outer(target, call)
                }
            };
        }
        debug_assert_eq!(self.open.len(), 1, "only the recovered call is left");
        rest
    }

    fn merge_node(&mut self, target: &mut Target, open: &OpenNode, call: ReopenedCall) {
        let key = call.own.node;
        let old_first = target.store.nodes[key].first;
        self.nodes.refill_from_start(target.store, key, open.first_child);

        let end = ancestors::end_of(target, key);
        let has_open_choice = match self.machine.choices.open_until(target.program.lookahead) {
            Some(OpenUntil::Unknown) => true,
            Some(OpenUntil::Token(closed_at)) => closed_at > end,
            None => false,
        };
        let was_reentered = self.machine.stack[call.own.frame].has_returned;
        // Its old facts stay, since they may be due to the part after the meeting.
        target.store.nodes[key].facts |= open.facts
            | facts::at_node_end(NodeEnd {
                at: end,
                furthest_failure: open.furthest_failure,
                was_reentered,
                has_open_choice,
            });

        let first = target.store.nodes[key].first;
        if first != old_first {
            target.report_between(target.store.ordinal(old_first), target.store.ordinal(first));
            let mut operand = key;
            while operand != call.child {
                operand = target.store.nodes[operand].parent.expect("a wrapper is around its operand");
                target.store.nodes[operand].first = first;
            }
        }
        if target.store.tokens[first].is(Marks::PHANTOM) {
            target.store.mark_leading(first);
        }
        ancestors::spread_dependencies(target, key);
    }

    /// Makes a merged node the next child of the open node around it. In a list it stays in its old chunk
    /// instead, and this gives that place.
    fn place_in_outer(&mut self, target: &mut Target, call: ReopenedCall) -> Option<OldRest> {
        let child = &mut target.store.nodes[call.child];
        child.facts -= Facts::OF_ITERATION;
        let (leaf, parent) = (child.first, child.parent);
        self.nodes.children.push(Child { element: Left(call.child), height: 0, former_parent: parent });
        let chunk = parent.filter(|&parent| target.store.nodes[parent].is_chunk())?;
        let end = ancestors::end_of(target, call.child);
        self.end_iteration(target, call, chunk, end);
        self.nodes.children.pop();
        Some(OldRest { chunk, leaf })
    }

    /// Gives the list's current iteration its facts, although the parser never reached its end, which is at
    /// `end` or later.
    fn end_iteration(&mut self, target: &mut Target, call: ReopenedCall, old_chunk: NodeKey, end: Ordinal) {
        let list = self.open.last_mut().expect("the list is open");
        // The facts of the old iteration may have been overwritten, but its chunk has them too.
        if target.store.nodes[old_chunk].facts.contains(Facts::CONTEXT_DEPENDENT) {
            list.add_iteration_facts(Facts::ITERATION_CONTEXT_DEPENDENT);
        }
        list.end_iteration(
            target.store,
            &self.nodes.children,
            end,
            self.machine.stack[call.outer.frame].tried_until,
        );
    }

    fn innermost_open(&mut self) -> &mut OpenNode {
        self.open.last_mut().expect("the recovered call is open")
    }
}
