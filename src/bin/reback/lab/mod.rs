//! `reback analyze`, `transform`, `generate`, `trace` and `compare`.

mod arguments;
mod break_points;
mod columns;
mod compare;
mod json;
mod moves;
mod scores;
mod text;
mod trace;

use std::path::Path;

use reback::lab::{self, AnalysisOptions, Generated, GenerationOptions, Transformation};
use reback::{Error, Language};

pub use self::arguments::Command;
use self::arguments::{Analyze, Generate, GrammarChoice, Transform};
use crate::arguments::{Decoding, Report};
use crate::failure::{Failure, Status};
use crate::terminal;
use crate::{input, snippets};

/// How many alternatives that no sentence has are named.
const UNCOVERED: usize = 20;

struct GrammarFile {
    name: String,
    source: String,
}

pub fn run(command: &Command) -> Result<Status, Failure> {
    match command {
        Command::Analyze(arguments) => analyze(arguments),
        Command::Transform(arguments) => transform(arguments),
        Command::Generate(arguments) => generate(arguments),
        Command::Trace(arguments) => trace::run(arguments),
        Command::Compare(arguments) => compare::run(arguments),
    }
}

fn analyze(arguments: &Analyze) -> Result<Status, Failure> {
    let file = GrammarFile::read(&arguments.grammar, &arguments.decoding)?;
    if arguments.break_points {
        return break_points::run(&file, arguments.format);
    }
    let mut options = AnalysisOptions::default();
    (options.k, options.bound) = (arguments.k.get(), arguments.bound.map(usize::from));
    let analysis = lab::analyze(&file.source, &options).map_err(|error| file.failure(&error))?;
    terminal::print(|out| match arguments.format {
        Report::Text => text::analysis(out, &file.name, &analysis),
        Report::Json => json::analysis(out, &analysis),
    })?;
    Ok(Status::Fine)
}

fn transform(Transform { grammar, steps, decoding }: &Transform) -> Result<Status, Failure> {
    let file = GrammarFile::read(grammar, decoding)?;
    // In this order, none brings back what an earlier one took away.
    let all = [
        (steps.complete, Transformation::Complete),
        (steps.to_bnf, Transformation::ToBnf),
        (steps.remove_left_recursion, Transformation::RemoveLeftRecursion),
        (steps.left_factor, Transformation::LeftFactor),
    ];
    let asked: Vec<_> = all.into_iter().filter_map(|(is_asked, step)| is_asked.then_some(step)).collect();
    let result = lab::transform(&file.source, &asked).map_err(|error| file.failure(&error))?;
    terminal::print(|out| terminal::write_data(out, result.source.as_bytes(), &result.source))?;
    result.notes.iter().for_each(|note| snippets::tell_note(note));
    Ok(Status::Fine)
}

fn generate(arguments: &Generate) -> Result<Status, Failure> {
    let file = GrammarFile::read(&arguments.grammar, &arguments.decoding)?;
    let mut options = GenerationOptions::default();
    (options.seed, options.size, options.count) = (arguments.seed, arguments.size, arguments.count);
    let generated = lab::generate(&file.source, &options).map_err(|error| file.failure(&error))?;
    let has_line_ends = generated.sentences.iter().any(|sentence| sentence.text.contains(['\n', '\r']));
    terminal::print(|out| {
        generated.sentences.iter().enumerate().try_for_each(|(index, sentence)| match arguments.format {
            Report::Json => json::sentence(out, sentence),
            Report::Text => {
                let ruler = if has_line_ends && index > 0 { "---\n" } else { "" };
                let text = format!("{ruler}{}\n", sentence.text);
                terminal::write_data(out, text.as_bytes(), &text)
            }
        })
    })?;
    tell_coverage(&file.name, &generated, arguments.count.is_none());
    Ok(Status::Fine)
}

fn tell_coverage(name: &str, Generated { sentences, covered, uncovered, .. }: &Generated, was_sought: bool) {
    for production in uncovered.iter().take(if was_sought { UNCOVERED } else { 0 }) {
        snippets::tell_note(&format!(
            "{}: found no sentence with `{production}`",
            text::place(name, &production.place)
        ));
    }
    let tokens: usize = sentences.iter().map(|sentence| sentence.tokens.len()).sum();
    let (sentences, all) = (sentences.len(), covered + uncovered.len());
    terminal::tell(&format!(
        "sentences: {sentences}, tokens: {tokens}, alternatives covered: {covered} of {all}"
    ));
}

impl GrammarFile {
    fn read(choice: &GrammarChoice, decoding: &Decoding) -> Result<GrammarFile, Failure> {
        if let Some(path) = choice.file.as_ref().or(choice.grammar.as_ref()) {
            let file = decoding.reader(false).instructions(path)?;
            return Ok(GrammarFile { source: file.unmarked().to_owned(), name: file.name });
        }
        let language = Language::bundled(choice.lang.as_deref().unwrap_or_default());
        Ok(GrammarFile::of(&language.map_err(Failure::bad_input)?, None))
    }

    /// With no path, the language is a bundled one.
    fn of(language: &Language, path: Option<&Path>) -> GrammarFile {
        let name = path.map_or_else(|| format!("{}.rbg", language.name()), input::name_of);
        GrammarFile { name, source: language.source().to_owned() }
    }

    fn failure(&self, error: &Error) -> Failure {
        snippets::grammar_fault(&self.name, &self.source, error)
    }
}
