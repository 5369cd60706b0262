//! Places tokens, phantoms and error nodes, and records on tokens how far the parser looked.

use either::Either::Right;

use super::{Builder, Child};
use crate::engine::trail::Repair;
use crate::store::{Facts, Kind, Looker, Marks, Node, RoutineId, Site, TokenId};

/// How many old phantoms of a gap to pass over in search of one that fits.
const RECYCLE_SEARCH: usize = 4;

impl Builder<'_> {
    #[inline(always)]
    pub(super) fn place_token(&mut self, site: Site) {
        let id = self.state.token;
        if self.is_reparse {
            self.open_gap();
            self.set_site(Right(id), site);
            if self.store.tokens[id].is(Marks::REPAIR) && self.state.escape.is_none() {
                self.store.forget_repair(id);
                self.state.to_reindex.push(id);
            }
        }
        if let Some(escape) = self.state.escape.take() {
            self.store.tokens[id].marks |= Marks::RESUMED;
            self.store.escapes.insert(id, escape);
        }
        self.pass_token(site);
    }

    #[inline(always)]
    fn pass_token(&mut self, site: Site) {
        let (id, state) = (self.state.token, &mut *self.state);
        if self.store.set_ahead(
            id,
            Looker::Parser,
            std::mem::take(&mut state.far_here).saturating_sub(state.at),
        ) {
            state.to_reindex.push(id);
        }
        let token = &mut self.store.tokens[id];
        (token.site, token.facts) = (site, Facts::empty());
        state.children.push(Child { element: Right(id), height: 0, former_parent: token.parent });
        (state.token, state.at, state.tail, state.is_gap_open) = (token.next, state.at + 1, id, false);
    }

    pub(super) fn place_repair(&mut self, repair: &Repair) {
        let (first, from) = (self.state.token, self.state.children.len());
        for _ in 0..repair.fault.dropped {
            self.open_gap();
            let id = self.state.token;
            self.store.forget_repair(id);
            self.store.tokens[id].marks |= Marks::DROPPED;
            self.state.to_reindex.push(id);
            self.pass_token(Site::NONE);
        }
        self.store.forget_repair(self.state.token);
        self.state.to_reindex.push(self.state.token);
        self.state.escape = Some(repair.escape);
        self.store.tokens[first].marks |= Marks::FAULT;
        self.store.faults.insert(first, repair.fault.clone());
        self.store.set_ahead(first, Looker::Repair, repair.looked);
        if repair.fault.dropped > 0 {
            self.report.work.tree_steps += u64::from(repair.fault.dropped);
            self.make_node(Node::new(RoutineId::ERROR), from);
        }
    }

    pub(super) fn place_phantom(&mut self, kind: Kind, site: Site) {
        self.open_gap();
        let id = self.recycle_phantom(kind, site).unwrap_or_else(|| {
            let id = self.store.new_phantom(kind);
            if self.is_reparse && kind != Kind::NOTHING {
                self.report.made_tokens.push(id);
                self.report.restructured.push(self.state.at..self.state.at);
            }
            id
        });
        self.store.append_to_gap(self.state.token, id);
        let phantom = &mut self.store.tokens[id];
        (phantom.site, phantom.facts, self.state.tail) = (site, Facts::empty(), id);
        self.state.children.push(Child { element: Right(id), height: 0, former_parent: phantom.parent });
    }

    /// An old phantom of this gap keeps its id, and leads an empty node to its own.
    fn recycle_phantom(&mut self, kind: Kind, site: Site) -> Option<TokenId> {
        let mut old = self.report.removed_tokens[self.state.recycle_from..].iter().take(RECYCLE_SEARCH);
        let passed =
            old.position(|&id| (self.store.tokens[id].kind, self.store.tokens[id].site) == (kind, site))?;
        self.state.recycle_from += passed + 1;
        Some(self.report.removed_tokens[self.state.recycle_from - 1])
    }

    /// Removes the old phantoms before the current token, unless a reused node ends with them.
    #[inline]
    pub(super) fn open_gap(&mut self) {
        let state = &mut *self.state;
        if !std::mem::replace(&mut state.is_gap_open, true) {
            state.recycle_from = self.report.removed_tokens.len();
            if self.store.tokens[state.token].is(Marks::GAP) {
                self.store.cut_gap(state.token, state.tail, &mut self.report.removed_tokens);
            }
        }
    }

    #[inline]
    pub(super) fn note_far(&mut self, far: u32) {
        let state = &mut *self.state;
        (state.far_here, state.shadow) = (state.far_here.max(far), state.shadow.max(far));
    }

    /// The decisions inside a reused node share its first token, and looked no further than `end`.
    pub(super) fn note_far_at_reused(&mut self, end: u32) {
        let (id, at) = (self.state.token, self.state.at);
        let inner = self.store.tokens[id].ahead(Looker::Parser).min(end - at);
        if self.store.set_ahead(
            id,
            Looker::Parser,
            std::mem::take(&mut self.state.far_here).saturating_sub(at).max(inner),
        ) {
            self.state.to_reindex.push(id);
        }
    }

    /// The old decisions after the meeting point share their token with the last new ones.
    pub(super) fn note_far_at_meeting(&mut self) {
        let (id, ahead) = (self.state.token, self.state.far_here.saturating_sub(self.state.at));
        if ahead > self.store.tokens[id].ahead(Looker::Parser)
            && self.store.set_ahead(id, Looker::Parser, ahead)
        {
            self.store.reindex(&[id]);
        }
    }
}
