//! Drafts that exchange two elements, and the choice of the neighbour to exchange one with.

use std::ops::Range;

use super::content::{Comments, Content};
use super::draft::{Draft, Piece, both};
use super::elements::Side;
use super::lists::{self, List};
use super::moving::{at_edge_of_unit, check_apart, no_sibling, sibling};
use super::refusal::refusal;
use super::rehearsal::{Attempt, Attempted, Misfit};
use super::selection::Selection;
use super::{comments, fences, groups, joints, layout, placing};

pub(super) fn swap<'d>(one: Selection<'d>, other: Selection<'d>) -> Attempted<'d> {
    check_apart(one, other)?;
    fences::check_way(one, other.span())?;
    fences::check_balanced(other.document(), other.span())?;
    let have_lines = [one, other].into_iter().all(|nodes| comments::lines_of(nodes).is_some());
    let comments = if have_lines { Comments::All } else { Comments::Inline };
    let [there, back] = [(one, other), (other, one)].map(|(nodes, place)| put(nodes, place, comments));
    let leftovers =
        comments.removed(one).and(&comments.removed(other)).and(&without_forced_spaces(one, other));
    let drafts = both(&both(&there, &back), &[leftovers]);
    Ok(Attempt {
        drafts,
        misfit: Misfit::Reason(format!("{} and {} cannot change places", one.describe(), other.describe())),
    })
}

/// Swaps `target` with the sibling on one side. Operands are exchanged across their operator.
pub(super) fn swap_sibling(target: Selection<'_>, side: Side) -> Attempted<'_> {
    let mut target = target;
    if !target.is_run() && groups::is_head(target.first()) {
        match groups::stacked_on(target.first(), side) {
            Some(head) => return swap(target, Selection::of(head)),
            None => target = groups::onward_around(target.first()).unwrap_or(target),
        }
    }
    let other = match lists::listed(target) {
        Some((run, list)) if !list.spine().is_empty() => {
            list.neighbour(run, side).map_or_else(|| no_sibling(target, side), Ok)?
        }
        listed => {
            let near = sibling(target, side)?;
            match listed.and_then(|(run, list)| item_beside(near, run, &list, side)) {
                Some(item) => item,
                None => return swap_unlike(target, near, side),
            }
        }
    };
    match (groups::is_head(target.first()), groups::is_head(other.first())) {
        (true, false) => refusal(format!("nothing like {} comes {} it", target.describe(), side.word())),
        (false, true) => at_edge_of_unit(target, other),
        _ => swap(target, other),
    }
}

/// Where an item is several elements, as in `(key ":" value)*`, so is its neighbour, which starts at `near`.
fn item_beside<'d>(near: Selection<'d>, run: Selection, list: &List, side: Side) -> Option<Selection<'d>> {
    let extend = if side == Side::Before { Selection::extend_previous } else { Selection::extend_next };
    let mut runs = std::iter::successors(Some(near), |&one| extend(one)).take(lists::AROUND_LIST);
    let is_item = |&one: &Selection| lists::listed(one).is_some_and(|(_, found)| found.source == list.source);
    let is_whole = |&one: &Selection| is_item(&one) && one.first().field_name() == run.first().field_name();
    runs.clone().find(is_whole).or_else(|| runs.find(is_item))
}

/// Swaps siblings that share no list. An element does not leave its list past a literal, as the last word
/// of an environment would for the name after `\end`. The `i` of `a[i]` is a list by itself, and may.
fn swap_unlike<'d>(target: Selection<'d>, near: Selection<'d>, side: Side) -> Attempted<'d> {
    let runs: Vec<Selection> =
        [target, near].into_iter().filter_map(lists::listed).map(|(run, _)| run).collect();
    let has_neighbour = |&run: &Selection| {
        [side, side.opposite()].into_iter().any(|side| lists::neighbour(run, side).is_some())
    };
    let are_adjacent = side.sibling(target.end(side)) == Some(near.end(side.opposite()));
    if !are_adjacent && (runs.len() > 1 || runs.iter().any(has_neighbour)) {
        return refusal(format!("{} is not in the same list as {}", near.describe(), target.describe()));
    }
    let Some(far) = near.sibling(side).filter(|_| !near.first().is_named() && !near.is_run()) else {
        return swap(target, near);
    };
    let mut attempt = swap(target, far)?;
    attempt.drafts.extend(swap(target, near)?.drafts);
    Ok(attempt)
}

/// Takes out the spaces that only part the two from punctuation. A trial puts back those still needed.
fn without_forced_spaces<'d>(one: Selection, other: Selection) -> Draft<'d> {
    let sides = [Side::Before, Side::After];
    let mut spaces: Vec<Range<usize>> = [one, other]
        .iter()
        .flat_map(|&run| sides.map(|side| joints::forced_space(run, side)))
        .flatten()
        .collect();
    // A space between the two parts them in either order.
    let [first, second] = [one, other].map(Selection::span);
    spaces.retain(|space| *space != (first.end..second.start) && *space != (second.end..first.start));
    Draft { splices: spaces.into_iter().map(|space| (space, Vec::new())).collect(), ..Draft::default() }
}

/// One half of a swap. Siblings keep their own indentation, which differs for a label and a statement.
fn put<'d>(nodes: Selection<'d>, place: Selection<'d>, comments: Comments) -> Vec<Draft<'d>> {
    let document = nodes.document();
    let [own, mut indent] = [nodes, place].map(|one| layout::indent_at(document, one.span().start));
    // Where one starts on the last line of the other, that line's indentation is not the place's own.
    let [ours, theirs] = [nodes, place].map(Selection::span);
    if !layout::spans_lines(document, ours.end.min(theirs.end)..ours.start.max(theirs.start)) {
        indent.clone_from(&own);
    }
    let mut margin = Draft::default();
    let is_sibling = nodes.first().parent() == place.first().parent();
    let lines =
        comments::lines_of(place).filter(|_| comments == Comments::All && is_sibling && own != indent);
    if let Some(lines) = lines {
        let blanks: Range<usize> = lines.start - layout::indent_at(document, lines.start).len()..lines.start;
        margin = Draft::splice(blanks, vec![Piece::Text(own.clone())]);
        indent = own;
    }
    let contents = Content::of(nodes, false, comments);
    let drafts =
        contents.iter().flat_map(|content| placing::replace_indented(place, content, indent.clone()));
    drafts.map(|draft| draft.and(&margin)).collect()
}
