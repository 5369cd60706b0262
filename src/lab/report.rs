//! What the results of the lab have in common.

use std::fmt;
use std::ops::Range;

use crate::{Position, quote};

/// A stretch of the source of a grammar.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Place {
    /// Its bytes.
    pub span: Range<usize>,
    /// Where it starts. The column counts characters.
    pub position: Position,
}

/// An alternative of a rule, or of a group, an option or a repetition in one. It is displayed as
/// `left -> right`, safe for a terminal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Production {
    /// Productions are numbered from 1, rule by rule.
    pub number: usize,
    /// The name of a rule, or that of a part of one, such as `list.1`.
    pub left: String,
    /// The names of its terminals and nonterminals, and its guards as they are written.
    pub right: Vec<String>,
    /// The rule that it is written in.
    pub rule: String,
    /// The index of that rule's alternative that it is, or lies in.
    pub alternative: usize,
    /// Of the alternative, or else of the whole group, option or repetition.
    pub place: Place,
}

impl fmt::Display for Production {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let right = if self.right.is_empty() { "ε".to_owned() } else { self.right.join(" ") };
        f.pad(&quote::printable(&format!("{} -> {right}", self.left)))
    }
}
