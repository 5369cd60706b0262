//! Drafts that take an element out.

use std::iter::successors;
use std::ops::Range;

use super::content::Content;
use super::draft::Draft;
use super::layout::{self, OwnLines};
use super::placing::{self, Side};
use super::selection::{Selection, is_element};
use super::{lists, templates};
use crate::{Document, Node};

/// How many literals before an optional element may belong to it, as `else` and `=` do.
const INTRODUCERS: usize = 2;

/// Without a trace if the grammar allows, and else leaving a hole.
pub(super) fn delete(target: Selection<'_>, takes_comments: bool) -> Vec<Draft<'_>> {
    let holes =
        templates::placeholders(target).into_iter().filter(|hole| *hole != target.first().text().trim());
    let holes = holes.flat_map(|hole| placing::replace(target, &Content::Text(hole)).into_iter().take(1));
    remove(target, takes_comments).into_iter().chain(holes).collect()
}

/// With its separator, or alone, or with the literals that came only for its sake.
pub(super) fn remove(target: Selection<'_>, takes_comments: bool) -> Vec<Draft<'_>> {
    let mut extents = Vec::new();
    for level in target.levels() {
        if let Some(separators) = lists::separators(level) {
            let (before, after) =
                (lists::separator_before(level, &separators), lists::separator_after(level, &separators));
            // An operator belongs to the operand after it, and so does a separator that starts a line.
            let is_leading = lists::has_operators(level, &separators)
                || before.as_ref().is_some_and(|before| layout::starts_line(target.document(), before.start));
            // Of `f(); g()`, only the first has a `;` of its own.
            let before = before.filter(|_| !separators.spellings[0].is_empty());
            let mut both = [
                after.map(|after| (level, None, Some(after))),
                before.map(|before| (level, Some(before), None)),
            ];
            both.rotate_left(usize::from(is_leading));
            extents.extend(both.into_iter().flatten());
            extents.push((level, None, None));
        }
    }
    let is_literal = |node: &Node| node.is_token() && !is_element(*node);
    let before = successors(target.first().prev_sibling(), |node| node.prev_sibling()).take_while(is_literal);
    let before: Vec<_> = before.take(INTRODUCERS).map(Node::byte_range).collect();
    let befores = [None].into_iter().chain(before.iter().map(|first| Some(first.start..before[0].end)));
    let after = target.last().next_sibling().filter(is_literal).map(Node::byte_range);
    for before in befores {
        extents.push((target, before.clone(), None));
        extents.extend(after.clone().map(|after| (target, before, Some(after))));
    }
    // Deleting `a` in the statement `a;` must not delete the statement.
    extents.retain(|(level, before, after)| {
        let own = level.byte_range();
        let all = before.as_ref().unwrap_or(&own).start..after.as_ref().unwrap_or(&own).end;
        let is_all =
            |parent: Node| is_within(parent, &all) && all != own && lists::separators(*level).is_none();
        !level.first().parent().is_some_and(is_all)
    });
    let draft = |(level, before, after): (Selection<'_>, _, _)| {
        let selected = level.next().or(level.previous()).map(Selection::byte_range);
        Draft { selected, ..cut_out(target.document(), level, before, after, takes_comments) }
    };
    extents.into_iter().map(draft).collect()
}

fn is_within(node: Node, range: &Range<usize>) -> bool {
    let document = node.document();
    document.tokens_in(node.byte_range()).len() <= document.tokens_in(range.clone()).len()
}

/// Takes out `run`, the literals `before` and `after` it, and the white space on one side.
fn cut_out<'d>(
    document: &'d Document,
    run: Selection,
    before: Option<Range<usize>>,
    after: Option<Range<usize>>,
    takes_comments: bool,
) -> Draft<'d> {
    let (own, is_first, is_last) = (run.byte_range(), run.previous().is_none(), run.next().is_none());
    let end = after.as_ref().map_or(own.end, |after| after.end);
    let is_adjacent = |before: &Range<usize>| {
        placing::comments_in(document, before.start..own.start, Side::After, "").is_empty()
    };
    let lines = layout::own_lines(document, own.start..end);
    let joined = before.clone().filter(|before| lines.is_none() && is_adjacent(before));
    let start = joined.as_ref().map_or(own.start, |before| before.start);
    let lines = lines.or_else(|| layout::own_lines(document, start..end));
    let is_spaced = after.is_some() && !layout::space_after(document, end).is_empty();
    let is_bare = |lines: &OwnLines| lines.start == start && lines.trailing.is_empty();
    let range = match lines.filter(|lines| takes_comments || is_bare(lines)) {
        Some(lines) => with_lines(document, lines.start..lines.trailing.end, is_first, is_last),
        None => with_blanks(document, start..end, joined.is_none() && (!is_last || is_spaced)),
    };
    let mut draft = Draft::splice(
        range,
        placing::comments_in(document, own.end..end, Side::Before, &layout::indent_at(document, start)),
    );
    if let Some(before) = before.filter(|_| joined.is_none()) {
        let comments = placing::comments_in(document, before.clone(), Side::After, "");
        draft.splices.push((with_blanks(document, before, false), comments));
    }
    draft
}

/// `range` with a line end, and with the blank lines that would be left over.
fn with_lines(document: &Document, range: Range<usize>, is_first: bool, is_last: bool) -> Range<usize> {
    let (above, below) =
        (layout::space_before(document, range.start), layout::space_after(document, range.end));
    let [lines_above, lines_below] = [&above, &below].map(|space| crate::quote::line_ends(space));
    if lines_above > 0 && (is_last || !is_first && lines_above <= lines_below) {
        return range.start - above.len()..range.end;
    }
    let indent = |space: &str| space.len() - space.trim_end_matches([' ', '\t']).len();
    range.start - indent(&above)..range.end + below.len() - if lines_below > 0 { indent(&below) } else { 0 }
}

/// `range` with the blanks after it if `prefers_after`, or else with those before it.
fn with_blanks(document: &Document, range: Range<usize>, prefers_after: bool) -> Range<usize> {
    let (before, after) =
        (layout::space_before(document, range.start), layout::space_after(document, range.end));
    match (layout::starts_line(document, range.start), layout::has_line_end(&after)) {
        (true, true) => range,
        (starts_line, false) if starts_line || prefers_after => range.start..range.end + after.len(),
        _ => range.start - before.len()..range.end,
    }
}
