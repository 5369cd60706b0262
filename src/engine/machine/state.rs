//! Where the parser stands, and the points that it can go back to.

use super::frame::{FrameId, Location};
use super::trail::EventId;
use crate::language::Pc;
use crate::store::{Ordinal, TokenId};

/// The current token and the current call. Sato and Itano call them CT and CN.
#[derive(Clone, Copy, Debug)]
pub struct State {
    /// The operation that runs next.
    pub pc: Pc,
    pub frame: FrameId,
    pub token: TokenId,
    /// The place of `token`.
    pub at: Ordinal,
    /// The event that took the path past the token before `token`.
    pub arrival: EventId,
    /// The last leaf on the path. It is [`TokenId::NONE`] if that is unknown or not yet in the store.
    pub last_leaf: TokenId,
}

/// A moment of the parse: its state, and the last event of the path that led there.
#[derive(Clone, Copy, Debug, Default)]
pub struct ResumePoint {
    pub state: State,
    pub event: EventId,
}

impl State {
    #[inline(always)]
    pub fn location(&self) -> Location {
        Location { frame: self.frame, pc: self.pc }
    }
}

impl Default for State {
    fn default() -> State {
        State {
            pc: Pc::NONE,
            frame: FrameId::FIRST,
            token: TokenId::NONE,
            at: Ordinal::ZERO,
            arrival: EventId::default(),
            last_leaf: TokenId::NONE,
        }
    }
}
