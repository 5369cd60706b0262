//! `reback compare`.

use std::ops::Range;
use std::path::{Path, PathBuf};

use reback::lab::{Engine, Engines, MoveKind};
use reback::{Document, Editor, Error, Outcome};

use super::arguments::Compare;
use super::grammar_file::GrammarFile;
use super::moves;
use super::scores::Scores;
use crate::files::input;
use crate::files::source::{Reader, Source};
use crate::inputs::edit_list::{self, Step};
use crate::options::output::Report;
use crate::report::failure::{Failure, Status};
use crate::report::terminal;

type TextEdit = (Range<usize>, String);

/// The inputs of a comparison, read and checked.
struct Experiment<'a> {
    arguments: &'a Compare,
    grammar: GrammarFile,
    engines: Engines,
    source: Source,
    edits: Vec<(Range<usize>, &'a str)>,
    /// The document after the last edit.
    document: &'a Document,
}

pub fn run(arguments: &Compare) -> Result<Status, Failure> {
    let Compare { file, language: choice, .. } = arguments;
    if choice.rule.is_some() {
        return Err(Failure::bad_input("`compare` takes no --rule: the engines start at the first rule"));
    }
    let paths = [file].into_iter().chain(&arguments.edits).chain(&choice.grammar);
    input::check_one_standard_input(paths.map(PathBuf::as_path))?;
    let reader = arguments.decoding.reader(false);
    let language = choice.of_file(file, reader)?;
    let grammar = GrammarFile::of(&language, choice.grammar.as_deref());
    let source = reader.text(file, &language)?;
    let document =
        Document::new(&language, &source.text).map_err(|error| Failure::at(&source.name, &error))?;
    let mut editor = Editor::new(document);
    let edits =
        arguments.edits.as_ref().map_or(Ok(Vec::new()), |list| text_edits(list, reader, &mut editor))?;
    let edits = edits.iter().map(|(range, text)| (range.clone(), &**text)).collect();
    let engines = Engines::new(&language).map_err(|error| grammar.failure(&error))?;
    let experiment = Experiment { arguments, grammar, engines, source, edits, document: editor.document() };
    let is_accepted =
        arguments.moves.map_or_else(|| experiment.scores(), |engine| experiment.moves(engine))?;
    Ok(if is_accepted { Status::Fine } else { Status::SyntaxErrors })
}

impl Experiment<'_> {
    /// Prints the scores. Returns whether the main engine accepts the last text.
    fn scores(&self) -> Result<bool, Failure> {
        let scores = self.engines.compare(&self.source.text, &self.edits);
        let scores = Scores {
            scores: scores.map_err(|error| Failure::at(&self.source.name, &error))?,
            refusals: Engine::all()
                .filter_map(|engine| Some((engine, self.engines.refusal(engine)?)))
                .collect(),
            edits: self.edits.len(),
            has_times: !self.arguments.no_time,
            document: self.document,
        };
        terminal::print(|out| match self.arguments.format {
            Report::Text => scores.as_text(out, &self.grammar.name, &self.source.name),
            Report::Json => scores.as_json(out),
        })?;
        Ok(scores.scores[0].outcome.is_ok())
    }

    /// Prints the moves of `engine`. Returns whether it accepts the last text.
    fn moves(&self, engine: Engine) -> Result<bool, Failure> {
        if let Some(refusal) = self.engines.refusal(engine) {
            return Err(self.grammar.failure(&refusal));
        }
        let parses = self.engines.moves(engine, &self.source.text, &self.edits);
        let parses = parses.map_err(|error| Failure::at(&self.source.name, &error))?;
        terminal::print(|out| match self.arguments.format {
            Report::Text => moves::as_text(out, &parses),
            Report::Json => moves::as_json(out, &parses),
        })?;
        Ok(parses.iter().flatten().next_back().is_some_and(|last| last.kind == MoveKind::Accept))
    }
}

/// Turns an edit list into text edits, which are all that the engines take, by running it in `editor`.
fn text_edits(list: &Path, reader: Reader, editor: &mut Editor) -> Result<Vec<TextEdit>, Failure> {
    let edits = edit_list::read(list, reader)?.into_iter().map(|edit| {
        let place = || format!("{}:{}", input::name_of(list), edit.line);
        let taken = take(edit.step, editor).map_err(|error| Failure::at(place(), &error))?;
        taken.ok_or_else(|| Failure::bad_input(format_args!("{}: there is nothing to undo or redo", place())))
    });
    edits.collect()
}

/// Makes one edit of the list. Returns `None` if there is nothing to undo or redo.
fn take(step: Step, editor: &mut Editor) -> Result<Option<TextEdit>, Error> {
    let old_length = editor.document().len();
    step.make(editor)?.map(|outcome| as_one_edit(&outcome, old_length, editor.document())).transpose()
}

/// Merges the parts of a structural edit into one. The engines take one change at a time, and between
/// the parts the text may be broken.
fn as_one_edit(outcome: &Outcome, old_length: usize, document: &Document) -> Result<TextEdit, Error> {
    let ends = outcome.text_edits.first().zip(outcome.text_edits.last());
    let range = ends.map_or(0..0, |(first, last)| first.byte_range.start..last.byte_range.end);
    let text = document.slice(range.start..document.len() - (old_length - range.end))?;
    Ok((range, text.into_owned()))
}
