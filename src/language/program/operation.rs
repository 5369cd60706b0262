//! The operations of a program.

use crate::ids::{Kind, RoutineId};

/// The number of an operation: a program counter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Pc(pub u16);

impl Pc {
    pub const NONE: Pc = Pc(u16::MAX);

    pub fn index(self) -> usize {
        self.0.into()
    }
}

/// An operation.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Op {
    pub action: Action,
    /// The operation to run afterwards. A decision, a return and the acceptance have [`Pc::NONE`].
    pub next: Pc,
    /// The site of what this operation matches, counted from the first site of its routine.
    pub site_offset: u16,
}

const _: () = assert!(size_of::<Op>() == 12);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Action {
    /// Matches the next token, which must have this kind or be a soft token that stands for it.
    Token(Kind),
    /// Runs a routine in a new frame.
    Call(RoutineId),
    /// Goes on after the call of the present routine.
    Return,
    /// Picks alternatives by the next token. `row` is where the decision's row starts in the table.
    Decide { row: u32 },
    /// Ends an alternative of this decision. If the decision left a choice open, the tokens for which it
    /// stays open are counted from here.
    Leave(Pc),
    /// A grammar's `~`. It closes the choices made since its rule was entered, which was `up` frames out:
    /// a repetition and a part of a left recursion run in frames of their own.
    ///
    /// A cut straight after a left operand is *guarded*: the tables lead to it only if the next token can
    /// start what follows it.
    Cut { up: u8, is_guarded: bool },
    /// The boundary before an iteration of a repetition, where an old run of iterations may be reused.
    /// `again` is the boundary before every later iteration. That is this very operation, except at the
    /// entry of `a+`.
    Iterate { again: Pc },
    /// The boundary before each growth step of a left recursion. It matches nothing, but lets the engine
    /// remember that a loop which came here at some token has failed.
    Grow,
    /// Matches the end of the text.
    Accept,
}

/// Which alternatives a decision tries before one token.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Prediction {
    Only(Pc),
    /// The first of two or more, to be tried in order.
    Several(Candidate),
    None,
}

/// A place in a list of alternatives that one token does not tell apart.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Candidate(pub u32);

/// A [`Prediction`] in four bytes, as a cell of the table.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct PackedPrediction(u32);

impl PackedPrediction {
    /// The numbers below this one are operations.
    const FIRST_CANDIDATE: u32 = 1 << u16::BITS;
    const NONE: u32 = u32::MAX;

    pub fn new(prediction: Prediction) -> PackedPrediction {
        let packed = PackedPrediction(match prediction {
            Prediction::Only(start) => start.0.into(),
            Prediction::Several(first) => Self::FIRST_CANDIDATE + first.0,
            Prediction::None => Self::NONE,
        });
        debug_assert_eq!(packed.unpack(), prediction);
        packed
    }

    #[inline]
    pub fn unpack(self) -> Prediction {
        match self.0 {
            start @ ..Self::FIRST_CANDIDATE => Prediction::Only(Pc(start as u16)),
            Self::NONE => Prediction::None,
            list => Prediction::Several(Candidate(list - Self::FIRST_CANDIDATE)),
        }
    }
}
