//! The errors of a file.

use std::ops::Range;

use reback::{Document, Position, TextEdit, Unit};

use crate::files::source::Source;
use crate::report::failure::Status;
use crate::report::messages::{Place, snippet};
use crate::report::terminal;

/// How many errors of a file get a snippet. The rest get a line each.
const SNIPPETS: usize = 20;

/// An error in the text: a diagnostic of the document, or a fault of the file's encoding.
pub struct Problem<'d> {
    pub range: Range<usize>,
    pub position: Position,
    pub code: &'static str,
    pub message: String,
    pub expected: Vec<&'d str>,
    pub opener: Option<(Range<usize>, Position)>,
    pub fix: Option<TextEdit>,
}

/// Prints the problems on standard error. `source` must hold the same text as `document`.
pub fn tell(document: &Document, source: &Source) -> Status {
    let count = tell_each(source, of(document, source));
    if count == 0 { Status::Fine } else { Status::SyntaxErrors }
}

pub fn of<'d>(document: &'d Document, source: &Source) -> impl Iterator<Item = Problem<'d>> {
    let position =
        move |offset| document.position(offset, Unit::Char).unwrap_or(Position { line: 1, column: 1 });
    // A byte-order mark takes no column.
    let mark = source.mark_len();
    let first_column = position(mark).column;
    let place = move |offset: usize| {
        let Position { line, column } = position(offset.max(mark));
        Position { line, column: if line == 1 { column + 1 - first_column } else { column } }
    };
    let problem = move |range: Range<usize>, code, message| Problem {
        position: place(range.start),
        range,
        code,
        message,
        expected: Vec::new(),
        opener: None,
        fix: None,
    };
    let encoding =
        source.forbidden(document.language()).map(|(range, message)| problem(range, "encoding", message));
    let syntax = document.diagnostics().map(move |one| Problem {
        expected: one.expected().collect(),
        opener: one.opener().map(|opener| (opener.byte_range(), place(opener.byte_range().start))),
        fix: one.fix(),
        ..problem(one.byte_range(), one.code(), one.message())
    });
    encoding.into_iter().chain(syntax)
}

/// Returns how many problems there were.
fn tell_each<'d>(source: &Source, problems: impl Iterator<Item = Problem<'d>>) -> usize {
    let name = terminal::printable(&source.name);
    let text = source.unmarked();
    let mut lines = Vec::new();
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
