//! What the fast path keeps of its current path.

use crate::engine::machine::FrameId;
use crate::ids::{RoutineId, Site};
use crate::language::Label;
use crate::store::{Facts, Ordinal, TokenId};

/// A node, a list or a boundary in a list. Children come before their parent.
#[derive(Clone, Copy)]
pub struct Record {
    pub shape: Shape,
    pub facts: Facts,
    pub routine: RoutineId,
    pub site: Site,
    pub start: Ordinal,
    pub end: Ordinal,
    /// How many finished nodes without a parent come before it. Those after that many are its children.
    pub subtrees: u32,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    Node,
    List,
    /// The boundary before an iteration, at `end`. `start` is the list's `tried_until`, and the facts are
    /// those of the start of the next iteration and of the end of the last.
    Boundary {
        is_first: bool,
    },
}

/// The paths that failed from a choice at the token `from` got as far as `to`.
#[derive(Clone, Copy)]
pub struct Lookahead {
    pub from: Ordinal,
    pub to: Ordinal,
}

/// Where the fast path stands. Its fields are all of one width, since a wide load just after a narrow store
/// stalls.
#[derive(Clone, Copy)]
pub struct State {
    /// A [`Label`].
    pub label: u32,
    /// The [`Site`] from which the operations of the current call count theirs.
    pub first_site: u32,
    pub frame: FrameId,
    pub at: Ordinal,
    /// How many finished nodes have no parent yet.
    pub subtrees: u32,
}

/// In a new store, the id of a token is its ordinal.
#[inline(always)]
pub fn token_at(at: Ordinal) -> TokenId {
    TokenId(at.0)
}

impl State {
    #[inline(always)]
    pub fn before(self, label: Label) -> State {
        State { label: label.0.into(), ..self }
    }

    #[inline(always)]
    pub fn site(self, offset: u16) -> Site {
        Site(self.first_site as u16 + offset)
    }
}
