//! Builds the table by which each decision rules out alternatives, given the next token.
//!
//! The table only saves time: a parse that tried every alternative in order would give the same result. So an
//! alternative is ruled out only if it would fail at that token *without passing a cut*. In
//! `s = ~ "a" | "b"`, the first alternative stays in the cell for `b`, because its cut must close the choice
//! of the second.
//!
//! Once the table shows which decisions can leave a choice open, the operations that serve only choices are
//! bypassed everywhere else.

use rustc_hash::{FxHashMap, FxHashSet};

use super::emit::{Branch, Branches, too_large};
use crate::grammar::{Fault, Grammar};
use crate::ids::Kind;
use crate::language::kinds::Kinds;
use crate::language::program::{
    Action, Candidate, Flag, PackedPrediction, Pc, Prediction, Program, TokenSets,
};
use crate::limits;

/// How many operations to follow in search of a cut that is sure to be passed.
const CUT_SEARCH: usize = 12;

/// Refuses a program whose table would be too large, before any time goes into it.
pub(super) fn check_size(program: &Program, kinds: &Kinds, grammar: &Grammar) -> Result<(), Fault> {
    let alternatives: usize = program.notes.iter().map(|notes| notes.alternatives.len()).sum();
    if alternatives * kinds.tokens() > 2 * limits::TABLE_ENTRIES { Err(too_large(grammar)) } else { Ok(()) }
}

pub(super) fn build_tables(program: &mut Program, branches: &Branches, kinds: &Kinds) {
    let mut tables =
        Tables { kinds, viable: viable_sets(program, kinds), leaves_choice: FxHashSet::default() };
    let rows: Vec<Row> = decisions(program).map(|pc| tables.row(program, pc)).collect();
    tables.mark_choices(program, branches);
    let onward = tables.bypasses(program, branches);
    for pc in program.pcs() {
        let next = &mut program.ops[pc.index()].next;
        *next = onward.get(next.index()).copied().unwrap_or(Pc::NONE);
        program.notes[pc.index()].alternatives.iter_mut().for_each(|start| *start = onward[start.index()]);
    }
    program.routines.iter_mut().for_each(|routine| routine.entry = onward[routine.entry.index()]);
    rows.iter().for_each(|row| store_row(program, row));
}

fn decisions(program: &Program) -> impl Iterator<Item = Pc> {
    program.pcs().filter(|&pc| matches!(program[pc].action, Action::Decide { .. }))
}

/// A row of the table, before the alternatives have their final starts.
struct Row {
    decision: Pc,
    /// For each token in turn, the numbers of the alternatives to try, and then [`END_OF_LIST`].
    lists: Vec<u16>,
}

const END_OF_LIST: u16 = u16::MAX;

struct Tables<'k> {
    kinds: &'k Kinds,
    /// For each operation, the next tokens that do not rule it out.
    viable: TokenSets,
    /// The branches that some token picks while there are others left to try.
    leaves_choice: FxHashSet<Branch>,
}

