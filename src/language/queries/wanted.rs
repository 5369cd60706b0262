//! What a parse wants next, in the terms of the grammar: "an expression", and not the twenty tokens that can
//! start one.
//!
//! The engine tells where a parse could go on as `places`, which are operations, and which tokens it could
//! take there as `expected`, which is sorted.

use rustc_hash::FxHashSet;

use super::Queries;
use crate::ids::{Kind, RoutineId};
use crate::language::program::{Action, Pc};

/// If at most this many tokens can start a hidden rule, a message lists them and does not name the rule.
const FEW_TOKENS: usize = 3;
/// How many operations a template may take to spell out.
const TEMPLATE_FUEL: usize = 256;

impl Queries<'_> {
    /// The rules and tokens that a message should name.
    pub fn wanted(&self, places: &[Pc], expected: &[Kind]) -> Vec<Kind> {
        debug_assert!(expected.is_sorted());
        // Any operand could be followed by an operator, which is seldom what the writer left out. So
        // operators are named only if nothing else is wanted.
        let wanted = self.wanted_with(places, expected, false);
        if wanted.is_empty() { self.wanted_with(places, expected, true) } else { wanted }
    }

    fn wanted_with(&self, places: &[Pc], expected: &[Kind], takes_operators: bool) -> Vec<Kind> {
        let program = self.program;
        let mut rules = Vec::new();
        let mut tokens = Vec::new();
        self.visit_next(places, |action| match action {
            Action::Call(id) if program[id].wraps_operand => takes_operators,
            Action::Call(id) if self.is_named_in_messages(id) => {
                rules.extend(expected.iter().any(|&kind| self.starts_with(id, kind)).then_some(id));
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
        tokens.retain(|&kind| {
            expected.binary_search(&kind).is_ok() && !rules.iter().any(|&id| self.starts_with(id, kind))
        });
        tokens.sort_by_key(|&kind| (kind == Kind::END, kind));
        tokens.dedup();

        // A rule is left out if another can start with all that it can.
        rules.sort_by_key(|&id| (std::cmp::Reverse(self.first_tokens(id).count()), program[id].missing_kind));
        let mut widest: Vec<RoutineId> = Vec::new();
        for id in rules {
            if !widest.iter().any(|&other| self.first_tokens(id).all(|kind| self.starts_with(other, kind))) {
                widest.push(id);
            }
        }
        widest.iter().filter_map(|&id| program[id].missing_kind).chain(tokens).collect()
    }

    /// The kinds of all nodes that could start at one of `places` with one of `expected`.
    pub fn startable(&self, places: &[Pc], expected: &[Kind]) -> Vec<Kind> {
        let routines = self.startable_routines(places, expected).into_iter();
        let mut kinds: Vec<Kind> = routines.filter_map(|id| self.program[id].kind).collect();
        kinds.sort_unstable();
        kinds.dedup();
        kinds
    }

    /// As [`Queries::startable`], but gives the routines, and hidden ones too.
    pub fn startable_routines(&self, places: &[Pc], expected: &[Kind]) -> Vec<RoutineId> {
        let mut routines = Vec::new();
        self.visit_next(places, |action| {
            let Action::Call(id) = action else { return false };
            let can_start = expected.iter().any(|&kind| self.starts_with(id, kind));
            routines.extend(can_start.then_some(id));
            can_start
        });
        routines
    }

    /// The soft literals that a rule names at one of `places`. `expected` has only what they stand for.
    pub fn soft_literals(&self, places: &[Pc], expected: &[Kind]) -> Vec<Kind> {
        let Queries { program, kinds, .. } = *self;
        let mut found = Vec::new();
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

    /// The tokens and rules that the element of the operation `pc` must at least consist of. A rule that has
    /// several alternatives is not spelled out.
    pub fn template(&self, pc: Pc) -> Vec<Kind> {
        let program = self.program;
        let Action::Call(outermost) = program[pc].action else { return vec![program.missing_kind(pc)] };
        let shortest = |pc: Pc| program.notes(pc).shortest;
        let mut parts = Vec::new();
        let mut pending = vec![program[outermost].entry];
        for _ in 0..if self.has_fixed_form(outermost) { TEMPLATE_FUEL } else { 0 } {
            let Some(pc) = pending.pop() else { return parts };
            pending
                .extend(program.notes(pc).alternatives.iter().copied().min_by_key(|&start| shortest(start)));
            pending.extend(Some(program[pc].next).filter(|&next| next != Pc::NONE));
            match program[pc].action {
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
            Action::Call(id) if program[id].kind.is_none() && !self.is_named_in_messages(id) => {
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
        // The `and` of `a between b and c` stands between operands too, but no other token could.
        let mut is_first = false;
        self.visit_operations(&[program.routine_at(pc).entry], |own, _| {
            is_first |= own == pc;
            false
        });
        program.routine_at(pc).wraps_operand
            && is_first
            && matches!(actions[..], [Action::Token(_), Action::Call(operand), Action::Return]
                if self.is_named_in_messages(operand) && program[operand].kind.is_none())
    }

    /// Visits each token, call and end of the text that can come first from `places`. The visitor
    /// says whether to look inside a call.
    fn visit_next(&self, places: &[Pc], mut visitor: impl FnMut(Action) -> bool) {
        self.visit_operations(places, |_, action| visitor(action));
    }

    fn visit_operations(&self, places: &[Pc], mut visitor: impl FnMut(Pc, Action) -> bool) {
        let program = self.program;
        let mut pending = places.to_vec();
        let mut seen = FxHashSet::default();
        while let Some(pc) = pending.pop() {
            let op = program[pc];
            match op.action {
                _ if !seen.insert(pc) => {}
                Action::Token(_) | Action::Accept => _ = visitor(pc, op.action),
                Action::Call(id) => {
                    pending.extend(visitor(pc, op.action).then_some(program[id].entry));
                    pending.extend(program.first.can_end(program[id].entry.index()).then_some(op.next));
                }
                Action::Decide { .. } => pending.extend(&program.notes(pc).alternatives),
                Action::Return => {}
                _ => pending.push(op.next),
            }
        }
    }

    /// Whether a message names the rule. If not, it names what the rule starts with.
    fn is_named_in_messages(&self, id: RoutineId) -> bool {
        let routine = &self.program[id];
        let Some(kind) = routine.missing_kind else { return false };
        let rule = self.grammar.rule(routine.rule);
        let starts = self.first_tokens(id).count();
        self.kinds.is_described(kind)
            || !self.program.first.can_end(routine.entry.index())
                && if rule.is_hidden {
                    rule.alternatives.len() > 1 && starts > FEW_TOKENS
                } else {
                    starts > 1
                }
    }

    /// Whether a template spells the routine out: it cannot be missing as a whole, or it is one sequence that
    /// a message would not name.
    fn has_fixed_form(&self, id: RoutineId) -> bool {
        let routine = &self.program[id];
        routine.missing_kind.is_none()
            || self.grammar.rule(routine.rule).alternatives.len() == 1
                && !self.recursion.is_recursive(routine.rule)
                && !self.is_named_in_messages(id)
    }

    fn starts_with(&self, id: RoutineId, kind: Kind) -> bool {
        self.program.first.contains(self.program[id].entry.index(), kind)
    }

    /// The tokens that can start a routine, without holes, and without soft tokens whose targets can too.
    fn first_tokens(&self, id: RoutineId) -> impl Iterator<Item = Kind> {
        let kinds = self.kinds;
        let is_implied = move |kind| kinds.target(kind) != kind && self.starts_with(id, kinds.target(kind));
        (0..kinds.tokens() as u16)
            .map(Kind)
            .filter(move |&kind| self.starts_with(id, kind) && !is_implied(kind) && !kinds.is_hole(kind))
    }
}
