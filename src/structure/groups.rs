//! Runs of siblings that a person takes for one element, though no node holds just them.
//!
//! Such a *group* is a unit that the grammar declares, such as a `case` with its statements, or
//! parentheses that a hidden rule matched, with what is between them.

use std::iter::once;

use super::elements::{Side, is_element, matched_by};
use super::selection::Selection;
use super::{forms, layout};
use crate::grammar::{Declared, Member, Reach, RuleId, Unit};
use crate::language::Action;
use crate::{Document, Node};

/// How many siblings are read in search of the start of the group that an element is in.
const SEARCHED: usize = 4096;

/// The group that starts with `node`.
pub(super) fn starting_at(node: Node<'_>) -> Option<Selection<'_>> {
    if is_opener(node) {
        return Some(Selection::run(node, unmatched(node, Side::After, usize::MAX)?));
    }
    let unit = unit_of(node)?;
    let last = match &unit.reach {
        Reach::With(tails) => Side::After.siblings(node).take_while(|&next| is_tail(next, tails)).last()?,
        Reach::Onward { .. } if stacked_on(node, Side::Before).is_some() => return None,
        Reach::Onward { .. } => end_of_onward(end_of_stack(node, Side::After)),
    };
    (last != node).then_some(Selection::run(node, last))
}

/// The group that ends with `node`, if that is a closing parenthesis or a tail such as `;`.
pub(super) fn ending_at(node: Node<'_>) -> Option<Selection<'_>> {
    let first = if node.kind() == ")" && hidden_grouping(node).is_some() {
        unmatched(node, Side::Before, usize::MAX)
    } else {
        let is_any_tail = |&node: &Node| {
            units(node.document())
                .any(|unit| matches!(&unit.reach, Reach::With(tails) if is_tail(node, tails)))
        };
        let earlier = once(node).chain(Side::Before.siblings(node)).take(SEARCHED);
        earlier.take_while(is_any_tail).last()?.prev_sibling()
    };
    starting_at(first?).filter(|group| group.last().byte_range().end >= node.byte_range().end)
}

/// The group that reaches from `node` towards `side`.
pub(super) fn reaching(node: Node<'_>, side: Side) -> Option<Selection<'_>> {
    if side == Side::After { starting_at(node) } else { ending_at(node) }
}

/// The smallest group that holds `run` and more.
pub(super) fn around(run: Selection<'_>) -> Option<Selection<'_>> {
    let first = run.first();
    let grammar = first.document().language().grammar();
    let parentheses = || {
        let is_hidden_grouping = |rule| grammar.rule(rule).is_hidden && forms::is_grouping(grammar, rule);
        grammar.rule_ids().find(|&rule| is_hidden_grouping(rule))?;
        starting_at(unmatched(first, Side::Before, SEARCHED)?)
    };
    let is_larger = |group: &Selection| *group != run && group.byte_range().end >= run.byte_range().end;
    let adjacent = [starting_at(first), ending_at(first)].into_iter().flatten().find(is_larger);
    adjacent.or_else(|| parentheses().filter(is_larger)).or_else(|| onward_around(first).filter(is_larger))
}

/// The `onward` unit that `node` is in.
pub(super) fn onward_around(node: Node<'_>) -> Option<Selection<'_>> {
    units(node.document()).find(|unit| matches!(unit.reach, Reach::Onward { .. }))?;
    let head = once(node).chain(Side::Before.siblings(node)).take(SEARCHED).find(|&node| is_head(node))?;
    starting_at(end_of_stack(head, Side::Before))
        .filter(|unit| unit.byte_range().end >= node.byte_range().end)
}

/// `run`, with the rest of the groups that start at its ends. One of several stacked heads stays
/// alone, so that it can be deleted or copied without the statements that the others share.
pub(crate) fn whole(run: Selection<'_>) -> Selection<'_> {
    let first = run.first();
    let is_stacked = [Side::Before, Side::After].into_iter().any(|side| stacked_on(first, side).is_some());
    let last = if !is_head(first) {
        with_tail(run).last()
    } else if is_stacked && !run.is_run() {
        first
    } else {
        end_of_onward(end_of_stack(run.last(), Side::After))
    };
    if last == run.last() { run } else { Selection::covering(first, last) }
}

/// `run`, with the tail of its last element.
pub(super) fn with_tail(run: Selection<'_>) -> Selection<'_> {
    let unit = Some(run.last()).filter(|&last| !is_head(last)).and_then(starting_at);
    unit.map_or(run, |unit| Selection::run(run.first(), unit.last()))
}

/// The siblings from `first` to `last`, with the parentheses that touch them and the tail of the last.
pub(super) fn enclosed<'d>(first: Node<'d>, last: Node<'d>) -> Selection<'d> {
    let is_closer = |&node: &Node| node.kind() == ")" && ending_at(node).is_some();
    let first = Side::Before.siblings(first).take_while(|&node| is_opener(node)).last().unwrap_or(first);
    let last = Side::After.siblings(last).take_while(is_closer).last().unwrap_or(last);
    with_tail(Selection::run(first, last))
}

pub(super) fn is_group(run: Selection) -> bool {
    run.is_run() && starting_at(run.first()) == Some(run)
}

/// What stands in `run`, if that is a pair of parentheses from a hidden rule.
pub(super) fn inside_parentheses(run: Selection<'_>) -> Option<Selection<'_>> {
    let inner = Selection::run(run.first().next_sibling()?, run.last().prev_sibling()?);
    (is_opener(run.first()) && is_group(run) && inner.first() != run.last()).then_some(inner)
}

/// The head of `run`, if that is a unit with nothing else in it but punctuation, as `f();` is in Lua.
pub(super) fn sole_head(run: Selection<'_>) -> Option<Node<'_>> {
    let is_plain_tail = run.is_run() && !is_element(run.last()) && !is_head(run.first());
    (is_plain_tail && !is_opener(run.first()) && is_group(run)).then_some(run.first())
}

/// Whether `node` is the head of an `onward` unit.
pub(super) fn is_head(node: Node) -> bool {
    unit_of(node).is_some_and(|unit| matches!(unit.reach, Reach::Onward { .. }))
}

/// Whether `text` starts as the head of an `onward` unit does.
pub(super) fn starts_with_head(document: &Document, text: &str) -> bool {
    let starts = |head: &Member| {
        let Member::Text(head) = head else { return false };
        text.trim_start().strip_prefix(head).is_some_and(|rest| !rest.starts_with(char::is_alphanumeric))
    };
    units(document).any(|unit| matches!(unit.reach, Reach::Onward { .. }) && unit.heads.iter().any(starts))
}

/// The head on one side of `head` that shares its unit.
pub(super) fn stacked_on(head: Node<'_>, side: Side) -> Option<Node<'_>> {
    let stacks =
        |node| unit_of(node).is_some_and(|unit| matches!(unit.reach, Reach::Onward { stacks: true }));
    side.sibling(head).filter(|&other| stacks(head) && stacks(other))
}

/// Whether it is the `(` of a hidden rule for grouping.
pub(super) fn is_opener(node: Node) -> bool {
    if node.kind() != "(" || hidden_grouping(node).is_none() {
        return false;
    }
    // The same rule may have other parentheses, as in `_factor = name "(" list ")" | "(" sum ")"`.
    let program = node.document().language().program();
    let call = node.calls()[0];
    let mut starts = vec![program.routine_at(call).entry];
    while let Some(pc) = starts.pop().filter(|&pc| pc != call) {
        if matches!(program[pc].action, Action::Decide { .. }) {
            starts.extend(&program.notes(pc).alternatives);
        }
        if starts.is_empty() {
            return false;
        }
    }
    true
}

/// The rule that matched `token`, if that is a hidden rule for grouping.
fn hidden_grouping(token: Node) -> Option<RuleId> {
    let language = token.document().language();
    let rule = language.program().routine_at(*token.calls().first()?).rule;
    (language.grammar().rule(rule).is_hidden && forms::is_grouping(language.grammar(), rule)).then_some(rule)
}

/// The nearest parenthesis on one side of `node` whose partner is not on that side.
fn unmatched(node: Node<'_>, side: Side, most: usize) -> Option<Node<'_>> {
    let [inward, outward] = if side == Side::After { ["(", ")"] } else { [")", "("] };
    let mut depth = 0;
    side.siblings(node).take(most).find(|sibling| {
        depth += i64::from(sibling.kind() == inward) - i64::from(sibling.kind() == outward);
        depth < 0
    })
}

fn end_of_stack(head: Node<'_>, side: Side) -> Node<'_> {
    std::iter::successors(Some(head), |&head| stacked_on(head, side)).last().unwrap_or(head)
}

/// The last sibling from `node` on that comes before the next head, and before the end of their list.
fn end_of_onward(node: Node<'_>) -> Node<'_> {
    let list = node.calls().last().copied();
    let later = Side::After.siblings(node);
    let members = later.take_while(|&next| !is_head(next) && next.calls().last().copied() == list);
    members
        .filter(|&member| !layout::is_spacing(member) && !member.byte_range().is_empty())
        .last()
        .unwrap_or(node)
}

fn units(document: &Document) -> impl Iterator<Item = &Unit> {
    document.language().grammar().editing.units.iter()
}

fn unit_of(head: Node<'_>) -> Option<&Unit> {
    units(head.document())
        .find(|unit| unit.heads.iter().any(|member| is_member(head, member)) && is_element(head))
}

/// A `;` at the start of a line is no tail: in Lua, it guards the statement after it.
fn is_tail(node: Node, tails: &[Member]) -> bool {
    tails.iter().any(|member| is_member(node, member))
        && !layout::starts_line(node.document(), node.byte_range().start)
}

fn is_member(node: Node, member: &Member) -> bool {
    let document = node.document();
    match member {
        Member::Text(text) => {
            document.tokens_in(node.byte_range()).next().is_some_and(|first| first.text() == *text)
        }
        Member::Kind(kind) => {
            node.rule().is_some_and(|rule| *kind == Declared::Rule(rule))
                || node.calls().into_iter().any(|call| matched_by(document.language(), call) == Some(*kind))
        }
    }
}
