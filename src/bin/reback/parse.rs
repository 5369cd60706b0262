//! `reback parse`, and the report on a document that `replay` ends with too.

use std::io::Write;
use std::path::{Path, PathBuf};

use reback::{Document, Language, Work};

use crate::arguments::{Format, Output, Parse};
use crate::failure::{Failure, Status};
use crate::source::Source;
use crate::{formats, input, problems, terminal};

/// A file that fails does not stop the others.
pub fn run(arguments: &Parse) -> Result<Status, Failure> {
    input::check_one_standard_input(
        arguments.files.iter().chain(&arguments.language.grammar).map(PathBuf::as_path),
    )?;
    let named = arguments.language.named(arguments.decoding.reader(arguments.output.quiet))?;
    let statuses = arguments
        .files
        .iter()
        .map(|path| parse_file(path, named.clone(), arguments).unwrap_or_else(Failure::report));
    Ok(statuses.max().unwrap_or(Status::Fine))
}

fn parse_file(path: &Path, named: Option<Language>, arguments: &Parse) -> Result<Status, Failure> {
    let language = named.map_or_else(|| arguments.language.by_extension(path), Ok)?;
    let source = arguments.decoding.reader(arguments.output.quiet).text(path, &language)?;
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
        formats::print(output.format, document, source)?;
    }
    Ok(problems::tell(document, source))
}

pub fn tell_work(title: &str, work: Work) {
    let counters = work.counters().chain([("total", work.total())]);
    let lines: String = counters.map(|(name, count)| format!("\n  {name:<15} {count:>12}")).collect();
    terminal::tell(&format!("{}{lines}", terminal::printable(title)));
}
