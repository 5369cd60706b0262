//! Höger's incremental shift-reduce parser. The first phase goes down the old tree and puts what lies
//! before the change on the stack. The second parses the change, and the third, which is merged
//! with it, goes up from each unchanged token to the highest old node that fits.

use rustc_hash::FxHashSet;

use super::lr_table::{Action, LrTable, State};
use super::report::MoveKind;
use super::run::{Detail, Run, Stop};
use super::tree::{Draft, Drafts, Key};
use crate::lab::budget::Counted;
use crate::lab::plain::Symbol;

struct Parser<'r, 'a> {
    run: &'r mut Run<'a>,
    table: &'r LrTable,
    stack: Vec<Entry>,
    drafts: Vec<Draft>,
    /// The old nodes that are to have new children.
    recycled: FxHashSet<Key>,
    /// The last node that was taken from behind the change.
    last_reused: Option<Key>,
}

struct Entry {
    symbol: Symbol,
    node: Key,
    /// The state after it.
    state: State,
    /// The index of the token after it.
    end: usize,
}

/// How an old node goes on the stack.
struct Fit {
    node: Key,
    /// How many entries stay under it.
    height: usize,
    state: State,
}

pub(super) fn parse(run: &mut Run, table: &LrTable) -> Result<Drafts, Stop> {
    let (stack, drafts, recycled) = Default::default();
    let mut parser = Parser { run, table, stack, drafts, recycled, last_reused: None };
    parser.descend()?;
    loop {
        let state = parser.state_at(parser.stack.len());
        match table.action(state, parser.run.next()) {
            Some(Action::Reduce(production)) => parser.reduce(production)?,
            Some(Action::Shift(next)) => parser.reuse_or_shift(next)?,
            Some(Action::Accept) => {
                parser.announce(MoveKind::Accept, Detail::None)?;
                return Ok(Drafts { root: parser.stack[0].node, nodes: parser.drafts });
            }
            None => {
                parser.announce(MoveKind::Reject, Detail::None)?;
                return Err(Stop::Stuck(table.expected(state)));
            }
        }
    }
}

impl Parser<'_, '_> {
    /// The first phase. A node was reduced on the token after it, so that one has to be unchanged
    /// too. This also places an empty node, which has no token of its own to go by.
    fn descend(&mut self) -> Counted<()> {
        let (Some(mut node), mut index) = (self.run.tree.root, 0) else { return Ok(()) };
        while let Some(&child) = self.run.tree[node].children.get(index) {
            if self.run.position + self.run.tree[child].width < self.run.unchanged.prefix {
                self.announce(MoveKind::Keep, Detail::Symbol(self.run.tree[child].symbol))?;
                self.push(child, self.goto(self.run.tree[child].symbol));
                index += 1;
            } else {
                self.run.budget.spend(1)?;
                (node, index) = (child, 0);
            }
        }
        Ok(())
    }

    fn reduce(&mut self, index: usize) -> Counted<()> {
        let production = &self.run.model.plain.productions[index];
        let (symbol, height) =
            (Symbol::Nonterminal(production.left), self.stack.len() - production.right.len());
        let first_child = self.stack.get(height).map(|entry| entry.node);
        let old = first_child.and_then(|child| self.recycle_parent(child, symbol));
        self.announce(
            if old.is_some() { MoveKind::Recycle } else { MoveKind::Reduce },
            Detail::Production(index),
        )?;
        let node = old.unwrap_or_else(|| self.run.tree.add(symbol));
        self.drafts
            .push(Draft { node, children: self.stack.drain(height..).map(|entry| entry.node).collect() });
        self.stack.push(Entry { symbol, node, state: self.goto(symbol), end: self.run.position });
        self.run.budget.spend(production.right.len())
    }

    /// Object reuse. Two children of one node may each come first in a new one, and only one can have it.
    fn recycle_parent(&mut self, first_child: Key, symbol: Symbol) -> Option<Key> {
        let (parent, _) = self.run.tree[first_child].parent?;
        (self.run.tree[parent].symbol == symbol && self.recycled.insert(parent)).then_some(parent)
    }

