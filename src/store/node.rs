//! The nodes of the tree.

use either::Either;

use super::token::TokenId;
use crate::ids::{RoutineId, Site};

slotmap::new_key_type! {
    pub(crate) struct NodeKey;
}

pub(crate) type Element = Either<NodeKey, TokenId>;

bitflags::bitflags! {
    /// What a later parse must know before it reuses an element. A fact that is set needlessly
    /// costs time, never exactness.
    #[derive(Clone, Copy, Debug, PartialEq)]
    pub(crate) struct Facts: u8 {
        /// Not simply the first solution of its routine: what followed made the parse come back
        /// into it, or a failed alternative looked past the token after it.
        const BOUND = 1;
        /// A choice inside it may still be open at its end.
        const UNDECIDED = 1 << 1;
        /// A failed alternative that started outside it had looked into it.
        const SHADOWED = 1 << 2;
        /// Its first child was parsed before the node was begun.
        const WRAPS = 1 << 3;
        /// Set only during a rebuild: this old node is part of the new tree.
        const KEPT = 1 << 4;
        /// In a list, this element starts an iteration.
        const STARTS_ITERATION = 1 << 5;
        /// As `BOUND` and `SHADOWED`, for the iteration that holds this element.
        const BOUND_ITERATION = 1 << 6;
        const SHADOWED_ITERATION = 1 << 7;
        const OF_ITERATION =
            Self::STARTS_ITERATION.bits() | Self::BOUND_ITERATION.bits() | Self::SHADOWED_ITERATION.bits();
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub parent: Option<NodeKey>,
    /// The first child, unless that is the leaf `first`.
    pub first_child: Option<NodeKey>,
    /// Every node has a leaf: an empty one has a phantom.
    pub first: TokenId,
    pub last: TokenId,
    pub routine: RoutineId,
    pub site: Site,
    pub facts: Facts,
    /// How many nodes, from this one outwards, a repair inside it left while it tried its options.
    /// Those nodes depend on what surrounds them.
    pub escape: u8,
    /// For a chunk of a list: 1 if it holds elements, and more if it holds chunks. Otherwise 0.
    pub height: u8,
    /// For a chunk: how many iterations or chunks it holds.
    pub width: u8,
}

const _: () = assert!(size_of::<Node>() == 32);

impl Node {
    pub fn new(routine: RoutineId) -> Node {
        Node {
            parent: None,
            first_child: None,
            first: TokenId::NONE,
            last: TokenId::NONE,
            routine,
            site: Site::NONE,
            facts: Facts::empty(),
            escape: 0,
            height: 0,
            width: 0,
        }
    }

    /// What it adds to the `escape` of its parent. The largest value stands for any number.
    pub fn outward_escape(&self) -> u8 {
        if self.escape == u8::MAX { u8::MAX } else { self.escape.saturating_sub(1) }
    }
}
