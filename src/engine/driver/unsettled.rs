//! Follow-the-cursor parsing, after the Fred editor: what the edits so far have left undone.
//!
//! While the cursor is followed, an edit takes two liberties. It ends an unclosed token at the cursor
//! ([`Truncation`]), and it stops parsing at the token after the cursor ([`Barrier`]), where a repair joins
//! the new text to the old tree. Both places are remembered here.
//!
//! To settle one is to treat its token as edited. Whatever looked at that token has recorded so, as for any
//! token, so the reparse undoes all that the liberty decided. Once none is left, the tree is that of a fresh
//! parse.

use crate::engine::relex::{Damage, Edit, Truncation};
use crate::engine::repair::{Barrier, PROBED};
use crate::ids::Kind;
use crate::store::{Marks, Offset, Ordinal, Reader, Store, TokenId};

/// Each list ends with the token that comes first in the text.
#[derive(Clone, Default)]
pub struct Unsettled {
    barriers: Vec<TokenId>,
    truncated: Vec<TokenId>,
}

impl Unsettled {
    pub fn is_empty(&self) -> bool {
        self.barriers.is_empty() && self.truncated.is_empty()
    }

    /// Gives `edits`, with an empty edit at the end of each truncated token up to `next`, so that it is lexed
    /// again.
    pub(super) fn reopen_truncated<'e>(
        &mut self,
        store: &Store,
        edits: &[Edit<'e>],
        next: Option<Truncation>,
    ) -> Vec<Edit<'e>> {
        let last = next.map_or(Offset::MAX, |truncation| truncation.at);
        let mut all = edits.to_vec();
        while let Some(token) = self.truncated.pop_if(|&mut token| store.span(token).end <= last) {
            let end = store.span(token).end;
            let is_edited =
                edits.get(edits.partition_point(|edit| edit.end < end)).is_some_and(|edit| edit.start <= end);
            if !is_edited {
                all.push(Edit { start: end, end, text: "" });
            }
        }
        all.sort_by_key(|edit| (edit.start, edit.end));
        all
    }

    /// Once the edits are lexed: adds to `damage` the barriers that the cursor has passed, and gives the new
    /// barrier. Without a cursor it adds them all. `truncated_at` is where the lexer has just truncated a
    /// token, if it has.
    pub(super) fn move_cursor(
        &mut self,
        store: &Store,
        damage: &mut Damage,
        cursor: Option<Offset>,
        truncated_at: Option<Offset>,
    ) -> Option<Barrier> {
        let first_old = damage.end();
        let is_relexed = |id: TokenId| store.tokens[id].is(Marks::REMOVED) || store.ordinal(id) < first_old;
        while self.truncated.pop_if(|&mut id| is_relexed(id)).is_some() {}
        self.truncated.extend(truncated_at.map(|offset| store.token_ending_after(offset - 1)));

        let at = cursor.max(truncated_at).map(|offset| store.first_token_from(offset));
        // If the edit has changed many tokens after the cursor, a join could only drop them, so they are
        // parsed.
        let at = at.map(|at| if at + PROBED < first_old { first_old } else { at });
        let at = at.filter(|&at| store.tokens[store.token_at(at)].kind != Kind::END);
        // The barrier at the cursor stands until something before it changes.
        let is_passed = |barrier: Ordinal, damage: &Damage| {
            at.is_none_or(|at| barrier < at || damage.start().is_some() && barrier <= at.max(first_old))
        };
        while let Some(id) = self.barriers.pop_if(|&mut id| is_passed(store.ordinal(id), damage)) {
            if !store.tokens[id].is(Marks::REMOVED) {
                let barrier = store.ordinal(id);
                let seen_from_it = barrier + store.tokens.lookahead(id, Reader::Parser);
                damage.add_token(barrier, store.furthest_seen_before(Reader::Parser, id).max(seen_from_it));
            }
        }
        at.map(|at| Barrier { at, after_cursor: at, first_old })
    }

    pub(super) fn add_barrier(&mut self, store: &Store, barrier: Barrier) {
        self.barriers.push(store.token_at(barrier.after_cursor));
        if barrier.at < barrier.after_cursor {
            self.barriers.push(store.token_at(barrier.at));
        }
    }
}

/// `barrier`, and then the earlier ones to fall back on if the text before it cannot be joined to the old
/// tree. They drop the last typed token, then all from `change` on, and then also what the keys before this
/// one had to drop.
pub fn barriers_to_try(
    store: &Store,
    barrier: Barrier,
    change: Ordinal,
) -> impl Iterator<Item = Barrier> + use<> {
    let mut places = vec![barrier.at, barrier.at.back(1), change];
    let last_error =
        store.errors_before(store.token_at(change)).checked_sub(1).and_then(|number| store.error_at(number));
    if let Some(token) = last_error
        && let at = store.ordinal(token)
        && at + store.errors[&token].dropped >= change
    {
        places.push(at);
    }
    places.dedup_by(|next, kept| next >= kept);
    places.into_iter().map(move |at| Barrier { at, ..barrier })
}
