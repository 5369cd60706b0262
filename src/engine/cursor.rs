//! Follow-the-cursor parsing, after the Fred editor: what an edit leaves undone, and where.
//!
//! A *fence* is a token at which the parse was [joined](super::join) to the old tree instead of going
//! on. A *cut* is an unclosed token that was ended at the cursor. Both are taken in as an edit of
//! that token would be, so once none is left the tree is that of a fresh parse.

use super::damage::Damage;
use super::join::PROBED;
use super::relex::{Cut, Edit};
use crate::store::{Kind, Looker, Marks, Store, TokenId};

/// Each list ends with the token that comes first in the text.
#[derive(Clone, Default)]
pub(crate) struct Unsettled {
    fences: Vec<TokenId>,
    cuts: Vec<TokenId>,
}

/// Where a run stops reading. All are ordinals.
#[derive(Clone, Copy)]
pub(super) struct Fence {
    /// Nothing matches this token. If it comes before `after_cursor`, those between are dropped.
    pub at: u32,
    pub after_cursor: u32,
    /// From here on, the place that a token has in the tree is the one that it had before the edit.
    pub first_old: u32,
}

impl Unsettled {
    pub fn is_empty(&self) -> bool {
        self.fences.is_empty() && self.cuts.is_empty()
    }

    /// `edits`, with an empty one at each cut up to `next_cut`, so that it is lexed again.
    pub(super) fn reopen_cuts<'e>(
        &mut self,
        store: &Store,
        edits: &[Edit<'e>],
        next_cut: Option<Cut>,
    ) -> Vec<Edit<'e>> {
        let (mut all, last) = (edits.to_vec(), next_cut.map_or(u32::MAX, |cut| cut.offset));
        while let Some(token) = self.cuts.pop_if(|&mut token| store.span(token).end <= last) {
            let end = store.span(token).end;
            if edits.get(edits.partition_point(|edit| edit.end < end)).is_none_or(|edit| edit.start > end) {
                all.push(Edit { start: end, end, text: "" });
            }
        }
        all.sort_by_key(|edit| (edit.start, edit.end));
        all
    }

    /// After relexing: adds the fences that the cursor has reached to `damage`, and returns the next.
    /// `cut` is the offset at which a token was cut.
    pub(super) fn take_in(
        &mut self,
        store: &Store,
        damage: &mut Damage,
        cursor: Option<u32>,
        cut: Option<u32>,
    ) -> Option<Fence> {
        let first_old = damage.end;
        let is_relexed = |id: TokenId| store.tokens[id].is(Marks::REMOVED) || store.ordinal(id) < first_old;
        while self.cuts.pop_if(|&mut id| is_relexed(id)).is_some() {}
        self.cuts.extend(cut.map(|offset| store.token_ending_after(offset - 1)));

        let at = cursor.max(cut).map(|offset| store.first_token_from(offset));
        let at = at.map(|at| if at + PROBED < first_old { first_old } else { at });
        let at = at.filter(|&at| store.tokens[store.token_at(at)].kind != Kind::END);
        // The fence at the cursor stands until something before it changes.
        let is_reached = |ordinal, damage: &Damage| {
            at.is_none_or(|at| ordinal < at || damage.start().is_some() && ordinal <= at.max(first_old))
        };
        while let Some(id) = self.fences.pop_if(|&mut id| is_reached(store.ordinal(id), damage)) {
            if !store.tokens[id].is(Marks::REMOVED) {
                let seen = store.furthest_seen_before(Looker::Parser, id);
                let ordinal = store.ordinal(id);
                damage.reopen(ordinal, seen.max(ordinal + store.tokens.ahead(id, Looker::Parser)));
            }
        }
        at.map(|at| Fence { at, after_cursor: at, first_old })
    }

    pub(super) fn add_fence(&mut self, store: &Store, fence: Fence) {
        self.fences.push(store.token_at(fence.after_cursor));
        self.fences.extend((fence.at < fence.after_cursor).then(|| store.token_at(fence.at)));
    }
}

impl Cut {
    /// At the first boundary between tokens from `cursor` on, unless only trivia follow it.
    pub(super) fn after(store: &Store, cursor: u32) -> Option<Cut> {
        let held = store.token_ending_after(cursor);
        let next = store.token_at(store.first_token_from(cursor));
        let offset = if next == held { store.span(held).start } else { store.span(held).end };
        (store.tokens[next].kind != Kind::END).then(|| Cut { offset, next_end: store.span(next).end })
    }
}

impl Fence {
    /// This fence, and then those to try if the text before it cannot be joined to the old tree.
    /// They drop the last token, all from `change` on, and what the keys before had to drop too.
    pub fn with_retreats(self, store: &Store, change: u32) -> Vec<Fence> {
        let last_error = store.faults_before(store.token_at(change)).checked_sub(1);
        let last_error = last_error.and_then(|number| store.fault_at(number));
        let last_error = last_error.map(|token| (store.ordinal(token), store.faults[&token].dropped));
        let earlier = last_error.filter(|&(at, dropped)| at + dropped >= change).map(|(at, _)| at);
        let mut places = vec![self.at, self.at.saturating_sub(1), change];
        places.extend(earlier);
        places.dedup_by(|next, kept| next >= kept);
        places.into_iter().map(|at| Fence { at, ..self }).collect()
    }
}
