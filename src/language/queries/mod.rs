//! Questions that messages, completion and structural edits ask about a compiled grammar.
//!
//! Each is answered by a short walk over the operations of the program. No parse depends on the answers.

mod separators;
mod wanted;

use super::kinds::Kinds;
use super::program::Program;
use crate::grammar::{Grammar, LeftRecursion};

/// The parts of a language that the answers are read from.
#[derive(Clone, Copy)]
pub(crate) struct Queries<'a> {
    pub(super) grammar: &'a Grammar,
    pub(super) recursion: &'a LeftRecursion,
    pub(super) kinds: &'a Kinds,
    pub(super) program: &'a Program,
}
