//! Runs of siblings, and the ways from one to another.

use std::iter::successors;
use std::ops::Range;

use super::refusal;
use crate::grammar::{Alternative, Expr};
use crate::{Document, Error, Node, quote};

/// How much of a node's text a reason quotes.
const QUOTED_BYTES: usize = 40;

/// One element of the tree, or a run of siblings with what stands between them.
///
/// Moving passes over what only punctuates, such as `,` and `then`, and over what has no text.
/// Nodes that have the same range count as one, the outermost.
///
/// ```
/// let document = reback::Document::new(&reback::Language::bundled("json")?, "[1, true, 3]")?;
/// let one = document.select(1..1);
/// assert_eq!(one.next().unwrap().first().text(), "true");
/// assert_eq!(one.extend_next().unwrap().byte_range(), 1..8);
/// assert_eq!(one.expand().unwrap().byte_range(), 1..11);
/// # Ok::<(), reback::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Selection<'d> {
    first: Node<'d>,
    last: Node<'d>,
}

impl Document {
    /// The smallest selection that holds all the tokens in `range`. For a cursor, that is the
    /// element which it is in, or else the one that it touches, or else the next.
    #[must_use]
    pub fn select(&self, range: Range<usize>) -> Selection<'_> {
        let [start, end] = [range.start, range.end].map(|offset| offset.min(self.len()));
        let before = |offset| self.tokens_in(0..offset).next_back();
        let first = before(start).filter(|token| token.byte_range().end > start);
        let first = first.or_else(|| self.tokens_in(start..self.len()).next());
        let ends = first.zip(before(end)).filter(|(first, _)| start < end && first.byte_range().start < end);
        let near = || {
            let is_in_element =
                first.is_some_and(|token| token.byte_range().start <= start && is_element(token));
            let touched = before(start).filter(|&token| token.byte_range().end == start && is_element(token));
            touched.filter(|_| !is_in_element).or(first).or(before(start)).map(|token| (token, token))
        };
        let Some((first, last)) = ends.or_else(near) else { return Selection::of(self.root()) };
        let run = Selection::between(first, last);
        match (is_element(run.first), is_element(run.last), run.first.parent()) {
            (true, true, _) | (_, _, None) => run,
            (.., Some(parent)) => Selection::of(parent),
        }
    }

    /// The element or the run that has exactly `range`.
    pub(super) fn element_at(&self, range: Range<usize>) -> Result<Selection<'_>, Error> {
        self.checked_range(range.clone())?;
        let mut tokens = self.tokens_in(range.clone());
        let ends = tokens.next().map(|first| (first, tokens.next_back().unwrap_or(first)));
        let is_whole = |run: &Selection| !run.is_run() || is_element(run.first) && is_element(run.last);
        let run = ends.map(|(first, last)| Selection::between(first, last)).filter(is_whole);
        let mut around = successors(run, |run| run.parent())
            .take(2)
            .chain([self.select(range.clone()), Selection::of(self.root())]);
        if let Some(run) = around.find(|run| run.byte_range() == range) {
            return Ok(run);
        }
        let near = self.select(range.clone());
        let (name, place) = (near.describe(), near.byte_range());
        refusal(format!("no element has the range {range:?}; the nearest is {name} at {place:?}"))
    }
}

impl<'d> Selection<'d> {
    /// From the start of its first node to the end of its last.
    pub fn byte_range(self) -> Range<usize> {
        self.first.byte_range().start..self.last.byte_range().end
    }

