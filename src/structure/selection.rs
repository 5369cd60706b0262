//! Runs of siblings, and the ways from one to another.

use std::iter::successors;
use std::ops::Range;

use super::elements::{Side, is_element, span_of};
use super::refusal::refusal;
use super::{groups, lists};
use crate::{Document, Error, Node, quote};

/// How much of a node's text a reason quotes.
const QUOTED_BYTES: usize = 40;

/// One element of the tree, or a run of siblings with what stands between them.
///
/// Moving passes over what only punctuates, such as `,` and `then`, and over what has no text.
/// Nodes that have the same range count as one, the outermost. A unit that the grammar declares, such
/// as a `case` with its statements, is a run that counts as one element. So are parentheses that a
/// hidden rule matched.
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
        let ends = [run.first, run.last];
        let groups = ends.map(|end| groups::starting_at(end).or_else(|| groups::ending_at(end)));
        let is_stray = |at: usize| !is_element(ends[at]) && groups[at].is_none();
        if let Some(parent) = run.first.parent().filter(|_| (is_stray(0) || is_stray(1)) && !run.ends_unit())
        {
            return groups::whole(Selection::of(parent));
        }
        // The head of a unit can be selected on its own, by its range, unless the rest is punctuation.
        let is_taken = |end: Node, group: Selection| {
            let is_cursor_in_head = range.is_empty() && end == group.first;
            is_cursor_in_head || groups::is_opener(group.first) || groups::sole_head(group).is_some()
        };
        let taken =
            ends.into_iter().zip(groups).filter_map(|(end, group)| group.filter(|&one| is_taken(end, one)));
        taken.fold(run, Selection::joined)
    }

    /// The element or the run that has exactly `range`.
    pub(super) fn element_at(&self, range: Range<usize>) -> Result<Selection<'_>, Error> {
        self.checked_range(range.clone())?;
        let mut tokens = self.tokens_in(range.clone());
        let ends = tokens.next().map(|first| (first, tokens.next_back().unwrap_or(first)));
        let is_whole = |run: &Selection| !run.is_run() || is_element(run.first) && is_element(run.last);
        let run = ends.map(|(first, last)| Selection::between(first, last)).filter(is_whole);
        let near = self.select(range.clone());
        let mut around = successors(run, |run| run.outer()).take(2).chain([near, Selection::of(self.root())]);
        if let Some(run) = around.find(|run| run.byte_range() == range || run.span() == range) {
            return Ok(run);
        }
        let place = near.byte_range();
        refusal(format!(
            "no element has the range {range:?}; the nearest is {} at {place:?}",
            near.describe()
        ))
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

    /// The next larger node, or unit.
    #[must_use]
    pub fn parent(self) -> Option<Selection<'d>> {
        let outer = self.outer();
        let group = groups::around(self).map(|group| Selection::covering(group.first, group.last));
        group.filter(|group| group.byte_range() != self.byte_range()).or(outer.map(groups::whole))
    }

    /// The first element inside it. For a run, that is the first of the run.
    #[must_use]
    pub fn first_child(self) -> Option<Selection<'d>> {
        self.child(Side::Before)
    }

    /// The last element inside it.
    #[must_use]
    pub fn last_child(self) -> Option<Selection<'d>> {
        self.child(Side::After)
    }

    /// The sibling after it.
    #[must_use]
    pub fn next(self) -> Option<Selection<'d>> {
        self.sibling(Side::After)
    }

    /// The sibling before it.
    #[must_use]
    pub fn previous(self) -> Option<Selection<'d>> {
        self.sibling(Side::Before)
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
        let whole = lists::whole_list(self).filter(|whole| whole.byte_range() != self.byte_range());
        whole.filter(|_| groups::around(self).is_none()).or_else(|| self.parent())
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
        let start = first.byte_range().start;
        let end = last.byte_range().end;
        let below_common = |token: Node<'d>| {
            let is_short = |node: &Node| node.byte_range().start > start || node.byte_range().end < end;
            token.ancestors().take_while(is_short).last().unwrap_or(token)
        };
        Selection::covering(below_common(first), below_common(last))
    }

    /// The siblings from `first` to `last`, or their parent if it has nothing else.
    pub(super) fn covering(first: Node<'d>, last: Node<'d>) -> Selection<'d> {
        let run = Selection { first, last };
        match first.parent() {
            _ if !run.is_run() => Selection::of(first),
            Some(parent) if span_of(parent) == run.span() && parent.parent().is_some() => {
                Selection::of(parent)
            }
            _ => run,
        }
    }

    /// The run that holds both.
    fn joined(self, other: Selection<'d>) -> Selection<'d> {
        let starts_first = self.byte_range().start <= other.byte_range().start;
        let ends_last = self.byte_range().end >= other.byte_range().end;
        Selection::covering(
            if starts_first { self.first } else { other.first },
            if ends_last { self.last } else { other.last },
        )
    }

    /// Whether it is a run of whole `onward` units. The last may end with a literal, as `\item [0,1]` does.
    fn ends_unit(self) -> bool {
        groups::is_head(self.first) && groups::whole(self) == self
    }

    /// The next larger node.
    pub(super) fn outer(self) -> Option<Selection<'d>> {
        let own = self.byte_range();
        self.first.ancestors().find(|node| node.byte_range() != own).map(Selection::of)
    }

    /// Its bytes, without the spacing tokens at its end.
    pub(super) fn span(self) -> Range<usize> {
        let start = self.first.byte_range().start;
        start..span_of(self.last).end.max(start)
    }

    /// Its node at one end.
    pub(super) fn end(self, side: Side) -> Node<'d> {
        if side == Side::Before { self.first } else { self.last }
    }

    pub(super) fn sibling(self, side: Side) -> Option<Selection<'d>> {
        for node in side.siblings(self.end(side)) {
            let ahead = groups::reaching(node, side);
            // These parentheses are around the selection, so it has no more siblings.
            if groups::reaching(node, side.opposite()).is_some_and(|group| groups::is_opener(group.first)) {
                return None;
            }
            if ahead.is_some() || is_element(node) {
                let follows_unit = side == Side::Before && groups::is_head(self.first);
                let unit = follows_unit.then(|| groups::onward_around(node)).flatten();
                let is_apart = |group: &Selection| {
                    group.byte_range().end <= self.byte_range().start || side == Side::After
                };
                return Some(ahead.or(unit).filter(is_apart).unwrap_or(Selection::of(node)));
            }
        }
        None
    }

    /// The element at one end inside it.
    fn child(self, side: Side) -> Option<Selection<'d>> {
        let innermost = *self.levels().last()?;
        if let Some(head) = groups::sole_head(innermost) {
            return Selection::of(head).child(side);
        }
        let inner = match groups::inside_parentheses(innermost) {
            Some(inner) => inner,
            None if innermost.is_run() => innermost,
            None => elements_of(innermost.first)?,
        };
        let end = inner.end(side);
        let group = match side {
            Side::Before => groups::starting_at(end),
            Side::After => groups::ending_at(end).or_else(|| groups::onward_around(end)),
        };
        let is_inside = |group: &Selection| {
            group.byte_range() != self.byte_range() && group.byte_range().start >= self.byte_range().start
        };
        let element = || Some(end).filter(|&end| is_element(end)).or(side.opposite().element(end));
        group.filter(is_inside).or_else(|| element().map(Selection::of))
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
            (run.byte_range() == own && (!run.is_run() || groups::is_group(run) || lists::is_listed(run)))
                .then_some(run)
        };
        successors(Some(self), inside).collect()
    }

    /// The innermost node with its range, or the first of a run.
    pub(super) fn inner(self) -> Node<'d> {
        self.levels().into_iter().rfind(|level| !level.is_run()).map_or(self.first, |level| level.first)
    }

    /// The start of its text, quoted for the reason of a refusal.
    pub(super) fn describe(self) -> String {
        let document = self.document();
        let Range { start, end } = self.span();
        let mut ends = (start..=end.min(start + QUOTED_BYTES)).rev();
        let text = ends.find_map(|end| document.slice(start..end).ok()).unwrap_or_default();
        let line = text.lines().next().unwrap_or("");
        quote::code(&format!("{line}{}", if line.len() < end - start { "…" } else { "" }))
    }
}

/// The children of `node`, from the first that is an element to the last.
pub(super) fn elements_of(node: Node<'_>) -> Option<Selection<'_>> {
    let [first, last] =
        [Side::Before, Side::After].map(|side| side.children(node).find(|&one| is_element(one)));
    Some(groups::enclosed(first?, last?))
}
