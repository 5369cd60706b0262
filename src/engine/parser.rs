//! Recursive descent, with its stack on the heap.

use super::backtrack::{Choice, Failures};
use super::budget::Budget;
use super::chains::Chains;
use super::checkpoint::Checkpoint;
use super::cursor::Fence;
use super::damage::Damage;
use super::log::Log;
use super::memo::Memo;
use super::open::OpenChoices;
use super::pause::Pause;
use super::resume::Spine;
use super::strays::{StrayList, Strays};
use super::trail::{Event, EventId, FrameId, Trail};
use super::work::Work;
use crate::language::{Action, Kinds, Pc, Prediction, Program, Storage};
use crate::limits::Limits;
use crate::store::{Expected, Facts, Kind, NodeKey, RoutineId, Store, TokenId};

/// One run over the tokens. It reads the store and writes only its trail.
pub(super) struct Parser<'a> {
    pub store: &'a Store,
    pub program: &'a Program,
    pub kinds: &'a Kinds,
    pub limits: &'a Limits,
    /// Absent in a first parse, which has no tree to reuse.
    pub damage: Option<&'a mut Damage>,
    pub work: &'a mut Work,
    pub log: Option<&'a mut Log>,
    pub run: &'a mut Run,
}

/// All that changes in a run. Its buffers serve the next one.
#[derive(Default)]
pub(super) struct Run {
    pub state: State,
    pub frames: Vec<Frame>,
    pub trail: Trail,
    pub choices: OpenChoices<Choice>,
    pub failures: Failures,
    pub memo: Memo,
    pub strays: Strays,
    pub chains: Chains,
    pub spine: Spine,
    pub steps: u64,
    pub budget: Budget,
    pub pause: Pause,
    pub checkpoint: Option<Checkpoint>,
    /// The position after the last repair, unless that was in something skipped.
    pub floor: u32,
    /// The last leaf on this path, if it is known and is not a new phantom.
    pub tail: Option<TokenId>,
    /// The furthest end of an old node that was skipped.
    pub reused_until: Option<u32>,
    /// The position of a token that is read as `asked_kind`, in order to learn what fits there.
    pub asked_at: u32,
    pub asked_kind: Option<Kind>,
    pub answer: Expected,
    /// The fence at `asked_at`, until it is passed.
    pub fence: Option<Fence>,
    /// A repair has looked at the fence.
    pub has_met_fence: bool,
    pub bump: bumpalo::Bump,
    pub repairs: u32,
}

/// The current token and the current node: all that the parser needs to go on.
#[derive(Clone, Copy, Debug)]
pub(super) struct State {
    pub pc: Pc,
    pub frame: FrameId,
    pub token: TokenId,
    /// The ordinal of `token`.
    pub at: u32,
    /// The event that matched the token before it.
    pub arrival: EventId,
}

impl Default for State {
    fn default() -> State {
        State { pc: Pc::NONE, frame: FrameId(0), token: TokenId::NONE, at: 0, arrival: EventId(0) }
    }
}

/// A call of a routine: the draft of a node.
#[derive(Clone, Copy, Debug)]
pub(super) struct Frame {
    pub parent: FrameId,
    /// The operation in `parent` that made the call.
    pub call: Pc,
    pub storage: Storage,
    pub has_returned: bool,
    /// What followed a solution may have closed choices inside it, so others may have gone unseen.
    pub is_cut_short: bool,
    /// It repeats a call that was skipped, so some of its solutions are known to fail.
    pub is_redone: bool,
    /// Its place in the spine, counted from 1, if it was recovered from the store; or else 0.
    pub level: u32,
    /// How many frames that make nodes it is inside. Recovered frames count down from zero.
    pub depth: i32,
    pub start: u32,
    /// The furthest failure inside it.
    pub far: u32,
    /// For a list: an iteration that starts before this position was left or declined by some path.
    pub passed: u32,
    /// The latest of its solutions that was given up.
    pub solution: Option<u32>,
    /// The kinds of token that are known to fail after it.
    pub strays: StrayList,
}

/// Why a run stopped.
#[derive(Clone, Copy, Debug)]
pub(super) enum Stop {
    Done(Done),
    /// A first parse has no open choice, and a trail long enough to build.
    Pause,
    /// The run must begin again: at `resume_at`, and with no node reused that reaches `distrusted`,
    /// a first and a last position.
    ReBack {
        resume_at: u32,
        distrusted: (u32, u32),
    },
    /// The run has failed at `asked_at`.
    Answered,
    /// Nothing leads from the fence back into the old tree.
    Unjoined,
    /// Or cancelled, as the budget tells.
    OutOfSteps,
}

