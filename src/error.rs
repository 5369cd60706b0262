//! The one error type of the library. Broken text is not an error: it gives diagnostics.

use std::fmt;
use std::ops::Range;

use crate::grammar::Fault;
use crate::{Position, limits, quote};

/// A faulty grammar, an unknown name, an impossible edit, or a limit that was passed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    message: String,
    detail: Detail,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Detail {
    None,
    Located { span: Range<usize>, line: usize, column: usize },
    Limit(u64),
}

impl Error {
    /// The cause, without the line and column that `Display` puts before it.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// For a faulty grammar, the bytes of its source that are to blame.
    pub fn span(&self) -> Option<Range<usize>> {
        match &self.detail {
            Detail::Located { span, .. } => Some(span.clone()),
            _ => None,
        }
    }

    /// For a faulty grammar, where [`Error::span`] starts. The column counts characters.
    pub fn position(&self) -> Option<Position> {
        match self.detail {
            Detail::Located { line, column, .. } => Some(Position { line, column }),
            _ => None,
        }
    }

    /// If a text was too long, or a parse or a call of the lab took too many steps, the limit that was passed.
    pub fn limit(&self) -> Option<u64> {
        match self.detail {
            Detail::Limit(limit) => Some(limit),
            _ => None,
        }
    }

    pub(crate) fn plain(message: String) -> Error {
        Error { message, detail: Detail::None }
    }

    pub(crate) fn grammar(Fault { span, message }: Fault, source: &str) -> Error {
        let before = &source[..span.start];
        let line = 1 + before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
        let column = 1 + before.chars().rev().take_while(|c| !matches!(c, '\n' | '\r')).count();
        Error { message, detail: Detail::Located { span, line, column } }
    }

    pub(crate) fn unknown_language(name: &str, known: impl Iterator<Item = &'static str>) -> Error {
        let known = known.collect::<Vec<_>>().join(", ");
        Error::plain(format!("unknown language {}; the bundled ones are {known}", quote::code(name)))
    }

    pub(crate) fn unknown_rule(name: &str) -> Error {
        Error::plain(format!("the grammar has no rule {}", quote::code(name)))
    }

    pub(crate) fn over_limit(message: String, limit: u64) -> Error {
        Error { message, detail: Detail::Limit(limit) }
    }

    pub(crate) fn text_too_long() -> Error {
        let message = format!("the text is over the limit of {} bytes", limits::TEXT_BYTES);
        Error { message, detail: Detail::Limit(limits::TEXT_BYTES as u64) }
    }

    pub(crate) fn out_of_steps(rule: &str, limit: u64) -> Error {
        let message = format!("parsing passed its limit of {limit} steps in rule {}", quote::code(rule));
        Error { message, detail: Detail::Limit(limit) }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Detail::Located { line, column, .. } = self.detail {
            write!(f, "line {line}, column {column}: ")?;
        }
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
