//! Removes left recursion, by Paull's substitutions.
//!
//! The textbooks ask for a grammar with no empty production and no cycle. Here a call that stands
//! behind something that can be empty is first brought to the front, and a cycle is dropped.

use rustc_hash::FxHashMap;

use super::draft::{Draft, Items, Outcome, flat, labelled};
use crate::grammar::{Alternative, Expr, LeftRecursion, RuleFacts, RuleId};
use crate::quote;

impl Draft {
    pub(super) fn remove_left_recursion(&mut self) -> Outcome {
        loop {
            self.budget.spend(self.owners.len())?;
            let recursion = LeftRecursion::unchecked(&self.grammar, &self.nullable);
            let groups = recursion.groups();
            if groups.is_empty() {
                break;
            }
            groups.iter().for_each(|group| self.drop_operator_marks(group));
            if !self.bring_calls_to_front(&groups.concat(), &recursion)? {
                groups.into_iter().try_for_each(|group| self.unwind(group))?;
            }
            self.define_twins()?;
        }
        // The twin of a rule that can only be empty derives nothing.
        let finite = RuleFacts::solve(&self.grammar, true);
        for rule in &mut self.grammar.rules {
            rule.alternatives.retain(|alternative| finite.holds_for_all(&alternative.items));
        }
        Ok(())
    }

    /// Levels need left recursion, and a cut that is moved would close other choices than it did.
    fn drop_operator_marks(&mut self, group: &[RuleId]) {
        let (mut had_levels, mut had_cuts) = (false, false);
        for rule in group {
            for alternative in &mut self.grammar.rules[rule.0].alternatives {
                had_levels |= alternative.precedence.take().is_some();
                let mut body = Expr::Sequence(std::mem::take(&mut alternative.items));
                had_cuts |= drop_cuts(&mut body);
                alternative.items = flat(body);
            }
        }
        let name = quote::code(&self.grammar.rule(self.owners[group[0].0]).name);
        if had_levels {
            self.notes.push(format!(
                "the levels in the left recursion of {name} are dropped, so its operators group otherwise"
            ));
        }
        if had_cuts {
            self.notes
                .push(format!("the cuts in the left recursion of {name} are dropped, so it may accept more"));
        }
    }

    /// Returns whether there were any that are not the first item of their alternative.
    fn bring_calls_to_front(&mut self, rules: &[RuleId], recursion: &LeftRecursion) -> Outcome<bool> {
        let mut has_changed = false;
        for &rule in rules {
            let mut alternatives = Vec::new();
            for alternative in self.take(rule) {
                if recursion.buried_call(rule, &alternative, &self.nullable).is_none() {
                    alternatives.push(alternative);
                    continue;
                }
                has_changed = true;
                alternatives.extend(self.solid(rule, &alternative.items)?.into_iter().map(Alternative::from));
                alternatives
                    .extend(self.nullable.holds_for_all(&alternative.items).then(Alternative::default));
            }
            self.define(rule, alternatives)?;
        }
        Ok(has_changed)
    }

    /// Afterwards each rule of the group starts only with later ones.
    fn unwind(&mut self, mut group: Vec<RuleId>) -> Outcome {
        // To put `_expression` into each of its operators would double the grammar each time. So
        // the rule that most others start with comes last, and takes them in.
        let mut users: FxHashMap<RuleId, usize> = FxHashMap::default();
        for &rule in &group {
            let mut heads: Vec<_> =
                self.grammar.rule(rule).alternatives.iter().filter_map(|one| head(&one.items)).collect();
            heads.sort();
            heads.dedup();
            heads
                .into_iter()
                .filter(|&callee| callee != rule)
                .for_each(|callee| *users.entry(callee).or_default() += 1);
        }
        group.sort_by_key(|rule| users.get(rule).copied());
        let ranks: FxHashMap<RuleId, usize> = group.iter().copied().zip(0..).collect();
        for (rank, &rule) in group.iter().enumerate() {
            let alternatives =
                self.substituted(rule, |callee| ranks.get(&callee).is_some_and(|&other| other < rank))?;
            self.remove_direct(rule, alternatives)?;
        }
        Ok(())
    }

    /// The alternatives of `rule`, with its own alternatives in place of each earlier rule that starts one.
    fn substituted(&mut self, rule: RuleId, is_earlier: impl Fn(RuleId) -> bool) -> Outcome<Vec<Items>> {
        let mut pending: Vec<Items> = self.take(rule).into_iter().rev().map(|one| one.items).collect();
        let mut done = Vec::new();
        while let Some(items) = pending.pop() {
            let Some((callee, field)) =
                items.first().and_then(Expr::as_call).filter(|(callee, _)| is_earlier(*callee))
            else {
                done.push(items);
                continue;
            };
            for start in self.grammar.rule(callee).alternatives.clone().into_iter().rev() {
                pending.push(self.joined(&labelled(field, start.items), &items[1..])?);
            }
        }
        Ok(done)
    }

    /// `A -> A x | y` becomes `A -> y A'` and `A' -> x A' | ε`.
    fn remove_direct(&mut self, rule: RuleId, alternatives: Vec<Items>) -> Outcome {
        let (mut seeds, mut steps) = (Vec::new(), Vec::new());
        for items in alternatives {
            if head(&items) != Some(rule) {
                seeds.push(items);
            } else if self.nullable.holds_for_all(&items[1..]) {
                steps.extend(self.solid(rule, &items[1..])?);
            } else {
                steps.push(items[1..].to_vec());
            }
        }
        if !steps.is_empty() {
            let tail = self.add_rule(rule, "tail", true)?;
            seeds.iter_mut().chain(&mut steps).for_each(|items| items.push(Expr::Rule(tail)));
            self.define(tail, steps.into_iter().chain([Vec::new()]).map(Alternative::from).collect())?;
        }
        self.define(rule, seeds.into_iter().map(Alternative::from).collect())
    }
}

fn head(items: &[Expr]) -> Option<RuleId> {
    items.first()?.as_call().map(|(callee, _)| callee)
}

/// Returns whether there were any.
fn drop_cuts(expr: &mut Expr) -> bool {
    let is_cut = matches!(expr, Expr::Cut);
    if is_cut {
        *expr = Expr::Sequence(Vec::new());
    }
    expr.parts_mut().iter_mut().fold(is_cut, |had_cuts, part| drop_cuts(part) | had_cuts)
}
