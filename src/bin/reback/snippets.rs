//! Shows errors with the text that they are about.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use reback::{Error, Position};

use crate::failure::{Failure, Status};
use crate::problems::Problem;
use crate::source::Source;
use crate::terminal;

/// How many errors of a file get a snippet. The rest get a line each.
const SNIPPETS: usize = 20;
/// How many bytes of a line are shown on each side of an error, and of the error itself.
const CONTEXT: usize = 60;

struct Place<'a> {
    name: &'a str,
    line: usize,
    column: usize,
}

pub fn headline(message: &str) -> String {
    Renderer::styled().render(&[Group::with_title(Level::ERROR.primary_title(terminal::printable(message)))])
}

pub fn tell_note(message: &str) {
    let title = Level::NOTE.primary_title(terminal::printable(message));
    terminal::tell(&Renderer::styled().render(&[Group::with_title(title)]));
}

pub fn grammar_fault(name: &str, source: &str, error: &Error) -> Failure {
    let Some((span, position)) = error.span().zip(error.position()) else { return Failure::at(name, error) };
    let place = Place { name, line: position.line, column: position.column };
    Failure::rendered(Status::of(error), snippet(error.message(), &place, source, span, None))
}

/// Gives their number.
pub fn tell_problems<'d>(source: &Source, problems: impl Iterator<Item = Problem<'d>>) -> usize {
    let name = terminal::printable(&source.name);
    let (text, mut lines) = (source.unmarked(), Vec::new());
    let mark = source.mark_len();
    for (index, problem) in problems.enumerate() {
        let Problem { range, position: Position { line, column }, message, opener, .. } = problem;
        let note = opener.map(|(range, Position { line, column })| {
            format!("for the `{}` at line {line}, column {column}", terminal::printable(&source.text[range]))
        });
        if index < SNIPPETS {
            let range = range.start.saturating_sub(mark)..range.end.saturating_sub(mark);
            lines.push(snippet(&message, &Place { name: &name, line, column }, text, range, note) + "\n");
        } else {
            lines.push(format!("{name}:{line}:{column}: error: {message}"));
        }
    }
    let count = lines.len();
    if count > 1 {
        lines.push(format!("{name}: {count} errors"));
    }
    if count > 0 {
        terminal::tell(lines.join("\n").trim_end());
    }
    count
}

/// Shows the first line of `range`, or the part of that line around it.
fn snippet(message: &str, place: &Place, text: &str, range: Range<usize>, note: Option<String>) -> String {
    let is_line_end = |c| matches!(c, '\n' | '\r');
    let near = &text[text.floor_char_boundary(range.start.saturating_sub(CONTEXT))..range.start];
    let before = near.rsplit(is_line_end).next().unwrap_or(near);
    let rest = &text[range.start..text.ceil_char_boundary(range.start + range.len().min(CONTEXT) + CONTEXT)];
    let rest = rest.split(is_line_end).next().unwrap_or(rest);
    let (marked, after) = rest.split_at(rest.floor_char_boundary(range.len().min(CONTEXT)));

    let is_clipped = before.chars().count() + 1 < place.column;
    let goes_on = text[range.start + rest.len()..].starts_with(|c| !is_line_end(c));
    let shown = |part: &str| part.replace(|c| c != '\t' && terminal::is_unsafe(c), "\u{fffd}");
    let (before, marked) = (format!("{}{}", if is_clipped { "…" } else { "" }, shown(before)), shown(marked));
    let line = format!("{before}{marked}{}{}", shown(after), if goes_on { "…" } else { "" });

    let mark = AnnotationKind::Primary.span(before.len()..before.len() + marked.len());
    let source = Snippet::source(&line).line_start(place.line).annotation(mark);
    let (title, name) = (Level::ERROR.primary_title(message), terminal::printable(place.name));
    // The renderer counts the column itself, which is right only if it has the start of the line.
    let group = match is_clipped {
        true => title.element(Origin::path(name).line(place.line).char_column(place.column)).element(source),
        false => title.element(source.path(name)),
    };
    let group = group.elements(note.map(|note| Level::NOTE.message(note)));
    let rendered = Renderer::styled().term_width(4 * CONTEXT).render(&[group]);
    // After an origin, the snippet gets a second one that is empty.
    let lines = rendered.lines().enumerate().filter(|&(number, _)| !is_clipped || number != 3);
    lines.map(|(_, line)| line).collect::<Vec<_>>().join("\n")
}
