//! Where a node stands in the grammar.

use std::ops::Range;

use either::Either::Left;

use super::{Document, Node};
use crate::grammar::{Declared, RuleId};
use crate::ids::{RoutineId, Site};
use crate::language::Pc;

impl<'d> Node<'d> {
    pub(crate) fn document(self) -> &'d Document {
        self.document
    }

    pub(crate) fn lies_in(self, range: &Range<usize>) -> bool {
        let own = self.byte_range();
        range.start <= own.start && own.end <= range.end
    }

    /// The rule that made it.
    pub(crate) fn rule(self) -> Option<RuleId> {
        let routine = self.document.store.nodes[self.element.left()?].routine;
        (routine != RoutineId::ERROR).then(|| self.document.language.program()[routine].rule)
    }

    /// What may fill it, if it is a hole.
    pub(crate) fn filler(self) -> Option<Declared> {
        let (language, kind) =
            (&self.document.language, self.document.store.tokens[self.element.right()?].kind);
        language.grammar().filler(language.kinds().token(kind)?)
    }

    /// Whether it was parsed before its parent was begun.
    pub(crate) fn is_left_operand(self) -> bool {
        self.document.store.is_operand(self.element)
    }

    /// The operation that matched it, and the calls of hidden rules and lists that led there from
    /// its parent, innermost first.
    pub(crate) fn calls(self) -> Vec<Pc> {
        let (store, program) = (&self.document.store, self.document.language.program());
        let (mut calls, mut next) = (Vec::new(), Some(self.element));
        while let Some(element) = next {
            let sites =
                std::iter::successors(Some(store.site(element)), |&site| Some(program[site].elided_call));
            calls.extend(sites.take_while(|&site| site != Site::NONE).map(|site| program[site].pc));
            let holder = store.parent(element).map(|parent| Left(store.list_root(parent)));
            next = holder.filter(|&holder| !self.document.is_visible(holder) && !store.is_operand(element));
        }
        calls
    }
}
