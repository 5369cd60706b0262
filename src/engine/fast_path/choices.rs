//! The choices of the fast path, and what its failed paths have looked at.

use super::false_starts::{self, FalseStarts};
use super::record::{Lookahead, State};
use crate::engine::machine::{FrameId, Location, OpenChoices};
use crate::language::{Candidate, Digest, Label, Pc, Program, Shift};
use crate::store::{Ordinal, Token};

/// A failure this many tokens after the last open choice is most likely a syntax error. To go back would
/// throw away all the nodes in between, so the fast path leaves it to the parser.
const LONGEST_WAY_BACK: u32 = 1024;

pub struct Choices<'a> {
    program: &'a Program,
    digest: &'a Digest,
    pub open: OpenChoices<ChoicePoint>,
    /// The frames before this one may be needed again by backtracking.
    pub first_free_frame: FrameId,
    /// For the choices on the current path that have had a failure.
    pub lookaheads: Vec<Lookahead>,
    pub furthest_failure: Ordinal,
    false_starts: FalseStarts,
    /// The steps that the false starts which were passed over would have taken.
    pub spared_steps: u64,
}

#[derive(Clone, Copy)]
pub struct ChoicePoint {
    state: State,
    alternative: Alternative,
    /// How many records and lookaheads there were.
    records: u32,
    lookaheads: u32,
    /// The steps so far, spared ones included, modulo 2³².
    clock: u32,
}

/// One of the alternatives of a decision that fit the current token.
#[derive(Clone, Copy)]
pub struct Alternative {
    pub decision: Pc,
    pub shift: Shift,
    pub candidate: Candidate,
}

/// How much the descent has done, which a choice point has to remember.
#[derive(Clone, Copy)]
pub struct Progress {
    pub records: u32,
    pub steps: u64,
}

/// How to go on after a choice.
#[derive(Clone, Copy)]
pub struct Taken {
    pub label: Label,
    /// How far the paths got that have failed from the choice, or zero if none has.
    pub furthest_failure: Ordinal,
}

/// How to go on after a failure.
pub struct Retried {
    pub state: State,
    /// How many records to keep.
    pub records: u32,
    pub furthest_failure: Ordinal,
}

impl<'a> Choices<'a> {
    pub fn new(program: &'a Program, digest: &'a Digest) -> Choices<'a> {
        Choices {
            program,
            digest,
            open: OpenChoices::default(),
            first_free_frame: FrameId::FIRST,
            lookaheads: Vec::new(),
            furthest_failure: Ordinal::ZERO,
            false_starts: FalseStarts::new(program),
            spared_steps: 0,
        }
    }

    /// Forgets all but the false starts.
    pub fn clear(&mut self) {
        self.open.close_all();
        self.first_free_frame = FrameId::FIRST;
        self.lookaheads.clear();
        self.furthest_failure = Ordinal::ZERO;
    }

    /// Takes the first of several alternatives that fit the current token.
    #[inline(always)]
    pub fn choose(
        &mut self,
        state: State,
        first: Alternative,
        progress: Progress,
        tokens: &[Token],
    ) -> Taken {
        self.open.expire(state.at, self.program.lookahead);
        if self.open.is_empty() {
            self.open.forget_endings();
        }
        self.take(state, first, self.lookaheads.len() as u32, progress, tokens)
    }

    /// ShallowBack and DeepBack, from a failure at `at`. Gives `None` if no choice nearby is open.
    #[inline(always)]
    pub fn backtrack(&mut self, at: Ordinal, steps: u64, tokens: &[Token]) -> Option<Retried> {
        self.open.expire(at, self.program.lookahead);
        if at - self.open.last()?.state.at > LONGEST_WAY_BACK {
            return None;
        }
        let has_ever_ended = self.open.has_last_ever_ended();
        let ChoicePoint { state, alternative, records, lookaheads, clock } = self.open.pop()?;
        let furthest = self.note_failure(state.at, lookaheads, at);
        // If the alternative itself got to its end, it failed for what follows it, which depends on its
        // callers.
        if !has_ever_ended && (1..=false_starts::LONGEST).contains(&(furthest - state.at)) {
            let read = &tokens[state.at.index()..=furthest.index()];
            self.false_starts.add(alternative.candidate, read, self.clock(steps).wrapping_sub(clock));
        }
        let next = Alternative { candidate: self.program.candidate(alternative.candidate).1?, ..alternative };
        let taken = self.take(state, next, lookaheads, Progress { records, steps }, tokens);
        Some(Retried {
            state: state.before(taken.label),
            records,
            furthest_failure: furthest.max(taken.furthest_failure),
        })
    }

    /// Closes the choices that were made inside the call `owner`.
    #[inline(always)]
    pub fn cut(&mut self, owner: FrameId) {
        if self.first_free_frame > owner {
            self.open.cut(owner);
            self.first_free_frame = self.open.next_frame();
        }
    }

    /// Takes `alternative`, or the first after it that is no known false start. `lookaheads` is how many
    /// there were before the choice.
    #[inline(always)]
    fn take(
        &mut self,
        state: State,
        mut alternative: Alternative,
        lookaheads: u32,
        progress: Progress,
        tokens: &[Token],
    ) -> Taken {
        let mut matched = 0;
        while let Some(next) = self.program.candidate(alternative.candidate).1
            && let Some(false_start) =
                self.false_starts.find(alternative.candidate, &tokens[state.at.index()..])
        {
            alternative.candidate = next;
            matched = matched.max(false_start.matched);
            self.spared_steps += u64::from(false_start.steps);
        }
        let mut furthest_failure = Ordinal::ZERO;
        if matched > 0 {
            self.open.expire(state.at + matched, self.program.lookahead);
            furthest_failure = self.note_failure(state.at, lookaheads, state.at + matched);
        }
        let (start, next) = self.program.candidate(alternative.candidate);
        self.first_free_frame = self.open.next_frame();
        if next.is_some() {
            let choice = ChoicePoint {
                state,
                alternative,
                records: progress.records,
                lookaheads,
                clock: self.clock(progress.steps),
            };
            self.first_free_frame = self.first_free_frame.max(state.frame.next());
            self.open.open(
                choice,
                Location { frame: state.frame, pc: alternative.decision },
                self.first_free_frame,
            );
        }
        Taken { label: self.digest.alternative(start, alternative.shift), furthest_failure }
    }

    #[inline(always)]
    fn clock(&self, steps: u64) -> u32 {
        (steps + self.spared_steps) as u32
    }

    /// Notes that a path from the choice at `from` has failed at `at`. The lookaheads since that choice merge
    /// into one, whose end this gives.
    #[inline(always)]
    fn note_failure(&mut self, from: Ordinal, lookaheads: u32, at: Ordinal) -> Ordinal {
        let mut to = at;
        while self.lookaheads.len() > lookaheads as usize {
            to = to.max(self.lookaheads.pop().map_or(at, |inner| inner.to));
        }
        self.lookaheads.push(Lookahead { from, to });
        self.furthest_failure = self.furthest_failure.max(to);
        to
    }
}
