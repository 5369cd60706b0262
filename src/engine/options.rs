//! Chooses a repair: which tokens to drop and which elements to invent, by how far parsing gets.

use std::ops::{Range, RangeInclusive};

use bumpalo::collections::Vec;

use super::trial::{FUEL, Script, Step, Thread, Trials};
use crate::language::Action;
use crate::store::{Kind, TokenId};

/// How many tokens a trial tries to match.
const HORIZON: usize = 48;
/// How many more tokens may be dropped than it takes to reach one that fits.
const EXTRA_DROPS: usize = 2;
/// How many required elements may be invented, unless the text has ended.
const COMPLETIONS: usize = 12;
const COMPLETIONS_BEFORE_SIGN: usize = 4;

/// No repair resumes at these.
const NO_TOKENS: [Kind; 2] = [Kind::INVALID, Kind::UNCLOSED];

pub(super) const MATCH_GAIN: i32 = 2;
const HORIZON_GAIN: i32 = 6;
/// A repair that scores less has matched only a few tokens.
const WEAK_SCORE: i32 = 3 * MATCH_GAIN;
/// On top of the gain that a dropped token forgoes.
pub(super) const DROP_COST: i32 = 1;
/// For an element that the grammar requires here, or for a sign such as `,`.
pub(super) const INVENT_COST: i32 = 2;
/// For a word or an opener that is only allowed here: `go 1 2` has a stray `2`, not a missing `go`.
pub(super) const INVENT_WORD_COST: i32 = 4;

/// For a change before the token at which the parse failed.
const EARLIER_COST: i32 = 4;
/// For all that is unfinished together, where a later error ends the trial. A repair that leaves
/// it open has yet to pay for it: `h(a[` must not take in a row of faulty statements.
const FINISH_COST: i32 = 1;
/// How many tokens must fit before that error, to show that it is another one.
const CONVINCING: usize = 4;

pub(super) struct Chosen<'b> {
    pub dropped: usize,
    /// Its script ends by matching the token after the dropped ones.
    pub thread: Thread<'b>,
    pub looked: usize,
    /// The score that a repair at an earlier token has to beat, if one could.
    pub to_beat: Option<i32>,
}

/// The shortest way to finish from one arrival. It is followed only as far as it is needed,
/// because a repair that has looked at a node's surroundings makes the node depend on them.
struct Completion<'b> {
    /// The states after none, one, two… invented elements.
    states: Vec<'b, Thread<'b>>,
    fuel: u64,
}

/// Where a trial starts in the text, and where it may stop.
#[derive(Clone, Copy)]
struct Reach {
    dropped: usize,
    horizon: usize,
    /// No trial can get further than this.
    bound: usize,
}

/// What a repair pays for its inventions.
#[derive(Clone, Copy)]
struct Cost {
    plain: i32,
    before_other_error: i32,
}

pub(super) struct Search<'t, 'p, 'a, 'b> {
    trials: &'t mut Trials<'p, 'a, 'b>,
    arrivals: &'t [Thread<'b>],
    expected: &'t [Kind],
    completions: Vec<'b, Completion<'b>>,
    /// The tokens from the error on, as far as they were looked at.
    ahead: Vec<'b, Kind>,
    unread: TokenId,
    /// How many tokens come before the fence, which reads as the end of the text.
    room: usize,
    best: Option<(i32, usize, Thread<'b>)>,
    /// How far the best got.
    reached: usize,
    threads: [Vec<'b, Thread<'b>>; 2],
}

