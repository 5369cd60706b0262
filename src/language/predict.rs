//! Builds the tables that rule out alternatives by the next token. An alternative is ruled out
//! only if it would fail at that token without passing a cut, so no result depends on them.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::compile::{Branches, too_large};
use super::kinds::Kinds;
use super::neighbours::Neighbours;
use super::program::{Action, Pc, Program};
use super::sets::{CAN_CUT, CAN_END, TokenSets};
use crate::grammar::{Fault, Grammar};
use crate::store::Kind;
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
    find_first_and_shortest(program, kinds.tokens());
    if let Some(stuck) = program.pcs().find(|&pc| program.notes(pc).shortest == u32::MAX) {
        let rule = grammar.rule(program.routine_at(stuck).rule);
        let message = format!("rule {} can never finish at some precedence level", quote::code(&rule.name));
        return Err(Fault::new(&rule.span, message));
    }
    program.follow = follow_sets(program, kinds.tokens());
    program.neighbours = Neighbours::new(program, kinds.tokens());
    let mut tables = Tables { token_kinds: kinds.tokens() as u16, leaves_choice: FxHashSet::default() };
    let rows: Vec<(Pc, Vec<Vec<usize>>)> =
        decisions(program).map(|pc| (pc, tables.row(program, pc))).collect();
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

/// Updates `0..dependents.len()` until nothing changes.
fn fixed_point(dependents: &[Vec<usize>], mut update: impl FnMut(usize) -> bool) {
    let mut queue: VecDeque<usize> = (0..dependents.len()).collect();
    let mut is_queued = vec![true; dependents.len()];
    while let Some(item) = queue.pop_front() {
        is_queued[item] = false;
        if update(item) {
            let unqueued = |&&other: &&usize| !std::mem::replace(&mut is_queued[other], true);
            queue.extend(dependents[item].iter().filter(unqueued));
        }
    }
}

fn find_first_and_shortest(program: &mut Program, token_kinds: usize) {
    let mut dependents = vec![Vec::new(); program.ops.len()];
    for pc in program.pcs() {
        let callee = match program[pc].action {
            Action::Call(routine) => program[routine].entry,
            _ => Pc::NONE,
        };
        let sources = program.notes(pc).alternatives.iter().copied().chain([program[pc].next, callee]);
        sources
            .filter(|&source| source != Pc::NONE)
            .for_each(|source| dependents[source.index()].push(pc.index()));
    }
    let mut first = TokenSets::new(program.ops.len(), token_kinds);
    let mut scratch = TokenSets::new(1, token_kinds);
    fixed_point(&dependents, |index| {
        let pc = Pc(index as u16);
        first_at(program, &first, pc, &mut scratch);
        let shortest = shortest_at(program, pc);
        let shrank = std::mem::replace(&mut program.notes[index].shortest, shortest) != shortest;
        first.add_all(index, scratch.row(0)) | shrank
    });
    program.first = first;
}

fn first_at(program: &Program, first: &TokenSets, pc: Pc, set: &mut TokenSets) {
    set.clear();
    let op = program[pc];
    match op.action {
        Action::Token(kind) => set.add(0, kind),
        Action::Accept => set.add(0, Kind::END),
        Action::Return => set.put(0, CAN_END, true),
        Action::Call(routine) => {
            set.add_all(0, first.row(program[routine].entry.index()));
            if set.can_end(0) {
                set.put(0, CAN_END, false);
                set.add_all(0, first.row(op.next.index()));
            }
        }
        Action::Decide { .. } => {
            for start in &program.notes(pc).alternatives {
                set.add_all(0, first.row(start.index()));
            }
        }
        Action::Cut { .. } | Action::Leave(_) | Action::Iterate { .. } | Action::Grow => {
            set.add_all(0, first.row(op.next.index()));
            if let Action::Cut { is_guarded, .. } = op.action {
                set.put(0, CAN_CUT, !is_guarded);
            }
        }
    }
}

