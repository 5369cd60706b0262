//! The record of every path that an attempt has tried.
//!
//! Events are only appended. Backtracking appends a [`Event::Jump`], which says that the path goes on
//! from an earlier event. So the events of a failed path are still there when the memo wants to reuse
//! one of its calls, or when a repair wants to start from its end.
//!
//! With `S -> A x | A y` and `A -> a`, the text `a y` leaves this:
//!
//! ```text
//! 0 Start   1 Fork   2 Enter A   3 Token a   4 Exit A   5 Jump to 1   6 Recall A   7 Token y
//! ```
//!
//! The path is 0, 1, 5, 6, 3, 4, 7: the `Recall` stands for the events of the first call of `A`.

use std::ops::Range;

use super::frame::FrameId;
pub use super::frame::SolutionId;
use crate::language::{Pc, Storage};
use crate::store::{NodeKey, Ordinal, SyntaxError, TokenId};

/// A place in the trail.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct EventId(u32);

/// A place in the trail's table of repairs.
#[derive(Clone, Copy, Debug)]
pub struct RepairId(u32);

/// In each event, `pc` is the operation that ran, and `at` is the current token.
#[derive(Clone, Copy, Debug)]
pub enum Event {
    /// The trail begins, with the operation `next` about to run.
    Start { frame: FrameId, next: Pc },
    /// The current token was matched.
    Token { frame: FrameId, pc: Pc },
    /// A repair invented what `pc` matches.
    Missing { pc: Pc },
    /// The call `frame` began.
    Enter { frame: FrameId, pc: Pc },
    /// The call `frame` returned, before `token`.
    Exit {
        frame: FrameId,
        at: Ordinal,
        token: TokenId,
        storage: Storage,
        /// It had returned before, and backtracking came back into it.
        was_reentered: bool,
        has_open_choice: bool,
    },
    /// A list passed the boundary before an iteration. `tried_until` is what its frame held until then.
    Iterate { frame: FrameId, at: Ordinal, tried_until: Ordinal, again: Pc },
    /// A left recursion passed the boundary before a step.
    Grow { frame: FrameId, at: Ordinal, pc: Pc },
    /// A choice was made.
    Fork,
    /// The path goes on after the event `to`. The paths that were given up since got as far as `furthest`.
    Jump { to: EventId, furthest: Ordinal },
    /// A cut closed the choices inside the call with this scope, and left others open.
    Cut { scope: FrameId },
    /// The memo answered the call that `frame` made at `pc`.
    Recall { frame: FrameId, pc: Pc, solution: SolutionId },
    /// Skip took an old node or chunk, which ends at `end`.
    Skip { pc: Pc, node: NodeKey, end: Ordinal },
    /// A repair dropped its tokens, if it drops any.
    Repair { record: RepairId },
}

const _: () = assert!(size_of::<Event>() == 16);

/// One way in which a call had matched before backtracking gave it up.
#[derive(Clone, Copy)]
pub struct Solution {
    /// The first and the last event of the call.
    pub enter: EventId,
    pub exit: EventId,
    pub end: Ordinal,
    pub next_token: TokenId,
    /// The furthest failure inside the call, up to this solution.
    pub furthest_failure: Ordinal,
    pub has_open_choice: bool,
    /// The solution before this one while the call is under way, and the one after it from then on.
    pub link: Option<SolutionId>,
}

/// What the tree has to record of a repair.
pub struct RepairRecord {
    pub error: SyntaxError,
    /// How many tokens its trials read past the token at which it is made.
    pub lookahead: u32,
    /// From how many of the nodes around the token where it resumes its trials returned.
    pub context_depth: u8,
}

/// What was decided right after `event` depended on the tokens up to `error`.
#[derive(Clone, Copy)]
pub struct Reconsidered {
    pub event: EventId,
    pub error: Ordinal,
}

#[derive(Default)]
pub struct Trail {
    events: Vec<Event>,
    /// The events that are a `Jump` or a `Recall`, in order. Between two of them the path is straight.
    branches: Vec<EventId>,
    solutions: Vec<Solution>,
    repairs: Vec<RepairRecord>,
    /// In the order of their events.
    reconsidered: Vec<Reconsidered>,
}

