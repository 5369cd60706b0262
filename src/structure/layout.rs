//! White space, lines and indentation, as the text has them.

use std::ops::Range;

use crate::grammar::TokenRole;
use crate::ids::Kind;
use crate::{Document, Node, Position, Trivia, Unit};

/// How far an indentation is read.
const INDENT_BYTES: usize = 256;
/// How many lines are read to learn one level of indentation.
const INDENT_SEARCH: usize = 200;
const COMMENT: &str = "comment";
pub(super) const BLANKS: [char; 2] = [' ', '\t'];

/// A comment is trivia with that word in its name. A directive or a shebang line stays where it is.
pub(super) fn is_comment(trivia: &Trivia) -> bool {
    trivia.kind.contains(COMMENT)
}

/// Whether the grammar declares that this token counts as white space.
pub(super) fn is_spacing(node: Node) -> bool {
    let grammar = node.document().language().grammar();
    node.is_token() && grammar.editing.spacing.iter().any(|&id| grammar.token(id).name == node.kind())
}

/// The trivia and the spacing tokens before the first other token that ends after `offset`.
pub(super) fn gap_at(document: &Document, offset: usize) -> Range<usize> {
    let gap = document.gap_at(offset);
    if document.language().grammar().editing.spacing.is_empty() {
        return gap;
    }
    let first = document.tokens_in(0..gap.start).rev().take_while(|&token| is_spacing(token)).last();
    let last = document.tokens_in(gap.end..document.len()).take_while(|&token| is_spacing(token)).last();
    let start = first.map_or(gap.start, |token| document.gap_at(token.byte_range().start).start);
    start..last.map_or(gap.end, |token| document.gap_at(token.byte_range().end).end)
}

/// The white space that ends at `offset`, unless it is in a token such as a string.
pub(super) fn space_before(document: &Document, offset: usize) -> String {
    let text = document.slice(gap_at(document, offset).start.min(offset)..offset).unwrap_or_default();
    text[text.trim_end().len()..].to_owned()
}

pub(super) fn space_after(document: &Document, offset: usize) -> String {
    let text = document.slice(offset..gap_at(document, offset).end.max(offset)).unwrap_or_default();
    text[..text.len() - text.trim_start().len()].to_owned()
}

/// The tokens and trivia that `text` would have if it stood at `offset`, with their ranges in it.
///
/// The document knows the lexer's mode only where a gap starts, and the trivia may change it, as a line
/// end does in TOML. So they are lexed first.
pub(super) fn pieces_of(document: &Document, text: &str, offset: usize) -> Vec<(Kind, Range<usize>)> {
    let start = document.gap_at(offset).start.min(offset);
    let lead = document.slice(start..offset).unwrap_or_default();
    let whole = format!("{lead}{text}");
    let own = document.pieces_of(&whole, start).filter(|(_, range)| range.end > lead.len());
    own.map(|(kind, range)| (kind, range.start.saturating_sub(lead.len())..range.end - lead.len())).collect()
}

/// Where the lines of `text` start that move with it, if it stands at `offset`. Those inside a token
/// never do. Those inside a comment do if they hang from its first line.
pub(super) fn movable_lines(document: &Document, text: &str, offset: usize) -> Vec<usize> {
    let language = document.language();
    let grammar = language.grammar();
    let mut starts = Vec::new();
    let mut indent = indent_at(document, offset).len();
    for (kind, range) in pieces_of(document, text, offset) {
        let Some(id) = language.kinds().token(kind) else { continue };
        let is_skipped = grammar.token(id).role == TokenRole::Trivia || grammar.editing.spacing.contains(&id);
        let piece = &text[range.clone()];
        let is_comment = grammar.token(id).name.contains(COMMENT);
        if is_skipped && (piece.trim().is_empty() || is_comment && hangs(piece, indent)) {
            let ends = piece.match_indices(['\n', '\r']).map(|(end, _)| range.start + end + 1);
            starts.extend(ends.filter(|&end| !text[end - 1..].starts_with("\r\n")));
        }
        if piece.trim().is_empty() && has_line_end(piece) {
            indent = starts.last().map_or(indent, |&start| depth_of(&text[start..]));
        }
    }
    starts
}

/// How many blanks `line` starts with.
pub(super) fn depth_of(line: &str) -> usize {
    line.len() - line.trim_start_matches(BLANKS).len()
}

