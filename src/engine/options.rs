//! The repairs at an error: which tokens to drop and which elements to invent, by how far parsing gets.

use std::ops::{Range, RangeInclusive};

use bumpalo::collections::Vec;

use super::ahead::{Ahead, Reach};
use super::choice::{Chosen, Failure};
use super::trial::{FUEL, Script, Step, Thread, Trials};
use crate::language::Action;
use crate::store::Kind;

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

/// For an opener in place of a stray token. It loses to a `;`, since no trial sees if it is ever closed.
const OPENER_FOR_STRAY_COST: i32 = 3;
/// For a change before the token at which the parse failed.
pub(super) const EARLIER_COST: i32 = 4;
/// For all that is unfinished together, where a later error ends the trial. A repair that leaves
/// it open has yet to pay for it: `h(a[` must not take in a row of faulty statements.
const FINISH_COST: i32 = 1;
/// How many tokens must fit before that error, to show that it is another one.
const CONVINCING: usize = 4;

/// The shortest way to finish from one arrival. It is followed only as far as it is needed,
/// because a repair that has looked at a node's surroundings makes the node depend on them.
struct Completion<'b> {
    /// The states after none, one, two… invented elements, with what those count for.
    states: Vec<'b, (usize, Thread<'b>)>,
    fuel: u64,
}

/// What a repair pays for its inventions, by where its trial ends.
#[derive(Clone, Copy)]
struct Cost {
    plain: i32,
    before_other_error: i32,
}

pub(super) struct Search<'t, 'p, 'a, 'b> {
    pub ahead: Ahead<'t, 'p, 'a, 'b>,
    arrivals: &'t [Thread<'b>],
    expected: &'t [Kind],
    completions: Vec<'b, Completion<'b>>,
    horizon: usize,
    fuel: u64,
    /// How many tokens the search for one that fits has passed.
    scanned: usize,
    best: Option<(i32, usize, Thread<'b>)>,
    /// How far the best got, and its threads there if they could go on.
    reached: usize,
    survivors: Option<&'b [Thread<'b>]>,
}

impl<'t, 'p, 'a, 'b> Search<'t, 'p, 'a, 'b> {
    pub fn new(trials: &'t mut Trials<'p, 'a, 'b>, failure: &Failure<'t, 'b>, horizon: usize) -> Self {
        let Failure { arrivals, expected, token, room, fuel, .. } = *failure;
        let bump = trials.bump;
        let completions = arrivals
            .iter()
            .map(|&arrival| Completion { states: bumpalo::vec![in bump; (0, arrival)], fuel: FUEL });
        Search {
            ahead: Ahead::new(trials, token, room),
            arrivals,
            expected,
            completions: Vec::from_iter_in(completions, bump),
            horizon,
            fuel,
            scanned: 0,
            best: None,
            reached: 0,
            survivors: None,
        }
    }

