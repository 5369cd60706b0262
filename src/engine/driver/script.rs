//! Makes the parser follow the script of a repair, and records the error in its trail.

use super::backing_up::EarlierPoint;
use crate::engine::descent::{Note, Parser};
use crate::engine::machine::{Depth, Event, RepairRecord};
use crate::engine::repair::{Origin, Repair, Step};
use crate::engine::report::StepKind;
use crate::ids::Kind;
use crate::language::{Action, Program};
use crate::store::{Expected, Ordinal, SyntaxError};

/// A repair, with what it takes to apply it.
pub struct Chosen {
    pub repair: Repair,
    /// Where its script starts.
    pub from: EarlierPoint,
    /// The token at which it drops and invents. That is `error`, or one shortly before.
    pub at: Ordinal,
    pub error: Ordinal,
    /// What would have fitted at `error`.
    pub expected: Expected,
    /// The depth of the outermost node that its search looked beyond.
    pub outermost_left: Depth,
    /// Whether it is a join, and the parser failed only because it reached the barrier.
    pub is_at_barrier: bool,
}

pub fn follow(parser: &mut Parser, chosen: Chosen) {
    let Chosen { repair, from, at, error, expected, outermost_left, is_at_barrier } = chosen;
    let machine = &mut *parser.machine;
    if let Some(fork) = machine.failures.earliest_retried() {
        // If the error were to change, the choices that were retried for it might go otherwise.
        machine.trail.reconsider(fork, error);
    }
    machine.commit();
    let mut point = from.point;
    point.event = from.recalls.truncate_path(&mut machine.trail, point.event);
    machine.resume(point, Ordinal::ZERO);
    parser.trace(|cx, _| Note::new(StepKind::Repair).of_token(cx, point.state.at));

    let mut script = &repair.script[..];
    if let Origin::Earlier { .. } = repair.origin {
        script = follow_up_to(parser, script, at, error);
    }
    // The text before a barrier may lack nothing, and then there is no error.
    if is_at_barrier && repair.dropped == 0 && script.iter().all(|step| matches!(step, Step::Run(_))) {
        return script.iter().for_each(|&step| take_step(parser, step));
    }

    parser.cx.work.repairs += 1;
    let (before, after) = script.split_at(place_of_error_node(parser.cx.program, script));
    before.iter().for_each(|&step| take_step(parser, step));
    drop_tokens(parser, repair.dropped);
    after.iter().for_each(|&step| take_step(parser, step));

    let machine = &mut *parser.machine;
    let nodes_left =
        machine.stack[machine.state.frame].depth.0.saturating_sub(outermost_left.0).saturating_add(1);
    // The token before an error did fit, so a diagnostic there must name only what was invented.
    let expected = if at < error { invented_by(parser.cx.program, script) } else { expected };
    machine.trail.finish_repair(RepairRecord {
        error: SyntaxError { expected, dropped: repair.dropped, is_given_up: false },
        lookahead: repair.lookahead + (error - at),
        context_depth: nodes_left.clamp(0, u8::MAX.into()) as u8,
    });
}

/// Puts every token under one error node, for a text that cannot be parsed within the limit. The parser must
/// be at the start of the text.
pub fn give_up(parser: &mut Parser) {
    let dropped = parser.cx.store.token_count() - 1;
    drop_tokens(parser, dropped);
    let error = SyntaxError { expected: Expected::default(), dropped, is_given_up: true };
    parser.machine.trail.finish_repair(RepairRecord { error, lookahead: dropped, context_depth: 0 });
    parser.machine.shift(&parser.cx, Program::ACCEPT);
}

/// Follows `script` until it has matched the tokens before `at`, and gives the rest of it.
///
/// A trial may take any alternative, so a node that is made here need not be the first solution of its rule,
/// and must not be skipped later. So before each step the parser resumes where it stands, as if a path had
/// failed at `error`. The builder then finds that each of these nodes has looked that far, and marks it
/// context-dependent.
fn follow_up_to<'s>(parser: &mut Parser, mut script: &'s [Step], at: Ordinal, error: Ordinal) -> &'s [Step] {
    loop {
        parser.machine.resume(parser.machine.resume_point(), error);
        match script {
            [step, rest @ ..] if parser.machine.state.at < at => {
                take_step(parser, *step);
                script = rest;
            }
            _ => return script,
        }
    }
}

/// How many steps come before the error node. It goes before the first leaf, and outside the nodes that start
/// there.
fn place_of_error_node(program: &Program, script: &[Step]) -> usize {
    let action = |step: &Step| match *step {
        Step::Run(pc) => program[pc].action,
        Step::Invent(_) => Action::Token(Kind::NOTHING),
    };
    let first_leaf =
        script.iter().position(|step| matches!(action(step), Action::Token(_) | Action::Accept)).unwrap_or(0);
    let starts_something = |step: &&Step| match action(step) {
        Action::Call(routine) => !program[routine].wraps_operand,
        other => matches!(other, Action::Iterate { .. }),
    };
    first_leaf - script[..first_leaf].iter().rev().take_while(starts_something).count()
}

fn invented_by(program: &Program, script: &[Step]) -> Expected {
    let invented =
        || script.iter().filter_map(|step| if let Step::Invent(pc) = *step { Some(pc) } else { None });
    Expected {
        tokens: invented().map(|pc| program.missing_kind(pc)).collect(),
        places: invented().map(|pc| pc.0).collect(),
    }
}

fn drop_tokens(parser: &mut Parser, count: u32) {
    parser.machine.trail.begin_repair();
    let state = &mut parser.machine.state;
    let dropped = state.at..state.at + count;
    for _ in 0..count {
        state.token = parser.cx.store.tokens[state.token].next;
    }
    state.at = dropped.end;
    if count > 0 {
        parser.trace(|cx, _| Note::new(StepKind::Drop).of_token(cx, dropped.start).over(dropped.clone()));
    }
}

fn take_step(parser: &mut Parser, step: Step) {
    let machine = &mut *parser.machine;
    machine.budget.spend(1);
    match step {
        Step::Invent(pc) => {
            machine.trail.push(Event::Missing { pc });
            parser.trace(|cx, _| Note::new(StepKind::Invent).of_operation(cx, pc));
        }
        Step::Run(pc) => match parser.cx.program[pc].action {
            Action::Call(routine) => machine.enter(parser.cx.program, pc, routine),
            Action::Return => machine.exit(&mut parser.cx),
            Action::Iterate { again } => machine.iterate(again),
            Action::Token(_) | Action::Accept => machine.shift(&parser.cx, pc),
            other => unreachable!("a script has no step for {other:?}"),
        },
    }
}
