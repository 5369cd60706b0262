//! Drafts that copy an element, move it, or exchange it with another.

use std::ops::Range;

use super::containers;
use super::content::{Comments, Content};
use super::draft::{Draft, Piece, both};
use super::elements::Side;
use super::lists::{self, List};
use super::refusal::refusal;
use super::rehearsal::{Attempt, Attempted, Misfit};
use super::selection::Selection;
use super::{comments, fences, groups, joints, layout, placing, removal};
use crate::Error;

pub(super) fn duplicate(target: Selection<'_>) -> Attempted<'_> {
    let run = in_list(target)?;
    fences::check_balanced(run.document(), run.span())?;
    let drafts = carry(run, true, |content, _| placing::beside(target, Side::After, content));
    Ok(Attempt { drafts, misfit: Misfit::Reason(format!("{} cannot stand twice here", run.describe())) })
}

pub(super) fn move_beside<'d>(nodes: Selection<'d>, side: Side, other: Selection<'d>) -> Attempted<'d> {
    let anchors = Content::of(nodes, false, Comments::None);
    let anchor = anchors.first().map_or(other, |content| placing::anchor(other, side, content));
    // A unit may hold what is moved to its far end.
    let anchor = if overlap(nodes, anchor) { other } else { anchor };
    fences::check_way(nodes, anchor.span())?;
    let passes_it = (nodes.span().start < anchor.span().start) == (side == Side::After);
    fences::check_balanced(nodes.document(), if passes_it { anchor.span() } else { 0..0 })?;
    let misfit = format!("{} cannot stand {} {}", nodes.describe(), side.word(), other.describe());
    Ok(Attempt {
        drafts: shift(nodes, |content| placing::beside(other, side, content)),
        misfit: Misfit::Reason(misfit),
    })
}

pub(super) fn move_inside<'d>(nodes: Selection<'d>, container: Selection<'d>) -> Attempted<'d> {
    let body = containers::body(container, Side::After)?;
    fences::check_way(nodes, body.edge(Side::After))?;
    let misfit = format!("{} cannot stand inside {}", nodes.describe(), container.describe());
    Ok(Attempt {
        drafts: shift(nodes, |content| body.add(Side::After, content)),
        misfit: Misfit::Reason(misfit),
    })
}

pub(super) fn move_over<'d>(nodes: Selection<'d>, other: Selection<'d>) -> Attempted<'d> {
    fences::check_way(nodes, other.span())?;
    fences::check_balanced(other.document(), other.span())?;
    let misfit = format!("{} cannot stand in place of {}", nodes.describe(), other.describe());
    Ok(Attempt {
        drafts: shift(nodes, |content| placing::replace(other, content)),
        misfit: Misfit::Reason(misfit),
    })
}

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

/// With the sibling on one side. Operands are exchanged across their operator.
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

pub(super) fn slurp(container: Selection<'_>, side: Side) -> Attempted<'_> {
    let body = containers::body(container, side)?;
    let outer = groups::with_tail(containers::nearest_listed(container).unwrap_or(container));
    let nodes = lists::neighbour(outer, side).map_or_else(|| sibling(outer, side), Ok)?;
    if groups::is_head(nodes.first()) && !groups::is_head(outer.first()) {
        return at_edge_of_unit(outer, nodes);
    }
    fences::check_way(nodes, body.edge(side))?;
    let place = |content: &_, comments| both(&body.add(side, content), &removal::remove(nodes, comments));
    let misfit = format!("{} cannot stand inside {}", nodes.describe(), container.describe());
    Ok(Attempt { drafts: selecting(container, carry(nodes, false, place)), misfit: Misfit::Reason(misfit) })
}

pub(super) fn barf(container: Selection<'_>, side: Side) -> Attempted<'_> {
    let outer = groups::with_tail(in_list(containers::nearest_listed(container).unwrap_or(container))?);
    let Some(end) = containers::body(container, side)?.end(side) else {
        return refusal(format!("{} holds no element", container.describe()));
    };
    let nodes = groups::onward_around(end.first()).unwrap_or(end);
    let edge = if side == Side::Before { outer.span().start } else { outer.span().end };
    fences::check_way(nodes, edge..edge)?;
    let place = |content: &_, comments| {
        both(&placing::beside(outer, side, content), &removal::remove(nodes, comments))
    };
    let misfit = format!("{} cannot stand {} {}", nodes.describe(), side.word(), outer.describe());
    Ok(Attempt { drafts: selecting(container, carry(nodes, false, place)), misfit: Misfit::Reason(misfit) })
}

/// The outermost way to see `target` in which more can be added next to it.
pub(super) fn in_list(target: Selection<'_>) -> Result<Selection<'_>, Error> {
    let run = target.levels().into_iter().find(|&level| List::to_add_to(level).is_some());
    run.map_or_else(|| refusal(format!("{} is not in a list", target.describe())), Ok)
}

pub(super) fn check_apart(one: Selection, other: Selection) -> Result<(), Error> {
    if overlap(one, other) {
        return refusal(format!("{} and {} overlap", one.describe(), other.describe()));
    }
    Ok(())
}

fn overlap(one: Selection, other: Selection) -> bool {
    let [own, its] = [one, other].map(Selection::byte_range);
    own.start < its.end && its.start < own.end
}

/// Where an item is several elements, as in `(key ":" value)*`, so is its neighbour, which starts at `near`.
fn item_beside<'d>(near: Selection<'d>, run: Selection, list: &List, side: Side) -> Option<Selection<'d>> {
    let extend = if side == Side::Before { Selection::extend_previous } else { Selection::extend_next };
    let mut runs = std::iter::successors(Some(near), |&one| extend(one)).take(lists::AROUND_LIST);
    let is_item = |&one: &Selection| lists::listed(one).is_some_and(|(_, found)| found.source == list.source);
    let is_whole = |&one: &Selection| is_item(&one) && one.first().field_name() == run.first().field_name();
    runs.clone().find(is_whole).or_else(|| runs.find(is_item))
}

/// For siblings that share no list. An element does not leave its list past a literal, as the last word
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

/// A trial puts back those that are still needed.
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

fn shift<'d>(nodes: Selection<'d>, place: impl Fn(&Content<'d>) -> Vec<Draft<'d>>) -> Vec<Draft<'d>> {
    carry(nodes, false, |content, comments| both(&place(content), &removal::delete(nodes, comments)))
}

/// With all the comments of `nodes` if the new place has room for them, and else with the inline ones.
fn carry<'d>(
    nodes: Selection<'d>,
    is_copy: bool,
    place: impl Fn(&Content<'d>, Comments) -> Vec<Draft<'d>>,
) -> Vec<Draft<'d>> {
    let ways = comments::lines_of(nodes).map(|_| Comments::All).into_iter().chain([Comments::Inline]);
    let drafts = |comments| -> Vec<_> {
        Content::of(nodes, is_copy, comments).iter().flat_map(|content| place(content, comments)).collect()
    };
    ways.flat_map(drafts).collect()
}

fn selecting<'d>(selected: Selection, drafts: Vec<Draft<'d>>) -> Vec<Draft<'d>> {
    drafts.into_iter().map(|draft| Draft { selected: Some(selected.span()), ..draft }).collect()
}

fn sibling(target: Selection<'_>, side: Side) -> Result<Selection<'_>, Error> {
    target.sibling(side).map_or_else(|| no_sibling(target, side), Ok)
}

fn at_edge_of_unit<T>(target: Selection, head: Selection) -> Result<T, Error> {
    refusal(format!("{} is at the edge of its unit, next to {}", target.describe(), head.describe()))
}

fn no_sibling<T>(target: Selection, side: Side) -> Result<T, Error> {
    refusal(format!("there is no element {} {}", side.word(), target.describe()))
}
