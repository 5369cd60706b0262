//! Chooses a repair: which tokens to drop and which elements to invent, by how far parsing gets.

use bumpalo::collections::Vec;

use super::trial::{FUEL, Script, Step, Thread, Trials};
use crate::language::Action;
use crate::store::{Kind, TokenId};

/// How many tokens a trial tries to match.
const HORIZON: usize = 10;
/// How many more tokens may be dropped than it takes to reach one that fits.
const EXTRA_DROPS: usize = 2;
/// How many required elements may be invented, unless the text has ended.
const COMPLETIONS: i32 = 12;

const MATCH_GAIN: i32 = 2;
const HORIZON_GAIN: i32 = 6;
/// On top of the gain that a dropped token forgoes.
const DROP_COST: i32 = 1;
/// For an element that the grammar requires here, or for a sign such as `,`.
const INVENT_COST: i32 = 2;
/// For a word that the grammar only allows here: `go 1 2` has a stray `2`, not a missing `go`.
const INVENT_WORD_COST: i32 = 4;

pub(super) struct Chosen<'b> {
    pub dropped: usize,
    /// Its script ends by matching the token after the dropped ones.
    pub thread: Thread<'b>,
    pub looked: usize,
}

/// The state after some invented elements.
#[derive(Clone, Copy)]
struct Insertion<'b> {
    thread: Thread<'b>,
    cost: i32,
}

pub(super) struct Search<'t, 'p, 'a, 'b> {
    trials: &'t mut Trials<'p, 'a, 'b>,
    /// The tokens from the error on, as far as they were looked at.
    ahead: Vec<'b, Kind>,
    unread: TokenId,
    best: Option<(i32, usize, Thread<'b>)>,
    threads: [Vec<'b, Thread<'b>>; 2],
}

impl<'t, 'p, 'a, 'b> Search<'t, 'p, 'a, 'b> {
    pub fn new(trials: &'t mut Trials<'p, 'a, 'b>, token: TokenId) -> Self {
        let bump = trials.bump;
        Search {
            trials,
            ahead: Vec::new_in(bump),
            unread: token,
            best: None,
            threads: [Vec::new_in(bump), Vec::new_in(bump)],
        }
    }

