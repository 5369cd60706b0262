//! Drafts that put something in place of an element, next to one, or into an empty container.

use super::content::{Content, Place, Spelled};
use super::draft::{Draft, Piece};
use super::elements::Side;
use super::joints::Joint;
use super::lists::List;
use super::selection::Selection;
use super::{comments, groups, layout};
use crate::Node;

pub(super) fn replace<'d>(target: Selection<'d>, content: &Content<'d>) -> Vec<Draft<'d>> {
    replace_indented(target, content, layout::indent_at(target.document(), target.span().start))
}

/// The same, where the line of `target` is to have another indentation than it has.
pub(super) fn replace_indented<'d>(
    target: Selection<'d>,
    content: &Content<'d>,
    indent: String,
) -> Vec<Draft<'d>> {
    let range = target.span();
    let parent = target
        .first()
        .ancestors()
        .find(|node| node.byte_range() != target.byte_range() || node.parent().is_none());
    // A left-recursive root is one of the nodes that an edit of all its text replaces.
    let parent = parent.filter(|root| root.parent().is_some() || !is_all_of(target, *root));
    let lines = comments::lines_of(target);
    let draft = |Spelled { above, core, trailing }| {
        let end = lines.as_ref().map_or(range.end, |lines| lines.trailing.end);
        Draft::splice(range.clone(), [above, core].concat()).and(&Draft::splice(end..end, trailing))
    };
    let mut spelled =
        content.spelled(&Place { document: target.document(), range: range.clone(), indent, parent });
    // In a flat `a - b`, `x + y` in place of `b` would be two operands.
    let is_operand = |level| List::of(level).is_some_and(|list| list.has_operators(level));
    if (!target.is_run() || groups::is_group(target)) && target.levels().into_iter().any(is_operand) {
        for piece in spelled.iter_mut().flat_map(|one| &mut one.core) {
            if let Piece::Start(slot) = piece {
                slot.is_one_node = true;
            }
        }
    }
    spelled.into_iter().filter(|_| lines.is_some() || !content.needs_own_lines()).map(draft).collect()
}

/// Adds `content` to the list that `target` is in. Failing that, the grammar may have an option there.
pub(super) fn beside<'d>(target: Selection<'d>, side: Side, content: &Content<'d>) -> Vec<Draft<'d>> {
    let mut levels: Vec<_> = anchor(target, side, content)
        .levels()
        .into_iter()
        .map(|level| (level, List::to_add_to(level)))
        .collect();
    levels.sort_by_key(|(_, list)| list.is_none());
    levels.iter().flat_map(|(level, list)| into_list(*level, list.as_ref(), side, content)).collect()
}

/// What to put `content` next to. A new `case` goes next to a whole one, but a statement may go
/// straight after a label. Nothing comes between an element and its tail.
pub(super) fn anchor<'d>(target: Selection<'d>, side: Side, content: &Content<'d>) -> Selection<'d> {
    let is_stacked =
        groups::stacked_on(target.first(), Side::Before).or(groups::stacked_on(target.last(), Side::After));
    let is_head_alone = !target.is_run()
        && is_stacked.is_some()
        && matches!(content, Content::Old(one) if !one.nodes.is_run());
    let unit =
        content.starts_unit(target.document()).then(|| groups::onward_around(target.end(side))).flatten();
    let is_at_end = |unit: &Selection| groups::is_head(target.first()) || unit.end(side) == target.end(side);
    unit.filter(|unit| !is_head_alone && is_at_end(unit)).unwrap_or(groups::with_tail(target))
}

/// Puts `content` after the token that ends at `offset`, in a `parent` that has no element there.
pub(super) fn into_gap<'d>(parent: Node<'d>, offset: usize, content: &Content<'d>) -> Vec<Draft<'d>> {
    let document = parent.document();
    let space = layout::space_after(document, offset);
    let is_spread = layout::has_line_end(&space);
    let mut indent = layout::indent_at(document, offset);
    if is_spread {
        indent += &layout::indent_unit(document, offset);
    }
    let before = if is_spread { layout::line_end(document) + &indent } else { space };
    let spelled = content.spelled(&Place { document, range: offset..offset, indent, parent: Some(parent) });
    let draft = |Spelled { above, core, trailing }| {
        Draft::splice(offset..offset, [vec![Piece::Text(before.clone())], above, core, trailing].concat())
    };
    spelled.into_iter().filter(|_| is_spread || !content.needs_own_lines()).map(draft).collect()
}

fn into_list<'d>(
    run: Selection<'d>,
    list: Option<&List>,
    side: Side,
    content: &Content<'d>,
) -> Vec<Draft<'d>> {
    let document = run.document();
    let range = comments::with_inline(run);
    let Joint { separator, space } = Joint::beside(run, list);
    let lines = comments::lines_of(run).filter(|_| layout::has_line_end(&space));
    if content.needs_own_lines() && lines.is_none() || run.first().parent().is_none() {
        return Vec::new();
    }
    let is_followed = list.is_some_and(|list| list.separator(run, Side::After).is_some());
    let indent = match space.rsplit_once(['\n', '\r']) {
        Some((_, indent)) => indent.to_owned(),
        None => layout::indent_at(document, range.start),
    };
    // In `{a, // note`, the comment must not go down to the new line.
    let comment_end = comments::end_of_trailing(run).filter(|_| layout::has_line_end(&space));
    let [separator, space] = [separator, space].map(|text| vec![Piece::Text(text)]);
    let at = |offset: usize, parts: &[&[Piece<'d>]]| Draft::splice(offset..offset, parts.concat());
    let draft = |Spelled { above, core, trailing }| match (side, &lines) {
        (Side::Before, _) => at(
            lines.as_ref().map_or(range.start, |lines| lines.start),
            &[&above, &core, &separator, &trailing, &space],
        ),
        (Side::After, Some(lines)) if is_followed => {
            at(lines.trailing.end, &[&space, &above, &core, &separator, &trailing])
        }
        (Side::After, Some(lines)) => {
            at(range.end, &[&separator]).and(&at(lines.trailing.end, &[&space, &above, &core, &trailing]))
        }
        (Side::After, None) => match comment_end {
            Some(end) => at(end, &[&space, &core, &separator]),
            None => at(range.end, &[&separator, &space, &core]),
        },
    };
    let place = Place { document, range: range.end..range.end, indent, parent: run.first().parent() };
    let spine = list.map_or(&[][..], List::spine);
    content.spelled(&place).into_iter().map(|one| Draft { spine: spine.to_vec(), ..draft(one) }).collect()
}

fn is_all_of(target: Selection, root: Node) -> bool {
    let document = root.document();
    document.tokens_in(target.byte_range()).len() == document.tokens_in(root.byte_range()).len()
}
