//! Moves through the stored tree, hidden nodes and list chunks included.

use either::Either::{Left, Right};

use super::{Element, Facts, Marks, NodeKey, Store, TokenId};
use crate::ids::Site;

impl Store {
    #[inline]
    pub fn parent(&self, element: Element) -> Option<NodeKey> {
        element.either(|node| self.nodes[node].parent, |token| self.tokens[token].parent)
    }

    #[inline]
    pub fn site(&self, element: Element) -> Site {
        element.either(|node| self.nodes[node].site, |token| self.tokens[token].site)
    }

    #[inline]
    pub fn first_leaf(&self, element: Element) -> TokenId {
        element.either(|node| self.nodes[node].first, |token| token)
    }

    #[inline]
    pub fn last_leaf(&self, element: Element) -> TokenId {
        element.either(|node| self.nodes[node].last, |token| token)
    }

    #[inline]
    pub fn facts(&self, element: Element) -> Facts {
        element.either(|node| self.nodes[node].facts, |token| self.tokens[token].facts())
    }

    #[inline]
    pub fn set_facts(&mut self, element: Element, facts: Facts) {
        match element {
            Left(node) => self.nodes[node].facts = facts,
            Right(token) => self.tokens[token].set_facts(facts),
        }
    }

    #[inline]
    pub fn add_facts(&mut self, element: Element, facts: Facts) {
        self.set_facts(element, self.facts(element) | facts);
    }

    /// Returns the former parent.
    #[inline]
    pub fn set_parent(&mut self, element: Element, parent: NodeKey) -> Option<NodeKey> {
        match element {
            Left(node) => self.nodes[node].parent.replace(parent),
            Right(token) => self.tokens[token].parent.replace(parent),
        }
    }

    /// The least context depth that the parent of `element` has because of it.
    #[inline]
    pub fn context_depth_for_parent(&self, element: Element) -> u8 {
        match element {
            Left(node) => self.nodes[node].context_depth_for_parent(),
            Right(token) if self.tokens[token].is(Marks::RESUMED) => self.context_depths[&token],
            Right(_) => 0,
        }
    }

    /// The same for a step of a left recursion whose operand is `operand`. The step had not begun when a
    /// repair in the operand counted the nodes that it left, so it is one more.
    pub fn context_depth_for_wrapper(&self, operand: Element) -> u8 {
        match self.context_depth_for_parent(operand) {
            0 => 0,
            depth => depth.saturating_add(1),
        }
    }

    pub fn first_child(&self, node: NodeKey) -> Element {
        let node = &self.nodes[node];
        node.first_child.map_or(Right(node.first), Left)
    }

    pub fn last_child(&self, node: NodeKey) -> Element {
        // Climbing from the last leaf would be quadratic down a chain such as `a ^ b ^ c ^ …`.
        let first = self.first_child(node);
        std::iter::successors(Some(first), |&child| self.next_sibling(child)).last().unwrap_or(first)
    }

    pub fn next_sibling(&self, element: Element) -> Option<Element> {
        let (parent, last) = (self.parent(element)?, self.last_leaf(element));
        (self.nodes[parent].last != last).then(|| self.child_holding(parent, self.next_leaf(last)).0)
    }

    pub fn prev_sibling(&self, element: Element) -> Option<Element> {
        let (parent, first) = (self.parent(element)?, self.first_leaf(element));
        (self.nodes[parent].first != first).then(|| self.child_holding(parent, self.prev_leaf(first)).0)
    }

    /// The child of `ancestor` that `leaf` is in, and the number of links climbed.
    pub fn child_holding(&self, ancestor: NodeKey, leaf: TokenId) -> (Element, u64) {
        let (mut element, mut links) = (Right(leaf), 1);
        while let Some(parent) = self.parent(element).filter(|&parent| parent != ancestor) {
            element = Left(parent);
            links += 1;
        }
        (element, links)
    }

    /// The node whose left operand is `element`.
    pub fn wrapper(&self, element: Element) -> Option<NodeKey> {
        self.parent(element).filter(|&parent| {
            self.nodes[parent].facts.contains(Facts::WRAPS) && self.first_child(parent) == element
        })
    }

    pub fn is_operand(&self, element: Element) -> bool {
        self.wrapper(element).is_some()
    }

    /// The root of the list that `node` is a chunk of, or else `node`.
    pub fn list_root(&self, mut node: NodeKey) -> NodeKey {
        while let Some(outer) = self.outer_chunk(node) {
            node = outer;
        }
        node
    }

    /// The chunk that holds `node`, if `node` is a chunk below the root of its list.
    pub fn outer_chunk(&self, node: NodeKey) -> Option<NodeKey> {
        self.nodes[node].parent.filter(|&parent| self.nodes[parent].height > 1)
    }
}
