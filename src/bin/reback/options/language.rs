//! `--lang`, `--grammar`, `--rule` and `--limit`: the language of a file.

use std::path::{Path, PathBuf};

use clap::Args;
use reback::Language;

use super::limits::{self, Setting};
use crate::files::input::{self, is_standard_input, name_of};
use crate::files::source::Reader;
use crate::report::failure::Failure;

#[derive(Args)]
pub struct LanguageChoice {
    /// A bundled language [default: by the file's extension]
    #[arg(long, value_name = "NAME", conflicts_with = "grammar")]
    pub lang: Option<String>,
    /// A grammar in the .rbg or .bnf notation
    #[arg(long, value_name = "FILE")]
    pub grammar: Option<PathBuf>,
    /// Parse from this rule rather than the grammar's first
    #[arg(long, value_name = "NAME")]
    pub rule: Option<String>,
    /// Set a limit: text-bytes, grammar-bytes, automaton-bytes, steps or steps-per-token
    #[arg(long = "limit", value_name = "NAME=N")]
    pub limits: Vec<Setting>,
}

impl LanguageChoice {
    /// The language that the flags name, if they name one.
    pub fn named(&self, reader: Reader) -> Result<Option<Language>, Failure> {
        let language = match (&self.lang, &self.grammar) {
            (Some(name), _) => self.adjusted(Language::bundled(name).map_err(Failure::bad_input)?)?,
            (None, Some(path)) => self.load(path, reader)?,
            (None, None) => return Ok(None),
        };
        Ok(Some(language))
    }

    /// The language that the flags name, or else the one that claims the file's extension.
    pub fn of_file(&self, path: &Path, reader: Reader) -> Result<Language, Failure> {
        self.named(reader)?.map_or_else(|| self.by_extension(path), Ok)
    }

    pub fn load(&self, grammar: &Path, reader: Reader) -> Result<Language, Failure> {
        let source = reader.instructions(grammar)?;
        let language = Language::from_source_within(source.unmarked(), limits::with(&self.limits))
            .map_err(|error| Failure::in_grammar(&source.name, source.unmarked(), &error))?;
        self.adjusted(language)
    }

    pub fn by_extension(&self, path: &Path) -> Result<Language, Failure> {
        self.adjusted(bundled_for(path).ok_or_else(|| {
            // If the file does not exist, its name is probably mistyped, and that is the error to report.
            if let Some(Err(error)) = (!is_standard_input(path)).then(|| path.metadata()) {
                return input::unreadable(path, &error);
            }
            let names = Language::bundled_names().collect::<Vec<_>>().join(", ");
            Failure::bad_input(format_args!(
                "cannot tell the language of {} from its name; give --lang ({names}) or --grammar",
                name_of(path)
            ))
        })?)
    }

    fn adjusted(&self, language: Language) -> Result<Language, Failure> {
        let language = language.with_limits(limits::with(&self.limits));
        self.rule
            .as_ref()
            .map_or(Ok(language.clone()), |rule| language.starting_at(rule).map_err(Failure::bad_input))
    }
}

pub fn bundled_for(path: &Path) -> Option<Language> {
    Language::for_extension(path.extension()?.to_str()?)
}
