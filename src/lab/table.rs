//! The LL(1) table, with the sets that it is made from.

use std::collections::BTreeMap;

use super::budget::Counted;
use super::plain::Terminal;
use super::sets::Sets;

/// What an entry costs, in steps.
const ENTRY: usize = 16;

/// A row for each nonterminal.
pub(crate) struct Table {
    pub rows: Vec<Row>,
}

pub(crate) struct Row {
    pub is_nullable: bool,
    /// The productions for each next terminal that has any. More than one is a conflict.
    pub cells: BTreeMap<Terminal, Vec<usize>>,
}

impl Table {
    /// `sets` are those for k = 1.
    pub fn new(sets: &mut Sets) -> Counted<Table> {
        let rows = sets.plain.nonterminal_ids().map(|left| {
            let mut cells: BTreeMap<Terminal, Vec<usize>> = BTreeMap::new();
            for production in sets.plain.productions_of(left) {
                let predicting = sets.predicting(production)?;
                sets.forest.budget.spend(ENTRY * sets.forest.starts(predicting).count())?;
                sets.forest
                    .starts(predicting)
                    .for_each(|next| cells.entry(next).or_default().push(production));
            }
            Ok(Row { is_nullable: sets.forest.has_empty(sets.first[left.0]), cells })
        });
        Ok(Table { rows: rows.collect::<Counted<_>>()? })
    }
}

impl Row {
    /// Each set of productions that share a cell, with the terminals of those cells.
    pub fn conflicts(&self) -> BTreeMap<&[usize], Vec<Terminal>> {
        let mut conflicts: BTreeMap<&[usize], Vec<Terminal>> = BTreeMap::new();
        for (&terminal, productions) in self.cells.iter().filter(|(_, productions)| productions.len() > 1) {
            conflicts.entry(productions).or_default().push(terminal);
        }
        conflicts
    }
}
