//! Turns groups, options and repetitions into rules.

use super::draft::{Draft, Items, Outcome, labelled};
use crate::grammar::{Expr, RuleId};

impl Draft {
    pub(super) fn expand_to_bnf(&mut self) -> Outcome {
        for rule in self.grammar.rule_ids() {
            let mut alternatives = self.take(rule);
            for alternative in &mut alternatives {
                alternative.items = self.expanded(rule, &alternative.items)?;
            }
            self.grammar.rules[rule.0].alternatives = alternatives;
        }
        Ok(())
    }

    fn expanded(&mut self, rule: RuleId, items: &[Expr]) -> Outcome<Items> {
        let mut plain = Vec::new();
        for item in items {
            match item {
                Expr::Token(_) | Expr::Rule(_) | Expr::Cut | Expr::Guard(_) => plain.push(item.clone()),
                Expr::Sequence(inner) => plain.extend(self.expanded(rule, inner)?),
                Expr::Field(field, _) => {
                    plain.extend(labelled(Some(*field), self.expanded(rule, item.parts())?))
                }
                Expr::Choice(_) => {
                    let alternatives = self.expanded_choice(rule, item)?;
                    plain.push(Expr::Rule(self.add_rule_of(rule, "group", alternatives)?));
                }
                Expr::Optional(body) => {
                    let mut alternatives = self.expanded_choice(rule, body)?;
                    alternatives.push(Vec::new());
                    plain.push(Expr::Rule(self.add_rule_of(rule, "option", alternatives)?));
                }
                Expr::Repeat { at_least_once, .. } => {
                    let body = self.expanded(rule, item.parts())?;
                    let list = self.add_rule(rule, "list", true)?;
                    let again = self.joined(&body, &[Expr::Rule(list)])?;
                    plain.extend(if *at_least_once { again.clone() } else { vec![Expr::Rule(list)] });
                    self.define(list, vec![again.into(), Vec::new().into()])?;
                }
            }
        }
        Ok(plain)
    }

    fn expanded_choice(&mut self, rule: RuleId, expr: &Expr) -> Outcome<Vec<Items>> {
        let parts = if let Expr::Choice(parts) = expr { parts } else { std::slice::from_ref(expr) };
        parts.chunks(1).map(|part| self.expanded(rule, part)).collect()
    }
}
