//! Drafts that work on what a node contains.

use std::iter::successors;

use super::draft::Draft;
use super::lists::{self, AROUND_LIST};
use super::placing::{self, Content, Side};
use super::refusal;
use super::selection::{Selection, is_element};
use crate::{Error, Node};

/// How many levels down a container's list may be, as a call's is in its arguments.
pub(super) const DEPTH: usize = 3;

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
        // In `begin a; end`, the `;` opens nothing.
        let is_opener = |node: Node| {
            let listed = node.prev_sibling().and_then(|before| lists::listed(Selection::run(before, before)));
            is_literal(node)
                && listed.is_none_or(|(run, found)| lists::separator_after(run, &found).is_none())
        };
        if let Some(whole) = lists::whole_list(own).filter(|_| is_element(child)) {
            let run =
                whole.levels().into_iter().find(|level| level.first().parent() == Some(node)).unwrap_or(own);
            bodies.push(Body::Filled(run));
            next = run.first().prev_sibling();
        } else if child.byte_range().is_empty() || is_literal(child) && next.is_some_and(is_opener) {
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
pub(super) fn unwrap<'d>(container: Selection<'d>) -> Result<Vec<Draft<'d>>, Error> {
    let range = container.byte_range();
    let children =
        successors(container.last_child().filter(|_| !container.is_run()), |child| child.previous());
    let lists = bodies(container).into_iter().take(1).filter_map(Body::elements);
    let lift = |inner: Selection<'d>| {
        placing::lift(
            inner,
            container,
            [range.start..inner.byte_range().start, inner.byte_range().end..range.end],
        )
    };
    let inners = lists.chain(children.take(AROUND_LIST)).filter(|inner| inner.byte_range() != range);
    let drafts: Vec<Draft> = inners.flat_map(lift).collect();
    if drafts.is_empty() { refusal(format!("{} holds no element", container.describe())) } else { Ok(drafts) }
}
