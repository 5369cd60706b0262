//! The quick way through a first parse, for a valid text that needs little backtracking.
//!
//! It keeps no trail and no memo, and going back just cuts its record short. At an error, or when
//! its steps outrun the tokens, it gives up, and the parser proper starts on the same tokens.

mod raise;

use super::open::OpenChoices;
use super::trail::FrameId;
use super::work::Work;
use crate::language::{Action, Candidate, Language, Pc, Prediction, Program, Storage};
use crate::store::{Facts, Kind, RoutineId, Site, Store, TokenId};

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
    /// The operation that made the call, and the first site of its routine.
    call: Pc,
    base: u16,
    routine: RoutineId,
    storage: Storage,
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
    records: Vec<Record>,
    looks: Vec<Look>,
    furthest: u32,
    work: &'a mut Work,
}

/// Builds the tree of a store that has only tokens. If it returns `false`, there is still none.
pub(super) fn parse(store: &mut Store, language: &Language, work: &mut Work) -> bool {
    let (frames, choices, looks) = Default::default();
    let records = Vec::with_capacity(store.token_count() as usize + 1);
    let mut sprint =
        Sprint { program: language.program(), frames, choices, records, looks, furthest: 0, work };
    if sprint.run(store, language).is_none() {
        return false;
    }
    raise::tree(store, &sprint.records, sprint.work);
    sprint.looks.iter().for_each(|look| store.raise_ahead(TokenId(look.at), look.far - look.at));
    true
}

