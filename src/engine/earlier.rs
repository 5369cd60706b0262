//! Looks for a better repair before an error: one token inserted, dropped or replaced.
//!
//! A lost opener or a doubled closer often parses, and fails some tokens later. The trials start at
//! one earlier state, so they also follow the alternatives that did not get as far as the error.

use bumpalo::collections::Vec;

use super::ahead::{Ahead, Reach};
use super::choice::{Chosen, Failure, Origin};
use super::hindsight::Place;
use super::options::{EARLIER_COST, gain};
use super::trial::{Script, Thread, Trials};
use crate::store::Kind;

const REPLACE_COST: i32 = EARLIER_COST + 1;

pub(super) struct Earlier<'t, 'p, 'a, 'b> {
    ahead: Ahead<'t, 'p, 'a, 'b>,
    place: Place<'b>,
    start: Thread<'b>,
    /// The position of the error, from `place`.
    error: usize,
    score: i32,
    best: Option<Chosen<'b>>,
}

impl<'t, 'p, 'a, 'b> Earlier<'t, 'p, 'a, 'b> {
    pub fn new(
        trials: &'t mut Trials<'p, 'a, 'b>,
        failure: &Failure,
        place: Place<'b>,
        to_beat: i32,
    ) -> Self {
        let (start, error) = (trials.parser.thread_at(place), (failure.at - place.at) as usize);
        let ahead = Ahead::new(trials, place.token, failure.room.saturating_add(error));
        Earlier { ahead, place, start, error, score: to_beat, best: None }
    }

    /// The best repair that beats the score, and how many tokens past the error were read. Of equal
    /// ones, the nearest to the error wins.
    pub fn find(mut self, horizon: usize) -> (Option<Chosen<'b>>, usize) {
        let bump = self.ahead.trials.bump;
        let mut states = bumpalo::vec![in bump; bumpalo::vec![in bump; self.start]];
        for at in 0..self.error {
            let (kind, mut matched) = (self.ahead.kind_at(at), Vec::new_in(bump));
            self.ahead.trials.advance(&states[at], kind, Script::Record, &mut matched);
            states.push(matched);
        }
        let mut after = self.ahead.reach(self.error + 1, self.error + horizon);
        for (at, from) in states.iter().enumerate().rev() {
            let (kind, next) = (self.ahead.kind_at(at), self.ahead.kind_at(at + 1));
            let fits = self.ahead.trials.parser.program.neighbours.allow(kind, next);
            let here = Reach { start: at, bound: if fits { after.bound } else { at + 1 }, ..after };
            if self.could_win(EARLIER_COST, after) {
                let expected = self.ahead.trials.expected(from).tokens;
                self.consider_tokens(from, &expected, at, here, EARLIER_COST);
                self.consider(from, at, after, EARLIER_COST);
                self.consider_tokens(from, &expected, at, after, REPLACE_COST);
            }
            after = here;
        }
        (self.best, self.ahead.looked() - self.error)
    }

    fn consider_tokens(&mut self, from: &[Thread<'b>], tokens: &[Kind], at: usize, reach: Reach, cost: i32) {
        let (neighbours, bump) = (&self.ahead.trials.parser.program.neighbours, self.ahead.trials.bump);
        let (next, mut tried, mut invented) =
            (self.ahead.kind_at(reach.start), Vec::new_in(bump), Vec::new_in(bump));
        for &kind in tokens.iter().filter(|&&kind| neighbours.allow(kind, next)) {
            if self.could_win(cost, reach) && !tried.contains(&neighbours.likeness(kind)) {
                tried.push(neighbours.likeness(kind));
                invented.clear();
                self.ahead.trials.advance(from, kind, Script::Invent, &mut invented);
                self.consider(&invented, at, reach, cost);
            }
        }
    }

    /// The tokens from `at` to the start of `reach` are dropped.
    fn consider(&mut self, from: &[Thread<'b>], at: usize, reach: Reach, cost: i32) {
        let (error, best) = (self.error, self.score);
        let wins = |reached| score(error, cost, reached, reach) > best;
        let Some((reached, thread)) = self.ahead.run(from, reach, wins) else { return };
        if wins(reached) {
            self.score = score(error, cost, reached, reach);
            let earlier = Some(Origin { place: self.place, frame: self.start.frame, passed: at });
            let survivors = self.ahead.survivors().filter(|_| reached == reach.horizon);
            let onward = survivors.map(|threads| (reached - self.error, threads));
            self.best = Some(Chosen { earlier, dropped: reach.start - at, thread, looked: 0, onward });
        }
    }

    fn could_win(&self, cost: i32, reach: Reach) -> bool {
        reach.start < self.ahead.room && score(self.error, cost, reach.bound, reach) > self.score
    }
}

fn score(error: usize, cost: i32, reached: usize, reach: Reach) -> i32 {
    gain(reached.saturating_sub(error), reached == reach.horizon) - cost
}
