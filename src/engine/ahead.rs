//! The tokens that a repair reads, and how far a trial gets through them.

use std::ops::Range;

use bumpalo::collections::Vec;

use super::trial::{Link, Outcome, Script, Thread, Trials};
use crate::language::Pc;
use crate::store::{Kind, TokenId};

/// The threads of a trial are remembered at each multiple of this position, the last few at each.
const SPACING: usize = 4;
const REMEMBERED: usize = 32;

/// Positions count from the first token. Whatever is read here counts as looked at.
pub(super) struct Ahead<'t, 'p, 'a, 'b> {
    pub trials: &'t mut Trials<'p, 'a, 'b>,
    /// How many tokens come before the fence, which reads as the end of the text.
    pub room: usize,
    kinds: Vec<'b, Kind>,
    unread: TokenId,
    /// Tokens that can each stand next to the one before.
    unbroken: Range<usize>,
    threads: [Vec<'b, Thread<'b>>; 2],
    /// Most repairs lead to the same state a statement later. For every few positions, these are the threads
    /// that were there, each with the number of its trial.
    visitors: Vec<'b, Option<&'b Link<'b, (Thread<'b>, usize)>>>,
    /// For each trial, a position that it cannot pass.
    ends: Vec<'b, usize>,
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
        let (visitors, ends) = (Vec::new_in(trials.bump), Vec::new_in(trials.bump));
        Ahead { trials, room, kinds, unread: first, unbroken: 0..0, threads, visitors, ends }
    }

    /// The last position that was read.
    pub fn looked(&self) -> usize {
        self.kinds.len() - 1
    }

    /// `at` must not be past the end of the text.
    #[inline(always)]
    pub fn kind_at(&mut self, at: usize) -> Kind {
        self.kinds.get(at).copied().unwrap_or_else(|| self.read_to(at))
    }

    fn read_to(&mut self, at: usize) -> Kind {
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
        let horizon = horizon.min(self.room);
        let known = if self.unbroken.contains(&start) { self.unbroken.end.min(horizon) } else { 0 };
        let mut bound = known.max(start + 1);
        while bound < horizon {
            match self.kind_at(bound - 1) {
                Kind::END => return Reach { start, horizon, bound: horizon },
                kind if neighbours.allow(kind, self.kind_at(bound)) => bound += 1,
                _ => break,
            }
        }
        self.unbroken =
            if known > 0 { self.unbroken.start..self.unbroken.end.max(bound) } else { start..bound };
        Reach { start, horizon, bound }
    }

    /// How far `from` gets if the first token fits, and a thread whose script ends with that token. The
    /// trial is given up once it is known to end at a position that is not `enough`.
    pub fn run(
        &mut self,
        from: &[Thread<'b>],
        reach: Reach,
        enough: impl Fn(usize) -> bool,
    ) -> Option<(usize, Thread<'b>)> {
        self.threads[0].clear();
        self.threads[0].extend_from_slice(from);
        let (mut at, mut furthest, mut end) = (reach.start, None, usize::MAX);
        self.ends.push(end);
        while at < reach.bound {
            let script = if at == reach.start { Script::Record } else { Script::Keep };
            let Some(first) = self.advance(at, script) else {
                end = at;
                break;
            };
            at = if self.kind_at(at) == Kind::END { reach.horizon } else { at + 1 };
            furthest = Some((at, first));
            if at % SPACING == 0
                && at + SPACING < reach.bound
                && let Some(known) = self.visit(at).filter(|&known| !enough(known.min(reach.bound)))
            {
                end = known;
                break;
            }
        }
        self.ends.last_mut().into_iter().for_each(|last| *last = end);
        furthest
    }

    /// A position that the threads at `at` cannot pass, if other trials had them all.
    fn visit(&mut self, at: usize) -> Option<usize> {
        self.visitors.resize(self.visitors.len().max(at / SPACING + 1), None);
        let (visitors, trial, mut furthest) = (&mut self.visitors[at / SPACING], self.ends.len() - 1, 0);
        for &thread in &self.threads[0] {
            let earlier = std::iter::successors(*visitors, |link| link.before).take(REMEMBERED);
            let same = earlier.map(|link| &link.value).find(|(other, _)| other.has_same_future(&thread));
            furthest = furthest.max(same.map_or(usize::MAX, |&(_, trial)| self.ends[trial]));
            if same.is_none() {
                *visitors = Some(self.trials.bump.alloc(Link { value: (thread, trial), before: *visitors }));
            }
        }
        (furthest < usize::MAX).then_some(furthest)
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
    #[inline(always)]
    fn advance(&mut self, at: usize, script: Script) -> Option<Thread<'b>> {
        let kind = self.kind_at(at);
        let [threads, matched] = &mut self.threads;
        if let ([only], Script::Keep) = (&mut threads[..], script) {
            let mut thread = *only;
            let outcome = self.trials.advance_alone(&mut thread, kind);
            *only = thread;
            match outcome {
                Outcome::Matched => return Some(thread),
                Outcome::Failed => threads.clear(),
                Outcome::Forked(_) => {}
            }
        }
        matched.clear();
        self.trials.advance(threads, kind, script, matched);
        std::mem::swap(threads, matched);
        threads.first().copied()
    }
}
