//! Drafts that take an element out.

use std::ops::Range;

use super::comments::{self, OwnLines};
use super::content::{Comments, Content, comments_in};
use super::draft::{Draft, both};
use super::elements::{self, Side, is_punctuation};
use super::lists::{self, List};
use super::selection::{Selection, elements_of};
use super::{forms, joints, layout, placing, raising, templates};
use crate::{Document, Node};

/// How many literals before an optional element may belong to it, as `else` and `=` do.
const INTRODUCERS: usize = 2;

/// One way to take an element out.
struct Cut<'d> {
    run: Selection<'d>,
    list: Option<List>,
    /// The literals that go with it.
    before: Option<Range<usize>>,
    after: Option<Range<usize>>,
}

/// Takes `target` out without a trace if the grammar allows, and else leaves a hole.
pub(super) fn delete(target: Selection<'_>, comments: Comments) -> Vec<Draft<'_>> {
    let text = target.first().text();
    let is_another = |hole: &String| !hole.split_whitespace().eq(text.split_whitespace());
    let holes = templates::placeholders(target).into_iter().filter(is_another);
    let holes = holes.flat_map(|hole| placing::replace(target, &Content::Text(hole)).into_iter().take(1));
    let holes = both(&holes.collect::<Vec<_>>(), &[Comments::Inline.removed(target)]);
    [remove(target, comments), remove_holder(target, comments), holes].concat()
}

/// Takes `target` out with its separator, or alone, or with the literals that came only for its sake.
pub(super) fn remove(target: Selection<'_>, comments: Comments) -> Vec<Draft<'_>> {
    let mut cuts = Vec::new();
    for run in target.levels() {
        let Some(list) = List::of(run) else { continue };
        let [before, after] = [Side::Before, Side::After].map(|side| list.separator(run, side));
        // An operator belongs to the operand after it, and so does a separator that starts a line.
        let is_leading = list.has_operators(run)
            || before.as_ref().is_some_and(|before| layout::starts_line(target.document(), before.start));
        // Of `f(); g()`, only the first has a `;` of its own.
        let before = before.filter(|_| list.is_separated());
        let cut = |before, after| Cut { run, list: Some(list.clone()), before, after };
        let mut both =
            [after.map(|after| cut(None, Some(after))), before.map(|before| cut(Some(before), None))];
        both.rotate_left(usize::from(is_leading));
        cuts.extend(both.into_iter().flatten());
        cuts.push(cut(None, None));
    }
    let is_literal =
        |node: &Node| node.is_token() && !elements::is_element(*node) && !layout::is_spacing(*node);
    let before = Side::Before.siblings(target.first()).take_while(is_literal);
    let before: Vec<_> = before.take(INTRODUCERS).map(Node::byte_range).collect();
    let befores = [None].into_iter().chain(before.iter().map(|first| Some(first.start..before[0].end)));
    let after = target.last().next_sibling().filter(is_literal).map(Node::byte_range);
    for before in befores {
        cuts.push(Cut { run: target, list: None, before: before.clone(), after: None });
        cuts.extend(after.clone().map(|after| Cut { run: target, list: None, before, after: Some(after) }));
    }
    cuts.into_iter().filter(|cut| !cut.takes_parent()).map(|cut| cut.draft(comments)).collect()
}

/// Where a list cannot be empty, its last element takes the list's keyword or brackets along:
/// `var x: t;` loses its `var`, and `WriteLn(1)` becomes `WriteLn`.
fn remove_holder(target: Selection<'_>, comments: Comments) -> Vec<Draft<'_>> {
    let holder = lists::listed(target).and(target.outer());
    let Some(holder) = holder.filter(|holder| holder.first().parent().is_some()) else { return Vec::new() };
    let node = holder.inner();
    let grammar = node.document().language().grammar();
    let holds_no_more = elements_of(node).is_some_and(|all| all.byte_range() == target.byte_range());
    let is_grouping = node.rule().is_some_and(|rule| forms::is_grouping(grammar, rule));
    let own = match comments::lines_of(target).filter(|_| comments == Comments::All) {
        Some(lines) => lines.start..lines.trailing.end,
        None => comments::with_inline(target),
    };
    let outer = holder.span();
    let mut others = [outer.start..own.start, own.end..outer.end].into_iter();
    let has_comments = others.any(|range| !comments_in(node.document(), range, Side::After, "").is_empty());
    if !holds_no_more || is_grouping || has_comments || !node.first_child().is_some_and(is_punctuation) {
        return Vec::new();
    }
    let callee = holder
        .first()
        .prev_sibling()
        .filter(|callee| callee.is_left_operand() && raising::is_only_choice(node));
    match callee.map(Selection::of).zip(holder.outer()).filter(|_| holder.last().next_sibling().is_none()) {
        Some((callee, call)) => raising::lift(callee, call, [0..0, callee.span().end..outer.start]),
        // The holder's own comments are not the element's, and stay.
        None => remove(holder, Comments::None),
    }
}

impl<'d> Cut<'d> {
    /// Deleting `a` in the statement `a;` must not delete the statement.
    fn takes_parent(&self) -> bool {
        let document = self.run.document();
        let own = self.run.byte_range();
        let all = self.before.as_ref().unwrap_or(&own).start..self.after.as_ref().unwrap_or(&own).end;
        let is_all = |parent: Node| {
            document.tokens_in(parent.byte_range()).len() <= document.tokens_in(all.clone()).len()
        };
        all != own && self.list.is_none() && self.run.first().parent().is_some_and(is_all)
    }

    /// Takes out the run, its literals, and the white space on one side.
    fn draft(self, comments: Comments) -> Draft<'d> {
        let Cut { run, list, before, after } = self;
        let document = run.document();
        let own = if comments == Comments::None { run.span() } else { comments::with_inline(run) };
        let neighbour =
            |side| list.as_ref().map_or_else(|| run.sibling(side), |list| list.neighbour(run, side));
        let [previous, next] = [Side::Before, Side::After].map(neighbour);
        let end = after.as_ref().map_or(own.end, |after| after.end);
        let is_adjacent = |before: &Range<usize>| {
            comments_in(document, before.start..own.start, Side::After, "").is_empty()
        };
        let lines = comments::own_lines(document, own.start..end);
        let joined = before.clone().filter(|before| lines.is_none() && is_adjacent(before));
        let start = joined.as_ref().map_or(own.start, |before| before.start);
        let lines = lines.or_else(|| comments::own_lines(document, start..end));
        let is_bare = |lines: &OwnLines| lines.start == start && lines.trailing.is_empty();
        let is_spaced = after.is_some() && !layout::space_after(document, end).is_empty();
        // The space before a trailing comment stays. If there is none, as in LaTeX's `a b%`, that before the
        // run does.
        let keeps_after = comments::trailing_at(document, end).is_some()
            && !layout::space_after(document, end).is_empty()
            || after.is_none() && is_touched(run, previous, end);
        let prefers_after = joined.is_none() && (next.is_some() || is_spaced) && !keeps_after;
        let mut range = match lines.filter(|lines| comments == Comments::All || is_bare(lines)) {
            Some(lines) => {
                with_lines(document, lines.start..lines.trailing.end, previous.is_none(), next.is_none())
            }
            None => with_blanks(document, start..end, prefers_after),
        };
        // In `f(a,⏎  b)`, the `b` comes up to the bracket in place of `a`.
        let gap = layout::space_after(document, end);
        if list.is_some()
            && previous.is_none()
            && joined.is_none()
            && !layout::starts_line(document, start)
            && crate::quote::line_ends(&gap) == 1
            && next.is_some_and(|next| next.span().start == end + gap.len())
        {
            range = start..end + gap.len();
        }
        if previous.is_none() && next.is_none() && list.as_ref().is_some_and(List::is_separated) {
            range = inside_of_brackets(run, &range).unwrap_or(range);
        }
        let kept = comments_in(document, own.end..end, Side::Before, &layout::indent_at(document, start));
        let mut draft = Draft::splice(range, kept);
        if let Some(before) = before.filter(|_| joined.is_none()) {
            let kept = comments_in(document, before.clone(), Side::After, "");
            let above = layout::space_before(document, before.start);
            let has_own_line = layout::has_line_end(&above)
                && layout::has_line_end(&layout::space_after(document, before.end));
            let range = match has_own_line {
                true => before.start - above.len()..before.end,
                false => with_blanks(document, before, false),
            };
            draft.splices.push((range, kept));
        }
        let spine = list.as_ref().map_or(Vec::new(), |list| list.spine().to_vec());
        let selected = next.or(previous).or_else(|| run.next()).or_else(|| run.previous());
        Draft { selected: selected.map(Selection::span), spine, ..draft }
    }
}

/// Whether the text at `end`, after `run`, is to touch `previous` once `run` is gone. A full stop does.
/// So does the formula in `x x$y$`, if one `x` is only a copy of the other.
fn is_touched(run: Selection, previous: Option<Selection>, end: usize) -> bool {
    let word =
        |one: Selection| (!one.is_run() && one.first().is_token()).then(|| one.first().text().into_owned());
    let is_repeat = word(run).is_some() && previous.and_then(word) == word(run);
    joints::clings(run.document(), end) || is_repeat && layout::space_after(run.document(), end).is_empty()
}

/// All between the brackets around `run`, if only white space is left there without `range`.
fn inside_of_brackets(run: Selection, range: &Range<usize>) -> Option<Range<usize>> {
    let document = run.document();
    let holder = run.first().parent().filter(|&holder| elements::is_bracketed(holder))?;
    let inside = holder.first_child()?.byte_range().end..holder.last_child()?.byte_range().start;
    let mut rest = [inside.start..range.start, range.end..inside.end].into_iter();
    rest.all(|rest| document.slice(rest).is_ok_and(|text| text.trim().is_empty())).then_some(inside)
}

/// `range` with a line end, and with the blank lines that would be left over.
fn with_lines(document: &Document, range: Range<usize>, is_first: bool, is_last: bool) -> Range<usize> {
    let above = layout::space_before(document, range.start);
    let below = layout::space_after(document, range.end);
    let [lines_above, lines_below] = [&above, &below].map(|space| crate::quote::line_ends(space));
    if lines_above > 0 && (is_last || !is_first && lines_above <= lines_below) {
        return range.start - above.len()..range.end;
    }
    let indent = |space: &str| space.len() - space.trim_end_matches([' ', '\t']).len();
    range.start - indent(&above)..range.end + below.len() - if lines_below > 0 { indent(&below) } else { 0 }
}

/// `range` with the blanks after it if `prefers_after`, or else with those before it.
fn with_blanks(document: &Document, range: Range<usize>, prefers_after: bool) -> Range<usize> {
    let before = layout::space_before(document, range.start);
    let after = layout::space_after(document, range.end);
    match (layout::starts_line(document, range.start), layout::has_line_end(&after)) {
        (true, true) => range,
        (starts_line, false) if starts_line || prefers_after => range.start..range.end + after.len(),
        _ => range.start - before.len()..range.end,
    }
}
