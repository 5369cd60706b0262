//! The table and the stack of an LL(1) parser, which the textbook's and Yang's share.

use super::model::Model;
use super::report::MoveKind;
use super::run::{Detail, Run, Stop};
use super::tree::{Draft, Drafts, Key};
use crate::lab::budget::{Budget, Counted};
use crate::lab::plain::{Nonterminal, Plain, Symbol};
use crate::lab::sets::Sets;
use crate::lab::table::Table;
use crate::{Error, limits};

pub(super) struct TopDown<'r, 'a> {
    pub run: &'r mut Run<'a>,
    table: &'r Table,
    stack: Vec<Slot>,
    /// Parents before their children.
    drafts: Vec<Draft>,
    root: Key,
}

/// A symbol on the stack, and the place in the tree that waits for it.
struct Slot {
    symbol: Symbol,
    /// A draft, and an index among its children. None for the root.
    place: Option<(usize, usize)>,
}

/// The LL(1) table, if no cell has two productions.
pub(super) fn table(model: &Model) -> Result<Table, Error> {
    let budget = &mut Budget::new(limits::ENGINE_TABLE_STEPS);
    let table = Sets::new(&model.plain, 1, budget).and_then(|mut sets| Table::new(&mut sets));
    let table = table.map_err(|_| budget.refusal("building the LL(1) table", ""))?;
    let cells = table.rows.iter().flat_map(|row| &row.cells);
    let conflicts = cells.filter_map(|(&next, productions)| Some((*productions.first_chunk()?, next)));
    let Some(([one, other], next)) = conflicts.min() else { return Ok(table) };
    let (next, [first, second]) = (model.describe(next), [one, other].map(|index| model.production(index)));
    Err(model.conflict(one, format!("not LL(1): on {next}, both `{first}` and `{second}` apply")))
}

impl<'r, 'a> TopDown<'r, 'a> {
    /// With the start symbol on the stack.
    pub fn new(run: &'r mut Run<'a>, table: &'r Table) -> TopDown<'r, 'a> {
        let stack = vec![Slot { symbol: Symbol::Nonterminal(Plain::START), place: None }];
        TopDown { run, table, stack, drafts: Vec::new(), root: Key::default() }
    }

    /// None if only `$` is left.
    pub fn top(&self) -> Option<Symbol> {
        self.stack.last().map(|slot| slot.symbol)
    }

    pub fn announce(&mut self, what: (MoveKind, Detail), input: impl Iterator<Item = Symbol>) -> Counted<()> {
        let bottom = Symbol::Terminal(self.run.model.plain.end());
        self.run.announce(what, self.stack.iter().rev().map(|slot| slot.symbol).chain([bottom]), input)
    }

    /// Replaces `top` by the right side that the table has for the next token.
    pub fn expand(&mut self, top: Nonterminal, input: impl Iterator<Item = Symbol>) -> Result<(), Stop> {
        let Some(&[production]) = self.table.rows[top.0].cells.get(&self.run.next()).map(Vec::as_slice)
        else {
            return Err(self.reject(input));
        };
        self.announce((MoveKind::Expand, Detail::Production(production)), input)?;
        let right = &self.run.model.plain.productions[production].right;
        self.run.budget.spend(right.len())?;
        let node = self.run.tree.add(Symbol::Nonterminal(top));
        self.open(Draft { node, children: vec![Key::default(); right.len()].into() }, right, 0);
        Ok(())
    }

    /// Takes over an old node for the top of the stack, with its first `kept` children. The others
    /// are cut off, and their symbols go on the stack.
    pub fn reopen(&mut self, node: Key, kept: usize) -> Counted<()> {
        let children = self.run.tree[node].children.clone();
        let symbols: Vec<Symbol> = children.iter().map(|&child| self.run.tree[child].symbol).collect();
        self.open(Draft { node, children }, &symbols, kept);
        self.run.budget.spend(symbols.len())
    }

    /// Takes a whole tree for the top of the stack, and passes its tokens.
    pub fn take(&mut self, node: Key) {
        self.run.position += self.run.tree[node].width;
        self.fill(node);
    }

    pub fn reject(&mut self, input: impl Iterator<Item = Symbol>) -> Stop {
        let expected = match self.top() {
            None => vec![self.run.model.plain.end()],
            Some(Symbol::Terminal(top)) => vec![top],
            Some(Symbol::Nonterminal(top)) => self.table.rows[top.0].cells.keys().copied().collect(),
        };
        self.announce((MoveKind::Reject, Detail::None), input)
            .map_or_else(Stop::from, |()| Stop::Stuck(expected))
    }

    /// The stack must be empty.
    pub fn finish(mut self, input: impl Iterator<Item = Symbol>) -> Result<Drafts, Stop> {
        if self.run.next() != self.run.model.plain.end() {
            return Err(self.reject(input));
        }
        self.announce((MoveKind::Accept, Detail::None), input)?;
        self.drafts.reverse();
        Ok(Drafts { root: self.root, nodes: self.drafts })
    }

    fn open(&mut self, draft: Draft, symbols: &[Symbol], kept: usize) {
        self.fill(draft.node);
        let slot = |index: usize| Slot { symbol: symbols[index], place: Some((self.drafts.len(), index)) };
        self.stack.extend((kept..symbols.len()).rev().map(slot));
        self.drafts.push(draft);
    }

    fn fill(&mut self, node: Key) {
        match self.stack.pop().and_then(|slot| slot.place) {
            Some((draft, index)) => self.drafts[draft].children[index] = node,
            None => self.root = node,
        }
    }
}
