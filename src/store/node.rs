//! The nodes of the tree.

use either::Either;

use super::token::TokenId;
use crate::ids::{RoutineId, Site};

slotmap::new_key_type! {
    pub(crate) struct NodeKey;
}

pub(crate) type Element = Either<NodeKey, TokenId>;

bitflags::bitflags! {
    /// What a later parse must know before it reuses an element. `WRAPS`, `KEPT` and `STARTS_ITERATION`
    /// describe the tree, and must be exact. The others are warnings: one that is set needlessly costs only
    /// time.
    #[derive(Clone, Copy, Debug, PartialEq)]
    pub(crate) struct Facts: u8 {
        /// Its own tokens and the one after it do not decide its shape. Either what followed it made
        /// the parser backtrack into it, or a path that failed inside it had looked further.
        const CONTEXT_DEPENDENT = 1;
        /// A choice inside it may still be open at its end.
        const HAS_OPEN_CHOICE = 1 << 1;
        /// Before it began, a path that later failed had looked beyond its first token.
        const SEEN_BY_FAILED_PATH = 1 << 2;
        /// It is a step of a left recursion, so its first child was parsed before it began.
        const WRAPS = 1 << 3;
        /// This old node is part of the new tree. It is set only while that is being built.
        const KEPT = 1 << 4;
        /// In a list, this element starts an iteration.
        const STARTS_ITERATION = 1 << 5;
        /// These two say of that iteration what the facts above say of a node.
        const ITERATION_CONTEXT_DEPENDENT = 1 << 6;
        const ITERATION_SEEN_BY_FAILED_PATH = 1 << 7;
        const OF_ITERATION = Self::STARTS_ITERATION.bits()
            | Self::ITERATION_CONTEXT_DEPENDENT.bits()
            | Self::ITERATION_SEEN_BY_FAILED_PATH.bits();
    }
}

impl Facts {
    /// The facts that a chunk would have if it held only the iteration which has these.
    #[inline(always)]
    pub fn of_chunk(self) -> Facts {
        let mut facts = Facts::empty();
        facts.set(Facts::CONTEXT_DEPENDENT, self.contains(Facts::ITERATION_CONTEXT_DEPENDENT));
        facts.set(Facts::SEEN_BY_FAILED_PATH, self.contains(Facts::ITERATION_SEEN_BY_FAILED_PATH));
        facts
    }

    /// The facts of a chunk that holds one with these, and then one with `next`.
    #[inline(always)]
    pub fn followed_by(self, next: Facts) -> Facts {
        self | (next & Facts::CONTEXT_DEPENDENT)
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
    /// How many nodes, from this one outwards, were left by the trials of a repair inside it. The repair
    /// depends on the place of each of those in its parent. The largest value stands for any number.
    pub context_depth: u8,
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
            context_depth: 0,
            height: 0,
            width: 0,
        }
    }

    #[inline]
    pub fn is_chunk(&self) -> bool {
        self.height > 0
    }

    /// The least context depth that its parent has because of it.
    pub fn context_depth_for_parent(&self) -> u8 {
        if self.context_depth == u8::MAX { u8::MAX } else { self.context_depth.saturating_sub(1) }
    }
}
