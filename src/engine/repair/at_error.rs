//! The candidates that start at the error: drop some tokens, then invent some elements.
//!
//! What is invented is one of four things:
//!
//! - An *insertion* is any one token that is allowed here, as the `,` in `[1 2]`.
//! - A *completion* is the next few elements that the grammar requires, on the shortest way to the end of the
//!   text. In the C `f(a[i return;` it is `])` and `;`.
//! - A *separator* after a completion is one token of punctuation that is no operator or opener, as in
//!   `[{‹}›‹,›1]`.
//! - A *new item* is the separator of a list and a keyword that starts an item, as `; if` in Pascal.

use std::ops::{Range, RangeInclusive};

use bumpalo::collections::Vec;

use super::lookahead::Course;
use super::problem::{Failure, Step};
use super::scores::{
    CONVINCING, DROP_COST, EARLIER_COST, FINISH_COST, HORIZON_GAIN, INVENT_COST, INVENT_WORD_COST,
    NEW_ITEM_COST, OPENER_FOR_STRAY_COST, ScoresToBeat, WEAK_SCORE, gain,
};
use super::simulator::{FUEL, Recording, Simulator};
use super::thread::{Survivors, Thread, Winner, values};
use super::trials::Trials;
use crate::ids::Kind;
use crate::language::Action;

/// How many more tokens may be dropped than it takes to reach one that fits.
const EXTRA_DROPS: usize = 2;
/// How many tokens may be dropped in order to get past malformed ones, though some repair would drop fewer.
const MOST_GARBLED: usize = 24;
/// How many elements a completion may have, unless the text has ended.
const LONGEST_COMPLETION: usize = 12;
const LONGEST_COMPLETION_BEFORE_SEPARATOR: usize = 4;
/// No rule matches a token of these kinds.
const NEVER_RESUMED_AT: [Kind; 2] = [Kind::INVALID, Kind::UNCLOSED];

/// A failure, with a thread for each of its arrivals and the tokens that those expect.
#[derive(Clone, Copy)]
pub struct Problem<'s, 'a> {
    pub failure: &'s Failure<'s>,
    pub arrivals: &'s [Thread<'a>],
    pub expected: &'s [Kind],
}

/// Places count tokens from the error, so a course starts at the number of tokens that its candidate drops.
pub struct AtError<'s, 'a> {
    trials: Trials<'s, 'a>,
    problem: Problem<'s, 'a>,
    horizon: usize,
    /// By arrival.
    ways_out: Vec<'a, WayOut<'a>>,
    /// How many tokens the search for one that fits has passed.
    scanned: usize,
    best: Option<Best<'a>>,
}

#[derive(Clone, Copy)]
struct Best<'a> {
    score: i32,
    dropped: usize,
    thread: Thread<'a>,
    reached: usize,
    survivors: Option<&'a [Thread<'a>]>,
}

/// The shortest way to the end of the text from one arrival. It is followed only as far as it is needed,
/// because a repair that has looked at the calls around a node makes the node depend on them.
struct WayOut<'a> {
    /// With no element, with one, with two, and so on.
    completions: Vec<'a, Completion<'a>>,
    fuel: u64,
}

#[derive(Clone, Copy)]
struct Completion<'a> {
    thread: Thread<'a>,
    /// For how many elements its inventions count.
    size: usize,
}

#[derive(Clone, Copy)]
struct Insertion {
    kind: Kind,
    cost: i32,
}

/// What a candidate pays for its inventions.
#[derive(Clone, Copy)]
struct Cost {
    plain: i32,
    /// If its trial ends at what seems to be another error.
    before_other_error: i32,
}

impl<'s, 'a> AtError<'s, 'a> {
    pub fn new(simulator: &'s mut Simulator<'a>, problem: Problem<'s, 'a>, horizon: usize) -> Self {
        let bump = simulator.bump;
        let way_out = |&thread| WayOut {
            completions: bumpalo::vec![in bump; Completion { thread, size: 0 }],
            fuel: FUEL,
        };
        AtError {
            trials: Trials::new(simulator, problem.failure.token, problem.failure.room()),
            problem,
            horizon,
            ways_out: Vec::from_iter_in(problem.arrivals.iter().map(way_out), bump),
            scanned: 0,
            best: None,
        }
    }

