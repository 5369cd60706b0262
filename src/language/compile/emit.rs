//! Turns rules into routines of operations.
//!
//! Code is emitted backwards: each function takes the operation that comes `next`, and returns the first of
//! those that it emitted. So no jump has to be patched, except those that close a loop. A routine is compiled
//! only when a call of it has been emitted, so rules that the start rule does not reach cost nothing.

use rustc_hash::FxHashMap;

use super::left_recursion::{self, AlternativeId};
use crate::grammar::{Alternative, Expr, Fault, FieldId, Grammar, LeftRecursion, Lookahead, RuleId};
use crate::ids::{RoutineId, Site};
use crate::language::kinds::Kinds;
use crate::language::program::{Action, Op, OpNotes, Pc, Program, Routine, Storage};
use crate::limits;

pub(super) fn routines(
    grammar: &Grammar,
    recursion: &LeftRecursion,
    kinds: &Kinds,
    start: RuleId,
) -> Result<Draft, Fault> {
    let lookahead = match grammar.lookahead {
        Lookahead::Tokens(tokens) => tokens,
        Lookahead::Unbounded => Program::UNBOUNDED,
    };
    let mut compiler = Compiler {
        grammar,
        recursion,
        kinds,
        program: Program { lookahead, ..Program::default() },
        known: FxHashMap::default(),
        pending: Vec::new(),
        branches: Branches::default(),
        steps_by_operand: left_recursion::steps_by_operand(grammar, recursion),
        fuel: 100 * limits::OPERATIONS,
    };
    let top = compiler.routine(Source::Top(start));
    debug_assert_eq!(top, Program::TOP);
    while let Some(source) = compiler.pending.pop() {
        compiler.define(source)?;
    }
    debug_assert_eq!(compiler.program[Program::ACCEPT].action, Action::Accept);
    Ok(Draft { program: compiler.program, branches: compiler.branches })
}

pub(in crate::language) fn too_large(grammar: &Grammar) -> Fault {
    let message = format!("the grammar is too large: it compiles to over {} operations", limits::OPERATIONS);
    Fault::over(limits::OPERATIONS, &grammar.rules[0].span, message)
}

/// A program that has its operations, but no tables or sites yet.
pub(super) struct Draft {
    pub program: Program,
    pub branches: Branches,
}

/// Which alternatives of which decisions each operation lies in. `predict` learns from this where a choice
/// may be open.
#[derive(Default)]
pub(super) struct Branches {
    pub all: Vec<Branch>,
    /// For each branch, the one around it, which was made earlier.
    pub outer: Vec<Option<BranchId>>,
    /// For each operation, the innermost branch around it. After a cut an operation is in none.
    pub of_op: Vec<Option<BranchId>>,
}

/// One alternative of one decision.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Branch {
    pub decision: Pc,
    pub alternative: usize,
}

/// An index into [`Branches::all`].
#[derive(Clone, Copy)]
pub(super) struct BranchId(pub usize);

/// What a routine is compiled from. A repetition has no source, because only one operation calls it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Source {
    /// The start rule, followed by the end of the text.
    Top(RuleId),
    /// A rule that is not left-recursive.
    Rule(RuleId),
    /// The loop of a left-recursive rule, which takes the operators whose level is at least `power`.
    Loop { rule: RuleId, power: u32 },
    /// A seed or a growth step of a left recursion.
    Part(AlternativeId),
}

/// Where the operations that are being emitted stand.
#[derive(Clone, Copy)]
pub(super) struct Context {
    pub routine: RoutineId,
    field: Option<FieldId>,
    branch: Option<BranchId>,
    /// How many frames out from this routine its rule was entered: the `up` of a cut here.
    depth: u8,
}

pub(super) struct Compiler<'g> {
    pub grammar: &'g Grammar,
    pub recursion: &'g LeftRecursion,
    kinds: &'g Kinds,
    pub program: Program,
    known: FxHashMap<Source, RoutineId>,
    /// The routines that are called but have no operations yet.
    pending: Vec<Source>,
    branches: Branches,
    /// For each rule, the alternatives that have it as their left operand.
    pub steps_by_operand: Vec<Vec<AlternativeId>>,
    /// The steps left for searches through left-recursive groups, which are quadratic at worst.
    pub fuel: usize,
}

/// The first operation of some code, unless the grammar is too large.
pub(super) type Emitted = Result<Pc, Fault>;

