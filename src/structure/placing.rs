//! Drafts that put something in place of an element, next to one, or into an empty container.

use std::ops::Range;

use super::content::{Content, Spelled};
use super::draft::{Draft, Passage, Piece};
use super::layout::{self, OwnLines};
use super::lists;
use super::selection::Selection;
use crate::language::Separators;
use crate::{Document, Node};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Side {
    Before,
    After,
}

/// The text between two elements of a list.
pub(super) struct Joint {
    /// With any white space before it.
    pub separator: String,
    pub space: String,
}

pub(super) fn replace<'d>(target: Selection<'d>, content: &Content<'d>) -> Vec<Draft<'d>> {
    let (document, range) = (target.document(), target.byte_range());
    let parent =
        target.first().ancestors().find(|node| node.byte_range() != range || node.parent().is_none());
    // A left-recursive root is one of the nodes that an edit of all its text replaces.
    let parent = parent.filter(|root| root.parent().is_some() || !is_all_of(target, *root));
    let lines = lines_of(target);
    let draft = |Spelled { above, core, trailing }| {
        let end = lines.as_ref().map_or(range.end, |lines| lines.trailing.end);
        Draft::splice(range.clone(), [above, core].concat()).and(&Draft::splice(end..end, trailing))
    };
    let mut spelled =
        content.spelled(document, range.clone(), &layout::indent_at(document, range.start), parent);
    // In a flat `a - b`, `x + y` in place of `b` would be two operands.
    let is_operand =
        |level| lists::separators(level).is_some_and(|found| lists::has_operators(level, &found));
    if !target.is_run() && target.levels().into_iter().any(is_operand) {
        for piece in spelled.iter_mut().flat_map(|one| &mut one.core) {
            if let Piece::Start(slot) = piece {
                slot.is_one_node = true;
            }
        }
    }
    spelled.into_iter().filter(|_| lines.is_some() || !content.has_comments()).map(draft).collect()
}

/// Puts `inner` in place of `outer`, with the comments that are in `around`.
pub(super) fn lift<'d>(
    inner: Selection<'d>,
    outer: Selection<'d>,
    around: [Range<usize>; 2],
) -> Vec<Draft<'d>> {
    let (document, indent) =
        (inner.document(), layout::indent_at(inner.document(), outer.byte_range().start));
    let comments = |part: usize, side| comments_in(document, around[part].clone(), side, &indent);
    let mut ways = vec![(comments(0, Side::Before), comments(1, Side::After))];
    // A comment that ends with its line cannot come last if more follows on that line.
    if !ways[0].1.is_empty() {
        ways.push(([comments(0, Side::Before), comments(1, Side::Before)].concat(), Vec::new()));
    }
    let mut plain: Vec<Draft> =
        Content::of(inner, false, false).iter().flat_map(|one| replace(outer, one)).collect();
    // To take parentheses off and put them back is no edit.
    if document.tokens_in(outer.byte_range().start..inner.byte_range().start).map(Node::kind).eq(["("]) {
        plain.retain(|draft| !draft.splices[0].1.iter().any(|piece| matches!(piece, Piece::Parenthesis)));
    }
    let with = |(before, after): &(Vec<Piece<'d>>, Vec<Piece<'d>>), mut draft: Draft<'d>| {
        draft.splices[0].1 = [&before[..], &draft.splices[0].1, after].concat();
        draft
    };
    ways.iter().flat_map(|way| plain.iter().map(move |draft| with(way, draft.clone()))).collect()
}

/// The comments and directives in `range`, spaced to stand on one `side` of something.
pub(super) fn comments_in<'d>(
    document: &'d Document,
    range: Range<usize>,
    side: Side,
    indent: &str,
) -> Vec<Piece<'d>> {
    let (mut pieces, mut at) = (Vec::new(), range.start);
    while at < range.end {
        let gap = document.gap_at(at);
        let gap = gap.start.max(at)..gap.end.min(range.end).max(at);
        let text = document.slice(gap.clone()).unwrap_or_default();
        let own = gap.end - text.trim_start().len()..gap.start + text.trim_end().len();
        if !own.is_empty() {
            let space = match side {
                Side::Before => layout::space_after(document, own.end),
                Side::After => layout::space_before(document, own.start),
            };
            let space = if layout::has_line_end(&space) {
                layout::line_end(document) + indent
            } else {
                layout::space(document).to_owned()
            };
            let mut both =
                [Piece::Old { range: own, origin: None, passage: Passage::Moves }, Piece::Text(space)];
            both.rotate_left(usize::from(side == Side::After));
            pieces.extend(both);
        }
        at = document.tokens_in(gap.end..range.end).next().map_or(range.end, |token| token.byte_range().end);
    }
    pieces
}

