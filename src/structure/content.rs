//! What an edit puts somewhere, indented for its place and in parentheses if need be.

use std::ops::Range;

use super::draft::{Draft, Origin, Passage, Piece, Slot};
use super::elements::Side;
use super::indentation::{Shift, indented};
use super::selection::Selection;
use super::{comments, fences, forms, groups, layout};
use crate::{Document, Node};

#[derive(Clone)]
pub(super) enum Content<'d> {
    Text(String),
    Old(Carried<'d>),
    /// Old nodes in a frame, which together make one node.
    Wrapped(Frame, Carried<'d>),
}

/// What goes around a wrapped element. Its lines are indented as if the first had no indentation.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Frame {
    pub before: String,
    /// What follows the element before its trailing comment does, such as the `,` of a last item.
    pub separator: String,
    pub after: String,
}

#[derive(Clone, Copy)]
pub(super) struct Carried<'d> {
    pub nodes: Selection<'d>,
    pub is_copy: bool,
    pub comments: Comments,
}

/// Which of the [comments] that nodes own go with them.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Comments {
    None,
    Inline,
    /// The nodes have their lines to themselves, and so must their new place.
    All,
}

/// Content that is ready to be written: the comments above it, itself, and the comment after it.
#[derive(Clone, Default)]
pub(super) struct Spelled<'d> {
    pub above: Vec<Piece<'d>>,
    pub core: Vec<Piece<'d>>,
    pub trailing: Vec<Piece<'d>>,
}

/// Where content goes.
pub(super) struct Place<'d> {
    pub document: &'d Document,
    /// The text that it replaces.
    pub range: Range<usize>,
    /// The indentation of its first line.
    pub indent: String,
    pub parent: Option<Node<'d>>,
}

/// The comments of carried nodes, in the order of the text.
#[derive(Default)]
struct Owned<T> {
    above: T,
    leading: T,
    following: T,
    trailing: T,
}

impl<'d> Content<'d> {
    /// Each way to carry `nodes`: as the innermost node that they are, or as its children.
    pub fn of(nodes: Selection<'d>, is_copy: bool, comments: Comments) -> Vec<Content<'d>> {
        Carried::of(nodes, is_copy, comments).into_iter().map(Content::Old).collect()
    }

    pub fn needs_own_lines(&self) -> bool {
        matches!(self, Content::Old(Carried { comments: Comments::All, .. }))
    }

    /// Whether it starts with the head of an `onward` unit.
    pub fn starts_unit(&self, document: &Document) -> bool {
        match self {
            Content::Text(text) => groups::starts_with_head(document, text),
            Content::Old(carried) => groups::is_head(carried.nodes.first()),
            Content::Wrapped(..) => false,
        }
    }

    /// The ways to write it: as it is, and then in parentheses if the grammar groups with them.
    pub fn spelled(&self, place: &Place<'d>) -> Vec<Spelled<'d>> {
        let grammar = place.document.language().grammar();
        let text = |text: &str| Piece::Text(indented(place.document, &place.indent, text, place.range.start));
        let can_group = grammar.rule_ids().any(|rule| forms::is_grouping(grammar, rule));
        let with_parentheses = |pieces: Vec<Piece<'d>>| {
            let grouped =
                can_group.then(|| [vec![Piece::Parenthesis], pieces.clone(), vec![text(")")]].concat());
            [pieces].into_iter().chain(grouped)
        };
        let mut outside = Owned::default();
        let bodies = match self {
            Content::Text(own) => vec![vec![text(own.trim())]],
            Content::Old(carried) => {
                outside = carried.comment_pieces(&place.indent);
                vec![carried.pieces(&place.range, &place.indent)]
            }
            Content::Wrapped(frame, carried) => {
                let before = indented(place.document, &place.indent, &frame.before, place.range.start);
                let last_line =
                    before.rsplit_once(['\n', '\r']).map(|(_, line)| &line[..layout::depth_of(line)]);
                let indent = last_line.unwrap_or(&place.indent);
                let mut owned = carried.comment_pieces(indent);
                if frame.after.is_empty() {
                    outside.trailing = std::mem::take(&mut owned.trailing);
                }
                let after =
                    Piece::Text(indented(place.document, &place.indent, &frame.after, place.range.end));
                let head = [vec![Piece::Text(before.clone())], owned.above, owned.leading].concat();
                let tail =
                    [owned.following, vec![text(&frame.separator)], owned.trailing, vec![after]].concat();
                let inner = with_parentheses(carried.pieces(&place.range, indent));
                inner.map(|inner| [&head[..], &inner, &tail].concat()).collect()
            }
        };
        let slot = Slot {
            parent: place.parent,
            is_one_node: matches!(self, Content::Wrapped(..)),
            is_selected: true,
        };
        let spelled = |body: Vec<Piece<'d>>| Spelled {
            above: outside.above.clone(),
            core: [&outside.leading[..], &[Piece::Start(slot)], &body, &[Piece::End], &outside.following]
                .concat(),
            trailing: outside.trailing.clone(),
        };
        bodies.into_iter().flat_map(with_parentheses).map(spelled).collect()
    }
}

impl Frame {
    pub fn new(before: &str, after: &str) -> Frame {
        Frame { before: before.to_owned(), separator: String::new(), after: after.to_owned() }
    }

    /// Whether the element starts a line of its own in it.
    pub fn is_spread(&self) -> bool {
        self.before.trim_end_matches(layout::BLANKS).ends_with('\n')
    }