impl Sprint<'_> {
    fn run(&mut self, store: &mut Store, language: &Language) -> Option<()> {
        let (program, kinds, limits) = (self.program, language.kinds(), language.limits());
        // The parser proper may need more steps, and is the one to judge the limit.
        let most = limits.steps_for(store.token_count()) / 4;
        let (tokens, top) = (store.tokens.in_order(), &program[Program::TOP]);
        let mut state = State { pc: top.entry, base: top.first_site.0, frame: 0, at: 0, orphans: 0 };
        self.frames.push(Frame::new(state, Program::TOP, Storage::Node));
        let mut next = tokens[0].kind;
        while self.work.steps
            <= most.min(STEPS_PER_TOKEN * (HEAD_START + u64::from(state.at.max(self.furthest))))
        {
            for step in 1..=STEPS_BETWEEN_CHECKS {
                let op = &program[state.pc];
                match op.action {
                    Action::Decide { row } => match program.predict(row, next) {
                        Prediction::Only(alternative) => state.pc = alternative,
                        Prediction::Several(first) => state.pc = self.choose(state, first),
                        Prediction::None => {
                            state = self.go_back(state.at)?;
                            next = tokens[state.at as usize].kind;
                        }
                    },
                    Action::Token(kind) if kinds.fits(next, kind) => {
                        tokens[state.at as usize].site = Site(state.base + op.site_offset);
                        (state.pc, state.at) = (op.next, state.at + 1);
                        next = tokens[state.at as usize].kind;
                    }
                    Action::Accept if next == Kind::END => {
                        tokens[state.at as usize].site = Site(state.base + op.site_offset);
                        self.work.steps += u64::from(step);
                        return (self.work.steps <= most).then_some(());
                    }
                    Action::Token(_) | Action::Accept => {
                        state = self.go_back(state.at)?;
                        next = tokens[state.at as usize].kind;
                    }
                    Action::Call(routine) => state = self.call(state, routine, op.site_offset),
                    Action::Return => state = self.finish_call(state),
                    Action::Iterate { .. } => {
                        self.iterate(state);
                        state.pc = op.next;
                    }
                    Action::Grow => state.pc = op.next,
                    Action::Leave(decision) => {
                        self.choices.leave((FrameId(state.frame), decision), state.at);
                        state.pc = op.next;
                    }
                    Action::Cut { up, .. } => {
                        self.choices.cut((0..up).fold(state.frame, |id, _| self.frames[id as usize].parent));
                        state.pc = op.next;
                    }
                }
            }
            self.work.steps += u64::from(STEPS_BETWEEN_CHECKS);
            if limits.is_cancelled() {
                break;
            }
        }
        None
    }

    #[inline(always)]
    fn call(&mut self, state: State, id: RoutineId, site_offset: u16) -> State {
        let (routine, place) = (&self.program[id], self.frames_in_use(state));
        let mut frame = Frame::new(state, id, routine.storage);
        frame.facts.set(Facts::SHADOWED, self.furthest > state.at);
        if routine.wraps_operand {
            let goal = &self.frames[state.frame as usize];
            (frame.start, frame.orphans) = (goal.start, goal.orphans);
            frame.facts |= Facts::WRAPS;
        }
        match self.frames.get_mut(place as usize) {
            Some(free) => *free = frame,
            None => self.frames.push(frame),
        }
        let base = if routine.storage == Storage::Elided {
            state.base + site_offset + 1
        } else {
            routine.first_site.0
        };
        State { pc: routine.entry, base, frame: place, ..state }
    }

    #[inline(always)]
    fn finish_call(&mut self, state: State) -> State {
        let frame = &mut self.frames[state.frame as usize];
        let Frame { parent, call, base, routine, storage, mut facts, start, mut orphans, far, passed } =
            *frame;
        frame.passed = passed.max(state.at + 1);
        if far > state.at {
            self.frames[parent as usize].far = self.frames[parent as usize].far.max(far);
        }
        let call = &self.program[call];
        if storage == Storage::Elided {
            orphans = state.orphans;
        } else if storage == Storage::List && start == state.at {
            self.records.pop();
        } else {
            let is_undecided =
                self.choices.is_undecided(|| Some(state.frame), state.at, self.program.lookahead);
            facts.set(Facts::UNDECIDED, is_undecided);
            facts.set(Facts::BOUND, passed > 0 || far > state.at);
            let shape = if storage == Storage::List { Shape::List } else { Shape::Node };
            let site = Site(base + call.site_offset);
            self.records.push(Record { shape, facts, routine, site, start, end: state.at, orphans });
            orphans += 1;
        }
        State { pc: call.next, base, frame: parent, at: state.at, orphans }
    }

    #[inline(always)]
    fn iterate(&mut self, State { frame, at, orphans, .. }: State) {
        let frame = &mut self.frames[frame as usize];
        let mut facts = Facts::STARTS_ITERATION;
        facts.set(Facts::BOUND_ITERATION, frame.far > at);
        facts.set(Facts::SHADOWED_ITERATION, self.furthest > at || frame.start == at);
        let (routine, start) = (frame.routine, frame.passed);
        frame.passed = start.max(at);
        self.records.push(Record {
            shape: Shape::Boundary { is_first: frame.start == at },
            facts,
            routine,
            site: Site::NONE,
            start,
            end: at,
            orphans,
        });
    }

    /// Takes the first of several alternatives that fit the next token.
    #[inline(always)]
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
        if let Some(alternative) = next {
            let way_back = WayBack { state, alternative, records: self.records.len() as u32, looks };
            self.choices.open(way_back, (FrameId(state.frame), state.pc), self.frames_in_use(state));
        }
        pc
    }

    /// ShallowBack and DeepBack, from a failure at `at`.
    #[inline(always)]
    fn go_back(&mut self, at: u32) -> Option<State> {
        self.choices.expire(at, self.program.lookahead);
        let WayBack { state, alternative, records, looks } = self.choices.pop()?;
        *if state.at == at { &mut self.work.shallow_backs } else { &mut self.work.deep_backs } += 1;
        let far = self.looks[looks as usize..].iter().fold(at, |far, look| far.max(look.far));
        self.looks.truncate(looks as usize);
        self.looks.push(Look { at: state.at, far });
        self.records.truncate(records as usize);
        let frame = &mut self.frames[state.frame as usize];
        (frame.far, self.furthest) = (frame.far.max(far), self.furthest.max(far));
        Some(State { pc: self.take_alternative(state, alternative, looks), ..state })
    }

    #[inline(always)]
    fn frames_in_use(&self, state: State) -> u32 {
        self.choices.frames().max(state.frame + 1)
    }
}

impl Frame {
    /// For a call that is made in `state`.
    #[inline(always)]
    fn new(State { pc, base, frame, at, orphans }: State, routine: RoutineId, storage: Storage) -> Frame {
        Frame {
            parent: frame,
            call: pc,
            base,
            routine,
            storage,
            facts: Facts::empty(),
            start: at,
            orphans,
            far: 0,
            passed: 0,
        }
    }
}