    /// Tries the candidates that resume within the horizon. Returns whether there is no need to look beyond
    /// it.
    pub fn try_nearby(&mut self) -> bool {
        let all_arrivals = 0..self.problem.arrivals.len();
        // The small repairs come first. If one is good enough, the others get no trial.
        let in_place = self.trials.lookahead.course(0, self.horizon);
        for dropped in [0, 1] {
            if self.can_resume_after(dropped) {
                let course = self.trials.lookahead.course(dropped, self.horizon);
                // Of equal repairs the first wins: a `;` after a call, and not the `:=` of another arrival.
                self.try_completions(0..1, course, 0..=1);
                self.try_insertions(course);
                self.try_completions(1..all_arrivals.end, course, 0..=1);
            }
        }
        if self.can_resume_after(0) {
            self.try_completions(all_arrivals.clone(), in_place, 2..=LONGEST_COMPLETION);
            self.try_separators(in_place);
            self.try_new_items(in_place);
        }
        // Then one token is dropped and several elements are invented. In `{"a" x }` that is `: value`, which
        // keeps the `}` for this object. An unclosed string has taken all the closers of its line, so it may
        // need more.
        let is_malformed = self.is_malformed(0);
        if self.can_resume_after(1) && (is_malformed || self.is_best_weak()) {
            let course = self.trials.lookahead.course(1, self.horizon);
            let longest = if is_malformed { LONGEST_COMPLETION } else { LONGEST_COMPLETION_BEFORE_SEPARATOR };
            self.try_completions(all_arrivals, course, 2..=longest);
            if is_malformed {
                self.try_separators(course);
            }
        }
        self.try_drops(self.horizon);
        self.best.is_some() || self.kind_at(self.scanned) == Kind::END
    }

    /// Drops tokens until one fits, and then a few more. Gives up after `most` if none has fitted.
    ///
    /// A stray quote turns the rest of its line inside out, as in the JSON `""id": "7", "a": {`. A few of the
    /// tokens there will fit somewhere by chance, at the price of closing the wrong brackets. So while no
    /// candidate has got far, the search goes on past each malformed token. One that the best candidate
    /// reaches without dropping anything is merely the next error, as the `@` in `[1 2, @]`.
    pub fn try_drops(&mut self, most: usize) {
        let mut hopeless = Vec::from_iter_in(NEVER_RESUMED_AT, self.trials.simulator.bump);
        let may_end = self.problem.expected.contains(&Kind::END);
        let reopened = may_end.then(|| self.trials.simulator.reopen_list(self.problem.arrivals[0])).flatten();
        let mut first_fit = self.best.map(|_| 0);
        let mut after_malformed = usize::from(self.is_best_weak() && self.is_malformed(0));
        let mut dropped = 0;
        while self.kind_at(dropped) != Kind::END
            && dropped < first_fit.map_or(most, |first| first.max(after_malformed) + EXTRA_DROPS)
        {
            dropped += 1;
            self.trials.simulator.steps += 1;
            let kind = self.kind_at(dropped);
            let is_next_error =
                dropped > 1 && self.best.is_some_and(|best| best.dropped == 0 && best.reached == dropped);
            if dropped < MOST_GARBLED && self.is_best_weak() && !is_next_error && self.is_malformed(dropped) {
                after_malformed = dropped + 1;
            }
            if dropped >= self.trials.lookahead.room() || hopeless.contains(&kind) {
                continue;
            }
            // `try_nearby` has had the shortest completions after one drop. And once some candidate fits,
            // dropping more does not justify looking further out.
            let shortest = if dropped == 1 { 2 } else { 0 };
            let longest = if self.best.is_some() { 1 } else { LONGEST_COMPLETION };
            let course = self.trials.lookahead.course(dropped, first_fit.unwrap_or(dropped) + self.horizon);
            self.try_completions(0..self.problem.arrivals.len(), course, shortest..=longest);
            if dropped == after_malformed && dropped > 1 {
                self.try_insertions(course);
            }
            if let Some(thread) = reopened.filter(|_| self.could_win(INVENT_COST.into(), course)) {
                self.try_thread(thread, INVENT_COST.into(), course);
            }
            match self.best {
                None if dropped > 1 => hopeless.push(kind),
                None => {}
                Some(_) => first_fit = first_fit.or(Some(dropped)),
            }
        }
        self.scanned = dropped;
    }

