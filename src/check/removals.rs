//! Checks which tokens a structural edit removed. A token is removed if its id names nothing afterwards.
//!
//! | Action | May remove |
//! |---|---|
//! | Inserting, `Duplicate`, swapping, `Wrap` | Nothing |
//! | `Replace` | The selection |
//! | `Delete` | The selection, and the literals next to it |
//! | Moving, slurping, barfing, `Split` | Literals next to what moves; `MoveOver` also what it replaces |
//! | `Unwrap` | Tokens of the selection |
//! | `Raise` | Tokens of the nearest construct around the selection |
//! | `Join` | The end of the selection, and the frame of the next sibling |

use std::ops::Range;

use super::{Verdict, ensure};
use crate::{Action, Document, Node, Selection, structure};

/// How many literals may go with an element, on each side.
const LITERALS: usize = 3;

pub(super) fn removes_only_what_it_may(selected: Selection, action: &Action, after: &Document) -> Verdict {
    use Action::*;
    let whole = structure::whole(selected);
    let before = whole.first().document();
    let is_solid = |token: &Node| !token.text().trim().is_empty();
    let tokens = before.tokens_in(0..before.len()).filter(is_solid);
    let removed: Vec<Node> = tokens.filter(|token| after.node(token.id()).is_none()).collect();
    let own = whole.byte_range();
    let is_near = |token: Node, range: &Range<usize>| {
        let at = token.byte_range();
        let between = before.tokens_in(at.end.min(range.end)..at.start.max(range.start)).filter(is_solid);
        let between: Vec<Node> = between.take(LITERALS).collect();
        between.len() < LITERALS && between.iter().chain([&token]).all(|one| !one.is_named())
    };
    let is_outside = |token: Node| !token.lies_in(&own);
    let construct = construct_around(whole);
    let next = std::iter::successors(Some(whole), |one| one.parent()).find_map(Selection::next);
    let may_go = |token: Node| match action {
        Replace(_) => token.lies_in(&selected.byte_range()),
        Delete => token.lies_in(&own) || is_near(token, &own),
        MoveBefore(_) | MoveAfter(_) | MoveInside(_) => is_outside(token) && is_near(token, &own),
        MoveOver(other) => token.lies_in(other) || is_outside(token) && is_near(token, &own),
        Slurp | SlurpBackward | Barf | BarfBackward => !token.is_named() && removed.len() <= LITERALS,
        Split => is_near(token, &own) || token.byte_range().start >= own.start,
        Unwrap => token.lies_in(&own),
        Raise => is_outside(token) && token.lies_in(&construct),
        Join => next.is_some_and(|next| token.lies_in(&(own.start..next.byte_range().end))),
        _ => false,
    };
    let stray = removed.iter().find(|&&token| !may_go(token));
    ensure(stray.is_none(), || format!("the edit removed {stray:?}, which it may not"))
}

/// The most that `Raise` may replace. On the way there it passes one pair of brackets at most, and
/// otherwise only nodes that may be empty, that the grammar declares to be clauses, or that are a recursive list.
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
        let is_literal = |child: Option<Node>| child.is_some_and(|child| !child.is_named());
        let has_brackets = is_literal(node.first_child()) && is_literal(node.last_child());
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
    use crate::Language;

    #[test]
    fn a_raise_that_climbs_past_its_construct_is_caught() {
        let before = Document::new(&Language::bundled("lua").unwrap(), "a() if x then g() end").unwrap();
        let call = before.select(14..17);
        let mut after = before.clone();
        after.edit(0..4, "").unwrap();
        assert!(removes_only_what_it_may(call, &Action::Raise, &after).is_err());
        assert!(removes_only_what_it_may(call, &Action::Raise, &before).is_ok());
    }
}
