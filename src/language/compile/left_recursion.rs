//! Compiles left recursion to a loop.
//!
//! Recursive descent cannot call a rule that starts with itself. So the alternatives of such a rule are split
//! in two. A *seed* does not start with the rule. A *growth step* does, and that first item is its *left
//! operand*. A call of the rule runs a *loop*: it parses one seed, and then one growth step after another. A
//! step does not parse its left operand, but wraps the element that the loop has so far.
//!
//! ```text
//! sum = @left(1) sum "+" sum | @left(2) sum "*" sum | number;
//! ```
//! ```text
//! sum: Node                                   // The start rule, and the end of the text
//!    0  Call 2
//!    1  Accept
//! sum: Elided                                 // The loop of power 0
//!    2  Decide  number → 3
//!    3  Call 8
//!    4  Decide  $ → 7   + → 5   * → 6
//!    5  Call 10, then 4
//!    6  Call 13, then 4
//!    7  Return
//! sum: Node                                   // The seed
//!    8  Token number
//!    9  Return
//! sum: Node, wraps its operand                // The growth steps
//!   10  Token +
//!   11  Call 16
//!   12  Return
//! sum: Node, wraps its operand
//!   13  Token *
//!   14  Call 23
//!   15  Return
//! sum: Elided                                 // The loop of power 2
//!   16  Decide  number → 17
//!   17  Call 8
//!   18  Grow
//!   19  Decide  $ → 22   + → 22   * → 20 or 22
//!   20  Call 13
//!   21  Leave 19, then 18
//!   22  Return
//! sum: Elided                                 // The loop of power 3, which has no steps
//!   23  Decide  number → 24
//!   24  Call 8
//!   25  Grow
//!   26  Decide  $ → 27   + → 27   * → 27
//!   27  Return
//! ```
//!
//! **Precedence.** A loop has a *binding power*, and takes only the steps whose level is at least that. The
//! right operand of `+` is a call of the loop of power 2, which takes `*` but not `+`. Each power is a
//! routine of its own, so no power is carried at run time. At 19 a `*` leaves a choice open, since the
//! caller's loop could take it too. A cut after the left operand would spare that choice.
//!
//! **Several rules.** In `a = b "x" | "1"; b = a "y" | "2";` the steps that may come next depend on which
//! rule the loop holds so far: after an `a` only `"y"`, and after a `b` only `"x"`. A call of `a` may also
//! stop only when it holds an `a`. So in general a loop is a state machine. A [`Growth`] is one state, and
//! rules with the same steps share one.

use rustc_hash::{FxHashMap, FxHashSet};

use super::emit::{Compiler, Context, Emitted, Source, too_large};
use crate::grammar::{Alternative, Expr, Fault, Grammar, LeftRecursion, RuleId};
use crate::language::program::{Action, Pc};

/// How far to look through hidden rules to see that a seed is one element.
const MOST_HIDDEN_DEPTH: usize = 3;

/// One alternative of one rule.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct AlternativeId {
    pub rule: RuleId,
    index: usize,
}

/// What a loop may do once it holds some rule.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Growth {
    /// In the order in which they are tried.
    steps: Vec<AlternativeId>,
    may_stop: bool,
}

/// A loop that is being compiled.
struct Loop {
    /// The rule that was called.
    rule: RuleId,
    power: u32,
    /// The `Grow` operation with which each state starts.
    states: FxHashMap<Growth, Pc>,
    /// The states that have no decision yet.
    pending: Vec<Growth>,
}

/// How far a depth-first search has come through the alternatives that it has for `rule`.
struct Visit {
    rule: RuleId,
    index: usize,
}

/// For each rule, the alternatives that have it as their left operand.
pub(super) fn steps_by_operand(grammar: &Grammar, recursion: &LeftRecursion) -> Vec<Vec<AlternativeId>> {
    let mut steps = vec![Vec::new(); grammar.rules.len()];
    for rule in grammar.rule_ids() {
        for (index, alternative) in grammar.rule(rule).alternatives.iter().enumerate() {
            if let Some(operand) = recursion.left_operand(rule, alternative) {
                steps[operand.0].push(AlternativeId { rule, index });
            }
        }
    }
    steps
}

impl<'g> Compiler<'g> {
    /// Emits a decision among the seeds, and then for each state a decision among its steps and `end`.
    pub(super) fn recursion_loop(&mut self, rule: RuleId, power: u32, end: Pc, context: Context) -> Emitted {
        debug_assert!(self.recursion.is_recursive(rule));
        let mut own = Loop { rule, power, states: FxHashMap::default(), pending: Vec::new() };
        let seeds = self.seeds(rule)?;
        let entry = self.decision(
            seeds.len(),
            context,
            |this, index| this.state(&mut own, seeds[index].rule, context),
            |this, index, next, context| this.seed(seeds[index], next, context),
        )?;
        while let Some(growth) = own.pending.pop() {
            let state = own.states[&growth];
            let Growth { steps, may_stop } = growth;
            // To stop is the last alternative, so the loop takes as much as it can.
            self.program.ops[state.index()].next = self.decision(
                steps.len() + usize::from(may_stop),
                context,
                |this, index| {
                    steps.get(index).map_or(Ok(end), |step| this.state(&mut own, step.rule, context))
                },
                |this, index, next, context| {
                    steps.get(index).map_or(Ok(next), |&step| this.call_part(step, next, context))
                },
            )?;
        }
        Ok(entry)
    }

