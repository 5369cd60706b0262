//! Which comments belong to an element, and so go where it goes.
//!
//! ```text
//! // above
//! /* inline */ element /* inline */, // trailing
//! ```
//!
//! Comments above an element and trailing ones are its own only if it has its lines to itself.

use std::ops::Range;

use super::elements::{Side, is_element};
use super::layout::{self, BLANKS, is_comment};
use super::lists;
use super::selection::Selection;
use crate::{Document, Trivia};

/// The lines that an element has to itself.
#[derive(Clone)]
pub(super) struct OwnLines {
    /// Where the comment lines directly above it start, or else the element with its inline comments.
    pub start: usize,
    /// What follows it and its separator on their line: nothing, or blanks and comments.
    pub trailing: Range<usize>,
}

/// The bytes of an element of a list, with the comments between it and its separators on its own line.
pub(super) fn with_inline(element: Selection) -> Range<usize> {
    let document = element.document();
    let Range { start, end } = element.span();
    let leading = comments_on_line(document, start, Side::Before).map(|comment| comment.start);
    let following = comments_on_line(document, end, Side::After).map(|comment| comment.end);
    if leading.is_none() && following.is_none() {
        return start..end;
    }
    let Some((level, list)) = lists::listed(outermost(element)) else { return start..end };
    let is_enclosed = |side: Side| {
        list.is_separated() && side.sibling(level.end(side)).is_some_and(|sibling| !is_element(sibling))
    };
    let leading = leading.filter(|&at| is_enclosed(Side::Before) || layout::starts_line(document, at));
    let following = following.filter(|&at| is_enclosed(Side::After) && !ends_line(document, at));
    leading.unwrap_or(start)..following.unwrap_or(end)
}

pub(super) fn lines_of(element: Selection) -> Option<OwnLines> {
    let own = with_inline(element);
    // The body of an `if` in Pascal is followed by the `;` of the `if`.
    let outwards =
        std::iter::successors(Some(outermost(element)), |one| one.outer()).take(lists::AROUND_LIST);
    let listed = outwards.take_while(|one| one.span().end == element.span().end).find_map(lists::listed);
    let separator = listed.and_then(|(level, list)| list.separator(level, Side::After));
    own_lines(element.document(), own.start..separator.map_or(own.end, |separator| separator.end))
}

/// The end of the comment that follows `element` and its separator at the end of their line.
pub(super) fn end_of_trailing(element: Selection) -> Option<usize> {
    let (level, list) = lists::listed(outermost(element))?;
    trailing_at(element.document(), list.separator(level, Side::After)?.end)
}

/// The end of the line, if comments and nothing else follow `offset` there.
pub(super) fn trailing_at(document: &Document, offset: usize) -> Option<usize> {
    let comment = comments_on_line(document, offset, Side::After)?;
    ends_line(document, comment.end).then_some(comment.end)
}

/// `range` is an element with its inline comments and the separator after it.
pub(super) fn own_lines(document: &Document, range: Range<usize>) -> Option<OwnLines> {
    let end = comments_on_line(document, range.end, Side::After).map_or(range.end, |comment| comment.end);
    if !layout::starts_line(document, range.start) || !ends_line(document, end) {
        return None;
    }
    let gap = document.gap_at(range.start).start..range.start;
    let above: Vec<Trivia> = document.trivia(gap).filter(is_comment).collect();
    let mut start = range.start;
    for comment in above.iter().rev().map(extent) {
        let space = layout::space_before(document, start);
        let is_directly_above = comment.end + space.len() == start && crate::quote::line_ends(&space) == 1;
        // One that is indented further goes on from the trailing comment of the line before, and one
        // nearer the margin is mostly code that was switched off.
        let is_level = layout::indent_at(document, comment.start) == layout::indent_at(document, range.start);
        if !is_directly_above || !is_level || !layout::starts_line(document, comment.start) {
            break;
        }
        start = comment.start;
    }
    Some(OwnLines { start, trailing: range.end..end })
}

/// The farthest comment on one side of `offset` that only blanks and comments part from it.
fn comments_on_line(document: &Document, offset: usize, side: Side) -> Option<Range<usize>> {
    let gap = document.gap_at(offset);
    let is_blank = |trivia: &Trivia| trivia.text.trim_matches(BLANKS).is_empty();
    let is_on_line = |trivia: &Trivia| is_comment(trivia) || is_blank(trivia);
    let farthest = match side {
        Side::After => document.trivia(offset..gap.end).take_while(is_on_line).filter(is_comment).last(),
        Side::Before => {
            let all: Vec<Trivia> = document.trivia(gap.start..offset).collect();
            let near =
                all.into_iter().rev().take_while(|one| is_on_line(one) && !layout::has_line_end(one.text));
            near.filter(is_comment).last()
        }
    };
    farthest.as_ref().map(extent)
}

/// The bytes of `comment`, without the line end that some comments include.
fn extent(comment: &Trivia) -> Range<usize> {
    comment.byte_range.start..comment.byte_range.start + comment.text.trim_end().len()
}

fn ends_line(document: &Document, offset: usize) -> bool {
    let after = layout::space_after(document, offset);
    layout::has_line_end(&after) || offset + after.len() == document.len()
}

fn outermost(element: Selection) -> Selection {
    if element.is_run() { element } else { Selection::of(element.first()) }
}
