//! The shortest string of each nonterminal, and the shortest way to it. Guards are not regarded.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::budget::{Budget, Counted};
use super::plain::{Nonterminal, Plain, Symbol, Terminal};

/// Lengths can double with each rule. They stop here, where a sum of any two still fits.
const LONGEST: usize = usize::MAX / 4;

/// A production, and a position on its right.
pub(crate) type Site = (usize, usize);

pub(crate) struct Shortest<'p> {
    plain: &'p Plain,
    /// For each nonterminal that can finish: its least length, and the production that gives it.
    best: Vec<Option<(usize, usize)>>,
}

/// For each nonterminal that a sentence can hold: the least cost of getting there from the start,
/// and the last call on that way.
pub(crate) struct Ways(Vec<Option<(usize, Option<Site>)>>);

impl<'p> Shortest<'p> {
    /// Knuth's form of Dijkstra's search: a production is ready when all that it calls are settled.
    pub fn new(plain: &'p Plain) -> Shortest<'p> {
        let mut shortest = Shortest { plain, best: vec![None; plain.nonterminals.len()] };
        let mut waiting: Vec<usize> = plain.productions.iter().map(|one| one.calls().count()).collect();
        let leaves = (0..waiting.len()).filter(|&index| waiting[index] == 0);
        let mut ready: BinaryHeap<_> =
            leaves.map(|index| Reverse((plain.productions[index].right.len(), index))).collect();
        while let Some(Reverse((length, index))) = ready.pop() {
            let left = plain.productions[index].left;
            if shortest.best[left.0].is_none() {
                shortest.best[left.0] = Some((length, index));
                for &(user, _) in &plain.uses[left.0] {
                    waiting[user] -= 1;
                    let length = (waiting[user] == 0).then(|| shortest.of_production(user)).flatten();
                    ready.extend(length.map(|length| Reverse((length, user))));
                }
            }
        }
        shortest
    }

    /// None if it never finishes.
    pub fn of(&self, symbol: Symbol) -> Option<usize> {
        match symbol {
            Symbol::Terminal(_) => Some(1),
            Symbol::Nonterminal(nonterminal) => self.best[nonterminal.0].map(|(length, _)| length),
        }
    }

    pub fn of_all(&self, symbols: &[Symbol]) -> Option<usize> {
        symbols.iter().try_fold(0, |sum, &symbol| Some(add(sum, self.of(symbol)?)))
    }

    pub fn of_production(&self, production: usize) -> Option<usize> {
        self.of_all(&self.plain.productions[production].right)
    }

    /// Appends the shortest string of `symbols`.
    pub fn spell(&self, symbols: &[Symbol], string: &mut Vec<Terminal>, budget: &mut Budget) -> Counted<()> {
        budget.spend(1 + self.of_all(symbols).unwrap_or(0))?;
        let mut pending: Vec<Symbol> = symbols.iter().rev().copied().collect();
        while let Some(symbol) = pending.pop() {
            budget.spend(4)?;
            match symbol {
                Symbol::Terminal(terminal) => string.push(terminal),
                Symbol::Nonterminal(nonterminal) => {
                    if let Some((1.., production)) = self.best[nonterminal.0] {
                        pending.extend(self.plain.productions[production].right.iter().rev());
                    }
                }
            }
        }
        Ok(())
    }

    /// `cost` gives that of a call from the least lengths of what stands before it and after it.
    pub fn ways(&self, mut cost: impl FnMut(usize, usize) -> usize) -> Ways {
        let mut ways = vec![None; self.best.len()];
        let mut pending = BinaryHeap::from([Reverse((0, None, Plain::START))]);
        while let Some(Reverse((so_far, site, left))) = pending.pop() {
            if ways[left.0].is_some() {
                continue;
            }
            ways[left.0] = Some((so_far, site));
            for index in self.plain.productions_of(left) {
                let (Some(whole), mut before) = (self.of_production(index), 0) else { continue };
                for (at, &symbol) in self.plain.productions[index].right.iter().enumerate() {
                    let through = add(before, self.of(symbol).unwrap_or(0));
                    if let Symbol::Nonterminal(callee) = symbol {
                        let cost = add(so_far, cost(before, whole - through));
                        pending.push(Reverse((cost, Some((index, at)), callee)));
                    }
                    before = through;
                }
            }
        }
        Ways(ways)
    }
}

impl Ways {
    /// None if no sentence holds it.
    pub fn cost(&self, to: Nonterminal) -> Option<usize> {
        self.0[to.0].map(|(cost, _)| cost)
    }

    /// The calls that lead to it, the outermost first.
    pub fn calls(&self, plain: &Plain, to: Nonterminal) -> Vec<Site> {
        let last_call = |to: Nonterminal| self.0[to.0].and_then(|(_, site)| site);
        let outer = |&(production, _): &Site| last_call(plain.productions[production].left);
        let mut calls: Vec<Site> = std::iter::successors(last_call(to), outer).collect();
        calls.reverse();
        calls
    }
}

pub(crate) fn add(one: usize, other: usize) -> usize {
    one.saturating_add(other).min(LONGEST)
}
