//! Prints errors and notes on standard error, with the text that they are about.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use super::failure::{BlamedText, Failure, Status};
use super::terminal;

/// How many bytes of a line are shown on each side of an error, and of the error itself.
const CONTEXT: usize = 60;

/// Where a snippet starts. Lines and columns count from 1.
pub struct Place<'a> {
    pub name: &'a str,
    pub line: usize,
    pub column: usize,
}

/// Prints `failure` on standard error, and returns its exit code.
pub fn tell_failure(failure: Failure) -> Status {
    let rendered = match failure.blamed.map(|blamed| *blamed) {
        Some(BlamedText { file_name, text, range, position }) => {
            let place = Place { name: &file_name, line: position.line, column: position.column };
            snippet(&failure.message, &place, &text, range, None)
        }
        None => {
            let title = Level::ERROR.primary_title(terminal::printable(&failure.message));
            Renderer::styled().render(&[Group::with_title(title)])
        }
    };
    terminal::tell(&rendered);
    failure.status
}

pub fn tell_note(message: &str) {
    let title = Level::NOTE.primary_title(terminal::printable(message));
    terminal::tell(&Renderer::styled().render(&[Group::with_title(title)]));
}

/// Renders `message` over the first line of `range`. A long line is clipped to the part near `range`.
pub fn snippet(
    message: &str,
    place: &Place,
    text: &str,
    range: Range<usize>,
    note: Option<String>,
) -> String {
    let is_line_end = |c| matches!(c, '\n' | '\r');
    let near = &text[text.floor_char_boundary(range.start.saturating_sub(CONTEXT))..range.start];
    let before = near.rsplit(is_line_end).next().unwrap_or(near);
    let rest = &text[range.start..text.ceil_char_boundary(range.start + range.len().min(CONTEXT) + CONTEXT)];
    let rest = rest.split(is_line_end).next().unwrap_or(rest);
    let (marked, after) = rest.split_at(rest.floor_char_boundary(range.len().min(CONTEXT)));

    let is_clipped = before.chars().count() + 1 < place.column;
    let goes_on = text[range.start + rest.len()..].starts_with(|c| !is_line_end(c));
    let shown = |part: &str| part.replace(|c| c != '\t' && terminal::is_unsafe(c), "\u{fffd}");
    let before = format!("{}{}", if is_clipped { "…" } else { "" }, shown(before));
    let marked = shown(marked);
    let line = format!("{before}{marked}{}{}", shown(after), if goes_on { "…" } else { "" });

    let mark = AnnotationKind::Primary.span(before.len()..before.len() + marked.len());
    let source = Snippet::source(&line).line_start(place.line).annotation(mark);
    let title = Level::ERROR.primary_title(message);
    let name = terminal::printable(place.name);
    // The renderer counts the column itself, which is right only if it has the start of the line.
    let group = match is_clipped {
        true => title.element(Origin::path(name).line(place.line).char_column(place.column)).element(source),
        false => title.element(source.path(name)),
    };
    let group = group.elements(note.map(|note| Level::NOTE.message(note)));
    let rendered = Renderer::styled().term_width(4 * CONTEXT).render(&[group]);
    // Given an explicit origin, the renderer adds a second, empty `-->` line, which is dropped here.
    let lines = rendered.lines().enumerate().filter(|&(number, _)| !is_clipped || number != 3);
    lines.map(|(_, line)| line).collect::<Vec<_>>().join("\n")
}
