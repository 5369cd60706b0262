//! Remembers what the paths that were given up had found, so that no call is explored twice at
//! one token, and no state is failed from twice.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::backtrack::Retry;
use super::log::{Note, StepKind};
use super::parser::{Flow, Frame, Parser, State};
use super::trail::{Event, EventId, FrameId, Solution};
use crate::language::{Action, Pc, Program};
use crate::store::{Facts, RoutineId, TokenId};

/// A table with more room than this is freed rather than cleared, which takes time by its room.
const KEPT_CAPACITY: usize = 256;

#[derive(Default)]
pub(super) struct Memo {
    calls: FxHashMap<(RoutineId, u32), Known>,
    /// How far the paths from a state got. The state at the end of a call has [`Pc::NONE`].
    dead_ends: FxHashMap<(FrameId, Pc, u32), u32>,
    /// The same, for the ends that a redone call had while it was being skipped.
    tried: FxHashMap<(FrameId, u32), u32>,
}

/// A call that was explored and given up.
#[derive(Clone, Copy)]
pub(super) struct Known {
    first: Option<u32>,
    far: u32,
    /// Only the first solution can be relied on.
    is_cut_short: bool,
}

/// How far the paths got that started at a choice.
pub(super) struct Abandoned {
    pub far: u32,
    /// If the choice was to skip something: how far they got after that.
    pub far_after_skip: u32,
}

impl Memo {
    pub fn clear(&mut self) {
        fn clear<K: Hash + Eq, V>(table: &mut FxHashMap<K, V>) {
            if table.capacity() > KEPT_CAPACITY { *table = FxHashMap::default() } else { table.clear() }
        }
        clear(&mut self.calls);
        clear(&mut self.dead_ends);
        clear(&mut self.tried);
    }

    pub fn tried(&self, frame: FrameId, end: u32) -> Option<u32> {
        self.tried.get(&(frame, end)).copied()
    }

    #[inline]
    pub fn known(&self, routine: RoutineId, at: u32) -> Option<Known> {
        self.calls.get(&(routine, at)).copied()
    }

    #[inline]
    pub fn dead_end(&self, frame: FrameId, pc: Pc, at: u32) -> Option<u32> {
        self.dead_ends.get(&(frame, pc, at)).copied()
    }
}

