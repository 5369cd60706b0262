//! Finds which tokens can come first from each operation and after each routine, and the shortest
//! way to finish.

use crate::grammar::fixed_point;
use crate::ids::Kind;
use crate::language::kinds::Kinds;
use crate::language::program::{Action, Pc, Program};
use crate::language::program::{CAN_CUT, CAN_END, TokenSets};

/// So long that no repair invents a hole.
const HOLE_LENGTH: u32 = 1 << 24;

pub(super) fn analyse(program: &mut Program, kinds: &Kinds) {
    find_first_and_shortest(program, kinds);
    program.follow = follow_sets(program, kinds.tokens());
    program.has_cut_behind_guard = program.ops.iter().any(|op| {
        matches!(op.action, Action::Cut { is_guarded: true, .. })
            && program.first.has(op.next.index(), CAN_CUT)
    });
}

fn find_first_and_shortest(program: &mut Program, kinds: &Kinds) {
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
    [program.first, program.exits] = [(); 2].map(|()| TokenSets::new(program.ops.len(), kinds.tokens()));
    let mut scratch = TokenSets::new(1, kinds.tokens());
    fixed_point(&dependents, |index| {
        let pc = Pc(index as u16);
        let shortest = shortest_at(program, kinds, pc);
        let mut changed = std::mem::replace(&mut program.notes[index].shortest, shortest) != shortest;
        first_at(program, kinds, pc, &mut scratch);
        changed |= program.first.add_all(index, scratch.row(0));
        if scratch.can_end(0) {
            exits_at(program, pc, &mut scratch);
            changed |= program.exits.add_all(index, scratch.row(0));
        }
        changed
    });
}

fn first_at(program: &Program, kinds: &Kinds, pc: Pc, set: &mut TokenSets) {
    set.fill(false);
    let (op, first) = (program[pc], &program.first);
    match op.action {
        Action::Token(kind) => kinds.fitting(kind).for_each(|kind| set.add(0, kind)),
        Action::Accept => set.add(0, Kind::END),
        Action::Return => set.put(0, CAN_END, true),
        Action::Call(routine) => {
            let entry = program[routine].entry.index();
            set.add_all(0, first.row(entry));
            set.put(0, CAN_END, false);
            set.add_common(0, first.row(op.next.index()), program.exits.row(entry));
        }
        Action::Decide { .. } => {
            for start in &program.notes(pc).alternatives {
                set.add_all(0, first.row(start.index()));
            }
            program.notes(pc).barred.iter().for_each(|&kind| set.remove(0, kind));
        }
        Action::Cut { .. } | Action::Leave(_) | Action::Iterate { .. } | Action::Grow => {
            set.add_all(0, first.row(op.next.index()));
            if let Action::Cut { is_guarded, .. } = op.action {
                set.put(0, CAN_CUT, !is_guarded);
            }
        }
    }
}

/// An operation that can end its routine has the flags too, so that they pass through a mask.
fn exits_at(program: &Program, pc: Pc, set: &mut TokenSets) {
    let (op, exits) = (program[pc], |pc: Pc| program.exits.row(pc.index()));
    set.fill(op.action == Action::Return);
    match op.action {
        Action::Token(_) | Action::Accept | Action::Return => {}
        Action::Call(routine) => _ = set.add_common(0, exits(program[routine].entry), exits(op.next)),
        Action::Decide { .. } => {
            program.notes(pc).alternatives.iter().for_each(|&start| _ = set.add_all(0, exits(start)));
            program.notes(pc).barred.iter().for_each(|&kind| set.remove(0, kind));
        }
        _ => _ = set.add_all(0, exits(op.next)),
    }
}

fn shortest_at(program: &Program, kinds: &Kinds, pc: Pc) -> u32 {
    let from = |pc: Pc| program.notes(pc).shortest;
    let op = program[pc];
    match op.action {
        Action::Return | Action::Accept => 0,
        Action::Token(kind) => {
            from(op.next).saturating_add(if kinds.is_hole(kind) { HOLE_LENGTH } else { 1 })
        }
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
    let mut tail_callers = vec![Vec::new(); program.routines.len()];
    for pc in program.pcs() {
        if let Action::Call(callee) = program[pc].action {
            let after = program[pc].next.index();
            follow.add_all(callee.index(), program.first.row(after));
            if program.first.can_end(after) {
                tail_callees[program.notes(pc).routine.index()].push(callee.index());
                tail_callers[callee.index()].push((program.notes(pc).routine.index(), after));
            }
        }
    }
    fixed_point(&tail_callees, |callee| {
        let callers = tail_callers[callee].iter();
        callers.fold(false, |grew, &(caller, after)| {
            let outer = Vec::from(follow.row(caller));
            grew | follow.add_common(callee, &outer, program.exits.row(after))
        })
    });
    follow
}
