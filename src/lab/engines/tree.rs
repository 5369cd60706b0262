//! Derivation trees, with a node for every symbol. A parse only drafts its changes, so the last
//! tree outlasts a text that is rejected.

use slotmap::{SecondaryMap, SlotMap, new_key_type};

use crate::lab::plain::Symbol;

/// Fewer nodes than this are not worth a collection.
const FEW: usize = 64;

new_key_type! { pub(super) struct Key; }

pub(super) struct Node {
    pub symbol: Symbol,
    /// With its own index among the children there.
    pub parent: Option<(Key, usize)>,
    pub children: Box<[Key]>,
    /// In tokens.
    pub width: usize,
    /// The [`Tree::version`] that made it.
    pub version: usize,
}

/// The children that a node is to have.
pub(super) struct Draft {
    pub node: Key,
    pub children: Box<[Key]>,
}

/// The result of a parse. The draft of a node comes after those of its children.
pub(super) struct Drafts {
    pub root: Key,
    pub nodes: Vec<Draft>,
}

#[derive(Default)]
pub(super) struct Tree {
    nodes: SlotMap<Key, Node>,
    /// That of the last text that was accepted.
    pub root: Option<Key>,
    /// Counts the edits.
    pub version: usize,
    /// How many nodes the last collection left.
    survivors: usize,
}

impl Tree {
    pub fn add(&mut self, symbol: Symbol) -> Key {
        let width = usize::from(matches!(symbol, Symbol::Terminal(_)));
        self.nodes.insert(Node {
            symbol,
            parent: None,
            children: Box::default(),
            width,
            version: self.version,
        })
    }

    pub fn commit(&mut self, Drafts { root, nodes }: Drafts) {
        for Draft { node, children } in nodes {
            self.nodes[node].width = children.iter().map(|&child| self[child].width).sum();
            for (index, &child) in children.iter().enumerate() {
                self.nodes[child].parent = Some((node, index));
            }
            self.nodes[node].children = children;
        }
        (self.root, self.nodes[root].parent) = (Some(root), None);
    }

    /// Frees all that is neither in the tree nor among `leaves`, whenever the nodes have doubled.
    pub fn collect(&mut self, leaves: impl Iterator<Item = Key>) {
        if self.nodes.len() <= 2 * self.survivors + FEW {
            return;
        }
        let (mut live, mut pending) = (SecondaryMap::new(), Vec::from_iter(leaves.chain(self.root)));
        while let Some(node) = pending.pop() {
            live.insert(node, ());
            pending.extend(&self[node].children);
        }
        self.nodes.retain(|node, _| live.contains_key(node));
        self.survivors = self.nodes.len();
    }
}

impl std::ops::Index<Key> for Tree {
    type Output = Node;

    fn index(&self, key: Key) -> &Node {
        &self.nodes[key]
    }
}
