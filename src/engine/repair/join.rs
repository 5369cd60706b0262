//! Finds the repair at the cursor after which the old tree goes on as it did.
//!
//! When `if a then` has just been typed above a `return`, a fresh parse puts the `return` inside the `if`.
//! While the cursor is followed, the parser instead stops at a [`Barrier`] after the typed text, and a *join*
//! invents the `end`.
//!
//! The best join finishes what was typed, so that the next old token gets its old place. Failing that, any
//! place will do from which the same elements are still required as from the old one. An old token that fits
//! nowhere is *displaced* under an error node, and the join after the next key tries it again.

use bumpalo::collections::Vec;

use super::problem::{Failure, Step};
use super::scores::{DROP_COST, INVENT_COST, INVENT_WORD_COST, MATCH_GAIN, MOVE_COST};
use super::simulator::{FUEL, Recording, Simulator};
use super::thread::{Call, FrameNumber, Thread, Winner, values};
use crate::ids::{Kind, Site};
use crate::store::{Ordinal, TokenId};

/// Up to how many tokens after the cursor are tried again once they have been displaced.
pub const PROBED: u32 = 48;
/// How many more tokens one join may displace.
const MOST_DISPLACED: usize = 3;
/// How many of the last states on the way out of the typed text are tried.
const STATES: usize = 16;

/// Where an attempt stops reading while the cursor is followed.
#[derive(Clone, Copy)]
pub struct Barrier {
    /// Nothing matches this token. If it comes before `after_cursor`, the tokens between them are dropped.
    pub at: Ordinal,
    pub after_cursor: Ordinal,
    /// From here on, the place that a token has in the tree is the one that it had before the edit.
    pub first_old: Ordinal,
}

/// Places count tokens from the cursor. The lowest cost wins.
struct Join<'s, 'a> {
    simulator: &'s mut Simulator<'a>,
    /// The tokens after the cursor, up to the last one at which the parse may resume.
    tokens: Vec<'a, TokenId>,
    /// How many of those have no place in the old tree.
    displaced: usize,
    best: Option<Best<'a>>,
}

#[derive(Clone, Copy)]
struct Best<'a> {
    cost: i32,
    dropped: usize,
    thread: Thread<'a>,
}

/// What a candidate has to reach: it drops some tokens, matches the others up to `last`, and is then to be in
/// the state `old` that the old parse had there.
#[derive(Clone, Copy)]
struct Target<'a> {
    dropped: usize,
    last: usize,
    old: Thread<'a>,
    /// How many of the calls in `old` were made for nodes that start with the token `last`.
    own_calls: usize,
}

/// A state on the way out of the typed text, and the cost of what it has invented.
#[derive(Clone, Copy)]
struct Completion<'a> {
    thread: Thread<'a>,
    cost: i32,
}

/// What a candidate pays for its inventions.
#[derive(Clone, Copy)]
struct Cost {
    /// If the old token starts the same nodes as it did.
    in_place: i32,
    moved: i32,
}

/// The tokens between the failure and the cursor are dropped in any case.
pub fn best_join<'a>(
    simulator: &mut Simulator<'a>,
    failure: &Failure,
    arrivals: &[Thread<'a>],
    barrier: Barrier,
) -> Option<Winner<'a>> {
    let mut join = Join::new(simulator, barrier);
    join.try_all(arrivals, failure.fuel);
    let mut lookahead = join.tokens.len() - 1;
    if join.best.is_some_and(|best| best.dropped > 0) {
        lookahead = lookahead.max(PROBED as usize);
        join.try_going_on(arrivals);
    }
    let typed = (barrier.after_cursor - failure.at) as usize;
    let Best { dropped, thread, .. } = join.best?;
    Some(Winner {
        matched_first: None,
        dropped: typed + dropped,
        thread,
        lookahead: typed + lookahead,
        survivors: None,
    })
}

