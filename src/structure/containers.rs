//! Drafts that work on what a node contains.

use std::iter::successors;

use super::draft::{Draft, Origin, Passage, Piece, Slot};
use super::lists::{self, AROUND_LIST};
use super::placing::{self, Content, Joint, Side};
use super::selection::{Selection, is_element};
use super::{layout, refusal, removal};
use crate::{Error, Node};

/// How many levels down a container's list may be, as a call's is in its arguments.
const DEPTH: usize = 3;

/// A place in a container where elements stand or could.
#[derive(Clone, Copy)]
pub(super) enum Body<'d> {
    /// A list, from its first element to its last.
    Filled(Selection<'d>),
    /// In this node, after the token that ends at this offset.
    Empty(Node<'d>, usize),
}

/// Those of `container`, the last first: a function's statements come before its parameters.
pub(super) fn bodies(container: Selection<'_>) -> Vec<Body<'_>> {
    let mut bodies = Vec::new();
    if !container.is_run() {
        add_bodies(container.inner(), DEPTH, &mut bodies);
    }
    bodies
}

fn add_bodies<'d>(node: Node<'d>, depth: usize, bodies: &mut Vec<Body<'d>>) {
    if node.first_child().is_none() && node.parent().is_none() {
        return bodies.push(Body::Empty(node, node.byte_range().end));
    }
    let mut next = node.last_child();
    for _ in 0..AROUND_LIST {
        let Some(child) = next else { return };
        next = child.prev_sibling();
        let own = Selection::run(child, child);
        let is_literal = |node: Node| node.is_token() && !is_element(node);
        if let Some(whole) = lists::whole_list(own).filter(|_| is_element(child)) {
            let run =
                whole.levels().into_iter().find(|level| level.first().parent() == Some(node)).unwrap_or(own);
            bodies.push(Body::Filled(run));
            next = run.first().prev_sibling();
        } else if child.byte_range().is_empty() || is_literal(child) && next.is_some_and(is_literal) {
            bodies.extend(next.map(|before| Body::Empty(node, before.byte_range().end)));
        } else if depth > 0 && !child.is_token() {
            add_bodies(child, depth - 1, bodies);
        }
    }
}

/// At one end of what `container` holds.
pub(super) fn inside<'d>(container: Selection<'d>, side: Side, content: &Content<'d>) -> Vec<Draft<'d>> {
    bodies(container).into_iter().flat_map(|body| body.add(side, content)).collect()
}

impl<'d> Body<'d> {
    pub fn add(self, side: Side, content: &Content<'d>) -> Vec<Draft<'d>> {
        match self {
            Body::Filled(run) => placing::beside(end_of(run, side), side, content),
            Body::Empty(parent, offset) => placing::into_gap(parent, offset, content),
        }
    }

    pub fn elements(self) -> Option<Selection<'d>> {
        match self {
            Body::Filled(run) => Some(run),
            Body::Empty(..) => None,
        }
    }
}

pub(super) fn end_of(run: Selection<'_>, side: Side) -> Selection<'_> {
    let end = if side == Side::Before { run.first() } else { run.last() };
    Selection::run(end, end)
}

/// `element`, or the nearest node around it that is in a list.
pub(super) fn nearest_listed(element: Selection<'_>) -> Option<Selection<'_>> {
    successors(Some(element), |one| one.parent()).take(DEPTH + 1).find_map(|one| Some(lists::listed(one)?.0))
}

/// Puts each body of `container`, or else each of its children, in its place.
pub(super) fn unwrap(container: Selection<'_>) -> Result<Vec<Draft<'_>>, Error> {
    let (document, range) = (container.document(), container.byte_range());
    let children =
        successors(container.last_child().filter(|_| !container.is_run()), |child| child.previous());
    let lists = bodies(container).into_iter().take(1).filter_map(Body::elements);
    let mut drafts = Vec::new();
    for inner in lists.chain(children.take(AROUND_LIST)).filter(|inner| inner.byte_range() != range) {
        let own = inner.byte_range();
        let [above, below] =
            [range.start..own.start, own.end..range.end].map(|part| removal::trivia_of(document, part));
        for mut draft in
            Content::of(inner, false, false).iter().flat_map(|content| placing::replace(container, content))
        {
            let pieces = &mut draft.splices[0].1;
            let space = vec![Piece::Text(if below.is_empty() {
                String::new()
            } else {
                layout::space_after(document, own.end)
            })];
            *pieces = [above.clone(), std::mem::take(pieces), space, below.clone()].concat();
            drafts.push(draft);
        }
    }
    if drafts.is_empty() { refusal(format!("{} holds no element", container.describe())) } else { Ok(drafts) }
}

/// Ends the container of `element` before it, and starts its like with it. Neither half moves.
pub(super) fn split(element: Selection<'_>) -> Result<Vec<Draft<'_>>, Error> {
    let listed =
        lists::listed(element).and_then(|(run, _)| Some((run, lists::neighbour(run, Selection::previous)?)));
    let Some((run, previous)) = listed else {
        return refusal(format!("{} does not follow another element of a list", element.describe()));
    };
    let (document, whole) = (run.document(), lists::whole_list(run).unwrap_or(run));
    let around = successors(run.first().parent().map(Selection::of), |one| one.parent()).take(DEPTH + 1);
    let containers = around.filter(|one| one.byte_range() != whole.byte_range()).filter_map(lists::listed);
    let mut drafts = Vec::new();
    for (container, separators) in containers.take(1) {
        let (Some(parent), outer) = (container.first().parent(), container.byte_range()) else { continue };
        let origin = Some(Origin { parent, is_copy: true });
        let Joint { separator, space } = placing::joint(container, Some(&separators));
        let [first, second] =
            [whole.first(), run.first()].map(|node| start_with_comments(Selection::run(node, node)));
        let (last, rest) =
            (whole.byte_range().end, placing::lines_of(Selection::run(whole.last(), whole.last())));
        let tail = rest.map_or(last, |lines| lines.trailing.end);
        // Unless the last element has one too, the separator before the split goes.
        let inner = lists::separators(run).and_then(|found| lists::separator_before(run, &found));
        let is_terminated = lists::separators(run).is_some_and(|found| {
            lists::separator_after(end_of(whole.levels().pop().unwrap_or(run), Side::After), &found).is_some()
        });
        let inner = inner.filter(|_| !is_terminated || tail == last);
        let end = second - layout::space_before(document, second).len();
        let pieces = vec![
            Piece::Old { range: tail..outer.end, origin: None, passage: Passage::Copied },
            Piece::Text(separator + &space),
            Piece::Start(Slot { parent: Some(parent), is_one_node: true, is_selected: true }),
            Piece::Old { range: outer.start..first, origin, passage: Passage::Copied },
            Piece::Old { range: second..outer.end, origin, passage: Passage::Stays },
            Piece::End,
        ];
        let mut draft = Draft::splice(end.max(previous.byte_range().end)..outer.end, pieces);
        draft.splices.extend(inner.map(|range| (range, Vec::new())));
        drafts.push(draft);
    }
    if drafts.is_empty() {
        refusal(format!("what holds {} is not in a list", element.describe()))
    } else {
        Ok(drafts)
    }
}

/// Adds the elements of the next container to those of this one, and drops what was around them.
pub(super) fn join(element: Selection<'_>) -> Result<Vec<Draft<'_>>, Error> {
    let pair = nearest_listed(element).and_then(|one| Some((one, lists::neighbour(one, Selection::next)?)));
    let Some((container, next)) = pair.filter(|(one, next)| one.inner().kind() == next.inner().kind()) else {
        return refusal(format!("{} is not followed by its like", element.describe()));
    };
    let document = element.document();
    let [ours, theirs] = [container, next].map(|one| bodies(one).into_iter().next());
    let (ours, theirs) = match (ours, theirs) {
        (Some(Body::Filled(ours)), Some(Body::Filled(theirs))) => (ours, theirs),
        (Some(_), Some(Body::Empty(..))) => return Ok(removal::remove(next, false)),
        (Some(Body::Empty(..)), Some(_)) => return Ok(removal::remove(container, false)),
        _ => return refusal(format!("{} holds no list", container.describe())),
    };
    let last = end_of(ours, Side::After);
    let (separators, lines) = (lists::separators(last), placing::lines_of(last));
    let Joint { separator, space } = placing::joint(last, separators.as_ref());
    let written = separators.and_then(|found| lists::separator_after(last, &found));
    let (own_end, their_range) = (ours.byte_range().end, theirs.byte_range());
    let tail =
        lines.map(|lines| lines.trailing.end).or(written.clone().map(|range| range.end)).unwrap_or(own_end);
    let (second, origin) = (start_with_comments(end_of(theirs, Side::Before)), theirs.first().parent());
    let mut pieces = vec![Piece::Text(space)];
    pieces.extend(removal::trivia_of(document, tail..second));
    pieces.extend([
        Piece::Old { range: second..their_range.start, origin: None, passage: Passage::Stays },
        Piece::Start(Slot { parent: ours.first().parent(), is_one_node: false, is_selected: false }),
        Piece::Old {
            range: their_range.clone(),
            origin: origin.map(|parent| Origin { parent, is_copy: false }),
            passage: Passage::Stays,
        },
        Piece::End,
    ]);
    // The tokens of the first one's end take the place of the second one's, whose comments stay.
    let end = next.byte_range().end;
    let first_token = |range| document.tokens_in(range).next().map(|token| token.byte_range().start);
    let their_last = end_of(theirs, Side::After);
    let their_tail =
        lists::separators(their_last).and_then(|found| lists::separator_after(their_last, &found));
    let kept = their_tail.map_or(their_range.end, |range| range.end);
    let closer = first_token(kept..end).unwrap_or(end);
    pieces.push(Piece::Text(document.slice(their_range.end..closer).unwrap_or_default().into_owned()));
    let own_closer =
        first_token(tail..container.byte_range().end).map(|start| start..container.byte_range().end);
    pieces.extend(own_closer.map(|range| Piece::Old { range, origin: None, passage: Passage::Moves }));
    let mut draft = Draft::splice(tail..end, pieces);
    draft.splices.push((
        own_end..own_end,
        vec![Piece::Text(if written.is_some() { String::new() } else { separator })],
    ));
    draft.splices.rotate_right(1);
    Ok(vec![Draft { selected: Some(container.byte_range().start..end), ..draft }])
}

fn start_with_comments(element: Selection) -> usize {
    placing::lines_of(element).map_or(element.byte_range().start, |lines| lines.start)
}
