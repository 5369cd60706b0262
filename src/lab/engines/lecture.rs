//! The table-driven LL(1) parser of a compiler lecture. It parses every text from its start.

use super::report::MoveKind;
use super::run::{Detail, Run, Stop};
use super::top_down::TopDown;
use super::tree::Drafts;
use crate::lab::plain::Symbol;
use crate::lab::table::Table;

pub(super) fn parse(run: &mut Run, table: &Table) -> Result<Drafts, Stop> {
    let mut parser = TopDown::new(run, table);
    loop {
        let (next, input) = (parser.run.tokens.get(parser.run.position), parser.run.rest());
        match parser.top() {
            None => return parser.finish(input),
            Some(Symbol::Nonterminal(top)) => parser.expand(top, input)?,
            Some(top) if top == Symbol::Terminal(next.terminal) => {
                parser.announce((MoveKind::Match, Detail::Symbol(top)), input)?;
                parser.take(next.leaf);
            }
            Some(_) => return Err(parser.reject(input)),
        }
    }
}
