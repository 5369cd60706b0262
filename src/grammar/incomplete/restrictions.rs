//! Fred's restrictions on an incomplete grammar. They keep one token enough to tell where an
//! unstructured element starts and ends.

use super::Completer;
use crate::grammar::fault::Fault;
use crate::grammar::model::{Expr, Unstructured};
use crate::grammar::sets::Terminals;
use crate::grammar::symbols::{RuleId, TokenDefId};
use crate::quote;

impl Completer<'_> {
    pub(super) fn check_restrictions(&self) -> Result<(), Fault> {
        let last = self.last_elements();
        self.grammar.unstructured.iter().try_for_each(|element| self.check_preferred(element, &last))?;
        self.grammar.rule_ids().try_for_each(|rule| self.check_inside(rule, &last))?;
        self.grammar.rule_ids().try_for_each(|rule| {
            self.check_one_element(rule, &self.sets.shapes[rule.0].first, "start with")?;
            self.check_one_element(rule, &self.sets.follow[rule.0], "be followed by")
        })
    }

    fn check_preferred(&self, element: &Unstructured, last: &[Option<RuleId>]) -> Result<(), Fault> {
        let mut starts = vec![None; self.grammar.tokens.len()];
        for &rule in &element.preferred {
            let shape = &self.sets.shapes[rule.0];
            let refuse = |cause: String| Err(self.fault(rule, format!("is preferred, so it cannot {cause}")));
            if shape.can_be_empty {
                return refuse("be empty".to_owned());
            } else if let Some(first) = self.elements_in(&shape.first).next() {
                return refuse(format!("start with the unstructured element {}", self.name(first)));
            } else if let Some(last) = last[rule.0] {
                return refuse(format!("end with the unstructured element {}", self.name(last)));
            }
            for token in shape.first.ones() {
                if let Some(other) = starts[token].replace(rule) {
                    let token = quote::code(&self.grammar.token(TokenDefId(token)).name);
                    let (other, element) = (self.name(other), self.name(element.rule));
                    return refuse(format!("start with {token}, as {other} does in {element}"));
                }
            }
        }
        Ok(())
    }

    /// Blames the rule in which two elements meet.
    fn check_inside(&self, rule: RuleId, last: &[Option<RuleId>]) -> Result<(), Fault> {
        let mut outcome = Ok(());
        for alternative in &self.grammar.rule(rule).alternatives {
            self.sets.visit_all(&alternative.items, self.sets.nothing(true), &mut |expr, rest| match expr {
                _ if outcome.is_err() => {}
                Expr::Rule(callee) => {
                    if let (Some(one), Some(next)) = (last[callee.0], self.elements_in(&rest.first).next()) {
                        let (one, next) = (self.name(one), self.name(next));
                        let cause =
                            format!("lets the unstructured element {one} be followed by another, {next}");
                        outcome = Err(self.fault(rule, cause));
                    }
                }
                Expr::Choice(_) | Expr::Optional(_) | Expr::Repeat { .. } => {
                    outcome =
                        self.check_one_element(rule, &self.sets.of(expr).then(rest).first, "go on with");
                }
                _ => {}
            });
        }
        outcome
    }

    fn check_one_element(&self, rule: RuleId, terminals: &Terminals, verb: &str) -> Result<(), Fault> {
        let mut elements = self.elements_in(terminals).map(|element| self.name(element));
        let Some((one, other)) = elements.next().zip(elements.next()) else { return Ok(()) };
        Err(self.fault(rule, format!("can {verb} two unstructured elements, {one} and {other}")))
    }

    /// For each rule, an unstructured element that it can end with.
    fn last_elements(&self) -> Vec<Option<RuleId>> {
        let mut last = vec![None; self.grammar.rules.len()];
        let mut pending: Vec<_> =
            self.grammar.unstructured.iter().map(|one| (one.rule.0, one.rule)).collect();
        while let Some((rule, element)) = pending.pop() {
            if last[rule].is_none() {
                last[rule] = Some(element);
                pending.extend(self.sets.ended[rule].iter().map(|&outer| (outer, element)));
            }
        }
        last
    }

    fn name(&self, rule: RuleId) -> String {
        quote::code(&self.grammar.rule(rule).name)
    }

    fn fault(&self, rule: RuleId, cause: String) -> Fault {
        Fault::new(&self.grammar.rule(rule).span, format!("rule {} {cause}", self.name(rule)))
    }
}