    /// The best candidate. If none fits, that is to drop the rest of the text and to invent all that is
    /// missing. Gives `None` if all up to the barrier is best dropped, or if the fuel runs out.
    pub fn winner(&mut self) -> Option<Winner<'a>> {
        if self.is_all_best_dropped() {
            return None;
        }
        let (dropped, thread) = match self.best {
            Some(best) => (best.dropped, best.thread),
            None => (self.scanned, self.finish_text()?),
        };
        let survivors =
            self.best.and_then(|best| Some(Survivors { threads: best.survivors?, reached: best.reached }));
        Some(Winner { matched_first: None, dropped, thread, lookahead: self.lookahead(), survivors })
    }

    /// Whether no candidate beats dropping all the tokens from the error to the barrier.
    pub fn is_all_best_dropped(&self) -> bool {
        let score = HORIZON_GAIN - DROP_COST * self.scanned as i32;
        self.scanned == self.trials.lookahead.room() && self.best.is_none_or(|best| best.score < score)
    }

    /// What the repairs before the error would have to score, or `None` if none could.
    ///
    /// Each must beat the best score so far, and match [`CONVINCING`] tokens from the error on. Two rules
    /// then favour the text as it was written, since the tokens before the error did fit:
    ///
    /// - If the best candidate drops nothing, the text may be merely unfinished. A repair before the error
    ///   must then match more tokens than that candidate, and not just be cheaper. So `f(g(a` keeps both of
    ///   its `(`. An earlier completion is exempt if the candidate is [a guess](Self::is_best_a_guess).
    /// - If the best candidate drops only the token that failed, the same is asked of replacing an earlier
    ///   token.
    pub fn scores_to_beat(&mut self) -> Option<ScoresToBeat> {
        if self.kind_at(0) == Kind::END {
            return None;
        }
        let Course { horizon, bound, .. } = self.trials.lookahead.course(1, self.horizon);
        let earlier_score = |reached| gain(reached, reached == horizon) - EARLIER_COST;
        let plain = self.best.map_or(0, |best| best.score).max(earlier_score(CONVINCING - 1));
        let further_if_it_drops = |most| match self.best {
            Some(best) if best.dropped <= most => plain.max(earlier_score(best.reached)),
            _ => plain,
        };
        let change = further_if_it_drops(0);
        let completion = if self.is_best_a_guess() { plain } else { change };
        let scores = ScoresToBeat { change, replacement: further_if_it_drops(1), completion };
        (completion < earlier_score(bound)).then_some(scores)
    }

    /// Whether the best candidate invents a token and then a whole rule. It then makes up a construct on
    /// little evidence: in the C `f(a g();` it goes on from `a g` with `= value)`.
    fn is_best_a_guess(&self) -> bool {
        let program = self.trials.simulator.program;
        let last_step_first = self.best.into_iter().flat_map(|best| values(best.thread.script));
        let mut are_rules = last_step_first.filter_map(|step| match *step {
            Step::Invent(pc) => Some(matches!(program[pc].action, Action::Call(_))),
            Step::Run(_) => None,
        });
        are_rules.any(|is_rule| is_rule) && are_rules.last() == Some(false)
    }

    /// How many tokens past the error have been read.
    pub fn lookahead(&self) -> usize {
        self.trials.lookahead.furthest_read()
    }

    pub fn simulator(&mut self) -> &mut Simulator<'a> {
        self.trials.simulator
    }

    /// At the end of the text there is nothing to choose, since all that is missing must be invented.
    fn can_resume_after(&mut self, dropped: usize) -> bool {
        self.kind_at(0) != Kind::END
            && dropped < self.trials.lookahead.room()
            && !NEVER_RESUMED_AT.contains(&self.kind_at(dropped))
    }

    /// For each of some arrivals, tries ever longer completions until the first token of `course` fits.
    fn try_completions(&mut self, arrivals: Range<usize>, course: Course, lengths: RangeInclusive<usize>) {
        for arrival in arrivals {
            // With nothing dropped and nothing invented, the parser has failed already.
            for length in lengths.clone().filter(|&length| length + course.start > 0) {
                if !self.could_win(Cost::of_completion(length, course), course) {
                    break;
                }
                let Some(completion) = self.completion(arrival, length) else { break };
                if self.try_thread(completion.thread, Cost::of_completion(completion.size, course), course) {
                    break;
                }
            }
        }
    }

    /// With `{` typed in `[1, 2]`, the repair is `}` and then `,`. Any other would spoil the rest of the
    /// array.
    fn try_separators(&mut self, course: Course) {
        for length in 1..=LONGEST_COMPLETION_BEFORE_SEPARATOR {
            let cost = (length as i32 + 1) * INVENT_COST;
            if !self.is_best_weak() || !self.could_win(cost.into(), course) {
                return;
            }
            let Some(Completion { thread, .. }) = self.completion(0, length) else { return };
            let separators = self.trials.simulator.next_separators(&[thread]).into_iter();
            self.try_tokens(&[thread], separators.map(|kind| Insertion { kind, cost }), course);
        }
    }

    /// Only if the best trial so far has failed at a keyword, which may be the `then` of a lost `if`.
    fn try_new_items(&mut self, course: Course) {
        let Some(failure) = self.best.map(|best| best.reached).filter(|&reached| reached < course.bound)
        else {
            return;
        };
        let failed_at = self.kind_at(failure);
        if !self.trials.simulator.kinds.is_keyword(failed_at) {
            return;
        }
        let next = self.kind_at(course.start);
        for length in 0..=1 {
            let Some(Completion { thread, size }) = self.completion(0, length) else { return };
            let cost = Cost::from(size as i32 * INVENT_COST + NEW_ITEM_COST);
            if self.could_win(cost, course) {
                for started in new_items(self.trials.simulator, &[thread], next) {
                    self.try_thread(started, cost, course);
                }
            }
        }
    }

    fn try_insertions(&mut self, course: Course) {
        let kinds = self.trials.simulator.kinds;
        // A stray token suggests that something belongs in its place, so after a drop a word costs no more.
        let insertion = |&kind| {
            let is_likely = course.start > 0 || kinds.is_punctuation(kind);
            Insertion { kind, cost: if is_likely { INVENT_COST } else { INVENT_WORD_COST } }
        };
        self.try_tokens(self.problem.arrivals, self.problem.expected.iter().map(insertion), course);
    }

    /// Invents each token in turn. Of those that the grammar treats alike, such as `+` and `-`, one stands
    /// for all.
    fn try_tokens(
        &mut self,
        from: &[Thread<'a>],
        insertions: impl Iterator<Item = Insertion>,
        course: Course,
    ) {
        let (neighbours, bump) = (&self.trials.simulator.program.neighbours, self.trials.simulator.bump);
        let next = self.kind_at(course.start);
        let opener_cost = if course.start == 0 { INVENT_WORD_COST } else { OPENER_FOR_STRAY_COST };
        let mut tried: Vec<Insertion> = Vec::new_in(bump);
        let mut invented = Vec::new_in(bump);
        for Insertion { kind, cost } in insertions.filter(|insertion| neighbours.allow(insertion.kind, next))
        {
            let like = neighbours.likeness(kind);
            if !self.could_win(cost.into(), course)
                || tried.iter().any(|other| other.kind == like && other.cost <= cost)
            {
                continue;
            }
            tried.push(Insertion { kind: like, cost });
            invented.clear();
            self.trials.simulator.advance(from, kind, Recording::Invention, &mut invented);
            for &thread in &invented {
                let is_opener = self.trials.simulator.has_invented_opener(thread);
                self.try_thread(
                    thread,
                    Cost::from(if is_opener { cost.max(opener_cost) } else { cost }),
                    course,
                );
            }
        }
    }

    /// Runs the trial of one candidate. Returns whether the first token fits.
    fn try_thread(&mut self, thread: Thread<'a>, cost: Cost, course: Course) -> bool {
        let best = self.best.map(|best| best.score);
        let would_win = |reached| Some(cost.score(course, reached)) > best;
        let Some(trial) = self.trials.run(&[thread], course, would_win) else { return false };
        if would_win(trial.reached) {
            self.best = Some(Best {
                score: cost.score(course, trial.reached),
                dropped: course.start,
                thread: trial.thread,
                reached: trial.reached,
                survivors: self.trials.survivors().filter(|_| trial.reached == course.horizon),
            });
        }
        true
    }

    /// Gives `None` if the way out from that arrival has fewer than `length` elements.
    fn completion(&mut self, arrival: usize, length: usize) -> Option<Completion<'a>> {
        let simulator = &mut *self.trials.simulator;
        let WayOut { completions, fuel } = &mut self.ways_out[arrival];
        while let Some(&last) = completions.last().filter(|_| completions.len() <= length) {
            let thread =
                simulator.invent_next(last.thread, fuel).filter(|_| !simulator.is_at_end(last.thread))?;
            completions.push(Completion { thread, size: last.size + simulator.size_of_invention(thread) });
        }
        Some(completions[length])
    }

    /// Invents all that is missing at the end of the text, from the arrival that lacks least.
    fn finish_text(&mut self) -> Option<Thread<'a>> {
        let arrivals = self.ways_out.len();
        let nearby = (1..=LONGEST_COMPLETION).find_map(|length| {
            (0..arrivals).find_map(|arrival| {
                let thread = self.completion(arrival, length)?.thread;
                self.trials.simulator.is_at_end(thread).then_some(thread)
            })
        });
        let simulator = &mut *self.trials.simulator;
        let mut thread = nearby.unwrap_or(self.problem.arrivals[0]);
        let mut fuel = self.problem.failure.fuel;
        while !simulator.is_at_end(thread) {
            thread = simulator.invent_next(thread, &mut fuel)?;
        }
        let accept = Step::Run(thread.pc);
        simulator.record(&mut thread, accept, Recording::Match);
        Some(thread)
    }

    fn is_malformed(&mut self, at: usize) -> bool {
        let kind = self.kind_at(at);
        kind == Kind::INVALID || self.trials.simulator.kinds.is_malformed(kind)
    }

    fn is_best_weak(&self) -> bool {
        self.best.is_none_or(|best| best.score < WEAK_SCORE)
    }

    /// Whether the candidate would win by getting as far as any can. This is an estimate that spares trials,
    /// and no strict bound: a long completion pays less if it stops short, at another error.
    fn could_win(&self, cost: Cost, course: Course) -> bool {
        self.best.is_none_or(|best| cost.score(course, course.bound) > best.score)
    }

    #[inline(always)]
    fn kind_at(&mut self, at: usize) -> Kind {
        self.trials.lookahead.kind_at(at)
    }
}

