//! Rewrites items as *solid* alternatives: each starts with a token, or with a call of a rule that
//! cannot be empty. Together they derive all that the items do but the empty string.

use super::draft::{Draft, Items, Outcome, Stop, labelled};
use crate::grammar::{Alternative, Expr, Fault, RuleId};
use crate::quote;

impl Draft {
    /// `items` are of `rule`. Call [`Draft::define_twins`] when all rules are whole again.
    pub(super) fn solid(&mut self, rule: RuleId, items: &[Expr]) -> Outcome<Vec<Items>> {
        let mut alternatives = Vec::new();
        for (at, item) in items.iter().enumerate() {
            for start in self.solid_item(rule, item)? {
                alternatives.push(self.joined(&start, &items[at + 1..])?);
            }
            if !self.nullable.holds(item) {
                break;
            }
        }
        Ok(alternatives)
    }

    pub(super) fn define_twins(&mut self) -> Outcome {
        while let Some((twin, rule)) = self.undefined.pop() {
            let mut alternatives = Vec::new();
            for alternative in self.grammar.rule(rule).alternatives.clone() {
                alternatives.extend(self.solid(rule, &alternative.items)?.into_iter().map(Alternative::from));
            }
            self.define(twin, alternatives)?;
        }
        Ok(())
    }

    fn solid_item(&mut self, rule: RuleId, item: &Expr) -> Outcome<Vec<Items>> {
        Ok(match item {
            Expr::Rule(callee) if self.nullable.holds(item) => vec![vec![Expr::Rule(self.twin(*callee)?)]],
            Expr::Token(_) | Expr::Rule(_) => vec![vec![item.clone()]],
            Expr::Cut | Expr::Sequence(_) | Expr::Optional(_) => self.solid(rule, item.parts())?,
            Expr::Choice(parts) => {
                parts.iter().map(|part| self.solid_item(rule, part)).collect::<Outcome<Vec<_>>>()?.concat()
            }
            Expr::Field(field, body) => {
                self.solid_item(rule, body)?.into_iter().map(|items| labelled(Some(*field), items)).collect()
            }
            Expr::Repeat { body, span, .. } => {
                let more = [Expr::Repeat { body: body.clone(), at_least_once: false, span: span.clone() }];
                self.solid_item(rule, body)?
                    .iter()
                    .map(|first| self.joined(first, &more))
                    .collect::<Outcome<_>>()?
            }
            Expr::Guard(_) => {
                let rule = self.grammar.rule(self.owners[rule.0]);
                let name = quote::code(&rule.name);
                let message = format!("a guard in rule {name} is in the way of removing a left recursion");
                return Err(Stop::Fault(Fault::new(&rule.span, message)));
            }
        })
    }

    fn twin(&mut self, rule: RuleId) -> Outcome<RuleId> {
        if let Some(&twin) = self.solid_twins.get(&rule) {
            return Ok(twin);
        }
        let twin = self.add_rule(rule, "nonempty", false)?;
        self.solid_twins.insert(rule, twin);
        self.undefined.push((twin, rule));
        Ok(twin)
    }
}
