//! A structural edit as text, with the structure that it is meant to have.

use std::ops::Range;

use super::transfer::Transfer;
use crate::grammar::RuleId;
use crate::{Document, Node, TextEdit};

#[derive(Clone, Default)]
pub(super) struct Draft<'d> {
    /// Each replaces a range of the old text. They may be in any order.
    pub splices: Vec<(Range<usize>, Vec<Piece<'d>>)>,
    /// For a draft that places nothing: the old text to select afterwards.
    pub selected: Option<Range<usize>>,
    /// The spine of a recursive list that gains or loses items. Nodes of these rules may nest anew.
    pub spine: Vec<RuleId>,
    pub paddings: Vec<Padding>,
}

/// Old spaces that are to have another width, whether they stay or go with a piece.
#[derive(Clone)]
pub(super) struct Padding {
    pub blanks: Range<usize>,
    /// It is for their copy, and not for the spaces themselves.
    pub is_copy: bool,
    pub width: usize,
}

#[derive(Clone)]
pub(super) enum Piece<'d> {
    Text(String),
    /// Old text. Without an origin, its tokens are to have the ancestors that they had.
    Old {
        range: Range<usize>,
        origin: Option<Origin<'d>>,
        passage: Passage,
    },
    /// Whole elements stand between this and the next [`Piece::End`].
    Start(Slot<'d>),
    End,
    /// A `(` that is to do nothing but group.
    Parenthesis,
}

/// How old text gets to its place.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Passage {
    /// It is inside the range that is replaced, and only the text around it changes.
    Stays,
    Moves,
    Copied,
}

/// Old nodes that leave their parent. All inside them is to stay as it is.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Origin<'d> {
    pub parent: Node<'d>,
    /// The nodes are new ones in the likeness of the old, and do not take their ids.
    pub is_copy: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Slot<'d> {
    /// The node whose children they are to be, but for new nodes that hold nothing else.
    pub parent: Option<Node<'d>>,
    /// There is to be one node with just this range.
    pub is_one_node: bool,
    pub is_selected: bool,
}

/// A draft with its offsets worked out.
pub(super) struct Plan {
    pub edits: Vec<TextEdit>,
    pub transfers: Vec<Transfer>,
    pub selection: Range<usize>,
    /// At how many places a sign meets text that it did not touch before.
    pub meetings: usize,
}

/// Where the parts of a draft are in the new text.
#[derive(Default)]
pub(super) struct Intent<'d> {
    /// All the old text that remains, in its new order.
    pub spans: Vec<Span<'d>>,
    pub slots: Vec<(Range<usize>, Slot<'d>)>,
    pub parentheses: Vec<usize>,
    pub spine: Vec<RuleId>,
}

pub(super) struct Span<'d> {
    pub old: Range<usize>,
    pub new_start: usize,
    pub passage: Passage,
    /// Where its nodes come from, and the number of the slot that they go into.
    pub origin: Option<(Origin<'d>, usize)>,
}

/// Writes out the pieces of a draft in order.
struct Writer<'d, 'w> {
    document: &'d Document,
    is_spaced: &'w dyn Fn(usize) -> bool,
    /// In the order of the old text.
    paddings: Vec<Padding>,
    meetings: usize,
    edits: Vec<TextEdit>,
    intent: Intent<'d>,
    /// The text that replaces what follows `kept_until`.
    text: String,
    kept_until: usize,
    length: usize,
    /// The last character, and its end in the old text if it came from there.
    last: Option<(char, Option<usize>)>,
    is_slot_empty: bool,
}