/// The threads that follow from `threads` by inventing the separator of a list, and then a keyword that
/// `next` can follow. A word that is typed against a keyword takes it in, so the Pascal `x := yif a then`
/// lacks `; if`.
pub fn new_items<'a>(
    simulator: &mut Simulator<'a>,
    threads: &[Thread<'a>],
    next: Kind,
) -> Vec<'a, Thread<'a>> {
    let Simulator { program, kinds, bump, .. } = *simulator;
    let mut separated = Vec::new_in(bump);
    for kind in simulator.next_separators(threads) {
        if program.neighbours.likeness(kind) == kind {
            simulator.advance(threads, kind, Recording::Invention, &mut separated);
            separated.retain(|thread| {
                let before = values(thread.script).nth(1);
                matches!(before, Some(&Step::Run(pc)) if matches!(program[pc].action, Action::Iterate { .. }))
            });
        }
    }
    let mut started = Vec::new_in(bump);
    for kind in simulator.next_tokens(&separated) {
        if kinds.is_keyword(kind) && program.neighbours.allow(kind, next) {
            simulator.advance(&separated, kind, Recording::Invention, &mut started);
        }
    }
    started
}

impl Cost {
    fn of_completion(size: usize, course: Course) -> Cost {
        let plain = size as i32 * INVENT_COST;
        Cost { plain, before_other_error: if course.start == 0 { FINISH_COST } else { plain } }
    }

    /// The score of a candidate with this cost, whose trial over `course` gets to `reached`.
    fn score(self, course: Course, reached: usize) -> i32 {
        let is_other_error = (CONVINCING..course.horizon).contains(&reached);
        let cost = if is_other_error { self.before_other_error } else { self.plain };
        gain(reached - course.start, reached == course.horizon) - cost - DROP_COST * course.start as i32
    }
}

impl From<i32> for Cost {
    fn from(plain: i32) -> Cost {
        Cost { plain, before_other_error: plain }
    }
}
