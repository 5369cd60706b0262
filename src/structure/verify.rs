//! Checks that an edited copy of a document has the structure that a draft meant.
//!
//! Each old token that remains must be a token still, with ancestors that match its old ones one
//! to one. That is checked near the edits and near whatever the reparse says it changed.

use std::iter::successors;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::{Intent, Origin, Passage, Plan, Slot, Span};
use super::elements::span_of;
use super::selection::Selection;
use super::{forms, layout};
use crate::{Change, Document, Node, NodeId, Work};

/// How many tokens are checked at each end of a stretch that stayed in place.
const CHECKED: usize = 32;

/// Why a draft does not hold.
pub(super) enum Flaw {
    /// Old text would be parsed in another way. This is its description.
    Regroups(String),
    /// The reason speaks of the edited text, which means something only to a user who wrote a part of it.
    InNewText(String),
}

/// A node of the new tree, and the ids that it and its first descendants are to have.
pub(super) struct Heir {
    way: Way,
    ids: Vec<NodeId>,
}

/// How to find a node. An id would not do, since the copy and the document number their nodes differently.
#[derive(Default)]
struct Way {
    /// It goes up from the token at this offset, or else from the heir before.
    token: Option<usize>,
    climbs: usize,
}

struct Verifier<'v, 'd> {
    new: &'v Document,
    intent: &'v Intent<'d>,
    /// Old nodes and their images. Those that went into a slot are told apart by its number.
    images: FxHashMap<(NodeId, Option<usize>), NodeId>,
    taken: FxHashSet<NodeId>,
    heirs: Vec<Heir>,
    /// The way to the node at hand.
    way: Way,
    steps: u64,
}

pub(super) fn verify(
    [old, new]: [&Document; 2],
    (plan, intent): (&Plan, &Intent),
    changed: &[Range<usize>],
    work: &mut Work,
) -> Result<Vec<Heir>, Flaw> {
    check_errors([old, new], (plan, intent), changed)?;
    if !intent.parentheses.iter().all(|&offset| only_groups(new, offset)) {
        return misfit("parentheses would do more than group");
    }
    let mut verifier = Verifier::new(new, intent);
    let verdict = intent.spans.iter().try_for_each(|span| verifier.check_span(old, span, changed));
    let verdict = verdict.and_then(|()| intent.slots.iter().try_for_each(|slot| verifier.check_slot(slot)));
    work.tree_steps += verifier.steps;
    work.position_steps += verifier.steps * new.store.index_height();
    verdict.map(|()| verifier.heirs)
}

/// `document` has had the edits that gave `heirs`.
pub(super) fn hand_down_ids(document: &mut Document, heirs: Vec<Heir>, change: &mut Change) {
    let mut pairs = Vec::new();
    let mut node = None;
    for Heir { way: Way { token, climbs }, ids } in heirs {
        let from = token.map_or(node, |offset| document.tokens_in(offset..offset + 1).next());
        node = successors(from, |node: &Node| node.parent()).nth(climbs);
        pairs.extend(node.into_iter().flat_map(solid_descendants).zip(ids).map(|(node, id)| (node.id(), id)));
    }
    change.work.tree_steps += pairs.len() as u64;
    document.restore_ids(pairs, change);
}

/// There may be no more errors than the text that remains had.
fn check_errors(
    [old, new]: [&Document; 2],
    (plan, intent): (&Plan, &Intent),
    changed: &[Range<usize>],
) -> Result<(), Flaw> {
    let errors_in = |range: &Range<usize>| {
        let is_inside = |own: Range<usize>| {
            range.start <= own.start && range.start < own.end && own.start < range.end && own.end <= range.end
        };
        old.diagnostics_in(range.clone()).filter(|one| !one.is_hole() && is_inside(one.byte_range())).count()
    };
    let removed: usize = plan.edits.iter().map(|edit| errors_in(&edit.byte_range)).sum();
    let brought =
        intent.spans.iter().filter(|span| span.passage != Passage::Stays).map(|span| errors_in(&span.old));
    if new.error_count() + removed <= old.error_count() + brought.sum::<usize>() {
        return Ok(());
    }
    let start = changed.first().map_or(0, |range| range.start);
    let mut errors = new.diagnostics_in(start..new.len()).chain(new.diagnostics_in(0..start).rev());
    let message = errors.find(|one| !one.is_hole()).map(|one| one.message()).unwrap_or_default();
    misfit(message)
}

impl<'v, 'd> Verifier<'v, 'd> {
    fn new(new: &'v Document, intent: &'v Intent<'d>) -> Verifier<'v, 'd> {
        Verifier {
            new,
            intent,
            images: FxHashMap::default(),
            taken: FxHashSet::default(),
            heirs: Vec::new(),
            way: Way::default(),
            steps: 0,
        }
    }

