//! Builds the tables that rule out alternatives by the next token. An alternative is ruled out
//! only if it would fail at that token without passing a cut, so no result depends on them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::emit::{Branches, too_large};
use super::{flow, neighbours};
use crate::grammar::{Fault, Grammar};
use crate::ids::Kind;
use crate::language::kinds::Kinds;
use crate::language::program::{Action, Pc, Program};
use crate::language::program::{CAN_CUT, TokenSets};
use crate::{limits, quote};

/// How many operations to follow in search of a certain cut.
const CUT_SEARCH: usize = 12;

pub(super) fn build_tables(
    program: &mut Program,
    branches: &Branches,
    kinds: &Kinds,
    grammar: &Grammar,
) -> Result<(), Fault> {
    let alternatives: usize = program.notes.iter().map(|notes| notes.alternatives.len()).sum();
    if alternatives * kinds.tokens() > 2 * limits::TABLE_ENTRIES {
        return Err(too_large(grammar));
    }
    flow::analyse(program, kinds);
    if let Some(stuck) = program.pcs().find(|&pc| program.notes(pc).shortest == u32::MAX) {
        let rule = grammar.rule(program.routine_at(stuck).rule);
        let message = format!("rule {} can never finish at some precedence level", quote::code(&rule.name));
        return Err(Fault::new(&rule.span, message));
    }
    program.neighbours = neighbours::find(program, kinds);
    let mut tables =
        Tables { kinds, viable: viable_sets(program, kinds), leaves_choice: FxHashSet::default() };
    let rows: Vec<(Pc, Row)> = decisions(program).map(|pc| (pc, tables.row(program, pc))).collect();
    tables.mark_choices(program, branches);
    let onward = tables.shortcuts(program, branches);
    for pc in program.pcs() {
        let next = &mut program.ops[pc.index()].next;
        *next = onward.get(next.index()).copied().unwrap_or(Pc::NONE);
        program.notes[pc.index()].alternatives.iter_mut().for_each(|start| *start = onward[start.index()]);
    }
    program.routines.iter_mut().for_each(|routine| routine.entry = onward[routine.entry.index()]);
    rows.iter().for_each(|(decision, row)| store_row(program, *decision, row));
    Ok(())
}

fn decisions(program: &Program) -> impl Iterator<Item = Pc> {
    program.pcs().filter(|&pc| matches!(program[pc].action, Action::Decide { .. }))
}

/// For each token in turn, the numbers of the alternatives to try, and then [`END_OF_LIST`].
type Row = Vec<u16>;

const END_OF_LIST: u16 = u16::MAX;

struct Tables<'k> {
    kinds: &'k Kinds,
    /// For each operation, the next tokens that do not rule it out.
    viable: TokenSets,
    /// The alternatives, by decision and number, that some token picks with others left to try.
    leaves_choice: FxHashSet<(Pc, usize)>,
}

impl Tables<'_> {
    fn row(&mut self, program: &Program, decision: Pc) -> Row {
        let starts = &program.notes(decision).alternatives;
        let mut row = Vec::with_capacity(2 * self.kinds.tokens());
        for kind in (0..self.kinds.tokens() as u16).map(Kind) {
            let from = row.len();
            row.extend(self.viable_at(program, decision, kind));
            if row.len() > from + 1 {
                let certain = row[from..]
                    .iter()
                    .position(|&at| self.is_sure_to_cut(program, starts[usize::from(at)], kind));
                row.truncate(certain.map_or(row.len(), |at| from + at + 1));
                self.leaves_choice.extend(row[from..row.len() - 1].iter().map(|&at| (decision, at.into())));
            }
            row.push(END_OF_LIST);
        }
        row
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

    /// Whether the first path from `pc` passes a cut of this frame having matched at most `next`.
    fn is_sure_to_cut(&self, program: &Program, mut pc: Pc, next: Kind) -> bool {
        let (mut depth, mut has_matched) = (0, false);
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

    fn mark_choices(&self, program: &mut Program, branches: &Branches) {
        let mut is_open: Vec<bool> = Vec::new();
        for branch in &branches.all {
            let is_own = self.leaves_choice.contains(&(branch.decision, branch.alternative));
            is_open.push(is_own || branch.outer.is_some_and(|outer| is_open[outer]));
        }
        for (notes, branch) in program.notes.iter_mut().zip(&branches.of_op) {
            notes.is_in_choice = branch.is_some_and(|branch| is_open[branch]);
        }
    }

    /// For each operation, the first from there on that has something to do. Most of the
    /// bookkeeping for choices has nothing to do in most grammars.
    fn shortcuts(&self, program: &Program, branches: &Branches) -> Vec<Pc> {
        let with_choices: FxHashSet<Pc> = self.leaves_choice.iter().map(|&(decision, _)| decision).collect();
        let undecided: FxHashSet<_> = with_choices.iter().map(|&pc| program.notes(pc).routine).collect();
        let is_idle = |pc: Pc| match program[pc].action {
            Action::Leave(decision) => !branches.of_op[pc.index()].is_some_and(|branch| {
                self.leaves_choice.contains(&(decision, branches.all[branch].alternative))
            }),
            Action::Grow => !undecided.contains(&program.notes(pc).routine),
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
        let (set, routine) = (pc.index(), program.notes(pc).routine.index());
        // As `Program::may_return`.
        let after =
            if program.follow.has(routine, CAN_CUT) { all.row(0) } else { program.follow.row(routine) };
        viable
            .add_all(set, if program.first.has(set, CAN_CUT) { all.row(0) } else { program.first.row(set) });
        viable.add_common(set, program.exits.row(set), after);
    }
    viable
}

fn store_row(program: &mut Program, decision: Pc, row: &Row) {
    program.ops[decision.index()].action = Action::Decide { row: program.table.len() as u32 };
    let starts = &program.notes[decision.index()].alternatives;
    let mut lists: FxHashMap<&[u16], u32> = FxHashMap::default();
    for viable in row[..row.len() - 1].split(|&at| at == END_OF_LIST) {
        program.table.push(match *viable {
            [] => u32::MAX,
            [only] => starts[usize::from(only)].0.into(),
            _ => *lists.entry(viable).or_insert_with(|| {
                let list = Program::SEVERAL + program.candidates.len() as u32;
                program.candidates.extend(viable.iter().map(|&at| starts[usize::from(at)]).chain([Pc::NONE]));
                list
            }),
        });
    }
}