/// Whether the later lines of a comment are indented beyond `indent`, or form a gutter as ` * ` does.
fn hangs(comment: &str, indent: usize) -> bool {
    let later: Vec<&str> = comment.lines().skip(1).filter(|line| !line.trim().is_empty()).collect();
    let sign = |line: &str| line.trim_start().chars().next().filter(|c| !c.is_alphanumeric());
    let is_in_gutter =
        |line: &&str| depth_of(line) >= indent && sign(line).is_some() && sign(line) == sign(later[0]);
    later.iter().all(|line| depth_of(line) > indent) || later.len() > 1 && later.iter().all(is_in_gutter)
}

pub(super) fn spans_lines(document: &Document, range: Range<usize>) -> bool {
    let line = |offset| document.position(offset, Unit::Utf8).map(|position| position.line);
    line(range.start) != line(range.end)
}

pub(super) fn starts_line(document: &Document, offset: usize) -> bool {
    line_start(document, offset) + indent_at(document, offset).len() == offset
}

/// The indentation of the line that `offset` is on, as far as the offset.
pub(super) fn indent_at(document: &Document, offset: usize) -> String {
    let start = line_start(document, offset);
    let is_blank = |&at: &usize| document.slice(at..at + 1).is_ok_and(|text| text.starts_with(BLANKS));
    let length = (start..offset.min(start + INDENT_BYTES)).take_while(is_blank).count();
    document.slice(start..start + length).unwrap_or_default().into_owned()
}

/// One level of indentation: the commonest step from a line to the next, near `offset` or at the top. A line
/// after a comma is left out, since it is aligned with the one before rather than indented.
pub(super) fn indent_unit(document: &Document, offset: usize) -> String {
    let line = document.position(offset, Unit::Utf8).map_or(1, |position| position.line);
    let indent_of = |line| {
        let end = document.offset(Position { line, column: usize::MAX }, Unit::Utf8)?;
        let indent = indent_at(document, end);
        let first = line_start(document, end) + indent.len();
        let is_code = first < end && document.gap_at(first).end == first;
        is_code.then(|| (indent, document.slice(end - 1..end).is_ok_and(|last| last == ",")))
    };
    let step_from = |first: usize| {
        let lines: Vec<(String, bool)> = (first..first + INDENT_SEARCH).filter_map(indent_of).collect();
        let steps = lines.array_windows().filter_map(|[(outer, ends_in_comma), (inner, _)]| {
            inner.strip_prefix(outer.as_str()).filter(|_| !ends_in_comma)
        });
        commonest(steps.filter(|step| !step.is_empty())).map(str::to_owned)
    };
    step_from(line.saturating_sub(INDENT_SEARCH / 2).max(1))
        .or_else(|| step_from(1))
        .unwrap_or_else(|| " ".repeat(4))
}

/// The item that occurs most often. A tie goes to the first.
pub(super) fn commonest<T: PartialEq>(items: impl Iterator<Item = T>) -> Option<T> {
    let mut counts: Vec<(T, usize)> = Vec::new();
    for item in items {
        match counts.iter_mut().find(|(other, _)| *other == item) {
            Some((_, count)) => *count += 1,
            None => counts.push((item, 1)),
        }
    }
    counts.into_iter().rev().max_by_key(|&(_, count)| count).map(|(item, _)| item)
}

/// The line end to write, which is that of the first line.
pub(super) fn line_end(document: &Document) -> String {
    let [end, next] = [(1, usize::MAX), (2, 1)]
        .map(|(line, column)| document.offset(Position { line, column }, Unit::Utf8));
    let own = end.zip(next).and_then(|(end, next)| document.slice(end..next).ok());
    own.map_or("\n".to_owned(), |text| text.into_owned())
}

/// A space, unless the grammar does not skip one.
pub(super) fn space(document: &Document) -> &'static str {
    if skips(document, " ") { " " } else { "" }
}

pub(super) fn skips(document: &Document, space: &str) -> bool {
    document.language().lexer(space, false, Default::default()).piece(0).is_trivia
}

pub(super) fn has_line_end(text: &str) -> bool {
    text.contains(['\n', '\r'])
}

/// The first line starts after the byte-order mark.
pub(super) fn line_start(document: &Document, offset: usize) -> usize {
    let start = offset - document.position(offset, Unit::Utf8).map_or(0, |position| position.column - 1);
    let mark = "\u{feff}";
    if start == 0 && document.slice(0..mark.len()).is_ok_and(|text| text == mark) {
        mark.len().min(offset)
    } else {
        start
    }
}
