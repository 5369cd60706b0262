//! Tries a decision that is not LL(1) with more and more lookahead.

use super::contexts::{Contexts, Goal, Shared, Witness};
use crate::lab::budget::Counted;
use crate::lab::plain::{Nonterminal, Terminal};
use crate::lab::sets::Sets;
use crate::lab::strings::Strings;
use crate::lab::table::Row;

/// What a pair of productions costs to keep, in steps.
const PAIR: usize = 8;

#[derive(Clone)]
pub(super) struct Decision {
    pub left: Nonterminal,
    /// Those of the LL(1) table.
    pub conflicts: Vec<Clash>,
    pub deepest: Option<Clash>,
    pub least_k: Option<usize>,
    pub least_strong_k: Option<usize>,
    /// The pairs of productions that no k so far is known to tell apart in each context, the first last.
    pairs: Vec<[usize; 2]>,
    /// The same, with no regard to context.
    strong_pairs: Vec<[usize; 2]>,
}

#[derive(Clone)]
pub(super) struct Clash {
    pub productions: Vec<usize>,
    pub terminals: Vec<Terminal>,
    pub witness: Witness,
}

impl Decision {
    /// None if `row` has no conflict. `sets` are those for k = 1.
    pub fn new(
        left: Nonterminal,
        row: &Row,
        sets: &mut Sets,
        contexts: &Contexts,
    ) -> Counted<Option<Decision>> {
        let (mut conflicts, mut pairs) = (Vec::new(), Vec::new());
        for (productions, terminals) in row.conflicts() {
            let goal = Shared(sets.forest.each(&terminals, Strings::ANY));
            let witness = contexts.search(sets, left, threads(sets, productions), &goal)?;
            conflicts.extend(witness.map(|witness| Clash {
                productions: productions.to_vec(),
                terminals,
                witness,
            }));
            for (at, &later) in productions.iter().enumerate() {
                sets.forest.budget.spend(PAIR * at)?;
                pairs.extend(productions[..at].iter().map(|&earlier| [earlier, later]));
            }
        }
        pairs.sort_unstable_by(|one, other| other.cmp(one));
        pairs.dedup();
        let (deepest, least_k, least_strong_k) = (None, None, None);
        let decision = Decision {
            left,
            conflicts,
            deepest,
            least_k,
            least_strong_k,
            strong_pairs: pairs.clone(),
            pairs,
        };
        Ok(Some(decision).filter(|decision| !decision.pairs.is_empty()))
    }

    /// Goes on to the k of `sets`. What one k tells apart, every greater one does.
    pub fn deepen(&mut self, sets: &mut Sets, contexts: &Contexts) -> Counted<()> {
        let (goal, follow) = (Shared(Strings::ANY), sets.follow[self.left.0]);
        while let Some(pair) = self.strong_pairs.last() {
            if goal.possible(sets, &threads(sets, pair), follow)? != Strings::NONE {
                break;
            }
            self.strong_pairs.pop();
        }
        while let Some(pair) = self.pairs.last() {
            if let Some(witness) = contexts.search(sets, self.left, threads(sets, pair), &goal)? {
                let terminals = witness.lookahead[..1].to_vec();
                self.deepest = Some(Clash { productions: pair.to_vec(), terminals, witness });
                break;
            }
            self.pairs.pop();
        }
        self.least_k = self.least_k.or(self.pairs.is_empty().then_some(sets.k));
        self.least_strong_k = self.least_strong_k.or(self.strong_pairs.is_empty().then_some(sets.k));
        Ok(())
    }
}

fn threads(sets: &Sets, productions: &[usize]) -> Vec<Strings> {
    productions.iter().map(|&production| sets.first_of(production)).collect()
}
