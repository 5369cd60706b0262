//! Checks which tokens a structural edit removed. A token is removed if its id names nothing afterwards.
//!
//! | Action | May remove |
//! |---|---|
//! | Inserting, `Duplicate`, swapping, `Wrap` | Nothing |
//! | `Replace` | The selection |
//! | `Delete` | The selection, and the literals next to it |
//! | Moving, slurping, barfing | The literals next to what moves; `MoveOver` also what it replaces |
//! | `Raise` | The rest of the nearest construct around the selection |
//! | `Unwrap` | The head and the brackets of the selection |
//! | `Split` | The separator before the selection |
//! | `Join` | What stands between the two lists |

use std::iter::successors;
use std::ops::Range;

use super::{Verdict, ensure};
use crate::{Action, Document, Node, Outcome, Selection, structure};

/// How many literals may go with an element, on each side.
const LITERALS: usize = 3;

pub(super) fn removes_only_what_it_may(
    selected: Selection,
    action: &Action,
    outcome: &Outcome,
    after: &Document,
) -> Verdict {
    use Action::*;
    let whole = structure::whole(selected);
    let own = whole.byte_range();
    let before = whole.first().document();
    let may_go = |token: Node| match action {
        Replace(_) => token.lies_in(&selected.byte_range()),
        Delete => token.lies_in(&own) || is_literal_next_to(token, &own),
        MoveBefore(_) | MoveAfter(_) | MoveInside(_) => is_literal_next_to(token, &own),
        MoveOver(other) => token.lies_in(other) || is_literal_next_to(token, &own),
        Slurp | SlurpBackward | Barf | BarfBackward => {
            moved_tokens(before, outcome).is_some_and(|moved| is_literal_next_to(token, &moved))
        }
        Raise => !token.lies_in(&own) && token.lies_in(&construct_around(whole)),
        Unwrap => is_head_or_bracket(token, whole, after),
        Split if token.byte_range().start < own.start => is_literal_next_to(token, &own),
        // The second half is a new node whose tokens need not keep their ids, so their text is compared.
        Split => ends_with(after, before, own.start),
        Join => is_between_lists(token, whole),
        _ => false,
    };
    let mut removed = solid_tokens(before, 0..before.len()).filter(|token| after.node(token.id()).is_none());
    let stray = removed.find(|&token| !may_go(token));
    ensure(stray.is_none(), || format!("the edit removed {stray:?}, which it may not"))
}

/// A token of white space, such as LaTeX's paragraph break, is layout.
fn solid_tokens(document: &Document, range: Range<usize>) -> impl DoubleEndedIterator<Item = Node<'_>> {
    document.tokens_in(range).filter(|token| !token.text().trim().is_empty())
}

/// From the start of the first of `tokens` to the end of the last.
fn extent<'d>(tokens: impl Iterator<Item = Node<'d>>) -> Option<Range<usize>> {
    tokens.map(Node::byte_range).reduce(|all, one| all.start.min(one.start)..all.end.max(one.end))
}

/// Whether `token` is a literal outside `range`, with only a few other literals between them.
fn is_literal_next_to(token: Node, range: &Range<usize>) -> bool {
    let own = token.byte_range();
    let between = solid_tokens(token.document(), own.end.min(range.end)..own.start.max(range.start));
    let between: Vec<Node> = between.take(LITERALS).collect();
    !token.lies_in(range)
        && between.len() < LITERALS
        && between.iter().chain([&token]).all(|one| !one.is_named())
}

fn moved_tokens(before: &Document, outcome: &Outcome) -> Option<Range<usize>> {
    extent(outcome.transfers.iter().flat_map(|transfer| solid_tokens(before, transfer.from.clone())))
}

/// Whether the last tokens of `after` are those that `before` has from `offset` on.
fn ends_with(after: &Document, before: &Document, offset: usize) -> bool {
    let mut present = solid_tokens(after, 0..after.len()).rev();
    let mut wanted = solid_tokens(before, offset..before.len()).rev();
    wanted.all(|token| present.next().is_some_and(|other| other.text() == token.text()))
}

/// What stays of `container` must be in one piece, and be all of its list. No later body may go, as that
/// of an `else` would.
fn is_head_or_bracket(token: Node, container: Selection, after: &Document) -> bool {
    let before = token.document();
    let own = container.byte_range();
    let kept = solid_tokens(before, own.clone()).filter(|token| after.node(token.id()).is_some());
    let Some(kept) = extent(kept) else { return false };
    let run = before.select(kept.clone());
    let is_inside = |list: &Range<usize>| own.start <= list.start && list.end <= own.end && *list != own;
    let list = structure::whole_list(run).map(Selection::byte_range).filter(is_inside);
    let is_in_list = run.byte_range() == kept && list.is_some_and(|list| token.lies_in(&list));
    let is_later_body = |node: Node| node.field_name() == Some("body") && node.lies_in(&(kept.end..own.end));
    let is_content =
        token.lies_in(&kept) || is_in_list && token.is_named() || token.ancestors().any(is_later_body);
    token.lies_in(&own) && !is_content
}

