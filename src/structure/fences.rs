//! Keeps edits from unbalancing conditional directives, and from carrying code across any directive.
//!
//! A *fence* is trivia that the grammar declares as one. The parser skips it, so an edit that breaks
//! it would still parse, and must be stopped here.

use std::ops::Range;

use super::layout;
use super::refusal::refusal;
use super::selection::Selection;
use crate::grammar::FenceRole;
use crate::{Document, Error, Trivia, Unit, quote};

struct Fence {
    role: FenceRole,
    range: Range<usize>,
}

/// Each conditional in `range` is to begin and end there.
pub(super) fn check_balanced(document: &Document, range: Range<usize>) -> Result<(), Error> {
    match first_stray(fences_in(document, range), false) {
        Some(fence) => refusal(format!("that would unbalance {}", fence.describe(document))),
        None => Ok(()),
    }
}

/// The same, for a text that is to be put at `offset`.
pub(super) fn check_text(document: &Document, offset: usize, text: &str) -> Result<(), Error> {
    if document.language().grammar().editing.fences.is_empty() {
        return Ok(());
    }
    let fences = layout::pieces_of(document, text, offset).into_iter().filter_map(|(kind, range)| {
        let role = role_of(document, document.language().kinds().name(kind), &text[range.clone()])?;
        Some(Fence { role, range })
    });
    let Some(stray) = first_stray(fences, false) else { return Ok(()) };
    let line = text[stray.range.start..].lines().next().unwrap_or_default();
    refusal(format!("the text leaves {} unbalanced", quote::code(line)))
}

/// `moved` is to go to the near end of `place`, with no fence on the way.
pub(super) fn check_way(moved: Selection, place: Range<usize>) -> Result<(), Error> {
    let own = moved.span();
    let way = own.end.min(place.end)..own.start.max(place.start);
    check_balanced(moved.document(), own)?;
    fences_in(moved.document(), way).next().map_or(Ok(()), |fence| crossing(moved, &fence))
}

/// All of `outer` but `kept` is to be dropped. That may take whole conditionals, and no other fence.
pub(super) fn check_dropped(kept: Selection, outer: Range<usize>) -> Result<(), Error> {
    let own = kept.span();
    let mut sides = [outer.start..own.start, own.end..outer.end].into_iter();
    let stray = sides.find_map(|side| first_stray(fences_in(kept.document(), side), true));
    stray.map_or(Ok(()), |fence| crossing(kept, &fence))
}

/// Whether a fence starts at `offset`.
pub(super) fn starts_at(document: &Document, offset: usize) -> bool {
    fences_in(document, offset..offset + 1).any(|fence| fence.range.start == offset)
}

fn is_fence(document: &Document, trivia: &Trivia) -> bool {
    role_of(document, trivia.kind, trivia.text).is_some()
}

fn crossing(moved: Selection, fence: &Fence) -> Result<(), Error> {
    refusal(format!("that would carry {} across {}", moved.describe(), fence.describe(moved.document())))
}

/// The first fence that is no part of a whole conditional. A plain one counts only if `counts_plain`.
fn first_stray(fences: impl Iterator<Item = Fence>, counts_plain: bool) -> Option<Fence> {
    let mut open = Vec::new();
    for fence in fences {
        match fence.role {
            FenceRole::Opens => open.push(fence),
            FenceRole::Plain if !counts_plain => {}
            _ if open.is_empty() => return Some(fence),
            FenceRole::Closes => _ = open.pop(),
            FenceRole::Plain | FenceRole::Divides => {}
        }
    }
    open.into_iter().next()
}

fn fences_in(document: &Document, range: Range<usize>) -> impl Iterator<Item = Fence> {
    let is_read = !document.language().grammar().editing.fences.is_empty() && !range.is_empty();
    is_read.then(|| document.trivia(range)).into_iter().flatten().filter_map(|trivia| {
        Some(Fence { role: role_of(document, trivia.kind, trivia.text)?, range: trivia.byte_range })
    })
}

fn role_of(document: &Document, kind: &str, text: &str) -> Option<FenceRole> {
    let grammar = document.language().grammar();
    grammar.editing.role_of(|id| grammar.token(id).name == kind, text)
}

impl Fence {
    /// Its first line, with the trivia that go on from it: in C, `#ifdef` and ` X` are two.
    fn describe(&self, document: &Document) -> String {
        let goes_on = |trivia: &Trivia| {
            !trivia.text.trim().is_empty() && !layout::is_comment(trivia) && !is_fence(document, trivia)
        };
        let rest = document.trivia(self.range.end..document.gap_at(self.range.start).end).take_while(goes_on);
        let end = rest.last().map_or(self.range.end, |trivia| trivia.byte_range.end);
        let text = document.slice(self.range.start..end).unwrap_or_default();
        let line = document.position(self.range.start, Unit::Utf8).map_or(1, |position| position.line);
        format!("{} on line {line}", quote::code(text.lines().next().unwrap_or_default().trim_end()))
    }
}
