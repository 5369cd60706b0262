//! Looks for one sentence that the lexer and the parser take as it was meant.
//!
//! Guards, modes, cuts and `lookahead` can each spoil a derivation, and a long one is almost always
//! spoilt somewhere. So it is not thrown away: the parts around its faults are derived anew.

use super::derivation::{Derivation, Deriver, LARGE, Rules, Target};
use super::spelling::{Speller, Spelling};
use crate::lab::budget::{Budget, Counted};
use crate::lab::random::Random;
use crate::lab::shortest::{Shortest, Ways, add};
use crate::{Document, Language, limits};

/// How many derivations are begun for one sentence. The later ones are shorter and more varied.
const ATTEMPTS: usize = 128;
const ATTEMPTS_AT_FULL_SIZE: usize = 8;
/// For so many passes, only a token that cannot be spelt has a large node derived anew.
const PATIENT_PASSES: usize = 6;
const FEW_FAULTS: usize = 3;
const SHORT: usize = 12;
/// A longer sentence has one attempt, of so many steps for each token. Then it is grown from a short one.
const LONG: usize = 100;
const STEPS_PER_TOKEN: u64 = 1000;
/// How many ways to a production are compared by their size.
const WAYS: usize = 12;

pub(super) type Found = (Derivation, Spelling);

pub(super) struct Search<'a> {
    pub language: &'a Language,
    pub rules: Rules<'a>,
    pub speller: &'a Speller<'a>,
    pub shortest: &'a Shortest<'a>,
    pub ways: Ways,
    pub random: Random,
    pub budget: &'a mut Budget,
}

/// A derivation that is not sound comes with the tokens at which something is wrong.
pub(super) enum Verdict {
    Sound(Spelling),
    Misspelt(Vec<usize>),
    Refused(Vec<usize>),
}

