//! `reback replay`.

use std::path::PathBuf;

use reback::{Document, Work, check};

use crate::arguments::Replay;
use crate::edits::{self, Edit};
use crate::failure::{Failure, Status};
use crate::input::{self, Source};
use crate::parse;

pub fn run(arguments: &Replay) -> Result<Status, Failure> {
    let paths = [&arguments.file, &arguments.edits].into_iter().chain(&arguments.language.grammar);
    input::check_one_standard_input(paths.map(PathBuf::as_path))?;
    let language =
        arguments.language.named()?.map_or_else(|| arguments.language.by_extension(&arguments.file), Ok)?;
    let mut source = Source::read(&arguments.file, &language)?;
    let edits = edits::read(&arguments.edits)?;
    let mut document =
        Document::new(&language, &source.text).map_err(|error| Failure::at(&source.name, &error))?;

    let mut work = Work::default();
    for edit in &edits {
        let place = || format!("{}:{}", input::name_of(&arguments.edits), edit.line);
        work += document
            .edit(edit.range.clone(), &edit.text)
            .map_err(|error| Failure::at(place(), &error))?
            .work();
        follow(&mut source.bad_bytes, edit);
        if arguments.verify {
            source.text.replace_range(edit.range.clone(), &edit.text);
            check::equals_fresh_parse(&document, &source.text).map_err(|difference| {
                Failure::new(Status::Mismatch, format_args!("{}: after this edit, {difference}", place()))
            })?;
        }
    }

    source.text = document.text();
    let status = parse::report(&document, &source, &arguments.output)?;
    if arguments.output.stats {
        parse::tell_work(&format!("{}: opening", source.name), document.opening_work());
        parse::tell_work(&format!("{}: editing, {} in the list", source.name, edits.len()), work);
    }
    Ok(status)
}

/// Keeps the offsets of the bad bytes that the edit leaves in the text.
fn follow(bad_bytes: &mut Vec<(usize, u8)>, edit: &Edit) {
    bad_bytes.retain(|(at, _)| !edit.range.contains(at));
    let later = bad_bytes.iter_mut().map(|(at, _)| at).filter(|at| **at >= edit.range.end);
    later.for_each(|at| *at = *at - edit.range.len() + edit.text.len());
}
