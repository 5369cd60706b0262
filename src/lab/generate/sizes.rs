//! How short and how long the strings of each production can be.

use crate::lab::plain::{Nonterminal, Plain, Symbol};
use crate::lab::shortest::{Shortest, Site, add};
use crate::limits;

/// In tokens. No sentence is as long as `Size::ENDLESS`.
#[derive(Clone, Copy)]
pub(super) struct Size {
    pub least: usize,
    pub most: usize,
}

pub(super) struct Sizes<'p> {
    plain: &'p Plain,
    nonterminals: Vec<Size>,
    productions: Vec<Size>,
}

impl Size {
    const ENDLESS: usize = limits::DERIVATION_NODES;
    const ONE: Size = Size { least: 1, most: 1 };

    pub fn distance_to(self, length: usize) -> usize {
        self.least.saturating_sub(length).max(length.saturating_sub(self.most))
    }

    fn then(self, next: Size) -> Size {
        let sum = |one, other| add(one, other).min(Size::ENDLESS);
        Size { least: sum(self.least, next.least), most: sum(self.most, next.most) }
    }
}

impl<'p> Sizes<'p> {
    /// In a grammar that loads, each recursion adds a token. So just the nonterminals that lead to
    /// none have a greatest length.
    pub fn new(plain: &'p Plain, shortest: &Shortest) -> Sizes<'p> {
        let least = |left| {
            shortest.of(Symbol::Nonterminal(left)).map_or(Size::ENDLESS, |least| least.min(Size::ENDLESS))
        };
        let nonterminals =
            plain.nonterminal_ids().map(|left| Size { least: least(left), most: Size::ENDLESS }).collect();
        let mut sizes = Sizes { plain, nonterminals, productions: Vec::new() };
        let mut waiting = vec![0; plain.nonterminals.len()];
        plain
            .productions
            .iter()
            .for_each(|production| waiting[production.left.0] += production.calls().count());
        let mut ready: Vec<Nonterminal> =
            plain.nonterminal_ids().filter(|left| waiting[left.0] == 0).collect();
        while let Some(left) = ready.pop() {
            let most =
                plain.productions_of(left).map(|one| sizes.of_all(&plain.productions[one].right).most).max();
            sizes.nonterminals[left.0].most = most.unwrap_or(Size::ENDLESS);
            for &(user, _) in &plain.uses[left.0] {
                let user = plain.productions[user].left;
                waiting[user.0] -= 1;
                ready.extend((waiting[user.0] == 0).then_some(user));
            }
        }
        Sizes { productions: plain.productions.iter().map(|one| sizes.of_all(&one.right)).collect(), ..sizes }
    }

    /// None if even its shortest string is too long.
    pub fn of(&self, production: usize) -> Option<Size> {
        Some(self.productions[production]).filter(|size| size.least <= limits::SENTENCE_TOKENS)
    }

    pub fn of_nonterminal(&self, nonterminal: Nonterminal) -> Size {
        self.nonterminals[nonterminal.0]
    }

    /// Of a derivation that goes through `calls` to `production`.
    pub fn through(&self, calls: &[Site], production: usize) -> Size {
        calls.iter().fold(self.productions[production], |size, &(caller, at)| {
            let right = &self.plain.productions[caller].right;
            size.then(self.of_all(&right[..at])).then(self.of_all(&right[at + 1..]))
        })
    }

    fn of_all(&self, symbols: &[Symbol]) -> Size {
        symbols.iter().fold(Size { least: 0, most: 0 }, |size, symbol| match symbol {
            Symbol::Terminal(_) => size.then(Size::ONE),
            Symbol::Nonterminal(callee) => size.then(self.nonterminals[callee.0]),
        })
    }
}
