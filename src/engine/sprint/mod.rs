//! The quick way through a first parse, for a valid text that needs little backtracking.
//!
//! It keeps no trail and no memo, and going back just cuts its record short. At an error, or when
//! its steps outrun the tokens, it gives up, and the parser proper starts on the same tokens.

mod back;
mod raise;

use self::back::{FalseStarts, Look, Tried, WayBack};

use super::open::OpenChoices;
use super::trail::FrameId;
use super::work::Work;
use crate::language::{Digest, Instruction, Kinds, Label, Language, Program};
use crate::store::{Facts, Kind, RoutineId, Site, Store, Token, TokenId};

/// It gives up past this many steps for each token of the text. Real C takes under ten.
const STEPS_PER_TOKEN: u64 = 32;
const STEPS_BETWEEN_CHECKS: u64 = 1024;

/// What the path has matched, children before parents. Positions are ordinals, which in a new
/// store are also the ids of tokens.
#[derive(Clone, Copy)]
struct Record {
    shape: Shape,
    facts: Facts,
    routine: RoutineId,
    site: Site,
    start: u32,
    end: u32,
    /// How many nodes without a parent come before it.
    orphans: u32,
}

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Node,
    List,
    /// A boundary in a list, at `end`. `start` is what the list had passed, and `BOUND_ITERATION`
    /// tells of the iteration before.
    Boundary {
        is_first: bool,
    },
}

/// As in the parser proper, but a frame that no choice needs is used again.
#[derive(Clone, Copy)]
struct Frame {
    parent: u32,
    /// Where the caller goes on, and its first site.
    next: u32,
    base: u32,
    site: Site,
    facts: Facts,
    start: u32,
    orphans: u32,
    far: u32,
    passed: u32,
}

/// Its fields are of one width. A wide load just after a narrow store would stall.
#[derive(Clone, Copy)]
struct State {
    label: u32,
    base: u32,
    frame: u32,
    at: u32,
    orphans: u32,
}

struct Sprint<'a> {
    program: &'a Program,
    digest: &'a Digest,
    frames: Vec<Frame>,
    choices: OpenChoices<WayBack>,
    /// The frames that the choices need.
    kept_frames: u32,
    records: Vec<Record>,
    looks: Vec<Look>,
    false_starts: FalseStarts,
    steps: u64,
    /// The steps that the false starts which were passed over would have taken.
    spared: u64,
    furthest: u32,
    work: &'a mut Work,
}

/// Builds the tree of a store that has only tokens. If it returns `false`, there is still none.
pub(super) fn parse(store: &mut Store, language: &Language, work: &mut Work) -> bool {
    let has_holes = store.problem_count() > 0;
    let Some(digest) = language.program().digest.as_ref().filter(|_| !has_holes) else { return false };
    let (frames, choices, looks) = Default::default();
    let records = Vec::with_capacity(store.token_count() as usize + 1);
    let mut sprint = Sprint {
        program: language.program(),
        digest,
        frames,
        choices,
        records,
        looks,
        false_starts: FalseStarts::new(language.program()),
        steps: 0,
        spared: 0,
        kept_frames: 0,
        furthest: 0,
        work,
    };
    let is_valid = sprint.run(store, language).is_some();
    sprint.work.steps += sprint.steps;
    if !is_valid {
        return false;
    }
    raise::tree(store, &sprint.records, sprint.work);
    sprint.looks.iter().for_each(|look| store.raise_ahead(TokenId(look.at), look.far - look.at));
    true
}

