//! The tokens that a repair reads, and how far a trial gets through them.

use bumpalo::collections::Vec;

use super::trial::{Script, Thread, Trials};
use crate::language::Pc;
use crate::store::{Kind, TokenId};

/// Positions count from the first token. Whatever is read here counts as looked at.
pub(super) struct Ahead<'t, 'p, 'a, 'b> {
    pub trials: &'t mut Trials<'p, 'a, 'b>,
    /// How many tokens come before the fence, which reads as the end of the text.
    pub room: usize,
    kinds: Vec<'b, Kind>,
    unread: TokenId,
    threads: [Vec<'b, Thread<'b>>; 2],
}

/// Where a trial starts in the text, and where it may stop.
#[derive(Clone, Copy)]
pub(super) struct Reach {
    pub start: usize,
    pub horizon: usize,
    /// No trial can get further than this.
    pub bound: usize,
}

impl<'t, 'p, 'a, 'b> Ahead<'t, 'p, 'a, 'b> {
    pub fn new(trials: &'t mut Trials<'p, 'a, 'b>, first: TokenId, room: usize) -> Self {
        let (kinds, threads) =
            (Vec::with_capacity_in(128, trials.bump), [0; 2].map(|_| Vec::new_in(trials.bump)));
        Ahead { trials, room, kinds, unread: first, threads }
    }

    /// The last position that was read.
    pub fn looked(&self) -> usize {
        self.kinds.len() - 1
    }

    /// `at` must not be past the end of the text.
    pub fn kind_at(&mut self, at: usize) -> Kind {
        while self.kinds.len() <= at {
            let token = &self.trials.parser.store.tokens[self.unread];
            self.kinds.push(if self.kinds.len() == self.room { Kind::END } else { token.kind });
            self.unread = token.next;
        }
        self.kinds[at]
    }

    /// No trial gets past two tokens that can never be neighbours.
    pub fn reach(&mut self, start: usize, horizon: usize) -> Reach {
        let neighbours = &self.trials.parser.program.neighbours;
        if horizon >= self.room {
            self.kind_at(self.room);
        }
        let (horizon, mut bound) = (horizon.min(self.room), start + 1);
        while bound < horizon {
            match self.kind_at(bound - 1) {
                Kind::END => bound = horizon,
                kind if neighbours.allow(kind, self.kind_at(bound)) => bound += 1,
                _ => break,
            }
        }
        Reach { start, horizon, bound }
    }

    /// How far `from` gets if the first token fits, and a thread whose script ends with that token.
    pub fn run(&mut self, from: &[Thread<'b>], reach: Reach) -> Option<(usize, Thread<'b>)> {
        self.threads[0].clear();
        self.threads[0].extend_from_slice(from);
        let (mut at, mut furthest) = (reach.start, None);
        while at < reach.bound {
            let script = if at == reach.start { Script::Record } else { Script::Keep };
            let Some(first) = self.advance(at, script) else { break };
            at = if self.kind_at(at) == Kind::END { reach.horizon } else { at + 1 };
            furthest = Some((at, first));
        }
        furthest
    }

    /// The threads of the last run, if only the horizon stopped them.
    pub fn survivors(&self) -> Option<&'b [Thread<'b>]> {
        let threads = &self.threads[0];
        threads
            .first()
            .filter(|first| first.pc != Pc::NONE)
            .map(|_| &*self.trials.bump.alloc_slice_copy(threads))
    }

    /// Where `threads`, which are at `from`, fail within `fuel` operations, unless any thread would.
    pub fn follow_up(&mut self, threads: &[Thread<'b>], from: usize, fuel: u64) -> Option<usize> {
        self.threads[0].clear();
        self.threads[0].extend_from_slice(threads);
        let (limit, mut at) = (self.trials.parser.work.repair_steps + fuel, from);
        while self.kind_at(at - 1) != Kind::END && self.trials.parser.work.repair_steps < limit {
            if self.advance(at, Script::Keep).is_none() {
                let neighbours = &self.trials.parser.program.neighbours;
                return (at < self.room && neighbours.allow(self.kinds[at - 1], self.kinds[at]))
                    .then_some(at);
            }
            at += 1;
        }
        None
    }

    /// Gives the first of the threads that match the token.
    fn advance(&mut self, at: usize, script: Script) -> Option<Thread<'b>> {
        let kind = self.kind_at(at);
        let [threads, matched] = &mut self.threads;
        matched.clear();
        self.trials.advance(threads, kind, script, matched);
        self.threads.swap(0, 1);
        self.threads[0].first().copied()
    }
}
