//! What goes wrong because the engine tries alternatives in order, and closes its choices.
//!
//! Whether an alternative can ever win is undecidable. All that is found here is so, but not all
//! that is so is found.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::contexts::{Contexts, Goal, Witness};
use super::forms::{Form, forms};
use crate::grammar::{Lookahead, RuleId};
use crate::lab::budget::{Budget, Counted};
use crate::lab::plain::{Nonterminal, Plain, Symbol};
use crate::lab::sets::Sets;
use crate::lab::strings::Strings;
use crate::lab::subject::Subject;

/// What is wrong with each production that has something wrong.
pub(super) type Flaws = BTreeMap<usize, Flaw>;

#[derive(Clone)]
pub(super) enum Flaw {
    /// No string that it derives has a place in a sentence.
    Barred,
    /// This earlier production derives it.
    Repeats(usize),
    /// The earlier productions derive all its strings.
    Covered,
    /// This earlier production passes a cut wherever it would match.
    CutOff(usize),
    /// It is chosen for good on this input, which only a later one fits.
    ChosenEarly(Witness),
}

pub(super) struct Order<'a> {
    subject: &'a Subject,
    plain: &'a Plain,
    /// For each nonterminal, whether a cut or a level can keep it from matching what it derives.
    is_restricted: Vec<bool>,
    rules_with_cuts: FxHashSet<RuleId>,
}

/// A lookahead on which an alternative ends and its choice closes after this many tokens, and
/// which only a later one fits. The threads are that ending, all up to the alternative, and all after it.
struct ClosedAt(usize);