impl Compiler<'_> {
    /// The routine for `source`. A new one gets its operations later.
    pub fn routine(&mut self, source: Source) -> RoutineId {
        if let Some(&known) = self.known.get(&source) {
            return known;
        }
        let rule = match source {
            Source::Top(rule) | Source::Rule(rule) | Source::Loop { rule, .. } => rule,
            Source::Part(part) => part.rule,
        };
        let kind = self.kinds.of_rule(rule);
        let is_hidden = self.grammar.rule(rule).is_hidden;
        let is_visible = match source {
            Source::Top(_) => true,
            Source::Rule(_) | Source::Part(_) => !is_hidden,
            Source::Loop { .. } => false,
        };
        // A part needs a node even if it is hidden, so that the next growth step has one element to wrap.
        let has_node = is_visible || matches!(source, Source::Part(_));
        let id = self.add_routine(rule, if has_node { Storage::Node } else { Storage::Elided });
        let routine = &mut self.program.routines[id.index()];
        routine.kind = is_visible.then_some(kind);
        routine.missing_kind = matches!(source, Source::Rule(_) | Source::Loop { .. }).then_some(kind);
        self.known.insert(source, id);
        self.pending.push(source);
        id
    }

    fn add_routine(&mut self, rule: RuleId, storage: Storage) -> RoutineId {
        self.program.routines.push(Routine {
            entry: Pc::NONE,
            rule,
            storage,
            kind: None,
            missing_kind: None,
            wraps_operand: false,
            has_precedence: false,
            operand_field: None,
            cut_reach: 0,
            first_site: Site::NONE,
        });
        RoutineId(self.program.routines.len() as u16 - 1)
    }

    /// Emits the operations of a routine.
    fn define(&mut self, source: Source) -> Result<(), Fault> {
        let routine = self.known[&source];
        let context = Context { routine, field: None, branch: None, depth: 0 };
        let last = if matches!(source, Source::Top(_)) { Action::Accept } else { Action::Return };
        let end = self.emit(last, Pc::NONE, context)?;
        self.program.routines[routine.index()].entry = match source {
            Source::Top(rule) if self.recursion.is_recursive(rule) => self.call(rule, 0, end, context)?,
            Source::Top(rule) | Source::Rule(rule) => match &self.grammar.rule(rule).alternatives[..] {
                [only] => self.alternative(only, 0, end, context)?,
                several => self.decision(
                    several.len(),
                    context,
                    |_, _| Ok(end),
                    |this, index, next, context| this.alternative(&several[index], 0, next, context),
                )?,
            },
            Source::Loop { rule, power } => self.recursion_loop(rule, power, end, context)?,
            Source::Part(part) => self.part(part, end, Context { depth: 1, ..context })?,
        };
        Ok(())
    }

    /// Compiles the items of `alternative` from the one at `from`. If it has a precedence and ends with a
    /// call, that operand takes only the operators that bind tightly enough.
    pub fn alternative(
        &mut self,
        alternative: &Alternative,
        from: usize,
        next: Pc,
        context: Context,
    ) -> Emitted {
        let items = &alternative.items[from..];
        let operand = items.last().and_then(Expr::as_call).zip(alternative.precedence);
        let Some(((rule, field), precedence)) = operand else { return self.sequence(items, next, context) };
        let before = &items[..items.len() - 1];
        let branch = context.branch.filter(|_| !before.iter().any(|item| matches!(item, Expr::Cut)));
        let last = self.call(rule, precedence.operand_power(), next, Context { field, branch, ..context })?;
        self.sequence(before, last, context)
    }

    fn sequence(&mut self, items: &[Expr], next: Pc, context: Context) -> Emitted {
        let cut = items.iter().position(|item| matches!(item, Expr::Cut)).unwrap_or(items.len());
        items.iter().enumerate().rev().try_fold(next, |next, (index, item)| {
            self.expr(item, next, Context { branch: context.branch.filter(|_| index <= cut), ..context })
        })
    }

    fn expr(&mut self, expr: &Expr, next: Pc, context: Context) -> Emitted {
        match expr {
            Expr::Token(token) => self.emit(Action::Token(self.kinds.of_token(*token)), next, context),
            Expr::Rule(rule) => self.call(*rule, 0, next, context),
            Expr::Sequence(items) => self.sequence(items, next, context),
            Expr::Choice(parts) => self.decision(
                parts.len(),
                context,
                |_, _| Ok(next),
                |this, index, next, context| this.expr(&parts[index], next, context),
            ),
            Expr::Optional(body) => self.decision(
                2,
                context,
                |_, _| Ok(next),
                |this, index, next, context| {
                    if index == 0 { this.expr(body, next, context) } else { Ok(next) }
                },
            ),
            Expr::Repeat { body, at_least_once, .. } => self.repetition(body, *at_least_once, next, context),
            Expr::Field(field, body) => self.expr(body, next, Context { field: Some(*field), ..context }),
            Expr::Guard(tokens) => {
                let guard = self.emit(Action::Decide { row: 0 }, Pc::NONE, context)?;
                let notes = &mut self.program.notes[guard.index()];
                notes.alternatives.push(next);
                notes.barred = tokens.iter().map(|&token| self.kinds.of_token(token)).collect();
                notes.barred.sort_unstable();
                Ok(guard)
            }
            Expr::Cut => {
                self.program.routines[context.routine.index()].cut_reach = context.depth;
                self.emit(Action::Cut { up: context.depth, is_guarded: false }, next, context)
            }
        }
    }

    /// `power` matters only if `rule` is left-recursive.
    fn call(&mut self, rule: RuleId, power: u32, next: Pc, context: Context) -> Emitted {
        let source =
            if self.recursion.is_recursive(rule) { Source::Loop { rule, power } } else { Source::Rule(rule) };
        let routine = self.routine(source);
        self.emit(Action::Call(routine), next, context)
    }

    /// Emits a routine for `body*` or `body+`, and a call of it.
    fn repetition(&mut self, body: &Expr, at_least_once: bool, next: Pc, outer: Context) -> Emitted {
        let routine = self.add_routine(self.program[outer.routine].rule, Storage::List);
        let context = Context { routine, field: None, branch: None, depth: outer.depth + 1 };
        let end = self.emit(Action::Return, Pc::NONE, context)?;
        // This only reserves the place of the boundary, which has to name itself and the decision.
        let again = self.emit(Action::Grow, Pc::NONE, context)?;
        let mut iteration = Pc::NONE;
        let decision = self.decision(
            2,
            context,
            |_, index| Ok([again, end][index]),
            |this, index, next, context| {
                if index == 0 {
                    iteration = this.expr(body, next, context)?;
                }
                Ok([iteration, next][index])
            },
        )?;
        let iterate = Action::Iterate { again };
        self.program.ops[again.index()] = Op { action: iterate, next: decision, site_offset: 0 };
        let entry = if at_least_once { self.emit(iterate, iteration, context)? } else { again };
        self.program.routines[routine.index()].entry = entry;
        if self.program[routine].cut_reach > 0 {
            self.program.routines[outer.routine.index()].cut_reach = outer.depth;
        }
        self.emit(Action::Call(routine), next, outer)
    }

    /// Emits a decision among `count` alternatives. For the number of each, `after` gives the operation that
    /// comes after it, and `body` emits it. `predict` later gives the decision its row.
    pub fn decision(
        &mut self,
        count: usize,
        context: Context,
        mut after: impl FnMut(&mut Self, usize) -> Emitted,
        mut body: impl FnMut(&mut Self, usize, Pc, Context) -> Emitted,
    ) -> Emitted {
        let decision = self.emit(Action::Decide { row: 0 }, Pc::NONE, context)?;
        for alternative in 0..count {
            let inner = Context { branch: Some(BranchId(self.branches.all.len())), ..context };
            self.branches.all.push(Branch { decision, alternative });
            self.branches.outer.push(context.branch);
            let next = after(self, alternative)?;
            let leave = self.emit(Action::Leave(decision), next, inner)?;
            let start = body(self, alternative, leave, inner)?;
            self.program.notes[decision.index()].alternatives.push(start);
        }
        Ok(decision)
    }

    pub fn emit(&mut self, action: Action, next: Pc, context: Context) -> Emitted {
        if self.program.ops.len() >= limits::OPERATIONS {
            return Err(too_large(self.grammar));
        }
        let Context { routine, field, branch, .. } = context;
        self.program.ops.push(Op { action, next, site_offset: 0 });
        self.program.notes.push(OpNotes {
            routine,
            field,
            alternatives: Vec::new(),
            barred: Vec::new(),
            is_in_choice: false,
            shortest: u32::MAX,
        });
        self.branches.of_op.push(branch);
        Ok(Pc(self.program.ops.len() as u16 - 1))
    }
}
