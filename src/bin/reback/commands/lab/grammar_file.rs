//! The text of the grammar that a lab command studies.

use std::path::Path;

use reback::{Error, Language};

use super::arguments::GrammarChoice;
use crate::files::input;
use crate::options::decoding::Decoding;
use crate::report::failure::Failure;

pub struct GrammarFile {
    pub name: String,
    pub source: String,
}

impl GrammarFile {
    pub fn read(choice: &GrammarChoice, decoding: &Decoding) -> Result<GrammarFile, Failure> {
        if let Some(path) = choice.file.as_ref().or(choice.grammar.as_ref()) {
            let file = decoding.reader(false).instructions(path)?;
            return Ok(GrammarFile { source: file.unmarked().to_owned(), name: file.name });
        }
        let language = Language::bundled(choice.lang.as_deref().unwrap_or_default());
        Ok(GrammarFile::of(&language.map_err(Failure::bad_input)?, None))
    }

    /// The grammar of `language`. `path` is `None` for a bundled language.
    pub fn of(language: &Language, path: Option<&Path>) -> GrammarFile {
        let name = path.map_or_else(|| format!("{}.rbg", language.name()), input::name_of);
        GrammarFile { name, source: language.source().to_owned() }
    }

    pub fn failure(&self, error: &Error) -> Failure {
        Failure::in_grammar(&self.name, &self.source, error)
    }
}
