//! Lexes and parses a whole text.

use super::attempt::{Attempt, Outcome};
use super::recovery::Goal;
use super::workspace::Workspace;
use crate::engine::build::Target;
use crate::engine::descent::Parser;
use crate::engine::fast_path;
use crate::engine::machine::Context;
use crate::engine::report::Report;
use crate::engine::reuse::Start;
use crate::engine::reuse::done::Meeting;
use crate::error::Error;
use crate::ids::LexerMode;
use crate::language::{Language, Program};
use crate::store::{Node, Sizes, Store};

pub fn open(language: &Language, text: &str, sizes: Sizes, report: &mut Report) -> Result<Store, Error> {
    let mut lexer = language.lexer(text, true, LexerMode::default());
    let mut store = Store::new(text, sizes, |at| lexer.lexeme(at));
    report.work.bytes_lexed += lexer.bytes_read();
    report.work.tokens_lexed += u64::from(store.token_count());
    let may_take_fast_path = report.trace.is_none() && store.token_count() >= sizes.fast_path_tokens;
    if !(may_take_fast_path && fast_path::parse(&mut store, language, &mut report.work)) {
        store.nodes.reserve(store.token_count() as usize / 2);
        store.root = Some(store.nodes.insert(Node::new(Program::TOP)));
        Workspace::with(|workspace| parse_with_trail(&mut store, language, workspace, report))?;
    }
    report.work.position_steps += std::mem::take(&mut store.upkeep);
    Ok(store)
}

/// Parses and builds by turns.
fn parse_with_trail(
    store: &mut Store,
    language: &Language,
    workspace: &mut Workspace,
    report: &mut Report,
) -> Result<(), Error> {
    let Workspace { machine, repairer, builder, .. } = workspace;
    // Going back to build takes back some steps, which would only confuse a trace.
    let mut long_trail = if report.trace.is_some() { usize::MAX } else { store.sizes.trail_events };
    let mut under_way = None;
    loop {
        let cx = Context::new(store, language, &mut report.work);
        let mut parser = Parser::new(cx, machine, None, report.trace.as_deref_mut());
        parser.long_trail = long_trail;
        let is_first_turn = under_way.is_none();
        let attempt =
            under_way.get_or_insert_with(|| Attempt::begin(&mut parser, Start::default(), Goal::End));
        let outcome = attempt.run(&mut parser, repairer);
        if !matches!(outcome, Outcome::BuildSoFar(_) | Outcome::Done(_))
            || builder.find_path(machine).is_err()
        {
            return Err(workspace.limit_error(language));
        }

        let mut target = Target { store, program: language.program(), report, has_old_tree: false };
        if is_first_turn {
            builder.begin(&mut target, &machine.stack, attempt.start, attempt.first_token);
        }
        builder.follow_path(&mut target, machine);
        match outcome {
            Outcome::BuildSoFar(calls) => {
                // The calls are copied at each turn, so in a deep text the turns must be longer.
                long_trail = store.sizes.trail_events.max(2 * calls.len());
                machine.restart_trail(calls);
            }
            _ => {
                builder.finish(&mut target, machine, Meeting::AtEnd);
                report.work.steps += machine.budget.spent();
                return Ok(());
            }
        }
    }
}
