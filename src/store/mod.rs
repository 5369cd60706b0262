//! The text, the token list, the nodes and their positions. The store keeps what the engine records for
//! the next reparse, but it never runs a grammar.
//!
//! The tree is held by links that point up: a token knows its node, and a node its parent and its
//! first and last leaf. The sibling of an element is found from the leaf after it, so moving a
//! subtree sets one link.

mod coordinates;
mod distance;
mod extent;
mod gaps;
mod index;
mod lists;
mod node;
mod opening;
mod positions;
mod runs;
mod summary;
mod token;
mod tree;

use rustc_hash::FxHashMap;
use slotmap::SlotMap;

pub(crate) use self::coordinates::{Offset, Ordinal};
pub use self::extent::Unit;
use self::index::Index;
pub(crate) use self::lists::{Assembly, Piece};
pub(crate) use self::node::{Element, Facts, Node, NodeKey};
pub(crate) use self::positions::Lengths;
pub(crate) use self::runs::Splice;
pub(crate) use self::token::{Marks, Reader, Token, TokenId, Tokens};
use crate::ids::Kind;

#[derive(Clone)]
pub(crate) struct Store {
    pub tokens: Tokens,
    pub nodes: SlotMap<NodeKey, Node>,
    pub root: Option<NodeKey>,
    /// The syntax errors, by the token at which each was repaired.
    pub errors: FxHashMap<TokenId, SyntaxError>,
    /// For the first token after each repair, its [context depth](Node::context_depth).
    pub context_depths: FxHashMap<TokenId, u8>,
    pub sizes: Sizes,
    /// Tokens, runs and branches that were touched to keep positions current.
    pub upkeep: u64,
    /// The first and last zero-width leaf before a token.
    gaps: FxHashMap<TokenId, (TokenId, TokenId)>,
    index: Index,
}

/// A syntax error and what was done about it.
#[derive(Clone, Debug)]
pub(crate) struct SyntaxError {
    pub expected: Expected,
    /// How many tokens went under an error node.
    pub dropped: u32,
    /// The parse passed its limit, and this is no error of the text.
    pub is_given_up: bool,
}

/// How a parse could have gone on from some token.
#[derive(Clone, Debug, Default)]
pub(crate) struct Expected {
    /// In order.
    pub tokens: Box<[Kind]>,
    /// The numbers of the operations that would have matched them or led to them, in order.
    pub places: Box<[u16]>,
}

/// How wide the balanced structures are. Tests shrink them, so that small texts make deep ones.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sizes {
    pub run_tokens: usize,
    pub run_bytes: usize,
    pub index_children: usize,
    pub chunk_children: usize,
    /// The events that a first parse gathers before it builds nodes from them.
    pub trail_events: usize,
    /// A text with fewer tokens has too little to gain from the fast path.
    pub fast_path_tokens: u32,
    /// How many tokens before and after a syntax error the fast path leaves to the parser.
    pub fast_path_margin: u32,
    /// How many tokens the failed paths from a boundary must have matched, for other loops to be told of it.
    pub shared_dead_end_tokens: u32,
    /// The bytes past an edit that the lexer is given at first.
    pub window_bytes: usize,
}

impl Sizes {
    pub const NORMAL: Sizes = Sizes {
        run_tokens: 1 << Token::RANK_BITS,
        run_bytes: 1024,
        index_children: 16,
        chunk_children: 16,
        trail_events: 2048,
        fast_path_tokens: 256,
        fast_path_margin: 24,
        shared_dead_end_tokens: 32,
        window_bytes: 48,
    };
    #[cfg(feature = "check")]
    pub const TINY: Sizes = Sizes {
        run_tokens: 4,
        run_bytes: 16,
        index_children: 4,
        chunk_children: 4,
        trail_events: 4,
        fast_path_tokens: 0,
        fast_path_margin: 1,
        shared_dead_end_tokens: 1,
        window_bytes: 1,
    };

    /// The tokens that an edit puts in a new run, which keeps room for more.
    fn roomy_run(&self) -> usize {
        self.run_tokens - self.run_tokens / 4
    }

    /// Well under half, so that a chunk that has just been split does not merge at the next edit.
    pub fn least_chunk_children(&self) -> usize {
        (self.chunk_children * 3 / 8).max(2)
    }
}

/// Splits `count` items into groups that are about three quarters of `most`, and evenly so.
fn group_sizes(count: usize, most: usize) -> impl Iterator<Item = usize> {
    let groups = if count <= most { 1 } else { count.div_ceil(most - most / 4) };
    (0..groups).map(move |group| count / groups + usize::from(group < count % groups))
}
