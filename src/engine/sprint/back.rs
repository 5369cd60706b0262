//! The choices of a sprint.

use super::{Sprint, State};
use crate::engine::trail::FrameId;
use crate::language::{Candidate, Pc, Program};
use crate::store::{Kind, Token};

/// A power of two.
const REMEMBERED: usize = 1024;

#[derive(Clone, Copy)]
pub(super) struct WayBack {
    state: State,
    tried: Candidate,
    records: u32,
    looks: u32,
    /// [`Sprint::clock`] at the start of the alternative.
    begun: u32,
}

/// How far the paths got that failed from a choice at `at`.
#[derive(Clone, Copy)]
pub(super) struct Look {
    pub at: u32,
    pub far: u32,
}

/// Alternatives that have failed at their second token, with the kinds of the two, and their steps. They
/// would fail again.
pub(super) struct FalseStarts(Vec<(u64, u32)>);

impl FalseStarts {
    pub fn new(program: &Program) -> FalseStarts {
        FalseStarts(if program.has_choices() { vec![(u64::MAX, 0); REMEMBERED] } else { Vec::new() })
    }

    /// The only slot that may hold the alternative, and what it then holds.
    #[inline(always)]
    fn slot(&mut self, candidate: Candidate, tokens: &[Token], at: u32) -> Option<(&mut (u64, u32), u64)> {
        let [first, second] = tokens.get(at as usize..)?.first_chunk()?;
        let key = u64::from(candidate.0) << 32 | u64::from(first.kind.0) << 16 | u64::from(second.kind.0);
        let hash = key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (u64::BITS - REMEMBERED.ilog2());
        Some((&mut self.0[hash as usize], key))
    }
}

impl Sprint<'_> {
    /// Takes the first of several alternatives that fit the next token.
    #[inline(never)]
    pub(super) fn choose(&mut self, state: State, first: Candidate, tokens: &[Token], steps: u32) -> Pc {
        self.choices.expire(state.at, self.program.lookahead);
        if self.choices.is_empty() {
            self.choices.forget_endings();
        }
        self.take_alternative(state, first, self.looks.len() as u32, tokens, steps)
    }

    #[inline(always)]
    pub(super) fn cut(&mut self, frame: u32, up: u8) {
        let owner = (0..up).fold(frame, |id, _| self.frames[id as usize].parent);
        if self.kept_frames > owner {
            self.choices.cut(owner);
            self.kept_frames = self.choices.frames();
        }
    }

    /// ShallowBack and DeepBack, from a failure at `at`. Sets the `kind` of the next token. If no choice
    /// is left, the `steps` since the last check are counted.
    #[inline(always)]
    pub(super) fn go_back(
        &mut self,
        at: u32,
        tokens: &[Token],
        kind: &mut Kind,
        steps: u32,
    ) -> Option<State> {
        let state = self.retry(at, tokens, steps);
        match state {
            Some(state) => *kind = tokens[state.at as usize].kind,
            None => self.work.steps += u64::from(steps) + 1,
        }
        state
    }

    #[inline(never)]
    fn retry(&mut self, at: u32, tokens: &[Token], steps: u32) -> Option<State> {
        self.choices.expire(at, self.program.lookahead);
        let has_ever_ended = self.choices.has_last_ever_ended();
        let WayBack { state, tried, records, looks, begun } = self.choices.pop()?;
        let taken = self.clock(steps).wrapping_sub(begun);
        *if state.at == at { &mut self.work.shallow_backs } else { &mut self.work.deep_backs } += 1;
        let far = self.note_look(state, looks, at);
        if !has_ever_ended
            && far == state.at + 1
            && let Some((slot, key)) = self.false_starts.slot(tried, tokens, state.at)
        {
            *slot = (key, taken);
        }
        self.records.truncate(records as usize);
        Some(state.before(self.take_alternative(
            state,
            self.program.candidate(tried).1?,
            looks,
            tokens,
            steps,
        )))
    }

    #[inline(always)]
    fn take_alternative(
        &mut self,
        state: State,
        first: Candidate,
        looks: u32,
        tokens: &[Token],
        steps: u32,
    ) -> Pc {
        let mut tried = first;
        while let Some(next) = self.program.candidate(tried).1
            && let Some((&mut (known, taken), key)) = self.false_starts.slot(tried, tokens, state.at)
            && known == key
        {
            (tried, self.spared) = (next, self.spared + u64::from(taken));
        }
        if tried.0 != first.0 {
            self.choices.expire(state.at + 1, self.program.lookahead);
            self.note_look(state, looks, state.at + 1);
        }
        let (pc, next) = self.program.candidate(tried);
        self.kept_frames = self.choices.frames();
        if next.is_some() {
            let way_back =
                WayBack { state, tried, records: self.records.len() as u32, looks, begun: self.clock(steps) };
            self.kept_frames = self.kept_frames.max(state.frame + 1);
            self.choices.open(way_back, (FrameId(state.frame), Pc(state.pc as u16)), self.kept_frames);
        }
        pc
    }

    /// The steps so far, spared ones included. `steps` are those since the last check.
    #[inline(always)]
    fn clock(&self, steps: u32) -> u32 {
        ((self.work.steps + self.spared) as u32).wrapping_add(steps)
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
