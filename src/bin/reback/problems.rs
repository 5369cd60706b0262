//! The errors of a file.

use std::ops::Range;

use reback::{Document, Position, Unit};

use crate::failure::Status;
use crate::snippets;
use crate::source::Source;

/// An error in the text: a diagnostic of the document, or a fault of the file's encoding.
pub struct Problem<'d> {
    pub range: Range<usize>,
    pub position: Position,
    pub message: String,
    pub expected: Vec<&'d str>,
    pub opener: Option<(Range<usize>, Position)>,
}

/// Prints them on standard error. `source` holds the same text as `document`.
pub fn tell(document: &Document, source: &Source) -> Status {
    let count = snippets::tell_problems(source, of(document, source));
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
    let problem = move |range: Range<usize>, message| Problem {
        position: place(range.start),
        range,
        message,
        expected: Vec::new(),
        opener: None,
    };
    let encoding = source.forbidden(document.language()).map(|(range, message)| problem(range, message));
    let syntax = document.diagnostics().map(move |one| Problem {
        expected: one.expected().collect(),
        opener: one.opener().map(|opener| (opener.byte_range(), place(opener.byte_range().start))),
        ..problem(one.byte_range(), one.message())
    });
    encoding.into_iter().chain(syntax)
}