    /// This frame around `inner`.
    pub fn around(&self, inner: &Frame) -> Frame {
        let indent =
            self.before.rsplit_once('\n').filter(|_| self.is_spread()).map_or("", |(_, indent)| indent);
        let indented = |text: &str| text.replace('\n', &format!("\n{indent}"));
        Frame {
            before: self.before.clone() + &indented(&inner.before),
            separator: inner.separator.clone(),
            after: indented(&inner.after) + &self.separator + &self.after,
        }
    }
}

impl Comments {
    /// Takes these comments of `nodes` out of the text.
    pub fn removed<'d>(self, nodes: Selection) -> Draft<'d> {
        let Owned { above, leading, following, trailing } = self.ranges(nodes);
        let ranges = [above, leading, following, trailing].into_iter().filter(|range| !range.is_empty());
        Draft { splices: ranges.map(|range| (range, Vec::new())).collect(), ..Draft::default() }
    }

    /// Where the comments are. Each range includes the white space that parts it from the nodes.
    fn ranges(self, nodes: Selection) -> Owned<Range<usize>> {
        if self == Comments::None {
            return Owned::default();
        }
        let own = nodes.span();
        let inline = comments::with_inline(nodes);
        let lines = comments::lines_of(nodes).filter(|_| self == Comments::All);
        Owned {
            above: lines.as_ref().map_or(0..0, |lines| lines.start..inline.start),
            leading: inline.start..own.start,
            following: own.end..inline.end,
            trailing: lines.map_or(0..0, |lines| lines.trailing),
        }
    }
}

impl<'d> Carried<'d> {
    pub fn of(nodes: Selection<'d>, is_copy: bool, comments: Comments) -> Vec<Carried<'d>> {
        let levels = nodes.levels();
        let innermost = levels.iter().rposition(|level| !level.is_run()).unwrap_or(0);
        let levels = levels[innermost..].iter().filter(|level| level.first().parent().is_some());
        // A node that is no more than a list has no place of its own in another list.
        let mut ways: Vec<Carried> = levels.map(|&nodes| Carried { nodes, is_copy, comments }).collect();
        ways.sort_by_key(|way| !groups::is_group(way.nodes));
        ways
    }

    /// The nodes themselves, to replace the text in `place`.
    fn pieces(self, place: &Range<usize>, indent: &str) -> Vec<Piece<'d>> {
        let own = self.nodes.span();
        let origin = self.nodes.first().parent().map(|parent| Origin { parent, is_copy: self.is_copy });
        let stays = !self.is_copy && place.start <= own.start && own.end <= place.end;
        let passage = if stays { Passage::Stays } else { self.passage() };
        let shift = Shift { from: &layout::indent_at(self.nodes.document(), own.start), to: indent };
        shift.pieces(self.nodes.document(), own, |range| Piece::Old { range, origin, passage })
    }

    fn comment_pieces(self, indent: &str) -> Owned<Vec<Piece<'d>>> {
        let document = self.nodes.document();
        let shift = Shift { from: &layout::indent_at(document, self.nodes.span().start), to: indent };
        let piece = |range| Piece::Old { range, origin: None, passage: self.passage() };
        let Owned { above, leading, following, trailing } = self.comments.ranges(self.nodes);
        let [above, leading, following, trailing] =
            [above, leading, following, trailing].map(|range| shift.pieces(document, range, piece));
        Owned { above, leading, following, trailing }
    }

    fn passage(self) -> Passage {
        if self.is_copy { Passage::Copied } else { Passage::Moves }
    }
}

/// The comments and directives in `range`, spaced to stand on one `side` of something with `indent`.
pub(super) fn comments_in<'d>(
    document: &'d Document,
    range: Range<usize>,
    side: Side,
    indent: &str,
) -> Vec<Piece<'d>> {
    let mut pieces = Vec::new();
    let mut at = range.start;
    while at < range.end {
        let gap = layout::gap_at(document, at);
        let gap = gap.start.max(at)..gap.end.min(range.end).max(at);
        let text = document.slice(gap.clone()).unwrap_or_default();
        let own = gap.end - text.trim_start().len()..gap.start + text.trim_end().len();
        if !own.is_empty() {
            let mut space = match side {
                Side::Before => layout::space_after(document, own.end),
                Side::After => layout::space_before(document, own.start),
            };
            if layout::has_line_end(&space) {
                let is_at_margin = side == Side::After && fences::starts_at(document, own.start);
                space.truncate(space.trim_end_matches(layout::BLANKS).len());
                space.push_str(if is_at_margin { "" } else { indent });
            } else if space.is_empty() {
                space.push_str(layout::space(document));
            }
            let from = layout::indent_at(document, if side == Side::Before { gap.end } else { own.start });
            let piece = |range| Piece::Old { range, origin: None, passage: Passage::Moves };
            // The spaces before a trailing comment stay old text, so that it can be aligned.
            let is_trailing = side == Side::After && !layout::has_line_end(&space) && own.start > gap.start;
            let space = if is_trailing { piece(gap.start..own.start) } else { Piece::Text(space) };
            let mut both = [Shift { from: &from, to: indent }.pieces(document, own, piece), vec![space]];
            both.rotate_left(usize::from(side == Side::After));
            pieces.extend(both.concat());
        }
        at = document.tokens_in(gap.end..range.end).next().map_or(range.end, |token| token.byte_range().end);
    }
    pieces
}