/// Where the new parse meets the old tree.
#[derive(Clone, Copy, Debug)]
pub(super) enum Done {
    AtEnd,
    /// After a child of a recovered node.
    InNode,
    /// After a child of this old step of a recovered left recursion.
    InWrapper(NodeKey),
    /// At the end of a recovered node.
    AfterNode,
    /// Between two iterations of a recovered list; the next is in this chunk.
    InList(NodeKey),
}

/// The run goes on unless it is stopped.
pub(super) type Flow = Result<(), Stop>;

impl Parser<'_> {
    pub fn parse(&mut self) -> Stop {
        loop {
            match self.step() {
                Ok(()) => {}
                Err(Stop::ReBack { resume_at, distrusted })
                    if self.return_to_checkpoint(resume_at, distrusted) => {}
                Err(stop) => {
                    self.log_descent();
                    return stop;
                }
            }
        }
    }

    #[inline(always)]
    fn step(&mut self) -> Flow {
        self.run.steps += 1;
        let pc = self.run.state.pc;
        let op = self.program[pc];
        match op.action {
            Action::Token(kind) if self.kinds.fits(self.peek(), kind) => {
                let token = self.run.state.token;
                self.shift(pc);
                return self.after_shift(token, pc);
            }
            Action::Accept if self.peek() == Kind::END => {
                self.shift(pc);
                return Err(Stop::Done(Done::AtEnd));
            }
            Action::Token(_) | Action::Accept => return self.fail(),
            Action::Decide { row } => match self.program.predict(row, self.peek()) {
                Prediction::Only(alternative) => self.run.state.pc = alternative,
                Prediction::Several(first) => self.choose(first),
                Prediction::None => return self.fail(),
            },
            Action::Call(routine) => return self.call(routine),
            Action::Return => return self.finish_call(),
            Action::Iterate { again } => return self.iterate(again),
            Action::Grow => return self.grow(),
            Action::Leave(decision) => self.leave(decision),
            Action::Cut { up, .. } => self.cut(up),
        }
        Ok(())
    }

    #[inline(always)]
    fn peek(&self) -> Kind {
        let State { token, at, .. } = self.run.state;
        if at == self.run.asked_at {
            self.run.asked_kind.unwrap_or(Kind::UNCLOSED)
        } else {
            self.store.tokens[token].kind
        }
    }

    #[inline(always)]
    pub fn shift(&mut self, pc: Pc) {
        let Run { state, trail, tail, .. } = &mut *self.run;
        *tail = Some(state.token);
        state.arrival = trail.push(Event::Token { frame: state.frame, pc });
        (state.pc, state.token, state.at) =
            (self.program[pc].next, self.store.tokens[state.token].next, state.at + 1);
    }

    #[inline(always)]
    fn after_shift(&mut self, token: TokenId, pc: Pc) -> Flow {
        if self.damage.is_some() && self.run.state.at > self.run.asked_at {
            Err(Stop::Done(Done::AtEnd))
        } else if self.damage.is_some() {
            self.done_after_element(either::Right(token), pc, self.run.state.at - 1)
        } else if self.run.trail.events.len() >= self.run.pause.due {
            self.pause()
        } else {
            Ok(())
        }
    }

    #[inline(always)]
    fn call(&mut self, routine: RoutineId) -> Flow {
        self.check_budget()?;
        if (self.damage.is_some() || self.run.state.at <= self.run.failures.furthest)
            && let Some(flow) = self.skip(routine)
        {
            return flow;
        }
        self.open(self.run.state.pc, routine);
        Ok(())
    }

    #[inline(always)]
    pub fn open(&mut self, call: Pc, routine: RoutineId) {
        let routine = &self.program[routine];
        let Run { state, frames, trail, .. } = &mut *self.run;
        let depth = frames[state.frame.0 as usize].depth + i32::from(routine.storage != Storage::Elided);
        frames.push(Frame {
            parent: state.frame,
            call,
            depth,
            start: state.at,
            ..Frame::new(routine.storage)
        });
        (state.frame, state.pc) = (FrameId(frames.len() as u32 - 1), routine.entry);
        trail.push(Event::Open { frame: state.frame, pc: call });
    }

    #[inline(always)]
    fn finish_call(&mut self) -> Flow {
        let State { frame: id, at, pc, .. } = self.run.state;
        let frame = self.frame(id);
        if self.run.strays.holds(frame.strays, || self.peek()) {
            return self.fail();
        } else if frame.level > 0 {
            return self.finish_recovered_call();
        }
        if at <= self.run.failures.furthest
            && let Some(far) = self.run.memo.dead_end(id, Pc::NONE, at)
        {
            // The failure was the caller's, so it must not count as one inside this call.
            self.run.state.frame = frame.parent;
            return self.fail_as_far_as(far);
        }
        let is_redone = frame.is_redone;
        self.close();
        // The solution is closed all the same, so that it is remembered as a fresh parse has it.
        match is_redone.then(|| self.run.memo.tried(id, at)).flatten() {
            Some(far) => self.fail_as_far_as(far),
            None => self.go_on_after(pc),
        }
    }

    /// Failing at this return rather than many callers out keeps `list = n | n "," list` linear.
    #[inline(always)]
    pub fn go_on_after(&mut self, ret: Pc) -> Flow {
        if self.program.has_choices() && !self.program.may_return(ret, self.peek()) {
            self.fail()
        } else {
            Ok(())
        }
    }

    #[inline(always)]
    pub fn close(&mut self) {
        let State { frame: id, at, token, .. } = self.run.state;
        let parent = self.caller(id);
        let mut facts = Facts::empty();
        facts.set(Facts::UNDECIDED, self.is_undecided(id));
        let frame = self.frame_mut(id);
        facts.set(Facts::BOUND, std::mem::replace(&mut frame.has_returned, true));
        frame.passed = frame.passed.max(at + 1);
        let Frame { call, storage, far, start, .. } = *frame;
        if start == at && storage == Storage::Node {
            self.run.tail = None;
        }
        self.run.trail.push(Event::Close { frame: id, at, token, storage, facts });
        (self.run.state.frame, self.run.state.pc) = (parent, self.program[call].next);
        self.raise_far(parent, far);
    }

    #[inline(always)]
    fn iterate(&mut self, again: Pc) -> Flow {
        self.check_budget()?;
        let State { frame, at, pc, .. } = self.run.state;
        if at <= self.run.failures.furthest
            && let Some(far) = self.run.memo.dead_end(frame, again, at)
        {
            return self.fail_as_far_as(far);
        }
        self.mark_iteration(again);
        if self.damage.is_some() {
            self.done_between_iterations()?;
            if self.skip_chunk(again) {
                return Ok(());
            }
        }
        self.run.state.pc = self.program[pc].next;
        Ok(())
    }

    #[inline(always)]
    pub fn mark_iteration(&mut self, again: Pc) {
        let State { frame: id, at, .. } = self.run.state;
        let frame = self.frame_mut(id);
        let (passed, level) = (frame.passed, frame.level);
        frame.passed = passed.max(at);
        self.run.trail.push(Event::Iterate { frame: id, at, passed, again });
        if level > 0 {
            self.run.choices.end_recovered(level, at);
        }
    }

    fn grow(&mut self) -> Flow {
        let State { frame, at, pc, .. } = self.run.state;
        if let Some(far) = self.run.memo.dead_end(frame, pc, at) {
            return self.fail_as_far_as(far);
        }
        self.run.trail.push(Event::Grow { frame, at, pc });
        self.run.state.pc = self.program[pc].next;
        Ok(())
    }

    #[inline(always)]
    pub fn frame(&self, id: FrameId) -> &Frame {
        &self.run.frames[id.0 as usize]
    }

    #[inline(always)]
    pub fn frame_mut(&mut self, id: FrameId) -> &mut Frame {
        &mut self.run.frames[id.0 as usize]
    }

    #[inline(always)]
    pub fn raise_far(&mut self, id: FrameId, far: u32) {
        let frame = self.frame_mut(id);
        frame.far = frame.far.max(far);
    }

    /// A number that the count of frames exceeded from the moment that `id` was entered.
    #[inline]
    pub fn birth(&self, id: FrameId) -> u32 {
        if self.frame(id).level > 0 { 0 } else { id.0 }
    }
}

impl Frame {
    #[inline(always)]
    pub fn new(storage: Storage) -> Frame {
        Frame {
            parent: FrameId::UNKNOWN,
            call: Pc::NONE,
            storage,
            has_returned: false,
            is_cut_short: false,
            is_redone: false,
            level: 0,
            depth: 0,
            start: u32::MAX,
            far: 0,
            passed: 0,
            solution: None,
            strays: StrayList::default(),
        }
    }
}

impl Run {
    pub fn clear(&mut self) {
        self.frames.clear();
        self.trail.clear();
        self.commit();
        (self.pause, self.strays, self.chains, self.checkpoint, self.repairs) = Default::default();
        (self.steps, self.tail, self.reused_until, self.asked_at) = (0, None, None, u32::MAX);
        (self.asked_kind, self.fence, self.has_met_fence) = (None, None, false);
    }

    /// Closes every choice, as a repair does: they have all been tried.
    pub fn commit(&mut self) {
        self.choices.close_all();
        self.failures.clear();
        self.memo.clear();
    }

    pub fn retained_bytes(&self) -> usize {
        self.trail.events.capacity() * size_of::<Event>()
            + self.frames.capacity() * size_of::<Frame>()
            + self.bump.allocated_bytes()
    }
}
