//! The choices of a sprint.

use super::{Sprint, State};
use crate::engine::trail::FrameId;
use crate::language::{Candidate, Label, Pc, Program, Shift};
use crate::limits;
use crate::store::Token;

/// A power of two.
const REMEMBERED: usize = 1024;
/// How many tokens a false start may have matched.
const FALSE_START: u32 = 2;
const KIND_BITS: u32 = 13;

const _: () = assert!(limits::TOKEN_KINDS + limits::HOLES < 1 << KIND_BITS);

#[derive(Clone, Copy)]
pub(super) struct WayBack {
    state: State,
    tried: Tried,
    records: u32,
    looks: u32,
    /// [`Sprint::clock`] at the start of the alternative.
    begun: u32,
}

/// An alternative of a decision.
#[derive(Clone, Copy)]
pub(super) struct Tried {
    pub decision: Pc,
    pub shift: Shift,
    pub candidate: Candidate,
}

/// How far the paths got that failed from a choice at `at`.
#[derive(Clone, Copy)]
pub(super) struct Look {
    pub at: u32,
    pub far: u32,
}

/// Alternatives that have failed after a token or two, with the kinds that they read, and their steps.
/// They would fail again.
pub(super) struct FalseStarts(Vec<(u64, u32)>);

impl FalseStarts {
    pub fn new(program: &Program) -> FalseStarts {
        let fits_key = program.candidates.len() < 1 << (u64::BITS - KIND_BITS * (FALSE_START + 1));
        FalseStarts(if program.has_choices() && fits_key {
            vec![(u64::MAX, 0); REMEMBERED]
        } else {
            Vec::new()
        })
    }

    /// `read` ends with the token at which it failed.
    fn add(&mut self, candidate: Candidate, read: &[Token], steps: u32) {
        let key = Self::key(candidate, read);
        if let Some(slot) = self.0.get_mut(Self::place(key)) {
            *slot = (key, steps);
        }
    }

    /// How many of `tokens` the alternative is known to match before it fails, and its steps.
    #[inline(always)]
    fn find(&self, candidate: Candidate, tokens: &[Token]) -> Option<(u32, u32)> {
        let tokens: &[Token; FALSE_START as usize + 1] = tokens.first_chunk()?;
        (1..FALSE_START + 1).find_map(|matched| {
            let key = Self::key(candidate, &tokens[..matched as usize + 1]);
            self.0.get(Self::place(key)).filter(|slot| slot.0 == key).map(|slot| (matched, slot.1))
        })
    }

    /// No kind is as large as the filler that stands for a token that was not read.
    #[inline(always)]
    fn key(candidate: Candidate, read: &[Token]) -> u64 {
        let kind = |at: u32| read.get(at as usize).map_or((1 << KIND_BITS) - 1, |token| token.kind.0);
        (0..FALSE_START + 1).fold(candidate.0.into(), |key, at| key << KIND_BITS | u64::from(kind(at)))
    }

    #[inline(always)]
    fn place(key: u64) -> usize {
        (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (u64::BITS - REMEMBERED.ilog2())) as usize
    }
}

impl Sprint<'_> {
    /// Takes the first of several alternatives that fit the next token.
    #[inline(never)]
    pub(super) fn choose(&mut self, state: State, first: Tried, tokens: &[Token]) -> Label {
        self.choices.expire(state.at, self.program.lookahead);
        if self.choices.is_empty() {
            self.choices.forget_endings();
        }
        self.take_alternative(state, first, self.looks.len() as u32, tokens)
    }

    #[inline(always)]
    pub(super) fn cut(&mut self, frame: u32, up: u8) {
        let owner = (0..up).fold(frame, |id, _| self.frames[id as usize].parent);
        if self.kept_frames > owner {
            self.choices.cut(owner);
            self.kept_frames = self.choices.frames();
        }
    }

    /// ShallowBack and DeepBack, from a failure at `at`.
    #[inline(never)]
    pub(super) fn go_back(&mut self, at: u32, tokens: &[Token]) -> Option<State> {
        self.choices.expire(at, self.program.lookahead);
        let has_ever_ended = self.choices.has_last_ever_ended();
        let WayBack { state, tried, records, looks, begun } = self.choices.pop()?;
        *if state.at == at { &mut self.work.shallow_backs } else { &mut self.work.deep_backs } += 1;
        let far = self.note_look(state, looks, at);
        if !has_ever_ended && (1..=FALSE_START).contains(&(far - state.at)) {
            let read = &tokens[state.at as usize..=far as usize];
            self.false_starts.add(tried.candidate, read, self.clock().wrapping_sub(begun));
        }
        self.records.truncate(records as usize);
        let candidate = self.program.candidate(tried.candidate).1?;
        Some(state.before(self.take_alternative(state, Tried { candidate, ..tried }, looks, tokens)))
    }

    #[inline(always)]
    fn take_alternative(&mut self, state: State, mut tried: Tried, looks: u32, tokens: &[Token]) -> Label {
        let mut far = state.at;
        while let Some(next) = self.program.candidate(tried.candidate).1
            && let Some((matched, steps)) =
                self.false_starts.find(tried.candidate, &tokens[state.at as usize..])
        {
            (tried.candidate, far, self.spared) =
                (next, far.max(state.at + matched), self.spared + u64::from(steps));
        }
        if far > state.at {
            self.choices.expire(far, self.program.lookahead);
            self.note_look(state, looks, far);
        }
        let (start, next) = self.program.candidate(tried.candidate);
        self.kept_frames = self.choices.frames();
        if next.is_some() {
            let (records, begun) = (self.records.len() as u32, self.clock());
            let way_back = WayBack { state, tried, records, looks, begun };
            self.kept_frames = self.kept_frames.max(state.frame + 1);
            self.choices.open(way_back, (FrameId(state.frame), tried.decision), self.kept_frames);
        }
        self.digest.alternative(start, tried.shift)
    }

    /// The steps so far, spared ones included.
    #[inline(always)]
    fn clock(&self) -> u32 {
        (self.steps + self.spared) as u32
    }

    /// Makes one look of those since the choice in `state` and a failure at `at`, and gives its end.
    #[inline(always)]
    fn note_look(&mut self, state: State, looks: u32, at: u32) -> u32 {
        let mut far = at;
        while self.looks.len() > looks as usize {
            far = far.max(self.looks.pop().map_or(0, |look| look.far));
        }
        self.looks.push(Look { at: state.at, far });
        let frame = &mut self.frames[state.frame as usize];
        (frame.far, self.furthest) = (frame.far.max(far), self.furthest.max(far));
        far
    }
}
