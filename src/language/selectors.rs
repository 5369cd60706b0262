//! Finds which declaration of a highlight, a fold or a symbol selects a node.
//!
//! A selector such as `call.callee:name` is a chain of steps down the tree. It selects a node if its steps
//! match the end of the path from the root to that node.

use std::cmp::Reverse;

use super::kinds::Kinds;
use crate::grammar::{FieldId, Grammar, Selected};
use crate::ids::Kind;

pub(crate) struct ViewSelectors {
    pub highlights: Selectors,
    pub folds: Selectors,
    pub symbols: Selectors,
}

/// The declarations of one view.
pub(crate) struct Selectors {
    /// In order of priority: the most specific first, and otherwise as they were declared.
    all: Vec<Selected>,
    /// For each kind, the indices in `all` of the selectors whose last step names it, in order.
    by_kind: Vec<Vec<usize>>,
    /// The same by field, for the selectors whose last step names no kind.
    by_field: Vec<Vec<usize>>,
}

/// A node on the way down from the root. An error node has no kind.
#[derive(Clone, Copy)]
pub(crate) struct Link {
    pub kind: Option<Kind>,
    pub field: Option<FieldId>,
}

impl ViewSelectors {
    pub(super) fn new(grammar: &Grammar, kinds: &Kinds) -> ViewSelectors {
        let selectors = |declared| Selectors::new(declared, kinds, grammar.fields.len());
        ViewSelectors {
            highlights: selectors(&grammar.views.highlights),
            folds: selectors(&grammar.views.folds),
            symbols: selectors(&grammar.views.symbols),
        }
    }
}

impl Selectors {
    fn new(declared: &[Selected], kinds: &Kinds, fields: usize) -> Selectors {
        let mut all = declared.to_vec();
        all.sort_by_key(|one| {
            Reverse((one.selector.len(), one.selector.iter().filter(|step| step.kind.is_some()).count()))
        });
        let mut by_kind = vec![Vec::new(); kinds.count()];
        let mut by_field = vec![Vec::new(); fields];
        for (index, last) in all.iter().filter_map(|one| one.selector.last()).enumerate() {
            match (last.kind, last.field) {
                (Some(kind), _) => by_kind[kinds.of(kind).index()].push(index),
                (None, field) => field.into_iter().for_each(|field| by_field[field.0].push(index)),
            }
        }
        Selectors { all, by_kind, by_field }
    }

    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    /// The declaration of the highest priority that selects the last node of `path`.
    pub fn find(&self, path: &[Link], kinds: &Kinds) -> Option<&Selected> {
        let selects = |&&index: &&usize| {
            let steps = &self.all[index].selector;
            steps.len() <= path.len()
                && steps.iter().rev().zip(path.iter().rev()).all(|(step, link)| {
                    step.kind.is_none_or(|kind| Some(kinds.of(kind)) == link.kind)
                        && step.field.is_none_or(|field| Some(field) == link.field)
                })
        };
        let last = path.last()?;
        let by_kind = last.kind.and_then(|kind| self.by_kind[kind.index()].iter().find(selects));
        let by_field = last.field.and_then(|field| self.by_field[field.0].iter().find(selects));
        by_kind.into_iter().chain(by_field).min().map(|&index| &self.all[index])
    }
}
