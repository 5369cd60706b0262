//! The ids of nodes. An id is a slot of the store, unless the node was moved: then it was lexed and
//! parsed anew into another slot, and goes by the id that it had.

use either::Either::{Left, Right};
use rustc_hash::{FxHashMap, FxHashSet};
use slotmap::{Key, KeyData};

use super::{Change, Document};
use crate::language::Program;
use crate::store::{Element, Node, NodeKey, Store, TokenId};

/// Names a node of one document for as long as edits leave the node in it. After that it names
/// nothing, and never another node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(u64);

/// For the nodes whose id is not their slot.
#[derive(Clone, Default)]
pub(super) struct Aliases {
    ids: FxHashMap<NodeId, NodeId>,
    slots: FxHashMap<NodeId, NodeId>,
}

impl NodeId {
    /// The version in a slotmap's key is odd, so tokens take the even ones.
    pub(super) fn slot_of(store: &Store, element: Element) -> NodeId {
        NodeId(element.either(
            |node| node.data().as_ffi(),
            |token| u64::from(store.tokens.generation(token)) << 33 | u64::from(token.0),
        ))
    }

    pub(super) fn resolve(self, document: &Document) -> Option<Element> {
        let (store, NodeId(slot)) = (&document.store, document.aliases.slot(self)?);
        let element = if slot >> 32 & 1 == 1 {
            Left(Some(NodeKey::from(KeyData::from_ffi(slot))).filter(|&key| store.nodes.contains_key(key))?)
        } else {
            let token = TokenId(slot as u32);
            store.tokens.contains(token, (slot >> 33) as u32).then_some(Right(token))?
        };
        let is_unseen_top = element == Left(document.top()) && document.is_root_wrapped();
        (document.is_visible(element) && !is_unseen_top).then_some(element)
    }
}

impl Aliases {
    pub fn id(&self, slot: NodeId) -> NodeId {
        self.ids.get(&slot).copied().unwrap_or(slot)
    }

    /// Returns the id that the node in `slot` went by.
    pub fn remove(&mut self, slot: NodeId) -> NodeId {
        let id = self.ids.remove(&slot).unwrap_or(slot);
        self.slots.remove(&id);
        id
    }

    fn slot(&self, id: NodeId) -> Option<NodeId> {
        self.slots.get(&id).copied().or((!self.ids.contains_key(&id)).then_some(id))
    }

    fn insert(&mut self, slot: NodeId, id: NodeId) {
        if slot != id {
            self.ids.insert(slot, id);
            self.slots.insert(id, slot);
        }
    }
}

impl Document {
    pub(super) fn id_of(&self, element: Element) -> NodeId {
        self.aliases.id(NodeId::slot_of(&self.store, element))
    }

    /// Gives nodes the ids that they had before `change`. Each pair is a present id and a former
    /// one. A node that has come by one of those in passing gets a new id.
    pub(crate) fn restore_ids(&mut self, mut pairs: Vec<(NodeId, NodeId)>, change: &mut Change) {
        pairs.retain(|(present, former)| present != former);
        let (mut given_up, restored): (FxHashSet<_>, FxHashSet<_>) = pairs.iter().copied().unzip();
        for index in 0..pairs.len() {
            let former = pairs[index].1;
            if self.node(former).is_some() && given_up.insert(former) {
                let unused = self.store.nodes.insert(Node::new(Program::TOP));
                self.store.nodes.remove(unused);
                pairs.push((former, NodeId(unused.data().as_ffi())));
                change.made.push(NodeId(unused.data().as_ffi()));
            }
        }
        let moves: Vec<_> =
            pairs.iter().filter_map(|&(present, id)| Some((self.aliases.slot(present)?, id))).collect();
        moves.iter().for_each(|&(slot, _)| _ = self.aliases.remove(slot));
        moves.iter().for_each(|&(slot, id)| self.aliases.insert(slot, id));
        change.made.retain(|id| !given_up.remove(id));
        change.removed.extend(given_up);
        change.removed.retain(|id| !restored.contains(id));
    }
}