fn shortest_at(program: &Program, pc: Pc) -> u32 {
    let from = |pc: Pc| program.notes(pc).shortest;
    let op = program[pc];
    match op.action {
        Action::Return | Action::Accept => 0,
        Action::Token(_) => from(op.next).saturating_add(1),
        Action::Call(id) if program[id].missing_kind.is_some() => {
            from(op.next).saturating_add(from(program[id].entry).min(1))
        }
        Action::Call(id) => from(op.next).saturating_add(from(program[id].entry)),
        Action::Decide { .. } => {
            program.notes(pc).alternatives.iter().map(|&to| from(to)).min().unwrap_or(u32::MAX)
        }
        _ => from(op.next),
    }
}

fn follow_sets(program: &Program, token_kinds: usize) -> TokenSets {
    let mut follow = TokenSets::new(program.routines.len(), token_kinds);
    let mut tail_callees = vec![Vec::new(); program.routines.len()];
    let mut tail_callers = tail_callees.clone();
    for pc in program.pcs() {
        if let Action::Call(callee) = program[pc].action {
            let after = program[pc].next.index();
            follow.add_all(callee.index(), program.first.row(after));
            if program.first.can_end(after) {
                tail_callees[program.notes(pc).routine.index()].push(callee.index());
                tail_callers[callee.index()].push(program.notes(pc).routine.index());
            }
        }
    }
    fixed_point(&tail_callees, |callee| {
        let callers = tail_callers[callee].iter();
        callers.fold(false, |grew, &caller| grew | follow.add_set(callee, caller))
    });
    follow
}

struct Tables {
    token_kinds: u16,
    /// The alternatives, by decision and number, that some token picks with others left to try.
    leaves_choice: FxHashSet<(Pc, usize)>,
}

impl Tables {
    /// For each token, the alternatives to try.
    fn row(&mut self, program: &Program, decision: Pc) -> Vec<Vec<usize>> {
        let starts = &program.notes(decision).alternatives;
        let mut row = Vec::new();
        for kind in (0..self.token_kinds).map(Kind) {
            let mut viable: Vec<usize> =
                (0..starts.len()).filter(|&at| is_viable(program, starts[at], kind)).collect();
            if viable.len() > 1 {
                let certain = viable.iter().position(|&at| is_sure_to_cut(program, starts[at], kind));
                viable.truncate(certain.map_or(viable.len(), |at| at + 1));
                self.leaves_choice.extend(viable[..viable.len() - 1].iter().map(|&at| (decision, at)));
            }
            row.push(viable);
        }
        row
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

fn is_viable(program: &Program, start: Pc, next: Kind) -> bool {
    let first = &program.first;
    first.contains(start.index(), next)
        || first.has(start.index(), CAN_CUT)
        || first.can_end(start.index()) && program.may_return(start, next)
}

/// Whether the first path from `pc` passes a cut of this frame having matched at most `next`.
fn is_sure_to_cut(program: &Program, mut pc: Pc, next: Kind) -> bool {
    let (mut depth, mut has_matched) = (0, false);
    for _ in 0..CUT_SEARCH {
        pc = match program[pc].action {
            Action::Cut { up, .. } => return up >= depth,
            Action::Token(kind) if kind == next && !has_matched => {
                has_matched = true;
                program[pc].next
            }
            Action::Call(routine) if program[routine].cut_reach > 0 => {
                depth += 1;
                program[routine].entry
            }
            Action::Decide { .. } => {
                let starts = &program.notes(pc).alternatives;
                match starts.iter().find(|&&start| !has_matched && is_viable(program, start, next)) {
                    Some(&start) => start,
                    None => return false,
                }
            }
            Action::Leave(_) => program[pc].next,
            _ => return false,
        };
    }
    false
}

fn store_row(program: &mut Program, decision: Pc, row: &[Vec<usize>]) {
    program.ops[decision.index()].action = Action::Decide { row: program.table.len() as u32 };
    let starts = &program.notes[decision.index()].alternatives;
    let mut lists: FxHashMap<&[usize], u32> = FxHashMap::default();
    for viable in row {
        program.table.push(match viable[..] {
            [] => u32::MAX,
            [only] => starts[only].0.into(),
            _ => *lists.entry(viable).or_insert_with(|| {
                let list = Program::SEVERAL + program.candidates.len() as u32;
                program.candidates.extend(viable.iter().map(|&at| starts[at]).chain([Pc::NONE]));
                list
            }),
        });
    }
}
