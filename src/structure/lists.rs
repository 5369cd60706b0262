//! The lists of a document, as its grammar has them: repetitions, and recursions that act as one.

use std::iter::successors;
use std::ops::Range;

use super::elements::{Side, is_element, matched_by};
use super::groups;
use super::recursion::Recursion;
use super::selection::Selection;
use crate::Node;
use crate::grammar::RuleId;
use crate::ids::{Kind, RoutineId};

/// How many children, from either end of a node, may stand around a list.
pub(super) const AROUND_LIST: usize = 12;

/// The separators that only separate, and follow their element without a space.
pub(super) const PLAIN: [&str; 3] = [",", ";", "."];

/// The list that an element is in.
#[derive(Clone)]
pub(super) struct List {
    pub source: Source,
    /// What may separate two elements. There is at least one, and all have one length, which may be zero.
    pub separators: Vec<Vec<Kind>>,
}

/// What the grammar makes a list with.
#[derive(Clone, PartialEq)]
pub(super) enum Source {
    Repetition(RoutineId),
    /// These are the rules of its spine.
    Recursion(Vec<RuleId>),
}

impl List {
    /// The list that `run` is in. A recursion with operators, such as `E -> T + E`, does not count:
    /// how its operands are grouped matters.
    pub fn of(run: Selection) -> Option<List> {
        List::to_add_to(run).filter(|list| list.spine().is_empty() || !list.has_operators(run))
    }

    /// The same, with any recursion. The last of a list may be one that nothing can follow, as Lua's
    /// `return` is, so the sibling before it is asked too.
    pub fn to_add_to(run: Selection) -> Option<List> {
        let from_previous = || {
            let previous = Side::Before.element(run.first())?;
            let list = repetition(groups::with_tail(Selection::run(previous, previous)))
                .filter(|_| previous.field_name() == run.first().field_name())?;
            let last = groups::with_tail(Selection::run(previous, previous)).last();
            let count = Side::After.siblings(last).take_while(|&node| node != run.first()).count();
            (count == list.separator_length(last.next_sibling())).then_some(list)
        };
        repetition(run).or_else(|| recursion(run)).or_else(from_previous)
    }

    pub fn spine(&self) -> &[RuleId] {
        match &self.source {
            Source::Repetition(_) => &[],
            Source::Recursion(spine) => spine,
        }
    }

    pub fn is_separated(&self) -> bool {
        !self.separators[0].is_empty()
    }

    /// Whether the separators are such as `+` and `-`, so that it matters how the elements are grouped.
    pub fn has_operators(&self, run: Selection) -> bool {
        let kinds = run.document().language().kinds();
        self.separators.iter().flatten().any(|&kind| !PLAIN.contains(&kinds.name(kind)))
    }

    /// The separator that the text has on one side of `run`.
    pub fn separator(&self, run: Selection, side: Side) -> Option<Range<usize>> {
        let mut beyond = self.beyond(run, side).peekable();
        let length = self.separator_length(beyond.peek().copied());
        let mut tokens: Vec<Node> = beyond.take(length).collect();
        tokens.sort_by_key(|token| token.byte_range().start);
        let first = tokens.first()?;
        let kinds = first.document().language().kinds();
        let found = || tokens.iter().filter(|token| token.is_token()).map(|token| token.kind());
        let is_spelled = self.separators.iter().any(|one| {
            one.is_empty() && first.is_token() || one.iter().map(|&kind| kinds.name(kind)).eq(found())
        });
        is_spelled.then_some(first.byte_range().start..tokens.last()?.byte_range().end)
    }

    /// The element on one side of `run` in this list.
    pub fn neighbour<'d>(&self, run: Selection<'d>, side: Side) -> Option<Selection<'d>> {
        let is_member =
            |&other: &Selection| List::to_add_to(other).is_some_and(|list| list.source == self.source);
        match self.source {
            Source::Repetition(_) => run.sibling(side).filter(is_member),
            Source::Recursion(_) => {
                let node = self.beyond(run, side).nth(self.separators[0].len())?;
                Some(Selection::run(node, node)).filter(is_member)
            }
        }
    }

    /// The nodes on one side of `run`, as if the spine were not there.
    fn beyond<'d>(&self, run: Selection<'d>, side: Side) -> impl Iterator<Item = Node<'d>> {
        let is_in_spine = |node: &Node| node.rule().is_some_and(|rule| self.spine().contains(&rule));
        let step = move |mut node: Node<'d>| loop {
            let inwards =
                |&node: &Node<'d>| is_in_spine(&node).then(|| side.opposite().children(node).next())?;
            let is_below_top =
                |node: &Node| is_in_spine(node) && node.parent().as_ref().is_some_and(is_in_spine);
            node = match side.sibling(node) {
                Some(sibling) => successors(Some(sibling), inwards).last()?,
                None => node.parent().filter(is_below_top)?,
            };
            if !is_in_spine(&node) {
                return Some(node);
            }
        };
        successors(step(run.end(side)), move |&node| step(node))
    }

    /// Where a grammar declares no units and elements need no separator, a `;` next to one is taken for its
    /// own.
    fn separator_length(&self, adjacent: Option<Node>) -> usize {
        let is_optional_separator = |token: Node| {
            token.kind() == ";"
                && token.document().language().grammar().editing.units.is_empty()
                && repetition(Selection::run(token, token)).is_some_and(|list| list.source == self.source)
        };
        self.separators[0].len().max(usize::from(adjacent.is_some_and(is_optional_separator)))
    }
}

