//! Reads one path out of the trail: forwards for the builder, and backwards for a repair.

use std::ops::Range;

use super::call_stack::CallStack;
use super::frame::{Frame, FrameId, Location};
use super::trail::{Event, EventId, Solution, Trail};
use crate::store::Ordinal;

/// The path that ends with the last event of a trail.
#[derive(Default)]
pub struct Path {
    /// Stretches of consecutive events, the last one first.
    stretches: Vec<Range<EventId>>,
}

/// Recalls can nest, so a short trail can hold a path that is exponentially longer.
#[derive(Debug, PartialEq)]
pub struct PathTooLong;

impl Path {
    /// Finds the path in `trail`, unless it has more than `most` events.
    pub fn find(&mut self, trail: &Trail, most: u64) -> Result<(), PathTooLong> {
        self.stretches.clear();
        // For each `Recall` whose solution is being read: the events up to and including it.
        let mut suspended: Vec<Range<EventId>> = Vec::new();
        let mut unread = EventId::default()..trail.last().next();
        let mut length = 0;
        loop {
            let branch = trail.last_branch(&unread);
            let stretch = branch.unwrap_or(unread.start)..unread.end;
            length += trail.events(stretch.clone()).len() as u64;
            if length > most {
                return Err(PathTooLong);
            }
            match branch.map(|id| trail.get(id)) {
                Some(Event::Recall { solution, .. }) => {
                    let Solution { enter, exit, .. } = trail.solution(solution);
                    self.stretches.push(stretch.start.next()..stretch.end);
                    suspended.push(unread.start..stretch.start.next());
                    unread = enter.next()..exit.next();
                }
                Some(Event::Jump { to, .. }) => {
                    self.stretches.push(stretch);
                    unread.end = to.next();
                }
                _ => {
                    self.stretches.push(stretch);
                    let Some(outer) = suspended.pop() else { return Ok(()) };
                    let recall = outer.end.previous();
                    self.stretches.push(recall..outer.end);
                    unread = outer.start..recall;
                }
            }
        }
    }

    /// In order. A `Recall` takes the place of its solution's `Enter`, and the other events follow it.
    pub fn stretches(&self) -> impl Iterator<Item = Range<EventId>> {
        self.stretches.iter().rev().cloned()
    }
}

/// Walks back along a path, event by event, and into the solutions that it has recalled.
pub struct BackwardWalk {
    current: EventId,
    recalls: Recalls,
}

/// The recalls in whose solutions some event of a path lies, outermost first.
#[derive(Clone, Default)]
pub struct Recalls(Vec<Recall>);

#[derive(Clone, Copy)]
struct Recall {
    event: EventId,
    /// The call that the solution answered.
    call: Location,
    solution: Solution,
}

impl BackwardWalk {
    pub fn new(last: EventId) -> BackwardWalk {
        BackwardWalk { current: last, recalls: Recalls::default() }
    }

    pub fn current(&self) -> EventId {
        self.current
    }

    pub fn recalls(&self) -> &Recalls {
        &self.recalls
    }

    /// Moves to the event before the current one, which must not be the `Start`. A solution that matched
    /// no token is passed over.
    pub fn step(&mut self, trail: &Trail, stack: &CallStack) {
        let event = self.current;
        self.current = match trail.get(event) {
            Event::Jump { to, .. } => to,
            Event::Recall { frame, pc, solution } => {
                let solution = trail.solution(solution);
                if stack[frame_of(trail, solution)].start == solution.end {
                    event.previous()
                } else {
                    self.recalls.0.push(Recall { event, call: Location { frame, pc }, solution });
                    solution.exit
                }
            }
            _ => {
                let left = self.recalls.0.pop_if(|recall| recall.solution.enter == event);
                left.map_or(event, |recall| recall.event).previous()
            }
        };
    }
}

impl Recalls {
    /// The frames of a solution return to the caller that first found it. This copies those around `frame`
    /// so that they return to the callers that recalled it, and gives the copy of `frame`.
    pub fn copy_frames(&self, trail: &Trail, stack: &mut CallStack, mut frame: FrameId) -> FrameId {
        let mut copies = Vec::new();
        for recall in self.0.iter().rev() {
            while frame != frame_of(trail, recall.solution) {
                copies.push(stack[frame]);
                frame = stack[frame].caller;
            }
            copies.push(Frame { call: recall.call.pc, ..stack[frame] });
            frame = recall.call.frame;
        }
        copies.into_iter().rev().fold(frame, |caller, copy| stack.push_copy(copy, caller))
    }

    /// Makes the path end with `event`, by recalling just the first part of each solution around it. Gives
    /// the event to go on from.
    pub fn truncate_path(&self, trail: &mut Trail, event: EventId) -> EventId {
        let Some(outermost) = self.0.first() else { return event };
        trail.jump(outermost.event.previous(), Ordinal::ZERO);
        for (index, recall) in self.0.iter().enumerate() {
            let exit = self.0.get(index + 1).map_or(event, |inner| inner.event.previous());
            let first_part = trail.add_solution(Solution { exit, ..recall.solution });
            trail.recall(recall.call.frame, recall.call.pc, first_part);
        }
        trail.last()
    }
}

/// The frame in which `solution` was found.
fn frame_of(trail: &Trail, solution: Solution) -> FrameId {
    match trail.get(solution.enter) {
        Event::Enter { frame, .. } => frame,
        other => unreachable!("a solution starts with its call, but found {other:?}"),
    }
}

#[cfg(test)]
mod tests {
    use super::{Event, FrameId, Ordinal, Path, PathTooLong, Solution, Trail};
    use crate::language::Pc;
    use crate::store::TokenId;

    /// The example at the top of `trail.rs`. Each token has its letter as its operation.
    fn trail_with_recall() -> Trail {
        let (caller, callee) = (FrameId(0), FrameId(1));
        let token = |frame, letter: u8| Event::Token { frame, pc: Pc(letter.into()) };
        let mut trail = Trail::default();
        trail.push(Event::Start { frame: caller, next: Pc(0) });
        let fork = trail.push(Event::Fork);
        let enter = trail.push(Event::Enter { frame: callee, pc: Pc(1) });
        let exit = trail.push(token(callee, b'a'));
        trail.push(token(caller, b'x'));
        trail.jump(fork, Ordinal(2));
        let solution = trail.add_solution(Solution {
            enter,
            exit,
            end: Ordinal(1),
            next_token: TokenId::NONE,
            furthest_failure: Ordinal::ZERO,
            has_open_choice: false,
            link: None,
        });
        trail.recall(caller, Pc(2), solution);
        trail.push(token(caller, b'y'));
        trail
    }

    #[test]
    fn a_path_leaves_out_what_failed_and_takes_in_what_was_recalled() {
        let trail = trail_with_recall();
        let mut path = Path::default();
        path.find(&trail, 100).unwrap();
        let letters =
            path.stretches().flat_map(|stretch| trail.events(stretch)).filter_map(|event| match event {
                Event::Token { pc, .. } => Some(char::from(pc.0 as u8)),
                Event::Enter { .. } => Some('!'),
                Event::Recall { .. } => Some('('),
                _ => None,
            });
        assert_eq!(letters.collect::<String>(), "(ay");
    }

    #[test]
    fn a_path_that_is_too_long_is_refused() {
        assert_eq!(Path::default().find(&trail_with_recall(), 3), Err(PathTooLong));
    }
}
