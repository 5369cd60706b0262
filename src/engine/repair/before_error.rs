//! The candidates that change one token shortly before the error: they insert it, drop it or replace it.
//!
//! A lost opener or a doubled closer often parses, and fails only some tokens later. In the Lua
//! `x > 0 then f() end` nothing at the error helps as much as an `if` before the `x`. The trials all start
//! from one earlier state, so they also follow the alternatives that did not get as far as the error.
//!
//! One token before the error, several elements may be invented too. In the C `f(a g();` that is `);` before
//! `g`, and in the JSON `{"a": "b": 1}` it is a value and a comma before `"b"`. If the error is at a keyword,
//! a separator and the keyword that starts an item may be invented before any of the earlier tokens.

use bumpalo::collections::Vec;

use super::at_error::new_items;
use super::lookahead::Course;
use super::problem::{EarlierStart, Failure};
use super::scores::{EARLIER_COST, EARLIER_REPLACE_COST, INVENT_COST, NEW_ITEM_COST, ScoresToBeat, gain};
use super::simulator::{FUEL, Recording, Simulator};
use super::thread::{Place, Survivors, Thread, Winner};
use super::trials::Trials;
use crate::ids::Kind;

/// How many elements may be invented before the token before the error.
const LONGEST_COMPLETION: i32 = 4;

/// Places count tokens from the earlier start.
pub struct BeforeError<'s, 'a> {
    trials: Trials<'s, 'a>,
    start: Thread<'a>,
    error: usize,
    to_beat: ScoresToBeat,
    best: Option<Winner<'a>>,
    best_score: i32,
}

/// What a candidate pays, and what it must score even if it is the only one.
#[derive(Clone, Copy)]
struct Terms {
    cost: i32,
    to_beat: i32,
}

impl<'s, 'a> BeforeError<'s, 'a> {
    pub fn new(
        simulator: &'s mut Simulator<'a>,
        failure: &Failure,
        start: EarlierStart<Place>,
        to_beat: ScoresToBeat,
    ) -> Self {
        let error = (failure.at - start.at) as usize;
        let trials = Trials::new(simulator, start.token, failure.room().saturating_add(error));
        BeforeError {
            trials,
            start: Thread::new(0, start.location),
            error,
            to_beat,
            best: None,
            best_score: i32::MIN,
        }
    }