impl Parser<'_> {
    /// Walks back along the path to `fork`, and learns from each event on it.
    pub fn abandon(&mut self, fork: EventId, far: u32) -> Abandoned {
        let mut abandoned = Abandoned { far, far_after_skip: far };
        let (mut id, mut oldest_cut) = (self.run.trail.last(), u32::MAX);
        while id > fork {
            self.run.steps += 1;
            let mut previous = EventId(id.0 - 1);
            match self.run.trail.get(id) {
                Event::Jump { to, far } => (previous, abandoned.far) = (to, abandoned.far.max(far)),
                Event::Cut { born } => oldest_cut = oldest_cut.min(born),
                Event::Iterate { frame, at, again: pc, .. } | Event::Grow { frame, at, pc } => {
                    self.run.memo.dead_ends.insert((frame, pc, at), abandoned.far);
                }
                Event::Close { frame, at, token, facts, .. } => {
                    self.run.memo.dead_ends.insert((frame, Pc::NONE, at), abandoned.far);
                    self.frame_mut(frame).is_cut_short |=
                        oldest_cut < frame.0 || self.may_have_closed(at, abandoned.far);
                    self.add_solution(frame, id, (at, token), facts);
                }
                Event::Open { frame, pc } => self.remember_call(frame, pc, id),
                Event::Splice { solution, .. } => {
                    abandoned.far_after_skip = abandoned.far;
                    abandoned.far = abandoned.far.max(self.run.trail.solutions[solution as usize].far);
                }
                Event::Reuse { .. } => abandoned.far_after_skip = abandoned.far,
                _ => {}
            }
            id = previous;
        }
        abandoned
    }

    /// Whether going on from `end` as far as `far` can close choices that were open at `end`.
    fn may_have_closed(&self, end: u32, far: u32) -> bool {
        far > end && self.program.lookahead != Program::UNBOUNDED
    }

    fn add_solution(
        &mut self,
        frame: FrameId,
        close: EventId,
        (end, next_token): (u32, TokenId),
        facts: Facts,
    ) {
        let index = self.run.trail.solutions.len() as u32;
        let frame = self.frame_mut(frame);
        let (far, link, is_undecided) =
            (frame.far, frame.solution.replace(index), facts.contains(Facts::UNDECIDED));
        self.run.trail.solutions.push(Solution {
            open: close,
            close,
            end,
            next_token,
            far,
            is_undecided,
            link,
        });
    }

    fn remember_call(&mut self, frame: FrameId, call: Pc, open: EventId) {
        let Frame { parent, start, far, is_cut_short, solution: mut latest, .. } = *self.frame(frame);
        self.raise_far(parent, far);
        let mut first = None;
        while let Some(index) = latest {
            let solution = &mut self.run.trail.solutions[index as usize];
            solution.open = open;
            latest = std::mem::replace(&mut solution.link, first.replace(index));
        }
        // A cut that reaches the caller must be passed anew each time.
        if let Action::Call(routine) = self.program[call].action
            && self.program[routine].cut_reach == 0
        {
            self.run.memo.calls.insert((routine, start), Known { first, far, is_cut_short });
        }
    }

    /// Skips a call that was explored before, or fails as it did.
    pub fn replay(&mut self, known: Known) -> Flow {
        if let Some((least, greatest)) = self.run.failures.redone
            && self.run.state.at <= greatest
            && let reach =
                self.run.trail.solutions_from(known.first).fold(known.far, |far, (_, one)| far.max(one.end))
            && reach > least
            && reach >= self.run.failures.furthest
        {
            let (earliest, furthest) = self.run.failures.foreknown.unwrap_or((least, reach));
            self.run.failures.foreknown = Some((least.min(earliest), reach.max(furthest)));
        }
        match known.first {
            Some(first) => self.splice(known, first),
            None => {
                self.log(|parser| {
                    Note::new(StepKind::Recall).of(parser.subject_of(parser.run.state.pc)).because("failed")
                });
                self.note_caller(known.far);
                return self.fail_as_far_as(known.far.max(self.run.state.at));
            }
        }
        Ok(())
    }

    /// The caller failed as far as `far` after `solution`. Fails if there is no other.
    pub fn next_solution(&mut self, known: Known, index: u32, far: u32) -> Result<(), u32> {
        let solution = self.run.trail.solutions[index as usize];
        if known.is_cut_short || self.may_have_closed(solution.end, far) {
            self.redo_call(solution.end, far);
            let earlier =
                self.run.trail.solutions_from(known.first).take_while(|&(number, _)| number != index);
            for (_, Solution { end, .. }) in earlier {
                self.run.memo.tried.insert((self.run.state.frame, end), end);
            }
            return Ok(());
        }
        let next = solution.link.ok_or(known.far.max(self.run.state.at))?;
        self.splice(known, next);
        Ok(())
    }

    /// Makes the call at hand for real. Its solution that ends at `end` is known to fail.
    pub fn redo_call(&mut self, end: u32, far: u32) {
        let call = self.run.state.pc;
        if let Action::Call(routine) = self.program[call].action {
            self.open(call, routine);
            self.frame_mut(self.run.state.frame).is_redone = true;
            self.run.memo.tried.insert((self.run.state.frame, end), far);
        }
    }

    fn splice(&mut self, known: Known, index: u32) {
        self.work.skips += 1;
        let solution = self.run.trail.solutions[index as usize];
        // `is_undecided` may err on the safe side, and how depends on history. Which paths reach
        // an error must not, so near one the choice is made whether or not it is needed.
        let may_reach_error = solution.far.max(solution.end) >= self.run.failures.furthest;
        self.run.choices.expire(solution.far, self.program.lookahead);
        if solution.is_undecided || may_reach_error {
            self.push_ended_choice(Retry::Remembered { known, solution: index }, solution.end);
        }
        self.raise_far(self.run.state.frame, solution.far);
        let State { at, pc: call, .. } = self.run.state;
        let state = &mut self.run.state;
        let event =
            self.run.trail.push_detour(Event::Splice { frame: state.frame, pc: state.pc, solution: index });
        if solution.end > state.at {
            state.arrival = event;
        }
        (state.pc, state.at, state.token) = (self.program[state.pc].next, solution.end, solution.next_token);
        self.run.tail = None;
        self.log(|parser| Note::new(StepKind::Recall).of(parser.subject_of(call)).over(at..solution.end));
    }
}
