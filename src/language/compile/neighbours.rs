//! Finds which tokens can stand next to each other.

use rustc_hash::FxHashMap;

use crate::ids::{Kind, RoutineId};
use crate::language::kinds::Kinds;
use crate::language::program::{Action, Neighbours, Program, TokenSets};

pub(super) fn find(program: &Program, kinds: &Kinds) -> Neighbours {
    let token_kinds = kinds.tokens();
    let mut after = TokenSets::new(token_kinds, token_kinds);
    // For each kind of token, the rules that match it.
    let mut rules = vec![Vec::new(); token_kinds];
    let mut separators = vec![false; token_kinds];
    for pc in program.pcs() {
        let Action::Token(wanted) = program[pc].action else { continue };
        let next = program[pc].next.index();
        let routine = program.notes(pc).routine;
        for kind in kinds.fitting(wanted) {
            after.add_all(kind.index(), program.first.row(next));
            after.add_common(kind.index(), program.follow.row(routine.index()), program.exits.row(next));
            rules[kind.index()].push(program[routine].rule);
            separators[kind.index()] |= kinds.is_punctuation(kind)
                && !program[routine].has_precedence
                && !starts_node(program, routine, kind);
        }
    }
    let mut lowest_kinds = FxHashMap::default();
    let likeness = rules.into_iter().enumerate().map(|(kind, mut rules)| {
        rules.sort_unstable();
        rules.dedup();
        *lowest_kinds.entry((rules, after.row(kind))).or_insert(Kind(kind as u16))
    });
    Neighbours { likeness: likeness.collect(), after, separators }
}

fn starts_node(program: &Program, routine: RoutineId, kind: Kind) -> bool {
    let routine = &program[routine];
    routine.kind.is_some() && !routine.wraps_operand && program.first.contains(routine.entry.index(), kind)
}
