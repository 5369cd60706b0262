//! Finds the groups of rules that call one another before they match a token.

use std::collections::VecDeque;

use super::faults::RuleFacts;
use super::{Alternative, Expr, Fault, Grammar, RuleId};
use crate::quote;

/// For each rule, the rules it calls.
type Graph = Vec<Vec<RuleId>>;

/// A group can be run when each call that keeps it going is the first item of its alternative:
/// the engine then parses a seed, and grows it one alternative at a time.
#[derive(Debug)]
pub(crate) struct LeftRecursion {
    /// Two rules have the same number when they are in the same group.
    group: Vec<usize>,
    is_recursive: Vec<bool>,
}

impl LeftRecursion {
    pub(super) fn find(grammar: &Grammar, nullable: &RuleFacts) -> Result<LeftRecursion, Fault> {
        let graph = graph_of(grammar, |_, alternative| leading_calls(&alternative.items, nullable));
        let group = components(&graph);
        let in_own_group = |rule: RuleId| graph[rule.0].iter().any(|to| group[to.0] == group[rule.0]);
        let is_recursive = grammar.rule_ids().map(in_own_group).collect();
        let found = LeftRecursion { group, is_recursive };
        found.check_calls_come_first(grammar, nullable, &graph)?;
        found.check_growth_matches_a_token(grammar, nullable)?;
        found.check_leading_cuts(grammar, nullable)?;
        Ok(found)
    }

    pub fn is_recursive(&self, rule: RuleId) -> bool {
        self.is_recursive[rule.0]
    }

    /// The rule of the same group that `alternative` starts with. A seed has none.
    pub fn left_operand(&self, rule: RuleId, alternative: &Alternative) -> Option<RuleId> {
        let (callee, _) = alternative.items.first()?.as_call()?;
        (self.group[callee.0] == self.group[rule.0]).then_some(callee)
    }

    fn check_calls_come_first(
        &self,
        grammar: &Grammar,
        nullable: &RuleFacts,
        graph: &Graph,
    ) -> Result<(), Fault> {
        for rule in grammar.rule_ids().filter(|&rule| self.is_recursive(rule)) {
            for alternative in &grammar.rule(rule).alternatives {
                let allowed = usize::from(self.left_operand(rule, alternative).is_some());
                let mut calls = leading_calls(&alternative.items, nullable).into_iter().skip(allowed);
                if let Some(callee) = calls.find(|to| self.group[to.0] == self.group[rule.0]) {
                    let name = quote::code(&grammar.rule(callee).name);
                    let why = format!("a call of {name} is inside a group, or after items that can be empty");
                    return Err(cycle_fault(grammar, graph, rule, callee, &why));
                }
            }
        }
        Ok(())
    }

    fn check_growth_matches_a_token(&self, grammar: &Grammar, nullable: &RuleFacts) -> Result<(), Fault> {
        let graph = graph_of(grammar, |rule, alternative| {
            let operand = self.left_operand(rule, alternative);
            Vec::from_iter(operand.filter(|_| nullable.holds_for_all(&alternative.items[1..])))
        });
        let group = components(&graph);
        for rule in grammar.rule_ids() {
            if let Some(&callee) = graph[rule.0].iter().find(|to| group[to.0] == group[rule.0]) {
                let why = "it can go round without matching a token";
                return Err(cycle_fault(grammar, &graph, rule, callee, why));
            }
        }
        Ok(())
    }

    /// A cut straight after the left operand waits for a token that fits, so there must be one.
    fn check_leading_cuts(&self, grammar: &Grammar, nullable: &RuleFacts) -> Result<(), Fault> {
        for id in grammar.rule_ids() {
            let rule = grammar.rule(id);
            let has_idle_cut = |alternative: &Alternative| {
                self.left_operand(id, alternative).is_some()
                    && matches!(&alternative.items[1..], [Expr::Cut, rest @ ..] if nullable.holds_for_all(rest))
            };
            if rule.alternatives.iter().any(has_idle_cut) {
                let name = quote::code(&rule.name);
                let message = format!("in rule {name}, what follows the left operand's cut can be empty");
                return Err(Fault::new(&rule.span, message));
            }
        }
        Ok(())
    }
}

fn graph_of(grammar: &Grammar, calls: impl Fn(RuleId, &Alternative) -> Vec<RuleId>) -> Graph {
    let of_rule = |rule| grammar.rule(rule).alternatives.iter().flat_map(|one| calls(rule, one)).collect();
    grammar.rule_ids().map(of_rule).collect()
}

/// The rules that `items` can call before matching a token, in order.
fn leading_calls(items: &[Expr], nullable: &RuleFacts) -> Vec<RuleId> {
    let mut calls = Vec::new();
    for item in items {
        match item {
            Expr::Rule(rule) => calls.push(*rule),
            Expr::Choice(parts) => {
                calls.extend(parts.chunks(1).flat_map(|part| leading_calls(part, nullable)));
            }
            _ => calls.extend(leading_calls(item.parts(), nullable)),
        }
        if !nullable.holds(item) {
            break;
        }
    }
    calls
}

/// Numbers the strongly connected components (Kosaraju), with no recursion.
fn components(graph: &Graph) -> Vec<usize> {
    let mut reversed = vec![Vec::new(); graph.len()];
    let mut finished = Vec::new();
    let mut seen = vec![false; graph.len()];
    let mut stack: Vec<(usize, bool)> = (0..graph.len()).map(|rule| (rule, false)).collect();
    while let Some((rule, is_leaving)) = stack.pop() {
        if is_leaving {
            finished.push(rule);
        } else if !std::mem::replace(&mut seen[rule], true) {
            stack.push((rule, true));
            for callee in &graph[rule] {
                reversed[callee.0].push(rule);
                stack.push((callee.0, false));
            }
        }
    }
    let mut group = vec![usize::MAX; graph.len()];
    for &leader in finished.iter().rev() {
        let mut stack = vec![leader];
        while let Some(rule) = stack.pop() {
            if group[rule] == usize::MAX {
                group[rule] = leader;
                stack.extend(&reversed[rule]);
            }
        }
    }
    group
}

/// Shows a shortest cycle through the call of `callee` by `rule`.
fn cycle_fault(grammar: &Grammar, graph: &Graph, rule: RuleId, callee: RuleId, why: &str) -> Fault {
    let mut came_from = vec![None; graph.len()];
    let mut queue = VecDeque::from([callee]);
    while let Some(from) = queue.pop_front() {
        for &to in &graph[from.0] {
            if to != callee && came_from[to.0].is_none() {
                came_from[to.0] = Some(from);
                queue.push_back(to);
            }
        }
    }
    let backwards = std::iter::successors(Some(rule), |at| came_from[at.0]).chain([rule]);
    let mut names: Vec<String> = backwards.map(|at| quote::printable(&grammar.rule(at).name)).collect();
    names.reverse();
    let message = format!("the left recursion {} cannot be run: {why}", names.join(" -> "));
    Fault::new(&grammar.rule(rule).span, message)
}