    /// The best candidate that beats its score. Of equal ones, the nearest to the error wins.
    pub fn find(&mut self, horizon: usize) -> Option<Winner<'a>> {
        let change = Terms { cost: EARLIER_COST, to_beat: self.to_beat.change };
        let replacement = Terms { cost: EARLIER_REPLACE_COST, to_beat: self.to_beat.replacement };
        let threads_by_token = self.threads_by_token();
        let mut after = self.trials.lookahead.course(self.error + 1, self.error + horizon);
        for (at, threads) in threads_by_token.iter().enumerate().rev() {
            let (kind, next) = (self.trials.lookahead.kind_at(at), self.trials.lookahead.kind_at(at + 1));
            let are_neighbours = self.trials.simulator.program.neighbours.allow(kind, next);
            let here =
                Course { start: at, bound: if are_neighbours { after.bound } else { at + 1 }, ..after };
            if self.could_win(change, after) {
                let expected = self.trials.simulator.next_tokens(threads);
                // Insert a token, drop this one, and replace this one.
                self.try_tokens(threads, &expected, at, here, change);
                self.try_threads(threads, at, after, change);
                self.try_tokens(threads, &expected, at, after, replacement);
            }
            after = here;
        }
        if let Some(at) = self.error.checked_sub(1)
            && let Some(&thread) = threads_by_token[at].first()
        {
            let course = self.trials.lookahead.course(at, self.error + horizon);
            self.try_completions(thread, course);
        }
        if self.trials.simulator.kinds.is_keyword(self.trials.lookahead.kind_at(self.error)) {
            self.try_new_items(&threads_by_token[..self.error], horizon);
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
    fn try_tokens(&mut self, from: &[Thread<'a>], tokens: &[Kind], at: usize, course: Course, terms: Terms) {
        let (neighbours, bump) = (&self.trials.simulator.program.neighbours, self.trials.simulator.bump);
        let next = self.trials.lookahead.kind_at(course.start);
        let mut tried = Vec::new_in(bump);
        let mut invented = Vec::new_in(bump);
        for &kind in tokens.iter().filter(|&&kind| neighbours.allow(kind, next)) {
            if self.could_win(terms, course) && !tried.contains(&neighbours.likeness(kind)) {
                tried.push(neighbours.likeness(kind));
                invented.clear();
                self.trials.simulator.advance(from, kind, Recording::Invention, &mut invented);
                self.try_threads(&invented, at, course, terms);
            }
        }
    }

    /// Finishes what is open before the first token of `course`, which may start the next statement or, after
    /// a separator, the next item of a list.
    fn try_completions(&mut self, mut thread: Thread<'a>, course: Course) {
        let mut fuel = FUEL;
        for length in 1..=LONGEST_COMPLETION {
            let terms = Terms { cost: length * INVENT_COST, to_beat: self.to_beat.completion };
            if !self.could_win(terms, course) {
                return;
            }
            let simulator = &mut *self.trials.simulator;
            let longer = simulator.invent_next(thread, &mut fuel).filter(|_| !simulator.is_at_end(thread));
            // To invent one element is a change of one token, which has been tried at its own cost.
            if length > 1 {
                // What the grammar requires comes first, so that in C `);` wins over `),`.
                self.try_threads(longer.as_slice(), course.start, course, terms);
                self.try_separators(thread, course, terms);
            }
            let Some(longer) = longer else { return };
            thread = longer;
        }
    }

    fn try_separators(&mut self, thread: Thread<'a>, course: Course, terms: Terms) {
        if self.could_win(terms, course) {
            let separators = self.trials.simulator.next_separators(&[thread]);
            self.try_tokens(&[thread], &separators, course.start, course, terms);
        }
    }

    /// In the Pascal `x := yif (a) then` only the `then` shows that `; if` is missing.
    fn try_new_items(&mut self, threads_by_token: &[Vec<'a, Thread<'a>>], horizon: usize) {
        let terms = Terms { cost: NEW_ITEM_COST, to_beat: self.to_beat.change };
        for (at, threads) in threads_by_token.iter().enumerate().rev() {
            let course = self.trials.lookahead.course(at, self.error + horizon);
            if !self.could_win(terms, course) {
                return;
            }
            let started = new_items(self.trials.simulator, threads, self.trials.lookahead.kind_at(at));
            self.try_threads(&started, at, course, terms);
        }
    }

    /// Runs the trial of one candidate, which drops the tokens from `at` to the start of `course`.
    fn try_threads(&mut self, from: &[Thread<'a>], at: usize, course: Course, terms: Terms) {
        let error = self.error;
        let score_to_beat = self.best_score.max(terms.to_beat);
        let would_win = |reached| score(error, terms.cost, reached, course) > score_to_beat;
        let Some(trial) = self.trials.run(from, course, would_win).filter(|trial| would_win(trial.reached))
        else {
            return;
        };
        self.best_score = score(error, terms.cost, trial.reached, course);
        let survivors = self.trials.survivors().filter(|_| trial.reached == course.horizon);
        self.best = Some(Winner {
            matched_first: Some(at),
            dropped: course.start - at,
            thread: trial.thread,
            lookahead: 0,
            survivors: survivors.map(|threads| Survivors { threads, reached: trial.reached - error }),
        });
    }

    fn could_win(&self, terms: Terms, course: Course) -> bool {
        course.start < self.trials.lookahead.room()
            && score(self.error, terms.cost, course.bound, course) > self.best_score.max(terms.to_beat)
    }
}

/// Only the tokens from the error on count, so that the score compares with that of a repair at the error.
fn score(error: usize, cost: i32, reached: usize, course: Course) -> i32 {
    gain(reached.saturating_sub(error), reached == course.horizon) - cost
}