impl<'t, 'p, 'a, 'b> Search<'t, 'p, 'a, 'b> {
    pub fn new(
        trials: &'t mut Trials<'p, 'a, 'b>,
        arrivals: &'t [Thread<'b>],
        expected: &'t [Kind],
        token: TokenId,
        room: usize,
    ) -> Self {
        let bump = trials.bump;
        let completions = arrivals
            .iter()
            .map(|&arrival| Completion { states: bumpalo::vec![in bump; arrival], fuel: FUEL });
        Search {
            trials,
            arrivals,
            expected,
            completions: Vec::from_iter_in(completions, bump),
            ahead: Vec::with_capacity_in(2 * HORIZON, bump),
            unread: token,
            room,
            best: None,
            reached: 0,
            threads: [Vec::new_in(bump), Vec::new_in(bump)],
        }
    }

    /// Gives `None` if all up to the fence is best dropped, or if finishing the text would take more
    /// than `fuel` operations.
    pub fn choose(mut self, fuel: u64) -> Option<Chosen<'b>> {
        // The small repairs come first. If one is good enough, the others are never looked at.
        let in_place = self.reach(0, HORIZON);
        for dropped in [0, 1] {
            if self.can_resume_after(dropped) {
                let reach = self.reach(dropped, HORIZON);
                // Of equal repairs the first wins: a `;` after a call, not the `:=` of another path.
                self.consider_completions_on(0..1, reach, 0..=1);
                self.consider_insertions(reach);
                self.consider_completions_on(1..self.arrivals.len(), reach, 0..=1);
            }
        }
        if self.can_resume_after(0) {
            self.consider_completions(in_place, 2..=COMPLETIONS);
            self.consider_separators(in_place);
        }
        let dropped = self.consider_drops();
        let to_beat =
            self.best.map_or(Some(0), |(score, dropped, _)| self.score_to_beat(score, dropped, in_place));
        let to_beat = to_beat.filter(|_| self.kind_at(0) != Kind::END);
        let (dropped, thread) = match self.best {
            Some((score, ..))
                if dropped == self.room && score < HORIZON_GAIN - DROP_COST * dropped as i32 =>
            {
                return None;
            }
            Some((_, dropped, thread)) => (dropped, thread),
            None if dropped == self.room => return None,
            None => (dropped, self.finish(fuel)?),
        };
        Some(Chosen { dropped, thread, looked: self.ahead.len() - 1, to_beat })
    }

    /// What is unfinished stays as it is, unless an earlier repair gets further.
    fn score_to_beat(&self, score: i32, dropped: usize, reach: Reach) -> Option<i32> {
        let score =
            if dropped == 0 { score.max(reach.score(EARLIER_COST.into(), self.reached)) } else { score };
        let score = score.max(MATCH_GAIN * CONVINCING as i32 - EARLIER_COST - 1);
        (reach.score(EARLIER_COST.into(), reach.bound) > score).then_some(score)
    }

    /// Inserts, drops or replaces one token, which is `back` tokens before the error.
    pub fn choose_earlier(mut self, back: usize, to_beat: i32) -> (Option<Chosen<'b>>, usize) {
        let (start, passed) = (self.arrivals[0], MATCH_GAIN * back as i32);
        self.best = Some((to_beat + passed, 0, start));
        let lost = MATCH_GAIN + DROP_COST;
        for (dropped, cost) in [(0, EARLIER_COST), (1, EARLIER_COST + 1 - lost)] {
            let reach = self.reach(dropped, back + HORIZON);
            if dropped > 0 && self.could_win((EARLIER_COST - lost).into(), reach) {
                self.consider(start, (EARLIER_COST - lost).into(), reach);
            }
            self.consider_tokens(self.arrivals, self.expected.iter().map(|&kind| (kind, cost)), reach);
        }
        let looked = self.ahead.len() - 1;
        let best = self.best.filter(|&(score, ..)| score > to_beat + passed);
        (
            best.map(|(score, dropped, thread)| Chosen {
                dropped,
                thread,
                looked,
                to_beat: Some(score - passed),
            }),
            looked,
        )
    }

    /// At the end of the text there is nothing to choose: what is missing gets invented.
    fn can_resume_after(&mut self, dropped: usize) -> bool {
        self.kind_at(0) != Kind::END && dropped < self.room && !NO_TOKENS.contains(&self.kind_at(dropped))
    }

    /// Drops tokens until one fits, and a few more. Returns how many it came to.
    fn consider_drops(&mut self) -> usize {
        let mut hopeless = Vec::from_iter_in(NO_TOKENS, self.trials.bump);
        let (mut dropped, mut first_fit) = (0, self.best.map(|_| 0));
        while self.kind_at(dropped) != Kind::END
            && first_fit.is_none_or(|first| dropped < first + EXTRA_DROPS)
        {
            dropped += 1;
            self.trials.parser.work.repair_steps += 1;
            let kind = self.kind_at(dropped);
            if dropped < self.room && !hopeless.contains(&kind) {
                // Once some repair is in hand, dropping more does not justify looking further out.
                let most = if self.best.is_some() { 1 } else { COMPLETIONS };
                let reach = self.reach(dropped, first_fit.unwrap_or(dropped) + HORIZON);
                self.consider_completions(reach, if dropped == 1 { 2 } else { 0 }..=most);
                match self.best {
                    None if dropped > 1 => hopeless.push(kind),
                    None => {}
                    Some(_) => first_fit = first_fit.or(Some(dropped)),
                }
            }
        }
        dropped
    }

    /// Invents required elements until the token fits.
    fn consider_completions(&mut self, reach: Reach, counts: RangeInclusive<usize>) {
        self.consider_completions_on(0..self.arrivals.len(), reach, counts);
    }

    fn consider_completions_on(&mut self, paths: Range<usize>, reach: Reach, counts: RangeInclusive<usize>) {
        for path in paths {
            // With nothing dropped and nothing invented, the parser has already failed.
            for count in counts.clone().filter(|&count| count + reach.dropped > 0) {
                let cost = Cost::of_finishing(count, reach);
                let thread = self.could_win(cost, reach).then(|| self.completion(path, count)).flatten();
                if thread.is_none_or(|thread| self.consider(thread, cost, reach)) {
                    break;
                }
            }
        }
    }

    fn completion(&mut self, path: usize, count: usize) -> Option<Thread<'b>> {
        let Completion { states, fuel } = &mut self.completions[path];
        while let Some(&last) = states.last().filter(|_| states.len() <= count) {
            let is_at_end = self.trials.parser.program[last.pc].action == Action::Accept;
            states.push(self.trials.complete_one(last, fuel).filter(|_| !is_at_end)?);
        }
        Some(states[count])
    }

    /// Finishes what is open and invents a sign after it. With `{` typed in `[1, 2]`, that is
    /// `}` and `,`; any other repair would spoil the rest of the array.
    fn consider_separators(&mut self, reach: Reach) {
        let kinds = self.trials.parser.kinds;
        for count in 1..=COMPLETIONS_BEFORE_SIGN {
            let cost = (count as i32 + 1) * INVENT_COST;
            let is_needed =
                self.best.is_none_or(|(score, ..)| score < WEAK_SCORE) && self.could_win(cost.into(), reach);
            let Some(finished) = is_needed.then(|| self.completion(0, count)).flatten() else { return };
            let signs = self
                .trials
                .expected(&[finished])
                .tokens
                .into_iter()
                .filter(|&kind| kinds.is_punctuation(kind));
            self.consider_tokens(&[finished], signs.map(|sign| (sign, cost)), reach);
        }
    }

    fn consider_insertions(&mut self, reach: Reach) {
        // A stray token is a sign that something belongs in its place.
        let kinds = self.trials.parser.kinds;
        let cost = |kind| {
            if reach.dropped > 0 || kinds.is_punctuation(kind) { INVENT_COST } else { INVENT_WORD_COST }
        };
        self.consider_tokens(self.arrivals, self.expected.iter().map(|&kind| (kind, cost(kind))), reach);
    }

    /// Invents each of `tokens` in turn, at its cost. Of those that are alike, one stands for all.
    fn consider_tokens(
        &mut self,
        from: &[Thread<'b>],
        tokens: impl Iterator<Item = (Kind, i32)>,
        reach: Reach,
    ) {
        let (neighbours, next) = (&self.trials.parser.program.neighbours, self.kind_at(reach.dropped));
        let (mut tried, mut invented) = (Vec::new_in(self.trials.bump), Vec::new_in(self.trials.bump));
        for (kind, cost) in tokens.filter(|&(kind, _)| neighbours.allow(kind, next)) {
            let likeness = neighbours.likeness(kind);
            if self.could_win(cost.into(), reach)
                && !tried.iter().any(|&(like, paid)| like == likeness && paid <= cost)
            {
                tried.push((likeness, cost));
                invented.clear();
                self.trials.advance(from, kind, Script::Invent, &mut invented);
                for &thread in &invented {
                    let is_opener = reach.dropped == 0 && self.trials.has_invented_opener(thread);
                    let cost = if is_opener { cost.max(INVENT_WORD_COST) } else { cost };
                    self.consider(thread, cost.into(), reach);
                }
            }
        }
    }

    /// No trial gets past two tokens that can never be neighbours.
    fn reach(&mut self, dropped: usize, horizon: usize) -> Reach {
        let neighbours = &self.trials.parser.program.neighbours;
        if horizon >= self.room {
            self.kind_at(self.room);
        }
        let (horizon, mut bound) = (horizon.min(self.room), dropped + 1);
        while bound < horizon {
            match self.kind_at(bound - 1) {
                Kind::END => bound = horizon,
                kind if neighbours.allow(kind, self.kind_at(bound)) => bound += 1,
                _ => break,
            }
        }
        Reach { dropped, horizon, bound }
    }

    /// Returns whether the first token fits.
    fn consider(&mut self, thread: Thread<'b>, cost: Cost, reach: Reach) -> bool {
        self.threads[0].clear();
        self.threads[0].push(thread);
        let (mut at, mut furthest) = (reach.dropped, None);
        while at < reach.bound {
            let (kind, script) =
                (self.kind_at(at), if at == reach.dropped { Script::Record } else { Script::Keep });
            let [threads, matched] = &mut self.threads;
            matched.clear();
            self.trials.advance(threads, kind, script, matched);
            let Some(&first) = matched.first() else { break };
            (at, furthest) = (if kind == Kind::END { reach.horizon } else { at + 1 }, Some(first));
            self.threads.swap(0, 1);
        }
        let score = reach.score(cost, at);
        if let Some(thread) = furthest.filter(|_| self.best.is_none_or(|(best, ..)| score > best)) {
            (self.best, self.reached) = (Some((score, reach.dropped, thread)), at);
        }
        furthest.is_some()
    }

    fn could_win(&self, cost: Cost, reach: Reach) -> bool {
        self.best.is_none_or(|(best, ..)| reach.score(cost, reach.bound) > best)
    }

    /// Invents all that is missing at the end of the text, on the path that lacks least.
    fn finish(&mut self, mut fuel: u64) -> Option<Thread<'b>> {
        let program = self.trials.parser.program;
        let is_at_end = |thread: &Thread| program[thread.pc].action == Action::Accept;
        let paths = self.completions.len();
        let mut nearby = (1..=COMPLETIONS).flat_map(|count| (0..paths).map(move |path| (path, count)));
        let finished = nearby.find_map(|(path, count)| self.completion(path, count).filter(is_at_end));
        let mut thread = finished.unwrap_or(self.arrivals[0]);
        while !is_at_end(&thread) {
            thread = self.trials.complete_one(thread, &mut fuel)?;
        }
        let accept = Step::Run(thread.pc);
        self.trials.record(&mut thread, accept, Script::Record);
        Some(thread)
    }

    /// `at` must not be past the end of the text.
    fn kind_at(&mut self, at: usize) -> Kind {
        while self.ahead.len() <= at {
            let token = &self.trials.parser.store.tokens[self.unread];
            self.ahead.push(if self.ahead.len() == self.room { Kind::END } else { token.kind });
            self.unread = token.next;
        }
        self.ahead[at]
    }
}

impl Reach {
    fn score(self, cost: Cost, reached: usize) -> i32 {
        let bonus = if reached == self.horizon { HORIZON_GAIN } else { 0 };
        let cost =
            if (CONVINCING..self.horizon).contains(&reached) { cost.before_other_error } else { cost.plain };
        MATCH_GAIN * (reached - self.dropped) as i32 + bonus - cost - DROP_COST * self.dropped as i32
    }
}

impl Cost {
    fn of_finishing(count: usize, reach: Reach) -> Cost {
        let plain = count as i32 * INVENT_COST;
        Cost { plain, before_other_error: if reach.dropped == 0 { FINISH_COST } else { plain } }
    }
}

impl From<i32> for Cost {
    fn from(plain: i32) -> Cost {
        Cost { plain, before_other_error: plain }
    }
}
