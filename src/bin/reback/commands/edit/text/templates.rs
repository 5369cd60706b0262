//! What is unfinished at the cursor, as opposed to wrong.

use std::ops::Range;

use reback::{Diagnostic, Node, TemplatePart};

use super::indent;
use super::lines::Text;
use crate::assist::closers;

/// How many constructs around the cursor are looked at.
const REACH: usize = 64;

/// Whether `problem` touches the open gap at the cursor, and so means only that typing has not ended.
pub fn is_unfinished(problem: &Diagnostic, open_gap: &Option<Range<usize>>) -> bool {
    let range = problem.byte_range();
    !problem.is_hole()
        && open_gap.as_ref().is_some_and(|gap| range.start <= gap.end && gap.start <= range.end)
}

/// The closer that the innermost construct around `cursor` lacks, although the parser does not miss it there.
///
/// The parser may miss it further on, at the end of the text. Or the construct may have taken the closer of
/// one around it, as `itemize` does in `\begin{document} \begin{itemize} \end{document}`.
pub fn closer_due<'d>(text: Text<'d>, cursor: usize) -> Option<String> {
    let around = text.token_before(cursor)?.ancestors().take(REACH);
    let closed_by = |construct: Node<'d>| construct.last_child().filter(|&last| indent::is_end(last));
    let is_open = |last: Node| last.is_missing() || last.byte_range().start >= cursor;
    let mut open =
        around.filter_map(|construct| Some((construct, closed_by(construct).filter(|&last| is_open(last))?)));
    let (construct, last) = open.next()?;
    let closer = if last.is_missing() {
        let at = last.byte_range().start;
        let template = text.0.templates(at..at).find(|template| template.node == last)?;
        let Some(TemplatePart::Literal(first)) = closers::with_name(template).into_iter().next() else {
            return None;
        };
        first
    } else if let Some(closer) = closers::in_place_of_wrong_name(construct) {
        closer
    } else {
        let depth = |offset: usize| text.indentation(offset).len();
        let is_taken = depth(last.byte_range().start) < depth(construct.byte_range().start)
            && open.any(|(_, last)| last.is_missing());
        is_taken.then(|| last.kind().to_owned())?
    };
    let fits = text.0.next_at(cursor).ok()?.literals.iter().any(|literal| closer.starts_with(literal));
    fits.then_some(closer)
}
