//! At a fence, finds the repair after which the old tree goes on as it did.
//!
//! Best is to finish what was typed, so that the next token has its old place: the typed text is
//! wedged into a list. Failing that, any place will do from which the same elements are owed as
//! from the old one. Tokens that fit nowhere are displaced, and the next join probes them again.

use bumpalo::collections::Vec;
use either::Either::{Left, Right};

use super::choice::Chosen;
use super::cursor::Fence;
use super::options::{DROP_COST, INVENT_COST, INVENT_WORD_COST, MATCH_GAIN};
use super::trail::FrameId;
use super::trial::{FUEL, Link, Script, Step, Thread, Trials};
use crate::language::{Action, Storage};
use crate::store::{Kind, Site, TokenId};

/// How many displaced tokens are probed.
pub(super) const PROBED: u32 = 48;
/// How many more tokens one join may displace.
const DISPLACED: usize = 3;
/// How many of the last states on the way to finishing what was typed are tried.
const STATES: usize = 16;
const MOVE_COST: i32 = 1;

pub(super) struct Join<'t, 'p, 'a, 'b> {
    trials: &'t mut Trials<'p, 'a, 'b>,
    /// The tokens after the cursor, up to the last one that may be resumed at.
    ahead: Vec<'b, TokenId>,
    /// How many of those have no place in the old tree.
    displaced: usize,
    best: Option<(i32, usize, Thread<'b>)>,
}

/// The token at which a trial starts, the one after which it ends, and the old state there.
#[derive(Clone, Copy)]
struct Probe<'b> {
    dropped: usize,
    last: usize,
    old: Thread<'b>,
    /// How many of the calls in `old` were made for nodes that start with that token.
    own_calls: usize,
}

impl<'t, 'p, 'a, 'b> Join<'t, 'p, 'a, 'b> {
    pub fn new(trials: &'t mut Trials<'p, 'a, 'b>, fence: Fence) -> Self {
        let store = trials.parser.store;
        let tokens = || store.tokens.starting_at(store.token_at(fence.after_cursor));
        let has_no_place =
            |&(id, at): &(TokenId, u32)| at < fence.first_old || store.tokens[id].site == Site::NONE;
        let displaced = tokens().zip(fence.after_cursor..).take_while(has_no_place).count();
        trials.parser.work.repair_steps += displaced as u64;
        let ahead = Vec::from_iter_in(tokens().take(displaced + DISPLACED + 1), trials.bump);
        Join { trials, ahead, displaced, best: None }
    }

