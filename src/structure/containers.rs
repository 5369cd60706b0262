//! Finds what a node contains, as a reader sees it: a function's statements, and not its parameters.

use std::iter::successors;
use std::ops::Range;

use super::content::Content;
use super::draft::Draft;
use super::elements::{Side, is_element, may_be_empty};
use super::lists::{self, AROUND_LIST};
use super::refusal::refusal;
use super::selection::{Selection, elements_of};
use super::{groups, placing};
use crate::{Error, Node};

/// How many levels down a container's list may be, as a call's is in its arguments.
pub(super) const DEPTH: usize = 3;

/// A place in a container where elements stand or could.
#[derive(Clone, Copy)]
pub(super) struct Body<'d> {
    /// The node whose children they are.
    holder: Node<'d>,
    pub contents: Contents<'d>,
}

#[derive(Clone, Copy)]
pub(super) enum Contents<'d> {
    /// The run from the first element to the last.
    Elements(Selection<'d>),
    /// There are no elements. They would come after the token that ends here.
    Gap(usize),
}

/// The node that `selected` means as a container. What `f();` holds is what `f()` holds.
pub(crate) fn container(selected: Selection<'_>) -> Selection<'_> {
    selected.levels().into_iter().find_map(groups::sole_head).map_or(selected, Selection::of)
}

/// The last list of `container`. If it has several alike, as `if` and `else` do, the one on `side`.
pub(super) fn body(container: Selection<'_>, side: Side) -> Result<Body<'_>, Error> {
    let mut bodies = if container.is_run() { Vec::new() } else { bodies(container.inner(), DEPTH) };
    // A list of labelled words, such as the name at the end of a LaTeX environment, is a last resort.
    let is_name = |first: Node| first.is_token() && first.field_name().is_some();
    bodies.sort_by_key(|body| body.elements().is_some_and(|run| is_name(run.first())));
    let Some(&last) = bodies.first() else {
        return refusal(format!("{} holds no list", container.describe()));
    };
    let is_alike = |other: &&Body| other.holder != last.holder && other.holder.kind() == last.holder.kind();
    Ok(*bodies.iter().rfind(is_alike).filter(|_| side == Side::Before).unwrap_or(&last))
}

/// The elements of the last list of `container`.
#[cfg(feature = "check")]
pub(crate) fn elements_in(container: Selection<'_>) -> Option<Selection<'_>> {
    body(container, Side::After).ok()?.elements()
}

/// The places in `node` where elements stand or could, from the last to the first.
fn bodies(node: Node<'_>, depth: usize) -> Vec<Body<'_>> {
    let mut found = Vec::new();
    let mut next = node.last_child();
    if next.is_none() && node.parent().is_none() {
        found.push(Body { holder: node, contents: Contents::Gap(node.byte_range().end) });
    }
    let has_block = successors(next, |child| child.prev_sibling()).take(AROUND_LIST).any(may_be_empty);
    for _ in 0..AROUND_LIST {
        let Some(child) = next else { break };
        next = child.prev_sibling();
        let gap = next.map(|before| Contents::Gap(before.byte_range().end));
        let own = Selection::run(child, child);
        let is_item = is_element(child) || groups::ending_at(child).is_some();
        let list = lists::whole_list(lists::end_of(own, Side::After)).filter(|_| is_item && !has_block);
        if may_be_empty(child) {
            found.extend(
                elements_of(child)
                    .map(Contents::Elements)
                    .or(gap)
                    .map(|contents| Body { holder: child, contents }),
            );
        } else if lists::end_of_recursion(child, Side::Before).is_some() && list.is_none() {
            found.push(Body { holder: node, contents: Contents::Elements(own) });
        } else if let Some(whole) = list {
            let run =
                whole.levels().into_iter().find(|level| level.first().parent() == Some(node)).unwrap_or(own);
            next = run.first().prev_sibling();
            // The list of a command's groups has no brackets of its own. Its only group has.
            let is_bare = run.last().next_sibling().is_none() && !run.is_run() && node.parent().is_some();
            let inner = if is_bare { bracketed(child, depth) } else { None };
            found.push(inner.unwrap_or(Body { holder: node, contents: Contents::Elements(run) }));
        } else if !is_element(child) && next.is_some_and(opens_gap) {
            found.extend(gap.map(|contents| Body { holder: node, contents }));
        } else {
            found.extend(bracketed(child, depth));
        }
        // What comes before a body is its head, even if that is a list, as a condition in C is.
        next = next.filter(|_| child.field_name() != Some("body"));
    }
    found
}

/// The body of `node`, if nothing else is in it but literals.
fn bracketed(node: Node<'_>, depth: usize) -> Option<Body<'_>> {
    let body = *bodies(node, depth.checked_sub(1)?).first()?;
    let Some(all) = elements_of(node).map(Selection::byte_range) else { return Some(body) };
    let inner = body.elements().map_or(body.holder.byte_range(), Selection::byte_range);
    (all == inner || all == body.holder.byte_range()).then_some(body)
}

/// Whether something could follow this literal that does not. In `begin a; end`, the `;` opens nothing.
fn opens_gap(literal: Node) -> bool {
    let listed = literal.prev_sibling().and_then(|before| lists::listed(Selection::run(before, before)));
    literal.is_token()
        && !is_element(literal)
        && listed.is_none_or(|(run, list)| list.separator(run, Side::After).is_none())
        && literal.document().language().queries().is_followed_by_option(&literal.calls())
}

impl<'d> Body<'d> {
    /// The drafts that add `content` at one end.
    pub fn add(self, side: Side, content: &Content<'d>) -> Vec<Draft<'d>> {
        match self.end(side) {
            Some(end) => placing::beside(end, side, content),
            None => placing::into_gap(self.around(), self.edge(side).start, content),
        }
    }

    /// The element at one end.
    pub fn end(self, side: Side) -> Option<Selection<'d>> {
        let end = lists::end_of(self.elements()?, side);
        let item = lists::end_of_recursion(end.first(), side).filter(|_| lists::listed(end).is_none());
        Some(item.unwrap_or(end))
    }

    /// The empty range at one end.
    pub fn edge(self, side: Side) -> Range<usize> {
        let offset = match self.contents {
            Contents::Elements(run) if side == Side::Before => run.span().start,
            Contents::Elements(run) => run.span().end,
            Contents::Gap(offset) => offset,
        };
        offset..offset
    }

    pub fn elements(self) -> Option<Selection<'d>> {
        match self.contents {
            Contents::Elements(run) => Some(run),
            Contents::Gap(_) => None,
        }
    }

    /// The node whose rule says what may stand there.
    pub fn holder(self) -> Node<'d> {
        self.holder
    }

    pub fn touches(self, child: Selection) -> bool {
        let own = self.elements().map_or(self.holder.byte_range(), Selection::byte_range);
        let other = child.byte_range();
        own.start <= other.end && other.start <= own.end
    }

    /// The nearest node around it that has text.
    fn around(self) -> Node<'d> {
        self.holder.parent().filter(|_| self.holder.byte_range().is_empty()).unwrap_or(self.holder)
    }
}

/// `element`, or if that is the brackets at the end of something in a list, that thing.
pub(crate) fn nearest_listed(element: Selection<'_>) -> Option<Selection<'_>> {
    let is_bracketed = element.inner().first_child().is_some_and(|first| !is_element(first));
    let outwards =
        successors(Some(element), |one| one.outer().filter(|_| is_bracketed && one.next().is_none()));
    outwards.take(DEPTH + 1).find_map(|one| Some(lists::listed(one)?.0))
}
