//! Compiles left recursion: parse a seed, then wrap it in one node after another.

use rustc_hash::{FxHashMap, FxHashSet};

use super::emit::{AlternativeId, Compiler, Context, Emitted, Source, too_large};
use crate::grammar::{Alternative, Expr, Fault, Grammar, LeftRecursion, RuleId};
use crate::language::program::{Action, Pc};

/// How far to look through hidden rules to see that a seed is one element.
const SINGLE_DEPTH: usize = 3;

/// What a left recursion may do once it holds some rule.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Growth {
    steps: Vec<AlternativeId>,
    may_stop: bool,
}

/// One rule at one binding power, and the states of its loop.
struct Goal {
    rule: RuleId,
    power: u32,
    states: FxHashMap<Growth, Pc>,
    undefined: Vec<(Pc, Growth)>,
}

pub(super) fn users_of_operands(grammar: &Grammar, recursion: &LeftRecursion) -> Vec<Vec<AlternativeId>> {
    let mut users = vec![Vec::new(); grammar.rules.len()];
    for rule in grammar.rule_ids() {
        for (index, alternative) in grammar.rule(rule).alternatives.iter().enumerate() {
            if let Some(operand) = recursion.left_operand(rule, alternative) {
                users[operand.0].push((rule, index));
            }
        }
    }
    users
}

impl<'g> Compiler<'g> {
    pub(super) fn goal(&mut self, rule: RuleId, power: u32, end: Pc, context: Context) -> Emitted {
        let mut goal = Goal { rule, power, states: FxHashMap::default(), undefined: Vec::new() };
        let seeds = self.seeds(rule)?;
        let entry = self.choice(
            seeds.len(),
            context,
            |this, index| this.state(&mut goal, seeds[index].0, context),
            |this, index, next, context| this.seed(seeds[index], next, context),
        )?;
        while let Some((state, Growth { steps, may_stop })) = goal.undefined.pop() {
            self.program.ops[state.index()].next = self.choice(
                steps.len() + usize::from(may_stop),
                context,
                |this, index| steps.get(index).map_or(Ok(end), |step| this.state(&mut goal, step.0, context)),
                |this, index, next, context| {
                    steps.get(index).map_or(Ok(next), |&step| this.call_part(step, next, context))
                },
            )?;
        }
        Ok(entry)
    }

    pub(super) fn part(&mut self, part: AlternativeId, end: Pc, context: Context) -> Emitted {
        let alternative = self.alternative_at(part);
        if self.recursion.left_operand(part.0, alternative).is_none() {
            return self.alternative(alternative, 0, end, context);
        }
        let routine = &mut self.program.routines[context.routine.index()];
        routine.wraps_operand = true;
        routine.operand_field = alternative.items[0].as_call().and_then(|(_, field)| field);
        if !matches!(alternative.items.get(1), Some(Expr::Cut)) {
            return self.alternative(alternative, 1, end, context);
        }
        routine.cut_reach = 1;
        let rest = self.alternative(alternative, 2, end, context)?;
        self.emit(Action::Cut { up: 1, is_guarded: true }, rest, context)
    }

    /// The alternatives without a left operand, in the order a descent from `rule` meets them.
    fn seeds(&mut self, rule: RuleId) -> Result<Vec<AlternativeId>, Fault> {
        let mut seeds = Vec::new();
        let mut seen = FxHashSet::from_iter([rule]);
        let mut stack = vec![(rule, 0)];
        while let Some((member, index)) = stack.pop() {
            self.burn()?;
            let Some(alternative) = self.grammar.rule(member).alternatives.get(index) else { continue };
            stack.push((member, index + 1));
            match self.recursion.left_operand(member, alternative) {
                Some(operand) => stack.extend(seen.insert(operand).then_some((operand, 0))),
                None => seeds.push((member, index)),
            }
        }
        Ok(seeds)
    }

    /// A seed must be one element, for a wrapping node to take.
    fn seed(&mut self, seed: AlternativeId, next: Pc, context: Context) -> Emitted {
        let alternative = self.alternative_at(seed);
        if self.grammar.rule(seed.0).is_hidden && self.is_single(&alternative.items, SINGLE_DEPTH) {
            self.alternative(alternative, 0, next, context)
        } else {
            self.call_part(seed, next, context)
        }
    }

    fn is_single(&mut self, items: &[Expr], depth: usize) -> bool {
        match items {
            _ if self.burn().is_err() => false,
            [Expr::Token(_)] => true,
            [Expr::Choice(parts)] => parts.chunks(1).all(|part| self.is_single(part, depth)),
            &[Expr::Rule(id)] => {
                let rule = self.grammar.rule(id);
                let mut alternatives = rule.alternatives.iter();
                !rule.is_hidden
                    || self.recursion.is_recursive(id)
                    || depth > 0 && alternatives.all(|one| self.is_single(&one.items, depth - 1))
            }
            _ => false,
        }
    }

    fn call_part(&mut self, part: AlternativeId, next: Pc, context: Context) -> Emitted {
        let routine = self.routine(Source::Part(part));
        self.emit(Action::Call(routine), next, context)
    }

    fn state(&mut self, goal: &mut Goal, held: RuleId, context: Context) -> Emitted {
        let growth = self.growth(goal, held)?;
        if let Some(&state) = goal.states.get(&growth) {
            return Ok(state);
        }
        let state = self.emit(Action::Grow, Pc::NONE, context)?;
        goal.states.insert(growth.clone(), state);
        goal.undefined.push((state, growth));
        Ok(state)
    }

    /// Looks through alternatives such as `_expression = sum`, which match and make nothing.
    fn growth(&mut self, goal: &Goal, held: RuleId) -> Result<Growth, Fault> {
        let mut growth = Growth::default();
        let mut seen = FxHashSet::from_iter([held]);
        let mut stack = vec![(held, 0)];
        while let Some((member, index)) = stack.pop() {
            self.burn()?;
            growth.may_stop |= member == goal.rule;
            let Some(&step) = self.users[member.0].get(index) else { continue };
            stack.push((member, index + 1));
            let alternative = self.alternative_at(step);
            if alternative.precedence.is_some_and(|precedence| precedence.level < goal.power) {
                continue;
            }
            if self.grammar.rule(step.0).is_hidden && matches!(alternative.items[..], [Expr::Rule(_)]) {
                stack.extend(seen.insert(step.0).then_some((step.0, 0)));
            } else {
                growth.steps.push(step);
            }
        }
        Ok(growth)
    }

    fn alternative_at(&self, (rule, index): AlternativeId) -> &'g Alternative {
        &self.grammar.rule(rule).alternatives[index]
    }

    fn burn(&mut self) -> Result<(), Fault> {
        self.fuel = self.fuel.checked_sub(1).ok_or_else(|| too_large(self.grammar))?;
        Ok(())
    }
}
