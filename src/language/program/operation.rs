//! The operations of a program.

use crate::ids::{Kind, RoutineId};

/// The number of an operation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Pc(pub u16);

impl Pc {
    pub const NONE: Pc = Pc(u16::MAX);

    pub fn index(self) -> usize {
        self.0.into()
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Op {
    pub action: Action,
    pub next: Pc,
    /// The site of what this operation matches, counted from the first site of its routine.
    pub site_offset: u16,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Action {
    Token(Kind),
    Call(RoutineId),
    Return,
    /// Picks alternatives by the next token, from the table row that starts here.
    Decide {
        row: u32,
    },
    /// Ends an alternative of the decision at this place, which starts its choice's countdown.
    Leave(Pc),
    /// Closes the choices made since the frame `up` levels out was entered. A guarded cut is
    /// reached only when the next token fits.
    Cut {
        up: u8,
        is_guarded: bool,
    },
    /// The boundary before each iteration of a list. The boundary after it is `again`.
    Iterate {
        again: Pc,
    },
    /// The boundary before each growth step of a left recursion.
    Grow,
    /// Matches the end of the text.
    Accept,
}

/// What a table says of one decision and one token.
pub(crate) enum Prediction {
    Only(Pc),
    Several(Candidate),
    None,
}

/// A place in a list of alternatives that one token does not tell apart.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Candidate(pub u32);
