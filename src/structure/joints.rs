//! The text to put between an element of a list and a new one.

use std::ops::Range;

use super::elements::Side;
use super::lists::{self, List};
use super::selection::Selection;
use super::{comments, groups, layout};
use crate::{Document, quote};

/// The signs that follow a word without a space, in prose as in code.
const CLINGING: [char; 12] = ['.', ',', ';', ':', '!', '?', ')', ']', '}', '\'', '-', '~'];

/// The signs that the next word follows without a space.
const LEADING: [char; 4] = ['(', '[', '`', '~'];

pub(super) struct Joint {
    /// It includes any white space before it.
    pub separator: String,
    pub space: String,
}

impl Joint {
    /// The joint as the neighbours of `run` have it, or else as its grammar does.
    pub fn beside(run: Selection, list: Option<&List>) -> Joint {
        let separator = list.map(|list| separator(run, list)).unwrap_or_default();
        let document = run.document();
        let neighbours = [Side::Before, Side::After].map(|side| lists::neighbour(run, side));
        let is_alone = neighbours.iter().all(Option::is_none);
        let may_break = !separator.starts_with(' ') && layout::skips(document, "\n");
        let space = match comments::lines_of(run) {
            _ if is_alone && separator == "." => String::new(),
            Some(lines) if may_break || !is_alone => {
                let gaps = [
                    layout::space_before(document, lines.start),
                    layout::space_after(document, lines.trailing.end),
                ];
                let count = line_ends(run, neighbours, gaps);
                layout::line_end(document).repeat(count) + &layout::indent_at(document, lines.start)
            }
            _ => space_on_line(run, neighbours, !separator.is_empty()),
        };
        Joint { separator, space }
    }
}

/// Whether the text at `offset` belongs to what comes before it, as a full stop does.
pub(super) fn clings(document: &Document, offset: usize) -> bool {
    document.slice(offset..offset + 1).is_ok_and(|next| next.starts_with(CLINGING))
}

/// The space on one side of `run`, if it only keeps a word from running into the punctuation there.
///
/// In LaTeX, a swap turns `if $x$, so` into `$x$ if , so`, because `if,` would be one word. The space
/// has to go again when something else takes the place of `if`. The space before a dash that stands by
/// itself is the writer's own.
pub(super) fn forced_space(run: Selection, side: Side) -> Option<Range<usize>> {
    let document = run.document();
    let own = run.end(side);
    let other = lists::neighbour(run, side)?.end(side.opposite());
    let [left, right] = if side == Side::Before { [other, own] } else { [own, other] };
    let gap = left.byte_range().end..right.byte_range().start;
    if !left.is_token() || !right.is_token() || gap.len() != 1 || document.slice(gap.clone()).ok()? != " " {
        return None;
    }
    let is_punctuation = match side {
        Side::Before => other.text().ends_with(LEADING),
        Side::After => other.text().starts_with(CLINGING) && other.text().contains(|c| c != '-'),
    };
    let joined = format!("{}{}", left.text(), right.text());
    let pieces = layout::pieces_of(document, &joined, left.byte_range().start);
    (is_punctuation && pieces.first()?.1.end > left.text().len()).then_some(gap)
}

fn separator(run: Selection, list: &List) -> String {
    let document = run.document();
    if let Some(range) = list.separator(run, Side::After).or(list.separator(run, Side::Before)) {
        return layout::space_before(document, range.start) + &document.slice(range).unwrap_or_default();
    }
    let words: Vec<&str> =
        list.separators[0].iter().map(|&kind| document.language().kinds().name(kind)).collect();
    let is_sign = words.first().is_none_or(|word| lists::PLAIN.contains(word));
    (if is_sign { "" } else { layout::space(document) }).to_owned() + &words.join(layout::space(document))
}

/// A blank line parts two groups of elements, unless it is on both sides of `run`. Then it parts all.
fn line_ends(run: Selection, neighbours: [Option<Selection>; 2], gaps: [String; 2]) -> usize {
    let count = |side: Side, at: usize| {
        // Between words and commands, a paragraph break is more than layout, and is not repeated.
        let is_break =
            side.sibling(run.end(side)).is_some_and(layout::is_spacing) && !groups::is_head(run.first());
        neighbours[at].map(|_| if is_break { 1 } else { quote::line_ends(&gaps[at]) })
    };
    let count = match (count(Side::Before, 0), count(Side::After, 1)) {
        (Some(above), Some(below)) => above.min(below),
        (one, other) => {
            one.or(other).filter(|_| layout::spans_lines(run.document(), run.span())).unwrap_or(1)
        }
    };
    count.max(1)
}

/// The space next to an element that shares its line. The line is broken only if both neighbours are on
/// others.
fn space_on_line(run: Selection, [previous, next]: [Option<Selection>; 2], is_separated: bool) -> String {
    let document = run.document();
    // The gap after `run` comes first, since deleting the new element will take that one away.
    let starts =
        [next, previous.map(|_| run)].map(|later| later.map(|later| comments::with_inline(later).start));
    let mut gaps: Vec<String> =
        starts.into_iter().flatten().map(|at| layout::space_before(document, at)).collect();
    if !is_separated {
        let end = run.span().end;
        if next.is_some() && layout::space_after(document, end).is_empty() && !clings(document, end) {
            return String::new();
        }
        gaps.retain(|gap| !gap.is_empty());
    }
    match gaps.iter().find(|gap| !layout::has_line_end(gap)) {
        Some(gap) => gap.clone(),
        None if gaps.is_empty() || !is_separated => layout::space(document).to_owned(),
        None => {
            let start = starts.into_iter().flatten().next().unwrap_or(run.span().start);
            layout::line_end(document) + &layout::indent_at(document, start)
        }
    }
}