impl Sprint<'_> {
    fn run(&mut self, store: &mut Store, language: &Language) -> Option<()> {
        // Near the limit, only the parser proper may judge: it takes more steps, and so would an edit.
        let share = language.limits().share_of_steps(store.token_count(), Digest::STRIDE);
        let most = STEPS_PER_TOKEN * u64::from(store.token_count());
        let top = &self.program[Program::TOP];
        let mut state =
            State { label: top.entry.0.into(), base: top.first_site.0.into(), frame: 0, at: 0, orphans: 0 };
        self.frames.push(Frame::new(state, 0, Label(0)));
        while state.at < store.token_count() {
            if language.limits().is_cancelled() {
                return None;
            }
            state = self
                .stretch(&state, store.tokens.in_order(), language.kinds())
                .filter(|_| self.steps <= most && self.steps + self.spared <= share)?;
        }
        Some(())
    }

    /// Takes the steps up to the next check, or gives `None` at an error.
    #[inline(never)]
    fn stretch(&mut self, state: &State, tokens: &mut [Token], kinds: &Kinds) -> Option<State> {
        let (digest, mut state) = (self.digest, *state);
        let mut kind = tokens[state.at as usize].kind;
        let mut column = digest.column(kind);
        let (mut steps, next_check) = (self.steps, self.steps + STEPS_BETWEEN_CHECKS);
        while steps < next_check {
            steps += 1;
            self.steps = steps;
            state = match *digest.instruction(state.label, column) {
                Instruction::Choose { decision, shift, first } => {
                    let first = Tried { decision, shift, candidate: first };
                    // A copy, or `state` would have to live in memory.
                    state.before(self.choose(state.before(Label(0)), first, tokens))
                }
                Instruction::Token { kind: wanted, offset, next } if kinds.fits(kind, wanted) => {
                    let [matched, after] = tokens[state.at as usize..].first_chunk_mut()?;
                    (matched.site, kind, column) =
                        (state.site(offset), after.kind, digest.column(after.kind));
                    State { at: state.at + 1, ..state.before(next) }
                }
                Instruction::Accept { offset } if kind == Kind::END => {
                    tokens[state.at as usize].site = state.site(offset);
                    return Some(State { at: state.at + 1, ..state });
                }
                Instruction::Token { .. } | Instruction::Accept { .. } | Instruction::Fail => {
                    let earlier = self.go_back(state.at, tokens)?;
                    kind = tokens[earlier.at as usize].kind;
                    column = digest.column(kind);
                    earlier
                }
                Instruction::CallElided { entry, offset, next } => self.call(
                    state,
                    Frame::new(state, offset, next),
                    entry,
                    state.base + u32::from(offset) + 1,
                ),
                Instruction::CallNode { entry, base, offset, next } => {
                    self.call(state, self.frame_of_node(state, offset, next), entry, base.into())
                }
                Instruction::CallWrapper { entry, base, offset, next } => {
                    self.call(state, self.frame_of_wrapper(state, offset, next), entry, base.into())
                }
                Instruction::ReturnElided => self.finish_call(state).0,
                Instruction::ReturnNode(routine) => self.close(state, Shape::Node, routine),
                Instruction::ReturnList(routine) => self.close_list(state, routine),
                Instruction::Iterate { next } => {
                    self.iterate(state);
                    state.before(next)
                }
                Instruction::Leave { decision, next } => {
                    self.choices.leave((FrameId(state.frame), decision), state.at);
                    state.before(next)
                }
                Instruction::Jump { next } => state.before(next),
                Instruction::Cut { up, next } => {
                    self.cut(state.frame, up);
                    state.before(next)
                }
            };
        }
        Some(state)
    }

    #[inline(always)]
    fn frame_of_node(&self, state: State, offset: u16, next: Label) -> Frame {
        let mut frame = Frame::new(state, offset, next);
        frame.facts.set(Facts::SHADOWED, self.furthest > state.at);
        frame
    }

    #[inline(always)]
    fn frame_of_wrapper(&self, state: State, offset: u16, next: Label) -> Frame {
        let (frame, Frame { start, orphans, .. }) =
            (self.frame_of_node(state, offset, next), self.frames[state.frame as usize]);
        Frame { start, orphans, facts: frame.facts | Facts::WRAPS, ..frame }
    }

    #[inline(always)]
    fn call(&mut self, state: State, frame: Frame, entry: Label, base: u32) -> State {
        let place = self.kept_frames.max(state.frame + 1);
        if place as usize >= self.frames.len() {
            self.add_frames();
        }
        self.frames[place as usize] = frame;
        State { label: entry.0.into(), base, frame: place, ..state }
    }

    #[cold]
    fn add_frames(&mut self) {
        self.frames.extend_from_within(..);
    }

    /// Gives the state of the caller, and whether a path failed beyond the end of the call.
    #[inline(always)]
    fn finish_call(&mut self, state: State) -> (State, bool) {
        let Frame { parent, next, base, far, .. } = self.frames[state.frame as usize];
        self.frames[parent as usize].far = self.frames[parent as usize].far.max(far);
        (State { label: next, base, frame: parent, ..state }, far > state.at)
    }

    #[inline(always)]
    fn close(&mut self, state: State, shape: Shape, routine: RoutineId) -> State {
        let frame = &mut self.frames[state.frame as usize];
        let Frame { site, mut facts, start, orphans, passed, .. } = *frame;
        frame.passed = passed.max(state.at + 1);
        let (caller, has_looked_on) = self.finish_call(state);
        facts.set(Facts::BOUND, passed > 0 || has_looked_on);
        facts.set(
            Facts::UNDECIDED,
            self.choices.is_undecided(|| Some(state.frame), state.at, self.program.lookahead),
        );
        self.records.push(Record { shape, facts, routine, site, start, end: state.at, orphans });
        State { orphans: orphans + 1, ..caller }
    }

    /// An empty list leaves no trace.
    #[inline(always)]
    fn close_list(&mut self, state: State, routine: RoutineId) -> State {
        if self.frames[state.frame as usize].start < state.at {
            return self.close(state, Shape::List, routine);
        }
        self.records.pop();
        self.finish_call(state).0
    }

    #[inline(always)]
    fn iterate(&mut self, State { frame, at, orphans, .. }: State) {
        let frame = &mut self.frames[frame as usize];
        let mut facts = Facts::STARTS_ITERATION;
        facts.set(Facts::BOUND_ITERATION, frame.far > at);
        facts.set(Facts::SHADOWED_ITERATION, (self.furthest > at) | (frame.start == at));
        let (shape, start) = (Shape::Boundary { is_first: frame.start == at }, frame.passed);
        frame.passed = start.max(at);
        self.records.push(Record {
            shape,
            facts,
            routine: Program::TOP,
            site: Site::NONE,
            start,
            end: at,
            orphans,
        });
    }
}

impl State {
    #[inline(always)]
    fn before(self, label: Label) -> State {
        State { label: label.0.into(), ..self }
    }

    #[inline(always)]
    fn site(self, offset: u16) -> Site {
        Site(self.base as u16 + offset)
    }
}

impl Frame {
    /// For a call that is made in `state`.
    #[inline(always)]
    fn new(state: State, offset: u16, next: Label) -> Frame {
        let (State { base, frame, at, orphans, .. }, site) = (state, state.site(offset));
        Frame {
            parent: frame,
            next: next.0.into(),
            base,
            site,
            facts: Facts::empty(),
            start: at,
            orphans,
            far: 0,
            passed: 0,
        }
    }
}
