//! Templates: what an unfinished construct still lacks.

use std::ops::Range;

use reback::{Diagnostic, TemplatePart};

use super::lines::Text;
use crate::assist::spacing::MOST_PARTS;

/// The parts of the templates in `range`, each with its offset.
pub fn parts_in(text: Text, range: Range<usize>) -> impl Iterator<Item = (usize, TemplatePart)> {
    let parts = text.0.templates(range).flat_map(|template| {
        let offset = template.node.byte_range().start;
        template.parts.into_iter().map(move |part| (offset, part))
    });
    parts.take(MOST_PARTS)
}

pub fn is_unfinished(problem: &Diagnostic, open_gap: &Option<Range<usize>>) -> bool {
    let range = problem.byte_range();
    !problem.is_hole()
        && open_gap.as_ref().is_some_and(|gap| range.start <= gap.end && gap.start <= range.end)
}
