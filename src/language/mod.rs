//! A grammar compiled: the tables of its lexer, and the program that the engine runs.
//!
//! A [`Language`] never changes once it is made, and knows nothing of any document. Each part uses only
//! those above it:
//!
//! | Part | Job |
//! |---|---|
//! | `kinds` | Numbers the tokens and rules, and names them for messages |
//! | `lex` | The lexer and its automata |
//! | `program` | The operations that a parse runs, and the tables beside them. Start reading here |
//! | `compile` | Makes the program from the rules |
//! | `queries` | What messages, completion and structural edits ask of the program |
//! | `selectors` | Matches the declarations of highlights, folds and symbols |

mod bundled;
mod compile;
mod kinds;
mod lex;
mod program;
mod queries;
mod selectors;

use std::fmt;
use std::sync::{Arc, OnceLock};

use self::bundled::BUNDLED;
pub(crate) use self::kinds::Kinds;
pub(crate) use self::lex::Lexer;
use self::lex::Lexicon;
pub(crate) use self::program::{
    Action, Candidate, Digest, Instruction, Label, Pc, Prediction, Program, Routine, Shift, Storage,
};
pub(crate) use self::queries::Queries;
pub(crate) use self::selectors::{Link, Selectors, ViewSelectors};
use crate::error::Error;
use crate::grammar::{Fault, Grammar, LeftRecursion, RuleId};
use crate::ids::LexerMode;
use crate::limits::{self, Limits};

/// A compiled grammar. Cheap to clone, and shared between threads.
///
/// ```
/// let sums = reback::Language::from_source("E -> E + n | n")?;
/// let document = reback::Document::new(&sums, "n + n")?;
/// assert_eq!(document.root().to_sexp(), "(E (E n) + n)");
/// # Ok::<(), reback::Error>(())
/// ```
#[derive(Clone)]
pub struct Language {
    definition: Arc<Definition>,
    program: Arc<Program>,
    limits: Arc<Limits>,
}

/// The parts of a language that are the same for every start rule.
struct Definition {
    source: String,
    grammar: Grammar,
    recursion: LeftRecursion,
    kinds: Kinds,
    lexicon: Lexicon,
    selectors: ViewSelectors,
}

impl Language {
    /// Compiles a grammar in the `.rbg` or the `.bnf` notation; its first rule tells which.
    ///
    /// ```
    /// let settings = reback::Language::from_source(
    ///     r#"token word = /[a-z]+/;
    ///        skip space = /\s+/;
    ///        file = setting*;
    ///        setting = key:word "=" value:word;"#,
    /// )?;
    /// let document = reback::Document::new(&settings, "colour = red")?;
    /// assert_eq!(document.root().to_sexp(), "(file (setting colour = red))");
    /// # Ok::<(), reback::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the grammar is faulty, or passes a [limit](Error::limit). [`Error::span`] says where.
    pub fn from_source(source: &str) -> Result<Language, Error> {
        Language::from_source_within(source, Limits::default())
    }

    /// As [`Language::from_source`], with other limits for the grammar and for its documents.
    ///
    /// # Errors
    /// As [`Language::from_source`].
    pub fn from_source_within(source: &str, limits: Limits) -> Result<Language, Error> {
        let limits = limits.within_ceilings();
        let definition = Definition::new(source, &limits).map_err(|fault| fault.into_error(source))?;
        Language::compile(Arc::new(definition), RuleId(0), Arc::new(limits))
    }

    /// The same language, with other limits for its documents. This compiles nothing.
    #[must_use]
    pub fn with_limits(&self, limits: Limits) -> Language {
        Language { limits: Arc::new(limits.within_ceilings()), ..self.clone() }
    }

    /// One of the languages that come with the library. Each is compiled once per process.
    ///
    /// # Errors
    /// If `name` is not among [`Language::bundled_names`].
    pub fn bundled(name: &str) -> Result<Language, Error> {
        static COMPILED: [OnceLock<Result<Language, Error>>; BUNDLED.len()] = [const { OnceLock::new() }; _];
        let index = BUNDLED.iter().position(|bundled| bundled.name == name);
        let index = index.ok_or_else(|| Error::unknown_language(name, Language::bundled_names()))?;
        COMPILED[index].get_or_init(|| Language::from_source(BUNDLED[index].source)).clone()
    }

