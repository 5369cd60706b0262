//! The record of one run of the parser. Nothing in it is ever undone: backtracking appends a
//! jump. So every path that was tried can be taken up again, by Skip or by a repair, and the
//! store stays as it was until a run succeeds.

use std::ops::Range;

use crate::language::{Pc, Storage};
use crate::store::{Facts, Fault, NodeKey, TokenId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct EventId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct FrameId(pub u32);

impl FrameId {
    /// The caller of a recovered frame, until it is needed.
    pub const UNKNOWN: FrameId = FrameId(u32::MAX);
}

/// Positions are ordinals of tokens, and `pc` is the operation that ran.
#[derive(Clone, Copy, Debug)]
pub(super) enum Event {
    /// The state in which the run began; `next` has yet to run.
    Start {
        frame: FrameId,
        next: Pc,
    },
    Token {
        frame: FrameId,
        pc: Pc,
    },
    Missing {
        pc: Pc,
    },
    Open {
        frame: FrameId,
        pc: Pc,
    },
    Close {
        frame: FrameId,
        at: u32,
        token: TokenId,
        storage: Storage,
        facts: Facts,
    },
    /// `passed` is that of the list's frame, before this boundary.
    Iterate {
        frame: FrameId,
        at: u32,
        passed: u32,
        again: Pc,
    },
    Grow {
        frame: FrameId,
        at: u32,
        pc: Pc,
    },
    /// A choice was made. `error` is the position of an error that it was retried for, or zero.
    Fork {
        error: u32,
    },
    /// The path goes on from `to`. Those given up since then got as far as `far`.
    Jump {
        to: EventId,
        far: u32,
    },
    Cut {
        born: u32,
    },
    /// Skip over a solution from this run, an index into `Trail::solutions`.
    Splice {
        frame: FrameId,
        pc: Pc,
        solution: u32,
    },
    /// Skip over an old node, an index into `Trail::reused`.
    Reuse {
        pc: Pc,
        index: u32,
    },
    /// An index into `Trail::repairs`.
    Repair {
        index: u32,
    },
}

const _: () = assert!(size_of::<Event>() == 16);

/// One way in which a call that was given up had matched.
#[derive(Clone, Copy)]
pub(super) struct Solution {
    pub open: EventId,
    pub close: EventId,
    pub end: u32,
    pub next_token: TokenId,
    /// The furthest failure inside the call, up to this solution.
    pub far: u32,
    pub is_undecided: bool,
    /// The solution before it while the call runs, and the one after it once it is given up.
    pub link: Option<u32>,
}

#[derive(Clone, Copy)]
pub(super) struct Reused {
    pub node: NodeKey,
    pub end: u32,
}

pub(super) struct Repair {
    pub fault: Fault,
    /// How many tokens past the failure its trials looked.
    pub looked: u32,
    pub escape: u8,
}

#[derive(Default)]
pub(super) struct Trail {
    pub events: Vec<Event>,
    pub solutions: Vec<Solution>,
    pub reused: Vec<Reused>,
    pub repairs: Vec<Repair>,
    /// The events after which a repair has looked for its place, each with the position of the error.
    pub revisited: Vec<(EventId, u32)>,
    /// The events that are a `Jump` or a `Splice`, in order.
    pub detours: Vec<EventId>,
}

impl Trail {
    pub fn clear(&mut self) {
        self.events.clear();
        self.solutions.clear();
        self.reused.clear();
        self.repairs.clear();
        self.revisited.clear();
        self.detours.clear();
    }

    #[inline]
    pub fn push(&mut self, event: Event) -> EventId {
        self.events.push(event);
        self.last()
    }

    pub fn push_detour(&mut self, event: Event) -> EventId {
        let id = self.push(event);
        self.detours.push(id);
        id
    }

    #[inline]
    pub fn last(&self) -> EventId {
        EventId(self.events.len() as u32 - 1)
    }

    pub fn get(&self, id: EventId) -> Event {
        self.events[id.0 as usize]
    }

    /// The solutions of a call that was given up, in order, each with its index.
    pub fn solutions_from(&self, first: Option<u32>) -> impl Iterator<Item = (u32, Solution)> {
        let indices = std::iter::successors(first, |&index| self.solutions[index as usize].link);
        indices.map(|index| (index, self.solutions[index as usize]))
    }

    /// Fills `path` with the stretches of events that lead to the last one, last stretch first.
    /// A `Splice` is followed by the events of its solution. Fails if there are over `most`.
    pub fn path(&self, path: &mut Vec<Range<u32>>, most: u64) -> Result<(), ()> {
        path.clear();
        let mut pending = Vec::new();
        let (mut wanted, mut length) = (0..self.events.len() as u32, 0);
        loop {
            let detours = &self.detours[..self.detours.partition_point(|id| id.0 < wanted.end)];
            let detour = detours.last().filter(|id| id.0 >= wanted.start);
            let stretch = detour.map_or(wanted.start, |id| id.0)..wanted.end;
            length += stretch.len() as u64;
            match detour.map(|&id| (id, self.get(id))) {
                _ if length > most => return Err(()),
                Some((id, Event::Splice { solution, .. })) => {
                    let Solution { open, close, .. } = self.solutions[solution as usize];
                    path.push(id.0 + 1..wanted.end);
                    pending.push((id, wanted.start));
                    wanted = open.0 + 1..close.0 + 1;
                }
                Some((_, Event::Jump { to, .. })) => {
                    path.push(stretch);
                    wanted.end = to.0 + 1;
                }
                _ => {
                    path.push(stretch);
                    let Some((splice, start)) = pending.pop() else { return Ok(()) };
                    path.push(splice.0..splice.0 + 1);
                    wanted = start..splice.0;
                }
            }
        }
    }
}
