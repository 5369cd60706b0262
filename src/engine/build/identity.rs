//! Lets new nodes take over the ids of old ones, removes the rest, and reports the difference.

use either::Either::Left;

use super::{Builder, Child};
use crate::engine::resume::Level;
use crate::store::{Element, Facts, Kind, Marks, Node, NodeKey, RoutineId, Site, TokenId};

impl Builder<'_> {
    pub(super) fn keep_spine(&mut self, levels: &[Level]) {
        for level in levels {
            // The chunks of a list are made anew; the node around them stays.
            let mut owner = level.node;
            while let Node { height: 1.., parent: Some(parent), .. } = self.store.nodes[owner] {
                owner = parent;
            }
            self.keep(owner);
        }
    }

    pub(super) fn keep(&mut self, key: NodeKey) {
        let facts = &mut self.store.nodes[key].facts;
        if !facts.contains(Facts::KEPT) {
            *facts |= Facts::KEPT;
            self.state.kept.push(key);
        }
    }

    /// Stores `node`, whose children start at `from`, under the id of an old node of its kind that
    /// held one of them. Returns its id and the old node that it was in.
    pub(super) fn identify(&mut self, mut node: Node, from: usize) -> (NodeKey, Option<NodeKey>) {
        let children = &self.state.children[from..];
        let kind = self.kind_of(node.routine);
        let former_parents =
            children.iter().filter(|_| kind.is_some()).filter_map(|child| child.former_parent);
        let heir_of = former_parents.enumerate().find_map(|(passed, former)| {
            let old = self.visible_around(former)?;
            let fits =
                self.kind_of(self.store.nodes[old].routine) == kind && self.starts_inside(old, node.first);
            fits.then_some((old, passed))
        });
        let Some((key, passed)) = heir_of else {
            let former_parent = children.iter().find_map(|child| child.former_parent);
            let key = self.store.nodes.insert(node);
            if kind.is_some() {
                self.report.made_nodes.push(key);
            }
            self.report_between(self.store.ordinal(self.store.nodes[key].first), self.state.at);
            return (key, former_parent);
        };
        self.set_site(Left(key), node.site);
        node.parent = self.store.nodes[key].parent;
        let old = std::mem::replace(&mut self.store.nodes[key], node);
        self.keep(key);
        // An id that came through a later child may have been inside what it is now around.
        if passed > 0 || old.routine != self.store.nodes[key].routine {
            self.report_element(Left(key));
        }
        if old.first != self.store.nodes[key].first {
            self.report_between(
                self.store.ordinal(old.first),
                self.store.ordinal(self.store.nodes[key].first),
            );
        }
        self.report_moved_end(old.last);
        (key, old.parent)
    }

    /// The visible node at or around `key`, unless it has a place in the new tree already.
    fn visible_around(&self, mut key: NodeKey) -> Option<NodeKey> {
        loop {
            let node = &self.store.nodes[key];
            if node.facts.contains(Facts::KEPT) {
                return None;
            } else if self.kind_of(node.routine).is_some() {
                return Some(key);
            }
            key = node.parent?;
        }
    }

    /// When `[` is typed in `[1, 2]`, the new inner array must not take the outer one's id.
    fn starts_inside(&self, old: NodeKey, first: TokenId) -> bool {
        let old_first = self.store.nodes[old].first;
        old_first == first || self.store.ordinal(old_first) >= self.store.ordinal(first)
    }

    /// Error nodes count as one kind, and hidden nodes have none.
    fn kind_of(&self, routine: RoutineId) -> Option<Kind> {
        if routine == RoutineId::ERROR { Some(Kind::INVALID) } else { self.program[routine].kind }
    }

    /// Reports an element that moves, since its field may change.
    #[inline]
    pub(super) fn set_site(&mut self, element: Element, site: Site) {
        let old = self.store.site(element);
        if old == site {
            return;
        }
        if old != Site::NONE {
            self.report_element(element);
        }
        element
            .either(|node| self.store.nodes[node].site = site, |token| self.store.tokens[token].site = site);
    }

    pub(super) fn report_moved_end(&mut self, old_last: TokenId) {
        if old_last != self.state.tail {
            self.report_between(self.store.ordinal_after(old_last), self.state.at);
        }
    }

    /// Reports the children from `from` on that were in another list, whose label they no longer
    /// inherit. `own` is the old root of this list, if that is known.
    pub(super) fn report_moves_between_lists(&mut self, from: usize, site: Site, own: Option<NodeKey>) {
        let mut last_asked = (None, false);
        for index in from..self.state.children.len() {
            let Child { element, height, former_parent } = self.state.children[index];
            let chunk = element.left().filter(|_| height > 0).or(former_parent);
            if chunk != last_asked.0 {
                let root = chunk.map(|chunk| self.store.list_root(chunk)).filter(|&root| Some(root) != own);
                last_asked = (chunk, root.is_some_and(|root| self.may_have_other_label(root, site)));
            }
            if last_asked.1 {
                self.report_element(element);
            }
        }
    }

    /// A list that is directly in another inherits from that one too, whatever its own site.
    fn may_have_other_label(&self, root: NodeKey, site: Site) -> bool {
        let root = &self.store.nodes[root];
        root.height > 0
            && (root.site != site || root.parent.is_some_and(|outer| self.store.nodes[outer].height > 0))
    }

    fn report_element(&mut self, element: Element) {
        let (first, last) = (self.store.first_leaf(element), self.store.last_leaf(element));
        self.report_between(self.store.ordinal(first), self.store.ordinal_after(last));
    }

    fn report_between(&mut self, one: u32, other: u32) {
        self.report.work.position_steps += self.store.index_height();
        // Nodes are made from the inside out, so most ranges take in the last ones.
        let mut range = one.min(other)..one.max(other);
        while let Some(last) =
            self.report.restructured.pop_if(|last| last.start <= range.end && range.start <= last.end)
        {
            range = range.start.min(last.start)..range.end.max(last.end);
        }
        self.report.restructured.push(range);
    }

    /// Removes the old nodes that have no place in the new tree.
    pub(super) fn sweep(&mut self) {
        let store = &*self.store;
        self.report.removed_tokens.retain(|&id| store.tokens[id].is(Marks::REMOVED));
        self.state
            .orphaned
            .extend(self.report.removed_tokens.iter().filter_map(|&id| store.tokens[id].parent));
        while let Some(key) = self.state.orphaned.pop() {
            self.report.work.tree_steps += 1;
            if self.store.nodes.get(key).is_some_and(|node| !node.facts.contains(Facts::KEPT))
                && let Some(node) = self.store.nodes.remove(key)
            {
                self.state.orphaned.extend(node.parent);
                if self.kind_of(node.routine).is_some() {
                    self.report.removed_nodes.push(key);
                }
                if node.height == 0 {
                    self.report_between(self.store.ordinal(node.first), self.store.ordinal_after(node.last));
                }
            }
        }
        for key in self.state.kept.drain(..) {
            self.store.nodes[key].facts -= Facts::KEPT;
        }
    }
}