/// Into the list that `target` is in. Failing that, the grammar may have an option there.
pub(super) fn beside<'d>(target: Selection<'d>, side: Side, content: &Content<'d>) -> Vec<Draft<'d>> {
    let mut drafts = Vec::new();
    for level in target.levels() {
        if let Some(separators) = lists::separators(level) {
            drafts.extend(into_list(level, Some(&separators), side, content));
        }
    }
    for level in target.levels().into_iter().filter(|&level| lists::separators(level).is_none()) {
        drafts.extend(into_list(level, None, side, content));
    }
    drafts
}

/// After the token that ends at `offset`, in a `parent` that has no element there.
pub(super) fn into_gap<'d>(parent: Node<'d>, offset: usize, content: &Content<'d>) -> Vec<Draft<'d>> {
    let document = parent.document();
    let (space, indent) = (layout::space_after(document, offset), layout::indent_at(document, offset));
    let is_spread = layout::has_line_end(&space);
    let inner = if is_spread { indent + &layout::indent_unit(document, offset) } else { indent };
    let before = if is_spread { layout::line_end(document) + &inner } else { space };
    let spelled = content.spelled(document, offset..offset, &inner, Some(parent));
    let draft = |Spelled { above, core, trailing }| {
        Draft::splice(offset..offset, [vec![Piece::Text(before.clone())], above, core, trailing].concat())
    };
    spelled.into_iter().filter(|_| is_spread || !content.has_comments()).map(draft).collect()
}

/// The lines that an element has to itself.
pub(super) fn lines_of(element: Selection) -> Option<OwnLines> {
    let outermost = if element.is_run() { element } else { Selection::of(element.first()) };
    let (range, listed) = (element.byte_range(), lists::listed(outermost));
    let separator = listed.and_then(|(level, separators)| lists::separator_after(level, &separators));
    layout::own_lines(element.document(), range.start..separator.map_or(range.end, |separator| separator.end))
}

/// As the neighbours of `run` have it, or else as its grammar does.
pub(super) fn joint(run: Selection, separators: Option<&Separators>) -> Joint {
    let document = run.document();
    let written = separators
        .and_then(|found| lists::separator_after(run, found).or(lists::separator_before(run, found)));
    let separator = match (written, separators) {
        (Some(range), _) => {
            layout::space_before(document, range.start) + &document.slice(range).unwrap_or_default()
        }
        (None, Some(found)) => {
            let words: Vec<&str> =
                found.spellings[0].iter().map(|&kind| document.language().kinds().name(kind)).collect();
            let is_sign = words.first().is_none_or(|word| lists::PLAIN.contains(word));
            (if is_sign { "" } else { layout::space(document) }).to_owned()
                + &words.join(layout::space(document))
        }
        (None, None) => String::new(),
    };
    let later =
        lists::neighbour(run, Selection::previous).map(|_| run).or(lists::neighbour(run, Selection::next));
    let start = later.map(|later| lines_of(later).map_or(later.byte_range().start, |lines| lines.start));
    let own_start = run.byte_range().start;
    let space = match start.map(|start| layout::space_before(document, start)) {
        Some(space)
            if !layout::has_line_end(&space)
                && !start.is_some_and(|start| layout::starts_line(document, start)) =>
        {
            space
        }
        None if separator == "." => String::new(),
        None if lines_of(run).is_none() || separator.starts_with(' ') || !layout::skips(document, "\n") => {
            layout::space(document).to_owned()
        }
        space => {
            let lines = space.map_or(0, |space| crate::quote::line_ends(&space)).max(1);
            let like = later.filter(|_| !layout::starts_line(document, own_start)).unwrap_or(run);
            layout::line_end(document).repeat(lines) + &layout::indent_at(document, like.byte_range().start)
        }
    };
    Joint { separator, space }
}

fn into_list<'d>(
    run: Selection<'d>,
    separators: Option<&Separators>,
    side: Side,
    content: &Content<'d>,
) -> Vec<Draft<'d>> {
    let (document, range, Joint { separator, space }) =
        (run.document(), run.byte_range(), joint(run, separators));
    let lines = lines_of(run).filter(|_| layout::has_line_end(&space));
    if content.has_comments() && lines.is_none() || run.first().parent().is_none() {
        return Vec::new();
    }
    let is_followed = separators.is_some_and(|found| lists::separator_after(run, found).is_some());
    let indent = match space.rsplit_once(['\n', '\r']) {
        Some((_, indent)) => indent.to_owned(),
        None => layout::indent_at(document, range.start),
    };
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
        (Side::After, None) => at(range.end, &[&separator, &space, &core]),
    };
    content
        .spelled(document, range.end..range.end, &indent, run.first().parent())
        .into_iter()
        .map(draft)
        .collect()
}

fn is_all_of(target: Selection, root: Node) -> bool {
    let document = root.document();
    document.tokens_in(target.byte_range()).len() == document.tokens_in(root.byte_range()).len()
}
