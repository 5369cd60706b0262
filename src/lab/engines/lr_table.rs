//! Knuth's canonical LR(1) table.
//!
//! No states are merged. So the table takes every LL(1) grammar, and an entry for a token after a
//! nonterminal shows that the two fit in just this context, which the reuse of a tree relies on.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::model::Model;
use crate::lab::budget::{Budget, Counted, Overspent};
use crate::lab::plain::{Nonterminal, Plain, Symbol, Terminal};
use crate::lab::sets::Sets;
use crate::lab::strings::Strings;
use crate::{Error, limits, quote};

/// What an item or an entry costs, in steps.
const ENTRY: usize = 4;
/// The symbols before a conflict that its message shows.
const SHOWN: usize = 8;

pub(super) struct LrTable {
    rows: Vec<BTreeMap<Symbol, Action>>,
}

/// An index into [`LrTable::rows`].
#[derive(Clone, Copy)]
pub(super) struct State(usize);

#[derive(Clone, Copy)]
pub(super) enum Action {
    /// On a nonterminal, this is GOTO.
    Shift(State),
    Reduce(usize),
    Accept,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Item {
    production: usize,
    dot: usize,
    lookaheads: Strings,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Kernel {
    items: Vec<Item>,
    /// The stack holds just the start symbol.
    accepts: bool,
}

struct Builder<'a> {
    model: &'a Model,
    sets: Sets<'a>,
    /// Each with the state and the symbol that first led to it.
    kernels: Vec<(Kernel, Option<(State, Symbol)>)>,
    states: FxHashMap<Kernel, State>,
}

enum Failure {
    Conflict(Error),
    Overspent,
}

impl LrTable {
    pub const START: State = State(0);

    /// States are made breadth first, so a conflict comes with a shortest stack.
    pub fn new(model: &Model) -> Result<LrTable, Error> {
        let budget = &mut Budget::new(limits::ENGINE_TABLE_STEPS);
        Builder::build(model, budget).map_err(|failure| match failure {
            Failure::Conflict(error) => error,
            Failure::Overspent => budget.refusal("building the LR(1) table", ""),
        })
    }

    pub fn action(&self, state: State, next: Terminal) -> Option<Action> {
        self.rows[state.0].get(&Symbol::Terminal(next)).copied()
    }

    pub fn goto(&self, state: State, symbol: Symbol) -> Option<State> {
        if let Action::Shift(next) = self.rows[state.0].get(&symbol)? { Some(*next) } else { None }
    }

    pub fn expected(&self, state: State) -> Vec<Terminal> {
        self.rows[state.0].keys().filter_map(|symbol| symbol.terminal()).collect()
    }
}

impl Builder<'_> {
    fn build(model: &Model, budget: &mut Budget) -> Result<LrTable, Failure> {
        let (sets, kernels) = (Sets::new(&model.plain, 1, budget)?, vec![(Kernel::default(), None)]);
        let (mut builder, mut rows) =
            (Builder { model, sets, kernels, states: FxHashMap::default() }, Vec::new());
        while rows.len() < builder.kernels.len() {
            rows.push(builder.row(State(rows.len()))?);
        }
        Ok(LrTable { rows })
    }

    fn row(&mut self, state: State) -> Result<BTreeMap<Symbol, Action>, Failure> {
        let (plain, items) = (self.sets.plain, self.closure(state)?);
        let mut row = self.shifts(state, &items);
        if self.kernels[state.0].0.accepts {
            row.insert(Symbol::Terminal(plain.end()), Action::Accept);
        }
        for item in items.iter().filter(|item| item.next(plain).is_none()) {
            // What is left of a guard is the empty string, but not before the terminals that it bars.
            let lookaheads = self.sets.then(self.sets.rest[item.production][item.dot], item.lookaheads)?;
            for next in self.sets.forest.starts(lookaheads) {
                if let Some(rival) = row.insert(Symbol::Terminal(next), Action::Reduce(item.production)) {
                    return Err(Failure::Conflict(self.conflict(
                        state,
                        next,
                        item.production,
                        rival,
                        &items,
                    )));
                }
            }
        }
        self.sets.forest.budget.spend(ENTRY * (items.len() + row.len()))?;
        Ok(row)
    }

