//! The data of the backtracking parser, and the moves that change it.
//!
//! The parser is a recursive descent over a flat [program](crate::language::Program), with its stack on
//! the heap. It never writes to the store. Each move appends an event to the [`Trail`], and only when
//! an attempt has succeeded does the builder turn the last path through the trail into nodes.
//!
//! Nothing is undone by backtracking either. Frames and events stay where they are, so any earlier
//! moment can be named by a [`ResumePoint`] of a few words, and [`Machine::resume`] goes back to it in
//! constant time. That one verb serves a choice point, a checkpoint, and the start of a repair.
//!
//! This folder decides nothing. `descent` picks the moves, and `driver` makes those of a repair.

mod budget;
mod call_stack;
mod chains;
mod choice_point;
mod context;
pub mod facts;
mod failures;
mod frame;
mod memo;
mod open_choices;
mod path;
mod shared_dead_ends;
mod skipped;
mod state;
mod strays;
mod trail;

pub use self::budget::{Budget, OutOfSteps};
pub use self::call_stack::{CallStack, RecoveredCall};
pub use self::choice_point::{ChoicePoint, Retry};
pub use self::context::Context;
use self::failures::Failures;
pub use self::frame::{Depth, Frame, FrameId, Level, Location};
pub use self::memo::{Explored, Memo};
pub use self::open_choices::{OpenChoices, OpenUntil};
pub use self::path::{BackwardWalk, Path, PathTooLong, Recalls};
use self::skipped::Skipped;
pub use self::state::{ResumePoint, State};
use self::strays::Strays;
pub use self::trail::{Event, EventId, RepairRecord, SolutionId, Trail};
use crate::ids::RoutineId;
use crate::language::{Pc, Program, Storage};
use crate::store::{Ordinal, TokenId};

/// All that changes during an attempt. Its buffers serve the next one.
#[derive(Default)]
pub struct Machine {
    pub state: State,
    pub stack: CallStack,
    pub trail: Trail,
    pub choices: OpenChoices<ChoicePoint>,
    pub failures: Failures,
    pub memo: Memo,
    pub skipped: Skipped,
    pub strays: Strays,
    pub budget: Budget,
}

impl Machine {
    /// Starts afresh in the state that the stored tree has just before `token`, which is at `at`.
    pub fn begin(&mut self, cx: &mut Context, token: TokenId, at: Ordinal) {
        let next = self.stack.begin(cx, token);
        self.trail.clear();
        self.commit();
        self.strays = Strays::default();
        self.budget = Budget::new(cx.limits.steps_for(cx.store.token_count()));
        let arrival = self.trail.push(Event::Start { frame: next.frame, next: next.pc });
        self.state = State { pc: next.pc, frame: next.frame, token, at, arrival, last_leaf: TokenId::NONE };
    }

    /// Drops the trail, which has been built, and all frames but `calls`, which are those under way.
    pub fn restart_trail(&mut self, calls: Vec<Frame>) {
        self.state.frame = self.stack.replace_frames(calls);
        self.trail.clear();
        self.state.arrival = self.trail.push(Event::Start { frame: self.state.frame, next: self.state.pc });
        self.commit();
    }

    /// The present moment, to come back to.
    #[inline(always)]
    pub fn resume_point(&self) -> ResumePoint {
        ResumePoint { state: self.state, event: self.trail.last() }
    }

    /// Goes back to `point`. The paths that are given up since then got as far as `furthest`.
    #[inline(always)]
    pub fn resume(&mut self, point: ResumePoint, furthest: Ordinal) {
        self.trail.jump(point.event, furthest);
        self.state = point.state;
    }

    /// Closes every choice and forgets what the failed paths found, as a repair does.
    pub fn commit(&mut self) {
        self.choices.close_all();
        self.failures.clear();
        self.clear_memo();
        self.skipped = Skipped::default();
    }

    pub fn clear_memo(&mut self) {
        self.memo.clear(self.stack.next_id());
    }

    /// Whether nothing can take the parser back before the current token, and no path has been past it.
    #[inline]
    pub fn is_committed(&mut self, program: &Program) -> bool {
        self.choices.expire(self.state.at, program.lookahead);
        self.choices.is_empty() && self.state.at > self.failures.furthest()
    }

    /// Whether a failed path may have been here. Only then can the memo know anything.
    #[inline(always)]
    pub fn is_on_explored_ground(&self) -> bool {
        self.state.at <= self.failures.furthest()
    }

    /// Matches the current token by the operation `pc`.
    #[inline(always)]
    pub fn shift(&mut self, cx: &Context, pc: Pc) {
        let state = &mut self.state;
        state.arrival = self.trail.push(Event::Token { frame: state.frame, pc });
        state.pc = cx.program[pc].next;
        state.last_leaf = state.token;
        state.token = cx.store.tokens[state.token].next;
        state.at += 1;
    }

    /// Enters `routine`, which the operation `call` calls.
    #[inline(always)]
    pub fn enter(&mut self, program: &Program, call: Pc, routine: RoutineId) {
        let state = &mut self.state;
        let routine = &program[routine];
        state.frame = self.stack.push(Location { frame: state.frame, pc: call }, routine.storage, state.at);
        state.pc = routine.entry;
        self.trail.push(Event::Enter { frame: state.frame, pc: call });
    }

    /// Returns from the current call.
    #[inline(always)]
    pub fn exit(&mut self, cx: &mut Context) {
        let State { frame: id, at, token, .. } = self.state;
        let caller = self.stack.caller(cx, id);
        let is_new = || self.stack[id].level.is_none().then_some(id);
        let has_open_choice = self.choices.may_be_open_inside(is_new, at, cx.program.lookahead);
        let frame = &mut self.stack[id];
        let was_reentered = std::mem::replace(&mut frame.has_returned, true);
        frame.tried_until = frame.tried_until.max(at + 1);
        let Frame { call, storage, furthest_failure, start, .. } = *frame;
        if start == at && storage == Storage::Node {
            // An empty node gets a phantom, which only the builder will make.
            self.state.last_leaf = TokenId::NONE;
        }
        self.trail.push(Event::Exit { frame: id, at, token, storage, was_reentered, has_open_choice });
        self.state.frame = caller;
        self.state.pc = cx.program[call].next;
        self.stack[caller].note_failure(furthest_failure);
    }

    /// Passes the boundary before an iteration of the current list, or before its end.
    #[inline(always)]
    pub fn iterate(&mut self, again: Pc) {
        let State { frame: id, at, .. } = self.state;
        let frame = &mut self.stack[id];
        self.trail.push(Event::Iterate { frame: id, at, tried_until: frame.tried_until, again });
        frame.tried_until = frame.tried_until.max(at);
        if let Some(level) = frame.level {
            self.choices.end_recovered(level, at);
        }
    }

    /// Passes a cut, which closes the choices that were made inside the call `up` frames out.
    #[inline]
    pub fn cut(&mut self, cx: &mut Context, up: u8) {
        let owner = self.stack.ancestor(cx, self.state.frame, up);
        let scope = self.stack.scope(owner);
        self.strays.note_cut(self.state.at, self.stack[owner].depth);
        self.choices.cut(scope);
        if let Some(level) = self.stack[owner].level {
            self.choices.close_recovered(level);
        }
        if !self.choices.is_empty() {
            self.trail.push(Event::Cut { scope });
        }
    }

    pub fn retained_bytes(&self) -> usize {
        self.trail.retained_bytes() + self.stack.retained_bytes()
    }
}
