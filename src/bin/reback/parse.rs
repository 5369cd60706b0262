//! `reback parse`, and the report on a document that `replay` ends with too.

use std::io::Write;
use std::ops::Range;
use std::path::{Path, PathBuf};

use reback::{Document, Language, Position, Unit, Work};

use crate::arguments::{Format, Output, Parse};
use crate::failure::{Failure, Status};
use crate::input::{self, Source};
use crate::{formats, snippets, terminal};

/// An error in the text: a diagnostic of the document, or a fault of the file's encoding.
pub struct Problem<'d> {
    pub range: Range<usize>,
    pub position: Position,
    pub message: String,
    pub expected: Vec<&'d str>,
}

/// A file that fails does not stop the others.
pub fn run(arguments: &Parse) -> Result<Status, Failure> {
    input::check_one_standard_input(
        arguments.files.iter().chain(&arguments.language.grammar).map(PathBuf::as_path),
    )?;
    let named = arguments.language.named()?;
    let statuses = arguments
        .files
        .iter()
        .map(|path| parse_file(path, named.clone(), arguments).unwrap_or_else(Failure::report));
    Ok(statuses.max().unwrap_or(Status::Fine))
}

fn parse_file(path: &Path, named: Option<Language>, arguments: &Parse) -> Result<Status, Failure> {
    let language = named.map_or_else(|| arguments.language.by_extension(path), Ok)?;
    let source = Source::read(path, &language)?;
    let document =
        Document::new(&language, &source.text).map_err(|error| Failure::at(&source.name, &error))?;
    let output = &arguments.output;
    if arguments.files.len() > 1 && output.format == Format::Tree && !output.quiet {
        terminal::print(|out| writeln!(out, "{}:", terminal::printable(&source.name)))?;
    }
    let status = report(&document, &source, output)?;
    if output.stats {
        tell_work(&format!("{}: opening", source.name), document.opening_work());
    }
    Ok(status)
}

/// `source` holds the same text as `document`.
pub fn report(document: &Document, source: &Source, output: &Output) -> Result<Status, Failure> {
    if !output.quiet {
        terminal::print(|out| formats::write(out, output.format, document, source))?;
    }
    let count = document.diagnostics().len() + usize::from(!source.bad_bytes.is_empty());
    snippets::tell_problems(source, problems(document, source), count);
    Ok(if count == 0 { Status::Fine } else { Status::SyntaxErrors })
}

pub fn problems<'d>(document: &'d Document, source: &Source) -> impl Iterator<Item = Problem<'d>> {
    let problem = |range: Range<usize>, message, expected| {
        let position = document.position(range.start, Unit::Char).unwrap_or(Position { line: 1, column: 1 });
        Problem { range, position, message, expected }
    };
    let encoding = source.bad_bytes.first().map(|&(at, _)| {
        problem(
            at..at + 1,
            format!("invalid UTF-8, which {} requires", document.language().name()),
            Vec::new(),
        )
    });
    let syntax = document
        .diagnostics()
        .map(move |one| problem(one.byte_range(), one.message(), one.expected().collect()));
    encoding.into_iter().chain(syntax)
}

pub fn tell_work(title: &str, work: Work) {
    let counters = work.counters().chain([("total", work.total())]);
    let lines: String = counters.map(|(name, count)| format!("\n  {name:<15} {count:>12}")).collect();
    terminal::tell(&format!("{}{lines}", terminal::printable(title)));
}
