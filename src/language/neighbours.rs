//! Which tokens can stand next to each other in any text. Repairs use it to rule out trials.

use rustc_hash::FxHashMap;

use super::kinds::Kinds;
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
    pub(super) fn new(program: &Program, kinds: &Kinds) -> Neighbours {
        let token_kinds = kinds.tokens();
        let mut after = TokenSets::new(token_kinds, token_kinds);
        let mut rules = vec![Vec::new(); token_kinds];
        for pc in program.pcs() {
            let Action::Token(wanted) = program[pc].action else { continue };
            let (next, routine) = (program[pc].next.index(), program.notes(pc).routine);
            for kind in kinds.fitting(wanted) {
                after.add_all(kind.index(), program.first.row(next));
                after.add_common(kind.index(), program.follow.row(routine.index()), program.exits.row(next));
                rules[kind.index()].push(program[routine].rule);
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
