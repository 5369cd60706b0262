//! One call of a routine, and the numbers that name calls.

use std::num::NonZeroU32;

use crate::language::{Pc, Storage};
use crate::store::Ordinal;

/// Frames are numbered in the order in which they are made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FrameId(pub u32);

/// An operation in a particular call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Location {
    pub frame: FrameId,
    pub pc: Pc,
}

/// The number of a recovered call, which is one that was under way at the token where the attempt began.
/// The innermost has level 1, its caller level 2, and so on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Level(NonZeroU32);

/// How many calls that make nodes a frame is inside, itself included. The innermost recovered call has
/// depth zero, so its callers have negative depths.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Depth(pub i32);

/// One way in which a call has matched, by its place in the trail's table of solutions.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SolutionId(pub(super) u32);

/// A set of token kinds in [`Strays`](super::strays::Strays). The default is the empty set.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct StraySet(pub(super) u32);

/// A call of a routine. Backtracking does not reset a frame, so its fields sum up all paths through it.
#[derive(Clone, Copy, Debug)]
pub struct Frame {
    /// For a recovered call this is [`FrameId::UNKNOWN`] until the caller is recovered too.
    pub(super) caller: FrameId,
    /// The operation of the caller that made this call.
    pub call: Pc,
    pub storage: Storage,
    pub has_returned: bool,
    /// What followed one of its solutions may have closed choices inside it, so that backtracking never
    /// found the solutions that another caller would get.
    pub may_hide_solutions: bool,
    /// Some of its paths were never run, because another loop had [shared](super::shared_dead_ends) its dead
    /// end.
    pub is_partial: bool,
    /// It parses for real a call that was first skipped or recalled.
    pub is_redone: bool,
    /// Only a recovered call has a level.
    pub level: Option<Level>,
    pub depth: Depth,
    /// Where the call began. That is not known of a recovered call, which has [`Ordinal::MAX`].
    pub start: Ordinal,
    /// The furthest token at which a path failed inside the call.
    pub furthest_failure: Ordinal,
    /// Some path has already dealt with the tokens before this one: it has returned at one of them, or
    /// it has finished an iteration that ends here.
    pub tried_until: Ordinal,
    /// The latest of its solutions that backtracking has given up.
    pub(super) last_solution: Option<SolutionId>,
    /// The kinds of token that are known to fail after this call returns.
    pub strays: StraySet,
}

impl FrameId {
    pub const FIRST: FrameId = FrameId(0);
    pub(super) const UNKNOWN: FrameId = FrameId(u32::MAX);

    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    #[inline(always)]
    pub fn next(self) -> FrameId {
        FrameId(self.0 + 1)
    }
}

impl Default for Level {
    fn default() -> Level {
        Level::INNERMOST
    }
}

impl Level {
    pub const INNERMOST: Level = Level(NonZeroU32::MIN);

    /// The level of the caller.
    pub fn outer(self) -> Level {
        Level(self.0.saturating_add(1))
    }

    /// Its place in a list that starts with the innermost level.
    pub fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

impl Depth {
    /// The depth of a call that a frame of this depth makes.
    #[inline(always)]
    pub fn of_callee(self, callee: Storage) -> Depth {
        Depth(self.0 + i32::from(callee != Storage::Elided))
    }

    /// The depth of the caller of a frame that has this depth.
    pub fn of_caller(self, own: Storage) -> Depth {
        Depth(self.0 - i32::from(own != Storage::Elided))
    }
}

impl Frame {
    #[inline(always)]
    pub(super) fn new(storage: Storage, depth: Depth) -> Frame {
        Frame {
            caller: FrameId::UNKNOWN,
            call: Pc::NONE,
            storage,
            has_returned: false,
            may_hide_solutions: false,
            is_partial: false,
            is_redone: false,
            level: None,
            depth,
            start: Ordinal::MAX,
            furthest_failure: Ordinal::ZERO,
            tried_until: Ordinal::ZERO,
            last_solution: None,
            strays: StraySet::default(),
        }
    }

    /// The caller, unless this is the outermost call or its caller is yet to be recovered.
    #[inline(always)]
    pub fn known_caller(&self) -> Option<FrameId> {
        (self.caller != FrameId::UNKNOWN).then_some(self.caller)
    }

    #[inline(always)]
    pub fn note_failure(&mut self, at: Ordinal) {
        self.furthest_failure = self.furthest_failure.max(at);
    }
}
