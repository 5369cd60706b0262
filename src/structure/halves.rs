//! Drafts that make two containers of one, and one of two. The elements stay where they are in the
//! text, so the work does not depend on how many there are.

use std::borrow::Cow;
use std::iter::successors;
use std::ops::Range;

use super::containers::{self, Body, DEPTH};
use super::content::{Comments, comments_in};
use super::draft::{Draft, Origin, Passage, Piece, Slot};
use super::elements::Side;
use super::joints::Joint;
use super::lists::{self, List, end_of};
use super::refusal::refusal;
use super::selection::Selection;
use super::{comments, fences, groups, layout, removal};
use crate::{Document, Error, Node};

/// Ends the container of `element` before it, and starts its like with it.
pub(super) fn split(element: Selection<'_>) -> Result<Vec<Draft<'_>>, Error> {
    let listed = lists::listed(element).filter(|&(run, _)| lists::neighbour(run, Side::Before).is_some());
    let Some((run, inner_list)) = listed else {
        return refusal(format!("{} does not follow another element of a list", element.describe()));
    };
    let document = run.document();
    let whole = lists::whole_list(run).unwrap_or(run);
    let around = successors(run.first().parent().map(Selection::of), |one| one.outer()).take(DEPTH + 1);
    let container = around.filter(|one| one.byte_range() != whole.byte_range()).find_map(lists::listed);
    let Some((container, outer_list)) = container else {
        return refusal(format!("what holds {} is not in a list", element.describe()));
    };
    let outer = container.span();
    let parent = container.first().parent();
    let all = extent(whole);
    let second = extent(run).start;
    let origin = parent.map(|parent| Origin { parent, is_copy: true });
    let Joint { separator, space } = Joint::beside(container, Some(&outer_list));
    let head = outer.start..all.start.max(outer.start);
    let tail = all.end.min(outer.end)..outer.end;
    let is_in_head =
        |token: &Node| document.tokens_in(head.clone()).any(|other| other.text() == token.text());
    let is_only_body = containers::body(container, Side::Before)
        .is_ok_and(|body| body.elements().is_none_or(|first| first.byte_range().end > all.start));
    if !is_only_body || document.tokens_in(tail.clone()).any(|token| token.is_named() && !is_in_head(&token))
    {
        return refusal(format!("{} has more in it than a head and this list", container.describe()));
    }
    // The new brackets must be under the same conditions as the old ones.
    fences::check_balanced(document, outer.start..second.max(outer.start))?;
    fences::check_balanced(document, second..outer.end)?;
    let mut pieces = copy_without_comments(document, tail, None);
    pieces.extend([
        Piece::Text(separator + &space),
        Piece::Start(Slot { parent, is_one_node: true, is_selected: true }),
    ]);
    pieces.extend(copy_without_comments(document, head, origin));
    pieces.extend([Piece::Old { range: second..outer.end, origin, passage: Passage::Stays }, Piece::End]);
    let mut draft = Draft::splice(second - layout::space_before(document, second).len()..outer.end, pieces);
    // The first half ends as the second does, with a separator or without.
    let between = inner_list.separator(run, Side::Before).filter(|_| terminator(whole).is_none());
    draft.splices.extend(between.map(|range| (range, Vec::new())));
    Ok(vec![draft])
}

/// Takes back a split: the two containers must differ in nothing but their elements.
pub(super) fn join(element: Selection<'_>) -> Result<Vec<Draft<'_>>, Error> {
    let pair = containers::nearest_listed(element)
        .and_then(|one| Some((one, lists::neighbour(groups::with_tail(one), Side::After)?)));
    let Some((container, next)) = pair.filter(|(one, next)| one.inner().kind() == next.inner().kind()) else {
        return refusal(format!("{} is not followed by its like", element.describe()));
    };
    let [ours, theirs] = [containers::body(container, Side::After)?, containers::body(next, Side::After)?];
    if !frame(container, ours).eq(frame(next, theirs)) {
        return refusal(format!(
            "{} and {} differ in more than a list",
            container.describe(),
            next.describe()
        ));
    }
    let start = ours.edge(Side::After);
    fences::check_way(theirs.elements().unwrap_or(next), start)?;
    Ok(match (ours.elements(), theirs.elements()) {
        (Some(ours), Some(theirs)) => vec![joined([container, next], [ours, theirs])],
        (_, None) => removal::remove(next, Comments::None),
        (None, _) => removal::remove(container, Comments::None),
    })
}

fn joined<'d>([container, next]: [Selection<'d>; 2], [ours, theirs]: [Selection<'d>; 2]) -> Draft<'d> {
    let document = container.document();
    let last = end_of(ours, Side::After);
    let Joint { separator, space } = Joint::beside(last, List::of(last).as_ref());
    let tail = extent(ours).end.min(container.span().end);
    let second = extent(theirs).start.max(next.byte_range().start);
    let moved = theirs.span();
    let end = next.span().end;
    let origin = theirs.first().parent().map(|parent| Origin { parent, is_copy: false });
    let mut pieces = vec![Piece::Text(space)];
    pieces.extend(comments_in(document, tail..second, Side::Before, &layout::indent_at(document, second)));
    pieces.extend([
        Piece::Old { range: second..moved.start, origin: None, passage: Passage::Stays },
        Piece::Start(Slot { parent: ours.first().parent(), is_one_node: false, is_selected: false }),
        Piece::Old { range: moved.clone(), origin, passage: Passage::Stays },
        Piece::End,
        // It is the same text, but its tokens now belong to the first container.
        Piece::Text(document.slice(moved.end..end).unwrap_or_default().into_owned()),
    ]);
    let separator = Piece::Text(if terminator(ours).is_some() { String::new() } else { separator });
    let own_end = ours.span().end;
    let draft = Draft::splice(own_end..own_end, vec![separator]).and(&Draft::splice(tail..end, pieces));
    Draft { selected: Some(container.span().start..end), ..draft }
}

fn copy_without_comments<'d>(
    document: &'d Document,
    range: Range<usize>,
    origin: Option<Origin<'d>>,
) -> Vec<Piece<'d>> {
    let space = |offset| Piece::Text(layout::space_before(document, offset));
    let copies = document.tokens_in(range.clone()).map(Node::byte_range).flat_map(|token| {
        let before = (token.start > range.start).then(|| space(token.start));
        before.into_iter().chain([Piece::Old { range: token, origin, passage: Passage::Copied }])
    });
    let mut pieces: Vec<Piece> = copies.collect();
    pieces.extend(
        document
            .tokens_in(range.clone())
            .next_back()
            .filter(|last| last.byte_range().end < range.end)
            .map(|_| space(range.end)),
    );
    pieces
}

/// The texts of the tokens of `container` that are outside `body`.
fn frame<'d>(container: Selection<'d>, body: Body<'d>) -> impl Iterator<Item = Cow<'d, str>> {
    let document = container.document();
    let outer = container.span();
    let inner = body.elements().map_or(outer.end..outer.end, extent);
    document
        .tokens_in(outer.start..inner.start)
        .chain(document.tokens_in(inner.end..outer.end))
        .map(|token| token.text())
}

/// The bytes of `run`, with the separator after it and the comments that its ends own.
fn extent(run: Selection) -> Range<usize> {
    let [first, last] =
        [Side::Before, Side::After].map(|side| comments::lines_of(end_of(innermost(run), side)));
    let end = last.map(|lines| lines.trailing.end).or(terminator(run).map(|range| range.end));
    first.map_or(run.byte_range().start, |lines| lines.start)..end.unwrap_or(run.span().end)
}

fn terminator(run: Selection) -> Option<Range<usize>> {
    let (last, list) = lists::listed(end_of(innermost(run), Side::After))?;
    list.separator(last, Side::After)
}

/// A list without brackets as the run of its elements.
fn innermost(run: Selection) -> Selection {
    lists::listed(run).map_or(run, |(level, _)| level)
}
