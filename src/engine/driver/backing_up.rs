//! Finds a resume point shortly before an error, so that a repair can change one of the tokens in between.
//!
//! The point lies on the first path that reached the error. It is the latest of these:
//!
//! - The point [`MOST_TOKENS`] tokens before the error.
//! - The end of the last repair.
//! - The start of the current iteration of a list. Otherwise each faulty statement would depend on the one
//!   before it, and no stretch of a list of errors could be skipped. A first iteration is no such limit,
//!   because in `{1}}, {2}` the list itself may be the mistake.
//! - The point after a token that ended more than [`MOST_ENDED_CALLS`] calls.

use crate::engine::machine::{BackwardWalk, Context, Event, Location, Machine, Recalls, ResumePoint, State};
use crate::engine::reuse::ReBack;
use crate::store::{Ordinal, TokenId};

/// How many tokens before an error a repair may be made.
pub const MOST_TOKENS: u32 = 16;

/// Without this limit, each `.` in the PL/0 `if a then . if a then . …` would end the whole nest, only to be
/// dropped.
const MOST_ENDED_CALLS: u32 = 100;

pub struct EarlierPoint {
    pub point: ResumePoint,
    /// The point may lie inside calls that the memo answered.
    pub recalls: Recalls,
}

/// A walk back from the error.
struct Retreat {
    walk: BackwardWalk,
    /// The token that was current after the event at which the walk stands.
    at: Ordinal,
    token: TokenId,
    /// How many calls the walk is inside that had returned before the error.
    returned_calls: u32,
    /// How many calls that hold tokens returned just before `token`.
    ended_calls: u32,
    /// The point just after the last token that the walk has passed.
    after_passed_token: Option<EarlierPoint>,
    has_passed_skip: bool,
    has_reached_start: bool,
}

/// Finds the point for the machine's furthest failure. `after_repair` is the token after the last repair.
///
/// A fresh parse has every point of its path in its trail. A reparse lacks those inside the nodes that it
/// skipped and those before its start, and takes a ReBack if it needs one of them.
pub fn earlier_point(
    cx: &mut Context,
    machine: &mut Machine,
    after_repair: Ordinal,
) -> Result<Option<EarlierPoint>, ReBack> {
    let error = machine.failures.furthest();
    let earliest = error.back(MOST_TOKENS).max(after_repair);
    let mut retreat = Retreat {
        walk: BackwardWalk::new(machine.failures.arrivals()[0]),
        at: error,
        token: machine.failures.token(),
        returned_calls: 0,
        ended_calls: 0,
        after_passed_token: None,
        has_passed_skip: false,
        has_reached_start: false,
    };
    let found = retreat.run(cx, machine, earliest);
    let earlier_start = (retreat.has_reached_start && retreat.at > earliest).then_some(earliest);
    if retreat.has_passed_skip || earlier_start.is_some() {
        return Err(ReBack { earlier_start, redo: (retreat.at + 1).clamp(earliest, error)..error });
    }
    // To search from there is like retrying a choice that was made there.
    machine.trail.reconsider(retreat.walk.current(), error);
    Ok(found)
}

impl Retreat {
    fn run(&mut self, cx: &mut Context, machine: &Machine, earliest: Ordinal) -> Option<EarlierPoint> {
        let (store, program) = (cx.store, cx.program);
        loop {
            cx.work.repair_steps += 1;
            match machine.trail.get(self.walk.current()) {
                Event::Exit { frame, .. } => {
                    self.returned_calls += 1;
                    self.ended_calls += u32::from(machine.stack[frame].start != self.at);
                    if self.ended_calls > MOST_ENDED_CALLS {
                        return self.after_passed_token.take();
                    }
                }
                Event::Enter { .. } => self.returned_calls = self.returned_calls.saturating_sub(1),
                Event::Iterate { frame, again, .. }
                    if self.returned_calls == 0 && machine.stack[frame].start != self.at =>
                {
                    let iteration = program.notes(program[again].next).alternatives[0];
                    return Some(self.here(Location { frame, pc: iteration }));
                }
                Event::Token { frame, pc } => {
                    let after_token = Some(self.here(Location { frame, pc: program[pc].next }));
                    if self.at == earliest {
                        return after_token;
                    }
                    self.after_passed_token = after_token;
                    self.at = self.at - 1;
                    self.token = store.tokens[self.token].prev;
                    self.ended_calls = 0;
                }
                Event::Skip { node, .. } => {
                    cx.count_lookups(1);
                    let first_leaf = store.nodes[node].first;
                    let start = store.ordinal(first_leaf);
                    self.has_passed_skip |= start < self.at;
                    self.at = start;
                    self.token = store.owner(first_leaf);
                    if start < earliest {
                        return None;
                    }
                }
                Event::Start { frame, next } => {
                    self.has_reached_start = true;
                    return Some(self.here(Location { frame, pc: next }));
                }
                _ => {}
            }
            self.walk.step(&machine.trail, &machine.stack);
        }
    }

    /// The point after the current event, with `next` as the operation to run.
    fn here(&self, next: Location) -> EarlierPoint {
        let event = self.walk.current();
        let (frame, pc) = (next.frame, next.pc);
        let state =
            State { pc, frame, token: self.token, at: self.at, arrival: event, last_leaf: TokenId::NONE };
        EarlierPoint { point: ResumePoint { state, event }, recalls: self.walk.recalls().clone() }
    }
}
