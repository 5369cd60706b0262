//! Left factoring: `A -> x y | x z` becomes `A -> x A'` and `A' -> y | z`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::{Draft, Items, Outcome, flat};
use crate::grammar::{Alternative, Expr, LeftRecursion, RuleId};
use crate::lab::notation;

impl Draft {
    pub(super) fn left_factor(&mut self) -> Outcome {
        let (recursion, known) = (LeftRecursion::unchecked(&self.grammar, &self.nullable), self.owners.len());
        // New rules join the end, and are factored in their turn.
        let mut rule = RuleId(0);
        while rule.0 < self.owners.len() {
            let alternatives = self.take(rule);
            // A level, and the cut after a left operand, mean something only where they stand.
            let is_operator = |one: &Alternative| {
                let is_known =
                    |item: &Expr| item.as_call().is_some_and(|(callee, _)| rule.max(callee).0 < known);
                let has_operand =
                    one.items.first().is_some_and(is_known) && recursion.left_operand(rule, one).is_some();
                one.precedence.is_some() || has_operand && matches!(one.items.get(1), Some(Expr::Cut))
            };
            self.define(rule, alternatives)?;
            let alternatives = self.take(rule);
            let groups = self.by_first_item(alternatives, is_operator);
            let mut factored: Vec<Alternative> =
                groups.into_iter().map(|group| self.factored(rule, group)).collect::<Outcome<_>>()?;
            for item in factored.iter_mut().flat_map(|alternative| &mut alternative.items) {
                self.hoist_groups(rule, item)?;
            }
            self.grammar.rules[rule.0].alternatives = factored;
            rule.0 += 1;
        }
        Ok(())
    }

    /// Makes a rule of each group that needs factoring.
    fn hoist_groups(&mut self, rule: RuleId, expr: &mut Expr) -> Outcome {
        if let Expr::Choice(parts) = expr {
            let alternatives: Vec<Items> = parts.iter().cloned().map(flat).collect();
            let mut firsts = FxHashSet::default();
            if alternatives
                .iter()
                .filter_map(|items| items.first())
                .any(|first| !firsts.insert(self.text(first)))
            {
                *expr = Expr::Rule(self.add_rule_of(rule, "group", alternatives)?);
            }
        }
        expr.parts_mut().iter_mut().try_for_each(|part| self.hoist_groups(rule, part))
    }

    /// Each group stands where its first alternative did.
    fn by_first_item(
        &self,
        alternatives: Vec<Alternative>,
        stays_alone: impl Fn(&Alternative) -> bool,
    ) -> Vec<Vec<Alternative>> {
        let (mut groups, mut numbers) = (Vec::new(), FxHashMap::default());
        for alternative in alternatives {
            let first = alternative.items.first().filter(|_| !stays_alone(&alternative));
            let number =
                first.map_or(groups.len(), |first| *numbers.entry(self.text(first)).or_insert(groups.len()));
            groups.resize(groups.len().max(number + 1), Vec::new());
            groups[number].push(alternative);
        }
        groups
    }

    fn factored(&mut self, rule: RuleId, mut group: Vec<Alternative>) -> Outcome<Alternative> {
        if group.len() == 1 {
            return Ok(group.remove(0));
        }
        let is_shared = |&(at, item): &(usize, &Expr)| {
            let text = self.text(item);
            group.iter().all(|other| other.items.get(at).is_some_and(|other| self.text(other) == text))
        };
        let shared = group[0].items.iter().enumerate().take_while(is_shared).count();
        let rests = group.iter_mut().map(|alternative| alternative.items.split_off(shared)).collect();
        let rest = self.add_rule_of(rule, "rest", rests)?;
        Ok(self.joined(&group[0].items, &[Expr::Rule(rest)])?.into())
    }

    fn text(&self, item: &Expr) -> String {
        notation::expression(&self.grammar, item)
    }
}
