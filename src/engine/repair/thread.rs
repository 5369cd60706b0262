//! One way in which a simulated parse can go. Threads share what they have in common, so to copy one is
//! cheap.

use std::cell::Cell;

use super::problem::{Origin, Repair, Step};
use crate::language::Pc;

/// Two threads count as different unless they share all but this many of their calls.
const COMPARED_CALLS: usize = 16;

/// A frame of the real parser, as one search numbers them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FrameNumber(pub u32);

/// An operation in such a frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Place {
    pub frame: FrameNumber,
    pub pc: Pc,
}

/// Its stack is `calls`, on top of a frame of the real parser.
#[derive(Clone, Copy)]
pub struct Thread<'a> {
    /// The arrival that it started from.
    pub arrival: u16,
    pub pc: Pc,
    pub frame: FrameNumber,
    /// The innermost of the calls that it has made itself.
    pub calls: Option<&'a Call<'a>>,
    /// What the real parser must do to get here.
    pub script: List<'a, Step>,
}

/// A call that a thread has made.
///
/// In C, some twenty readings of `LOG(` all call the same list of arguments. To follow each of them through
/// that list would crowd out the others. So in a trial, only the first thread to call a routine at a token
/// runs it. The others wait here, and go on when it returns.
pub struct Call<'a> {
    /// Where the caller goes on, and the call that it is in.
    pub next: Pc,
    pub outer: Option<&'a Call<'a>>,
    /// Each is about to go on after its call.
    pub waiting: Cell<List<'a, Thread<'a>>>,
    /// The last round in which it has returned. To return twice before one token would only repeat threads.
    pub returned_in: Cell<Round>,
}

/// The simulator counts the times that it has moved several threads past a token.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Round(pub u32);

/// An immutable list, with its latest value first.
pub type List<'a, T> = Option<&'a Link<'a, T>>;

pub struct Link<'a, T> {
    pub value: T,
    pub before: List<'a, T>,
}

/// The best candidate of a search.
#[derive(Clone, Copy)]
pub struct Winner<'a> {
    /// If it starts before the error: how many tokens it matches before it changes anything.
    pub matched_first: Option<usize>,
    pub dropped: usize,
    /// Its script ends by matching the token after the dropped ones.
    pub thread: Thread<'a>,
    /// How many tokens past the error the search read.
    pub lookahead: usize,
    pub survivors: Option<Survivors<'a>>,
}

/// The threads of a trial that only its horizon stopped.
#[derive(Clone, Copy)]
pub struct Survivors<'a> {
    pub threads: &'a [Thread<'a>],
    /// How many tokens past the error they are.
    pub reached: usize,
}

pub fn values<'a, T>(list: List<'a, T>) -> impl Iterator<Item = &'a T> {
    std::iter::successors(list, |link| link.before).map(|link| &link.value)
}

impl<'a> Thread<'a> {
    pub fn new(arrival: usize, Place { frame, pc }: Place) -> Thread<'a> {
        Thread { arrival: arrival as u16, pc, frame, calls: None, script: None }
    }

    /// Whether the two would match the same tokens from here on, so that one can stand for both. Without
    /// merging them, the readings of a few ambiguous items would crowd out those of the next.
    #[inline]
    pub fn has_same_future(&self, other: &Self) -> bool {
        if (self.pc, self.frame, self.arrival) != (other.pc, other.frame, other.arrival) {
            return false;
        }
        let (mut ours, mut theirs) = (self.calls, other.calls);
        for _ in 0..COMPARED_CALLS {
            match (ours, theirs) {
                (Some(one), Some(two)) if std::ptr::eq(one, two) => return true,
                (Some(one), Some(two)) if one.next == two.next && !one.is_shared() && !two.is_shared() => {
                    ours = one.outer;
                    theirs = two.outer;
                }
                _ => return ours.is_none() && theirs.is_none(),
            }
        }
        false
    }
}

impl<'a> Call<'a> {
    #[inline(always)]
    pub fn new(next: Pc, outer: Option<&'a Call<'a>>) -> Call<'a> {
        Call { next, outer, waiting: Cell::new(None), returned_in: Cell::default() }
    }

    #[inline(always)]
    pub fn is_shared(&self) -> bool {
        self.waiting.get().is_some()
    }
}

impl Winner<'_> {
    pub fn to_repair(self) -> Repair {
        let mut script: Vec<Step> = values(self.thread.script).copied().collect();
        script.reverse();
        let origin = match self.matched_first {
            Some(matched) => Origin::Earlier { matched: matched as u32 },
            None => Origin::Arrival(self.thread.arrival.into()),
        };
        Repair { origin, dropped: self.dropped as u32, script, lookahead: self.lookahead as u32 }
    }
}