impl<'s, 'a> Join<'s, 'a> {
    fn new(simulator: &'s mut Simulator<'a>, barrier: Barrier) -> Self {
        let store = simulator.store;
        let after_cursor = || store.tokens.starting_at(store.token_at(barrier.after_cursor));
        let new_tokens = barrier.first_old.past(barrier.after_cursor) as usize;
        let has_no_place =
            |&(index, id): &(usize, TokenId)| index < new_tokens || store.tokens[id].site == Site::NONE;
        let displaced = after_cursor().enumerate().take_while(has_no_place).count();
        simulator.steps += displaced as u64;
        let tokens = Vec::from_iter_in(after_cursor().take(displaced + MOST_DISPLACED + 1), simulator.bump);
        Join { simulator, tokens, displaced, best: None }
    }

    /// Tries to resume at the first few displaced tokens, and then at the first few that have places.
    fn try_all(&mut self, arrivals: &[Thread<'a>], mut fuel: u64) {
        let retried = if self.displaced > PROBED as usize { 0 } else { self.displaced.min(MOST_DISPLACED) };
        for dropped in (0..retried).chain(self.displaced..self.tokens.len()) {
            let last = dropped.max(self.displaced);
            if self.simulator.store.tokens[self.tokens[last]].site == Site::NONE
                || !self.could_win(drop_cost(dropped))
            {
                break;
            }
            let target = self.target(dropped, last);
            let mut completions = Vec::new_in(self.simulator.bump);
            for &arrival in arrivals {
                self.add_completions(arrival, target.old.frame, &mut fuel, &mut completions);
            }
            completions.sort_by_key(|completion| completion.cost);
            for &Completion { thread, cost } in &completions {
                self.try_thread(thread, target, Cost { in_place: 0, moved: cost });
            }
            for &completion in &completions {
                self.try_insertions(completion, target);
            }
        }
    }

    /// Takes a thread on which the text after the cursor fits as it is, if there is one. The old tree was
    /// then wrong there, as it is after a word was typed into the start of another and erased again.
    fn try_going_on(&mut self, arrivals: &[Thread<'a>]) {
        if let Some(&thread) = self.run(arrivals, self.tokens[0], PROBED as usize).first() {
            self.best = Some(Best { cost: 0, dropped: 0, thread });
        }
    }

    fn target(&mut self, dropped: usize, last: usize) -> Target<'a> {
        let (place, frame) = self.simulator.stack.old_place(self.tokens[last]);
        let link = |outer, &next| Some(&*self.simulator.bump.alloc(Call::new(next, outer)));
        let calls = place.continuations[1..].iter().rev().fold(None, link);
        let old = Thread { arrival: 0, pc: place.continuations[0], frame, calls, script: None };
        Target { dropped, last, old, own_calls: place.own_calls }
    }

    /// Adds the last states on the shortest way from `from` out of the call `around`.
    fn add_completions(
        &mut self,
        from: Thread<'a>,
        around: FrameNumber,
        fuel: &mut u64,
        completions: &mut Vec<Completion<'a>>,
    ) {
        let first = completions.len();
        let mut next = Some(from);
        let mut cost = 0;
        while let Some(thread) = next {
            completions.push(Completion { thread, cost });
            let stack = &self.simulator.stack;
            let is_out = cost > 0 && stack.level(thread.frame) > stack.level(around);
            next = if is_out || self.simulator.is_at_end(thread) {
                None
            } else {
                self.simulator.invent_next(thread, fuel)
            };
            cost += INVENT_COST;
        }
        completions.drain(first..completions.len().saturating_sub(STATES).max(first));
    }

    /// Tries each token that may follow `completion`, such as the `,` after a typed element.
    fn try_insertions(&mut self, completion: Completion<'a>, target: Target<'a>) {
        if !self.could_win(drop_cost(target.dropped)) {
            return;
        }
        let (kinds, neighbours) = (self.simulator.kinds, &self.simulator.program.neighbours);
        let next = self.simulator.store.tokens[self.tokens[target.dropped]].kind;
        let of_word = Cost { in_place: INVENT_WORD_COST, moved: completion.cost + INVENT_WORD_COST };
        let of_punctuation = Cost { in_place: 0, moved: completion.cost + INVENT_COST };
        let mut invented = Vec::new_in(self.simulator.bump);
        for kind in self.simulator.next_tokens(&[completion.thread]) {
            let cost = if kinds.is_punctuation(kind) { of_punctuation } else { of_word };
            if kind == Kind::END
                || !neighbours.allow(kind, next)
                || !self.could_win(drop_cost(target.dropped) + cost.in_place)
            {
                continue;
            }
            invented.clear();
            self.simulator.advance(&[completion.thread], kind, Recording::Invention, &mut invented);
            for &thread in &invented {
                self.try_thread(
                    thread,
                    target,
                    if self.simulator.has_invented_opener(thread) { of_word } else { cost },
                );
            }
        }
    }

    fn try_thread(&mut self, from: Thread<'a>, target: Target<'a>, cost: Cost) {
        let dropped = target.dropped;
        let in_place = drop_cost(dropped) + cost.in_place;
        let moved = drop_cost(dropped) + cost.moved + MOVE_COST;
        if !self.could_win(in_place) {
            return;
        }
        for thread in self.run(&[from], self.tokens[dropped], target.last + 1 - dropped) {
            if self.is_same(thread, target.old) {
                self.best = Some(Best { cost: in_place, dropped, thread });
                return;
            }
            let starts_same_nodes = self.leave_shared_calls(thread, target.old, target.own_calls).is_some();
            let cost = MOVE_COST + if starts_same_nodes { in_place } else { moved };
            if self.could_win(cost) && self.requires_the_same(thread, target.old) {
                self.best = Some(Best { cost, dropped, thread });
            }
        }
    }

    /// The threads that match `count` tokens from `first` on. Their scripts end with the first.
    fn run(&mut self, from: &[Thread<'a>], first: TokenId, count: usize) -> Vec<'a, Thread<'a>> {
        let (tokens, bump) = (&self.simulator.store.tokens, self.simulator.bump);
        let mut threads = Vec::from_iter_in(from.iter().copied(), bump);
        for token in tokens.starting_at(first).take(count) {
            let recording = if token == first { Recording::Match } else { Recording::Nothing };
            let mut matched = Vec::new_in(bump);
            self.simulator.advance(&threads, tokens[token].kind, recording, &mut matched);
            threads = matched;
        }
        threads
    }

    fn is_same(&mut self, new: Thread<'a>, old: Thread<'a>) -> bool {
        self.leave_shared_calls(new, old, usize::MAX)
            .is_some_and(|new| new.calls.is_none() && new.frame == old.frame)
    }

    /// If the two are at the same operations in their `count` innermost calls, gives `new` in the last of
    /// those.
    fn leave_shared_calls(
        &mut self,
        mut new: Thread<'a>,
        mut old: Thread<'a>,
        count: usize,
    ) -> Option<Thread<'a>> {
        for _ in 1..count {
            if new.pc != old.pc || old.calls.is_none() {
                break;
            }
            self.simulator.steps += 1;
            self.simulator.leave(&mut new);
            self.simulator.leave(&mut old);
        }
        (count == 0 || new.pc == old.pc).then_some(new)
    }

    /// Whether the two require elements of the same kinds, one by one, until they are in the same state.
    fn requires_the_same(&mut self, mut new: Thread<'a>, mut old: Thread<'a>) -> bool {
        let mut fuel = FUEL;
        while !self.is_same(new, old) {
            match (self.next_required(&mut new, &mut fuel), self.next_required(&mut old, &mut fuel)) {
                (Some(ours), Some(theirs)) if ours == theirs => {}
                _ => return false,
            }
        }
        true
    }

    /// Moves `thread` past the next element that it requires, and gives the kind of that.
    fn next_required(&mut self, thread: &mut Thread<'a>, fuel: &mut u64) -> Option<Kind> {
        *thread = self.simulator.invent_next(Thread { script: None, ..*thread }, fuel)?;
        match values(thread.script).next() {
            Some(&Step::Invent(pc)) => Some(self.simulator.program.missing_kind(pc)),
            _ => Some(Kind::END),
        }
    }

    fn could_win(&self, cost: i32) -> bool {
        self.best.is_none_or(|best| cost < best.cost)
    }
}

fn drop_cost(dropped: usize) -> i32 {
    (MATCH_GAIN + DROP_COST).saturating_mul(dropped as i32).min(i32::MAX / 2)
}
