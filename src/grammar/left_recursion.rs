//! Finds the groups of rules that call one another before they match a token.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::checks::RuleFacts;
use super::fault::Fault;
use super::model::{Alternative, Expr, Grammar};
use super::symbols::RuleId;
use crate::quote;

/// For each rule, the rules it calls.
type Graph = Vec<Vec<RuleId>>;

/// A group can be run when each call that keeps it going is the first item of its alternative:
/// the engine then parses a seed, and grows it one alternative at a time.
#[derive(Debug)]
pub(crate) struct LeftRecursion {
    /// The calls that can come before any token.
    graph: Graph,
    /// Two rules have the same number when they are in the same group.
    group: Vec<usize>,
    is_recursive: Vec<bool>,
}

impl LeftRecursion {
    /// Finds the groups, whether they can be run or not.
    pub fn unchecked(grammar: &Grammar, nullable: &RuleFacts) -> LeftRecursion {
        let graph = graph_of(grammar, |_, alternative| leading_calls(&alternative.items, nullable));
        let group = components(&graph);
        let in_own_group = |rule: RuleId| graph[rule.0].iter().any(|to| group[to.0] == group[rule.0]);
        let is_recursive = grammar.rule_ids().map(in_own_group).collect();
        LeftRecursion { graph, group, is_recursive }
    }

    pub(super) fn find(grammar: &Grammar, nullable: &RuleFacts) -> Result<LeftRecursion, Fault> {
        let found = LeftRecursion::unchecked(grammar, nullable);
        found.check_calls_come_first(grammar, nullable)?;
        found.check_growth_matches_a_token(grammar, nullable)?;
        found.check_leading_cuts(grammar, nullable)?;
        Ok(found)
    }

    /// The rules of each group, in the order of the grammar.
    pub fn groups(&self) -> Vec<Vec<RuleId>> {
        let mut groups = vec![Vec::new(); self.group.len()];
        for rule in (0..self.group.len()).map(RuleId).filter(|&rule| self.is_recursive(rule)) {
            groups[self.group[rule.0]].push(rule);
        }
        groups.retain(|group| !group.is_empty());
        groups.sort();
        groups
    }

    /// A shortest way from a recursive rule back to itself, with the rule at both ends.
    pub fn cycle(&self, rule: RuleId) -> Vec<RuleId> {
        way(&self.graph, rule, rule, |to| self.group[to.0] == self.group[rule.0])
    }

    /// A rule of its own group that `alternative` can call before any token, and not as its first item.
    pub fn buried_call(
        &self,
        rule: RuleId,
        alternative: &Alternative,
        nullable: &RuleFacts,
    ) -> Option<RuleId> {
        let allowed = usize::from(self.left_operand(rule, alternative).is_some());
        let mut calls = leading_calls(&alternative.items, nullable).into_iter().skip(allowed);
        calls.find(|to| self.group[to.0] == self.group[rule.0])
    }

    pub fn is_recursive(&self, rule: RuleId) -> bool {
        self.is_recursive[rule.0]
    }

    /// The rule of the same group that `alternative` starts with. A seed has none.
    pub fn left_operand(&self, rule: RuleId, alternative: &Alternative) -> Option<RuleId> {
        let (callee, _) = alternative.items.first()?.as_call()?;
        (self.group[callee.0] == self.group[rule.0]).then_some(callee)
    }

    fn check_calls_come_first(&self, grammar: &Grammar, nullable: &RuleFacts) -> Result<(), Fault> {
        for rule in grammar.rule_ids().filter(|&rule| self.is_recursive(rule)) {
            for alternative in &grammar.rule(rule).alternatives {
                if let Some(callee) = self.buried_call(rule, alternative, nullable) {
                    let name = quote::code(&grammar.rule(callee).name);
                    let why = format!("a call of {name} is inside a group, or after items that can be empty");
                    return Err(cycle_fault(grammar, &self.graph, rule, callee, &why));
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

/// A shortest chain of one or more calls that keeps to the rules that `may_visit`, with both its ends.
fn way(graph: &Graph, start: RuleId, goal: RuleId, may_visit: impl Fn(RuleId) -> bool) -> Vec<RuleId> {
    let mut came_from = FxHashMap::default();
    let mut queue = VecDeque::from([start]);
    while let Some(from) = queue.pop_front() {
        for &to in graph[from.0].iter().filter(|&&to| may_visit(to)) {
            came_from.entry(to).or_insert_with(|| {
                queue.push_back(to);
                from
            });
        }
    }
    let before = |at: &RuleId| came_from.get(at).copied().filter(|&from| from != start);
    let mut way: Vec<RuleId> = std::iter::successors(Some(goal), before).chain([start]).collect();
    way.reverse();
    way
}

/// Shows a shortest cycle through the call of `callee` by `rule`.
fn cycle_fault(grammar: &Grammar, graph: &Graph, rule: RuleId, callee: RuleId, why: &str) -> Fault {
    let back = if callee == rule { vec![rule] } else { way(graph, callee, rule, |_| true) };
    let names: Vec<_> =
        [rule].iter().chain(&back).map(|&at| quote::printable(&grammar.rule(at).name)).collect();
    let message = format!("the left recursion {} cannot be run: {why}", names.join(" -> "));
    Fault::new(&grammar.rule(rule).span, message)
}
