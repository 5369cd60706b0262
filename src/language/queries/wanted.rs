//! What a program wants next, in the terms of its grammar rather than as a set of tokens.

use rustc_hash::FxHashSet;

use super::Queries;
use crate::ids::{Kind, RoutineId};
use crate::language::program::{Action, Pc};

/// A hidden rule that starts with at most this many tokens is spoken of by them.
const FEW_TOKENS: usize = 3;
/// How many operations a template may take to spell out.
const TEMPLATE_FUEL: usize = 256;

impl Queries<'_> {
    /// The rules and tokens that a message should name, given the places where the parse could go
    /// on and the tokens, in order, that it could take there.
    pub fn wanted(&self, places: &[Pc], expected: &[Kind]) -> Vec<Kind> {
        let program = self.program;
        let starts = |routine: RoutineId, kind| program.first.contains(program[routine].entry.index(), kind);
        // Any operand could be followed by an operator, which is seldom what the writer left out.
        for takes_operators in [false, true] {
            let (mut rules, mut tokens) = (Vec::new(), Vec::new());
            self.visit_next(places, |action| match action {
                Action::Call(id) if program[id].wraps_operand => takes_operators,
                Action::Call(id) if self.is_spoken_of(id) => {
                    rules.extend(expected.iter().any(|&kind| starts(id, kind)).then_some(id));
                    false
                }
                Action::Call(_) => true,
                Action::Token(kind) => {
                    tokens.push(kind);
                    false
                }
                _ => {
                    tokens.push(Kind::END);
                    false
                }
            });
            tokens.retain(|kind| {
                expected.binary_search(kind).is_ok() && !rules.iter().any(|&id| starts(id, *kind))
            });
            // Of two rules, the one that can start with all that the other can will do.
            rules.sort_by_key(|&id| {
                (std::cmp::Reverse(self.first_tokens(id).count()), program[id].missing_kind)
            });
            let mut wanted: Vec<RoutineId> = Vec::new();
            for id in rules {
                if !wanted.iter().any(|&other| self.first_tokens(id).all(|kind| starts(other, kind))) {
                    wanted.push(id);
                }
            }
            tokens.sort_by_key(|&kind| (kind == Kind::END, kind));
            tokens.dedup();
            let all: Vec<Kind> =
                wanted.iter().filter_map(|&id| program[id].missing_kind).chain(tokens).collect();
            if !all.is_empty() {
                return all;
            }
        }
        Vec::new()
    }

    /// The kinds of all nodes that could start at one of `places` with one of `expected`.
    pub fn startable(&self, places: &[Pc], expected: &[Kind]) -> Vec<Kind> {
        let routines = self.startable_routines(places, expected).into_iter();
        let mut kinds: Vec<Kind> = routines.filter_map(|id| self.program[id].kind).collect();
        kinds.sort_unstable();
        kinds.dedup();
        kinds
    }

    /// The same as routines, hidden ones included.
    pub fn startable_routines(&self, places: &[Pc], expected: &[Kind]) -> Vec<RoutineId> {
        let (program, mut routines) = (self.program, Vec::new());
        self.visit_next(places, |action| {
            let Action::Call(id) = action else { return false };
            let can_start =
                expected.iter().any(|&kind| program.first.contains(program[id].entry.index(), kind));
            routines.extend(can_start.then_some(id));
            can_start
        });
        routines
    }

    /// The soft literals that a rule names at one of `places`. `expected` has only what they stand for.
    pub fn soft_literals(&self, places: &[Pc], expected: &[Kind]) -> Vec<Kind> {
        let (program, kinds, mut found) = (self.program, self.kinds, Vec::new());
        self.visit_next(places, |action| {
            if let Action::Token(kind) = action
                && kinds.is_literal(kind)
                && kinds.target(kind) != kind
                && expected.contains(&kinds.target(kind))
                && places.iter().any(|place| program.first.contains(place.index(), kind))
            {
                found.push(kind);
            }
            true
        });
        found
    }

    /// The least that the element of the operation `pc` consists of. A rule that is a choice stays whole.
    pub fn template(&self, pc: Pc) -> Vec<Kind> {
        let program = self.program;
        let Action::Call(outermost) = program[pc].action else { return vec![program.missing_kind(pc)] };
        let shortest = |pc: Pc| program.notes(pc).shortest;
        let (mut parts, mut pending) = (Vec::new(), vec![program[outermost].entry]);
        for _ in 0..if self.has_fixed_form(outermost) { TEMPLATE_FUEL } else { 0 } {
            let Some(pc) = pending.pop() else { return parts };
            let (action, alternatives) = (program[pc].action, &program.notes(pc).alternatives);
            pending.extend(alternatives.iter().copied().min_by_key(|&start| shortest(start)));
            pending.extend(Some(program[pc].next).filter(|&next| next != Pc::NONE));
            match action {
                Action::Call(id) if shortest(program[id].entry) == 0 => {}
                Action::Call(id) if self.has_fixed_form(id) => pending.push(program[id].entry),
                Action::Call(_) | Action::Token(_) => parts.push(program.missing_kind(pc)),
                _ => {}
            }
        }
        vec![program.missing_kind(pc)]
    }

    /// What a message calls the missing element of the operation `pc`.
    pub fn spoken_kind(&self, pc: Pc) -> Kind {
        let program = self.program;
        match program[pc].action {
            Action::Call(id) if program[id].kind.is_none() && !self.is_spoken_of(id) => {
                let first: Vec<Kind> = self.first_tokens(id).collect();
                match self.wanted(&[program[id].entry], &first)[..] {
                    [only] => only,
                    _ => program.missing_kind(pc),
                }
            }
            _ => program.missing_kind(pc),
        }
    }

    /// Whether the token of `pc` stands between two operands, where any other operator could.
    pub fn is_operator(&self, pc: Pc) -> bool {
        let program = self.program;
        let onward =
            std::iter::successors(Some(pc), |&pc| Some(program[pc].next).filter(|&next| next != Pc::NONE));
        let is_bookkeeping = |action: &Action| matches!(action, Action::Leave(_) | Action::Cut { .. });
        let actions: Vec<Action> =
            onward.map(|pc| program[pc].action).filter(|one| !is_bookkeeping(one)).take(3).collect();
        program.routine_at(pc).wraps_operand
            && matches!(actions[..], [Action::Token(_), Action::Call(operand), Action::Return]
                if self.is_spoken_of(operand) && program[operand].kind.is_none())
    }

    /// Visits each token, call and end of the text that can come first from `places`. The visitor
    /// says whether to look inside a call.
    fn visit_next(&self, places: &[Pc], mut visitor: impl FnMut(Action) -> bool) {
        let program = self.program;
        let (mut pending, mut seen) = (places.to_vec(), FxHashSet::default());
        while let Some(pc) = pending.pop() {
            let op = program[pc];
            match op.action {
                _ if !seen.insert(pc) => {}
                Action::Token(_) | Action::Accept => _ = visitor(op.action),
                Action::Call(id) => {
                    pending.extend(visitor(op.action).then_some(program[id].entry));
                    pending.extend(program.first.can_end(program[id].entry.index()).then_some(op.next));
                }
                Action::Decide { .. } => pending.extend(&program.notes(pc).alternatives),
                Action::Return => {}
                _ => pending.push(op.next),
            }
        }
    }

    /// Whether a message names the rule, or else what it starts with.
    fn is_spoken_of(&self, id: RoutineId) -> bool {
        let routine = &self.program[id];
        let Some(kind) = routine.missing_kind else { return false };
        let (rule, starts) = (self.grammar.rule(routine.rule), self.first_tokens(id).count());
        self.kinds.is_described(kind)
            || !self.program.first.can_end(routine.entry.index())
                && if rule.is_hidden {
                    rule.alternatives.len() > 1 && starts > FEW_TOKENS
                } else {
                    starts > 1
                }
    }

    /// Whether it is a repetition, or a sequence that is hidden or starts with one token.
    fn has_fixed_form(&self, id: RoutineId) -> bool {
        let routine = &self.program[id];
        routine.missing_kind.is_none()
            || self.grammar.rule(routine.rule).alternatives.len() == 1
                && !self.recursion.is_recursive(routine.rule)
                && !self.is_spoken_of(id)
    }

    /// Without the soft ones and the holes.
    fn first_tokens(&self, id: RoutineId) -> impl Iterator<Item = Kind> {
        let (program, kinds) = (self.program, self.kinds);
        let starts = move |kind| program.first.contains(program[id].entry.index(), kind);
        let is_implied = move |kind| kinds.target(kind) != kind && starts(kinds.target(kind));
        (0..kinds.tokens() as u16)
            .map(Kind)
            .filter(move |&kind| starts(kind) && !is_implied(kind) && !kinds.is_hole(kind))
    }
}
