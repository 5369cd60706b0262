//! Picks the reader for a notation.

use super::bnf::{self, is_bnf};
use super::fault::Fault;
use super::model::Grammar;
use super::rbg;
use crate::limits;

impl Grammar {
    /// Reads either notation. Only faults of notation are found here; see [`Grammar::check`].
    pub fn read(source: &str) -> Result<Grammar, Fault> {
        Grammar::read_within(source, limits::GRAMMAR_BYTES)
    }

    pub fn read_within(source: &str, most_bytes: usize) -> Result<Grammar, Fault> {
        if source.len() > most_bytes {
            return Err(Fault::over(
                most_bytes,
                &(0..0),
                format!("the grammar is over {most_bytes} bytes long"),
            ));
        }
        let grammar = if is_bnf(source) { bnf::read(source) } else { rbg::read(source) }?;
        if let Some(token) = grammar.tokens.get(limits::TOKEN_KINDS) {
            return Err(Fault::over(
                limits::TOKEN_KINDS,
                &token.span,
                format!("the grammar has over {} tokens", limits::TOKEN_KINDS),
            ));
        }
        Ok(grammar)
    }
}
