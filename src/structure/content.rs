//! What an edit puts somewhere, indented for its place and in parentheses if need be.

use std::ops::Range;

use super::draft::{Origin, Passage, Piece, Slot};
use super::placing::lines_of;
use super::selection::Selection;
use super::{layout, templates};
use crate::{Document, Node};

#[derive(Clone)]
pub(super) enum Content<'d> {
    Text(String),
    Old(Carried<'d>),
    /// Old nodes between two texts, which together make one node.
    Wrapped(String, Carried<'d>, String),
}

#[derive(Clone, Copy)]
pub(super) struct Carried<'d> {
    pub nodes: Selection<'d>,
    pub is_copy: bool,
    /// The comments that the nodes own go with them.
    pub has_comments: bool,
}

/// Content that is ready to be written: the comments above it, itself, and the comment after it.
pub(super) struct Spelled<'d> {
    pub above: Vec<Piece<'d>>,
    pub core: Vec<Piece<'d>>,
    pub trailing: Vec<Piece<'d>>,
}

impl<'d> Content<'d> {
    /// Each way to carry `nodes`: as the innermost node that they are, or as its children.
    pub fn of(nodes: Selection<'d>, is_copy: bool, has_comments: bool) -> Vec<Content<'d>> {
        Carried::of(nodes, is_copy, has_comments).into_iter().map(Content::Old).collect()
    }

    pub fn has_comments(&self) -> bool {
        matches!(self, Content::Old(Carried { has_comments: true, .. }))
    }

    /// As it is, and then in parentheses if the grammar groups with them. It replaces `place`.
    pub fn spelled(
        &self,
        document: &'d Document,
        place: Range<usize>,
        indent: &str,
        parent: Option<Node<'d>>,
    ) -> Vec<Spelled<'d>> {
        let text = |text: &str| Piece::Text(indented(document, text, place.start, indent));
        let can_group = templates::grouping_rules(document.language().grammar()).next().is_some();
        let with_parentheses = |pieces: Vec<Piece<'d>>| {
            let grouped =
                can_group.then(|| [vec![Piece::Parenthesis], pieces.clone(), vec![text(")")]].concat());
            [pieces].into_iter().chain(grouped)
        };
        let (bodies, above, trailing) = match self {
            Content::Text(own) => (vec![vec![text(own.trim())]], Vec::new(), Vec::new()),
            Content::Old(carried) => {
                let (range, lines) =
                    (carried.nodes.byte_range(), lines_of(carried.nodes).filter(|_| carried.has_comments));
                let comments = |range| carried.pieces(range, &place, indent);
                let (above, trailing) = lines
                    .map(|lines| (comments(lines.start..range.start), comments(lines.trailing)))
                    .unwrap_or_default();
                (vec![carried.pieces(range, &place, indent)], above, trailing)
            }
            Content::Wrapped(before, carried, after) => {
                let before = indented(document, before, place.start, indent);
                let last_line = before
                    .rsplit_once(['\n', '\r'])
                    .map(|(_, line)| &line[..line.len() - line.trim_start().len()]);
                let inner = carried.pieces(carried.nodes.byte_range(), &place, last_line.unwrap_or(indent));
                let wrap = |inner| [vec![Piece::Text(before.clone())], inner, vec![text(after)]].concat();
                (with_parentheses(inner).map(wrap).collect(), Vec::new(), Vec::new())
            }
        };
        let slot = Slot { parent, is_one_node: matches!(self, Content::Wrapped(..)), is_selected: true };
        let in_slot = |body| [vec![Piece::Start(slot)], body, vec![Piece::End]].concat();
        let spelled =
            |body| Spelled { above: above.clone(), core: in_slot(body), trailing: trailing.clone() };
        bodies.into_iter().flat_map(with_parentheses).map(spelled).collect()
    }
}

impl<'d> Carried<'d> {
    pub fn of(nodes: Selection<'d>, is_copy: bool, has_comments: bool) -> Vec<Carried<'d>> {
        let levels = nodes.levels();
        let innermost = levels.iter().rposition(|level| !level.is_run()).unwrap_or(0);
        let levels = levels[innermost..].iter().filter(|level| level.first().parent().is_some());
        levels.map(|&nodes| Carried { nodes, is_copy, has_comments }).collect()
    }

    /// A part of its text or its comments, with each later line moved to `indent`.
    fn pieces(self, range: Range<usize>, place: &Range<usize>, indent: &str) -> Vec<Piece<'d>> {
        let (document, own) = (self.nodes.document(), self.nodes.byte_range());
        let origin = self
            .nodes
            .first()
            .parent()
            .filter(|_| range == own)
            .map(|parent| Origin { parent, is_copy: self.is_copy });
        let passage = match () {
            () if self.is_copy => Passage::Copied,
            () if range == own && place.start <= own.start && own.end <= place.end => Passage::Stays,
            () => Passage::Moves,
        };
        let (mut pieces, mut at, old_indent) =
            (Vec::new(), range.start, layout::indent_at(document, own.start));
        if old_indent != indent {
            let text = document.slice(range.clone()).unwrap_or_default();
            for start in document.free_line_starts(&text, range.start) {
                let is_blank = text[start..].trim_start_matches([' ', '\t']).starts_with(['\n', '\r']);
                if text[start..].starts_with(&old_indent) && !is_blank {
                    pieces.extend([
                        Piece::Old { range: at..range.start + start, origin, passage },
                        Piece::Text(indent.to_owned()),
                    ]);
                    at = range.start + start + old_indent.len();
                }
            }
        }
        pieces.push(Piece::Old { range: at..range.end, origin, passage });
        pieces
    }
}

/// `text` with the document's line ends, and with `indent` added to each line after its first.
fn indented(document: &Document, text: &str, offset: usize, indent: &str) -> String {
    let starts = document.free_line_starts(text, offset);
    let lines = starts.iter().map(|&start| &text[start..]).filter(|line| !line.starts_with(['\n', '\r']));
    let depths: Vec<usize> =
        lines.map(|line| line.len() - line.trim_start_matches([' ', '\t']).len()).collect();
    // A block that was cut from a file still has the indentation of its place there, as its last line shows.
    let least = depths.iter().copied().min().unwrap_or(0);
    let is_block = depths.last() == Some(&least) && depths.iter().any(|&depth| depth > least);
    let margin = if is_block && !text.ends_with([' ', '\t']) { least } else { 0 };
    let (mut result, mut at) = (String::new(), 0);
    for start in starts {
        let line = text[at..start].strip_suffix('\n').unwrap_or(&text[at..start]);
        let is_blank = text[start..].starts_with(['\n', '\r']);
        result.extend([
            line.strip_suffix('\r').unwrap_or(line),
            &layout::line_end(document),
            if is_blank { "" } else { indent },
        ]);
        at = if is_blank { start } else { start + margin };
    }
    result + &text[at..]
}
