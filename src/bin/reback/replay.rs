//! `reback replay`.

use std::path::PathBuf;

use reback::{Document, Work, check};

use crate::arguments::Replay;
use crate::failure::{Failure, Status};
use crate::{edits, input, parse};

pub fn run(arguments: &Replay) -> Result<Status, Failure> {
    let paths = [&arguments.file, &arguments.edits].into_iter().chain(&arguments.language.grammar);
    input::check_one_standard_input(paths.map(PathBuf::as_path))?;
    let reader = arguments.decoding.reader(arguments.output.quiet);
    let language = arguments
        .language
        .named(reader)?
        .map_or_else(|| arguments.language.by_extension(&arguments.file), Ok)?;
    let mut source = reader.text(&arguments.file, &language)?;
    let edits = edits::read(&arguments.edits, reader)?;
    let mut document =
        Document::new(&language, &source.text).map_err(|error| Failure::at(&source.name, &error))?;

    let (list, mut work) = (input::name_of(&arguments.edits), Work::default());
    let verify = |document: &Document, text: &str, place: &str, moment: &str| {
        check::equals_fresh_parse(document, text).map_err(|difference| {
            Failure::new(Status::Mismatch, format_args!("{place}: after {moment}, {difference}"))
        })
    };
    if arguments.follow_cursor {
        document.follow_cursor(0).map_err(|error| Failure::at(&list, &error))?;
    }
    for edit in &edits {
        let place = || format!("{list}:{}", edit.line);
        work += document
            .edit(edit.range.clone(), &edit.text)
            .map_err(|error| Failure::at(place(), &error))?
            .work();
        source.form.follow(edit.range.clone(), edit.text.len());
        if arguments.verify {
            source.text.replace_range(edit.range.clone(), &edit.text);
            if !arguments.follow_cursor {
                verify(&document, &source.text, &place(), "this edit")?;
            }
        }
    }
    if arguments.follow_cursor && !arguments.unsettled {
        work += document.settle().map_err(|error| Failure::at(&list, &error))?.work();
        if arguments.verify {
            verify(&document, &source.text, &list, "settling")?;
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