impl<'d> Draft<'d> {
    pub fn splice(range: Range<usize>, pieces: Vec<Piece<'d>>) -> Draft<'d> {
        Draft { splices: vec![(range, pieces)], ..Draft::default() }
    }

    pub fn and(mut self, other: &Draft<'d>) -> Draft<'d> {
        self.splices.extend(other.splices.iter().cloned());
        self.spine.extend(&other.spine);
        self
    }

    /// Two words that meet always get a space. Other text that meets gets one if `is_spaced` holds for
    /// the number of that meeting. There is no plan if two splices overlap.
    pub fn plan(
        &self,
        document: &'d Document,
        is_spaced: &dyn Fn(usize) -> bool,
    ) -> Option<(Plan, Intent<'d>)> {
        let mut splices: Vec<_> = self.splices.iter().collect();
        splices.sort_by_key(|(range, _)| (range.start, range.end));
        if splices.array_windows().any(|[one, next]| one.0.end > next.0.start) {
            return None;
        }
        let mut writer = Writer::new(document, is_spaced);
        writer.intent.spine.clone_from(&self.spine);
        writer.paddings.clone_from(&self.paddings);
        writer.paddings.sort_by_key(|padding| padding.blanks.start);
        let mut first_change = None;
        let mut at = 0;
        for (range, pieces) in &splices {
            writer.padded(at..range.start, None, Passage::Stays);
            if !range.is_empty() || !pieces.is_empty() {
                first_change.get_or_insert(writer.length);
            }
            pieces.iter().for_each(|piece| writer.piece(piece));
            at = range.end;
        }
        writer.padded(at..document.len(), None, Passage::Stays);
        Some(writer.finish(self.selected.clone(), first_change.unwrap_or(0)))
    }
}

impl<'d, 'w> Writer<'d, 'w> {
    fn new(document: &'d Document, is_spaced: &'w dyn Fn(usize) -> bool) -> Writer<'d, 'w> {
        Writer {
            document,
            is_spaced,
            paddings: Vec::new(),
            meetings: 0,
            edits: Vec::new(),
            intent: Intent::default(),
            text: String::new(),
            kept_until: 0,
            length: 0,
            last: None,
            is_slot_empty: false,
        }
    }

    fn piece(&mut self, piece: &Piece<'d>) {
        match piece {
            Piece::Text(text) => {
                let Some((first, last)) = text.chars().next().zip(text.chars().next_back()) else { return };
                self.meet(first, None);
                self.write(text);
                self.last = Some((last, None));
            }
            Piece::Old { range, origin, passage } => self.padded(range.clone(), *origin, *passage),
            Piece::Parenthesis => {
                self.piece(&Piece::Text("(".to_owned()));
                self.intent.parentheses.push(self.length - 1);
            }
            Piece::Start(slot) => {
                self.intent.slots.push((self.length..self.length, *slot));
                self.is_slot_empty = true;
            }
            Piece::End => {
                if let Some((range, _)) = self.intent.slots.last_mut() {
                    range.end = self.length;
                }
            }
        }
    }

    /// Writes old text, with the paddings that fall in it.
    fn padded(&mut self, range: Range<usize>, origin: Option<Origin<'d>>, passage: Passage) {
        let first = self.paddings.partition_point(|padding| padding.blanks.start < range.start);
        let inside = self.paddings[first..].iter().take_while(|padding| padding.blanks.end <= range.end);
        let own: Vec<Padding> =
            inside.filter(|padding| padding.is_copy == (passage == Passage::Copied)).cloned().collect();
        let mut at = range.start;
        for Padding { blanks, width, .. } in own {
            self.old(at..blanks.start, origin, passage);
            self.piece(&Piece::Text(" ".repeat(width)));
            at = blanks.end;
        }
        self.old(at..range.end, origin, passage);
    }

    fn old(&mut self, range: Range<usize>, origin: Option<Origin<'d>>, passage: Passage) {
        let char_in = |range| self.document.slice(range).ok()?.chars().next();
        let first = (range.start + 1..=range.end).find_map(|end| char_in(range.start..end));
        let Some((first, last)) = first.zip(range.clone().rev().find_map(|start| char_in(start..range.end)))
        else {
            return;
        };
        self.meet(first, Some(range.start));
        let origin = origin.map(|origin| (origin, self.intent.slots.len() - 1));
        self.intent.spans.push(Span { old: range.clone(), new_start: self.length, passage, origin });
        if passage == Passage::Stays {
            self.end_edit(range.start);
            self.kept_until = range.end;
            self.length += range.len();
        } else {
            self.write(&self.document.slice(range.clone()).unwrap_or_default());
        }
        self.last = Some((last, Some(range.end)));
    }

    /// Keeps `next` from running into the text before it, unless they were neighbours already.
    fn meet(&mut self, next: char, old_start: Option<usize>) {
        let is_word = |c: char| c.is_alphanumeric() || c == '_';
        let last = self.last.filter(|&(_, old_end)| old_start.is_none() || old_start != old_end);
        let needs_space = match last.map(|(last, _)| last) {
            Some(last) if is_word(last) && is_word(next) => true,
            Some(last) if !last.is_whitespace() && !next.is_whitespace() => {
                self.meetings += 1;
                (self.is_spaced)(self.meetings - 1)
            }
            _ => false,
        };
        if needs_space {
            self.write(super::layout::space(self.document));
        }
        // The slot starts after that space.
        if std::mem::take(&mut self.is_slot_empty)
            && let Some((range, _)) = self.intent.slots.last_mut()
        {
            *range = self.length..self.length;
        }
    }

    fn write(&mut self, text: &str) {
        self.text.push_str(text);
        self.length += text.len();
    }

    fn end_edit(&mut self, end: usize) {
        if self.kept_until < end || !self.text.is_empty() {
            self.edits
                .push(TextEdit { byte_range: self.kept_until..end, text: std::mem::take(&mut self.text) });
        }
    }

    /// The `cursor` is selected if the draft neither selects nor places anything.
    fn finish(mut self, selected: Option<Range<usize>>, cursor: usize) -> (Plan, Intent<'d>) {
        self.end_edit(self.document.len());
        let placed =
            self.intent.slots.iter().find(|(_, slot)| slot.is_selected).map(|(range, _)| range.clone());
        let moved = |offset: usize, is_end: bool| {
            let is_before =
                |edit: &&TextEdit| edit.byte_range.start < offset || !is_end && edit.byte_range.end == offset;
            let passed = |edit: &TextEdit| edit.byte_range.end.min(offset) - edit.byte_range.start;
            self.edits.iter().filter(is_before).fold(offset, |at, edit| at + edit.text.len() - passed(edit))
        };
        let kept = selected.map(|range| moved(range.start, false)..moved(range.end, true));
        let selection = kept.or(placed).unwrap_or(cursor..cursor);
        let rewritten = self.intent.spans.iter().filter(|span| span.passage != Passage::Stays);
        let transfers =
            rewritten.map(|span| Transfer { from: span.old.clone(), to: span.new_start }).collect();
        (Plan { edits: self.edits, transfers, selection, meetings: self.meetings }, self.intent)
    }
}

/// Combines each of `main` with each of `others`. The first tells what is selected afterwards.
pub(super) fn both<'d>(main: &[Draft<'d>], others: &[Draft<'d>]) -> Vec<Draft<'d>> {
    let mut others = others.to_vec();
    for piece in others.iter_mut().flat_map(|draft| &mut draft.splices).flat_map(|(_, pieces)| pieces) {
        if let Piece::Start(slot) = piece {
            slot.is_selected = false;
        }
    }
    main.iter().flat_map(|one| others.iter().map(|other| one.clone().and(other))).collect()
}