impl EventId {
    #[inline(always)]
    pub fn next(self) -> EventId {
        EventId(self.0 + 1)
    }

    #[inline(always)]
    pub fn previous(self) -> EventId {
        EventId(self.0 - 1)
    }
}

impl Trail {
    pub fn clear(&mut self) {
        self.events.clear();
        self.branches.clear();
        self.solutions.clear();
        self.repairs.clear();
        self.reconsidered.clear();
    }

    #[inline(always)]
    pub fn push(&mut self, event: Event) -> EventId {
        debug_assert!(!matches!(event, Event::Jump { .. } | Event::Recall { .. }), "a branch must be listed");
        self.events.push(event);
        self.last()
    }

    /// Makes the path go on after the event `to`.
    #[inline]
    pub fn jump(&mut self, to: EventId, furthest: Ordinal) {
        debug_assert!(to <= self.last(), "a jump goes back");
        self.push_branch(Event::Jump { to, furthest });
    }

    /// Takes over `solution` for the call that `frame` makes at `pc`.
    pub fn recall(&mut self, frame: FrameId, pc: Pc, solution: SolutionId) -> EventId {
        self.push_branch(Event::Recall { frame, pc, solution })
    }

    /// Marks the place of a repair. Its record must follow, before the next repair begins.
    pub fn begin_repair(&mut self) {
        self.push(Event::Repair { record: RepairId(self.repairs.len() as u32) });
    }

    pub fn finish_repair(&mut self, record: RepairRecord) {
        self.repairs.push(record);
    }

    /// Notes that the error at `error` made the parser reconsider what it had decided after `event`.
    pub fn reconsider(&mut self, event: EventId, error: Ordinal) {
        let place = self.reconsidered.partition_point(|other| other.event <= event);
        self.reconsidered.insert(place, Reconsidered { event, error });
    }

    pub fn add_solution(&mut self, solution: Solution) -> SolutionId {
        self.solutions.push(solution);
        SolutionId(self.solutions.len() as u32 - 1)
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.events.len()
    }

    #[inline(always)]
    pub fn last(&self) -> EventId {
        EventId(self.events.len() as u32 - 1)
    }

    #[inline(always)]
    pub fn get(&self, id: EventId) -> Event {
        self.events[id.0 as usize]
    }

    #[inline]
    pub fn events(&self, range: Range<EventId>) -> &[Event] {
        &self.events[range.start.0 as usize..range.end.0 as usize]
    }

    /// The last `Jump` or `Recall` in `range`.
    pub fn last_branch(&self, range: &Range<EventId>) -> Option<EventId> {
        let earlier = &self.branches[..self.branches.partition_point(|&id| id < range.end)];
        earlier.last().copied().filter(|&id| id >= range.start)
    }

    pub fn reconsidered_in(&self, range: Range<EventId>) -> impl Iterator<Item = Reconsidered> {
        let first = self.reconsidered.partition_point(|one| one.event < range.start);
        self.reconsidered[first..].iter().copied().take_while(move |one| one.event < range.end)
    }

    pub fn repair(&self, id: RepairId) -> &RepairRecord {
        &self.repairs[id.0 as usize]
    }

    #[inline]
    pub fn solution(&self, id: SolutionId) -> Solution {
        self.solutions[id.0 as usize]
    }

    pub(super) fn solution_mut(&mut self, id: SolutionId) -> &mut Solution {
        &mut self.solutions[id.0 as usize]
    }

    /// `first` and the later solutions of a call that was given up.
    pub fn solutions_from(&self, first: Option<SolutionId>) -> impl Iterator<Item = SolutionId> {
        std::iter::successors(first, |&id| self.solution(id).link)
    }

    pub fn retained_bytes(&self) -> usize {
        self.events.capacity() * size_of::<Event>()
    }

    #[inline]
    fn push_branch(&mut self, event: Event) -> EventId {
        self.events.push(event);
        self.branches.push(self.last());
        self.last()
    }
}
