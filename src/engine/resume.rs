//! Starts a run at any token: Recover restores the state there, and ReBack gives up a run that
//! started too late.

use either::Either::{Left, Right};

use super::budget::Budget;
use super::log::{Note, StepKind, Subject};
use super::parser::{Done, Flow, Frame, Parser, State, Stop};
use super::trail::{Event, FrameId};
use crate::language::{Pc, Program, Storage};
use crate::store::{Element, Facts, Looker, NodeKey, Site, Store, TokenId};

/// With at most this lookahead, a run starts that many tokens early, which saves most ReBacks.
pub(super) const SHORT_LOOKAHEAD: u32 = 8;

/// The calls that were under way at the token where the run began, innermost first. They are
/// recovered one at a time, so the cost of an edit does not depend on how deep it is.
#[derive(Default)]
pub(super) struct Spine {
    pub levels: Vec<Level>,
    pub start: Start,
    /// The operand that the last level matched, while the node of that level is not yet known.
    operand: Option<Element>,
    /// The outermost level that may hold a choice, and where to resume to make that choice anew.
    outermost_choice: Option<Option<(u32, u32)>>,
    /// The next old error from a position on, as last looked up.
    next_error: Option<(u32, Option<u32>)>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Start {
    pub at: u32,
    /// The position after the last repair before `at`. No choice from before it is open.
    floor: u32,
    /// The furthest token that the decisions before `at` looked at.
    pub frontier: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Level {
    pub frame: FrameId,
    /// Where this call was, in its routine.
    pub site: Site,
    /// The node that holds what the call matched; for a list, the root chunk.
    pub node: NodeKey,
    /// The child of `node` that the run began in, unless it began at the start of the text.
    pub child: Option<SpineChild>,
}

#[derive(Clone, Copy)]
pub(super) struct SpineChild {
    pub first: TokenId,
    /// Its parent, which in a list is a lowest chunk.
    pub holder: NodeKey,
    pub iteration_facts: Facts,
    wraps: bool,
}

impl Spine {
    pub fn levels_with_nodes(&self) -> &[Level] {
        &self.levels[..self.levels.len() - usize::from(self.operand.is_some())]
    }
}

impl Start {
    /// The earliest decision that looked at the token at `change`.
    pub fn for_change(store: &Store, program: &Program, change: u32) -> Start {
        let mut at = change;
        if store.fault_count() > 0 {
            at = store.first_to_see(Looker::Repair, at);
        }
        if may_have_gone_back(store, program) {
            at = store.first_to_see(Looker::Parser, at);
        }
        Start::at_or_before(store, program, at)
    }

    pub fn moved_back_to(self, store: &Store, program: &Program, at: u32) -> Start {
        if at < self.at { Start::at_or_before(store, program, at) } else { self }
    }

    fn at_or_before(store: &Store, program: &Program, at: u32) -> Start {
        let mut start = Start { at, floor: 0, frontier: 0 };
        let faults = if store.fault_count() > 0 { store.faults_before(store.token_at(at)) } else { 0 };
        for token in (0..faults).rev().filter_map(|number| store.fault_at(number)) {
            let error = store.ordinal(token);
            let floor = error + store.faults[&token].dropped + 1;
            if floor <= start.at {
                start.floor = floor;
                break;
            }
            start.at = error;
        }
        if program.has_choices() {
            let margin = if program.lookahead <= SHORT_LOOKAHEAD { program.lookahead } else { 0 };
            start.at = start.at.saturating_sub(margin).max(start.floor);
        }
        if may_have_gone_back(store, program) {
            start.frontier = store.furthest_seen_before(Looker::Parser, store.token_at(start.at));
        }
        start
    }
}

/// Whether any token may hold a record of how far the parser looked from it.
pub(super) fn may_have_gone_back(store: &Store, program: &Program) -> bool {
    program.has_choices() || store.fault_count() > 0
}

impl Parser<'_> {
    /// Begins a run with `token`, which is at `start`.
    pub fn resume(&mut self, root: NodeKey, start: Start, token: TokenId) {
        #[cfg(feature = "check")]
        super::probe::Probe::tell(|probe| probe.started_at = start.at);
        self.run.clear();
        self.run.budget = Budget::new(self.limits.steps_for(self.store.token_count()));
        let mut levels = std::mem::take(&mut self.run.spine.levels);
        levels.clear();
        self.run.spine = Spine { levels, start, ..Spine::default() };
        self.run.floor = start.floor;
        self.run.state.at = start.at;
        if let Some(log) = &mut self.log {
            log.begin(start.at);
        }
        let (frame, pc) = if start.at == 0 {
            (self.push_level(Site::NONE, root, None, Storage::Node), self.program[Program::TOP].entry)
        } else {
            let previous = self.store.tokens[token].prev;
            (
                self.recover(Right(previous)),
                self.program[self.program[self.store.tokens[previous].site].pc].next,
            )
        };
        let arrival = self.run.trail.push(Event::Start { frame, next: pc });
        self.run.state = State { pc, frame, token, at: start.at, arrival };
        if self.program.has_choices() && start.at > start.floor {
            self.run.choices.assume_open_before(start.at);
        }
    }

    /// Recover: restores the call that matched `element`, from its node and its position there.
    fn recover(&mut self, element: Element) -> FrameId {
        let store = self.store;
        let holder = store.parent(element).expect("only the root has no parent, and it has no caller");
        let wraps = store.facts(element).contains(Facts::WRAPS);
        let child =
            SpineChild { first: store.first_leaf(element), holder, iteration_facts: Facts::empty(), wraps };
        let frame = self.recover_site(store.site(element), holder, Some(child));
        // An operand may be a long way down a chain such as `a + b + c + …`, so the node that
        // holds the chain is found only if the run leaves the chain.
        match store.is_operand(element) && self.frame(frame).storage == Storage::Elided {
            true => self.run.spine.operand = Some(element),
            false => self.find_node(element),
        }
        frame
    }

    /// Completes the last level, which matched `element`.
    fn find_node(&mut self, element: Element) {
        let store = self.store;
        let element = self.outermost_wrapper(element);
        if let (Some(level), Some(holder)) = (self.run.spine.levels.last_mut(), store.parent(element)) {
            let node = store.list_root(holder);
            self.work.tree_steps += u64::from(store.nodes[node].height.max(1));
            let iteration_facts = store.facts(element) & Facts::OF_ITERATION;
            (level.node, level.child) =
                (node, level.child.map(|child| SpineChild { holder, iteration_facts, ..child }));
        }
    }

    fn recover_site(&mut self, site: Site, node: NodeKey, child: Option<SpineChild>) -> FrameId {
        self.work.recovers += 1;
        self.work.tree_steps += 1;
        let routine = self.program.notes(self.program[site].pc).routine;
        let frame = self.push_level(site, node, child, self.program[routine].storage);
        self.log(|_| Note::new(StepKind::Recover).of(Subject::Routine(routine)).within(frame));
        frame
    }

    fn push_level(
        &mut self,
        site: Site,
        node: NodeKey,
        child: Option<SpineChild>,
        storage: Storage,
    ) -> FrameId {
        let inner = self.run.spine.levels.last().map(|level| self.frame(level.frame));
        let depth = inner.map_or(0, |inner| inner.depth - i32::from(inner.storage != Storage::Elided));
        let frame = FrameId(self.run.frames.len() as u32);
        self.run.spine.levels.push(Level { frame, site, node, child });
        self.run.frames.push(Frame {
            level: self.run.spine.levels.len() as u32,
            depth,
            ..Frame::new(storage)
        });
        frame
    }

    /// The frame that called `frame`, which must not be the outermost.
    #[inline(always)]
    pub fn caller(&mut self, frame: FrameId) -> FrameId {
        match self.frame(frame).parent {
            FrameId::UNKNOWN => self.recover_caller(frame),
            known => known,
        }
    }

    /// The caller of `frame`, and the operation of it that made the call.
    pub fn call_of(&mut self, frame: FrameId) -> (FrameId, Pc) {
        (self.caller(frame), self.frame(frame).call)
    }

    #[inline(never)]
    fn recover_caller(&mut self, frame: FrameId) -> FrameId {
        if let Some(operand) = self.run.spine.operand.take() {
            self.find_node(operand);
        }
        let Level { site, node, child, .. } = self.level_of(frame);
        let parent = match self.program[site].elided_call {
            Site::NONE => self.recover(Left(node)),
            call => self.recover_site(call, node, child),
        };
        let call = self.program[self.level_of(parent).site].pc;
        let frame = self.frame_mut(frame);
        (frame.parent, frame.call) = (parent, call);
        parent
    }

    pub fn level_of(&self, frame: FrameId) -> Level {
        self.run.spine.levels[self.frame(frame).level as usize - 1]
    }

    #[inline(never)]
    pub fn finish_recovered_call(&mut self) -> Flow {
        let State { frame, at, pc, .. } = self.run.state;
        if let Some(far) = self.run.memo.dead_end(frame, Pc::NONE, at) {
            self.run.state.frame = self.caller(frame);
            return self.fail_as_far_as(far);
        }
        let is_done = self.is_done_after_node();
        self.run.choices.end_recovered(self.frame(frame).level, at);
        self.close();
        if is_done { Err(Stop::Done(Done::AfterNode)) } else { self.go_on_after(pc) }
    }

    /// ReBack: every choice of this run is used up. Before that counts as an error, the run must
    /// have seen all that a fresh parse would: the choices made before it began, and the paths
    /// to the error that lie inside what it skipped.
    pub fn re_back(&mut self) -> Flow {
        let (Start { at, floor, frontier }, error_at) = (self.run.spine.start, self.run.failures.furthest);
        let mut resume_at = at;
        if self.run.choices.has_earlier {
            resume_at = at.saturating_sub(self.program.lookahead).max(floor);
        }
        if let Some(choice_at) = self.open_spine_choice() {
            resume_at = resume_at.min(choice_at);
        }
        if frontier >= error_at && at > 0 {
            resume_at = resume_at.min(self.store.first_to_see(Looker::Parser, error_at));
        }
        match self.run.failures.foreknown {
            Some((least, _)) => self.begin_again(resume_at, (least.min(error_at), error_at)),
            None if resume_at == at && self.run.reused_until < Some(error_at) => Ok(()),
            None => self.begin_again(resume_at, (error_at, error_at)),
        }
    }

    pub fn begin_again(&mut self, resume_at: u32, distrusted: (u32, u32)) -> Flow {
        self.work.re_backs += 1;
        self.log(|parser| {
            Note::new(StepKind::ReBack).of(parser.token_subject(resume_at)).over(resume_at..distrusted.1 + 1)
        });
        Err(Stop::ReBack { resume_at, distrusted })
    }

    /// Whether an error at `error`, which is ahead, might send the parser back before this token.
    pub fn may_hold_choice_at(&mut self, error: u32) -> bool {
        let (choices, lookahead) = (&mut self.run.choices, self.program.lookahead);
        choices.expire(self.run.state.at, lookahead);
        choices.has_unfinished()
            || choices.last_ending().is_some_and(|end| end + lookahead > error)
            || self.open_spine_choice().is_some()
    }

    /// Where to resume, if the run began inside an alternative whose choice may still be open.
    fn open_spine_choice(&mut self) -> Option<u32> {
        if self.run.choices.open_level == u32::MAX {
            return None;
        }
        let outermost = self.run.spine.outermost_choice.unwrap_or_else(|| self.find_outermost_choice());
        self.run.spine.outermost_choice = Some(outermost);
        outermost.filter(|&(level, _)| level >= self.run.choices.open_level).map(|(_, at)| at)
    }

    fn find_outermost_choice(&mut self) -> Option<(u32, u32)> {
        let (mut frame, floor) = (self.run.spine.levels[0].frame, self.run.spine.start.floor);
        let mut outermost = None;
        loop {
            let Level { site, child, .. } = self.level_of(frame);
            let (child, notes) = (child?, self.program.notes(self.program[site].pc));
            if notes.is_in_choice || floor > 0 {
                self.work.position_steps += self.store.index_height();
                let start = self.store.ordinal(child.first);
                // A growth step begins later than its node does.
                if notes.is_in_choice && (start >= floor || child.wraps) {
                    outermost = Some((self.frame(frame).level, start.max(floor)));
                }
                if start < floor {
                    return outermost;
                }
            }
            if notes.routine == Program::TOP {
                return outermost;
            }
            frame = self.caller(frame);
        }
    }

    /// The position of the first error of the old tree at or after the current token.
    pub fn next_old_error(&mut self) -> Option<u32> {
        let (store, State { at, token, .. }) = (self.store, self.run.state);
        match self.run.spine.next_error {
            _ if store.fault_count() == 0 => None,
            Some((from, error)) if from <= at && error.is_none_or(|error| at <= error) => error,
            _ => {
                self.work.position_steps += 3 * store.index_height();
                let error = store.fault_at(store.faults_before(token)).map(|token| store.ordinal(token));
                self.run.spine.next_error = Some((at, error));
                error
            }
        }
    }
}