    /// The names that [`Language::bundled`] knows.
    pub fn bundled_names() -> impl Iterator<Item = &'static str> {
        BUNDLED.iter().map(|bundled| bundled.name)
    }

    /// The bundled language for a file extension, given without its dot and in any case.
    pub fn for_extension(extension: &str) -> Option<Language> {
        static CLAIMED: [OnceLock<Vec<String>>; BUNDLED.len()] = [const { OnceLock::new() }; _];
        let (bundled, _) = BUNDLED.iter().zip(&CLAIMED).find(|(bundled, claimed)| {
            let read = || Grammar::read(bundled.source).map(|grammar| grammar.extensions).unwrap_or_default();
            claimed.get_or_init(read).iter().any(|own| own.eq_ignore_ascii_case(extension))
        })?;
        Language::bundled(bundled.name).ok()
    }

    /// The same language, with `rule` as its start rule. This compiles the rules anew, so keep
    /// the result.
    ///
    /// ```
    /// let pair = reback::Language::bundled("json")?.starting_at("pair")?;
    /// let document = reback::Document::new(&pair, r#""a": 1"#)?;
    /// assert_eq!(document.root().kind(), "pair");
    /// # Ok::<(), reback::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the grammar has no such rule, or from there compiles to more than its [limit](Error::limit).
    pub fn starting_at(&self, rule: &str) -> Result<Language, Error> {
        let grammar = self.grammar();
        let start = grammar.rule_ids().find(|&id| grammar.rule(id).name == rule);
        Language::compile(
            self.definition.clone(),
            start.ok_or_else(|| Error::unknown_rule(rule))?,
            self.limits.clone(),
        )
    }

    /// The name that the grammar declares.
    pub fn name(&self) -> &str {
        &self.grammar().name
    }

    /// The file extensions that the grammar declares, without their dots.
    pub fn extensions(&self) -> impl Iterator<Item = &str> {
        self.grammar().extensions.iter().map(String::as_str)
    }

    /// The text of the grammar.
    pub fn source(&self) -> &str {
        &self.definition.source
    }

    /// Whether the grammar declares that a file in any other encoding is in error.
    pub fn requires_utf8(&self) -> bool {
        self.grammar().requires_utf8
    }

    fn compile(definition: Arc<Definition>, start: RuleId, limits: Arc<Limits>) -> Result<Language, Error> {
        let program = compile::compile(&definition.grammar, &definition.recursion, &definition.kinds, start);
        let program = program.map_err(|fault| fault.into_error(&definition.source))?;
        Ok(Language { definition, program: Arc::new(program), limits })
    }

    pub(crate) fn limits(&self) -> &Limits {
        &self.limits
    }

    pub(crate) fn grammar(&self) -> &Grammar {
        &self.definition.grammar
    }

    pub(crate) fn start_rule(&self) -> RuleId {
        self.program[Program::TOP].rule
    }

    pub(crate) fn is_left_recursive(&self, rule: RuleId) -> bool {
        self.definition.recursion.is_recursive(rule)
    }

    pub(crate) fn kinds(&self) -> &Kinds {
        &self.definition.kinds
    }

    pub(crate) fn program(&self) -> &Program {
        &self.program
    }

    pub(crate) fn queries(&self) -> Queries<'_> {
        let Definition { grammar, recursion, kinds, .. } = &*self.definition;
        Queries { grammar, recursion, kinds, program: &self.program }
    }

    /// A lexer for `text`, which is the start of a document if `starts_text`.
    pub(crate) fn lexer<'a>(&'a self, text: &'a str, starts_text: bool, mode: LexerMode) -> Lexer<'a> {
        Lexer::new(&self.definition.lexicon, text, starts_text, mode)
    }

    pub(crate) fn selectors(&self) -> &ViewSelectors {
        &self.definition.selectors
    }
}

impl Definition {
    fn new(source: &str, limits: &Limits) -> Result<Definition, Fault> {
        let mut grammar = Grammar::read_within(source, limits.grammar_bytes)?;
        grammar.declare_holes();
        if grammar.rules.len() > limits::OPERATIONS {
            return Err(compile::too_large(&grammar));
        }
        let kinds = Kinds::new(&grammar);
        let lexicon = Lexicon::new(&grammar, &kinds, limits.automaton_bytes)?;
        let recursion = grammar.check()?;
        let mut grammar = grammar.complete(&recursion)?;
        grammar.admit_holes();
        let selectors = ViewSelectors::new(&grammar, &kinds);
        Ok(Definition { source: source.to_owned(), grammar, recursion, kinds, lexicon, selectors })
    }
}

impl fmt::Debug for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Language").field(&self.name()).finish()
    }
}
