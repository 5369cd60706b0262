//! The lexer, and the tables that it runs on.

mod automaton;
mod delimited;
mod fast_path;
mod holes;
mod lexer;
mod lexicon;
mod scanner;
mod subsets;

pub(crate) use self::lexer::Lexer;
pub(super) use self::lexicon::Lexicon;
