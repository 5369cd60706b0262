//! Notations in, one grammar model out. Knows nothing of how a grammar is run.

mod bnf;
mod checks;
mod editing;
mod fault;
mod fixed_point;
mod holes;
mod incomplete;
mod left_recursion;
mod model;
mod rbg;
mod read;
mod sets;
mod symbols;
mod tokens;
mod views;

pub(crate) use self::bnf::{bnf_terminal, is_bnf};
pub(crate) use self::checks::RuleFacts;
pub(crate) use self::editing::{FenceRole, Member, Reach, Unit};
pub(crate) use self::fault::{Fault, Span};
pub(crate) use self::fixed_point::fixed_point;
pub(crate) use self::holes::{HOLE_END, HOLE_START};
pub(crate) use self::left_recursion::LeftRecursion;
pub(crate) use self::model::{Alternative, Expr, Grammar, Lookahead, Rule};
pub(crate) use self::symbols::{Declared, FieldId, RuleId, TokenDefId};
pub(crate) use self::tokens::{Mode, Pattern, TokenDef, TokenRole, Until};
pub(crate) use self::views::Selected;
