//! What one parse by any of the engines works on, and the log of its moves.

use super::model::Model;
use super::report::{Move, MoveKind, Rejection};
use super::tokens::{Tokens, Unchanged};
use super::tree::Tree;
use crate::lab::budget::{Budget, Counted, Overspent};
use crate::lab::plain::{Symbol, Terminal};
use crate::{limits, quote};

/// The symbols of a stack or an input that a move shows.
const SHOWN: usize = 16;

pub(super) struct Run<'a> {
    pub model: &'a Model,
    pub tokens: &'a Tokens,
    pub tree: &'a mut Tree,
    /// Since the text of the tree.
    pub unchanged: Unchanged,
    /// The index of the next token.
    pub position: usize,
    pub budget: Budget,
    pub log: Option<&'a mut Log>,
}

/// Why a parse gave no tree.
pub(super) enum Stop {
    /// The table has entries for these terminals, and none for the next.
    Stuck(Vec<Terminal>),
    Overspent,
}

/// What a move is about.
#[derive(Clone, Copy)]
pub(super) enum Detail {
    None,
    Symbol(Symbol),
    Production(usize),
    Cut { root: Symbol, at: Symbol },
}

pub(super) struct Log {
    moves: Vec<Move>,
    pub budget: Budget,
}

impl<'a> Run<'a> {
    pub fn next(&self) -> Terminal {
        self.tokens.get(self.position).terminal
    }

    /// The terminals from the next on.
    pub fn rest(&self) -> impl Iterator<Item = Symbol> + use<'a> {
        let tokens = self.tokens;
        (self.position..=tokens.count()).map(|index| Symbol::Terminal(tokens.get(index).terminal))
    }

    /// Counts a move that is about to be made. `stack` starts at the top.
    pub fn announce(
        &mut self,
        (kind, detail): (MoveKind, Detail),
        stack: impl Iterator<Item = Symbol>,
        input: impl Iterator<Item = Symbol>,
    ) -> Counted<()> {
        if let Some(log) = &mut self.log {
            let (mut stack, input) = (log.names(stack, self.model)?, log.names(input, self.model)?);
            stack.reverse();
            let detail = log.budget.copy(&detail.text(self.model))?;
            log.moves.push(Move { stack, input, kind, detail });
        }
        self.budget.spend(1)
    }
}

impl From<Overspent> for Stop {
    fn from(_: Overspent) -> Stop {
        Stop::Overspent
    }
}

impl Detail {
    fn text(self, model: &Model) -> String {
        let name = |symbol| quote::shortened(model.name(symbol));
        match self {
            Detail::None => String::new(),
            Detail::Symbol(symbol) => name(symbol),
            Detail::Production(production) => model.production(production),
            Detail::Cut { root, at } => format!("{} at {}", name(root), name(at)),
        }
    }
}

impl Log {
    pub fn new() -> Log {
        Log { moves: Vec::new(), budget: Budget::new(limits::MOVE_STEPS) }
    }

    /// The moves of the parse that has just ended.
    pub fn take(&mut self, rejection: Option<Rejection>) -> Vec<Move> {
        if let Some((last, rejection)) = self.moves.last_mut().zip(rejection) {
            last.detail = rejection.message;
        }
        std::mem::take(&mut self.moves)
    }

    fn names(&mut self, symbols: impl Iterator<Item = Symbol>, model: &Model) -> Counted<Vec<String>> {
        let shown = symbols.take(SHOWN + 1).enumerate();
        shown
            .map(|(index, symbol)| self.budget.copy(if index < SHOWN { model.name(symbol) } else { "…" }))
            .collect()
    }
}
