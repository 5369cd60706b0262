//! `reback replay`.

use std::path::PathBuf;

use reback::{Change, Document, Editor, Error, Outcome, Work, check};

use crate::arguments::Replay;
use crate::edits::{self, Step};
use crate::failure::{Failure, Status};
use crate::source::Source;
use crate::{input, parse};

/// An editor keeps a history and a second document, which a list of text edits does not need.
enum Target {
    Plain(Box<Document>),
    Structured(Box<Editor>),
}

pub fn run(arguments: &Replay) -> Result<Status, Failure> {
    let paths = [&arguments.file, &arguments.edits].into_iter().chain(&arguments.language.grammar);
    input::check_one_standard_input(paths.map(PathBuf::as_path))?;
    let reader = arguments.decoding.reader(arguments.output.quiet);
    let language = arguments.language.of_file(&arguments.file, reader)?;
    let mut source = reader.text(&arguments.file, &language)?;
    let edits = edits::read(&arguments.edits, reader)?;
    let document =
        Document::new(&language, &source.text).map_err(|error| Failure::at(&source.name, &error))?;
    let mut target = match edits.iter().all(|edit| matches!(edit.step, Step::Text(..))) {
        true => Target::Plain(Box::new(document)),
        false => Target::Structured(Box::new(Editor::new(document))),
    };

    let (list, mut work) = (input::name_of(&arguments.edits), Work::default());
    let verify = |document: &Document, text: &str, place: &str, moment: &str| {
        check::equals_fresh_parse(document, text).map_err(|difference| {
            // A fresh parse has more to do than an edit, so it may pass a limit alone.
            match Document::new(&language, text) {
                Err(limit) => Failure::at(format_args!("{place}: cannot verify after {moment}"), &limit),
                Ok(_) => {
                    Failure::new(Status::Mismatch, format_args!("{place}: after {moment}, {difference}"))
                }
            }
        })
    };
    for edit in &edits {
        let place = || format!("{list}:{}", edit.line);
        let taken =
            target.take(&edit.step, arguments, &mut source).map_err(|error| Failure::at(place(), &error))?;
        work += taken.ok_or_else(|| {
            Failure::bad_input(format_args!("{}: there is nothing to undo or redo", place()))
        })?;
        if arguments.verify && target.document().cursor().is_none() {
            verify(target.document(), &source.text, &place(), "this edit")?;
        }
    }
    let mut document = match target {
        Target::Plain(document) => *document,
        Target::Structured(editor) => editor.into_document(),
    };
    if arguments.follow_cursor && !arguments.unsettled {
        work += document.settle().map_err(|error| Failure::at(&list, &error))?.work();
        if arguments.verify {
            verify(&document, &source.text, &list, "settling")?;
        }
    }

    source.text = document.text();
    let status = parse::report(&document, &source, &arguments.output, false)?;
    if arguments.output.stats {
        parse::tell_work(&format!("{}: opening", source.name), document.opening_work());
        parse::tell_work(&format!("{}: editing, {} in the list", source.name, edits.len()), work);
    }
    Ok(status)
}

impl Target {
    fn document(&self) -> &Document {
        match self {
            Target::Plain(document) => document,
            Target::Structured(editor) => editor.document(),
        }
    }

    /// Keeps `source` in step, and its text too if that is to be verified. `None` if there is
    /// nothing to undo or redo.
    fn take(&mut self, step: &Step, arguments: &Replay, source: &mut Source) -> Result<Option<Work>, Error> {
        let mut follow = |range: &std::ops::Range<usize>, text: &str| {
            source.form.follow(range.clone(), text.len());
            if arguments.verify {
                source.text.replace_range(range.clone(), text);
            }
        };
        if arguments.follow_cursor && self.document().cursor().is_none() {
            self.follow_cursor()?;
        }
        let outcome = match (self, step) {
            (Target::Plain(document), Step::Text(range, text)) => {
                let change = document.edit(range.clone(), text)?;
                follow(range, text);
                return Ok(Some(change.work()));
            }
            (Target::Plain(_), _) => None,
            (Target::Structured(editor), Step::Text(range, text)) => {
                // What a stored `undo` takes back must not depend on how the editor groups keys.
                editor.end_step();
                Some(editor.edit(range.clone(), text)?)
            }
            (Target::Structured(editor), Step::Structural(edit)) => {
                Some(editor.restructure(edit.range.clone(), edit.action())?)
            }
            (Target::Structured(editor), Step::Undo) => editor.undo()?,
            (Target::Structured(editor), Step::Redo) => editor.redo()?,
        };
        Ok(outcome.map(|Outcome { text_edits, change, .. }| {
            text_edits.iter().rev().for_each(|edit| follow(&edit.byte_range, &edit.text));
            change.work()
        }))
    }

    fn follow_cursor(&mut self) -> Result<Change, Error> {
        match self {
            Target::Plain(document) => document.follow_cursor(0),
            Target::Structured(editor) => editor.follow_cursor(0),
        }
    }
}
