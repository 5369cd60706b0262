//! Lists the diagnostics of a document in the order of their ranges.
//!
//! The store counts *problems*, which are repairs and holes, in the order of their tokens. One lost closer or
//! quote can cause several repairs, and can lie before the repairs of other mistakes. To drop the former and
//! sort the latter takes a look at every problem, so it is done only in a text that has few. In any other
//! text each problem is one diagnostic, and none is moved back past the problem before it. A query then takes
//! logarithmic time, however many there are.

use std::ops::Range;

use super::repair::Repair;
use super::{Diagnostic, tokens, unclosed};
use crate::document::Document;
use crate::document::mistake::Code;
use crate::store::{Offset, TokenId};

/// The most problems that count as few.
const FEW: u32 = 32;

/// The numbers of the problems that are reported. `None` stands for all of them.
type Reported<'d> = Option<&'d [u32]>;

impl Document {
    /// The syntax errors and the holes, in the order of the text.
    pub fn diagnostics(&self) -> impl ExactSizeIterator<Item = Diagnostic<'_>> + DoubleEndedIterator {
        let reported = self.reported();
        (0..self.count_of(reported)).map(move |index| self.nth_of(reported, index))
    }

    /// Those that overlap or touch `range`. The time to find them does not grow with the number of the
    /// others.
    pub fn diagnostics_in(
        &self,
        range: Range<usize>,
    ) -> impl ExactSizeIterator<Item = Diagnostic<'_>> + DoubleEndedIterator {
        let reported = self.reported();
        self.indices_in(reported, range, Diagnostic::byte_range)
            .map(move |index| self.nth_of(reported, index))
    }

    /// The first hole or error that starts after `offset`.
    pub fn diagnostic_after(&self, offset: usize) -> Option<Diagnostic<'_>> {
        self.diagnostics_in(offset..usize::MAX).find(|one| one.byte_range().start > offset)
    }

    /// The last hole or error that starts before `offset`.
    pub fn diagnostic_before(&self, offset: usize) -> Option<Diagnostic<'_>> {
        self.diagnostics_in(0..offset).rfind(|one| one.byte_range().start < offset)
    }

    /// Every repair and hole in the order of the tree, whether it is reported or not.
    pub(crate) fn problems(&self) -> impl Iterator<Item = Diagnostic<'_>> {
        (0..self.store.problem_count()).map(|number| Diagnostic::new(self, number))
    }

    /// The elements that the repairs in `range` have invented.
    pub(in crate::document) fn missing_in(&self, range: Range<usize>) -> impl Iterator<Item = TokenId> {
        let numbers = self.indices_in(None, range, Diagnostic::repaired_range);
        numbers.filter_map(|number| Diagnostic::new(self, number).repair).flat_map(Repair::missing)
    }

    fn reported(&self) -> Reported<'_> {
        let needs_sorting = (2..=FEW).contains(&self.store.problem_count());
        needs_sorting.then(|| &self.mistakes.reported.get_or_init(|| self.sorted_causes())[..])
    }

    fn sorted_causes(&self) -> Vec<u32> {
        let all: Vec<Diagnostic> = self.problems().collect();
        let mut causes = all.clone();
        causes.retain(|one| !all.iter().any(|other| one.follows_from(other)));
        causes.sort_by_key(|one| (one.byte_range().start, one.byte_range().end));
        causes.iter().map(|one| one.number).collect()
    }

    fn count_of(&self, reported: Reported) -> u32 {
        reported.map_or(self.store.problem_count(), |numbers| numbers.len() as u32)
    }

    fn nth_of(&self, reported: Reported, index: u32) -> Diagnostic<'_> {
        Diagnostic::new(self, reported.map_or(index, |numbers| numbers[index as usize]))
    }

    /// Those of `reported` for which `range_of` overlaps or touches `range`.
    fn indices_in<'d>(
        &'d self,
        reported: Reported,
        range: Range<usize>,
        range_of: fn(&Diagnostic<'d>) -> Range<usize>,
    ) -> Range<u32> {
        let count = self.count_of(reported);
        let range_of = |index| range_of(&self.nth_of(reported, index));
        // The store counts by tokens. That is right but for the neighbours: an error may start before its
        // token, as far back as the problem before it.
        let near = |offset: usize| {
            let token = self.store.token_ending_after(Offset::new(offset.min(self.len())));
            if reported.is_some() {
                0..count
            } else {
                self.store.problems_before(token).saturating_sub(2)..count
            }
        };
        let first = near(range.start).find(|&index| range_of(index).end >= range.start).unwrap_or(count);
        let end = near(range.end).find(|&index| range_of(index).start > range.end).unwrap_or(count);
        first..end.max(first)
    }
}

impl Diagnostic<'_> {
    /// How far back its range may be moved.
    pub(super) fn earliest_start(&self) -> usize {
        let before = self.number.checked_sub(1).filter(|_| self.document.store.problem_count() > FEW);
        before.map_or(0, |number| Diagnostic::new(self.document, number).repaired_range().end)
    }

    /// Whether it only tells once more of the mistake of `other`. No two follow from each other, so one
    /// always remains.
    fn follows_from(&self, other: &Diagnostic) -> bool {
        let (Some(repair), Some(cause)) = (self.repair, other.mistake()) else { return false };
        match (cause.code, self.mistake()) {
            (Code::Unclosed, None) => unclosed::follows_from(repair, &cause),
            (Code::Unclosed, Some(own)) => own.opener == cause.opener && other.number < self.number,
            (Code::MalformedToken, own) if own.as_ref().is_none_or(|own| own.code == Code::Unclosed) => {
                tokens::follows_from(repair, self.opener().and_then(|opener| opener.element.right()), &cause)
            }
            _ => false,
        }
    }
}
