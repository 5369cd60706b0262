//! Counts what the oracles really compared.

use std::ops::AddAssign;

/// How often each oracle had an answer to compare with.
///
/// An oracle passes a case that it cannot judge: a text too long for the twin, say, or a parse that passes
/// its limit. So a property could pass while it compares nothing, unless it checks these counts.
#[derive(Clone, Copy, Debug, Default)]
pub struct Comparisons {
    /// Documents that equalled a fresh parse, without errors.
    pub valid_texts: u64,
    /// The same, with errors.
    pub faulty_texts: u64,
    /// Texts for which the twin gave the same tree.
    pub twin_trees: u64,
    /// Texts that the twin rejected too.
    pub twin_rejections: u64,
    /// Edits that ReParseDone stopped, and that gave the same without it.
    pub stops_not_early: u64,
    /// Edits in which ReParseDone was due at some token, and had stopped by then.
    pub stops_not_late: u64,
    /// Answers to what may come next that equalled those of a fresh parse.
    pub offers: u64,
}

impl AddAssign for Comparisons {
    fn add_assign(&mut self, other: Comparisons) {
        self.valid_texts += other.valid_texts;
        self.faulty_texts += other.faulty_texts;
        self.twin_trees += other.twin_trees;
        self.twin_rejections += other.twin_rejections;
        self.stops_not_early += other.stops_not_early;
        self.stops_not_late += other.stops_not_late;
        self.offers += other.offers;
    }
}