/// The closer of the second container counts too: it loses its id, since it now closes the first. A
/// container with no elements goes whole, with its separator.
fn is_between_lists(token: Node, selected: Selection) -> bool {
    let first = structure::nearest_listed(structure::container(selected)).unwrap_or(selected);
    let Some(second) = successors(Some(first), |one| one.parent()).find_map(Selection::next) else {
        return false;
    };
    let end = second.byte_range().end;
    let goes_with = |empty: Selection| {
        token.lies_in(&empty.byte_range()) || is_literal_next_to(token, &empty.byte_range())
    };
    let elements = |one| structure::elements_in(structure::container(one)).map(Selection::byte_range);
    match [first, second].map(elements) {
        [Some(ours), Some(theirs)] => token.lies_in(&(ours.end..end)) && !token.lies_in(&theirs),
        [_, None] => goes_with(second),
        [None, _] => goes_with(first),
    }
}

/// The most that `Raise` may replace. On the way there it passes one pair of brackets at most, and otherwise
/// only nodes that may be empty, that the grammar declares to be clauses, or that are a recursive list.
fn construct_around(selection: Selection) -> Range<usize> {
    let document = selection.first().document();
    let language = document.language();
    let editing = &language.grammar().editing;
    let spines = structure::spines(language.grammar());
    let mut inner = selection.byte_range();
    let mut has_passed_brackets = false;
    for node in selection.first().ancestors() {
        let range = node.byte_range();
        let Some(rule) = node.rule().filter(|_| range != inner) else { continue };
        // The keywords of `if … end` are no brackets.
        let is_sign = |child: Node| !child.is_named() && !child.kind().contains(char::is_alphanumeric);
        let has_brackets = editing.blocks.contains(&rule)
            || node.first_child().is_some_and(is_sign) && node.last_child().is_some_and(is_sign);
        let is_part = node.calls().first().is_some_and(|&call| language.queries().may_be_empty(call))
            || node.parent().and_then(Node::rule).is_some_and(|parent| editing.is_clause(rule, parent))
            || spines.contains(&rule);
        if !is_part && (!has_brackets || std::mem::replace(&mut has_passed_brackets, true)) {
            // The construct may have a `;` after it.
            return range.start..document.select(range.clone()).byte_range().end.max(range.end);
        }
        inner = range;
    }
    0..document.len()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Editor, Language};

    /// Checks that `action` on `selected` passes, and that it fails if `extra` is removed as well.
    #[track_caller]
    fn assert_caught(text: &str, selected: &str, action: Action, extra: &str) {
        let before = Document::new(&Language::bundled("lua").unwrap(), text).unwrap();
        let range_of = |text: &str, part: &str| text.find(part).map(|at| at..at + part.len()).unwrap();
        let selection = before.select(range_of(text, selected));
        let mut editor = Editor::new(before.clone());
        let outcome = editor.restructure(selection.byte_range(), action.clone()).unwrap();
        let mut after = editor.into_document();
        assert_eq!(removes_only_what_it_may(selection, &action, &outcome, &after), Ok(()));
        after.edit(range_of(&after.text(), extra), "").unwrap();
        assert!(removes_only_what_it_may(selection, &action, &outcome, &after).is_err());
    }

    #[test]
    fn a_raise_that_climbs_past_its_construct_is_caught() {
        assert_caught("a() if x then g() end", "g()", Action::Raise, "a()");
        assert_caught("do a() do g() end end", "g()", Action::Raise, "a()");
    }

    #[test]
    fn an_element_that_a_container_loses_is_caught() {
        assert_caught("do a() b() end", "do a() b() end", Action::Unwrap, "b()");
        assert_caught("t = {{a, b, c}} z()", "b", Action::Split, ", c");
        assert_caught("t = {{a, b, c}} z()", "b", Action::Split, "z()");
        assert_caught("t = {{a, b}, {c, d}}", "{a, b}", Action::Join, "b, ");
        assert_caught("t = {{a, b}, {c, d}}", "{a, b}", Action::Join, ", d");
    }

    #[test]
    fn a_literal_far_from_what_moves_is_caught() {
        assert_caught("t = {{a}, b} z();", "{a}", Action::Slurp, ";");
        assert_caught("t = {{a, b}} z();", "{a, b}", Action::Barf, ";");
    }
}