impl<'a> Order<'a> {
    pub fn new(subject: &'a Subject, plain: &'a Plain) -> Order<'a> {
        let mut is_restricted = vec![false; plain.nonterminals.len()];
        let restricting = plain.productions.iter().filter(|one| one.cut.is_some() || one.has_precedence);
        let mut pending: Vec<Nonterminal> = restricting.map(|one| one.left).collect();
        while let Some(callee) = pending.pop() {
            if !std::mem::replace(&mut is_restricted[callee.0], true) {
                pending.extend(plain.uses[callee.0].iter().map(|&(user, _)| plain.productions[user].left));
            }
        }
        let cutting = plain.productions.iter().filter(|one| one.cut.is_some());
        Order { subject, plain, is_restricted, rules_with_cuts: cutting.map(|one| one.rule).collect() }
    }

    pub fn find_barred(&self, sets: &mut Sets, flaws: &mut Flaws) -> Counted<()> {
        for (index, production) in self.plain.productions.iter().enumerate() {
            let left = production.left;
            let is_of_use = sets.then(sets.first[left.0], sets.follow[left.0])? != Strings::NONE;
            let is_written = self.plain.is_written(left) && !self.subject.is_element[production.rule.0];
            if is_of_use && is_written && sets.predicting(index)? == Strings::NONE {
                flaws.entry(index).or_insert(Flaw::Barred);
            }
        }
        Ok(())
    }

    /// Compares the productions of a decision as they are written.
    pub fn find_repeats(&self, left: Nonterminal, budget: &mut Budget, flaws: &mut Flaws) -> Counted<()> {
        let mut derived: FxHashMap<Vec<Form>, usize> = FxHashMap::default();
        let mut cuts: Vec<(Vec<Form>, usize)> = Vec::new();
        let mut entered = FxHashSet::from_iter([left]);
        for index in self.plain.productions_of(left) {
            let own = forms(self.plain, index);
            budget.spend((1 + cuts.len()) * (1 + own.len()))?;
            let cutter = cuts.iter().find(|(before, _)| own.starts_with(before));
            let repeats = derived.get(&own).map(|&earlier| Flaw::Repeats(earlier));
            if let Some(flaw) = repeats.or(cutter.map(|&(_, earlier)| Flaw::CutOff(earlier))) {
                flaws.entry(index).or_insert(flaw);
            }
            // The cut after a left operand waits for a token that fits.
            let cut = self.plain.productions[index].cut.filter(|_| !self.is_left_recursive(left));
            cuts.extend(cut.map(|cut| (own[..cut].to_vec(), index)));

            let mut pending = vec![index];
            while let Some(inner) = pending.pop() {
                let production = &self.plain.productions[inner];
                budget.spend(8 * (1 + production.right.len()))?;
                if production.has_precedence
                    || production.cut.is_some()
                    || !self.plain.is_written(production.left)
                {
                    continue;
                }
                derived.entry(forms(self.plain, inner)).or_insert(index);
                if let [Symbol::Nonterminal(callee)] = production.right[..]
                    && entered.insert(callee)
                {
                    let has_no_cut =
                        |&one: &usize| !self.rules_with_cuts.contains(&self.plain.productions[one].rule);
                    pending.extend(self.plain.productions_of(callee).filter(has_no_cut));
                }
            }
        }
        Ok(())
    }

    /// Compares the productions of a decision by their strings of up to k terminals.
    pub fn find_by_strings(
        &self,
        left: Nonterminal,
        sets: &mut Sets,
        contexts: &Contexts,
        flaws: &mut Flaws,
    ) -> Counted<()> {
        // The engine runs such a rule as a loop, with other decisions than those that are written.
        if self.is_left_recursive(left) {
            return Ok(());
        }
        self.find_covered(left, sets, flaws)?;
        match self.subject.grammar.lookahead {
            Lookahead::Tokens(tokens) => {
                self.find_early_choices(left, tokens as usize, sets, contexts, flaws)
            }
            Lookahead::Unbounded => Ok(()),
        }
    }

    fn find_covered(&self, left: Nonterminal, sets: &mut Sets, flaws: &mut Flaws) -> Counted<()> {
        let mut earlier = Strings::NONE;
        for index in self.plain.productions_of(left) {
            let (production, own) = (&self.plain.productions[index], sets.first_of(index));
            let is_all_known = own != Strings::NONE && !sets.forest.has_closed(own);
            if is_all_known && sets.forest.minus(own, earlier)? == Strings::NONE {
                flaws.entry(index).or_insert(Flaw::Covered);
            }
            if production.calls().all(|(_, callee)| !self.is_restricted[callee.0]) {
                earlier = sets.forest.union(earlier, own)?;
            }
        }
        Ok(())
    }

    fn find_early_choices(
        &self,
        left: Nonterminal,
        lookahead: usize,
        sets: &mut Sets,
        contexts: &Contexts,
        flaws: &mut Flaws,
    ) -> Counted<()> {
        let (productions, mut so_far) = (self.plain.productions_of(left), Strings::NONE);
        let mut later = vec![Strings::NONE];
        for index in productions.clone().skip(1).rev() {
            later.push(sets.forest.union(later[later.len() - 1], sets.first_of(index))?);
        }
        for (index, later) in productions.zip(later.into_iter().rev()) {
            so_far = sets.forest.union(so_far, sets.first_of(index))?;
            for length in 0..sets.k.saturating_sub(lookahead) {
                if self.plain.productions[index].cut.is_some() || flaws.contains_key(&index) {
                    break;
                }
                let threads = vec![sets.forest.exactly(sets.first_of(index), length)?, so_far, later];
                let witness = contexts.search(sets, left, threads, &ClosedAt(length + lookahead))?;
                flaws.extend(witness.map(|witness| (index, Flaw::ChosenEarly(witness))));
            }
        }
        Ok(())
    }

    fn is_left_recursive(&self, left: Nonterminal) -> bool {
        left.0 < self.subject.grammar.rules.len() && self.subject.recursion.is_recursive(RuleId(left.0))
    }
}

impl ClosedAt {
    /// `own` is put after the alternative's ending and the later ones, and `rivals` after the rest.
    fn lookaheads(
        &self,
        sets: &mut Sets,
        threads: &[Strings],
        own: Strings,
        rivals: Strings,
    ) -> Counted<Strings> {
        let (ending, later) = (sets.then(threads[0], own)?, sets.then(threads[2], own)?);
        let closing = sets.forest.cut(ending, self.0)?;
        let (misleading, fitting) = (sets.forest.meet(closing, later)?, sets.then(threads[1], rivals)?);
        sets.forest.minus(misleading, fitting)
    }
}

impl Goal for ClosedAt {
    /// An ambiguity, such as the dangling `else`, stays possible in every context.
    const PATIENCE: usize = 200;

    fn possible(&self, sets: &mut Sets, threads: &[Strings], follow: Strings) -> Counted<Strings> {
        self.lookaheads(sets, threads, follow, Strings::EMPTY)
    }

    fn certain(&self, sets: &mut Sets, threads: &[Strings], follow: Strings) -> Counted<Strings> {
        self.lookaheads(sets, threads, Strings::EMPTY, follow)
    }
}
