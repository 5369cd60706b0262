//! Three parsers from the literature, to be compared with the main engine. They share its grammar
//! model and its lexer, and nothing else.

mod break_points;
mod compare;
mod hoeger;
mod lecture;
mod lr_table;
mod model;
mod parser;
mod report;
mod run;
mod tokens;
mod top_down;
mod tree;
mod yang;

use std::fmt;
use std::ops::Range;
use std::sync::OnceLock;

use self::break_points::BreakPointTable;
use self::lr_table::LrTable;
use self::model::Model;
use self::parser::{Algorithm, Parser};
pub use self::report::{BreakPoints, Cost, Engine, Move, MoveKind, Rejection, Score, Stem};
use self::run::Log;
use super::table::Table;
use crate::{Error, Language};

/// One grammar, made ready for every [`Engine`]. Each table is built when it is first needed.
///
/// ```
/// use reback::Language;
/// use reback::lab::{Engine, Engines};
///
/// let engines = Engines::new(&Language::from_source("E -> E + n | n")?)?;
/// assert!(engines.refusal(Engine::Yang).unwrap().message().contains("not LL(1)"));
///
/// let scores = engines.compare("n + n", &[(5..5, " + n")])?;
/// assert_eq!(scores[1].engine, Engine::Hoeger);
/// assert_eq!(scores[1].outcome.as_deref(), Ok("(E (E (E n) + n) + n)"));
/// assert_eq!((scores[1].editing.nodes_reused, scores[1].editing.nodes_made), (2, 1));
/// # Ok::<(), reback::Error>(())
/// ```
pub struct Engines {
    model: Model,
    ll_table: OnceLock<Result<Table, Error>>,
    break_points: OnceLock<Result<BreakPointTable, Error>>,
    lr_table: OnceLock<Result<LrTable, Error>>,
}

impl Engines {
    /// The language's [limits](crate::Limits) on a text and on the steps of a parse hold for every
    /// engine. Only the main one can be cancelled.
    ///
    /// # Errors
    /// If the language [starts at](Language::starting_at) another rule than its first.
    pub fn new(language: &Language) -> Result<Engines, Error> {
        let (ll_table, break_points, lr_table) = Default::default();
        Ok(Engines { model: Model::new(language)?, ll_table, break_points, lr_table })
    }

    /// Why `engine` cannot take the grammar: a conflict, with its [span](Error::span), or a table
    /// that would pass a [limit](Error::limit).
    #[must_use]
    pub fn refusal(&self, engine: Engine) -> Option<Error> {
        self.algorithm(engine).err()
    }

    /// Opens `text` and makes `edits`, one after another, with each engine that can take the grammar.
    /// The main engine comes first. Broken text is no error.
    ///
    /// # Errors
    /// If the range of an edit is not one of the text as it then stands, or a parse passes its
    /// [limit](Error::limit).
    pub fn compare(&self, text: &str, edits: &[(Range<usize>, &str)]) -> Result<Vec<Score>, Error> {
        let others = Engine::all().filter_map(|engine| Some((engine, self.algorithm(engine).ok()??)));
        compare::compare(&self.model, others, text, edits)
    }

    /// The moves of one engine: those on `text`, and then those after each edit. An incremental
    /// engine has none for an edit that changes no token of an accepted text.
    ///
    /// ```
    /// use reback::lab::{Engine, Engines, MoveKind};
    ///
    /// let list = reback::Language::from_source("S -> a S | ε")?;
    /// let parses = Engines::new(&list)?.moves(Engine::Table, "a", &[])?;
    /// assert_eq!(parses[0][1].stack, ["$", "S", "a"]);
    /// assert_eq!(parses[0][1].kind, MoveKind::Match);
    /// # Ok::<(), reback::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`Engines::compare`], and if the engine has a [refusal](Engines::refusal), is the main one,
    /// or makes too many moves.
    pub fn moves(
        &self,
        engine: Engine,
        text: &str,
        edits: &[(Range<usize>, &str)],
    ) -> Result<Vec<Vec<Move>>, Error> {
        let has_none = || Error::plain("only the comparison engines list their moves".to_owned());
        let mut parser = Parser::new(&self.model, self.algorithm(engine)?.ok_or_else(has_none)?);
        let mut log = Log::new();
        let parses = [(0..0, text)].into_iter().chain(edits.iter().cloned()).map(|(range, text)| {
            parser.edit(range, text, Some(&mut log))?;
            Ok(log.take(parser.rejection()))
        });
        parses.collect()
    }

    /// The table that [`Engine::Yang`] goes by.
    ///
    /// ```
    /// let language = reback::Language::from_source("S -> A b\nA -> a")?;
    /// let table = reback::lab::Engines::new(&language)?.break_points()?;
    /// assert_eq!(table.stems[0].symbols, ["S", "A", "a"]);
    /// # Ok::<(), reback::Error>(())
    /// ```
    ///
    /// # Errors
    /// If that engine has a [refusal](Engines::refusal), or the table is too large to list.
    pub fn break_points(&self) -> Result<BreakPoints, Error> {
        self.break_point_table()?.listed(&self.model, self.ll_table()?)
    }

    /// None for the main engine.
    fn algorithm(&self, engine: Engine) -> Result<Option<Algorithm<'_>>, Error> {
        Ok(match engine {
            Engine::Main => None,
            Engine::Table => Some(Algorithm::Table(self.ll_table()?)),
            Engine::Yang => Some(Algorithm::Yang(self.ll_table()?, self.break_point_table()?)),
            Engine::Hoeger => Some(Algorithm::Hoeger(once(&self.lr_table, || LrTable::new(&self.model))?)),
        })
    }

    fn ll_table(&self) -> Result<&Table, Error> {
        once(&self.ll_table, || top_down::table(&self.model))
    }

    fn break_point_table(&self) -> Result<&BreakPointTable, Error> {
        once(&self.break_points, || BreakPointTable::new(&self.model.plain, self.ll_table()?))
    }
}

fn once<T>(cell: &OnceLock<Result<T, Error>>, build: impl FnOnce() -> Result<T, Error>) -> Result<&T, Error> {
    cell.get_or_init(build).as_ref().map_err(Error::clone)
}

impl fmt::Debug for Engines {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Engines").field(&self.model.language.name()).finish()
    }
}
