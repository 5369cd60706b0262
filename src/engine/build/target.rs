//! The store that is being built into, and the report of the tokens whose place in the tree changes.

use crate::engine::report::Report;
use crate::ids::{Kind, RoutineId, Site};
use crate::language::Program;
use crate::store::{Element, Ordinal, Store, TokenId};

pub struct Target<'a> {
    pub store: &'a mut Store,
    pub program: &'a Program,
    pub report: &'a mut Report,
    /// Whether there are ids to keep and changes to report.
    pub has_old_tree: bool,
}

impl Target<'_> {
    /// The kind that users see in a node of `routine`. Error nodes count as one kind, and hidden nodes have
    /// none.
    pub(super) fn kind_of(&self, routine: RoutineId) -> Option<Kind> {
        if routine == RoutineId::ERROR { Some(Kind::INVALID) } else { self.program[routine].kind }
    }

    /// Gives an old element its new site. If that is another, the element is reported, since its field may
    /// change.
    #[inline]
    pub(super) fn move_to_site(&mut self, element: Element, site: Site) {
        let old = self.store.site(element);
        if old == site {
            return;
        }
        if old != Site::NONE {
            self.report_element(element);
        }
        element
            .either(|node| self.store.nodes[node].site = site, |token| self.store.tokens[token].site = site);
    }

    pub(super) fn report_element(&mut self, element: Element) {
        let (first, last) = (self.store.first_leaf(element), self.store.last_leaf(element));
        self.report_between(self.store.ordinal(first), self.store.ordinal_after(last));
    }

    /// Reports the tokens that a node gains or loses by ending with `new_last`, before the token at
    /// `new_end`.
    pub(super) fn report_moved_end(&mut self, old_last: TokenId, new_last: TokenId, new_end: Ordinal) {
        if old_last != new_last {
            self.report_between(self.store.ordinal_after(old_last), new_end);
        }
    }

    /// The two places may come in either order.
    pub(super) fn report_between(&mut self, one: Ordinal, other: Ordinal) {
        self.report.work.position_steps += self.store.index_height();
        // Nodes are made from the inside out, so most ranges take in the last ones.
        let mut range = one.min(other)..one.max(other);
        while let Some(last) =
            self.report.restructured.pop_if(|last| last.start <= range.end && range.start <= last.end)
        {
            range = range.start.min(last.start)..range.end.max(last.end);
        }
        self.report.restructured.push(range);
    }
}