impl Search<'_> {
    /// Of about `size` tokens, with `production` in it, and with as many that are wanted as fit.
    pub fn sentence(
        &mut self,
        production: Option<usize>,
        is_wanted: &[bool],
        size: usize,
    ) -> Counted<Option<Found>> {
        if size <= LONG {
            return self.short_sentence(production, is_wanted, size);
        }
        let effort = (STEPS_PER_TOKEN * size as u64).min(self.budget.limit / 8);
        if let Some(found) = self.attempt(0, production, is_wanted, size, self.budget.spent + effort)? {
            return Ok(Some(found));
        }
        self.short_sentence(production, is_wanted, 2 * SHORT)?.map(|short| self.grow(short, size)).transpose()
    }

    fn short_sentence(
        &mut self,
        production: Option<usize>,
        is_wanted: &[bool],
        size: usize,
    ) -> Counted<Option<Found>> {
        for attempt in 0..ATTEMPTS {
            let size = match attempt.checked_sub(ATTEMPTS_AT_FULL_SIZE) {
                None => size,
                Some(late) => self.random.below(1 + (size >> late.min(20)).max(SHORT)),
            };
            if let Some(found) = self.attempt(attempt, production, is_wanted, size, u64::MAX)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// Begins one derivation, and gives it up once the budget has spent `deadline`.
    fn attempt(
        &mut self,
        number: usize,
        production: Option<usize>,
        is_wanted: &[bool],
        size: usize,
        deadline: u64,
    ) -> Counted<Option<Found>> {
        let is_early = number < ATTEMPTS_AT_FULL_SIZE;
        let target = match production.map(|production| self.target(production, size, is_early)).transpose()? {
            Some(None) => return Ok(None),
            target => target.flatten(),
        };
        let deriver = Deriver::new(&self.rules, if number == 0 { is_wanted } else { &[] }, &mut self.random);
        let derivation = deriver.fresh(target.as_ref(), size, self.budget)?;
        self.mend(derivation, deadline)
    }

    /// The shortest way to a production may be barred, or leave no room to grow. So this goes
    /// outwards through a few random calls, and by a short way from there.
    fn target(&mut self, production: usize, size: usize, is_early: bool) -> Counted<Option<Target>> {
        let plain = self.rules.plain;
        let mut other_ways = None;
        if !is_early {
            self.budget.spend(plain.productions.iter().map(|one| 1 + one.right.len()).sum())?;
            other_ways =
                Some(self.shortest.ways(|before, after| add(add(before, after), self.random.below(8))));
        }
        let (ways, mut best) = (other_ways.as_ref().unwrap_or(&self.ways), None);
        for _ in 0..if is_early { WAYS } else { 1 } {
            let (mut outermost, mut inner) = (plain.productions[production].left, Vec::new());
            for _ in 0..self.random.below(6) {
                let is_open =
                    |&&(caller, _): &&(usize, usize)| ways.cost(plain.productions[caller].left).is_some();
                let Some(&site) = self.random.pick(&plain.uses[outermost.0]).filter(is_open) else { break };
                outermost = plain.productions[site.0].left;
                inner.insert(0, site);
            }
            let calls = [ways.calls(plain, outermost), inner].concat();
            self.budget
                .spend(calls.iter().map(|&(caller, _)| plain.productions[caller].right.len()).sum())?;
            let whole = self.rules.sizes.through(&calls, production);
            let misfit = whole.distance_to(size);
            if whole.least <= limits::SENTENCE_TOKENS
                && best.as_ref().is_none_or(|(least, _)| misfit < *least)
            {
                best = Some((misfit, calls));
            }
        }
        Ok(best.map(|(_, calls)| Target { calls, production }))
    }

    fn mend(&mut self, mut derivation: Derivation, deadline: u64) -> Counted<Option<Found>> {
        // Each pass mends a share of the faults, so a long sentence needs more of them.
        let length = derivation.tokens.len();
        let doublings = (1 + length / SHORT).ilog2() as usize;
        for pass in 0..8 + 4 * doublings * doublings {
            let (faults, is_lexical) = match self.judge(&derivation)? {
                Verdict::Sound(spelling) => return Ok(Some((derivation, spelling))),
                _ if self.budget.spent > deadline => break,
                Verdict::Misspelt(faults) => (faults, true),
                Verdict::Refused(faults) => (faults, false),
            };
            for &token in &faults {
                let may_fill = faults.len() <= FEW_FAULTS && self.random.below(3) == 0;
                if !(may_fill && self.fill_beside(&mut derivation, token)) {
                    self.blame(&mut derivation, token, is_lexical, pass);
                }
            }
            // Some faults are mended only by more tokens, so every other pass may add them.
            let aim = if pass % 2 == 0 { length } else { derivation.tokens.len() };
            derivation =
                Deriver::new(&self.rules, &[], &mut self.random).mended(&derivation, aim, self.budget)?;
        }
        Ok(None)
    }

    pub fn judge(&mut self, derivation: &Derivation) -> Counted<Verdict> {
        // What went before has barred these tokens, or left the lexer in a mode that lacks them.
        if !derivation.faults.is_empty() {
            let before = derivation.faults.iter().map(|token| token.saturating_sub(self.random.below(2)));
            return Ok(Verdict::Refused(before.collect()));
        }
        let spelling = match self.speller.spell(&derivation.tokens, &derivation.seeds, self.budget)? {
            Ok(spelling) => spelling,
            Err(faults) => return Ok(Verdict::Misspelt(faults)),
        };
        let document = match Document::new(self.language, &spelling.text) {
            Ok(document) => document,
            Err(error) => {
                self.budget.spend(error.limit().unwrap_or(0) as usize)?;
                return Ok(Verdict::Refused(vec![0]));
            }
        };
        self.budget.spend(document.opening_work().total() as usize)?;
        let token_at = |offset| spelling.ranges.partition_point(|range| range.end <= offset);
        let faults: Vec<usize> =
            document.problems().map(|error| token_at(error.repaired_range().start)).collect();
        Ok(if faults.is_empty() { Verdict::Sound(spelling) } else { Verdict::Refused(faults) })
    }

    /// Marks an empty node next to the token to be given some tokens, if there is one.
    fn fill_beside(&mut self, Derivation { nodes, .. }: &mut Derivation, token: usize) -> bool {
        let [start, end] = [token, token + 2].map(|at| nodes.partition_point(|node| node.tokens.start < at));
        let empty: Vec<usize> =
            (start..end).filter(|&at| nodes[at].tokens.is_empty() && !nodes[at].is_fixed).collect();
        self.random.pick(&empty).inspect(|&&node| nodes[node].redo = Some(1 + self.random.below(3))).is_some()
    }

    /// Marks a node around the token or a neighbour of it. A large one brings faults of its own, so
    /// it is taken only if the token is directly in it, and rarely unless the lexer is to blame.
    fn blame(&mut self, derivation: &mut Derivation, token: usize, is_lexical: bool, pass: usize) {
        let (plain, nodes) = (self.rules.plain, &derivation.nodes);
        let offset = [0, 0, 0, -1, -1, 1, -2][self.random.below(7)];
        let parent =
            derivation.parents.get(token.saturating_add_signed(offset)).or(derivation.parents.last());
        // If a fault cost more new tokens than it takes to make another, mending would never end.
        let longest = 1 << self.random.word().trailing_zeros().min(6);
        let may_be_large = offset == 0 && (is_lexical || pass > PATIENT_PASSES && self.random.below(4) == 0);
        let around = std::iter::successors(Some(parent.copied().unwrap_or(0)), |&node| nodes[node].parent);
        let is_choice =
            |&node: &usize| plain.productions_of(plain.productions[nodes[node].production].left).len() > 1;
        let choices = around.take_while(|&node| !nodes[node].is_fixed).filter(is_choice).enumerate();
        let fits = |&(rank, node): &(usize, usize)| match (rank, nodes[node].tokens.len()) {
            (0, length) => may_be_large || length <= LARGE.max(longest),
            (_, length) => length <= longest,
        };
        let near: Vec<usize> = choices.take_while(fits).map(|(_, node)| node).collect();
        let Some(&node) = self.random.pick(&near) else { return };
        let length = nodes[node].tokens.len();
        self.rules.failures[nodes[node].production] += usize::from(length > LARGE);
        // Some faults need another length, as when a token must be followed by a certain other.
        let other = (length + self.random.below(5)).saturating_sub(2);
        derivation.nodes[node].redo = Some(if self.random.below(4) == 0 { other } else { length });
    }
}
