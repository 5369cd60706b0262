//! The quick way through a first parse, for a valid text that needs little backtracking.
//!
//! It keeps no trail and no memo, and going back just cuts its record short. At an error, or when
//! its steps outrun the tokens, it gives up, and the parser proper starts on the same tokens.

mod raise;

use super::open::OpenChoices;
use super::trail::FrameId;
use super::work::Work;
use crate::language::{Candidate, Instruction, Kinds, Language, Pc, Prediction, Program};
use crate::store::{Facts, Kind, RoutineId, Site, Store, Token, TokenId};

/// It gives up past this many steps for each token so far, and as many for `HEAD_START` more.
const STEPS_PER_TOKEN: u64 = 64;
const HEAD_START: u64 = 256;
const STEPS_BETWEEN_CHECKS: u32 = 4096;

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

/// How far the paths got that failed from a choice at `at`.
#[derive(Clone, Copy)]
struct Look {
    at: u32,
    far: u32,
}

/// As in the parser proper, but a frame that no choice needs is used again.
#[derive(Clone, Copy)]
struct Frame {
    parent: u32,
    /// Where the caller goes on, and its first site.
    next: Pc,
    base: u16,
    site: Site,
    facts: Facts,
    start: u32,
    orphans: u32,
    far: u32,
    passed: u32,
}

#[derive(Clone, Copy)]
struct State {
    pc: Pc,
    base: u16,
    frame: u32,
    at: u32,
    orphans: u32,
}

#[derive(Clone, Copy)]
struct WayBack {
    state: State,
    alternative: Candidate,
    records: u32,
    looks: u32,
}

struct Sprint<'a> {
    program: &'a Program,
    frames: Vec<Frame>,
    choices: OpenChoices<WayBack>,
    /// The frames that the choices need.
    kept_frames: u32,
    records: Vec<Record>,
    looks: Vec<Look>,
    furthest: u32,
    work: &'a mut Work,
}

/// Builds the tree of a store that has only tokens. If it returns `false`, there is still none.
pub(super) fn parse(store: &mut Store, language: &Language, work: &mut Work) -> bool {
    let (frames, choices, looks) = Default::default();
    let records = Vec::with_capacity(store.token_count() as usize + 1);
    let mut sprint = Sprint {
        program: language.program(),
        frames,
        choices,
        records,
        looks,
        kept_frames: 0,
        furthest: 0,
        work,
    };
    if sprint.run(store, language).is_none() {
        return false;
    }
    raise::tree(store, &sprint.records, sprint.work);
    sprint.looks.iter().for_each(|look| store.raise_ahead(TokenId(look.at), look.far - look.at));
    true
}

