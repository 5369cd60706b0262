//! `reback replay`.

use std::path::PathBuf;

use clap::Args;
use reback::{Change, Document, Editor, Error, Work, check};

use crate::files::encoding::{FormHistory, Revisions};
use crate::files::input;
use crate::files::source::Source;
use crate::inputs::edit_list::{self, Step};
use crate::options::decoding::Decoding;
use crate::options::language::LanguageChoice;
use crate::options::output::Output;
use crate::report::failure::{Failure, Status};
use crate::show::work;

#[derive(Args)]
pub struct Replay {
    /// The text to start from, which is not written; `-` is standard input
    pub file: PathBuf,
    /// JSON Lines, each `[start, deleted, "inserted"]` in bytes or a structural edit such as
    /// `{"op": "delete", "range": [4, 9]}`; `-` is standard input
    pub edits: PathBuf,
    /// Compare the tree and the diagnostics with a fresh parse: after each edit, or after settling
    #[arg(long)]
    pub verify: bool,
    /// Parse no further than the end of each edit, and settle after the last
    #[arg(long)]
    pub follow_cursor: bool,
    /// With --follow-cursor, do not settle: print the tree as the last edit left it
    #[arg(long, requires = "follow_cursor", conflicts_with = "verify")]
    pub unsettled: bool,
    #[command(flatten)]
    pub language: LanguageChoice,
    #[command(flatten)]
    pub decoding: Decoding,
    #[command(flatten)]
    pub output: Output,
}

/// What the edits are applied to. An `Editor` keeps a history and a second document, so it is used
/// only for a list that has more than text edits.
enum Target {
    Plain(Box<Document>),
    Structured(Box<Editor>, FormHistory),
}

pub fn run(arguments: &Replay) -> Result<Status, Failure> {
    let paths = [&arguments.file, &arguments.edits].into_iter().chain(&arguments.language.grammar);
    input::check_one_standard_input(paths.map(PathBuf::as_path))?;
    let reader = arguments.decoding.reader(arguments.output.quiet);
    let language = arguments.language.of_file(&arguments.file, reader)?;
    let mut source = reader.text(&arguments.file, &language)?;
    let edits = edit_list::read(&arguments.edits, reader)?;
    let document =
        Document::new(&language, &source.text).map_err(|error| Failure::at(&source.name, &error))?;
    let mut target = match edits.iter().all(|edit| matches!(edit.step, Step::Text(..))) {
        true => Target::Plain(Box::new(document)),
        false => Target::Structured(Box::new(Editor::new(document)), FormHistory::default()),
    };

    let list = input::name_of(&arguments.edits);
    let mut work = Work::default();
    let verify = |document: &Document, text: &str, place: &str, moment: &str| {
        check::equals_fresh_parse(document, text).map_err(|difference| {
            // A fresh parse has more to do than an edit, so it may pass a limit that the edit did not.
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
        Target::Structured(editor, _) => editor.into_document(),
    };
    if arguments.follow_cursor && !arguments.unsettled {
        work += document.settle().map_err(|error| Failure::at(&list, &error))?.work();
        if arguments.verify {
            verify(&document, &source.text, &list, "settling")?;
        }
    }

    source.text = document.text();
    let status = arguments.output.print(&document, &source, false)?;
    if arguments.output.stats {
        work::tell(&format!("{}: opening", source.name), document.opening_work());
        work::tell(&format!("{}: editing, {} in the list", source.name, edits.len()), work);
    }
    Ok(status)
}

impl Target {
    fn document(&self) -> &Document {
        match self {
            Target::Plain(document) => document,
            Target::Structured(editor, _) => editor.document(),
        }
    }

    /// Makes one edit, and tells `source` of it. Returns its work, or `None` if there is nothing to
    /// undo or redo. The text of `source` is kept up to date only for `--verify`.
    fn take(&mut self, step: &Step, arguments: &Replay, source: &mut Source) -> Result<Option<Work>, Error> {
        if arguments.follow_cursor && self.document().cursor().is_none() {
            self.follow_cursor()?;
        }
        match (self, step) {
            (Target::Plain(document), Step::Text(range, text)) => {
                let change = document.edit(range.clone(), text)?;
                source.form.follow(range.clone(), text.len());
                if arguments.verify {
                    source.text.replace_range(range.clone(), text);
                }
                Ok(Some(change.work()))
            }
            (Target::Plain(_), _) => unreachable!("a list with any other edit gets an editor"),
            (Target::Structured(editor, history), _) => {
                let before = editor.revision();
                let Some(outcome) = step.make(editor)? else { return Ok(None) };
                history.follow_outcome(
                    &mut source.form,
                    &outcome,
                    Revisions { before, after: editor.revision() },
                );
                if arguments.verify {
                    for edit in outcome.text_edits.iter().rev() {
                        source.text.replace_range(edit.byte_range.clone(), &edit.text);
                    }
                }
                Ok(Some(outcome.change.work()))
            }
        }
    }

    fn follow_cursor(&mut self) -> Result<Change, Error> {
        match self {
            Target::Plain(document) => document.follow_cursor(0),
            Target::Structured(editor, _) => editor.follow_cursor(0),
        }
    }
}
