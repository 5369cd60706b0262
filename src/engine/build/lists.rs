//! Hands the iterations of a list, new and reused, to the store's B-tree.

use either::Either::Left;

use super::{Builder, Child, Iteration, Open};
use crate::engine::resume::Level;
use crate::store::{Assembly, Facts, NodeKey, Piece};

impl Builder<'_> {
    /// Ends an iteration, if there was one, and starts the next.
    #[inline(always)]
    pub(super) fn iterate(&mut self, passed: u32) {
        let state = &mut *self.state;
        let Some(Open { iteration, from, .. }) = state.opens.last_mut() else { return };
        if let Some(&Child { element, height: 0, .. }) = state.children.get(iteration.from) {
            let mut facts = (self.store.facts(element) - Facts::OF_ITERATION) | iteration.facts;
            if iteration.far > state.at || passed > iteration.start {
                facts |= Facts::BOUND_ITERATION;
            }
            self.store.set_facts(element, facts);
        }
        let mut facts = Facts::STARTS_ITERATION;
        // The first iteration of `a+` is no choice, as it would be further on in a list.
        facts.set(Facts::SHADOWED_ITERATION, state.shadow > state.at || state.children.len() == *from);
        *iteration = Iteration { from: state.children.len(), start: state.at, far: 0, facts };
    }

    /// A failed path has looked into a reused chunk, perhaps as far as an error after it.
    pub(super) fn shadow_first_iteration(&mut self, mut chunk: NodeKey) {
        while let (2.., Some(inner)) = (self.store.nodes[chunk].height, self.store.nodes[chunk].first_child) {
            chunk = inner;
        }
        self.store.add_facts(self.store.first_child(chunk), Facts::SHADOWED_ITERATION);
    }

    #[inline(always)]
    pub(super) fn close_list(&mut self, open: &Open, recovered: Option<Level>) {
        if self.state.children.len() > open.from {
            self.make_list(open, recovered);
        }
    }

    fn make_list(&mut self, open: &Open, recovered: Option<Level>) {
        let mut former_parent = self.state.children[open.from..].iter().find_map(|child| child.former_parent);
        let mut assembly = self.assembly(open, recovered);
        let root = match recovered.and_then(|level| level.child) {
            Some(child) => {
                let (root, old) = assembly.after(child.holder, child.first);
                former_parent = self.store.nodes[old].parent;
                root
            }
            None => assembly.whole(),
        };
        self.store.nodes[root].site = open.site;
        self.state.children.push(Child { element: Left(root), height: 0, former_parent });
    }

    /// Joins the new iterations to the old ones on both sides, and returns the chunk over them.
    pub(super) fn rejoin_list(&mut self, level: Level, right: NodeKey) -> NodeKey {
        let Some(child) = level.child else { return level.node };
        let (open, next) = (self.state.opens[0], self.state.token);
        let (new, old) =
            self.assembly(&open, Some(level)).between((child.holder, child.first), (right, next));
        let old_node = self.store.nodes[old].clone();
        let node = &mut self.store.nodes[new];
        (node.parent, node.site) = (old_node.parent, old_node.site);
        node.facts |= old_node.facts & Facts::OF_ITERATION;
        if let Some(parent) = old_node.parent {
            self.keep(parent);
            let first_child = &mut self.store.nodes[parent].first_child;
            *first_child = first_child.map(|first| if first == old { new } else { first });
        }
        new
    }

    fn assembly(
        &mut self,
        &Open { routine, from, site, .. }: &Open,
        recovered: Option<Level>,
    ) -> Assembly<'_> {
        if self.is_reparse {
            self.report_moves_between_lists(from, site, recovered.map(|level| level.node));
        }
        let state = &mut *self.state;
        state.pieces.clear();
        state.pieces.extend(
            state.children.drain(from..).map(|Child { element, height, .. }| Piece { element, height }),
        );
        let (pieces, orphaned, links) =
            (&mut state.pieces, &mut state.orphaned, &mut self.report.work.tree_steps);
        Assembly { store: self.store, routine, pieces, orphaned, links }
    }
}
