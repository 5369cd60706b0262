//! Lines and columns, for texts and for grammars alike.

/// A line and a column, both counted from 1. A line ends at LF, CR or CRLF.
///
/// It will never have more fields, so it can be written as `Position { line, column }`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Position {
    /// The line, from 1.
    pub line: usize,
    /// The column, from 1, in some [`Unit`](crate::Unit).
    pub column: usize,
}