    /// Its first node.
    pub fn first(self) -> Node<'d> {
        self.first
    }

    /// Its last node, which is also the first unless it is a run.
    pub fn last(self) -> Node<'d> {
        self.last
    }

    /// The next larger node.
    #[must_use]
    pub fn parent(self) -> Option<Selection<'d>> {
        let own = self.byte_range();
        self.first.ancestors().find(|node| node.byte_range() != own).map(Selection::of)
    }

    /// The first element inside it. For a run, that is the first of the run.
    #[must_use]
    pub fn first_child(self) -> Option<Selection<'d>> {
        let child = || element_from(self.inner().first_child(), Node::next_sibling);
        (if self.is_run() { Some(self.first) } else { child() }).map(Selection::of)
    }

    /// The last element inside it.
    #[must_use]
    pub fn last_child(self) -> Option<Selection<'d>> {
        let child = || element_from(self.inner().last_child(), Node::prev_sibling);
        (if self.is_run() { Some(self.last) } else { child() }).map(Selection::of)
    }

    /// The sibling after it.
    #[must_use]
    pub fn next(self) -> Option<Selection<'d>> {
        element_from(self.last.next_sibling(), Node::next_sibling).map(Selection::of)
    }

    /// The sibling before it.
    #[must_use]
    pub fn previous(self) -> Option<Selection<'d>> {
        element_from(self.first.prev_sibling(), Node::prev_sibling).map(Selection::of)
    }

    /// The run that also holds the sibling after it.
    #[must_use]
    pub fn extend_next(self) -> Option<Selection<'d>> {
        self.next().map(|next| Selection { last: next.last, ..self })
    }

    /// The run that also holds the sibling before it.
    #[must_use]
    pub fn extend_previous(self) -> Option<Selection<'d>> {
        self.previous().map(|previous| Selection { first: previous.first, ..self })
    }

    /// The next larger selection: all the elements of the list that it is in, and then the parent.
    #[must_use]
    pub fn expand(self) -> Option<Selection<'d>> {
        let whole = super::lists::whole_list(self).filter(|whole| whole.byte_range() != self.byte_range());
        whole.or_else(|| self.parent())
    }

    /// The next smaller selection on the way to `offset`. It takes back [`Selection::expand`] if the
    /// offset is where that started.
    #[must_use]
    pub fn shrink(self, offset: usize) -> Option<Selection<'d>> {
        let own = self.byte_range();
        let is_inside = |one: &Selection| {
            let range = one.byte_range();
            own.start <= range.start && range.end <= own.end && range != own
        };
        let outwards = successors(Some(self.document().select(offset..offset)), |one| one.expand());
        outwards.take_while(is_inside).last().or_else(|| self.first_child())
    }

    /// The outermost node with the range of `node`, short of the root.
    pub(super) fn of(node: Node<'d>) -> Selection<'d> {
        let own = node.byte_range();
        let same = node.ancestors().take_while(|outer| outer.byte_range() == own && outer.parent().is_some());
        let node = same.last().unwrap_or(node);
        Selection { first: node, last: node }
    }

    /// `first` and `last` are siblings.
    pub(super) fn run(first: Node<'d>, last: Node<'d>) -> Selection<'d> {
        Selection { first, last }
    }

    /// The smallest run that holds two tokens.
    fn between(first: Node<'d>, last: Node<'d>) -> Selection<'d> {
        let (start, end) = (first.byte_range().start, last.byte_range().end);
        let below_common = |token: Node<'d>| {
            let is_short = |node: &Node| node.byte_range().start > start || node.byte_range().end < end;
            token.ancestors().take_while(is_short).last().unwrap_or(token)
        };
        let run = Selection { first: below_common(first), last: below_common(last) };
        match run.first.parent() {
            _ if !run.is_run() => Selection::of(run.first),
            Some(parent) if parent.byte_range() == run.byte_range() && parent.parent().is_some() => {
                Selection::of(parent)
            }
            _ => run,
        }
    }

    pub(super) fn document(self) -> &'d Document {
        self.first.document()
    }

    pub(super) fn is_run(self) -> bool {
        self.first != self.last
    }

    /// The ways to see it, outermost first: each node that has its range, and then the children of
    /// the innermost, if they are a list without brackets.
    pub(super) fn levels(self) -> Vec<Selection<'d>> {
        let own = self.byte_range();
        let inside = |one: &Selection<'d>| {
            let run = elements_of(Some(one.first).filter(|_| !one.is_run())?)?;
            (run.byte_range() == own && (!run.is_run() || super::lists::is_listed(run))).then_some(run)
        };
        successors(Some(self), inside).collect()
    }

    /// The innermost node with its range, or the first of a run.
    pub(super) fn inner(self) -> Node<'d> {
        self.levels().into_iter().rfind(|level| !level.is_run()).map_or(self.first, |level| level.first)
    }

    /// As a reason speaks of it.
    pub(super) fn describe(self) -> String {
        let (document, Range { start, end }) = (self.document(), self.byte_range());
        let ends = (start..=end.min(start + QUOTED_BYTES)).rev();
        let text = ends.into_iter().find_map(|end| document.slice(start..end).ok()).unwrap_or_default();
        let line = text.lines().next().unwrap_or("");
        quote::code(&format!("{line}{}", if line.len() < end - start { "…" } else { "" }))
    }
}

/// The children of `node`, from the first that is an element to the last.
pub(super) fn elements_of(node: Node<'_>) -> Option<Selection<'_>> {
    let first = element_from(node.first_child(), Node::next_sibling)?;
    Some(Selection { first, last: element_from(node.last_child(), Node::prev_sibling)? })
}

/// `node`, or the first sibling from there on that is an element.
pub(super) fn element_from<'d>(
    node: Option<Node<'d>>,
    step: fn(Node<'d>) -> Option<Node<'d>>,
) -> Option<Node<'d>> {
    successors(node, |&node| step(node)).find(|&node| is_element(node))
}

/// A literal is one if it has a label, or if it is an alternative to more than literals, as `true` is.
pub(super) fn is_element(node: Node) -> bool {
    let language = node.document().language();
    let (grammar, program) = (language.grammar(), language.program());
    let sole_literal = |alternative: &Alternative| match alternative.items[..] {
        [Expr::Token(id)] => grammar.is_literal(id).then(|| grammar.token(id)),
        _ => None,
    };
    let is_alternative = || {
        let alternatives =
            node.calls().first().map_or(&[][..], |&call| grammar.written(program.routine_at(call).rule));
        node.kind() != ";"
            && alternatives.iter().filter_map(sole_literal).any(|token| token.name == node.kind())
            && alternatives.iter().any(|one| sole_literal(one).is_none())
    };
    let has_text =
        if node.is_token() { !node.text().trim_start().is_empty() } else { !node.byte_range().is_empty() };
    has_text && (node.is_named() || node.field_name().is_some() || is_alternative())
}
