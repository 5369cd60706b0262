//! FIRST and FOLLOW for any k.
//!
//! They hold what sentences can show. So a production that never finishes adds nothing to them,
//! nor does a rule that is never reached add to a FOLLOW set, and a guard takes out what it bars.

use super::budget::{Budget, Counted};
use super::plain::{Nonterminal, Origin, Plain, Symbol};
use super::strings::{Forest, Strings};
use crate::grammar::fixed_point;

pub(crate) struct Sets<'a> {
    pub plain: &'a Plain,
    pub k: usize,
    pub forest: Forest<'a>,
    pub first: Vec<Strings>,
    pub follow: Vec<Strings>,
    /// For each production and each position in it, the end included: FIRST of what stands from there on.
    pub rest: Vec<Vec<Strings>>,
    /// The set of `$` alone.
    pub end: Strings,
}

impl<'a> Sets<'a> {
    pub fn new(plain: &'a Plain, k: usize, budget: &'a mut Budget) -> Counted<Sets<'a>> {
        let mut forest = Forest::new(budget);
        let end = forest.each(&[plain.end()], Strings::ANY);
        let none = vec![Strings::NONE; plain.nonterminals.len()];
        let rest = plain.productions.iter().map(|one| vec![Strings::EMPTY; one.right.len() + 1]).collect();
        let mut sets = Sets { plain, k, forest, first: none.clone(), follow: none, rest, end };
        sets.find_first()?;
        sets.find_follow()?;
        Ok(sets)
    }

    pub fn first_of(&self, production: usize) -> Strings {
        self.rest[production][0]
    }

    /// The lookaheads at which a strong LL(k) parser takes `production`.
    pub fn predicting(&mut self, production: usize) -> Counted<Strings> {
        self.then(self.first_of(production), self.follow[self.plain.productions[production].left.0])
    }

    pub fn then(&mut self, one: Strings, other: Strings) -> Counted<Strings> {
        self.forest.then(one, other, self.k)
    }

    fn find_first(&mut self) -> Counted<()> {
        let plain = self.plain;
        // Rules mostly call those below them, so the last goes first.
        let mirrored = |nonterminal: usize| plain.nonterminals.len() - 1 - nonterminal;
        let callers = plain.uses.iter().rev().map(|uses| {
            uses.iter().map(|&(production, _)| mirrored(plain.productions[production].left.0)).collect()
        });
        solve(&callers.collect::<Vec<_>>(), |index| {
            let (left, mut first) = (mirrored(index), Strings::NONE);
            for production in plain.productions_of(Nonterminal(left)) {
                self.update_rest(production)?;
                first = self.forest.union(first, self.first_of(production))?;
            }
            Ok(std::mem::replace(&mut self.first[left], first) != first)
        })
    }

    fn update_rest(&mut self, index: usize) -> Counted<()> {
        let production = &self.plain.productions[index];
        self.forest.budget.spend(1 + 4 * production.right.len())?;
        if let Origin::Guard(barred) = &self.plain.nonterminals[production.left.0].origin {
            self.rest[index][0] = self.forest.guard(barred);
        }
        for (at, symbol) in production.right.iter().enumerate().rev() {
            let first = match *symbol {
                Symbol::Terminal(terminal) => {
                    self.forest.each(&[terminal], if self.k == 1 { Strings::ANY } else { Strings::EMPTY })
                }
                Symbol::Nonterminal(callee) => self.first[callee.0],
            };
            self.rest[index][at] = self.then(first, self.rest[index][at + 1])?;
        }
        Ok(())
    }

    fn find_follow(&mut self) -> Counted<()> {
        let plain = self.plain;
        let mut callees = vec![Vec::new(); plain.nonterminals.len()];
        for production in &plain.productions {
            callees[production.left.0].extend(production.calls().map(|(_, callee)| callee.0));
        }
        self.follow[Plain::START.0] = self.end;
        solve(&callees, |callee| {
            let mut follow = self.follow[callee];
            self.forest.budget.spend(1 + plain.uses[callee].len())?;
            for &(production, at) in &plain.uses[callee] {
                if self.first_of(production) != Strings::NONE {
                    let outer = self.follow[plain.productions[production].left.0];
                    let after = self.then(self.rest[production][at + 1], outer)?;
                    follow = self.forest.union(follow, after)?;
                }
            }
            Ok(std::mem::replace(&mut self.follow[callee], follow) != follow)
        })
    }
}

fn solve(dependents: &[Vec<usize>], mut update: impl FnMut(usize) -> Counted<bool>) -> Counted<()> {
    let mut outcome = Ok(());
    fixed_point(dependents, |item| {
        outcome.is_ok() && update(item).map_err(|overspent| outcome = Err(overspent)) == Ok(true)
    });
    outcome
}
