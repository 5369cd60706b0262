//! The lists of a document, as its grammar has them.

use std::iter::successors;
use std::ops::Range;

use super::selection::{Selection, element_from};
use crate::Node;
use crate::language::Separators;

/// How many children, from either end of a node, may stand around a list.
pub(super) const AROUND_LIST: usize = 12;

/// The separators that only separate, and follow their element without a space.
pub(super) const PLAIN: [&str; 3] = [",", ";", "."];

/// What separates `run` from its like. The last of a list may be one that nothing can follow, as
/// Lua's `return` is, so the sibling before it is asked too.
pub(super) fn separators(run: Selection) -> Option<Separators> {
    own_separators(run).or_else(|| {
        let previous = element_from(run.first().prev_sibling(), Node::prev_sibling)?;
        let found = own_separators(Selection::run(previous, previous))
            .filter(|_| previous.field_name() == run.first().field_name())?;
        let between = successors(previous.next_sibling(), |node| node.next_sibling());
        let count = between.take_while(|&node| node != run.first()).count();
        (count == length(previous.next_sibling(), &found)).then_some(found)
    })
}

/// Whether both ends of `run` are elements of a list.
pub(super) fn is_listed(run: Selection) -> bool {
    [run.first(), run.last()].into_iter().all(|end| separators(Selection::run(end, end)).is_some())
}

/// The outermost way to see `selection` in which it is part of a list.
pub(super) fn listed(selection: Selection) -> Option<(Selection, Separators)> {
    selection.levels().into_iter().find_map(|level| Some((level, separators(level)?)))
}

/// All the elements of the list that `run` is in.
pub(super) fn whole_list(run: Selection) -> Option<Selection> {
    let (list, parent) = (separators(run)?.list, run.first().parent()?);
    let is_in_list =
        |&node: &Node| separators(Selection::run(node, node)).is_some_and(|found| found.list == list);
    let end = |from, step: fn(Node) -> Option<Node>| {
        let elements = successors(element_from(from, step), |&node| element_from(step(node), step));
        elements.take(AROUND_LIST).find(is_in_list)
    };
    let first = end(parent.first_child(), |node| node.next_sibling()).unwrap_or(run.first());
    let whole =
        Selection::run(first, end(parent.last_child(), |node| node.prev_sibling()).unwrap_or(run.last()));
    let is_all = parent.parent().is_some() && parent.byte_range() == whole.byte_range();
    Some(if is_all { Selection::of(parent) } else { whole })
}

/// The separator that follows `run` in the text.
pub(super) fn separator_after(run: Selection, separators: &Separators) -> Option<Range<usize>> {
    let tokens = successors(run.last().next_sibling(), |node| node.next_sibling());
    spelled(&tokens.take(length(run.last().next_sibling(), separators)).collect::<Vec<_>>(), separators)
}

pub(super) fn separator_before(run: Selection, separators: &Separators) -> Option<Range<usize>> {
    let tokens = successors(run.first().prev_sibling(), |node| node.prev_sibling());
    let mut tokens: Vec<_> = tokens.take(length(run.first().prev_sibling(), separators)).collect();
    tokens.reverse();
    spelled(&tokens, separators)
}

/// The element on one side of `run` in the same list.
pub(super) fn neighbour<'d>(
    run: Selection<'d>,
    step: fn(Selection<'d>) -> Option<Selection<'d>>,
) -> Option<Selection<'d>> {
    let list = separators(run)?.list;
    step(run).filter(|&other| separators(other).is_some_and(|found| found.list == list))
}

/// Whether the separators are such as `+` and `-`, so that it matters how the elements are grouped.
pub(super) fn has_operators(run: Selection, separators: &Separators) -> bool {
    let kinds = run.document().language().kinds();
    separators.spellings.iter().flatten().any(|&kind| !PLAIN.contains(&kinds.name(kind)))
}

fn own_separators(run: Selection) -> Option<Separators> {
    let [first, last] = [run.first(), run.last()].map(Node::calls);
    run.document().language().queries().separators(&first, &last).filter(|_| !run.first().is_left_operand())
}

/// Where elements need no separator, a `;` next to one is taken for its own, as in Lua.
fn length(adjacent: Option<Node>, separators: &Separators) -> usize {
    separators.spellings[0].len().max(usize::from(adjacent.is_some_and(|token| token.kind() == ";")))
}

fn spelled(tokens: &[Node], separators: &Separators) -> Option<Range<usize>> {
    let (first, last) = (tokens.first()?, tokens.last()?);
    let kinds = first.document().language().kinds();
    let found = || tokens.iter().filter(|token| token.is_token()).map(|token| token.kind());
    let is_spelled = separators.spellings.iter().any(|one| {
        one.is_empty() && first.is_token() || one.iter().map(|&kind| kinds.name(kind)).eq(found())
    });
    is_spelled.then(|| first.byte_range().start..last.byte_range().end)
}
