//! The loop of the fast path.

use super::choices::{Alternative, Choices, Progress};
use super::record::{Lookahead, Record, Shape, State};
use crate::engine::machine::facts::{self, NodeEnd};
use crate::engine::machine::{FrameId, Location};
use crate::engine::report::Work;
use crate::ids::{Kind, RoutineId, Site};
use crate::language::{Digest, Instruction, Label, Language, Pc, Program, Routine, Shift};
use crate::store::{Facts, Ordinal, Token};

/// The fast path gives up past this many steps for each token of the text, over all its runs. Real C takes
/// under ten.
const STEPS_PER_TOKEN: u64 = 32;
const STEPS_BETWEEN_CHECKS: u64 = 1024;

pub struct Descent<'a> {
    language: &'a Language,
    digest: &'a Digest,
    frames: Vec<Frame>,
    choices: Choices<'a>,
    records: Vec<Record>,
    token_count: u32,
    is_whole_text: bool,
    steps: u64,
    reported_steps: u64,
    shallow_backs: u64,
    deep_backs: u64,
}

/// Why a run has ended.
#[derive(Clone, Copy)]
pub enum End {
    /// Its call has returned before this token.
    Returned(Ordinal),
    /// No choice is left, or none nearby. The paths got as far as this token.
    Failed(Ordinal),
    /// It has come to the end of the tokens that it was given.
    Barred,
    /// It has taken too many steps, or was cancelled.
    TooManySteps,
}

/// As a frame of the parser, except that its slot is used again once no choice needs it.
#[derive(Clone, Copy)]
struct Frame {
    caller: FrameId,
    /// The label and the first site with which the caller goes on.
    next: u32,
    first_site: u32,
    site: Site,
    facts: Facts,
    start: Ordinal,
    subtrees: u32,
    furthest_failure: Ordinal,
    tried_until: Ordinal,
}