    /// Emits the routine of a seed, or that of a growth step without its left operand.
    pub(super) fn part(&mut self, part: AlternativeId, end: Pc, context: Context) -> Emitted {
        let alternative = self.alternative_at(part);
        if self.recursion.left_operand(part.rule, alternative).is_none() {
            return self.alternative(alternative, 0, end, context);
        }
        let routine = &mut self.program.routines[context.routine.index()];
        routine.wraps_operand = true;
        routine.has_precedence = alternative.precedence.is_some();
        routine.operand_field = alternative.items[0].as_call().and_then(|(_, field)| field);
        if !matches!(alternative.items.get(1), Some(Expr::Cut)) {
            return self.alternative(alternative, 1, end, context);
        }
        // Unguarded, the cut in `sum ~ "+" sum` would be passed before any token, and the loop could not
        // stop.
        routine.cut_reach = 1;
        let rest = self.alternative(alternative, 2, end, context)?;
        self.emit(Action::Cut { up: 1, is_guarded: true }, rest, context)
    }

    /// The seeds of the group of `rule`, in the order in which a descent from `rule` would meet them.
    fn seeds(&mut self, rule: RuleId) -> Result<Vec<AlternativeId>, Fault> {
        let mut seeds = Vec::new();
        let mut seen = FxHashSet::from_iter([rule]);
        let mut stack = vec![Visit { rule, index: 0 }];
        while let Some(Visit { rule, index }) = stack.pop() {
            self.spend_fuel()?;
            let Some(alternative) = self.grammar.rule(rule).alternatives.get(index) else { continue };
            stack.push(Visit { rule, index: index + 1 });
            match self.recursion.left_operand(rule, alternative) {
                Some(operand) => {
                    stack.extend(seen.insert(operand).then_some(Visit { rule: operand, index: 0 }))
                }
                None => seeds.push(AlternativeId { rule, index }),
            }
        }
        Ok(seeds)
    }

    /// A growth step wraps one element, so a seed gets a node unless it is hidden and is one element already.
    fn seed(&mut self, seed: AlternativeId, next: Pc, context: Context) -> Emitted {
        let alternative = self.alternative_at(seed);
        if self.grammar.rule(seed.rule).is_hidden
            && self.is_one_element(&alternative.items, MOST_HIDDEN_DEPTH)
        {
            self.alternative(alternative, 0, next, context)
        } else {
            self.call_part(seed, next, context)
        }
    }

    /// Whether `items` always give exactly one element. A wrong "no" only costs a hidden node.
    fn is_one_element(&mut self, items: &[Expr], depth: usize) -> bool {
        match items {
            _ if self.spend_fuel().is_err() => false,
            [Expr::Token(_)] => true,
            [Expr::Choice(parts)] => parts.chunks(1).all(|part| self.is_one_element(part, depth)),
            &[Expr::Rule(id)] => {
                let rule = self.grammar.rule(id);
                let mut alternatives = rule.alternatives.iter();
                !rule.is_hidden
                    || self.recursion.is_recursive(id)
                    || depth > 0 && alternatives.all(|one| self.is_one_element(&one.items, depth - 1))
            }
            _ => false,
        }
    }

    fn call_part(&mut self, part: AlternativeId, next: Pc, context: Context) -> Emitted {
        let routine = self.routine(Source::Part(part));
        self.emit(Action::Call(routine), next, context)
    }

    /// The operation at which the loop goes on once it holds the rule `held`.
    fn state(&mut self, own: &mut Loop, held: RuleId, context: Context) -> Emitted {
        let growth = self.growth(own, held)?;
        if let Some(&state) = own.states.get(&growth) {
            return Ok(state);
        }
        let state = self.emit(Action::Grow, Pc::NONE, context)?;
        own.states.insert(growth.clone(), state);
        own.pending.push(growth);
        Ok(state)
    }

    /// What the loop may do once it holds `held`. With `_expression = sum`, to hold a `sum` is also to hold
    /// an `_expression`. Such an alternative matches nothing and makes no node, so it is no step of its own.
    fn growth(&mut self, own: &Loop, held: RuleId) -> Result<Growth, Fault> {
        let mut growth = Growth::default();
        let mut seen = FxHashSet::from_iter([held]);
        let mut stack = vec![Visit { rule: held, index: 0 }];
        while let Some(Visit { rule, index }) = stack.pop() {
            self.spend_fuel()?;
            growth.may_stop |= rule == own.rule;
            let Some(&step) = self.steps_by_operand[rule.0].get(index) else { continue };
            stack.push(Visit { rule, index: index + 1 });
            let alternative = self.alternative_at(step);
            if alternative.precedence.is_some_and(|precedence| precedence.level < own.power) {
                continue;
            }
            if self.grammar.rule(step.rule).is_hidden && matches!(alternative.items[..], [Expr::Rule(_)]) {
                stack.extend(seen.insert(step.rule).then_some(Visit { rule: step.rule, index: 0 }));
            } else {
                growth.steps.push(step);
            }
        }
        Ok(growth)
    }

    fn alternative_at(&self, AlternativeId { rule, index }: AlternativeId) -> &'g Alternative {
        &self.grammar.rule(rule).alternatives[index]
    }

    fn spend_fuel(&mut self) -> Result<(), Fault> {
        self.fuel = self.fuel.checked_sub(1).ok_or_else(|| too_large(self.grammar))?;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use crate::language::program::listing;

    #[test]
    fn the_example_is_what_its_grammar_compiles_to() {
        listing::assert_example_holds(include_str!("left_recursion.rs"));
    }
}