    fn closure(&mut self, state: State) -> Counted<Vec<Item>> {
        let mut items = self.kernels[state.0].0.items.clone();
        let mut pending =
            Vec::from_iter((state.0 == LrTable::START.0).then_some((Plain::START, self.sets.end)));
        for &item in &items {
            pending.extend(self.call(item)?);
        }
        let mut called: BTreeMap<Nonterminal, Strings> = BTreeMap::new();
        while let Some((callee, more)) = pending.pop() {
            let known = called.entry(callee).or_insert(Strings::NONE);
            let lookaheads = self.sets.forest.union(*known, more)?;
            if std::mem::replace(known, lookaheads) != lookaheads {
                for item in self.starts(callee, lookaheads)? {
                    pending.extend(self.call(item)?);
                }
            }
        }
        for (callee, lookaheads) in called {
            items.extend(self.starts(callee, lookaheads)?);
        }
        Ok(items)
    }

    /// The first items of its productions, but for those that guards rule out.
    fn starts(&mut self, left: Nonterminal, lookaheads: Strings) -> Counted<Vec<Item>> {
        let mut items = Vec::new();
        for production in self.sets.plain.productions_of(left) {
            self.sets.forest.budget.spend(1)?;
            if self.sets.then(self.sets.first_of(production), lookaheads)? != Strings::NONE {
                items.push(Item { production, dot: 0, lookaheads });
            }
        }
        Ok(items)
    }

    /// The nonterminal after the dot, with the terminals that can follow it.
    fn call(&mut self, item: Item) -> Counted<Option<(Nonterminal, Strings)>> {
        let Some(Symbol::Nonterminal(callee)) = item.next(self.sets.plain) else { return Ok(None) };
        Ok(Some((callee, self.sets.then(self.sets.rest[item.production][item.dot + 1], item.lookaheads)?)))
    }

    fn shifts(&mut self, state: State, items: &[Item]) -> BTreeMap<Symbol, Action> {
        let mut kernels: BTreeMap<Symbol, Kernel> = BTreeMap::new();
        if state.0 == LrTable::START.0 {
            kernels.entry(Symbol::Nonterminal(Plain::START)).or_default().accepts = true;
        }
        for item in items {
            if let Some(next) = item.next(self.sets.plain) {
                kernels.entry(next).or_default().items.push(Item { dot: item.dot + 1, ..*item });
            }
        }
        let shifts = kernels.into_iter().map(|(symbol, mut kernel)| {
            kernel.items.sort_unstable();
            let next = self.states.entry(kernel).or_insert_with_key(|kernel| {
                self.kernels.push((kernel.clone(), Some((state, symbol))));
                State(self.kernels.len() - 1)
            });
            (symbol, Action::Shift(*next))
        });
        shifts.collect()
    }

    fn conflict(&self, state: State, next: Terminal, reduced: usize, rival: Action, items: &[Item]) -> Error {
        let model = self.model;
        let shifted = items.iter().find(|item| item.next(&model.plain) == Some(Symbol::Terminal(next)));
        let rival = match (rival, shifted) {
            (Action::Reduce(other), _) => format!("reduce `{}`", model.production(other)),
            (_, Some(item)) => format!("shift for `{}`", model.production(item.production)),
            (_, None) => "accept".to_owned(),
        };
        let (place, next, own) = (self.place(state), model.describe(next), model.production(reduced));
        model.conflict(reduced, format!("not LR(1): {place}, on {next}, it can {rival} or reduce `{own}`"))
    }

    fn place(&self, state: State) -> String {
        let way = std::iter::successors(self.kernels[state.0].1, |(earlier, _)| self.kernels[earlier.0].1);
        let shown = way.take(SHOWN + 1).enumerate().map(|(index, (_, symbol))| {
            quote::shortened(if index < SHOWN { self.model.name(symbol) } else { "…" })
        });
        let mut stack: Vec<String> = shown.collect();
        stack.reverse();
        if stack.is_empty() { "at the start".to_owned() } else { format!("after `{}`", stack.join(" ")) }
    }
}

impl Item {
    fn next(&self, plain: &Plain) -> Option<Symbol> {
        plain.productions[self.production].right.get(self.dot).copied()
    }
}

impl From<Overspent> for Failure {
    fn from(_: Overspent) -> Failure {
        Failure::Overspent
    }
}