    /// Considers the repairs that resume within the horizon. Returns whether there is nothing to find beyond it.
    pub fn look_nearby(&mut self) -> bool {
        // The small repairs come first. If one is good enough, the others are never looked at.
        let in_place = self.ahead.reach(0, self.horizon);
        for dropped in [0, 1] {
            if self.can_resume_after(dropped) {
                let reach = self.ahead.reach(dropped, self.horizon);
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
        if self.can_resume_after(1) && self.is_best_weak() {
            let reach = self.ahead.reach(1, self.horizon);
            // Or `{"a" x }` might lose the `}` and `]` of what is around it, where `: value` would do.
            self.consider_completions(reach, 2..=COMPLETIONS_BEFORE_SIGN);
            self.consider_separators(reach);
        }
        self.consider_drops(self.horizon);
        self.best.is_some() || self.ahead.kind_at(self.scanned) == Kind::END
    }

    /// The best repair at the error. Gives `None` if all up to the fence is best dropped, or if
    /// finishing the text runs out of fuel.
    pub fn conclude(&mut self) -> Option<Chosen<'b>> {
        let (dropped, thread) = match self.best {
            _ if self.is_all_best_dropped() => return None,
            Some((_, dropped, thread)) => (dropped, thread),
            None => (self.scanned, self.finish(self.fuel)?),
        };
        let onward = self.survivors.map(|threads| (self.reached, threads));
        Some(Chosen { earlier: None, dropped, thread, looked: self.ahead.looked(), onward })
    }

    /// Whether the tokens up to the fence are.
    pub fn is_all_best_dropped(&self) -> bool {
        let of_dropping = HORIZON_GAIN - DROP_COST * self.scanned as i32;
        self.scanned == self.ahead.room && self.best.is_none_or(|(score, ..)| score < of_dropping)
    }

    /// What an earlier repair must score, if one could do better. To undo what is only unfinished, it
    /// has to get further.
    pub fn score_to_beat(&mut self) -> Option<i32> {
        if self.ahead.kind_at(0) == Kind::END {
            return None;
        }
        let Reach { horizon, bound, .. } = self.ahead.reach(1, self.horizon);
        let earlier = |reached| gain(reached, reached == horizon) - EARLIER_COST;
        let score = match self.best {
            Some((score, 0, _)) => score.max(earlier(self.reached)),
            best => best.map_or(0, |(score, ..)| score),
        };
        Some(score.max(earlier(CONVINCING - 1))).filter(|&score| score < earlier(bound))
    }

    /// At the end of the text there is nothing to choose: what is missing gets invented.
    fn can_resume_after(&mut self, dropped: usize) -> bool {
        self.ahead.kind_at(0) != Kind::END
            && dropped < self.ahead.room
            && !NO_TOKENS.contains(&self.ahead.kind_at(dropped))
    }

    /// Drops tokens until one fits, and a few more. Gives up after `most`.
    pub fn consider_drops(&mut self, most: usize) {
        let mut hopeless = Vec::from_iter_in(NO_TOKENS, self.ahead.trials.bump);
        let may_end = self.expected.contains(&Kind::END);
        let restart = may_end.then(|| self.ahead.trials.reopen_list(self.arrivals[0])).flatten();
        let (mut dropped, mut first_fit) = (0, self.best.map(|_| 0));
        while self.ahead.kind_at(dropped) != Kind::END
            && dropped < first_fit.map_or(most, |first| first + EXTRA_DROPS)
        {
            dropped += 1;
            self.ahead.trials.parser.work.repair_steps += 1;
            let kind = self.ahead.kind_at(dropped);
            if dropped < self.ahead.room && !hopeless.contains(&kind) {
                // Once some repair is in hand, dropping more does not justify looking further out.
                let invented = if self.best.is_some() { 1 } else { COMPLETIONS };
                let reach = self.ahead.reach(dropped, first_fit.unwrap_or(dropped) + self.horizon);
                self.consider_completions(reach, if dropped == 1 { 2 } else { 0 }..=invented);
                if let Some(thread) = restart.filter(|_| self.could_win(INVENT_COST.into(), reach)) {
                    self.consider(thread, INVENT_COST.into(), reach);
                }
                match self.best {
                    None if dropped > 1 => hopeless.push(kind),
                    None => {}
                    Some(_) => first_fit = first_fit.or(Some(dropped)),
                }
            }
        }
        self.scanned = dropped;
    }

    /// Invents required elements until the token fits.
    fn consider_completions(&mut self, reach: Reach, counts: RangeInclusive<usize>) {
        self.consider_completions_on(0..self.arrivals.len(), reach, counts);
    }

    fn consider_completions_on(&mut self, paths: Range<usize>, reach: Reach, counts: RangeInclusive<usize>) {
        for path in paths {
            // With nothing dropped and nothing invented, the parser has already failed.
            for count in counts.clone().filter(|&count| count + reach.start > 0) {
                let may_win = self.could_win(Cost::of_finishing(count, reach), reach);
                let Some((size, thread)) = may_win.then(|| self.completion(path, count)).flatten() else {
                    break;
                };
                if self.consider(thread, Cost::of_finishing(size, reach), reach) {
                    break;
                }
            }
        }
    }

    fn completion(&mut self, path: usize, count: usize) -> Option<(usize, Thread<'b>)> {
        let Completion { states, fuel } = &mut self.completions[path];
        while let Some(&(size, last)) = states.last().filter(|_| states.len() <= count) {
            let is_at_end = self.ahead.trials.parser.program[last.pc].action == Action::Accept;
            let next = self.ahead.trials.complete_one(last, fuel).filter(|_| !is_at_end)?;
            states.push((size + self.ahead.trials.size_of_invention(next), next));
        }
        Some(states[count])
    }

    /// Finishes what is open and invents a sign after it. With `{` typed in `[1, 2]`, that is
    /// `}` and `,`; any other repair would spoil the rest of the array.
    fn consider_separators(&mut self, reach: Reach) {
        let kinds = self.ahead.trials.parser.kinds;
        for count in 1..=COMPLETIONS_BEFORE_SIGN {
            let cost = (count as i32 + 1) * INVENT_COST;
            let is_needed = self.is_best_weak() && self.could_win(cost.into(), reach);
            let Some((_, finished)) = is_needed.then(|| self.completion(0, count)).flatten() else { return };
            let tokens = self.ahead.trials.expected(&[finished]).tokens;
            let signs = tokens.into_iter().filter(|&kind| kinds.is_punctuation(kind));
            self.consider_tokens(&[finished], signs.map(|sign| (sign, cost)), reach);
        }
    }

    fn consider_insertions(&mut self, reach: Reach) {
        // A stray token is a sign that something belongs in its place.
        let kinds = self.ahead.trials.parser.kinds;
        let cost = |kind| {
            if reach.start > 0 || kinds.is_punctuation(kind) { INVENT_COST } else { INVENT_WORD_COST }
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
        let (neighbours, next) =
            (&self.ahead.trials.parser.program.neighbours, self.ahead.kind_at(reach.start));
        let (mut tried, mut invented) =
            (Vec::new_in(self.ahead.trials.bump), Vec::new_in(self.ahead.trials.bump));
        for (kind, cost) in tokens.filter(|&(kind, _)| neighbours.allow(kind, next)) {
            let likeness = neighbours.likeness(kind);
            if self.could_win(cost.into(), reach)
                && !tried.iter().any(|&(like, paid)| like == likeness && paid <= cost)
            {
                tried.push((likeness, cost));
                invented.clear();
                self.ahead.trials.advance(from, kind, Script::Invent, &mut invented);
                for &thread in &invented {
                    let least = if reach.start == 0 { INVENT_WORD_COST } else { OPENER_FOR_STRAY_COST };
                    let cost =
                        if self.ahead.trials.has_invented_opener(thread) { cost.max(least) } else { cost };
                    self.consider(thread, cost.into(), reach);
                }
            }
        }
    }

    /// Returns whether the first token fits.
    fn consider(&mut self, thread: Thread<'b>, cost: Cost, reach: Reach) -> bool {
        let best = self.best.map(|(score, ..)| score);
        let wins = |reached| Some(reach.score(cost, reached)) > best;
        let Some((reached, thread)) = self.ahead.run(&[thread], reach, wins) else { return false };
        if wins(reached) {
            let score = reach.score(cost, reached);
            (self.best, self.reached) = (Some((score, reach.start, thread)), reached);
            self.survivors = self.ahead.survivors().filter(|_| reached == reach.horizon);
        }
        true
    }

    fn is_best_weak(&self) -> bool {
        self.best.is_none_or(|(score, ..)| score < WEAK_SCORE)
    }

    fn could_win(&self, cost: Cost, reach: Reach) -> bool {
        self.best.is_none_or(|(best, ..)| reach.score(cost, reach.bound) > best)
    }

    /// Invents all that is missing at the end of the text, on the path that lacks least.
    fn finish(&mut self, mut fuel: u64) -> Option<Thread<'b>> {
        let program = self.ahead.trials.parser.program;
        let is_at_end = |thread: &Thread| program[thread.pc].action == Action::Accept;
        let paths = self.completions.len();
        let mut nearby = (1..=COMPLETIONS).flat_map(|count| (0..paths).map(move |path| (path, count)));
        let finished =
            nearby.find_map(|(path, count)| Some(self.completion(path, count)?.1).filter(is_at_end));
        let mut thread = finished.unwrap_or(self.arrivals[0]);
        while !is_at_end(&thread) {
            thread = self.ahead.trials.complete_one(thread, &mut fuel)?;
        }
        let accept = Step::Run(thread.pc);
        self.ahead.trials.record(&mut thread, accept, Script::Record);
        Some(thread)
    }
}

/// What a trial scores for the tokens that it has matched.
pub(super) fn gain(matched: usize, is_at_horizon: bool) -> i32 {
    MATCH_GAIN * matched as i32 + if is_at_horizon { HORIZON_GAIN } else { 0 }
}

impl Reach {
    fn score(self, cost: Cost, reached: usize) -> i32 {
        let is_other_error = (CONVINCING..self.horizon).contains(&reached);
        let cost = if is_other_error { cost.before_other_error } else { cost.plain };
        gain(reached - self.start, reached == self.horizon) - cost - DROP_COST * self.start as i32
    }
}

impl Cost {
    fn of_finishing(count: usize, reach: Reach) -> Cost {
        let plain = count as i32 * INVENT_COST;
        Cost { plain, before_other_error: if reach.start == 0 { FINISH_COST } else { plain } }
    }
}

impl From<i32> for Cost {
    fn from(plain: i32) -> Cost {
        Cost { plain, before_other_error: plain }
    }
}
