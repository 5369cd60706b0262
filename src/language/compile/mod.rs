//! Compiles the rules of a grammar to a [`Program`]. [`compile`] runs the passes in order, and each fills in
//! more of it.

mod digest;
mod emit;
mod flow;
mod inline;
mod left_recursion;
mod neighbours;
mod predict;
mod sites;

use self::emit::Draft;
pub(super) use self::emit::too_large;
use super::kinds::Kinds;
use super::program::Program;
use crate::grammar::{Fault, Grammar, LeftRecursion, RuleId};

pub(super) fn compile(
    grammar: &Grammar,
    recursion: &LeftRecursion,
    kinds: &Kinds,
    start: RuleId,
) -> Result<Program, Fault> {
    let Draft { mut program, branches } = emit::routines(grammar, recursion, kinds, start)?;
    predict::check_size(&program, kinds, grammar)?;
    flow::analyse(&mut program, kinds, grammar)?;
    program.neighbours = neighbours::find(&program, kinds);
    predict::build_tables(&mut program, &branches, kinds);
    sites::number(&mut program, grammar)?;
    program.digest = digest::build(&program, kinds);
    Ok(program)
}
