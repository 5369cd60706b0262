//! Finds the tokens that can come first from each operation and after each routine, and the shortest way
//! to finish a routine.
//!
//! Each is the least fixed point of an equation over the operations, as FIRST and FOLLOW are in a textbook.
//! The difference is that a guard makes "can be empty" depend on the next token. So where the textbook asks
//! whether a symbol is nullable, these equations intersect with [`Program::exits`].

use crate::grammar::{Fault, Grammar, fixed_point};
use crate::ids::Kind;
use crate::language::kinds::Kinds;
use crate::language::program::{Action, Flag, Pc, Program, TokenSets};
use crate::quote;

/// A call after which the caller can return without matching a token, so that what follows the caller can
/// follow the callee too.
#[derive(Clone)]
struct TailCall {
    caller: usize,
    /// The operation after the call.
    after: usize,
}

pub(super) fn analyse(program: &mut Program, kinds: &Kinds, grammar: &Grammar) -> Result<(), Fault> {
    find_first_and_shortest(program, kinds);
    program.follow = follow_sets(program, kinds.tokens());
    program.has_cut_behind_guard = program.ops.iter().any(|op| {
        matches!(op.action, Action::Cut { is_guarded: true, .. })
            && program.first.has(op.next.index(), Flag::CanCut)
    });
    // The grammar's own check for rules that cannot finish does not know which steps a binding power leaves
    // out.
    let Some(stuck) = program.pcs().find(|&pc| program.notes(pc).shortest == u32::MAX) else { return Ok(()) };
    let rule = grammar.rule(program.routine_at(stuck).rule);
    let message = format!("rule {} can never finish at some precedence level", quote::code(&rule.name));
    Err(Fault::new(&rule.span, message))
}

fn find_first_and_shortest(program: &mut Program, kinds: &Kinds) {
    // For each operation, those whose equations read its values.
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
    program.first = TokenSets::new(program.ops.len(), kinds.tokens());
    program.exits = TokenSets::new(program.ops.len(), kinds.tokens());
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

/// Puts into `set` the first tokens of `pc`, as far as those of other operations are known.
fn first_at(program: &Program, kinds: &Kinds, pc: Pc, set: &mut TokenSets) {
    set.fill(false);
    let op = program[pc];
    let first = &program.first;
    match op.action {
        Action::Token(kind) => kinds.fitting(kind).for_each(|kind| set.add(0, kind)),
        Action::Accept => set.add(0, Kind::END),
        Action::Return => set.set_flag(0, Flag::CanEnd, true),
        Action::Call(routine) => {
            let entry = program[routine].entry.index();
            set.add_all(0, first.row(entry));
            set.set_flag(0, Flag::CanEnd, false);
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
                set.set_flag(0, Flag::CanCut, !is_guarded);
            }
        }
    }
}

/// The same for the exits of `pc`. A return has both flags as well as all tokens, so that an intersection
/// with its exits keeps the flags of the other set.
fn exits_at(program: &Program, pc: Pc, set: &mut TokenSets) {
    let op = program[pc];
    let exits = |pc: Pc| program.exits.row(pc.index());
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

/// A call that one missing element can stand for counts as at most one.
fn shortest_at(program: &Program, kinds: &Kinds, pc: Pc) -> u32 {
    let from = |pc: Pc| program.notes(pc).shortest;
    let op = program[pc];
    match op.action {
        Action::Return | Action::Accept => 0,
        Action::Token(kind) => {
            from(op.next).saturating_add(if kinds.is_hole(kind) { Program::HOLE_LENGTH } else { 1 })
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
    let mut tail_calls = vec![Vec::new(); program.routines.len()];
    for pc in program.pcs() {
        if let Action::Call(callee) = program[pc].action {
            let after = program[pc].next.index();
            follow.add_all(callee.index(), program.first.row(after));
            if program.first.can_end(after) {
                tail_callees[program.notes(pc).routine.index()].push(callee.index());
                tail_calls[callee.index()]
                    .push(TailCall { caller: program.notes(pc).routine.index(), after });
            }
        }
    }
    fixed_point(&tail_callees, |callee| {
        let calls = tail_calls[callee].iter();
        calls.fold(false, |grew, &TailCall { caller, after }| {
            let outer = Vec::from(follow.row(caller));
            grew | follow.add_common(callee, &outer, program.exits.row(after))
        })
    });
    follow
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Language;
    use crate::language::program::listing::language;

    /// The first tokens of the rule `x`, and after a `/` those that can follow it.
    fn first_and_follow(language: &Language) -> String {
        let program = language.program();
        let kinds = language.kinds();
        let is_x = |rule| language.grammar().rule(rule).name == "x";
        let x = program.routines.iter().position(|routine| is_x(routine.rule)).unwrap();
        let names = |sets: &TokenSets, set: usize| {
            let tokens = (0..kinds.tokens() as u16).map(Kind).filter(|&kind| !kinds.is_hole(kind));
            tokens.filter(|&kind| sets.contains(set, kind)).map(|kind| kinds.name(kind)).collect::<String>()
        };
        names(&program.first, program.routines[x].entry.index()) + "/" + &names(&program.follow, x)
    }

    #[test]
    fn first_and_follow_look_past_what_can_be_empty() {
        assert_eq!(first_and_follow(&language(r#"s = y "+"; y = x "-"?; x = "("? ")";"#)), "()/+-");
    }

    #[test]
    fn a_guard_keeps_its_tokens_out_of_both() {
        assert_eq!(
            first_and_follow(&language(r#"s = y ("+" | "-"); y = x !"+"; x = !"(" ("(" | ")");"#)),
            ")/-"
        );
    }
}
