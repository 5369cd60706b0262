//! Finds the language of a document, and keeps grammar files loaded.

use std::path::PathBuf;
use std::sync::LazyLock;
use std::time::SystemTime;

use reback::{Language, Limits};

use crate::commands::lsp::protocol::client;
use crate::commands::lsp::protocol::uri::Uri;
use crate::files::source::Reader;
use crate::files::{folders, input};
use crate::options::language::{self, LanguageChoice};
use crate::options::limits;
use crate::report::failure::Failure;

const READER: Reader = Reader { label: None, is_quiet: true };

static BNF: LazyLock<Language> =
    LazyLock::new(|| Language::from_source(include_str!("bnf.rbg")).expect("the grammar is sound"));

#[derive(Default)]
pub struct Languages {
    /// From `--lang`.
    bundled: Option<Language>,
    /// From `--grammar`.
    given: Option<GrammarFile>,
    /// From the settings.
    listed: Vec<GrammarFile>,
    limits: Limits,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Reading {
    Always,
    /// Only if its time or its length has changed, which is cheap enough to ask at each key.
    IfTouched,
}

#[derive(Clone)]
struct GrammarFile {
    path: PathBuf,
    rule: Option<String>,
    last_good: Option<Language>,
    stamp: Option<(SystemTime, u64)>,
    /// The text or the failure of the last reading.
    last_read: Option<Result<String, String>>,
}

impl Languages {
    /// A faulty `--grammar` is no reason to stop: it may be about to be mended.
    pub fn new(choice: &LanguageChoice) -> Result<Languages, Failure> {
        let unset = Languages { limits: limits::with(&choice.limits), ..Languages::default() };
        if let Some(path) = &choice.grammar {
            if input::is_standard_input(path) {
                return Err(Failure::bad_input(
                    "--grammar cannot be `-`: standard input carries the protocol",
                ));
            }
            let given = GrammarFile::new(path.clone(), choice.rule.clone());
            return Ok(Languages { given: Some(given), ..unset });
        }
        match choice.named(READER)? {
            None if choice.rule.is_some() => Err(Failure::bad_input("--rule needs --lang or --grammar")),
            bundled => Ok(Languages { bundled, ..unset }),
        }
    }

    pub fn choose(&self, uri: &Uri, language_id: &str) -> Option<Language> {
        let path = uri.path();
        let has_id = |language: &&Language| language.name().eq_ignore_ascii_case(language_id);
        let claims =
            |language: &&Language| language.extensions().any(|own| folders::has_extension(&path, own));
        // Eglot gives one id to all the files that share a server, so here the extension comes first.
        let is_in = |notation| {
            path.extension().map_or(language_id == notation, |own| own.eq_ignore_ascii_case(notation))
        };
        let flagged = self.given.as_ref().map_or(&self.bundled, |given| &given.last_good).as_ref();
        let listed = || self.listed.iter().filter_map(|file| file.last_good.as_ref());
        // A grammar is edited beside its texts, so the flags do not apply to it unless they claim it.
        let language = match flagged {
            Some(language) if claims(&language) => Some(language.clone()),
            _ if is_in("rbg") => Language::bundled("rbg").ok(),
            _ if is_in("bnf") => Some(BNF.clone()),
            _ if flagged.is_some() || self.given.is_some() => flagged.cloned(),
            _ => (listed().find(has_id).or_else(|| listed().find(claims)).cloned())
                .or_else(|| Language::bundled(language_id).ok())
                .or_else(|| language::bundled_for(&path))
                // Vim and Emacs call LaTeX `tex`.
                .or_else(|| Language::for_extension(language_id)),
        };
        language.map(|language| language.with_limits(self.limits.clone()))
    }

    /// A file that stays in the list keeps its last good grammar.
    pub fn set_grammars(&mut self, paths: impl Iterator<Item = PathBuf>) {
        let known = |path: &PathBuf| self.listed.iter().find(|file| file.path == *path).cloned();
        self.listed =
            paths.map(|path| known(&path).unwrap_or_else(|| GrammarFile::new(path, None))).collect();
    }

    /// Reads the grammar files again. Returns whether any language has changed.
    pub fn reload(&mut self, reading: Reading) -> bool {
        let files = self.given.iter_mut().chain(&mut self.listed);
        files.fold(false, |has_changed, file| file.reload(reading, &self.limits) | has_changed)
    }

    pub fn has_grammar_files(&self) -> bool {
        self.given.is_some() || !self.listed.is_empty()
    }

    pub fn lacks_a_grammar(&self) -> bool {
        self.given.iter().chain(&self.listed).any(|file| file.last_good.is_none())
    }
}

impl GrammarFile {
    fn new(path: PathBuf, rule: Option<String>) -> GrammarFile {
        GrammarFile { path, rule, last_good: None, stamp: None, last_read: None }
    }

    /// Returns whether the file gave a new language.
    fn reload(&mut self, reading: Reading, limits: &Limits) -> bool {
        let stamp = self.path.metadata().and_then(|file| Ok((file.modified()?, file.len()))).ok();
        let is_untouched = std::mem::replace(&mut self.stamp, stamp) == stamp && self.last_read.is_some();
        // An editor that is saving has emptied the file, or moved it aside.
        let is_being_saved = self.last_good.is_some() && stamp.is_none_or(|(_, len)| len == 0);
        if reading == Reading::IfTouched && (is_untouched || is_being_saved) {
            return false;
        }
        let read = self.read();
        if self.last_read.replace(read.clone()).as_ref() == Some(&read) {
            return false;
        }
        let language = read.and_then(|source| self.compile(&source, limits));
        if let Err(cause) = &language {
            let kept = if self.last_good.is_some() { "; the last good grammar stays in use" } else { "" };
            client::warn(format!("{cause}{kept}"));
        }
        language.map(|language| self.last_good = Some(language)).is_ok()
    }

    fn read(&self) -> Result<String, String> {
        // Reading a pipe may never end, and `-` would be the protocol's own input.
        if !self.path.is_file() || input::is_standard_input(&self.path) {
            return Err(format!("the grammar {} is not a file", self.path.display()));
        }
        let source = READER.instructions(&self.path).map_err(|failure| failure.message)?;
        Ok(source.unmarked().to_owned())
    }

    fn compile(&self, source: &str, limits: &Limits) -> Result<Language, String> {
        let language =
            Language::from_source_within(source, limits.clone()).and_then(|language| match &self.rule {
                Some(rule) => language.starting_at(rule),
                None => Ok(language),
            });
        language.map_err(|error| format!("{}: {error}", self.path.display()))
    }
}

/// Whether the texts of `language` are grammars.
pub fn is_notation(language: &Language) -> bool {
    match language.name() {
        "rbg" => true,
        // Every grammar written in the `.bnf` notation is named `bnf` too, so the source decides.
        "bnf" => language.source() == BNF.source(),
        _ => false,
    }
}