    /// `typed` tokens lie between the `arrivals` and the cursor, and are dropped.
    pub fn choose(mut self, arrivals: &[Thread<'b>], typed: usize, mut fuel: u64) -> Option<Chosen<'b>> {
        let (store, displaced) = (self.trials.parser.store, self.displaced);
        let probed = if displaced > PROBED as usize { 0 } else { displaced.min(DISPLACED) };
        for dropped in (0..probed).chain(displaced..self.ahead.len()) {
            let last = dropped.max(displaced);
            if store.tokens[self.ahead[last]].site == Site::NONE || !self.could_win(drop_cost(dropped)) {
                break;
            }
            let (old, own_calls) = self.old_state(self.ahead[last], arrivals[0]);
            let probe = Probe { dropped, last, old, own_calls };
            let mut states = Vec::new_in(self.trials.bump);
            arrivals
                .iter()
                .for_each(|&arrival| self.finish(arrival, probe.old.frame, &mut fuel, &mut states));
            states.sort_by_key(|&(count, _)| count);
            for &(count, state) in &states {
                self.consider(state, probe, 0, count * INVENT_COST);
            }
            for &(count, state) in &states {
                self.consider_insertions(state, probe, count * INVENT_COST);
            }
        }
        let mut looked = typed + self.ahead.len() - 1;
        if self.best.is_some_and(|(_, dropped, _)| dropped > 0) {
            looked = looked.max(typed + PROBED as usize);
            self.best = self.going_on(arrivals).map(|thread| (0, 0, thread)).or(self.best);
        }
        self.best.map(|(_, dropped, thread)| Chosen {
            earlier: None,
            dropped: typed + dropped,
            thread,
            looked,
            onward: None,
        })
    }

    /// A thread on which the text after the cursor fits as it is, as far as it is probed. Then the old
    /// tree was wrong there, as it is after a word was typed into the start of another and erased.
    fn going_on(&mut self, arrivals: &[Thread<'b>]) -> Option<Thread<'b>> {
        let tokens = &self.trials.parser.store.tokens;
        self.run(arrivals, tokens.starting_at(self.ahead[0]).take(PROBED as usize).map(|id| tokens[id].kind))
            .first()
            .copied()
    }

    /// The threads that match `kinds`. Their scripts end with the first.
    fn run(&mut self, from: &[Thread<'b>], kinds: impl Iterator<Item = Kind>) -> Vec<'b, Thread<'b>> {
        let mut threads = Vec::from_iter_in(from.iter().copied(), self.trials.bump);
        for (index, kind) in kinds.enumerate() {
            let mut matched = Vec::new_in(self.trials.bump);
            self.trials.advance(
                &threads,
                kind,
                if index == 0 { Script::Record } else { Script::Keep },
                &mut matched,
            );
            threads = matched;
        }
        threads
    }

    /// The state of the old parse after `token`, on top of the innermost recovered call around it.
    fn old_state(&mut self, token: TokenId, any: Thread<'b>) -> (Thread<'b>, usize) {
        let parser = &mut *self.trials.parser;
        let (store, program, at) = (parser.store, parser.program, parser.store.ordinal(token));
        let mut frame = parser.run.spine.levels[0].frame;
        while parser.frame(frame).storage == Storage::Elided
            || store.ordinal_after(store.nodes[parser.level_of(frame).node].last) <= at
        {
            parser.work.position_steps += store.index_height();
            frame = parser.caller(frame);
        }
        let (mut places, mut element, mut own_calls) = (Vec::new_in(self.trials.bump), Right(token), 0);
        while element != Left(parser.level_of(frame).node) {
            if element
                .left()
                .is_some_and(|node| store.nodes[node].first == token && store.nodes[node].height == 0)
            {
                own_calls = places.len();
            }
            let outwards = |&site: &Site| Some(program[site].elided_call).filter(|&call| call != Site::NONE);
            let sites = std::iter::successors(Some(store.site(element)), outwards);
            places.extend(sites.map(|site| program[program[site].pc].next));
            let outermost = parser.outermost_wrapper(element);
            parser.work.tree_steps += 1;
            element = Left(store.list_root(store.parent(outermost).expect("the call is around the token")));
        }
        let link = |before, &value| Some(&*self.trials.bump.alloc(Link { value, before }));
        let calls = places[1..].iter().rev().fold(None, link);
        (Thread { pc: places[0], frame, calls, script: None, ..any }, own_calls)
    }

    /// Adds the last states on the shortest way out of `around`, each with how much was invented.
    fn finish(
        &mut self,
        from: Thread<'b>,
        around: FrameId,
        fuel: &mut u64,
        states: &mut Vec<(i32, Thread<'b>)>,
    ) {
        let (first, mut next) = (states.len(), Some(from));
        for count in 0.. {
            let Some(thread) = next else { break };
            states.push((count, thread));
            let parser = &self.trials.parser;
            let is_out = count > 0 && parser.frame(thread.frame).level > parser.frame(around).level;
            let is_at_end = parser.program[thread.pc].action == Action::Accept;
            next = if is_out || is_at_end { None } else { self.trials.complete_one(thread, fuel) };
        }
        states.drain(first..states.len().saturating_sub(STATES).max(first));
    }

    fn consider_insertions(&mut self, state: Thread<'b>, probe: Probe<'b>, cost: i32) {
        if !self.could_win(drop_cost(probe.dropped)) {
            return;
        }
        let (kinds, neighbours) = (self.trials.parser.kinds, &self.trials.parser.program.neighbours);
        let (next, mut invented) = (self.kind_at(probe.dropped), Vec::new_in(self.trials.bump));
        for kind in self.trials.expected(&[state]).tokens {
            let is_sign = kinds.is_punctuation(kind);
            let (least, own) = if is_sign { (0, INVENT_COST) } else { (INVENT_WORD_COST, INVENT_WORD_COST) };
            if kind != Kind::END
                && neighbours.allow(kind, next)
                && self.could_win(drop_cost(probe.dropped) + least)
            {
                invented.clear();
                self.trials.advance(&[state], kind, Script::Invent, &mut invented);
                for &thread in &invented {
                    match self.trials.has_invented_opener(thread) {
                        true => self.consider(thread, probe, INVENT_WORD_COST, cost + INVENT_WORD_COST),
                        false => self.consider(thread, probe, least, cost + own),
                    }
                }
            }
        }
    }

    /// The costs are for a thread on which the token starts the nodes that it did, and for any other.
    fn consider(&mut self, from: Thread<'b>, probe: Probe<'b>, in_place: i32, moved: i32) {
        let [in_place, moved] = [in_place, moved + MOVE_COST].map(|cost| drop_cost(probe.dropped) + cost);
        if !self.could_win(in_place) {
            return;
        }
        let tokens = &self.trials.parser.store.tokens;
        let probed = tokens.starting_at(self.ahead[probe.dropped]).take(probe.last + 1 - probe.dropped);
        for thread in self.run(&[from], probed.map(|id| tokens[id].kind)) {
            if self.is_same(thread, probe.old) {
                return self.best = Some((in_place, probe.dropped, thread));
            }
            let is_wedged = self.share_calls(thread, probe.old, probe.own_calls).is_some();
            let cost = MOVE_COST + if is_wedged { in_place } else { moved };
            if self.could_win(cost) && self.owes_the_same(thread, probe.old) {
                self.best = Some((cost, probe.dropped, thread));
            }
        }
    }

    fn is_same(&mut self, new: Thread<'b>, old: Thread<'b>) -> bool {
        self.share_calls(new, old, usize::MAX)
            .is_some_and(|new| new.calls.is_none() && new.frame == old.frame)
    }

    /// If the two are at the same places in their `count` innermost calls, `new` in the last of those.
    fn share_calls(&mut self, mut new: Thread<'b>, mut old: Thread<'b>, count: usize) -> Option<Thread<'b>> {
        for _ in 1..count {
            if new.pc != old.pc || old.calls.is_none() {
                break;
            }
            self.trials.parser.work.repair_steps += 1;
            self.trials.leave(&mut new);
            self.trials.leave(&mut old);
        }
        (count == 0 || new.pc == old.pc).then_some(new)
    }

    fn owes_the_same(&mut self, mut new: Thread<'b>, mut old: Thread<'b>) -> bool {
        let (program, mut fuel) = (self.trials.parser.program, FUEL);
        let mut next_owed = |trials: &mut Trials<'_, '_, 'b>, thread: Thread<'b>| {
            let thread = trials.complete_one(Thread { script: None, ..thread }, &mut fuel)?;
            match thread.script.map(|last| last.value) {
                Some(Step::Invent(pc)) => Some((thread, program.missing_kind(pc))),
                _ => Some((thread, Kind::END)),
            }
        };
        while !self.is_same(new, old) {
            match (next_owed(self.trials, new), next_owed(self.trials, old)) {
                (Some(ours), Some(theirs)) if ours.1 == theirs.1 => (new, old) = (ours.0, theirs.0),
                _ => return false,
            }
        }
        true
    }

    fn could_win(&self, cost: i32) -> bool {
        self.best.is_none_or(|(best, ..)| cost < best)
    }

    fn kind_at(&self, at: usize) -> Kind {
        self.trials.parser.store.tokens[self.ahead[at]].kind
    }
}

fn drop_cost(dropped: usize) -> i32 {
    (MATCH_GAIN + DROP_COST).saturating_mul(dropped as i32).min(i32::MAX / 2)
}
