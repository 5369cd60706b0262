//! Tracks whether Skip has hidden or reordered any of the paths to the furthest failure.
//!
//! A repair depends on which paths reach the error, and in which order. A reparse must therefore have the
//! same arrivals as a fresh parse, and Skip can spoil that in two ways.
//!
//! 1. A skipped node ends at the error or beyond. The paths inside it were never run.
//! 2. A node was skipped, what followed it failed, and now the node is parsed for real. A fresh parse
//!    makes the calls inside the node first. Here the paths after the node came first, so the memo may
//!    answer a call inside the node with what they found, and the arrivals come in another order.
//!
//! Neither matters unless the parser gets stuck there. If it does, the attempt ends with a ReBack, and the
//! next one does not skip that stretch. It would be simpler to take a ReBack whenever a skipped node is
//! parsed for real, but that makes typing in C five times as slow.

use crate::store::Ordinal;

/// All of this is forgotten when the parser commits, since no path to a later error starts earlier.
#[derive(Default)]
pub struct Skipped {
    /// The furthest end of a skipped node.
    furthest_end: Option<Ordinal>,
    /// The least and the greatest end of the nearby skipped nodes that are being parsed for real.
    redone_ends: Option<Span>,
    /// If the memo has answered a call inside those nodes: from the least of their ends to the furthest
    /// token that such a call reached.
    reordered: Option<Span>,
}

/// Both bounds belong to it.
#[derive(Clone, Copy)]
struct Span {
    first: Ordinal,
    last: Ordinal,
}

impl Skipped {
    pub fn note_skip(&mut self, end: Ordinal) {
        self.furthest_end = self.furthest_end.max(Some(end));
    }

    /// Notes that what was skipped from `start` to `end` is about to be parsed for real.
    pub fn note_redo(&mut self, start: Ordinal, end: Ordinal) {
        let nearby = self.redone_ends.filter(|ends| ends.last >= start);
        self.redone_ends = Some(Span { first: end, last: end }.joined(nearby));
    }

    /// Notes that the memo answers a call at `at`. `reach` gives the furthest token that the call got to.
    #[inline]
    pub fn note_recall(&mut self, at: Ordinal, reach: impl FnOnce() -> Ordinal, furthest_failure: Ordinal) {
        if let Some(ends) = self.redone_ends
            && at <= ends.last
            && let reach = reach()
            && reach > ends.first
            && reach >= furthest_failure
        {
            self.reordered = Some(Span { first: ends.first, last: reach }.joined(self.reordered));
        }
    }

    /// Notes that the furthest failure is now at `at`, where the calls that ended sooner cannot matter.
    pub fn note_furthest_failure(&mut self, at: Ordinal) {
        self.reordered.take_if(|reordered| reordered.last < at);
    }

    /// Notes that the memo was emptied, at a token that every later path passes.
    pub fn forget_recalls(&mut self) {
        self.reordered = None;
    }

    /// If the arrivals at `error` may differ from those of a fresh parse: the least end of the nodes that
    /// must not be skipped.
    pub fn to_redo(&self, error: Ordinal) -> Option<Ordinal> {
        match self.reordered {
            Some(reordered) => Some(reordered.first.min(error)),
            None => (self.furthest_end >= Some(error)).then_some(error),
        }
    }
}

impl Span {
    fn joined(self, other: Option<Span>) -> Span {
        other.map_or(self, |other| Span {
            first: self.first.min(other.first),
            last: self.last.max(other.last),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::{Ordinal, Skipped};

    #[test]
    fn a_node_that_ends_at_the_error_is_redone() {
        let mut skipped = Skipped::default();
        skipped.note_skip(Ordinal(8));
        assert_eq!(skipped.to_redo(Ordinal(8)), Some(Ordinal(8)));
        assert_eq!(skipped.to_redo(Ordinal(9)), None);
    }

    #[test]
    fn a_recall_inside_a_redone_node_matters_as_far_as_it_reached() {
        let mut skipped = Skipped::default();
        skipped.note_skip(Ordinal(8));
        skipped.note_redo(Ordinal(4), Ordinal(8));
        skipped.note_recall(Ordinal(6), || Ordinal(10), Ordinal(10));
        assert_eq!(skipped.to_redo(Ordinal(10)), Some(Ordinal(8)));
        skipped.note_furthest_failure(Ordinal(11));
        assert_eq!(skipped.to_redo(Ordinal(11)), None);
    }
}