    fn check_span(
        &mut self,
        old: &'d Document,
        span: &Span<'d>,
        changed: &[Range<usize>],
    ) -> Result<(), Flaw> {
        // Spacing tokens at its ends may merge with those that now come next.
        let start = layout::space_after(old, span.old.start).len().min(span.old.len());
        let end = span.old.len().saturating_sub(layout::space_before(old, span.old.end).len()).max(start);
        let has_spacing = !old.language().grammar().editing.spacing.is_empty();
        let solid = if has_spacing { start..end } else { 0..span.old.len() };
        let whole = span.new_start + solid.start..span.new_start + solid.end;
        let overlapping = &changed[changed.partition_point(|range| range.end < whole.start)..];
        let parts = overlapping.iter().take_while(|range| range.start <= whole.end);
        let parts = parts.map(|range| range.start.clamp(whole.start, whole.end)..range.end.min(whole.end));
        let to_old = |range: Range<usize>| {
            range.start - span.new_start + span.old.start..range.end - span.new_start + span.old.start
        };
        let count = if span.passage == Passage::Stays { CHECKED } else { usize::MAX / 2 };
        for part in std::iter::once(whole.clone()).chain(parts) {
            let before = old.tokens_in(to_old(part.clone()));
            let after = self.new.tokens_in(part.clone());
            if before.len() != after.len() {
                return misfit("the text would run into the tokens next to it");
            }
            for (was, is) in ends(before.zip(after), count).filter(|&(was, _)| !layout::is_spacing(was)) {
                if is.byte_range().end > whole.end || was.byte_range() != to_old(is.byte_range()) {
                    return misfit(format!("the text would run into {}", Selection::of(was).describe()));
                }
                self.way = Way { token: Some(is.byte_range().start), climbs: 0 };
                self.match_ancestors(was, is, span.origin.map(|origin| (origin, span.passage)))?;
            }
        }
        Ok(())
    }

