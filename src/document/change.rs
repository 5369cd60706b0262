//! What an edit did.

use std::ops::Range;

use either::Either::{Left, Right};

use super::{Document, NodeId};
use crate::engine::{Report, Work};
use crate::ids::Kind;
use crate::store::{Marks, Offset, Ordinal, Store};

/// The outcome of an edit.
///
/// ```
/// let mut document = reback::Document::new(&reback::Language::bundled("json")?, "[1, 2]")?;
/// let two = document.root().descendant_for_byte_range(4..5).unwrap().id();
///
/// let change = document.edit(4..5, "[]")?;
/// assert!(change.changed_ranges().iter().all(|range| range.start >= 3 && range.end == 6));
/// assert!(change.removed().contains(&two));
/// assert!(change.made().iter().any(|&id| document.node(id).unwrap().kind() == "array"));
/// # Ok::<(), reback::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Change {
    ranges: Vec<Range<usize>>,
    pub(super) made: Vec<NodeId>,
    pub(super) removed: Vec<NodeId>,
    pub(crate) work: Work,
}

impl Change {
    /// The parts of the new text that changed, in order and apart. Outside them, every token has
    /// the text, kind, field and ancestors that it had before. They may be wider than they need be,
    /// as by the trivia before a token. An empty range marks a removal.
    pub fn changed_ranges(&self) -> &[Range<usize>] {
        &self.ranges
    }

    /// The nodes and tokens that are new, in no particular order.
    pub fn made(&self) -> &[NodeId] {
        &self.made
    }

    /// The nodes and tokens that are gone, in no particular order.
    pub fn removed(&self) -> &[NodeId] {
        &self.removed
    }

    /// The work that the edit took.
    pub fn work(&self) -> Work {
        self.work
    }

    /// Also frees the tokens that the edit removed.
    pub(super) fn new(document: &mut Document, mut report: Report, was_root_wrapped: bool) -> Change {
        let store = &document.store;
        let mut made: Vec<NodeId> =
            report.made_nodes.iter().map(|&node| NodeId::slot_of(store, Left(node))).collect();
        let mut removed: Vec<NodeId> =
            report.removed_nodes.iter().map(|&node| NodeId::slot_of(store, Left(node))).collect();
        // One edit of a transaction may remove a token that another has made.
        let mut unseen = Vec::new();
        for &token in &report.made_tokens {
            if store.tokens[token].is(Marks::REMOVED) {
                unseen.push(token)
            } else {
                made.push(NodeId::slot_of(store, Right(token)))
            }
        }
        unseen.sort_unstable();
        let was_seen =
            |token: &&_| store.tokens[**token].kind != Kind::NOTHING && unseen.binary_search(token).is_err();
        removed.extend(
            report.removed_tokens.iter().filter(was_seen).map(|&token| NodeId::slot_of(store, Right(token))),
        );
        let mut ranges: Vec<_> =
            report.relexed.into_iter().map(|bytes| bytes.start.index()..bytes.end.index()).collect();
        if was_root_wrapped != document.is_root_wrapped() {
            (if was_root_wrapped { &mut made } else { &mut removed })
                .push(NodeId::slot_of(store, Left(document.top())));
            ranges.push(0..document.len());
        }

        merge(&mut report.restructured);
        report.work.position_steps += 4 * store.index_height() * report.restructured.len() as u64;
        ranges.extend(report.restructured.iter().map(|ordinals| bytes_of(store, ordinals)));
        merge(&mut ranges);
        let end = document.len();
        ranges.iter_mut().for_each(|range| *range = range.start.min(end)..range.end.min(end));
        report.removed_tokens.iter().for_each(|&token| document.store.tokens.release(token));
        removed.iter_mut().for_each(|slot| *slot = document.aliases.remove(*slot));
        Change { ranges, made, removed, work: report.work }
    }
}

fn bytes_of(store: &Store, ordinals: &Range<Ordinal>) -> Range<usize> {
    let end = if ordinals.end == Ordinal::ZERO {
        Offset::ZERO
    } else {
        store.span(store.token_at(ordinals.end - 1)).end
    };
    let start = if ordinals.is_empty() { end } else { store.span(store.token_at(ordinals.start)).start };
    start.index()..end.index()
}

fn merge<T: Ord + Copy>(ranges: &mut Vec<Range<T>>) {
    ranges.sort_unstable_by_key(|range| range.start);
    ranges.dedup_by(|next, kept| {
        let touches = next.start <= kept.end;
        kept.end = if touches { kept.end.max(next.end) } else { kept.end };
        touches
    });
}
