//! What a search for a repair is given, and what it gives back.

use crate::engine::machine::{FrameId, Level, Location};
use crate::engine::reuse::{OldPlace, ReBack};
use crate::language::Pc;
use crate::store::{Ordinal, TokenId};

/// A syntax error: the furthest token at which any path failed.
pub struct Failure<'a> {
    pub at: Ordinal,
    pub token: TokenId,
    /// For each path that reached the token, the operation that it was to run next.
    pub arrivals: &'a [Location],
    /// The token that the search must read as the end of the text, if the cursor is followed.
    pub barrier: Option<Ordinal>,
    /// How many operations it may take to invent all that is missing at the end of the text.
    pub fuel: u64,
}

/// All that a search may ask of the parser.
pub trait Stack {
    /// Where the caller of `frame` goes on when that returns.
    fn continuation(&mut self, frame: FrameId) -> Location;

    /// A state a few tokens before the error, from which a repair may start as well.
    fn earlier_start(&mut self) -> Result<Option<EarlierStart>, ReBack>;

    /// Whether a search that has taken this many steps so far is within the limit, and has not been
    /// cancelled.
    fn may_go_on(&mut self, steps: u64) -> bool;

    /// The stack that the old parse had after `token`. Only a join asks this.
    fn old_place(&mut self, token: TokenId) -> OldPlace;

    /// The level of `frame`, if it is a recovered call. Only a join asks this.
    fn level(&self, frame: FrameId) -> Option<Level>;
}

#[derive(Clone, Copy)]
pub struct EarlierStart<L = Location> {
    pub location: L,
    pub token: TokenId,
    pub at: Ordinal,
}

/// What the parser must do to get past an error.
#[derive(Clone, Debug)]
pub struct Repair {
    pub origin: Origin,
    /// How many tokens go under an error node.
    pub dropped: u32,
    /// It ends by matching the token after the dropped ones.
    pub script: Vec<Step>,
    /// How many tokens past the error the search read.
    pub lookahead: u32,
}

/// The state in which the script of a repair starts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Origin {
    /// One of [`Failure::arrivals`].
    Arrival(usize),
    /// The [`EarlierStart`]. The script matches this many tokens before it changes anything.
    Earlier { matched: u32 },
}

#[derive(Clone, Copy, Debug)]
pub enum Step {
    /// Run this call, return, iteration or token.
    Run(Pc),
    /// Put a missing element in the place of this token or call.
    Invent(Pc),
}

impl Failure<'_> {
    /// How many tokens there are from the error to the barrier.
    pub fn room(&self) -> usize {
        self.barrier.map_or(usize::MAX, |barrier| (barrier - self.at) as usize)
    }
}
