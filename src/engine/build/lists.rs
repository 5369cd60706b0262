//! Hands the iterations of a list, new ones and skipped chunks alike, to the store's B-tree.

use either::Either::Left;

use super::leaves::Child;
use super::nodes::Nodes;
use super::open_node::OpenNode;
use super::target::Target;
use crate::engine::machine::RecoveredCall;
use crate::ids::Site;
use crate::store::{Assembly, Facts, NodeKey, Piece, Store, TokenId};

/// An open list, whose elements are the last of the children.
pub struct List<'a> {
    pub open: &'a OpenNode,
    pub nodes: &'a mut Nodes,
    /// A buffer.
    pub pieces: &'a mut Vec<Piece>,
}

/// Where the old elements of a list go on.
#[derive(Clone, Copy)]
pub struct OldRest {
    /// The first leaf of the next one, and its parent.
    pub leaf: TokenId,
    pub chunk: NodeKey,
}

impl List<'_> {
    /// Replaces the elements by the list's root. A recovered list gets them after its old ones. An empty list
    /// leaves nothing in the tree.
    #[inline(always)]
    pub fn close(self, target: &mut Target, recovered: Option<RecoveredCall>) {
        if self.nodes.children.len() > self.open.first_child {
            self.make_root(target, recovered);
        }
    }

    /// Puts the elements between the old ones of a recovered list, and gives the chunk over what has changed.
    pub fn rejoin(mut self, target: &mut Target, call: RecoveredCall, rest: OldRest) -> NodeKey {
        let Some(child) = call.child else { return call.node };
        let (new, old) = self
            .assembly(target, Some(call.node))
            .between((child.parent, child.first_leaf), (rest.chunk, rest.leaf));
        let store = &mut *target.store;
        let replaced = store.nodes[old].clone();
        let chunk = &mut store.nodes[new];
        chunk.parent = replaced.parent;
        chunk.site = replaced.site;
        chunk.facts |= replaced.facts & Facts::OF_ITERATION;
        if let Some(parent) = replaced.parent {
            self.nodes.ids.keep(store, parent);
            if let Some(first_child) = store.nodes[parent].first_child.as_mut().filter(|first| **first == old)
            {
                *first_child = new;
            }
        }
        new
    }

    /// Replaces the elements by the root of a list that has them first, and then the rest of the list
    /// `old_root`.
    pub fn close_reopened(mut self, target: &mut Target, old_root: NodeKey, rest: OldRest) {
        let former_parent = target.store.nodes[old_root].parent;
        let root = self.assembly(target, Some(old_root)).before(rest.chunk, rest.leaf);
        target.store.nodes[root].site = self.open.site;
        self.nodes.children.push(Child { element: Left(root), height: 0, former_parent });
    }

    fn make_root(mut self, target: &mut Target, recovered: Option<RecoveredCall>) {
        let mut former_parent =
            self.nodes.children[self.open.first_child..].iter().find_map(|child| child.former_parent);
        let mut assembly = self.assembly(target, recovered.map(|call| call.node));
        let root = match recovered.and_then(|call| call.child) {
            Some(child) => {
                let (root, old_root) = assembly.after(child.parent, child.first_leaf);
                former_parent = target.store.nodes[old_root].parent;
                root
            }
            None => assembly.whole(),
        };
        target.store.nodes[root].site = self.open.site;
        self.nodes.children.push(Child { element: Left(root), height: 0, former_parent });
    }

    /// Takes the elements off the stack of children.
    fn assembly<'s>(&'s mut self, target: &'s mut Target, old_root: Option<NodeKey>) -> Assembly<'s> {
        let OpenNode { routine, site, first_child, .. } = *self.open;
        if target.has_old_tree {
            report_relabelled(target, &self.nodes.children[first_child..], site, old_root);
        }
        self.pieces.clear();
        self.pieces.extend(
            self.nodes
                .children
                .drain(first_child..)
                .map(|Child { element, height, .. }| Piece { element, height }),
        );
        Assembly {
            store: target.store,
            routine,
            pieces: self.pieces,
            orphaned: &mut self.nodes.ids.orphaned,
            links: &mut target.report.work.tree_steps,
        }
    }
}

/// Records that a failed path has looked into a skipped chunk, perhaps as far as an error after it.
pub fn mark_first_iteration_seen(store: &mut Store, mut chunk: NodeKey) {
    while let (2.., Some(inner)) = (store.nodes[chunk].height, store.nodes[chunk].first_child) {
        chunk = inner;
    }
    store.add_facts(store.first_child(chunk), Facts::ITERATION_SEEN_BY_FAILED_PATH);
}

/// The elements of a list inherit its field. This reports those of `elements` that come from a list with
/// another. The new list is at `site`, and `own_root` is its old root, if that is known.
fn report_relabelled(target: &mut Target, elements: &[Child], site: Site, own_root: Option<NodeKey>) {
    let mut last_chunk = None;
    let mut is_relabelled = false;
    for &Child { element, height, former_parent } in elements {
        let chunk = element.left().filter(|_| height > 0).or(former_parent);
        if chunk != last_chunk {
            let root =
                chunk.map(|chunk| target.store.list_root(chunk)).filter(|&root| Some(root) != own_root);
            last_chunk = chunk;
            is_relabelled = root.is_some_and(|root| may_have_other_field(target.store, root, site));
        }
        if is_relabelled {
            target.report_element(element);
        }
    }
}

/// A list that stands directly in another inherits the field of that one too, whatever its own site.
fn may_have_other_field(store: &Store, root: NodeKey, site: Site) -> bool {
    let root = &store.nodes[root];
    root.is_chunk() && (root.site != site || root.parent.is_some_and(|outer| store.nodes[outer].is_chunk()))
}