impl<'a> Descent<'a> {
    pub fn new(language: &'a Language, digest: &'a Digest, tokens: u32) -> Descent<'a> {
        Descent {
            language,
            digest,
            frames: Vec::new(),
            choices: Choices::new(language.program(), digest),
            records: Vec::with_capacity(tokens as usize + 1),
            token_count: tokens,
            is_whole_text: true,
            steps: 0,
            reported_steps: 0,
            shallow_backs: 0,
            deep_backs: 0,
        }
    }

    /// Parses from the start of the text, and gives each token that it matches its site.
    pub fn parse_text(&mut self, tokens: &mut [Token]) -> End {
        let top = &self.language.program()[Program::TOP];
        self.is_whole_text = true;
        let state = self.begin(top, top.entry, Ordinal::ZERO);
        self.run(state, tokens)
    }

    /// Parses one call of `routine`, from its operation `entry` and the token `at`.
    pub fn parse_call(&mut self, tokens: &mut [Token], routine: &Routine, entry: Pc, at: Ordinal) -> End {
        self.is_whole_text = false;
        let state = self.begin(routine, entry, at);
        // The call returns to the instruction that ends the text, which then ends the run.
        let frame = Frame { site: Site::NONE, ..Frame::new(state, 0, Label(Program::ACCEPT.0)) };
        let state = self.call(state, frame, Label(state.label as u16), state.first_site);
        self.run(state, tokens)
    }

    pub fn records(&self) -> &[Record] {
        &self.records
    }

    pub fn lookaheads(&self) -> &[Lookahead] {
        &self.choices.lookaheads
    }

    /// The steps of all runs, and those of the false starts that they passed over.
    pub fn steps_with_spared(&self) -> u64 {
        self.steps + self.choices.spared_steps
    }

    /// Adds to `work` what has been done since the last call.
    pub fn take_work(&mut self, work: &mut Work) {
        work.steps += self.steps - std::mem::replace(&mut self.reported_steps, self.steps);
        work.shallow_backs += std::mem::take(&mut self.shallow_backs);
        work.deep_backs += std::mem::take(&mut self.deep_backs);
    }

    fn begin(&mut self, routine: &Routine, entry: Pc, at: Ordinal) -> State {
        self.records.clear();
        self.choices.clear();
        let (label, first_site) =
            (self.digest.alternative(entry, Shift::default()).0.into(), routine.first_site.0.into());
        let state = State { label, first_site, frame: FrameId::FIRST, at, subtrees: 0 };
        self.frames.clear();
        self.frames.push(Frame::new(state, 0, Label(0)));
        state
    }

    fn run(&mut self, mut state: State, tokens: &mut [Token]) -> End {
        let limits = self.language.limits();
        // Near the limit of steps only the parser may judge a text, because it takes more, and so would an
        // edit.
        let share = limits.share_of_steps(self.token_count, Digest::STRIDE);
        let most = STEPS_PER_TOKEN * u64::from(self.token_count);
        if state.at.index() >= tokens.len() {
            return End::Barred;
        }
        while !limits.is_cancelled() {
            let progress = self.run_until_check(&state, tokens);
            match progress {
                _ if self.steps > most || self.steps_with_spared() > share => break,
                Ok(next) => state = next,
                Err(end) => return end,
            }
        }
        End::TooManySteps
    }

    /// Takes the steps up to the next check of the limits. Gives the state there, unless the run ends.
    #[inline(never)]
    fn run_until_check(&mut self, state: &State, tokens: &mut [Token]) -> Result<State, End> {
        let (digest, kinds) = (self.digest, self.language.kinds());
        let mut state = *state;
        let mut kind = tokens[state.at.index()].kind;
        let mut column = digest.column(kind);
        let mut steps = self.steps;
        let next_check = steps + STEPS_BETWEEN_CHECKS;
        while steps < next_check {
            steps += 1;
            self.steps = steps;
            state = match *digest.instruction(state.label, column) {
                Instruction::Choose { decision, shift, first } => {
                    // `choose` gets a copy, or else `state` would have to live in memory.
                    state.before(self.choose(
                        state.before(Label(0)),
                        Alternative { decision, shift, candidate: first },
                        tokens,
                    ))
                }
                Instruction::Token { kind: wanted, offset, next } if kinds.fits(kind, wanted) => {
                    let [matched, after] = tokens[state.at.index()..].first_chunk_mut().ok_or(End::Barred)?;
                    matched.site = state.site(offset);
                    kind = after.kind;
                    column = digest.column(kind);
                    State { at: state.at + 1, ..state.before(next) }
                }
                Instruction::Accept { .. } if !self.is_whole_text => return Err(End::Returned(state.at)),
                Instruction::Accept { offset } if kind == Kind::END => {
                    tokens[state.at.index()].site = state.site(offset);
                    return Err(End::Returned(state.at + 1));
                }
                Instruction::Token { .. } | Instruction::Accept { .. } | Instruction::Fail => {
                    let Some(earlier) = self.backtrack(state.at, tokens) else {
                        return Err(End::Failed(state.at.max(self.choices.furthest_failure)));
                    };
                    kind = tokens[earlier.at.index()].kind;
                    column = digest.column(kind);
                    earlier
                }
                Instruction::CallElided { entry, offset, next } => self.call(
                    state,
                    Frame::new(state, offset, next),
                    entry,
                    state.first_site + u32::from(offset) + 1,
                ),
                Instruction::CallNode { entry, base, offset, next } => {
                    self.call(state, self.frame_of_node(state, offset, next), entry, base.into())
                }
                Instruction::CallWrapper { entry, base, offset, next } => {
                    self.call(state, self.frame_of_wrapper(state, offset, next), entry, base.into())
                }
                Instruction::ReturnElided => self.exit(state),
                Instruction::ReturnNode(routine) => self.close(state, Shape::Node, routine),
                Instruction::ReturnList(routine) => self.close_list(state, routine),
                Instruction::Iterate { next } => {
                    self.iterate(state);
                    state.before(next)
                }
                Instruction::Leave { decision, next } => {
                    self.choices
                        .open
                        .end_alternative(Location { frame: state.frame, pc: decision }, state.at);
                    state.before(next)
                }
                Instruction::Jump { next } => state.before(next),
                Instruction::Cut { up, next } => {
                    self.choices.cut((0..up).fold(state.frame, |id, _| self.frames[id.index()].caller));
                    state.before(next)
                }
            };
        }
        Ok(state)
    }

    #[inline(never)]
    fn choose(&mut self, state: State, first: Alternative, tokens: &[Token]) -> Label {
        let progress = Progress { records: self.records.len() as u32, steps: self.steps };
        let taken = self.choices.choose(state, first, progress, tokens);
        if taken.furthest_failure > Ordinal::ZERO {
            self.frames[state.frame.index()].note_failure(taken.furthest_failure);
        }
        taken.label
    }

    #[inline(never)]
    fn backtrack(&mut self, at: Ordinal, tokens: &[Token]) -> Option<State> {
        let retried = self.choices.backtrack(at, self.steps, tokens)?;
        *if retried.state.at == at { &mut self.shallow_backs } else { &mut self.deep_backs } += 1;
        self.records.truncate(retried.records as usize);
        self.frames[retried.state.frame.index()].note_failure(retried.furthest_failure);
        Some(retried.state)
    }

    #[inline(always)]
    fn frame_of_node(&self, state: State, offset: u16, next: Label) -> Frame {
        Frame {
            facts: facts::at_node_start(state.at, self.choices.furthest_failure),
            ..Frame::new(state, offset, next)
        }
    }

    /// A step of a left recursion takes in all that the recursion has matched so far.
    #[inline(always)]
    fn frame_of_wrapper(&self, state: State, offset: u16, next: Label) -> Frame {
        let frame = self.frame_of_node(state, offset, next);
        let Frame { start, subtrees, .. } = self.frames[state.frame.index()];
        Frame { start, subtrees, facts: frame.facts | Facts::WRAPS, ..frame }
    }

    #[inline(always)]
    fn call(&mut self, state: State, frame: Frame, entry: Label, first_site: u32) -> State {
        let id = self.choices.first_free_frame.max(state.frame.next());
        if id.index() >= self.frames.len() {
            self.double_frames();
        }
        self.frames[id.index()] = frame;
        State { label: entry.0.into(), first_site, frame: id, ..state }
    }

    #[cold]
    fn double_frames(&mut self) {
        self.frames.extend_from_within(..);
    }

    /// Returns from the current call, and gives the state of its caller.
    #[inline(always)]
    fn exit(&mut self, state: State) -> State {
        let Frame { caller, next, first_site, furthest_failure, .. } = self.frames[state.frame.index()];
        self.frames[caller.index()].note_failure(furthest_failure);
        State { label: next, first_site, frame: caller, ..state }
    }

    #[inline(always)]
    fn close(&mut self, state: State, shape: Shape, routine: RoutineId) -> State {
        let frame = &mut self.frames[state.frame.index()];
        let Frame { site, facts, start, subtrees, furthest_failure, tried_until, .. } = *frame;
        frame.tried_until = tried_until.max(state.at + 1);
        let caller = self.exit(state);
        let lookahead = self.language.program().lookahead;
        let facts = facts
            | facts::at_node_end(NodeEnd {
                at: state.at,
                furthest_failure,
                was_reentered: tried_until > Ordinal::ZERO,
                has_open_choice: self.choices.open.may_be_open_inside(
                    || Some(state.frame),
                    state.at,
                    lookahead,
                ),
            });
        self.records.push(Record { shape, facts, routine, site, start, end: state.at, subtrees });
        State { subtrees: subtrees + 1, ..caller }
    }

    /// An empty list leaves nothing in the tree, so the record of its only boundary is taken back.
    #[inline(always)]
    fn close_list(&mut self, state: State, routine: RoutineId) -> State {
        if self.frames[state.frame.index()].start < state.at {
            return self.close(state, Shape::List, routine);
        }
        self.records.pop();
        self.exit(state)
    }

    #[inline(always)]
    fn iterate(&mut self, State { frame, at, subtrees, .. }: State) {
        let frame = &mut self.frames[frame.index()];
        let is_first = frame.start == at;
        let facts = facts::at_iteration_start(at, self.choices.furthest_failure, is_first)
            | facts::at_iteration_end(at, frame.furthest_failure);
        let (shape, start) = (Shape::Boundary { is_first }, frame.tried_until);
        frame.tried_until = start.max(at);
        self.records.push(Record {
            shape,
            facts,
            routine: Program::TOP,
            site: Site::NONE,
            start,
            end: at,
            subtrees,
        });
    }
}

impl Frame {
    /// For a call that is made in `state`, by an operation with this site offset.
    #[inline(always)]
    fn new(state: State, offset: u16, next: Label) -> Frame {
        Frame {
            caller: state.frame,
            next: next.0.into(),
            first_site: state.first_site,
            site: state.site(offset),
            facts: Facts::empty(),
            start: state.at,
            subtrees: state.subtrees,
            furthest_failure: Ordinal::ZERO,
            tried_until: Ordinal::ZERO,
        }
    }

    #[inline(always)]
    fn note_failure(&mut self, at: Ordinal) {
        self.furthest_failure = self.furthest_failure.max(at);
    }
}
