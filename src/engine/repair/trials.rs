//! Runs the trials of one search, each of which finds how far some threads get through the tokens.
//!
//! Most candidates lead to the same state a statement later, and from there they all fare alike. So the
//! threads of each trial are remembered every few tokens, and a trial is cut short once it can only repeat a
//! loser.

use bumpalo::collections::Vec;

use super::lookahead::{Course, Lookahead};
use super::simulator::{Progress, Recording, Simulator};
use super::thread::{Link, List, Thread, values};
use crate::ids::Kind;
use crate::language::Pc;
use crate::store::TokenId;

/// Threads are remembered at one token in this many.
const SPACING: usize = 4;
/// How many of the threads at such a token are compared with a new one.
const REMEMBERED: usize = 32;

pub struct Trials<'s, 'a> {
    pub simulator: &'s mut Simulator<'a>,
    pub lookahead: Lookahead<'a>,
    /// The threads of the current trial, and room for those after the next token.
    threads: Vec<'a, Thread<'a>>,
    next_threads: Vec<'a, Thread<'a>>,
    /// For each token at which threads are remembered, those that have been there.
    visits: Vec<'a, List<'a, Visit<'a>>>,
    /// For each trial so far, a token that it cannot pass.
    ends: Vec<'a, usize>,
}

struct Visit<'a> {
    thread: Thread<'a>,
    /// An index into [`Trials::ends`].
    trial: usize,
}

/// The result of a trial that has matched its first token.
#[derive(Clone, Copy)]
pub struct Trial<'a> {
    /// The token at which it failed, or else its horizon.
    pub reached: usize,
    /// A thread that got there. Its script ends with the first token.
    pub thread: Thread<'a>,
}

impl<'s, 'a> Trials<'s, 'a> {
    /// Places count tokens from `first`, and the barrier is at `room`.
    pub fn new(simulator: &'s mut Simulator<'a>, first: TokenId, room: usize) -> Self {
        let bump = simulator.bump;
        Trials {
            lookahead: Lookahead::new(&simulator.store.tokens, simulator.program, first, room, bump),
            simulator,
            threads: Vec::new_in(bump),
            next_threads: Vec::new_in(bump),
            visits: Vec::new_in(bump),
            ends: Vec::new_in(bump),
        }
    }

    /// Runs `from` over `course`, or gives `None` if the first token does not fit. `would_win` says whether
    /// reaching a token is of any use, and the trial may stop short once it is known to end at one that is
    /// not.
    pub fn run(
        &mut self,
        from: &[Thread<'a>],
        course: Course,
        would_win: impl Fn(usize) -> bool,
    ) -> Option<Trial<'a>> {
        if !self.simulator.stack.may_go_on(self.simulator.steps) {
            return None;
        }
        self.threads.clear();
        self.threads.extend_from_slice(from);
        let number = self.ends.len();
        self.ends.push(usize::MAX);
        let mut trial = None;
        let mut at = course.start;
        while at < course.bound {
            let recording = if at == course.start { Recording::Match } else { Recording::Shared };
            let Some(thread) = self.advance(at, recording) else {
                self.ends[number] = at;
                break;
            };
            at = if self.lookahead.kind_at(at) == Kind::END { course.horizon } else { at + 1 };
            trial = Some(Trial { reached: at, thread });
            if at.is_multiple_of(SPACING)
                && at + SPACING < course.bound
                && let Some(end) = self.visit(at, number).filter(|&end| !would_win(end.min(course.bound)))
            {
                self.ends[number] = end;
                break;
            }
        }
        trial
    }

    /// The threads that the last trial ended with, unless it failed or matched the end of the text.
    pub fn survivors(&self) -> Option<&'a [Thread<'a>]> {
        let can_go_on = self.threads.first().is_some_and(|first| first.pc != Pc::NONE);
        can_go_on.then(|| &*self.simulator.bump.alloc_slice_copy(&self.threads))
    }

    /// Runs `threads` on from the token `from` for about `fuel` operations, and gives the token at which they
    /// fail. A token at which any thread would fail does not count, since another repair would do no better.
    pub fn follow_up(&mut self, threads: &[Thread<'a>], from: usize, fuel: u64) -> Option<usize> {
        self.threads.clear();
        self.threads.extend_from_slice(threads);
        let limit = self.simulator.steps + fuel;
        let mut at = from;
        while self.lookahead.kind_at(at - 1) != Kind::END && self.simulator.steps < limit {
            if self.advance(at, Recording::Shared).is_none() {
                let (before, kind) = (self.lookahead.kind_at(at - 1), self.lookahead.kind_at(at));
                let could_fit =
                    at < self.lookahead.room() && self.simulator.program.neighbours.allow(before, kind);
                return could_fit.then_some(at);
            }
            at += 1;
        }
        None
    }

    /// Remembers the current threads. If earlier trials had all of them at `at`, gives a token that they
    /// cannot pass.
    fn visit(&mut self, at: usize, trial: usize) -> Option<usize> {
        self.visits.resize(self.visits.len().max(at / SPACING + 1), None);
        let visits = &mut self.visits[at / SPACING];
        let mut furthest = 0;
        for &thread in &self.threads {
            let same = values(*visits).take(REMEMBERED).find(|visit| visit.thread.has_same_future(&thread));
            furthest = furthest.max(same.map_or(usize::MAX, |visit| self.ends[visit.trial]));
            if same.is_none() {
                *visits =
                    Some(self.simulator.bump.alloc(Link { value: Visit { thread, trial }, before: *visits }));
            }
        }
        (furthest < usize::MAX).then_some(furthest)
    }

    /// Moves the current threads past the token at `at`, and gives the first that matched it.
    #[inline(always)]
    fn advance(&mut self, at: usize, recording: Recording) -> Option<Thread<'a>> {
        let kind = self.lookahead.kind_at(at);
        if let ([only], Recording::Shared) = (&mut self.threads[..], recording) {
            // A copy, so that it can live in registers.
            let mut thread = *only;
            let progress = self.simulator.advance_alone(&mut thread, kind);
            *only = thread;
            match progress {
                Progress::Matched => return Some(thread),
                Progress::Failed => self.threads.clear(),
                Progress::Forked(_) | Progress::Released => {}
            }
        }
        self.next_threads.clear();
        self.simulator.advance(&self.threads, kind, recording, &mut self.next_threads);
        std::mem::swap(&mut self.threads, &mut self.next_threads);
        self.threads.first().copied()
    }
}
