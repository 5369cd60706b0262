//! `reback test`.

mod cases;
mod concrete;
mod difference;
mod discovery;
mod s_expression;
mod written;

use std::collections::HashMap;
use std::ops::Range;
use std::path::{Path, PathBuf};

use clap::Args;
use reback::{Document, Language, Unit};

use self::cases::{Case, CaseFile, Expectation};
use self::written::Written;
use crate::files::source::{Reader, Source};
use crate::files::{input, save};
use crate::inputs::batch;
use crate::options::decoding::Decoding;
use crate::options::language::LanguageChoice;
use crate::report::failure::{Failure, Status};
use crate::report::terminal;

#[derive(Args)]
#[command(mut_arg("lang", |lang| lang.help("A bundled language [default: the grammar beside the cases]")))]
pub struct Test {
    /// Case files, or folders of them [default: cases.txt, test/corpus or corpus]
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// Write the expected trees that differ or are lacking
    #[arg(long, short)]
    pub update: bool,
    #[command(flatten)]
    pub language: LanguageChoice,
    #[command(flatten)]
    pub decoding: Decoding,
}

struct Runner<'a> {
    arguments: &'a Test,
    reader: Reader,
    named: Option<Language>,
    /// The grammars that were found beside case files.
    loaded: HashMap<PathBuf, Language>,
    tally: Tally,
    /// A case marked `:fail-fast` has failed.
    is_stopped: bool,
}

#[derive(Default)]
struct Tally {
    passed: usize,
    failed: usize,
    skipped: usize,
    updated: usize,
    has_read_a_file: bool,
}

enum Verdict {
    Passed,
    Skipped,
    /// The exit code, and the explanation to print.
    Failed(Status, String),
    Updated(Update),
}

/// A tree that `--update` is to write.
struct Update {
    /// The part of the case file that it replaces.
    range: Range<usize>,
    text: String,
    /// What to say once it is written.
    news: String,
}

pub fn run(arguments: &Test) -> Result<Status, Failure> {
    let grammar = &arguments.language.grammar;
    input::check_one_standard_input(arguments.paths.iter().chain(grammar).map(PathBuf::as_path))?;
    if arguments.update && arguments.paths.iter().any(|path| input::is_standard_input(path)) {
        return Err(Failure::bad_input("--update cannot rewrite `-`, standard input"));
    }
    let reader = arguments.decoding.reader(false);
    let named = arguments.language.named(reader)?;
    let files = discovery::case_files(&arguments.paths, grammar.as_deref())?;
    let mut runner = Runner {
        arguments,
        reader,
        named,
        loaded: HashMap::new(),
        tally: Tally::default(),
        is_stopped: false,
    };
    let status = batch::run(files, |path| runner.run_file(path));
    runner.tally.say()?;
    Ok(status)
}

impl Runner<'_> {
    fn run_file(&mut self, path: &Path) -> Result<Status, Failure> {
        let mut source = self.reader.instructions(path)?;
        let file = CaseFile::read(&source)?;
        let language = self.language_of(path)?;
        self.tally.has_read_a_file = true;
        let mut status = Status::Fine;
        let mut updates = Vec::new();
        for case in &file.cases {
            let title = terminal::printable(&format!("{}:{}: {}", source.name, case.line, case.name));

            match self.judge(case, &title, &file, &language) {
                Verdict::Passed => self.tally.passed += 1,
                Verdict::Skipped => self.tally.skipped += 1,
                Verdict::Updated(update) => updates.push(update),
                Verdict::Failed(failure, cause) => {
                    terminal::say(&format!("failed: {title}\n{cause}\n"))?;
                    self.tally.failed += 1;
                    self.is_stopped = case.fails_fast;
                    status = status.max(failure);
                }
            }
        }
        self.update(path, &mut source, &updates)?;
        Ok(status)
    }

    fn language_of(&mut self, cases: &Path) -> Result<Language, Failure> {
        if let Some(language) = &self.named {
            return Ok(language.clone());
        }
        let grammar = discovery::grammar_of(cases)?;
        if !self.loaded.contains_key(&grammar) {
            self.loaded.insert(grammar.clone(), self.arguments.language.load(&grammar, self.reader)?);
        }
        Ok(self.loaded[&grammar].clone())
    }

    fn judge(&self, case: &Case, title: &str, file: &CaseFile, language: &Language) -> Verdict {
        let expectation = case.expectation.as_ref().filter(|_| !self.is_stopped && case.is_for(language));
        let Some(expectation) = expectation else { return Verdict::Skipped };
        match (Document::new(language, &case.input), expectation) {
            (Err(error), _) => Verdict::Failed(Status::Limit, format!("  {error}")),
            (Ok(document), Expectation::Tree(written)) => self.compare(&document, written, case, title, file),
            (Ok(document), Expectation::Error) if document.diagnostics().len() > 0 => Verdict::Passed,
            (Ok(_), Expectation::Error) => {
                Verdict::Failed(Status::SyntaxErrors, "  it is marked :error, but has no error".to_owned())
            }
        }
    }

    fn compare(
        &self,
        document: &Document,
        written: &Written,
        case: &Case,
        title: &str,
        file: &CaseFile,
    ) -> Verdict {
        let Some(difference) = written.difference(document) else { return Verdict::Passed };
        let remark = first_error(document, case).unwrap_or_default();
        if !self.arguments.update {
            return Verdict::Failed(Status::SyntaxErrors, difference + &remark);
        }
        // A new error is far more often a broken grammar than an intended change.
        if written.is_clean() && !remark.is_empty() {
            let advice =
                "the old tree had no error, so it is kept; if the error is intended, delete that tree";
            return Verdict::Failed(Status::SyntaxErrors, format!("{difference}{remark}\n  {advice}"));
        }
        Verdict::Updated(Update {
            range: written.range.clone(),
            text: written.replacement(document, file.has_fields, file.line_ending),
            news: format!("updated: {title}{remark}"),
        })
    }

    fn update(&mut self, path: &Path, source: &mut Source, updates: &[Update]) -> Result<(), Failure> {
        if updates.is_empty() {
            return Ok(());
        }
        updates.iter().rev().for_each(|update| source.rewrite(update.range.clone(), &update.text));
        save::save(path, source).inspect_err(|_| self.tally.failed += updates.len())?;
        self.tally.updated += updates.len();
        updates.iter().try_for_each(|update| terminal::say(&update.news))
    }
}

/// A line about the first syntax error of a case, with its place in the case file.
fn first_error(document: &Document, case: &Case) -> Option<String> {
    let first = document.diagnostics().next()?;
    let position = document.position(first.byte_range().start, Unit::Char)?;
    let line = case.input_line + position.line - 1;
    Some(format!("\n  the first syntax error is at {line}:{}: {}", position.column, first.message()))
}

impl Tally {
    /// Says nothing if no file could be read, since "0 failed" would mislead.
    fn say(&self) -> Result<(), Failure> {
        let Tally { passed, failed, skipped, updated, has_read_a_file } = self;
        let mut summary = format!("{passed} passed, {failed} failed");
        for (count, what) in [(skipped, "skipped"), (updated, "updated")] {
            if *count > 0 {
                summary += &format!(", {count} {what}");
            }
        }
        if *has_read_a_file { terminal::say(&summary) } else { Ok(()) }
    }
}
