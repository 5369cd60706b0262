//! One comparison engine on one text, through its edits.
//!
//! A rejected text leaves the last tree as it was. Its change is merged with the next, so the next
//! text that is accepted still reuses what lies outside both.

use std::ops::Range;

use super::break_points::BreakPointTable;
use super::lr_table::LrTable;
use super::model::Model;
use super::report::{Cost, Rejection};
use super::run::{Log, Run, Stop};
use super::tokens::{Tokens, Unchanged};
use super::tree::Tree;
use super::{hoeger, lecture, yang};
use crate::document::{check_range, push_atom};
use crate::lab::budget::Budget;
use crate::lab::plain::Terminal;
use crate::lab::table::Table;
use crate::{Error, quote};

/// The expected terminals that a rejection names.
const NAMED: usize = 8;

#[derive(Clone, Copy)]
pub(super) enum Algorithm<'e> {
    Table(&'e Table),
    Yang(&'e Table, &'e BreakPointTable),
    Hoeger(&'e LrTable),
}

pub(super) struct Parser<'e> {
    model: &'e Model,
    algorithm: Algorithm<'e>,
    tokens: Tokens,
    tree: Tree,
    /// Since the text of the tree. None if the tree is current.
    unchanged: Option<Unchanged>,
    /// If the text is rejected: the index of the token to blame, and the terminals that were expected.
    stuck: Option<(usize, Vec<Terminal>)>,
}

impl<'e> Parser<'e> {
    /// Its text is empty, and not parsed until the first edit.
    pub fn new(model: &'e Model, algorithm: Algorithm<'e>) -> Parser<'e> {
        let mut tree = Tree::default();
        let tokens = Tokens::new(model, &mut tree);
        Parser { model, algorithm, tokens, tree, unchanged: Some(Unchanged::default()), stuck: None }
    }

    /// Gives the steps that it took.
    pub fn edit(&mut self, range: Range<usize>, text: &str, log: Option<&mut Log>) -> Result<u64, Error> {
        let own = &self.tokens.text;
        check_range(&range, own.len(), |offset| own.is_char_boundary(offset))?;
        self.model.language.limits().check_text(own.len() - range.len() + text.len())?;
        self.tree.version += 1;
        let now = self.tokens.edit(range, text, self.model, &mut self.tree);
        let now = if let Algorithm::Table(_) = self.algorithm { Some(Unchanged::default()) } else { now };
        self.unchanged = self.unchanged.into_iter().chain(now).reduce(Unchanged::and);
        let steps = self.unchanged.map_or(Ok(0), |unchanged| self.parse(unchanged, log))?;
        self.tree.collect(self.tokens.all().map(|(token, _)| token.leaf));
        Ok(steps)
    }

    pub fn rejection(&self) -> Option<Rejection> {
        let (position, expected) = self.stuck.as_ref()?;
        let (token, byte_range) = self.tokens.all().nth(*position)?;
        let found = match byte_range.is_empty() {
            true => self.model.describe(token.terminal),
            false => quote::code(&self.tokens.text[byte_range.clone()]),
        };
        let names: Vec<String> = expected.iter().take(NAMED).map(|&one| self.model.describe(one)).collect();
        let message = match &names[..] {
            [] => format!("found {found} where nothing can come"),
            [sole] => format!("expected {sole}, found {found}"),
            _ if expected.len() > NAMED => format!("expected {}, …, found {found}", names.join(", ")),
            [others @ .., last] => format!("expected {} or {last}, found {found}", others.join(", ")),
        };
        Some(Rejection { byte_range, message })
    }

    /// The tree as users see it, whose nodes are added to `cost`. None if the text is rejected.
    pub fn survey(&self, cost: &mut Cost) -> Option<String> {
        let root = self.tree.root.filter(|_| self.stuck.is_none())?;
        let (mut sexp, mut tokens) = (String::new(), self.tokens.all());
        // None stands for the end of a node.
        let mut pending = vec![Some(root)];
        while let Some(next) = pending.pop() {
            let Some(node) = next.map(|key| &self.tree[key]) else {
                sexp.push(')');
                continue;
            };
            if let Some(kind) = self.model.node_kind(node.symbol, next == Some(root)) {
                sexp.push_str(if sexp.is_empty() { "(" } else { " (" });
                push_atom(&mut sexp, kind);
                pending.push(None);
                cost.count_node(node.version < self.tree.version);
            } else if node.symbol.terminal().is_some() {
                sexp.push(' ');
                push_atom(&mut sexp, &self.tokens.text[tokens.next()?.1]);
            }
            pending.extend(node.children.iter().rev().copied().map(Some));
        }
        Some(sexp)
    }

    fn parse(&mut self, unchanged: Unchanged, log: Option<&mut Log>) -> Result<u64, Error> {
        // The way down to a change is as long as the old tree is deep, however little text is left.
        let longest = self.tokens.count().max(self.tree.root.map_or(0, |root| self.tree[root].width));
        let budget = Budget::new(self.model.language.limits().steps_for(longest as u32));
        let (model, tokens, tree) = (self.model, &self.tokens, &mut self.tree);
        let mut run = Run { model, tokens, tree, unchanged, position: 0, budget, log };
        let result = match self.algorithm {
            Algorithm::Table(table) => lecture::parse(&mut run, table),
            Algorithm::Yang(table, break_points) => yang::parse(&mut run, table, break_points),
            Algorithm::Hoeger(table) => hoeger::parse(&mut run, table),
        };
        let Run { position, budget, log, .. } = run;
        match (result, log) {
            (Ok(drafts), _) => {
                self.tree.commit(drafts);
                (self.unchanged, self.stuck) = (None, None);
            }
            (Err(Stop::Stuck(expected)), _) => self.stuck = Some((position, expected)),
            (Err(Stop::Overspent), Some(log)) if budget.spent <= budget.limit => {
                return Err(log
                    .budget
                    .refusal("listing these moves", "; give a shorter text or fewer edits"));
            }
            (Err(Stop::Overspent), _) => return Err(budget.refusal("a parse by a comparison engine", "")),
        }
        Ok(budget.spent)
    }
}
