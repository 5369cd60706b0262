//! What is wrong with a grammar.

use std::ops::Range;

use crate::error::Error;

/// A range of bytes in the source of a grammar.
pub(crate) type Span = Range<usize>;

/// What is wrong with a grammar, and where.
#[derive(Debug)]
pub(crate) struct Fault {
    pub span: Span,
    pub message: String,
    /// The limit that the grammar passes, if that is all that is wrong.
    pub limit: Option<usize>,
}

impl Fault {
    pub fn new(span: &Span, message: impl Into<String>) -> Fault {
        Fault { span: span.clone(), message: message.into(), limit: None }
    }

    pub fn over(limit: usize, span: &Span, message: impl Into<String>) -> Fault {
        Fault { limit: Some(limit), ..Fault::new(span, message) }
    }

    /// The public error for this fault in the grammar `source`.
    pub fn into_error(self, source: &str) -> Error {
        Error::in_grammar(source, self.span, self.message, self.limit)
    }
}
