//! Moves along the tokens as the path matches them. It places phantoms in the gaps between them, and records
//! on each token how far the parser and the repairs looked from it.

use either::Either::Right;

use super::target::Target;
use crate::engine::machine::RepairRecord;
use crate::engine::reuse::Start;
use crate::ids::{Kind, Site};
use crate::store::{Element, Facts, Marks, NodeKey, Ordinal, Reader, Store, TokenId};

/// How many old phantoms of a gap are searched for one that fits.
const RECYCLE_SEARCH: usize = 4;

#[derive(Default)]
pub struct Leaves {
    /// The next token to place, and its ordinal.
    token: TokenId,
    at: Ordinal,
    /// The last leaf that was placed.
    last: TokenId,
    /// Whether the old phantoms before `token` have been removed.
    is_gap_cleared: bool,
    /// Where those are in the report's removed tokens.
    recycle_from: usize,
    /// How far the paths got that failed from the decisions just before `token`.
    seen_from_token: Ordinal,
    /// How far any failed path so far got.
    furthest_seen: Ordinal,
    /// That of a repair, until the token at which it resumes is placed.
    context_depth: Option<u8>,
    /// The tokens whose records have changed, in order.
    to_reindex: Vec<TokenId>,
}

/// An element that waits for its parent to be made.
#[derive(Clone, Copy)]
pub struct Child {
    pub element: Element,
    /// The height of a skipped chunk, or else 0.
    pub height: u8,
    /// The old node that it was in.
    pub former_parent: Option<NodeKey>,
}

impl Child {
    #[inline(always)]
    pub fn leaf(store: &Store, id: TokenId) -> Child {
        Child { element: Right(id), height: 0, former_parent: store.tokens[id].parent }
    }
}

impl Leaves {
    pub fn begin(&mut self, store: &Store, token: TokenId, start: Start) {
        self.token = token;
        self.at = start.at;
        self.last = store.tokens[token].prev;
        self.is_gap_cleared = false;
        self.seen_from_token = Ordinal::ZERO;
        self.furthest_seen = start.furthest_seen;
        self.context_depth = None;
    }

    #[inline(always)]
    pub fn token(&self) -> TokenId {
        self.token
    }

    #[inline(always)]
    pub fn at(&self) -> Ordinal {
        self.at
    }

    #[inline(always)]
    pub fn last(&self) -> TokenId {
        self.last
    }

    #[inline(always)]
    pub fn furthest_seen(&self) -> Ordinal {
        self.furthest_seen
    }

    /// Notes that a decision before the current token depended on the tokens up to `furthest`.
    #[inline]
    pub fn note_lookahead(&mut self, furthest: Ordinal) {
        self.seen_from_token = self.seen_from_token.max(furthest);
        self.furthest_seen = self.furthest_seen.max(furthest);
    }

    #[inline(always)]
    pub fn place_token(&mut self, target: &mut Target, site: Site) -> Child {
        let id = self.token;
        self.clear_gap(target);
        if target.has_old_tree {
            target.move_to_site(Right(id), site);
            if target.store.tokens[id].is(Marks::REPAIR) && self.context_depth.is_none() {
                self.forget_repair(target.store);
            }
        }
        if let Some(depth) = self.context_depth.take() {
            target.store.tokens[id].marks |= Marks::RESUMED;
            target.store.context_depths.insert(id, depth);
        }
        self.pass_token(target.store, site)
    }

    pub fn drop_token(&mut self, target: &mut Target) -> Child {
        self.clear_gap(target);
        self.forget_repair(target.store);
        target.store.tokens[self.token].marks |= Marks::DROPPED;
        self.pass_token(target.store, Site::NONE)
    }

    /// Records a repair at `first`, once the tokens that it drops have been passed.
    pub fn record_repair(&mut self, store: &mut Store, first: TokenId, repair: &RepairRecord) {
        self.forget_repair(store);
        self.context_depth = Some(repair.context_depth);
        store.tokens[first].marks |= Marks::ERROR;
        store.errors.insert(first, repair.error.clone());
        store.tokens.set_lookahead(first, Reader::Repair, repair.lookahead);
    }

