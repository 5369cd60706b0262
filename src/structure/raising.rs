//! Drafts that put a part of a construct in place of the whole: `Raise` and `Unwrap`.

use std::iter::successors;
use std::ops::Range;

use super::containers::{self, Body};
use super::content::{Comments, Content, comments_in};
use super::draft::{Draft, Piece};
use super::elements::{self, Side, is_bracketed, may_be_empty};
use super::forms::{StandIns, symbol};
use super::lists::{self, AROUND_LIST};
use super::refusal::refusal;
use super::rehearsal::{Attempt, Misfit};
use super::selection::Selection;
use super::{comments, fences, groups, layout, placing, templates};
use crate::grammar::{Declared, Expr};
use crate::{Document, Error, Node};

/// There is one place to try, and it is chosen before anything is tried. So an element that does not
/// fit there is refused, and never goes on up to replace more than the user had in view.
pub(super) fn raise(nodes: Selection<'_>) -> Result<Attempt<'_>, Error> {
    let Some(construct) = construct_around(nodes) else {
        return refusal(format!("nothing is around {}", nodes.describe()));
    };
    let outer = construct.span();
    fences::check_balanced(nodes.document(), nodes.span())?;
    fences::check_dropped(nodes, outer.clone())?;
    let own = nodes.span();
    let owned = match comments::lines_of(nodes) {
        Some(lines) => lines.start..lines.trailing.end,
        None => comments::with_inline(nodes),
    };
    let around = [owned.start.max(outer.start)..own.start, own.end..owned.end.min(outer.end)];
    let misfit = format!("{} cannot stand in place of {}", nodes.describe(), construct.describe());
    Ok(Attempt { drafts: lift(nodes, construct, around), misfit: Misfit::Reason(misfit) })
}

/// Puts the body of `container` in its place. A head is dropped, but never an `else`.
pub(super) fn unwrap(container: Selection<'_>) -> Result<Attempt<'_>, Error> {
    let inner = match groups::inside_parentheses(container) {
        Some(inner) => Selection::covering(inner.first(), inner.last()),
        None => contents(container)?,
    };
    let outer = container.span();
    let own = inner.span();
    let drafts = lift(inner, container, [outer.start..own.start, own.end..outer.end]);
    let misfit = format!("{} cannot stand in place of {}", inner.describe(), container.describe());
    Ok(Attempt { drafts, misfit: Misfit::Reason(misfit) })
}

/// The nearest thing around `nodes` that is more than a part of something else.
fn construct_around(nodes: Selection<'_>) -> Option<Selection<'_>> {
    let mut inner = nodes;
    loop {
        if let Some(parentheses) = groups::around(inner).filter(|group| groups::is_opener(group.first())) {
            return Some(parentheses);
        }
        let list = lists::listed(inner).filter(|(_, list)| !list.spine().is_empty());
        inner = list.and_then(|(item, _)| lists::whole_list(item)).unwrap_or(inner).outer()?;
        if inner.first().parent().is_none() {
            return Some(inner).filter(|root| is_recursive(root.first()));
        }
        if is_value_of_like(nodes, inner) {
            return inner.outer();
        }
        if !is_part(inner) {
            // A tail such as `;` belongs to the construct, unless the element has none to take its place.
            let has_tail = nodes.levels().into_iter().any(|level| groups::sole_head(level).is_some());
            return Some(if has_tail { groups::with_tail(inner) } else { inner });
        }
    }
}

/// Whether `place` is a clause, a body or the like: a part of its parent, with no life of its own.
pub(super) fn is_part(place: Selection) -> bool {
    let node = place.inner();
    let editing = &node.document().language().grammar().editing;
    let is_clause = || Some(editing.is_clause(node.rule()?, node.parent()?.rule()?));
    // A call's arguments are brackets where the grammar allows nothing else.
    let is_body = elements::is_block(node) || is_bracketed(node) && is_only_choice(node);
    is_clause() == Some(true) || may_be_empty(node) || is_body && lists::listed(place).is_none()
}

/// Whether `node` is called by its own name, and not as one alternative of a choice or of a hidden rule.
pub(super) fn is_only_choice(node: Node) -> bool {
    let language = node.document().language();
    let is_own = |option: &Expr| node.rule().is_some_and(|rule| symbol(option) == Some(Declared::Rule(rule)));
    let is_choice = |&call| {
        let rule = language.program().routine_at(call).rule;
        let alternatives = language.grammar().written(rule);
        let mut is_option = false;
        language.grammar().rule(rule).visit(|expr| {
            is_option |= matches!(expr, Expr::Choice(options) if options.iter().any(is_own));
        });
        is_option
            || Some(rule) != node.parent().and_then(Node::rule)
                && alternatives.len() > 1
                && alternatives.iter().any(|one| one.items.len() == 1)
    };
    !node.is_left_operand() && !node.calls().first().is_some_and(is_choice)
}

/// In `"a": {"b": 1}`, the brackets around the inner pair are the value of the outer one. A pair is no
/// value, so the construct that it is seen in is the outer pair.
fn is_value_of_like(nodes: Selection, brackets: Selection) -> bool {
    let item = nodes.levels().into_iter().rfind(|level| level.first().parent() != brackets.first().parent());
    let Some(rule) = item.and_then(|item| item.first().rule()) else { return false };
    if !is_bracketed(brackets.inner()) || brackets.first().parent().and_then(Node::rule) != Some(rule) {
        return false;
    }
    let stand_ins = StandIns::of(nodes.document().language().grammar(), Declared::Rule(rule));
    !templates::fillers(brackets).into_iter().any(|filler| stand_ins.contains(filler))
}

/// Whether the rule of the root also makes other nodes. If not, the root is the file and no construct.
fn is_recursive(root: Node) -> bool {
    let mut is_called = false;
    for rule in &root.document().language().grammar().rules {
        rule.visit(|expr| is_called |= expr.as_call().is_some_and(|(callee, _)| Some(callee) == root.rule()));
    }
    is_called
}

/// What stays when `container` is unwrapped.
fn contents(container: Selection<'_>) -> Result<Selection<'_>, Error> {
    let node = container.inner();
    let children = || successors(container.first_child(), |child| child.next()).take(AROUND_LIST);
    let mut named = children().filter(|child| child.first().is_named());
    let sole = named.next().filter(|_| named.next().is_none());
    let child = children().find(|child| child.first().field_name() == Some("body")).or(sole);
    let list = containers::body(container, Side::Before).ok();
    let list = list.filter(|body| child.is_none_or(|child| body.touches(child)));
    let inner = list.map_or(child, Body::elements);
    let Some(inner) =
        inner.filter(|inner| !container.is_run() && inner.byte_range() != container.byte_range())
    else {
        return refusal(format!("{} holds nothing to put in its place", container.describe()));
    };

    let mut outwards = [inner.last()].into_iter().chain(inner.last().ancestors());
    let last = outwards.find(|one| one.parent() == Some(node)).unwrap_or(inner.last());
    let queries = node.document().language().queries();
    let mut required = queries.required_after(&last.calls());
    required.retain(|&call| !queries.may_be_empty(call));
    let mut later = successors(Selection::run(last, last).next(), |one| one.next()).take(AROUND_LIST);
    let is_option = |one: &Selection| {
        !one.first().is_token() && !one.first().calls().iter().any(|call| required.contains(call))
    };
    match later.find(is_option) {
        Some(option) => refusal(format!("that would drop {}", option.describe())),
        None => Ok(inner),
    }
}

/// Puts `inner` in place of `outer`, with the comments that are in `around`.
pub(super) fn lift<'d>(
    inner: Selection<'d>,
    outer: Selection<'d>,
    around: [Range<usize>; 2],
) -> Vec<Draft<'d>> {
    let document = inner.document();
    let start = outer.span().start;
    let mut indent = layout::indent_at(document, start);
    let mut margin = Draft::default();
    if takes_new_line(inner, outer) {
        indent += &layout::indent_unit(document, start);
        let space = start - layout::space_before(document, start).len()..start;
        margin = Draft::splice(space, vec![Piece::Text(layout::line_end(document) + &indent)]);
    }
    if layout::starts_line(document, start) && starts_with_directive(document, &around[0]) {
        margin = Draft::splice(start - indent.len()..start, Vec::new());
    }
    let comments = |part: usize, side| comments_in(document, around[part].clone(), side, &indent);
    let mut ways = vec![(comments(0, Side::Before), comments(1, Side::After))];
    // A comment that ends with its line cannot come last if more follows on that line.
    if !ways[0].1.is_empty() {
        ways.push(([comments(0, Side::Before), comments(1, Side::Before)].concat(), Vec::new()));
    }
    let contents = Content::of(inner, false, Comments::None);
    let mut plain: Vec<Draft> =
        contents.iter().flat_map(|one| placing::replace_indented(outer, one, indent.clone())).collect();
    // To take parentheses off and put them back is no edit.
    if document.tokens_in(start..inner.span().start).map(Node::kind).eq(["("]) {
        plain.retain(|draft| !draft.splices[0].1.iter().any(|piece| matches!(piece, Piece::Parenthesis)));
    }
    // A trailing comment comes after the separator.
    let lines = comments::lines_of(outer).filter(|_| comments::lines_of(inner).is_some());
    let end = lines.map_or(outer.span().end, |lines| lines.trailing.start);
    let with = |(before, after): &(Vec<Piece<'d>>, Vec<Piece<'d>>), mut draft: Draft<'d>| {
        draft.splices[0].1.splice(0..0, before.iter().cloned());
        draft.and(&Draft::splice(end..end, after.clone())).and(&margin)
    };
    ways.iter().flat_map(|way| plain.iter().map(move |draft| with(way, draft.clone()))).collect()
}

/// Whether the first of the comments and directives in `range` is a directive at the margin.
fn starts_with_directive(document: &Document, range: &Range<usize>) -> bool {
    let first = document.trivia(range.clone()).find(|trivia| !trivia.text.trim().is_empty());
    first.map(|trivia| trivia.byte_range.start).is_some_and(|start| {
        range.contains(&start)
            && fences::starts_at(document, start)
            && layout::indent_at(document, start).is_empty()
    })
}

/// An `if` stands on the line of the `else` before it, and a block on that of its `case`. The statement
/// that replaces either keeps a line of its own.
fn takes_new_line(inner: Selection, outer: Selection) -> bool {
    let is_keyword =
        |token: Node| elements::is_punctuation(token) && token.kind().contains(char::is_alphabetic);
    outer.first().prev_sibling().is_some_and(|before| is_keyword(before) || groups::is_head(before))
        && !layout::starts_line(outer.document(), outer.span().start)
        && comments::lines_of(inner).is_some()
        && inner.inner().kind() != outer.inner().kind()
        && !elements::is_block(inner.inner())
        && inner.first().ancestors().take_while(|node| node.lies_in(&outer.span())).any(|node| {
            elements::is_block(node) || node == outer.inner() && inner.first().field_name() == Some("body")
        })
}
