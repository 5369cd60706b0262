//! A state that the parser was in shortly before an error, and the way back to it.
//!
//! It lies on the first path that reached the error. To search from it is like retrying a choice
//! that was made there, and is recorded as that.

use bumpalo::Bump;

use super::parser::{Frame, Parser, Stop};
use super::trail::{Event, EventId, FrameId, Solution};
use super::trial::{Link, Thread};
use crate::language::{Pc, Storage};
use crate::store::TokenId;

/// How many tokens before an error a repair may be made.
pub(super) const HINDSIGHT: u32 = 16;

/// No repair takes back a token that ended more calls than this. If it could, each `.` in the PL/0 of
/// `if a then . if a then . …` would end the whole nest, only to be dropped.
const MOST_ENDED: u32 = 100;

/// A state just before `token`.
#[derive(Clone, Copy)]
pub(super) struct Place<'b> {
    pub at: u32,
    pub token: TokenId,
    event: EventId,
    frame: FrameId,
    pc: Pc,
    /// The splices whose solutions hold `event`, innermost first.
    within: Splices<'b>,
}

type Splices<'b> = Option<&'b Link<'b, Splice>>;

#[derive(Clone, Copy)]
struct Splice {
    event: EventId,
    /// The call that the solution stands for.
    frame: FrameId,
    call: Pc,
    solution: Solution,
}

impl Parser<'_> {
    /// The earliest state from which the furthest failure may be repaired. It is neither before the last
    /// repair nor before the iteration at hand, or no stretch of a list of errors could be reused.
    /// The first iteration is no such limit: in `{1}}, {2}`, the list may itself be the mistake.
    pub fn earlier_place<'b>(&mut self, bump: &'b Bump) -> Result<Option<Place<'b>>, Stop> {
        let (error, mut token) = (self.run.failures.furthest, self.run.failures.furthest_token);
        let least = error.saturating_sub(HINDSIGHT).max(self.run.floor);
        let (mut id, mut at, mut within): (_, _, Splices) = (self.run.failures.arrivals[0], error, None);
        let (mut closed, mut has_skipped, mut resume_at) = (0, false, None);
        let (mut after_token, mut ended) = (None, 0);
        let place = loop {
            self.work.repair_steps += 1;
            let here = move |frame, pc| Some(Place { at, token, event: id, frame, pc, within });
            match self.run.trail.get(id) {
                Event::Jump { to, .. } => id = EventId(to.0 + 1),
                Event::Splice { frame, pc: call, solution } => {
                    let solution = self.run.trail.solutions[solution as usize];
                    if self.frame(self.frame_of(solution)).start < solution.end {
                        let value = Splice { event: id, frame, call, solution };
                        (within, id) = (Some(&*bump.alloc(Link { value, before: within })), solution.close);
                        continue;
                    }
                }
                Event::Close { frame, .. } => {
                    (closed, ended) = (closed + 1, ended + u32::from(self.frame(frame).start != at));
                    if ended > MOST_ENDED {
                        break after_token;
                    }
                }
                Event::Open { .. } => {
                    closed = (closed - 1).max(0);
                    if let Some(splice) = within.filter(|splice| splice.value.solution.open == id) {
                        (within, id) = (splice.before, splice.value.event);
                    }
                }
                Event::Iterate { frame, again, .. } if closed == 0 && self.frame(frame).start != at => {
                    break here(frame, self.program.notes(self.program[again].next).alternatives[0]);
                }
                Event::Token { frame, pc } if at == least => break here(frame, self.program[pc].next),
                Event::Token { frame, pc } => {
                    after_token = here(frame, self.program[pc].next);
                    (at, token, ended) = (at - 1, self.store.tokens[token].prev, 0);
                }
                Event::Reuse { index, .. } => {
                    let node = &self.store.nodes[self.run.trail.reused[index as usize].node];
                    self.work.position_steps += self.store.index_height();
                    let start = self.store.ordinal(node.first);
                    (at, token, has_skipped) =
                        (start, self.store.owner(node.first), has_skipped || start < at);
                    if at < least {
                        break None;
                    }
                }
                Event::Start { frame, next } => {
                    resume_at = (at > least).then_some(least);
                    break here(frame, next);
                }
                _ => {}
            }
            id = EventId(id.0 - 1);
        };
        if has_skipped || resume_at.is_some() {
            let distrusted = ((at + 1).clamp(least, error), error);
            self.begin_again(resume_at.unwrap_or(self.run.spine.start.at), distrusted)?;
        }
        self.run.trail.revisited.push((id, error));
        Ok(place)
    }

    /// A trial that starts at `place`. A solution's frames belong to the call that first found it,
    /// so they are copied under the call that took it over.
    pub fn thread_at<'b>(&mut self, place: Place) -> Thread<'b> {
        let (mut frame, mut chain) = (place.frame, Vec::new());
        for splice in splices(place.within) {
            while frame != self.frame_of(splice.solution) {
                chain.push(*self.frame(frame));
                frame = self.frame(frame).parent;
            }
            chain.push(Frame { call: splice.call, ..*self.frame(frame) });
            frame = splice.frame;
        }
        self.work.tree_steps += chain.len() as u64;
        for copy in chain.into_iter().rev() {
            let depth = self.frame(frame).depth + i32::from(copy.storage != Storage::Elided);
            self.run.frames.push(Frame { parent: frame, depth, ..copy });
            frame = FrameId(self.run.frames.len() as u32 - 1);
        }
        Thread { arrival: place.event, pc: place.pc, frame, calls: None, script: None }
    }

    /// Makes the path end at `place`.
    pub fn go_back_to(&mut self, place: Place) {
        let (trail, mut last, mut entered) = (&mut self.run.trail, place.event, Vec::new());
        for Splice { event, frame, call, solution } in splices(place.within) {
            entered.push(Event::Splice { frame, pc: call, solution: trail.solutions.len() as u32 });
            trail.solutions.push(Solution { close: last, ..solution });
            last = EventId(event.0 - 1);
        }
        trail.push_detour(Event::Jump { to: last, far: 0 });
        entered.into_iter().rev().for_each(|splice| _ = trail.push_detour(splice));
        (self.run.state.at, self.run.state.token) = (place.at, place.token);
    }

    fn frame_of(&self, solution: Solution) -> FrameId {
        match self.run.trail.get(solution.open) {
            Event::Open { frame, .. } => frame,
            other => unreachable!("a solution starts with its call, but found {other:?}"),
        }
    }
}

fn splices(innermost: Splices) -> impl Iterator<Item = Splice> {
    std::iter::successors(innermost, |link| link.before).map(|link| link.value)
}
