//! Makes nodes from the children that have been gathered, and gives recovered nodes their new children.

use either::Either::Left;

use super::identity::Ids;
use super::leaves::{Child, Leaves};
use super::target::Target;
use crate::engine::machine::RecoveredCall;
use crate::store::{Facts, Node, NodeKey, Store, TokenId};

#[derive(Default)]
pub struct Nodes {
    /// The children of all the open nodes, those of the outermost first.
    pub children: Vec<Child>,
    pub ids: Ids,
}

impl Nodes {
    /// Replaces the children from `first_child` on by `node`, as their parent. Returns its first leaf.
    #[inline(always)]
    pub fn make(
        &mut self,
        target: &mut Target,
        leaves: &Leaves,
        mut node: Node,
        first_child: usize,
    ) -> TokenId {
        let first = self.children[first_child].element;
        let first_leaf = target.store.first_leaf(first);
        node.first = first_leaf;
        node.last = leaves.last();
        node.first_child = first.left();
        let of_operand =
            if node.facts.contains(Facts::WRAPS) { target.store.context_depth_for_wrapper(first) } else { 0 };
        let made = if target.has_old_tree {
            self.ids.insert(target, node, &self.children[first_child..], leaves.at())
        } else {
            Child { element: Left(target.store.nodes.insert(node)), height: 0, former_parent: None }
        };
        let key = made.element.unwrap_left();
        let context_depth = self.adopt(target.store, key, first_child).max(of_operand);
        if context_depth > 0 {
            target.store.nodes[key].context_depth = context_depth;
        }
        self.children.push(made);
        first_leaf
    }

    /// Ends the node of a recovered call with the children so far. `facts` are those of its new end.
    pub fn close_recovered(
        &mut self,
        target: &mut Target,
        leaves: &Leaves,
        call: RecoveredCall,
        facts: Facts,
    ) {
        let key = self.refill(target, leaves, call, 0);
        let node = &mut target.store.nodes[key];
        // Its other facts may be due to the part before the start, which was not parsed again.
        node.facts = (node.facts - Facts::HAS_OPEN_CHOICE) | facts;
        let old_last = std::mem::replace(&mut node.last, leaves.last());
        self.children.push(Child { element: Left(key), height: 0, former_parent: node.parent });
        target.report_moved_end(old_last, leaves.last(), leaves.at());
    }

    /// Moves the children from `first_child` on into the node of a recovered call, and gives that node. Its
    /// other children stay as they are.
    pub fn refill(
        &mut self,
        target: &mut Target,
        leaves: &Leaves,
        call: RecoveredCall,
        first_child: usize,
    ) -> NodeKey {
        let store = &mut *target.store;
        let first = self.children[first_child].element;
        if call.child.is_none() || store.nodes[call.node].first == store.first_leaf(first) {
            self.refill_from_start(store, call.node, first_child);
        } else {
            self.move_into(store, call.node, first_child);
        }
        // Only the root is parsed from its start to the end of the text.
        if call.child.is_none() && leaves.token() == TokenId::NONE {
            store.nodes[call.node].last = leaves.last();
        }
        call.node
    }

    /// Moves the children from `first_child` on into the old node `key`, as its first ones.
    pub fn refill_from_start(&mut self, store: &mut Store, key: NodeKey, first_child: usize) {
        let first = self.children[first_child].element;
        store.nodes[key].first = store.first_leaf(first);
        store.nodes[key].first_child = first.left();
        self.move_into(store, key, first_child);
    }

    pub fn retained_bytes(&self) -> usize {
        self.children.capacity() * size_of::<Child>() + self.ids.orphaned.capacity() * size_of::<NodeKey>()
    }

    fn move_into(&mut self, store: &mut Store, key: NodeKey, first_child: usize) {
        let first = self.children[first_child].element;
        let wraps = store.nodes[key].facts.contains(Facts::WRAPS);
        let of_operand = if wraps { store.context_depth_for_wrapper(first) } else { 0 };
        let context_depth = self.adopt(store, key, first_child).max(of_operand);
        let node = &mut store.nodes[key];
        node.context_depth = node.context_depth.max(context_depth);
    }

    /// Moves the children from `first_child` on under `parent`, and gives the context depth that they pass on
    /// to it.
    #[inline(always)]
    fn adopt(&mut self, store: &mut Store, parent: NodeKey, first_child: usize) -> u8 {
        let mut context_depth = 0;
        for Child { element, .. } in self.children.drain(first_child..) {
            if let Some(former) = store.set_parent(element, parent).filter(|&former| former != parent) {
                self.ids.orphaned.push(former);
            }
            context_depth = context_depth.max(store.context_depth_for_parent(element));
        }
        context_depth
    }
}