    pub fn place_phantom(&mut self, target: &mut Target, kind: Kind, site: Site) -> Child {
        self.clear_gap(target);
        let id = self.recycle_phantom(target, kind, site).unwrap_or_else(|| {
            let id = target.store.new_phantom(kind);
            if target.has_old_tree && kind != Kind::NOTHING {
                target.report.made_tokens.push(id);
                target.report.restructured.push(self.at..self.at);
            }
            id
        });
        target.store.append_to_gap(self.token, id);
        let phantom = &mut target.store.tokens[id];
        phantom.site = site;
        phantom.set_facts(Facts::empty());
        self.last = id;
        Child::leaf(target.store, id)
    }

    /// Moves past a skipped node, which ends at `end`.
    pub fn pass_skipped(&mut self, target: &mut Target, node: NodeKey, end: Ordinal) {
        self.clear_gap(target);
        let store = &mut *target.store;
        // The decisions inside the node share its first token, and they looked no further than `end`.
        let inner = store.tokens.lookahead(self.token, Reader::Parser).min(end - self.at);
        self.record_lookahead(store, inner);
        self.last = store.nodes[node].last;
        self.token = store.token_after(self.last);
        self.at = end;
        self.is_gap_cleared = false;
    }

    /// The old decisions after the meeting share their token with the last new ones, so its record may only
    /// grow.
    pub fn record_lookahead_at_meeting(&mut self, store: &mut Store) {
        let distance = self.seen_from_token.past(self.at);
        if distance > store.tokens.lookahead(self.token, Reader::Parser)
            && store.tokens.set_lookahead(self.token, Reader::Parser, distance)
        {
            store.reindex(&[self.token]);
        }
    }

    pub fn update_index(&mut self, store: &mut Store) {
        store.reindex(&self.to_reindex);
        self.to_reindex.clear();
    }

    #[inline(always)]
    fn pass_token(&mut self, store: &mut Store, site: Site) -> Child {
        self.record_lookahead(store, 0);
        let id = self.token;
        let token = &mut store.tokens[id];
        token.site = site;
        token.set_facts(Facts::empty());
        self.last = id;
        self.token = token.next;
        self.at += 1;
        self.is_gap_cleared = false;
        Child { element: Right(id), height: 0, former_parent: token.parent }
    }

    /// Records on the current token how far the parser looked from it, which is at least `least` tokens.
    #[inline(always)]
    fn record_lookahead(&mut self, store: &mut Store, least: u32) {
        let distance = std::mem::take(&mut self.seen_from_token).past(self.at).max(least);
        if store.tokens.set_lookahead(self.token, Reader::Parser, distance) {
            self.to_reindex.push(self.token);
        }
    }

    fn forget_repair(&mut self, store: &mut Store) {
        store.forget_repair(self.token);
        self.to_reindex.push(self.token);
    }

    /// Takes an old phantom of this gap back, so that it keeps its id. An empty node finds its own id through
    /// it.
    fn recycle_phantom(&mut self, target: &Target, kind: Kind, site: Site) -> Option<TokenId> {
        let (removed, tokens) = (&target.report.removed_tokens, &target.store.tokens);
        let mut candidates = removed[self.recycle_from..].iter().take(RECYCLE_SEARCH);
        let passed = candidates.position(|&id| tokens[id].kind == kind && tokens[id].site == site)?;
        self.recycle_from += passed + 1;
        Some(removed[self.recycle_from - 1])
    }

    /// Removes the old phantoms before the current token, but for those with which a skipped node ends.
    #[inline]
    fn clear_gap(&mut self, target: &mut Target) {
        if !std::mem::replace(&mut self.is_gap_cleared, true) {
            self.recycle_from = target.report.removed_tokens.len();
            if target.store.tokens[self.token].is(Marks::GAP) {
                target.store.clear_gap(self.token, self.last, &mut target.report.removed_tokens);
            }
        }
    }
}
