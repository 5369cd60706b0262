//! The white space and the comments around an element.

use std::ops::Range;

use crate::{Document, Position, Trivia, Unit};

/// How far an indentation is read.
const INDENT_BYTES: usize = 256;
/// How many lines are read in search of an indented one.
const INDENT_SEARCH: usize = 200;
const BLANKS: [char; 2] = [' ', '\t'];

/// The lines that an element has to itself, and the comments that it therefore owns.
#[derive(Clone)]
pub(super) struct OwnLines {
    /// Where the comment lines directly above it start, or else the element.
    pub start: usize,
    /// What follows it and its separator on their line: nothing, or blanks and comments.
    pub trailing: Range<usize>,
}

/// `range` is an element with the separator after it.
pub(super) fn own_lines(document: &Document, range: Range<usize>) -> Option<OwnLines> {
    let gap = document.gap_at(range.end);
    let is_on_line = |trivia: &Trivia| is_comment(trivia) || trivia.text.trim_matches(BLANKS).is_empty();
    let comments = document.trivia(gap.clone()).take_while(is_on_line).filter(is_comment);
    let end =
        comments.last().map_or(range.end, |comment| comment.byte_range.start + comment.text.trim_end().len());
    let after = space_after(document, end);
    if !starts_line(document, range.start) || !(has_line_end(&after) || end + after.len() == document.len()) {
        return None;
    }
    let above: Vec<Trivia> = document.trivia(document.gap_at(range.start)).filter(is_comment).collect();
    let mut start = range.start;
    for comment in above.iter().rev().take_while(|comment| starts_line(document, comment.byte_range.start)) {
        let space = space_before(document, start);
        if comment.byte_range.start + comment.text.trim_end().len() + space.len() != start
            || crate::quote::line_ends(&space) != 1
        {
            break;
        }
        start = comment.byte_range.start;
    }
    Some(OwnLines { start, trailing: range.end..end })
}

/// A comment is trivia with that word in its name. A directive or a shebang line stays where it is.
pub(super) fn is_comment(trivia: &Trivia) -> bool {
    trivia.kind.contains("comment")
}

/// The white space that ends at `offset` and is no part of a token.
pub(super) fn space_before(document: &Document, offset: usize) -> String {
    let text = document.slice(document.gap_at(offset).start.min(offset)..offset).unwrap_or_default();
    text[text.trim_end().len()..].to_owned()
}

pub(super) fn space_after(document: &Document, offset: usize) -> String {
    let text = document.slice(offset..document.gap_at(offset).end.max(offset)).unwrap_or_default();
    text[..text.len() - text.trim_start().len()].to_owned()
}

pub(super) fn starts_line(document: &Document, offset: usize) -> bool {
    line_start(document, offset) + indent_at(document, offset).len() == offset
}

/// That of the line which `offset` is on, as far as the offset.
pub(super) fn indent_at(document: &Document, offset: usize) -> String {
    let start = line_start(document, offset);
    let is_blank = |&at: &usize| document.slice(at..at + 1).is_ok_and(|text| text.starts_with(BLANKS));
    let length = (start..offset.min(start + INDENT_BYTES)).take_while(is_blank).count();
    document.slice(start..start + length).unwrap_or_default().into_owned()
}

/// One level of indentation: the first that follows a line with less, near `offset` or at the top.
pub(super) fn indent_unit(document: &Document, offset: usize) -> String {
    let line = document.position(offset, Unit::Utf8).map_or(1, |position| position.line);
    let indent_of = |line| {
        let end = document.offset(Position { line, column: usize::MAX }, Unit::Utf8)?;
        let indent = indent_at(document, end);
        let first = line_start(document, end) + indent.len();
        (first < end && document.gap_at(first).end == first).then_some(indent)
    };
    let step_from = |first: usize| {
        let indents: Vec<String> = (first..first + INDENT_SEARCH).filter_map(indent_of).collect();
        let steps = indents.array_windows().filter_map(|[outer, inner]| inner.strip_prefix(outer.as_str()));
        steps.filter(|step| !step.is_empty()).map(str::to_owned).next()
    };
    step_from(1)
        .or_else(|| step_from(line.saturating_sub(INDENT_SEARCH / 2).max(1)))
        .unwrap_or_else(|| " ".repeat(4))
}

/// That of the first line.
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

/// After the byte-order mark, on the first line.
fn line_start(document: &Document, offset: usize) -> usize {
    let start = offset - document.position(offset, Unit::Utf8).map_or(0, |position| position.column - 1);
    let mark = "\u{feff}";
    if start == 0 && document.slice(0..mark.len()).is_ok_and(|text| text == mark) {
        mark.len().min(offset)
    } else {
        start
    }
}
