//! The one error type of the library. Broken text is not an error: it gives diagnostics.

use std::fmt;
use std::ops::Range;

use crate::{Position, quote};

/// A faulty grammar, an unknown name, an impossible edit, a limit that was passed, or a cancelled parse.
///
/// ```
/// let source = "list = item*;";
/// let error = reback::Language::from_source(source).unwrap_err();
/// assert_eq!(&source[error.span().unwrap()], "item");
/// assert_eq!(error.to_string(), "line 1, column 8: `item` is not defined");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    message: String,
    place: Option<(Range<usize>, Position)>,
    cause: Cause,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Cause {
    Input,
    Limit(u64),
    Cancelled,
}

impl Error {
    /// The cause, without the line and column that `Display` puts before it.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// For a faulty grammar, the bytes of its source that are to blame.
    pub fn span(&self) -> Option<Range<usize>> {
        self.place.as_ref().map(|(span, _)| span.clone())
    }

    /// For a faulty grammar, where [`Error::span`] starts. The column counts characters.
    pub fn position(&self) -> Option<Position> {
        self.place.as_ref().map(|&(_, position)| position)
    }

    /// If a text or a grammar was too large, or work took too many steps, the limit that was passed.
    pub fn limit(&self) -> Option<u64> {
        if let Cause::Limit(limit) = self.cause { Some(limit) } else { None }
    }

    /// Whether a parse was stopped through [`Limits::cancel`](crate::Limits::cancel).
    pub fn is_cancelled(&self) -> bool {
        self.cause == Cause::Cancelled
    }

    pub(crate) fn plain(message: String) -> Error {
        Error { message, place: None, cause: Cause::Input }
    }

    pub(crate) fn in_grammar(
        source: &str,
        span: Range<usize>,
        message: String,
        limit: Option<usize>,
    ) -> Error {
        let before = &source[..span.start];
        let line = 1 + quote::line_ends(before);
        let column = 1 + before.chars().rev().take_while(|c| !matches!(c, '\n' | '\r')).count();
        let cause = limit.map_or(Cause::Input, |limit| Cause::Limit(limit as u64));
        Error { message, place: Some((span, Position { line, column })), cause }
    }

    /// For an error in a text that the caller has not seen, so that its place would mislead.
    pub(crate) fn about(self, subject: &str) -> Error {
        Error { message: format!("{subject}: {}", self.message), place: None, ..self }
    }

    pub(crate) fn unknown_language(name: &str, known: impl Iterator<Item = &'static str>) -> Error {
        let known = known.collect::<Vec<_>>().join(", ");
        Error::plain(format!("unknown language {}; the bundled ones are {known}", quote::code(name)))
    }

    pub(crate) fn unknown_rule(name: &str) -> Error {
        Error::plain(format!("the grammar has no rule {}", quote::code(name)))
    }

    pub(crate) fn over_limit(message: String, limit: u64) -> Error {
        Error { message, place: None, cause: Cause::Limit(limit) }
    }

    pub(crate) fn cancelled() -> Error {
        Error { message: "parsing was cancelled".to_owned(), place: None, cause: Cause::Cancelled }
    }

    pub(crate) fn out_of_steps(rule: &str, limit: u64) -> Error {
        Error::over_limit(
            format!("parsing passed its limit of {limit} steps in rule {}", quote::code(rule)),
            limit,
        )
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(Position { line, column }) = self.position() {
            write!(f, "line {line}, column {column}: ")?;
        }
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