    fn check_slot(&mut self, (range, slot): &(Range<usize>, Slot<'d>)) -> Result<(), Flaw> {
        let mut tokens = self.new.tokens_in(range.clone()).peekable();
        let Some(&first) = tokens.peek() else { return misfit("the text holds no element") };
        let last_end = self.new.tokens_in(range.clone()).next_back().map(|last| last.byte_range().end);
        let is_whole = |node: Node| span_of(node) == (first.byte_range().start..last_end.unwrap_or(0));
        let mut around =
            [first].into_iter().chain(first.ancestors().take_while(|&node| lies_in(node, range)));
        // A hidden rule for parentheses makes no node.
        let is_grouped =
            || only_groups(self.new, first.byte_range().start) && is_closed_last(self.new, range);
        if last_end > Some(range.end)
            || slot.is_one_node && slot.parent.is_some() && !around.any(is_whole) && !is_grouped()
        {
            return misfit("the text would not be one element");
        }
        ends(tokens, CHECKED).try_for_each(|token| {
            self.way = Way { token: Some(token.byte_range().start), climbs: 0 };
            self.leave_slot(token, range, slot)
                .map_or(Ok(()), |(was, is)| self.match_ancestors(was, is, None))
        })
    }

    /// Pairs two nodes, and their ancestors as far as they are not paired yet.
    fn match_ancestors(
        &mut self,
        mut was: Node<'d>,
        mut is: Node<'v>,
        mut carried: Option<((Origin<'d>, usize), Passage)>,
    ) -> Result<(), Flaw> {
        let regrouped = |was| Err(Flaw::Regroups(Selection::of(was).describe()));
        loop {
            self.steps += 1;
            match self.images.insert((was.id(), carried.map(|((_, slot), _)| slot)), is.id()) {
                Some(image) if image == is.id() => return Ok(()),
                None if was.kind() == is.kind() && self.taken.insert(is.id()) => {}
                _ => return regrouped(was),
            }
            let keeps_id = carried.is_none_or(|((origin, _), _)| !origin.is_copy);
            let is_rewritten = carried.is_some_and(|(_, passage)| passage != Passage::Stays);
            let leaving = carried.filter(|((origin, _), _)| was.parent() == Some(origin.parent));
            let size = |node: Node| node.document().tokens_in(span_of(node)).len();
            if keeps_id && leaving.is_some() && size(was) != size(is) {
                return regrouped(was);
            } else if keeps_id && is_rewritten && leaving.is_some() {
                let ids: Vec<NodeId> = solid_descendants(was).map(Node::id).collect();
                self.steps += ids.len() as u64;
                if !solid_descendants(was).map(Node::kind).eq(solid_descendants(is).map(Node::kind)) {
                    return regrouped(was);
                }
                self.bequeath(ids);
            } else if keeps_id && !is_rewritten {
                self.bequeath(vec![was.id()]);
            }
            let parents = match (leaving, was.parent(), is.parent()) {
                (Some(((_, slot), _)), ..) => {
                    carried = None;
                    let (range, slot) = &self.intent.slots[slot];
                    self.leave_slot(is, range, slot)
                }
                (None, None, None) => None,
                (None, Some(old), Some(new)) if self.keeps_role(was, is, old) => {
                    self.way.climbs += 1;
                    Some(self.above_spine(old, new))
                }
                (None, old, _) => return regrouped(old.unwrap_or(was)),
            };
            let Some(parents) = parents else { return Ok(()) };
            (was, is) = parents;
        }
    }

    /// The parent that the slot asks for, and the first node around `node` that is more than the slot.
    fn leave_slot(
        &mut self,
        node: Node<'v>,
        range: &Range<usize>,
        slot: &Slot<'d>,
    ) -> Option<(Node<'d>, Node<'v>)> {
        let parent = slot.parent?;
        let is_outside = |&(_, outer): &(usize, Node)| outer.parent().is_none() || !lies_in(outer, range);
        let (passed, outer) = node.ancestors().enumerate().find(is_outside)?;
        self.steps += passed as u64;
        self.way.climbs += passed + 1;
        Some(self.above_spine(parent, outer))
    }

    /// The nearest nodes, from these on upwards, that are no part of a recursive list.
    fn above_spine(&mut self, old: Node<'d>, new: Node<'v>) -> (Node<'d>, Node<'v>) {
        let upwards = |&node: &Node<'_>| self.is_in_spine(node) && node.parent().is_some();
        let old_steps = successors(Some(old), |node| node.parent()).take_while(upwards).count();
        let new_steps = successors(Some(new), |node| node.parent()).take_while(upwards).count();
        self.steps += (old_steps + new_steps) as u64;
        self.way.climbs += new_steps;
        (
            old.ancestors().take(old_steps).last().unwrap_or(old),
            new.ancestors().take(new_steps).last().unwrap_or(new),
        )
    }

    /// In a recursive list such as `l = item:i "," l | last:i`, an item may get another label. A literal may
    /// not, since it would then be an operand where it was a separator.
    fn keeps_role(&self, was: Node, is: Node, old_parent: Node) -> bool {
        was.field_name() == is.field_name() || was.is_named() && self.is_in_spine(old_parent)
    }

    fn is_in_spine(&self, node: Node) -> bool {
        !self.intent.spine.is_empty() && node.rule().is_some_and(|rule| self.intent.spine.contains(&rule))
    }

    fn bequeath(&mut self, ids: Vec<NodeId>) {
        self.heirs.push(Heir { way: std::mem::take(&mut self.way), ids });
    }
}

fn misfit<T>(reason: impl Into<String>) -> Result<T, Flaw> {
    Err(Flaw::InNewText(reason.into()))
}

fn lies_in(node: Node, range: &Range<usize>) -> bool {
    let own = span_of(node);
    range.start <= own.start && own.end <= range.end
}

/// Spacing tokens come and go with the layout, so they keep no ids.
fn solid_descendants(node: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    node.descendants().filter(|&node| !layout::is_spacing(node))
}

/// Whether the token at `offset` was matched by a rule for grouping.
fn only_groups(document: &Document, offset: usize) -> bool {
    let language = document.language();
    let call = document.tokens_in(offset..offset + 1).next().and_then(|token| token.calls().first().copied());
    let rule = call.map(|call| language.program().routine_at(call).rule);
    rule.is_some_and(|rule| forms::is_grouping(language.grammar(), rule))
}

/// Whether the `(` that starts `range` is closed by its last token.
fn is_closed_last(document: &Document, range: &Range<usize>) -> bool {
    let tokens = document.tokens_in(range.clone());
    let mut depth = 0;
    let count = tokens.len();
    let is_closed = |token: Node| {
        depth += i32::from(token.kind() == "(") - i32::from(token.kind() == ")");
        depth == 0
    };
    tokens.into_iter().position(is_closed) == Some(count - 1)
}

/// The first and the last `count` items.
fn ends<T>(mut items: impl DoubleEndedIterator<Item = T>, count: usize) -> impl Iterator<Item = T> {
    (0..2 * count).map_while(move |taken| if taken < count { items.next() } else { items.next_back() })
}
