//! Drafts that copy an element, or move it to another place.

use super::containers;
use super::content::{Comments, Content};
use super::draft::{Draft, both};
use super::elements::Side;
use super::lists::{self, List};
use super::refusal::refusal;
use super::rehearsal::{Attempt, Attempted, Misfit};
use super::selection::Selection;
use super::{comments, fences, groups, placing, removal};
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

fn shift<'d>(nodes: Selection<'d>, place: impl Fn(&Content<'d>) -> Vec<Draft<'d>>) -> Vec<Draft<'d>> {
    carry(nodes, false, |content, comments| both(&place(content), &removal::delete(nodes, comments)))
}

/// Carries `nodes` with all their comments if the new place has room for them, and else with the inline ones.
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

pub(super) fn sibling(target: Selection<'_>, side: Side) -> Result<Selection<'_>, Error> {
    target.sibling(side).map_or_else(|| no_sibling(target, side), Ok)
}

pub(super) fn at_edge_of_unit<T>(target: Selection, head: Selection) -> Result<T, Error> {
    refusal(format!("{} is at the edge of its unit, next to {}", target.describe(), head.describe()))
}

pub(super) fn no_sibling<T>(target: Selection, side: Side) -> Result<T, Error> {
    refusal(format!("there is no element {} {}", side.word(), target.describe()))
}
