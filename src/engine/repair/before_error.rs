//! The candidates that change one token shortly before the error: they insert it, drop it or replace it.
//!
//! A lost opener or a doubled closer often parses, and fails only some tokens later. In the Lua `x > 0 then f() end`
//! nothing at the error helps as much as an `if` before the `x`. The trials all start from one earlier state, so they
//! also follow the alternatives that did not get as far as the error.

use bumpalo::collections::Vec;

use super::lookahead::Course;
use super::problem::{EarlierStart, Failure};
use super::scores::{EARLIER_COST, EARLIER_REPLACE_COST, gain};
use super::simulator::{Recording, Simulator};
use super::thread::{Place, Survivors, Thread, Winner};
use super::trials::Trials;
use crate::ids::Kind;

/// Places count tokens from the earlier start.
pub struct BeforeError<'s, 'a> {
    trials: Trials<'s, 'a>,
    start: Thread<'a>,
    error: usize,
    score_to_beat: i32,
    best: Option<Winner<'a>>,
}

impl<'s, 'a> BeforeError<'s, 'a> {
    pub fn new(
        simulator: &'s mut Simulator<'a>,
        failure: &Failure,
        start: EarlierStart<Place>,
        score_to_beat: i32,
    ) -> Self {
        let error = (failure.at - start.at) as usize;
        let trials = Trials::new(simulator, start.token, failure.room().saturating_add(error));
        BeforeError { trials, start: Thread::new(0, start.location), error, score_to_beat, best: None }
    }

    /// The best candidate that beats the score. Of equal ones, the nearest to the error wins.
    pub fn find(&mut self, horizon: usize) -> Option<Winner<'a>> {
        let threads_by_token = self.threads_by_token();
        let mut after = self.trials.lookahead.course(self.error + 1, self.error + horizon);
        for (at, threads) in threads_by_token.iter().enumerate().rev() {
            let (kind, next) = (self.trials.lookahead.kind_at(at), self.trials.lookahead.kind_at(at + 1));
            let are_neighbours = self.trials.simulator.program.neighbours.allow(kind, next);
            let here =
                Course { start: at, bound: if are_neighbours { after.bound } else { at + 1 }, ..after };
            if self.could_win(EARLIER_COST, after) {
                let expected = self.trials.simulator.expected(threads).tokens;
                // Insert a token, drop this one, and replace this one.
                self.try_tokens(threads, &expected, at, here, EARLIER_COST);
                self.try_threads(threads, at, after, EARLIER_COST);
                self.try_tokens(threads, &expected, at, after, EARLIER_REPLACE_COST);
            }
            after = here;
        }
        self.best
    }

    /// How many tokens past the error have been read.
    pub fn lookahead(&self) -> usize {
        self.trials.lookahead.furthest_read() - self.error
    }

    /// The threads before each token, from the start to the error.
    fn threads_by_token(&mut self) -> Vec<'a, Vec<'a, Thread<'a>>> {
        let bump = self.trials.simulator.bump;
        let mut threads = bumpalo::vec![in bump; bumpalo::vec![in bump; self.start]];
        for at in 0..self.error {
            let kind = self.trials.lookahead.kind_at(at);
            let mut matched = Vec::new_in(bump);
            self.trials.simulator.advance(&threads[at], kind, Recording::Match, &mut matched);
            threads.push(matched);
        }
        threads
    }

    /// Invents each of `tokens` in turn. Of those that the grammar treats alike, one stands for all.
    fn try_tokens(&mut self, from: &[Thread<'a>], tokens: &[Kind], at: usize, course: Course, cost: i32) {
        let (neighbours, bump) = (&self.trials.simulator.program.neighbours, self.trials.simulator.bump);
        let next = self.trials.lookahead.kind_at(course.start);
        let mut tried = Vec::new_in(bump);
        let mut invented = Vec::new_in(bump);
        for &kind in tokens.iter().filter(|&&kind| neighbours.allow(kind, next)) {
            if self.could_win(cost, course) && !tried.contains(&neighbours.likeness(kind)) {
                tried.push(neighbours.likeness(kind));
                invented.clear();
                self.trials.simulator.advance(from, kind, Recording::Invention, &mut invented);
                self.try_threads(&invented, at, course, cost);
            }
        }
    }

    /// Runs the trial of one candidate, which drops the tokens from `at` to the start of `course`.
    fn try_threads(&mut self, from: &[Thread<'a>], at: usize, course: Course, cost: i32) {
        let (error, score_to_beat) = (self.error, self.score_to_beat);
        let would_win = |reached| score(error, cost, reached, course) > score_to_beat;
        let Some(trial) = self.trials.run(from, course, would_win).filter(|trial| would_win(trial.reached))
        else {
            return;
        };
        self.score_to_beat = score(error, cost, trial.reached, course);
        let survivors = self.trials.survivors().filter(|_| trial.reached == course.horizon);
        self.best = Some(Winner {
            matched_first: Some(at),
            dropped: course.start - at,
            thread: trial.thread,
            lookahead: 0,
            survivors: survivors.map(|threads| Survivors { threads, reached: trial.reached - error }),
        });
    }

    fn could_win(&self, cost: i32, course: Course) -> bool {
        course.start < self.trials.lookahead.room()
            && score(self.error, cost, course.bound, course) > self.score_to_beat
    }
}

/// Only the tokens from the error on count, so that the score compares with that of a repair at the error.
fn score(error: usize, cost: i32, reached: usize, course: Course) -> i32 {
    gain(reached.saturating_sub(error), reached == course.horizon) - cost
}
