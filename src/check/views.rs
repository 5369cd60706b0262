//! Checks highlights, folds and symbols.

use std::ops::Range;

use super::{Verdict, ensure};
use crate::Document;

/// The elements that a query for `range` passes.
pub fn query_steps(document: &Document, range: Range<usize>) -> u64 {
    document.survey_steps(range)
}

/// Checks that the answers for the whole text are in order, and that those for a range are the
/// ones among them that overlap it.
pub(super) fn agree_on_ranges(document: &Document) -> Verdict {
    let answers = |range: Range<usize>| -> [Vec<(&str, Range<usize>)>; 3] {
        [
            document.highlights(range.clone()).map(|one| (one.class, one.byte_range)).collect(),
            document.folds(range.clone()).map(|one| (one.kind, one.byte_range)).collect(),
            document.symbols(range).map(|one| (one.class, one.node.byte_range())).collect(),
        ]
    };
    let (length, all) = (document.len(), answers(0..document.len()));
    let are_in_order = all[0].array_windows().all(|[(_, one), (_, next)]| one.end <= next.start)
        && all.iter().all(|view| view.is_sorted_by_key(|(_, range)| range.start));
    ensure(are_in_order, || format!("the views are out of order: {all:?}"))?;
    [length / 3..length / 2, length * 3 / 4..length * 3 / 4 + 1].into_iter().try_for_each(|range| {
        let mut right = all.clone();
        let overlaps = |own: &Range<usize>| own.start.max(range.start) < own.end.min(range.end);
        right.iter_mut().for_each(|view| view.retain(|(_, own)| overlaps(own)));
        let found = answers(range.clone());
        ensure(found == right, || format!("for {range:?} the views give {found:?}, and not {right:?}"))
    })
}