impl Sprint<'_> {
    fn run(&mut self, store: &mut Store, language: &Language) -> Option<()> {
        // The parser proper may need more steps, and is the one to judge the limit.
        let most = language.limits().steps_for(store.token_count()) / 4;
        let top = &self.program[Program::TOP];
        let mut state = State { pc: top.entry, base: top.first_site.0, frame: 0, at: 0, orphans: 0 };
        self.frames.push(Frame::new(state, 0, Pc::NONE));
        while state.pc != Pc::NONE {
            state = self.stretch(state, store.tokens.in_order(), language.kinds())?;
            let earned = STEPS_PER_TOKEN * (HEAD_START + u64::from(state.at.max(self.furthest)));
            if self.work.steps > most.min(earned) || state.pc != Pc::NONE && language.limits().is_cancelled()
            {
                return None;
            }
        }
        Some(())
    }

    /// Takes the steps up to the next check. Gives `None` at an error, and no operation at the end.
    #[inline(never)]
    fn stretch(&mut self, mut state: State, tokens: &mut [Token], kinds: &Kinds) -> Option<State> {
        let (program, digest) = (self.program, &self.program.digest[..]);
        let mut kind = tokens[state.at as usize].kind;
        for steps in 0..STEPS_BETWEEN_CHECKS {
            match digest[state.pc.index()] {
                Instruction::Decide { decision, row } => match program.predict(row, kind) {
                    Prediction::Only(alternative) => state.pc = alternative,
                    Prediction::Several(first) => {
                        state.pc = self.choose(State { pc: decision, ..state }, first)
                    }
                    Prediction::None => (state, kind) = self.go_back(state.at, tokens)?,
                },
                Instruction::Token { kind: wanted, offset, next } if kinds.fits(kind, wanted) => {
                    tokens[state.at as usize].site = Site(state.base + offset);
                    (state.pc, state.at) = (next, state.at + 1);
                    kind = tokens[state.at as usize].kind;
                }
                Instruction::Accept { offset } if kind == Kind::END => {
                    tokens[state.at as usize].site = Site(state.base + offset);
                    self.work.steps += u64::from(steps) + 1;
                    return Some(State { pc: Pc::NONE, ..state });
                }
                Instruction::Token { .. } | Instruction::Accept { .. } => {
                    (state, kind) = self.go_back(state.at, tokens)?
                }
                Instruction::CallElided { entry, offset, next } => {
                    state = self.call(state, Frame::new(state, offset, next), entry, state.base + offset + 1);
                }
                Instruction::CallNode { wraps, entry, base, offset, next } => {
                    let mut frame = Frame::new(state, offset, next);
                    frame.facts.set(Facts::SHADOWED, self.furthest > state.at);
                    if wraps {
                        let goal = &self.frames[state.frame as usize];
                        (frame.start, frame.orphans, frame.facts) =
                            (goal.start, goal.orphans, frame.facts | Facts::WRAPS);
                    }
                    state = self.call(state, frame, entry, base);
                }
                Instruction::CallList { entry, base, offset, next, row } => {
                    match program.predict(row, kind) {
                        Prediction::Only(exit)
                            if matches!(digest[exit.index()], Instruction::ReturnList(_)) =>
                        {
                            state.pc = next
                        }
                        _ => state = self.call(state, Frame::new(state, offset, next), entry, base),
                    }
                }
                Instruction::ReturnElided => state = self.finish_call(state).0,
                Instruction::ReturnNode(routine) => state = self.close(state, Shape::Node, routine),
                Instruction::ReturnList(_) if self.frames[state.frame as usize].start == state.at => {
                    self.records.pop();
                    state = self.finish_call(state).0;
                }
                Instruction::ReturnList(routine) => state = self.close(state, Shape::List, routine),
                Instruction::Iterate { next } => {
                    self.iterate(state);
                    state.pc = next;
                }
                Instruction::Leave { decision, next } => {
                    self.choices.leave((FrameId(state.frame), decision), state.at);
                    state.pc = next;
                }
                Instruction::Cut { up, next } => {
                    self.choices.cut((0..up).fold(state.frame, |id, _| self.frames[id as usize].parent));
                    (self.kept_frames, state.pc) = (self.choices.frames(), next);
                }
            }
        }
        self.work.steps += u64::from(STEPS_BETWEEN_CHECKS);
        Some(state)
    }

    #[inline(always)]
    fn call(&mut self, state: State, frame: Frame, entry: Pc, base: u16) -> State {
        let place = self.kept_frames.max(state.frame + 1);
        if place as usize >= self.frames.len() {
            self.add_frames();
        }
        self.frames[place as usize] = frame;
        State { pc: entry, base, frame: place, ..state }
    }

    #[cold]
    fn add_frames(&mut self) {
        self.frames.extend_from_within(..);
    }

    /// Gives the state of the caller, and whether a path failed beyond the end of the call.
    #[inline(always)]
    fn finish_call(&mut self, state: State) -> (State, bool) {
        let Frame { parent, next, base, far, .. } = self.frames[state.frame as usize];
        if far > state.at {
            self.frames[parent as usize].far = self.frames[parent as usize].far.max(far);
        }
        (State { pc: next, base, frame: parent, ..state }, far > state.at)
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

    #[inline(always)]
    fn iterate(&mut self, State { frame, at, orphans, .. }: State) {
        let frame = &mut self.frames[frame as usize];
        let mut facts = Facts::STARTS_ITERATION;
        facts.set(Facts::BOUND_ITERATION, frame.far > at);
        facts.set(Facts::SHADOWED_ITERATION, self.furthest > at || frame.start == at);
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

    /// Takes the first of several alternatives that fit the next token.
    #[inline(never)]
    fn choose(&mut self, state: State, first: Candidate) -> Pc {
        self.choices.expire(state.at, self.program.lookahead);
        if self.choices.is_empty() {
            self.choices.forget_endings();
        }
        self.take_alternative(state, first, self.looks.len() as u32)
    }

    #[inline(always)]
    fn take_alternative(&mut self, state: State, candidate: Candidate, looks: u32) -> Pc {
        let (pc, next) = self.program.candidate(candidate);
        self.kept_frames = self.choices.frames();
        if let Some(alternative) = next {
            let way_back = WayBack { state, alternative, records: self.records.len() as u32, looks };
            self.kept_frames = self.kept_frames.max(state.frame + 1);
            self.choices.open(way_back, (FrameId(state.frame), state.pc), self.kept_frames);
        }
        pc
    }

    /// ShallowBack and DeepBack, from a failure at `at`.
    #[inline(never)]
    fn go_back(&mut self, at: u32, tokens: &[Token]) -> Option<(State, Kind)> {
        self.choices.expire(at, self.program.lookahead);
        let WayBack { state, alternative, records, looks } = self.choices.pop()?;
        *if state.at == at { &mut self.work.shallow_backs } else { &mut self.work.deep_backs } += 1;
        let far = self.looks[looks as usize..].iter().fold(at, |far, look| far.max(look.far));
        self.looks.truncate(looks as usize);
        self.looks.push(Look { at: state.at, far });
        self.records.truncate(records as usize);
        let frame = &mut self.frames[state.frame as usize];
        (frame.far, self.furthest) = (frame.far.max(far), self.furthest.max(far));
        Some((
            State { pc: self.take_alternative(state, alternative, looks), ..state },
            tokens[state.at as usize].kind,
        ))
    }
}

impl Frame {
    /// For a call that is made in `state`.
    #[inline(always)]
    fn new(State { base, frame, at, orphans, .. }: State, offset: u16, next: Pc) -> Frame {
        let site = Site(base + offset);
        Frame {
            parent: frame,
            next,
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
