//! Lets new nodes take over the ids of old ones, and removes the old nodes that are left over.
//!
//! A new node inherits the id of an old node of its kind that held one of its children. So when `1` becomes
//! `true` in `[1, 2]`, the array is the same array afterwards, even if it was parsed again from its `[`.

use either::Either::Left;

use super::leaves::Child;
use super::target::Target;
use crate::store::{Facts, Marks, Node, NodeKey, Ordinal, Store};

#[derive(Default)]
pub struct Ids {
    /// The old nodes that have lost a child. Unless they are kept, they and their ancestors are gone.
    pub orphaned: Vec<NodeKey>,
    /// The old nodes that have been marked as part of the new tree.
    kept: Vec<NodeKey>,
}

/// An old node whose id a new one inherits.
struct Predecessor {
    key: NodeKey,
    /// Whether it was found through a child other than the first that had a parent.
    is_from_later_child: bool,
}

impl Ids {
    pub fn keep(&mut self, store: &mut Store, key: NodeKey) {
        let facts = &mut store.nodes[key].facts;
        if !facts.contains(Facts::KEPT) {
            *facts |= Facts::KEPT;
            self.kept.push(key);
        }
    }

    /// Keeps `key`, or if that is a chunk, the node that holds its list. The chunks are made anew.
    pub fn keep_owner(&mut self, store: &mut Store, mut key: NodeKey) {
        while let Node { height: 1.., parent: Some(parent), .. } = store.nodes[key] {
            key = parent;
        }
        self.keep(store, key);
    }

    /// Stores `node`, which has `children` and ends at `end`, under an old id if it can inherit one.
    pub fn insert(&mut self, target: &mut Target, mut node: Node, children: &[Child], end: Ordinal) -> Child {
        let (routine, first, last) = (node.routine, node.first, node.last);
        let Some(Predecessor { key, is_from_later_child }) = predecessor(target, &node, children) else {
            let key = target.store.nodes.insert(node);
            if target.kind_of(routine).is_some() {
                target.report.made_nodes.push(key);
            }
            target.report_between(target.store.ordinal(first), end);
            return Child {
                element: Left(key),
                height: 0,
                former_parent: children.iter().find_map(|child| child.former_parent),
            };
        };
        target.move_to_site(Left(key), node.site);
        node.parent = target.store.nodes[key].parent;
        let old = std::mem::replace(&mut target.store.nodes[key], node);
        self.keep(target.store, key);
        // An id that came through a later child may have been inside what it is now around.
        if is_from_later_child || old.routine != routine {
            target.report_element(Left(key));
        }
        if old.first != first {
            target.report_between(target.store.ordinal(old.first), target.store.ordinal(first));
        }
        target.report_moved_end(old.last, last, end);
        Child { element: Left(key), height: 0, former_parent: old.parent }
    }

    /// Removes the old nodes that have no place in the new tree.
    pub fn sweep(&mut self, target: &mut Target) {
        let tokens = &target.store.tokens;
        // Some phantoms were removed and then used again.
        target.report.removed_tokens.retain(|&id| tokens[id].is(Marks::REMOVED));
        self.orphaned.extend(target.report.removed_tokens.iter().filter_map(|&id| tokens[id].parent));
        while let Some(key) = self.orphaned.pop() {
            target.report.work.tree_steps += 1;
            if target.store.nodes.get(key).is_some_and(|node| !node.facts.contains(Facts::KEPT))
                && let Some(node) = target.store.nodes.remove(key)
            {
                self.orphaned.extend(node.parent);
                if target.kind_of(node.routine).is_some() {
                    target.report.removed_nodes.push(key);
                }
                if !node.is_chunk() {
                    target.report_between(
                        target.store.ordinal(node.first),
                        target.store.ordinal_after(node.last),
                    );
                }
            }
        }
        for key in self.kept.drain(..) {
            target.store.nodes[key].facts -= Facts::KEPT;
        }
    }
}

fn predecessor(target: &Target, node: &Node, children: &[Child]) -> Option<Predecessor> {
    let (store, kind) = (&*target.store, target.kind_of(node.routine)?);
    let former_parents = children.iter().filter_map(|child| child.former_parent);
    former_parents.enumerate().find_map(|(index, former)| {
        let key = unclaimed_visible_node(target, former)?;
        let old = &store.nodes[key];
        // When `[` is typed in `[1, 2]`, the new inner array must not take the id of the outer one.
        let starts_inside =
            || old.first == node.first || store.ordinal(old.first) >= store.ordinal(node.first);
        (target.kind_of(old.routine) == Some(kind) && starts_inside())
            .then_some(Predecessor { key, is_from_later_child: index > 0 })
    })
}

/// The visible node at or around `key`, unless it has a place in the new tree already.
fn unclaimed_visible_node(target: &Target, mut key: NodeKey) -> Option<NodeKey> {
    loop {
        let node = &target.store.nodes[key];
        if node.facts.contains(Facts::KEPT) {
            return None;
        }
        if target.kind_of(node.routine).is_some() {
            return Some(key);
        }
        key = node.parent?;
    }
}