    /// The second and third phases, once all reductions on the next token are made.
    fn reuse_or_shift(&mut self, state: State) -> Counted<()> {
        let leaf = self.run.tokens.get(self.run.position).leaf;
        let is_behind = self.run.position >= self.run.tokens.count() - self.run.unchanged.suffix;
        let (kind, fit) = match self.fitting_sibling()? {
            None if is_behind => (MoveKind::Reuse, self.highest_fitting_ancestor(leaf)?),
            sibling => (MoveKind::Sibling, sibling),
        };
        let Fit { node, height, state } = fit.unwrap_or(Fit { node: leaf, height: self.stack.len(), state });
        self.announce(
            if node == leaf { MoveKind::Shift } else { kind },
            Detail::Symbol(self.run.tree[node].symbol),
        )?;
        self.stack.truncate(height);
        self.push(node, state);
        self.last_reused = is_behind.then_some(node);
        Ok(())
    }

    /// Sibling ascension: what came after the last reused node is the highest that starts here.
    fn fitting_sibling(&mut self) -> Counted<Option<Fit>> {
        let mut place = self.last_reused.and_then(|node| self.run.tree[node].parent);
        while let Some((parent, index)) = place {
            self.run.budget.spend(1)?;
            place = match self.run.tree[parent].children.get(index + 1) {
                None => self.run.tree[parent].parent,
                Some(&sibling) if self.run.tree[sibling].width == 0 => Some((parent, index + 1)),
                Some(&sibling) => return self.fit(sibling),
            };
        }
        Ok(None)
    }

    fn highest_fitting_ancestor(&mut self, leaf: Key) -> Counted<Option<Fit>> {
        let (mut node, mut highest) = (leaf, None);
        while let Some((parent, index)) = self.run.tree[node].parent {
            let before = self.run.tree[parent].children[..index].iter().rev();
            let empty = before.take_while(|&&sibling| self.run.tree[sibling].width == 0).count();
            self.run.budget.spend(1 + empty)?;
            if empty < index {
                break;
            }
            (node, highest) = (parent, self.fit(parent)?.or(highest));
        }
        Ok(highest)
    }

    /// GOTO is not enough: with `S -> x A c | y A d | y B c`, the `A` of `x a c` has one after `y`.
    /// So the token after the node must fit too. If the node starts with empty ones, these have just
    /// been reduced anew, and it takes their place.
    fn fit(&mut self, node: Key) -> Counted<Option<Fit>> {
        let (symbol, position) = (self.run.tree[node].symbol, self.run.position);
        let after = self.run.tokens.get(position + self.run.tree[node].width).terminal;
        for height in (0..=self.stack.len()).rev() {
            if self.stack[..height].last().map_or(0, |entry| entry.end) < position {
                break;
            }
            self.run.budget.spend(1)?;
            let state = self.table.goto(self.state_at(height), symbol);
            if let Some(state) = state.filter(|&state| self.table.action(state, after).is_some()) {
                return Ok(Some(Fit { node, height, state }));
            }
        }
        Ok(None)
    }

    /// Puts a token or a whole old node on the stack.
    fn push(&mut self, node: Key, state: State) {
        self.run.position += self.run.tree[node].width;
        self.stack.push(Entry { symbol: self.run.tree[node].symbol, node, state, end: self.run.position });
    }

    fn goto(&self, symbol: Symbol) -> State {
        let state = self.table.goto(self.state_at(self.stack.len()), symbol);
        state.expect("the symbol was parsed from this state")
    }

    fn state_at(&self, height: usize) -> State {
        self.stack[..height].last().map_or(LrTable::START, |entry| entry.state)
    }

    fn announce(&mut self, kind: MoveKind, detail: Detail) -> Counted<()> {
        let input = self.run.rest();
        self.run.announce((kind, detail), self.stack.iter().rev().map(|entry| entry.symbol), input)
    }
}
