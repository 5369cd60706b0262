//! Which tokens can stand next to each other in any text. Repairs use it to rule out trials.

use rustc_hash::FxHashMap;

use super::program::{Action, Program};
use super::sets::TokenSets;
use crate::store::Kind;

#[derive(Default)]
pub(crate) struct Neighbours {
    after: TokenSets,
    /// For each kind, the first that the same rules match and the same tokens follow.
    likeness: Vec<Kind>,
}

impl Neighbours {
    pub(super) fn new(program: &Program, token_kinds: usize) -> Neighbours {
        let mut after = TokenSets::new(token_kinds, token_kinds);
        let mut rules = vec![Vec::new(); token_kinds];
        for pc in program.pcs() {
            if let Action::Token(kind) = program[pc].action {
                let next = program[pc].next.index();
                after.add_all(kind.index(), program.first.row(next));
                if program.first.can_end(next) {
                    after.add_all(kind.index(), program.follow.row(program.notes(pc).routine.index()));
                }
                rules[kind.index()].push(program.routine_at(pc).rule);
            }
        }
        let mut firsts = FxHashMap::default();
        let likeness = rules.into_iter().enumerate().map(|(kind, mut rules)| {
            rules.sort_unstable();
            rules.dedup();
            *firsts.entry((rules, after.row(kind))).or_insert(Kind(kind as u16))
        });
        Neighbours { likeness: likeness.collect(), after }
    }

    pub fn allow(&self, kind: Kind, next: Kind) -> bool {
        self.after.contains(kind.index(), next)
    }

    /// The same for tokens that play one part, as most binary operators do.
    pub fn likeness(&self, kind: Kind) -> Kind {
        self.likeness[kind.index()]
    }
}