/// Whether both ends of `run` are elements of a list.
pub(super) fn is_listed(run: Selection) -> bool {
    [Side::Before, Side::After].into_iter().all(|side| List::of(end_of(run, side)).is_some())
}

/// The outermost way to see `selection` in which it is part of a list.
pub(super) fn listed(selection: Selection) -> Option<(Selection, List)> {
    selection.levels().into_iter().find_map(|level| Some((level, List::of(level)?)))
}

/// The element on one side of `run` in the same list.
pub(super) fn neighbour(run: Selection<'_>, side: Side) -> Option<Selection<'_>> {
    List::to_add_to(run)?.neighbour(run, side)
}

/// All the elements of the list that `run` is in.
pub(crate) fn whole_list(run: Selection) -> Option<Selection> {
    let list = List::of(run)?;
    let parent = run.first().parent()?;
    let is_in_spine = |node: &Node| node.rule().is_some_and(|rule| list.spine().contains(&rule));
    if let Some(top) = run.first().ancestors().take_while(is_in_spine).last() {
        return Some(Selection::of(top));
    }
    let is_in_list = |&node: &Node| {
        List::of(groups::with_tail(Selection::run(node, node)))
            .is_some_and(|other| other.source == list.source)
    };
    let [first, last] = [Side::Before, Side::After].map(|side| {
        let elements = side.children(parent).filter(|&child| is_element(child));
        elements.take(AROUND_LIST).find(is_in_list).unwrap_or(run.end(side))
    });
    let whole = groups::enclosed(first, last);
    let is_all = parent.parent().is_some() && parent.byte_range() == whole.byte_range();
    Some(if is_all { Selection::of(parent) } else { whole })
}

/// The element at one end of `run`, with its tail or its parentheses.
pub(super) fn end_of(run: Selection<'_>, side: Side) -> Selection<'_> {
    let end = run.end(side);
    let group = match side {
        Side::Before => Some(groups::with_tail(Selection::run(end, end))),
        Side::After => groups::ending_at(end),
    };
    group.unwrap_or(Selection::run(end, end))
}

/// The item at one end of `node`, if that is the spine of a recursive list.
pub(super) fn end_of_recursion(node: Node<'_>, side: Side) -> Option<Selection<'_>> {
    let spine = Recursion::through(node.document().language().grammar(), node.rule()?)?.spine;
    let mut holder = node;
    loop {
        let mut children = side.children(holder).filter(|child| !child.byte_range().is_empty());
        let is_in_spine = |child: &Node| child.rule().is_some_and(|rule| spine.contains(&rule));
        let item = |child: Node| List::of(Selection::run(child, child)).is_some() && is_element(child);
        holder = children.find(|&child| is_in_spine(&child) || item(child))?;
        if !is_in_spine(&holder) {
            return Some(Selection::run(holder, holder));
        }
    }
}

fn repetition(run: Selection) -> Option<List> {
    let [first, last] = [run.first(), run.last()].map(Node::calls);
    let found = run.document().language().queries().separators(&first, &last)?;
    let list = List { source: Source::Repetition(found.list), separators: found.spellings };
    (!run.first().is_left_operand()).then_some(list)
}

fn recursion(run: Selection) -> Option<List> {
    let node = Some(run.first()).filter(|node| !run.is_run() && !node.is_left_operand())?;
    let language = node.document().language();
    let Recursion { separator, spine } = node.calls().into_iter().find_map(|call| {
        Recursion::of(
            language.grammar(),
            language.program().routine_at(call).rule,
            matched_by(language, call)?,
        )
    })?;
    let separator = separator.into_iter().map(|id| language.kinds().of_token(id)).collect();
    Some(List { source: Source::Recursion(spine), separators: vec![separator] })
}