    /// Gives `None` only if finishing the text would take more than `fuel` operations.
    pub fn choose(mut self, arrivals: &[Thread<'b>], expected: &[Kind], fuel: u64) -> Option<Chosen<'b>> {
        let completions = self.completions(arrivals);
        let mut hopeless = Vec::new_in(self.trials.bump);
        let (mut dropped, mut first_fit) = (0, None);
        while first_fit.is_none_or(|first| dropped <= first + EXTRA_DROPS)
            && self.kind_at(dropped) != Kind::END
        {
            let kind = self.kind_at(dropped);
            if !hopeless.contains(&kind) {
                let horizon = first_fit.unwrap_or(dropped) + HORIZON;
                // With nothing dropped and nothing invented, the parser has already failed.
                let useful = completions.iter().filter(|insertion| dropped > 0 || insertion.cost > 0);
                useful.for_each(|&insertion| self.consider(insertion, dropped, horizon));
                if dropped <= 1 {
                    self.consider_tokens(arrivals, expected, dropped, horizon);
                }
                match self.best {
                    None if dropped > 0 => hopeless.push(kind),
                    None => {}
                    Some(_) => first_fit = first_fit.or(Some(dropped)),
                }
            }
            self.trials.parser.work.repair_steps += 1;
            dropped += 1;
        }
        let (dropped, thread) = match self.best {
            Some((_, dropped, thread)) => (dropped, thread),
            None => (dropped, self.finish(&completions, fuel)?),
        };
        Some(Chosen { dropped, thread, looked: self.ahead.len() - 1 })
    }

    /// The states along the shortest way to finish from each arrival, cheapest first.
    fn completions(&mut self, arrivals: &[Thread<'b>]) -> Vec<'b, Insertion<'b>> {
        let mut insertions = Vec::new_in(self.trials.bump);
        for &arrival in arrivals {
            let (mut next, mut fuel) = (Some(arrival), FUEL);
            for count in 0..=COMPLETIONS {
                let Some(thread) = next else { break };
                insertions.push(Insertion { thread, cost: count * INVENT_COST });
                next =
                    (!self.is_at_end(thread)).then(|| self.trials.complete_one(thread, &mut fuel)).flatten();
            }
        }
        insertions.sort_by_key(|insertion: &Insertion| insertion.cost);
        insertions
    }

    fn consider_tokens(
        &mut self,
        arrivals: &[Thread<'b>],
        expected: &[Kind],
        dropped: usize,
        horizon: usize,
    ) {
        let mut invented = Vec::new_in(self.trials.bump);
        for &kind in expected.iter().filter(|&&kind| kind != Kind::END) {
            let cost =
                if self.trials.parser.kinds.is_punctuation(kind) { INVENT_COST } else { INVENT_WORD_COST };
            if self.could_win(cost, dropped, horizon) {
                invented.clear();
                self.trials.advance(arrivals, kind, Script::Invent, &mut invented);
                invented
                    .iter()
                    .for_each(|&thread| self.consider(Insertion { thread, cost }, dropped, horizon));
            }
        }
    }

    fn consider(&mut self, insertion: Insertion<'b>, dropped: usize, horizon: usize) {
        if !self.could_win(insertion.cost, dropped, horizon) {
            return;
        }
        self.threads[0].clear();
        self.threads[0].push(insertion.thread);
        let (mut at, mut furthest) = (dropped, None);
        while at < horizon {
            let kind = self.kind_at(at);
            let [threads, matched] = &mut self.threads;
            matched.clear();
            self.trials.advance(
                threads,
                kind,
                if at == dropped { Script::Record } else { Script::Keep },
                matched,
            );
            let Some(&first) = matched.first() else { break };
            (at, furthest) = (if kind == Kind::END { horizon } else { at + 1 }, Some(first));
            self.threads.swap(0, 1);
        }
        let score = score(insertion.cost, dropped, at, horizon);
        if let Some(thread) = furthest.filter(|_| self.best.is_none_or(|(best, ..)| score > best)) {
            self.best = Some((score, dropped, thread));
        }
    }

    fn could_win(&self, cost: i32, dropped: usize, horizon: usize) -> bool {
        self.best.is_none_or(|(best, ..)| score(cost, dropped, horizon, horizon) > best)
    }

    /// Invents all that is missing at the end of the text, on the path that lacks least.
    fn finish(&mut self, completions: &[Insertion<'b>], mut fuel: u64) -> Option<Thread<'b>> {
        let mut thread = completions
            .iter()
            .find(|insertion| self.is_at_end(insertion.thread))
            .unwrap_or(&completions[0])
            .thread;
        while !self.is_at_end(thread) {
            thread = self.trials.complete_one(thread, &mut fuel)?;
        }
        let accept = Step::Run(thread.pc);
        self.trials.record(&mut thread, accept, Script::Record);
        Some(thread)
    }

    fn is_at_end(&self, thread: Thread) -> bool {
        self.trials.parser.program[thread.pc].action == Action::Accept
    }

    /// `at` must not be past the end of the text.
    fn kind_at(&mut self, at: usize) -> Kind {
        while self.ahead.len() <= at {
            let token = &self.trials.parser.store.tokens[self.unread];
            self.ahead.push(token.kind);
            self.unread = token.next;
        }
        self.ahead[at]
    }
}

fn score(cost: i32, dropped: usize, reached: usize, horizon: usize) -> i32 {
    let bonus = if reached == horizon { HORIZON_GAIN } else { 0 };
    MATCH_GAIN * (reached - dropped) as i32 + bonus - cost - DROP_COST * dropped as i32
}