impl Tables<'_> {
    fn row(&mut self, program: &Program, decision: Pc) -> Row {
        let starts = &program.notes(decision).alternatives;
        let mut row = Vec::with_capacity(2 * self.kinds.tokens());
        for kind in (0..self.kinds.tokens() as u16).map(Kind) {
            let from = row.len();
            row.extend(self.viable_at(program, decision, kind));
            if row.len() > from + 1 {
                // The alternatives after one that is sure to cut would never be tried.
                let certain = row[from..]
                    .iter()
                    .position(|&at| self.is_sure_to_cut(program, starts[usize::from(at)], kind));
                row.truncate(certain.map_or(row.len(), |at| from + at + 1));
                self.leaves_choice.extend(
                    row[from..row.len() - 1].iter().map(|&at| Branch { decision, alternative: at.into() }),
                );
            }
            row.push(END_OF_LIST);
        }
        Row { decision, lists: row }
    }

    /// The numbers of the alternatives of a decision that `next` does not rule out.
    fn viable_at(&self, program: &Program, decision: Pc, next: Kind) -> impl Iterator<Item = u16> {
        let notes = program.notes(decision);
        let starts = if notes.barred.binary_search(&next).is_ok() { &[][..] } else { &notes.alternatives };
        (0..)
            .zip(starts)
            .filter(move |(_, start)| self.viable.contains(start.index(), next))
            .map(|(at, _)| at)
    }

    /// Whether the first path from `pc` passes a cut that closes the choices of this frame, having matched no
    /// token but `next`. A wrong "no" only costs a choice.
    fn is_sure_to_cut(&self, program: &Program, mut pc: Pc, next: Kind) -> bool {
        let mut depth = 0;
        let mut has_matched = false;
        for _ in 0..CUT_SEARCH {
            pc = match program[pc].action {
                Action::Cut { up, .. } => return up >= depth,
                Action::Token(kind) if self.kinds.fits(next, kind) && !has_matched => {
                    has_matched = true;
                    program[pc].next
                }
                Action::Call(routine) if program[routine].cut_reach > 0 => {
                    depth += 1;
                    program[routine].entry
                }
                Action::Decide { .. } if !has_matched => match self.viable_at(program, pc, next).next() {
                    Some(first) => program.notes(pc).alternatives[usize::from(first)],
                    None => return false,
                },
                Action::Leave(_) => program[pc].next,
                _ => return false,
            };
        }
        false
    }

    /// Sets `is_in_choice` for the operations inside a branch that may leave a choice.
    fn mark_choices(&self, program: &mut Program, branches: &Branches) {
        let mut is_open: Vec<bool> = Vec::new();
        for (branch, outer) in branches.all.iter().zip(&branches.outer) {
            is_open.push(self.leaves_choice.contains(branch) || outer.is_some_and(|outer| is_open[outer.0]));
        }
        for (notes, branch) in program.notes.iter_mut().zip(&branches.of_op) {
            notes.is_in_choice = branch.is_some_and(|branch| is_open[branch.0]);
        }
    }

    /// For each operation, the first from there on that has something to do. `Leave`, `Grow` and `Cut` have
    /// nothing to do where no choice can be open.
    fn bypasses(&self, program: &Program, branches: &Branches) -> Vec<Pc> {
        let with_choices: FxHashSet<Pc> = self.leaves_choice.iter().map(|branch| branch.decision).collect();
        let routines_with_choices: FxHashSet<_> =
            with_choices.iter().map(|&pc| program.notes(pc).routine).collect();
        // A loop without choices may still be run from many places, and share its dead ends if it is a tail
        // call.
        let tail_called = program.pcs().filter_map(|pc| match program[pc].action {
            Action::Call(routine) if !with_choices.is_empty() && program.is_tail_call(pc) => Some(routine),
            _ => None,
        });
        let tail_called: FxHashSet<_> = tail_called.collect();
        let is_idle = |pc: Pc| match program[pc].action {
            Action::Leave(decision) => !branches.of_op[pc.index()].is_some_and(|branch| {
                self.leaves_choice.contains(&Branch { decision, ..branches.all[branch.0] })
            }),
            Action::Grow => {
                let routine = program.notes(pc).routine;
                !routines_with_choices.contains(&routine) && !tail_called.contains(&routine)
            }
            Action::Cut { .. } => with_choices.is_empty(),
            _ => false,
        };
        let onward = |from: Pc| {
            let mut pc = from;
            while is_idle(pc) {
                pc = program[pc].next;
            }
            pc
        };
        program.pcs().map(onward).collect()
    }
}

fn viable_sets(program: &Program, kinds: &Kinds) -> TokenSets {
    let mut viable = TokenSets::new(program.ops.len(), kinds.tokens());
    let mut all = TokenSets::new(1, kinds.tokens());
    all.fill(true);
    for pc in program.pcs() {
        let set = pc.index();
        let routine = program.notes(pc).routine.index();
        // No token rules out a path that passes a cut before it matches anything. `Program::may_return` does
        // the same.
        let after =
            if program.follow.has(routine, Flag::CanCut) { all.row(0) } else { program.follow.row(routine) };
        viable.add_all(
            set,
            if program.first.has(set, Flag::CanCut) { all.row(0) } else { program.first.row(set) },
        );
        viable.add_common(set, program.exits.row(set), after);
    }
    viable
}

/// Adds the row to the table. Tokens that have the same candidates share one list.
fn store_row(program: &mut Program, Row { decision, lists }: &Row) {
    program.ops[decision.index()].action = Action::Decide { row: program.table.len() as u32 };
    let starts = &program.notes[decision.index()].alternatives;
    let mut stored: FxHashMap<&[u16], Candidate> = FxHashMap::default();
    for viable in lists[..lists.len() - 1].split(|&at| at == END_OF_LIST) {
        program.table.push(PackedPrediction::new(match *viable {
            [] => Prediction::None,
            [only] => Prediction::Only(starts[usize::from(only)]),
            _ => Prediction::Several(*stored.entry(viable).or_insert_with(|| {
                let first = Candidate(program.candidates.len() as u32);
                program.candidates.extend(viable.iter().map(|&at| starts[usize::from(at)]).chain([Pc::NONE]));
                first
            })),
        }));
    }
}

#[cfg(test)]
mod tests {
    use crate::language::program::listing::{language, listing};

    fn first_decision(rules: &str) -> String {
        listing(&language(rules)).lines().find_map(|line| line.split_once("Decide  ")).unwrap().1.to_owned()
    }

    #[test]
    fn alternatives_that_start_alike_are_candidates_unless_the_first_is_sure_to_cut() {
        assert_eq!(first_decision(r#"s = "+" name | "+";"#), "+ → 1 or 4");
        assert_eq!(first_decision(r#"s = "+" ~ name | "+";"#), "+ → 1");
    }

    #[test]
    fn no_token_rules_out_an_alternative_that_starts_with_a_cut() {
        assert!(first_decision(r#"s = ~ "+" | "-";"#).ends_with("+ → 1   - → 1"));
    }
}
