//! Stems, and Yang's table of the places where two of them meet.
//!
//! In an LL(1) grammar a nonterminal and its first terminal decide the next symbol down. So the
//! stems to one terminal form a tree with that terminal as its root, and two that meet never part.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::model::Model;
use super::report::{BreakPoints, Stem};
use crate::lab::budget::{Budget, Counted};
use crate::lab::plain::{Nonterminal, Plain, Symbol, Terminal};
use crate::lab::sets::Sets;
use crate::lab::table::Table;
use crate::{Error, limits};

/// Holds the entries in which both nonterminals can start with the terminal. The LL(1) table tells the rest.
pub(super) struct BreakPointTable(BTreeMap<Terminal, Stems>);

/// All the stems to one terminal.
struct Stems {
    /// The terminal first. Each other symbol has the index of the one below it, which is earlier.
    symbols: Vec<(Symbol, usize)>,
    indices: FxHashMap<Symbol, usize>,
    /// For each symbol and each one up to it: the index of the highest that is on both their stems.
    meetings: Vec<Vec<u32>>,
}

/// For each symbol, the nonterminals that have it next on their stems.
type Above = FxHashMap<Symbol, Vec<Nonterminal>>;

impl BreakPointTable {
    /// `table` has no conflict.
    pub fn new(plain: &Plain, table: &Table) -> Result<BreakPointTable, Error> {
        let budget = &mut Budget::new(limits::ENGINE_TABLE_STEPS);
        let stems = links(plain, table, budget).and_then(|links| {
            links.into_iter().map(|(first, above)| Ok((first, Stems::new(first, &above, budget)?))).collect()
        });
        stems.map(BreakPointTable).map_err(|_| budget.refusal("building the break-point table", ""))
    }

    /// BP\[top, root, first\], or None for an error. `root` must be able to start with `first`.
    pub fn get(&self, table: &Table, top: Nonterminal, root: Nonterminal, first: Terminal) -> Option<Symbol> {
        let stems = self.0.get(&first)?;
        match [top, root].map(|one| stems.indices.get(&Symbol::Nonterminal(one))) {
            [Some(&one), Some(&other)] => Some(stems.symbols[stems.meeting(one, other)].0),
            // `top` is to derive nothing, so the tree waits whole for what comes after.
            _ => table.rows[top.0].cells.contains_key(&first).then_some(Symbol::Nonterminal(root)),
        }
    }

    pub fn listed(&self, model: &Model, table: &Table) -> Result<BreakPoints, Error> {
        let budget = &mut Budget::new(limits::ENGINE_TABLE_STEPS);
        self.list(&model.plain, table, budget)
            .map_err(|_| budget.refusal("listing the break-point table", ""))
    }

    fn list(&self, plain: &Plain, table: &Table, budget: &mut Budget) -> Counted<BreakPoints> {
        let nonterminals: Vec<Nonterminal> = plain.listed().collect();
        let mut listed = Vec::new();
        for (&first, stems) in &self.0 {
            budget.spend(nonterminals.len())?;
            for &root in &nonterminals {
                let Some(&index) = stems.indices.get(&Symbol::Nonterminal(root)) else { continue };
                let symbols =
                    stems.down_from(index).map(|one| budget.copy(plain.name(one))).collect::<Counted<_>>()?;
                budget.spend(4 * nonterminals.len())?;
                let points = nonterminals.iter().map(|&top| self.get(table, top, root, first));
                let points = points.map(|point| point.map(|one| budget.copy(plain.name(one))).transpose());
                listed.push(Stem { symbols, break_points: points.collect::<Counted<_>>()? });
            }
        }
        Ok(BreakPoints {
            nonterminals: nonterminals.iter().map(|one| plain.nonterminals[one.0].name.clone()).collect(),
            terminals: plain.read_terminals().iter().map(|one| plain.terminals[one.0].clone()).collect(),
            stems: listed,
        })
    }
}

/// A stem goes on to the first symbol of the table's production that can start with its terminal.
fn links(plain: &Plain, table: &Table, budget: &mut Budget) -> Counted<BTreeMap<Terminal, Above>> {
    let sets = Sets::new(plain, 1, budget)?;
    let firsts: Vec<Vec<Terminal>> =
        sets.first.iter().map(|&set| sets.forest.starts(set).collect()).collect();
    let mut links: BTreeMap<Terminal, Above> = BTreeMap::new();
    for (left, own) in plain.nonterminal_ids().zip(&firsts) {
        for first in own {
            let Some(cell) = table.rows[left.0].cells.get(first) else { continue };
            let right = &plain.productions[cell[0]].right;
            let below = right.iter().position(|symbol| match symbol {
                Symbol::Terminal(_) => true,
                Symbol::Nonterminal(callee) => firsts[callee.0].binary_search(first).is_ok(),
            });
            let Some(below) = below else { continue };
            budget.spend(16 + below)?;
            links.entry(*first).or_default().entry(right[below]).or_default().push(left);
        }
    }
    Ok(links)
}

impl Stems {
    fn new(first: Terminal, above: &Above, budget: &mut Budget) -> Counted<Stems> {
        let symbols = vec![(Symbol::Terminal(first), 0)];
        let mut stems = Stems { symbols, indices: FxHashMap::default(), meetings: Vec::new() };
        while let Some(&(symbol, below)) = stems.symbols.get(stems.meetings.len()) {
            let index = stems.meetings.len();
            budget.spend(1 + index)?;
            // No earlier symbol has this one on its stem, so they meet where they meet the one below.
            let meetings = (0..index).map(|earlier| stems.meeting(below, earlier)).chain([index]);
            stems.meetings.push(meetings.map(|at| at as u32).collect());
            stems.indices.insert(symbol, index);
            let higher = above.get(&symbol).into_iter().flatten();
            stems.symbols.extend(higher.map(|&one| (Symbol::Nonterminal(one), index)));
        }
        Ok(stems)
    }

    fn meeting(&self, one: usize, other: usize) -> usize {
        self.meetings[one.max(other)][one.min(other)] as usize
    }

    fn down_from(&self, index: usize) -> impl Iterator<Item = Symbol> {
        let indices = std::iter::successors(Some(index), |&index| (index > 0).then(|| self.symbols[index].1));
        indices.map(|index| self.symbols[index].0)
    }
}
