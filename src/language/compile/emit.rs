//! Turns rules into routines. Code is emitted backwards, each operation after its successor.

use rustc_hash::FxHashMap;

use super::left_recursion;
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
        users: left_recursion::users_of_operands(grammar, recursion),
        fuel: 100 * limits::OPERATIONS,
    };
    compiler.routine(Source::Top(start));
    while let Some((routine, source)) = compiler.pending.pop() {
        compiler.define(routine, source)?;
    }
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

/// Which alternative each operation lies in, for as long as no cut has closed it.
#[derive(Default)]
pub(super) struct Branches {
    pub all: Vec<Branch>,
    pub of_op: Vec<Option<usize>>,
}

pub(super) struct Branch {
    pub decision: Pc,
    pub alternative: usize,
    pub outer: Option<usize>,
}

/// A rule and the number of one of its alternatives.
pub(super) type AlternativeId = (RuleId, usize);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Source {
    Top(RuleId),
    Rule(RuleId),
    /// A left-recursive rule, taking operators of at least this level.
    Goal(RuleId, u32),
    /// A seed or a growth step of a left-recursive rule.
    Part(AlternativeId),
}

#[derive(Clone, Copy)]
pub(super) struct Context {
    pub routine: RoutineId,
    field: Option<FieldId>,
    branch: Option<usize>,
    /// Frames between this routine and the one that a cut belongs to.
    depth: u8,
}

pub(super) struct Compiler<'g> {
    pub grammar: &'g Grammar,
    pub recursion: &'g LeftRecursion,
    kinds: &'g Kinds,
    pub program: Program,
    known: FxHashMap<Source, RoutineId>,
    pending: Vec<(RoutineId, Source)>,
    branches: Branches,
    /// For each rule, the alternatives that have it as their left operand.
    pub users: Vec<Vec<AlternativeId>>,
    /// Bounds the searches through left-recursive groups, which are quadratic at worst.
    pub fuel: usize,
}

pub(super) type Emitted = Result<Pc, Fault>;

impl Compiler<'_> {
    pub fn routine(&mut self, source: Source) -> RoutineId {
        if let Some(&known) = self.known.get(&source) {
            return known;
        }
        let (Source::Top(rule) | Source::Rule(rule) | Source::Goal(rule, _) | Source::Part((rule, _))) =
            source;
        let kind = self.kinds.of_rule(rule);
        let shown = (!self.grammar.rule(rule).is_hidden).then_some(kind);
        let (storage, shown, missing_kind) = match source {
            Source::Top(_) => (Storage::Node, Some(kind), None),
            Source::Rule(_) if shown.is_some() => (Storage::Node, shown, Some(kind)),
            Source::Rule(_) | Source::Goal(..) => (Storage::Elided, None, Some(kind)),
            Source::Part(_) => (Storage::Node, shown, None),
        };
        let id = self.add_routine(rule, storage);
        let routine = &mut self.program.routines[id.index()];
        (routine.kind, routine.missing_kind) = (shown, missing_kind);
        self.known.insert(source, id);
        self.pending.push((id, source));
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
            operand_field: None,
            cut_reach: 0,
            first_site: Site::NONE,
        });
        RoutineId(self.program.routines.len() as u16 - 1)
    }

    fn define(&mut self, routine: RoutineId, source: Source) -> Result<(), Fault> {
        let context = Context { routine, field: None, branch: None, depth: 0 };
        let last = if matches!(source, Source::Top(_)) { Action::Accept } else { Action::Return };
        let end = self.emit(last, Pc::NONE, context)?;
        self.program.routines[routine.index()].entry = match source {
            Source::Top(rule) if self.recursion.is_recursive(rule) => self.call(rule, 0, end, context)?,
            Source::Top(rule) | Source::Rule(rule) => match &self.grammar.rule(rule).alternatives[..] {
                [only] => self.alternative(only, 0, end, context)?,
                several => self.choice(
                    several.len(),
                    context,
                    |_, _| Ok(end),
                    |this, index, next, context| this.alternative(&several[index], 0, next, context),
                )?,
            },
            Source::Goal(rule, power) => self.goal(rule, power, end, context)?,
            Source::Part(part) => self.part(part, end, Context { depth: 1, ..context })?,
        };
        Ok(())
    }

    /// Compiles the items of `alternative` from the one at `from`.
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
            Expr::Choice(parts) => self.choice(
                parts.len(),
                context,
                |_, _| Ok(next),
                |this, index, next, context| this.expr(&parts[index], next, context),
            ),
            Expr::Optional(body) => self.choice(
                2,
                context,
                |_, _| Ok(next),
                |this, index, next, context| {
                    if index == 0 { this.expr(body, next, context) } else { Ok(next) }
                },
            ),
            Expr::Repeat { body, at_least_once, .. } => self.list(body, *at_least_once, next, context),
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

    fn call(&mut self, rule: RuleId, power: u32, next: Pc, context: Context) -> Emitted {
        let is_goal = self.recursion.is_recursive(rule);
        let routine = self.routine(if is_goal { Source::Goal(rule, power) } else { Source::Rule(rule) });
        self.emit(Action::Call(routine), next, context)
    }

    fn list(&mut self, body: &Expr, at_least_once: bool, next: Pc, outer: Context) -> Emitted {
        let routine = self.add_routine(self.program[outer.routine].rule, Storage::List);
        let context = Context { routine, field: None, branch: None, depth: outer.depth + 1 };
        let end = self.emit(Action::Return, Pc::NONE, context)?;
        let again = self.emit(Action::Grow, Pc::NONE, context)?;
        let mut iteration = Pc::NONE;
        let decision = self.choice(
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

    /// A decision among `count` alternatives, each compiled by `body` and going on at `after`.
    pub fn choice(
        &mut self,
        count: usize,
        context: Context,
        mut after: impl FnMut(&mut Self, usize) -> Emitted,
        mut body: impl FnMut(&mut Self, usize, Pc, Context) -> Emitted,
    ) -> Emitted {
        let decision = self.emit(Action::Decide { row: 0 }, Pc::NONE, context)?;
        for alternative in 0..count {
            self.branches.all.push(Branch { decision, alternative, outer: context.branch });
            let inner = Context { branch: Some(self.branches.all.len() - 1), ..context };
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
        let alternatives = Vec::new();
        self.program.notes.push(OpNotes {
            routine,
            field,
            alternatives,
            barred: Vec::new(),
            is_in_choice: false,
            shortest: u32::MAX,
        });
        self.branches.of_op.push(branch);
        Ok(Pc(self.program.ops.len() as u16 - 1))
    }
}
